"""The review page in a real browser, by the keyboard."""

import os
import shutil

import polib
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from serving import Server, saved, until

import cascade

pytestmark = pytest.mark.skipif(not shutil.which("chromedriver"), reason="it needs Chromium")

SOURCES = ["Die Probe ist am Montag.", "Wir treffen uns am Montag.", "Die Probe ist am Freitag."]


class Page:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder

    def visit(self, server):
        self.driver.get(server.url)
        until(lambda: self.texts("#model option") or self.find("#login").is_displayed())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.driver.execute_script(script, selector)

    def open(self, name, text):
        (self.folder / name).write_text(text, "utf-8")
        self.find("#file").send_keys(str(self.folder / name))
        until(lambda: self.texts("#name") == [name] and "…" not in self.texts(".state"))

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def shows(self, selector, *texts):
        until(lambda: self.texts(selector) == list(texts))

    @property
    def typed(self):
        return self.find("textarea").get_property("value")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, options = tmp_path_factory.mktemp("browser"), webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    flags = "--headless", "--disable-dev-shm-usage", "--disable-background-networking"
    for flag in (*flags, "--window-size=1200,700", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(folder / "saved")})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield Page(driver, folder)


@pytest.fixture(scope="module")
def model(example, tmp_path_factory):
    return saved(example, tmp_path_factory.mktemp("page") / "model")


@pytest.fixture(scope="module")
def server(model):
    with Server("-m", model) as running:
        yield running


def test_a_review_from_opening_to_download(page, server, model):
    page.visit(server)
    page.open("a.po", "".join(f'msgid "{source}"\nmsgstr ""\n\n' for source in SOURCES))
    assert page.texts(".source") == SOURCES and page.texts(".source mark") == ["Probe", "Probe"]
    page.press("The rehearsal is on M")
    page.shows(".offer", "onday.")
    page.press(Keys.TAB, Keys.ENTER)
    wanted = [
        "The rehearsal is on Monday.",
        "We will meet on Monday.",
        "The rehearsal is on Friday.",
    ]
    page.shows(".target", *wanted)
    assert list(cascade.Corrections(model)) == [(SOURCES[0], wanted[0])]
    page.press(Keys.TAB, Keys.TAB)
    until(lambda: page.typed == "We will ")

    page.driver.refresh()
    page.shows(".offer", "meet on Monday.")
    assert page.typed == "We will " and page.texts("#progress") == ["1 of 3 reviewed"]
    page.press(Keys.ENTER)
    page.shows("#progress", "2 of 3 reviewed")
    page.find("#download").send_keys(Keys.ENTER)
    until((page.folder / "saved" / "a.po").exists)
    entries = polib.pofile(str(page.folder / "saved" / "a.po"))
    assert [(e.msgstr, e.fuzzy) for e in entries] == list(
        zip(wanted, [False, False, True], strict=True)
    )


def test_sorting_moving_and_why(page, server):
    page.visit(server)
    page.open("b.txt", "Wir treffen uns am Montag.\nWir treffen uns am Xylofon.\n")
    page.find("#order").send_keys(Keys.DOWN)
    page.shows(".number", "2", "1")
    ActionChains(page.driver).key_down(Keys.ALT).send_keys("w").key_up(Keys.ALT).perform()
    page.shows("#line", "@FIX # Xylofon # Xylofon")
    assert "Xylofon" in page.find("#report").text
    page.press(Keys.ESCAPE)
    until(lambda: page.driver.switch_to.active_element.tag_name == "textarea")
    page.press(Keys.DOWN)
    page.shows(".active .number", "1")
    page.press(Keys.ESCAPE)
    page.shows(".offer", "")
    page.press(Keys.TAB)
    assert page.driver.switch_to.active_element.text == "Why?"


def test_text_stays_text_and_finds_its_direction(page, server):
    lines = ["שלום עולם (1)", "Hallo <img src=x onerror=document.title=1> <b>Welt</b> (.*"]
    page.visit(server)
    page.open("<i>c.txt", "\n".join(lines))
    assert page.texts(".source") == lines
    assert not page.texts("img, b, i") and page.driver.title == "cascade"
    page.press("مرحبا")
    directions = (page.find(s).value_of_css_property("direction") for s in (".source", "textarea"))
    assert list(directions) == ["rtl", "rtl"]
    fetched = page.driver.execute_script(
        "return performance.getEntriesByType('resource').map(e => e.name)"
    )
    assert fetched and all(url.startswith(server.url) for url in fetched)


def test_a_broken_placeholder_is_not_confirmed(page, server):
    page.visit(server)
    page.open("d.po", '#, c-format\nmsgid "Hallo %s"\nmsgstr ""\n')
    page.press("Hello %d", Keys.ENTER)
    until(lambda: "cannot be confirmed" in page.texts(".problem")[0])
    assert page.typed == "Hello %d" and page.texts("#progress") == ["0 of 1 reviewed"]


def test_a_key_and_a_restart_of_the_server(page, model):
    with Server("-m", model, CASCADE_API_KEY="secret") as first:
        page.visit(first)
        page.press("wrong", Keys.ENTER)
        page.shows("#notice", "Invalid API key")
        page.find("#key").clear()
        page.find("#key").send_keys("secret", Keys.ENTER)
        page.shows("#model option", "German → English")
        page.open("e.txt", "Der Gong\n")
    page.press("The bell", Keys.ENTER)
    until(lambda: "does not answer" in page.texts(".problem")[0])
    with Server("-m", model, port=first.port, CASCADE_API_KEY="secret"):
        page.press(Keys.ENTER)
        page.shows("#progress", "1 of 1 reviewed")
    assert ("Der Gong", "The bell") in list(cascade.Corrections(model))
