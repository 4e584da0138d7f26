"""The review page in real browsers: what a row shows is what is saved, downloaded and learned."""

import random
import re
import shutil
import subprocess
import time

import polib
import pytest
from browsing import DRIVERS, PROGRAMS, Keys, Page, browser
from serving import Server, saved, until

import cascade

SOURCES = ["Die Probe ist am Montag.", "Wir treffen uns am Montag.", "Die Probe ist am Freitag."]
HEADER = (
    'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\nLanguage: en\\n"\n'
    '"Plural-Forms: nplurals=2; plural=n != 1;\\n"\n\n'
)
PLURAL = 'msgid "ein Tag"\nmsgid_plural "zwei Xylofone"\nmsgstr[0] ""\nmsgstr[1] ""\n\n'


def catalogue(*sources):
    return HEADER + "".join(f'msgid "{source}"\nmsgstr ""\n\n' for source in sources)


@pytest.fixture(scope="module", params=DRIVERS)
def browsing(request, tmp_path_factory):
    if not (DRIVERS[request.param] and PROGRAMS[request.param]):
        pytest.skip(f"it needs {request.param} and its driver")
    folder = tmp_path_factory.mktemp("browser")
    with browser(request.param, folder / "saved") as driver:
        yield Page(driver, folder)


@pytest.fixture(scope="module")
def model(example, tmp_path_factory):
    return saved(example, tmp_path_factory.mktemp("page") / "model")


@pytest.fixture(scope="module")
def server(model):
    with Server("-m", model) as running:
        yield running


@pytest.fixture
def page(browsing, server, model):
    """The first screen, with a model that has learned nothing."""
    browsing.driver.get("about:blank")
    if numbers := [each.number for each in cascade.Corrections(model)]:
        cascade.Corrections(model).remove(numbers)
        until(lambda: server.request("/api/status")[1]["models"][0]["revision"].endswith(".0"))
    browsing.visit(server)
    return browsing


def learned(model):
    return list(cascade.Corrections(model))


def entries(path):
    return [
        (text, e.fuzzy)
        for e in polib.pofile(str(path))
        for text in e.msgstr_plural.values() or [e.msgstr]
    ]


def test_the_first_screen_translates_offers_a_sample_and_keeps_recent_files(page):
    page.says("#about", "510 translations")
    page.press("Bis Montag!")
    page.shows("#tried", "See you on Monday!")
    page.find("#sample").click()
    page.shows("#progress", "2 of 12 reviewed")
    page.press("Mine")
    page.find("#close").click()
    page.says("#recent li", "sample.po2 of 12 reviewed")
    page.find("#recent button").click()
    page.shows(".active .target", "Mine")


def test_a_confirmation_improves_other_rows_and_is_undone_by_key_or_mouse(page, model):
    page.open("a.po", catalogue(*SOURCES))
    drafts = page.texts(".target")
    page.press("The rehearsal is on M")
    page.shows(".active .offer b", "onday.")
    page.press(Keys.TAB, Keys.ENTER)
    wanted = ["The rehearsal is on Monday.", drafts[1], "The rehearsal is on Friday."]
    page.shows(".target", *wanted)
    assert learned(model) == [(SOURCES[0], wanted[0])]
    page.command("u")
    page.shows(".target", wanted[0], *drafts[1:])
    assert not learned(model)
    page.rest()
    page.press(Keys.ENTER, Keys.UP)
    page.shows(".target", *wanted)
    page.find(".active .undo").click()
    until(lambda: not learned(model))
    page.clear()
    assert entries(page.download()) == [("", False), (drafts[1], True), (drafts[2], True)]


def test_enter_saves_the_box_alone_and_never_a_row_that_is_unread(page, model):
    page.open("a.po", catalogue(*SOURCES))
    page.press("The")
    page.says(".active .offer", "Monday")
    composing = "new KeyboardEvent('keydown', {key: 'Enter', keyCode: 229, cancelable: true})"
    page.driver.execute_script(f"document.querySelector('textarea').dispatchEvent({composing})")
    assert page.texts(".active .state") == ["not confirmed"]
    page.press(Keys.ENTER, Keys.ENTER)
    page.rest()
    assert learned(model) == [(SOURCES[0], "The")]
    page.find("li:nth-child(3) .target").click()
    draft = page.typed
    page.press("!")
    assert page.typed.replace("!", "") == draft != page.typed


