"""Runs the commands that the manual shows in `console` blocks, and compares what they print.

The blocks of a page share a folder and a shell. In the output that a page shows, "..." stands for
anything, and a time for any time. A command that shows no output is only required to succeed.
"""
import os
import re
import shlex
import subprocess

import pytest
from harness import BIN, SOURCE, TIMEOUT
from web import ANY_PORT

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
TIME = r"\d{4}-\d\d-\d\dT[\d:.]+Z"


def steps(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for step in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            yield command, shown


def pattern(shown):
    pieces = re.split(f"(\\.\\.\\.\n?|{TIME})", shown)
    return "".join(
        (".*" if piece.startswith("...") else TIME) if i % 2 else re.escape(piece)
        for i, piece in enumerate(pieces)
    )


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda p: p.name)
def test_the_commands_do_what_the_page_shows(page, start, monkeypatch, folder):
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    monkeypatch.setenv("PREFIX", str(SOURCE / "plugins"))
    monkeypatch.setenv("no_proxy", "*")
    (folder / "examples").symlink_to(SOURCE / "examples")
    daemon = None
    for command, shown in steps(page):
        if command.endswith("&"):
            daemon = start(*ANY_PORT, *shlex.split(command)[1:-1], db=None)
            continue
        if not daemon and re.match(r"lightpath (setup|replay|algorithms)|curl", command):
            daemon = start(*ANY_PORT, db=None)
        if daemon:
            command = command.replace("http://localhost:8480", daemon.url)
        done = subprocess.run(
            command,
            shell=True,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=TIMEOUT,
        )
        assert done.returncode == 0 or re.search("^(blocked|lightpath:)", shown, re.M), done.stdout
        assert not shown or re.fullmatch(
            pattern(shown), done.stdout, re.S
        ), f"$ {command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
