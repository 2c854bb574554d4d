"""The manual's examples run and print what it shows, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from command import nearclique
from nearclique import api

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [
    pytest.param(kind, text, id=f"{page.name}-{kind}-{number}")
    for page in PAGES
    for number, (kind, text) in enumerate(
        re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    )
    if kind in ("python", "yaml", "console")
]


def squeezed(text):
    return {" ".join(line.split()) for line in text.splitlines()} - {""}


@pytest.mark.parametrize(("kind", "text"), BLOCKS)
def test_example(kind, text, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    if kind == "python":
        exec(text, {"__name__": "__main__"})
        return
    if kind == "yaml":
        Path("example.yaml").write_text(text, encoding="utf-8")
        text = "$ nearclique run example.yaml\n"
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n|\n)*)", text, re.M):
        program, *arguments = shlex.split(command)
        ran = nearclique(*arguments)
        assert (Path(program).name, ran.status) == ("nearclique", 0), ran.err
        assert squeezed(shown) <= squeezed(ran.out)


def test_the_docstring_of_find():
    failed, attempted = doctest.testmod(api)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