def test_no_key_is_lost_to_a_slow_server_and_no_lesson_to_a_lost_answer(page, model):
    page.open("a.po", catalogue(*SOURCES))
    page.trouble("confirm|typing", 700)
    page.press("One", Keys.ENTER, "Two w", Keys.TAB, "ords", Keys.ENTER, "Three")
    page.rest()
    assert page.texts(".target") == ["One", "Two words", "Three"]
    page.trouble("confirm", loses=True)
    page.press(Keys.ENTER)
    page.says("#notice", "does not answer")
    assert page.texts(".state")[2] == "saving…" and len(learned(model)) == 3
    page.command("u")
    page.trouble()
    page.rest()
    assert [target for _, target in learned(model)] == ["One", "Two words"]


def test_a_warning_names_what_is_lost_and_a_key_puts_it_in(page, model):
    page.open(
        "a.po", catalogue("Hallo {name}", "_Montag ") + '#, c-format\nmsgid "%s am %d"\nmsgstr ""\n'
    )
    page.press("Hello ", Keys.ENTER)
    page.says(".active .problem", "{name} is missing.")
    page.command("p")
    until(lambda: page.typed == "Hello {name}")
    page.press(Keys.ENTER, "Monday", Keys.ENTER)
    page.says(".active .problem", "access key")
    page.says(".active .problem", "The source ends with a space")
    page.rest()
    page.press(Keys.ENTER, "%2$d on %1$s", Keys.ENTER)
    page.shows("#progress", "3 of 3 reviewed")
    page.rest()
    assert page.texts(".problem")[2] == "" and len(learned(model)) == 3
    page.press("%s", Keys.ENTER)
    page.says(".active .problem", "cannot take this")
    page.find("#download").click()
    page.says("#notice", "Mend row 3")
    page.find("#filter").send_keys("R")
    page.shows(".number", "2", "3")


def test_search_filters_and_sorting_keep_a_plural_whole(page):
    page.open("a.po", catalogue("Bis Montag!") + PLURAL + 'msgid "Ja"\nmsgstr "Yes"\n')
    page.find("#order").send_keys("L")
    page.shows(".number", "2", "3", "1", "4")
    page.find("#filter").send_keys("D")
    page.shows(".number", "2", "3")
    page.find("#search").send_keys(Keys.ENTER)
    page.press("one day", Keys.ENTER)
    page.says(".state", "waits for its other forms")
    assert entries(page.download())[1] == ("one day", True)
    page.find("#filter").send_keys(Keys.HOME)
    page.find("#search").send_keys("yes")
    page.shows(".number", "4")


def test_a_files_own_entries_serve_its_drafts_and_can_be_kept(page, model):
    reviewed = f'#. A hint\nmsgid "{SOURCES[0]}"\nmsgstr "The rehearsal is on Monday."\n'
    page.open("a.po", catalogue(SOURCES[2]) + reviewed)
    assert page.typed == "The rehearsal is on Friday." and not learned(model)
    page.says("#details", "a reviewed entry of this file")
    assert page.texts("#details ins")[0] == "Freitag"
    page.command("1")
    assert page.typed == "The rehearsal is on Monday."
    page.command("c")
    assert page.typed == SOURCES[2]
    page.command("r")
    page.find("#keep").click()
    until(lambda: len(learned(model)) == 1)
    page.press(Keys.DOWN)
    page.says("#details", "A hint")
    page.command("u")
    page.says("li:first-child .target", "Probe")
    assert not learned(model)


