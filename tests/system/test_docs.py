"""Runs the commands that the manual shows in `console` blocks, and compares what they print.

The blocks of a page share a folder and a shell. In the output that a page shows, "..." stands for
anything, also for the padding after it, and a time for any time. A command that shows no output is
only required to succeed. A block that follows the words "as `FILE`:" is saved there first.

Devices take their time, so with a lab a command that only reads is repeated until it agrees.
"""
import os
import re
import shlex
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from harness import BIN, SOURCE, TIMEOUT
from lab import Lab
from web import ANY_PORT

PAGES = sorted([*SOURCE.glob("*.md"), *(SOURCE / "docs").rglob("*.md")])
TIME = r"\d{4}-\d\d-\d\dT[\d:.]+Z"
READS = r"lightpath (list|show|history|device) ?"


def steps(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for step in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            yield command, shown


def save_files(page):
    for name, text in re.findall(r"\sas\s`(\S+)`:\n\n```\w+\n(.*?)```", page.read_text(), re.S):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


def pattern(shown):
    pieces = re.split(f"(\\.\\.\\.(?:\n|  +)?|{TIME})", shown)
    return "".join(
        (".*" if piece.startswith("...") else TIME) if i % 2 else re.escape(piece)
        for i, piece in enumerate(pieces)
    )


def agrees(shown, output):
    return not shown or re.fullmatch(pattern(shown), output, re.S)


def run_step(command, shown, patience_s):
    deadline = time.monotonic() + patience_s
    while True:
        done = subprocess.run(
            command,
            shell=True,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=TIMEOUT,
        )
        if agrees(shown, done.stdout) or time.monotonic() >= deadline:
            return done
        time.sleep(0.1)


@pytest.fixture
def labs():
    """Named before `start`, it ends after the daemons, which would warn of the lost devices."""
    with ExitStack() as stack:
        yield stack


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda p: p.name)
def test_the_commands_do_what_the_page_shows(page, labs, start, monkeypatch, folder):
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    monkeypatch.setenv("PREFIX", str(SOURCE / "plugins"))
    monkeypatch.setenv("no_proxy", "*")
    (folder / "examples").symlink_to(SOURCE / "examples")
    save_files(page)
    daemon = lab = None
    for command, shown in steps(page):
        if command.startswith("lightpath-lab") and command.endswith("&"):
            lab = labs.enter_context(Lab(*shlex.split(command)[1:-1]))
            continue
        if command.endswith("&"):
            daemon = start(*ANY_PORT, *shlex.split(command)[1:-1], db=None)
            continue
        if not daemon and re.match(r"lightpath (setup|replay|algorithms)|curl", command):
            daemon = start(*ANY_PORT, db=None)
        if daemon:
            command = command.replace("http://localhost:8480", daemon.url)
        done = run_step(command, shown, TIMEOUT / 4 if lab and re.match(READS, command) else 0)
        assert done.returncode == 0 or re.search("^(blocked|lightpath:)", shown, re.M), done.stdout
        assert agrees(shown, done.stdout), f"$ {command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    links = r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)'
    for target, anchor in re.findall(links, page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_the_contents_list_every_page():
    contents = (SOURCE / "docs/README.md").read_text()
    for page in (SOURCE / "docs").glob("*/*.md"):
        assert f"({page.parent.name}/{page.name})" in contents
