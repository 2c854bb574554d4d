"""Make report.png again. In a checkout: PYTHONPATH=tests/report python docs/images/capture.py"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import chromium

with TemporaryDirectory() as folder:
    scenario, page = Path(folder, "novel.yaml"), Path(folder, "novel.html")
    scenario.write_text("graph: {dataset: les_miserables}\n")
    subprocess.run(
        [sys.executable, "-m", "nearclique", "run", scenario, "--report", page], check=True
    )
    with chromium.start(Path(folder, "profile")) as browser:
        browser.set_window_size(1060, 900)
        browser.get(f"{page.as_uri()}#round=78")
        player = browser.find_element("css selector", ".player")
        player.screenshot(str(Path(__file__).with_name("report.png")))