def test_why_tells_the_origins_and_applies_a_rule_or_a_term_that_can_be_taken_back(page, model):
    page.open("a.po", catalogue(SOURCES[0], SOURCES[2]))
    drafts = page.texts(".target")
    page.command("w")
    page.says("#phrases", "ProbeProbeunknown, and so left as it is")
    assert not page.find("#rule").is_displayed()
    page.find("#term-target").send_keys("trial", Keys.ENTER)
    page.says("#effects", "It changes 2 drafts of this file.")
    page.find("#apply").click()
    page.says("li:last-child .target", "trial")
    assert (model.with_name("model-review") / "terms.tsv").read_text().endswith("Probe\ttrial\n")

    def take_back():
        page.find("#show-mends").click()
        until(lambda: page.texts("#mend-list button"))
        page.find("#mend-list button").click()
        page.shows("li:last-child .target", drafts[1])
        page.press(Keys.ESCAPE)

    take_back()
    page.find("textarea").click()
    page.clear()
    page.press(drafts[0].replace("Probe", "rehearsal"))
    page.command("w")
    page.says("#line", "Probe # rehearsal")
    page.find("#try-rule").click()
    until(page.find("#apply").is_displayed)
    page.find("#apply").click()
    page.says("li:last-child .target", "rehearsal")
    take_back()


@pytest.mark.parametrize("seed", [0, 1])
def test_after_any_steps_the_page_the_download_and_the_model_agree(page, model, seed):
    fuzzy = (
        '#, fuzzy\nmsgid "Die Harfe"\nmsgstr "The heart"\n\nmsgid "Der Gong"\nmsgstr "The bell"\n\n'
    )
    page.open("a.po", catalogue(*SOURCES, "Xylofon") + PLURAL + fuzzy)
    dice, sources = random.Random(seed), page.texts(".source")
    steps = [
        *[lambda: page.press(dice.choice(["a try", "the test", "x"]))] * 2,
        *[lambda: page.press("y", Keys.ENTER)] * 3,
        *(lambda key=key: page.command(key) for key in "uunr"),
        *(lambda key=key: page.press(key) for key in (Keys.UP, Keys.DOWN, Keys.DOWN)),
        *(page.clear, page.reload, lambda: page.trouble("confirm", dice.choice([0, 200]))),
        lambda: page.trouble("confirm", loses=True),
    ]
    for _ in range(2):
        for step in dice.choices(steps, k=14):
            step()
        page.trouble()
        page.rest()
        rows = zip(sources, page.texts(".target"), page.texts(".state"), strict=True)
        confirmed = {(s, t) for s, t, state in rows if "✓" in state or "waits" in state}
        assert set(learned(model)) == confirmed - {("Der Gong", "The bell")}  # The file has that.
        found = entries(saved_file := page.download())
        texts, states = page.texts(".target"), page.texts(".state")
        assert [text for text, _ in found] == texts
        assert [bool(text) and not fuzzy for text, fuzzy in found] == ["✓" in s for s in states]
        subprocess.run(["msgfmt", "-c", "-o", "-", saved_file], check=True, capture_output=True)
        page.find("textarea").click()


def test_a_row_that_the_model_has_lost_is_taught_again_and_a_full_browser_goes_on(page, model):
    page.open("a.po", catalogue(*SOURCES) + '#, fuzzy\nmsgid "Hallo {name}"\nmsgstr "Hello"\n')
    page.press("One", Keys.ENTER)
    page.rest()
    cascade.Corrections(model).remove([each.number for each in cascade.Corrections(model)])
    page.says("li:nth-child(3) .target", "Probe")
    time.sleep(1.5)  # The server looks at its files once a second.
    page.reload()
    until(lambda: learned(model) == [(SOURCES[0], "One")])
    page.press("Two")
    page.command("r")
    page.command("r")
    assert page.typed == "Two"
    page.driver.execute_script(
        "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }"
    )
    page.press(Keys.ENTER)
    page.says("#notice", "no room")
    assert entries(page.download())[1] == ("Two", False) and len(learned(model)) == 2
    page.find("#filter").send_keys("R")
    page.shows(".number", "4")


