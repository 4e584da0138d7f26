"""Drives the review page in Chromium or Firefox."""

import os
import shutil
import sys
import time
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver import Keys as Keys
from serving import until

# `.ci/run` puts geckodriver beside the environment's other programs.
_PATH = os.pathsep.join([os.environ["PATH"], str(Path(sys.prefix) / "gecko" / "bin")])
DRIVERS = {
    "chromium": shutil.which("chromedriver"),
    "firefox": shutil.which("geckodriver", path=_PATH),
}
PROGRAMS = {
    "chromium": shutil.which("chromium"),
    "firefox": shutil.which("firefox-esr") or shutil.which("firefox"),
}
# This slows the answers to some routes down, or loses them after the server has done the work.
_TROUBLE = """
    const [route, milliseconds, loses] = arguments;
    window.plainFetch ??= window.fetch;
    window.fetch = async (path, options) => {
      const response = await plainFetch(path, options);
      if (!path.match(route)) return response;
      await new Promise((resolve) => setTimeout(resolve, milliseconds));
      if (loses) throw new TypeError("lost");
      return response;
    };
"""


def browser(name, downloads):
    if name == "firefox":
        options = webdriver.FirefoxOptions()
        options.binary_location = PROGRAMS[name]
        for flag in "--headless", "--width=1300", "--height=800":
            options.add_argument(flag)
        options.set_preference("browser.download.folderList", 2)
        options.set_preference("browser.download.dir", str(downloads))
        options.set_preference("browser.download.alwaysOpenPanel", False)
        return webdriver.Firefox(options, webdriver.FirefoxService(DRIVERS[name]))
    options = webdriver.ChromeOptions()
    options.binary_location = PROGRAMS[name]
    flags = "--headless", "--disable-dev-shm-usage", "--disable-background-networking"
    for flag in (*flags, "--window-size=1300,800", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVERS[name]))


class Page:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder

    def visit(self, server):
        """Start as a newcomer, for whom the browser keeps nothing."""
        self.driver.get(f"{server.url}/page/review.css")
        self.driver.execute_async_script(
            "localStorage.clear(); sessionStorage.clear();"
            "indexedDB.deleteDatabase('cascade').onsuccess = () => arguments[0]()"
        )
        self.driver.get(server.url)
        until(lambda: any(self.texts("#about")) or self.find("#login").is_displayed())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.driver.execute_script(script, selector)

    def choose(self, name, text):
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        self.find("#file").send_keys(str(self.folder / name))

    def open(self, name, text):
        self.choose(name, text)
        self.shows("#name", name)
        self.rest()

    def reload(self):
        self.driver.refresh()
        self.rest()

    def rest(self):
        """Wait until nothing is on its way, and long enough to have read the current row."""
        until(lambda: (states := self.texts(".state")) and not any("…" in each for each in states))
        time.sleep(0.6)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def command(self, key):
        ActionChains(self.driver).key_down(Keys.ALT).send_keys(key).key_up(Keys.ALT).perform()

    def clear(self):
        self.driver.execute_script("document.querySelector('textarea').select()")
        self.press(Keys.BACKSPACE)

    def shows(self, selector, *texts):
        try:
            until(lambda: self.texts(selector) == list(texts), 15)
        except AssertionError:
            assert self.texts(selector) == list(texts)

    def says(self, selector, words):
        until(lambda: words in " ".join(self.texts(selector)), 15)

    def trouble(self, route="^$", milliseconds=0, loses=False):
        self.driver.execute_script(_TROUBLE, route, milliseconds, loses)

    def download(self, button="#download"):
        saved = self.folder / "saved"
        shutil.rmtree(saved, ignore_errors=True)
        saved.mkdir()
        self.find(button).click()

        def finished():
            files = list(saved.iterdir())
            is_whole = len(files) == 1 and files[0].suffix not in (".part", ".crdownload")
            return is_whole and files[0].name[0] != "." and files[0].stat().st_size and files[0]

        return until(finished)

    @property
    def typed(self):
        return self.find("textarea").get_property("value")
