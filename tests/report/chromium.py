"""Headless Chromium, kept off the network."""

import json
import os
import shutil

from selenium import webdriver

IS_INSTALLED = bool(shutil.which("chromium") and shutil.which("chromedriver"))
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1180,900",
)


def start(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in (*_FLAGS, f"--user-data-dir={profile}"):
        options.add_argument(flag)
    # Chromium refuses to start its sandbox as root.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # The first tab would otherwise show the new-tab page, which fetches a search engine's.
    session = {"restore_on_startup": 4, "startup_urls": ["about:blank"]}
    options.add_experimental_option("prefs", {"session": session})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def requests(browser):
    """The addresses asked for since the last call, apart from inline data."""
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    sent = (event for event in events if event["method"] == "Network.requestWillBeSent")
    urls = (event["params"]["request"]["url"] for event in sent)
    return [url for url in urls if not url.startswith("data:")]