def test_the_drafts_of_a_resource_file_are_not_learned_from_its_download(page, tmp_path):
    source = '{"a": "Bis Montag!", "b": "Bis Freitag!", "c": "Xylofon"}'
    page.open("de.json", source)
    page.press(Keys.ENTER)
    (tmp_path / "de.json").write_text(source)
    for button in "#download", "#report":
        shutil.copy(page.download(button), tmp_path)
    pairs = cascade.read_corpus(tmp_path / "de.json", tmp_path / "en.json")
    assert pairs == [("Bis Montag!", "See you on Monday!")]


def test_a_download_says_who_wrote_each_text_and_a_stray_key_costs_no_confirmation(page):
    units = "".join(f'<trans-unit id="{s}"><source>{s}</source></trans-unit>' for s in SOURCES)
    page.open("a.xlf", f'<xliff version="1.2"><file><body>{units}</body></file></xliff>')
    page.press("One", Keys.ENTER, "Two", Keys.UP, "x")
    page.command("r")
    until(lambda: page.texts(".state")[0] == "✓ reviewed")
    page.rest()
    assert page.typed == "One"
    notes = re.findall("<note[^>]*>([^<;]*)", page.download().read_text())
    assert notes == ["typed, but not confirmed", "machine translation"]


def test_a_long_file_is_shown_a_page_at_a_time(page):
    page.open("a.txt", "".join(f"Zimmer {number}\n" for number in range(250)))
    assert len(page.texts(".source")) == 100
    page.find("#later").send_keys(Keys.ENTER)
    page.shows(".active .number", "101")
    page.press(Keys.UP)
    page.shows("#place", "1 to 100 of 250 rows")
    assert page.download().read_text().count("Room") == 250


def test_text_stays_text_finds_its_direction_and_can_be_read_out(page, server):
    lines = ["שלום עולם (1)", "Hallo <img src=x onerror=document.title=1> <b>Welt</b> (.*"]
    page.open("<i>c.txt", "\n".join(lines))
    assert page.texts(".source") == lines
    assert not page.texts("img, .source b, i") and page.driver.title == "<i>c.txt – cascade"
    page.press("مرحبا")
    directions = (page.find(s).value_of_css_property("direction") for s in (".source", "textarea"))
    assert list(directions) == ["rtl", "rtl"]
    assert page.find("textarea").accessible_name == lines[0]
    controls = page.driver.find_elements("css selector", "button, input, select, progress")
    assert all(each.accessible_name for each in controls if each.is_displayed())
    page.press(Keys.ESCAPE, Keys.TAB)
    assert page.driver.switch_to.active_element.text == "Confirm"
    script = "return performance.getEntriesByType('resource').map(e => e.name)"
    fetched = page.driver.execute_script(script)
    assert fetched and all(url.startswith(server.url) for url in fetched)


def test_no_message_names_an_option_of_the_command(page):
    page.choose("a.txt", b"\xe4\n")
    page.shows(
        "#notice",
        "a.txt:1: this is not utf-8 text; enter its encoding, such as cp1252, and open it again",
    )
    page.choose("a.pdf", b"%PDF-1.4")
    page.says("#notice", "a PDF file")
    assert "--" not in page.texts("#notice")[0]


def test_a_wrong_key_and_a_restart_of_the_server_lose_nothing(page, model):
    with Server("-m", model, CASCADE_API_KEY="secret") as first:
        page.visit(first)
        page.press("wrong", Keys.ENTER)
        page.shows("#notice", "That key is wrong.")
        page.press("secret", Keys.ENTER)
        page.shows("#model option", "German → English")
        page.open("e.txt", "Der Gong\n")
    page.press("The bell", Keys.ENTER)
    page.says("#notice", "does not answer")
    with Server("-m", model, port=first.port, CASCADE_API_KEY="another"):
        until(page.find("#key").is_displayed)
        page.find("#key").send_keys("another", Keys.ENTER)
        page.shows(".state", "✓ reviewed")
    assert learned(model) == [("Der Gong", "The bell")]
