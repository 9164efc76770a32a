"""An installation, the examples built against it, and the demo."""
import json
import os
import re
import shlex
import shutil
import sys

import pytest
from harness import (
    BIN,
    BUILD,
    SANITIZED,
    SOURCE,
    Client,
    lightpath,
    lightpath_json,
    read_lines,
    run,
    write,
)
from lab import Lab

EXAMPLES = SOURCE / "examples"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that was moved after it was made."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def compile_against(prefix, package, *arguments):
    environment = os.environ | {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    found = shlex.split(run("pkg-config", "--cflags", "--libs", package, env=environment).stdout)
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", *os.environ["LIGHTPATH_CFLAGS"].split()]
    run("cc", *flags, *arguments, *found)


def test_the_programs_find_their_files_wherever_they_are(start, prefix):
    start("--network", "europe", program=prefix / "bin/lightpathd")
    assert "Oslo > " in run(prefix / "bin/lightpath", "setup", "Oslo", "Vienna", 100).stdout
    for algorithm in Client().call(algorithms={}).algorithms.algorithms:
        assert algorithm.file.startswith(str(prefix))


def test_the_lab_finds_its_package_wherever_it_is(prefix, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    with Lab("--network", "nsfnet", program=prefix / "bin/lightpath-lab") as lab:
        assert len(lab.devices()) == 28


def test_the_c_example(client, prefix):
    compile_against(prefix, "lightpath-client", EXAMPLES / "client.c", "-o", "a")
    assert run("./a", "Hamburg", "Muenchen").stdout == "869 km in 16QAM\n"
    assert "no node" in run("./a", "Hamburg", "Oz", status=1).stderr
    assert (client.status().accepted, client.status().lightpaths) == (1, 0)


def test_the_python_example(client):
    command = [sys.executable, EXAMPLES / "client.py", "api.sock", "Hamburg", "Bremen"]
    assert run(*command, 300).stdout == "Hamburg > Bremen: 64QAM at 191.3125 THz\nevent: created\n"
    assert "blocked" in run(*command, 90000, status=1).stderr
    assert (client.status().accepted, client.status().lightpaths) == (1, 0)


def test_the_library_example(prefix):
    compile_against(prefix, "lightpath", EXAMPLES / "simulate.c", "-o", "a")
    environment = os.environ | {"LD_LIBRARY_PATH": str(prefix / "lib")}
    options = ["--load=900", "--algorithm=ksp", "--requests=5000"]
    (ours,) = json.loads(run("./a", *options, env=environment).stdout)["results"]
    assert ours["blocked"] == lightpath_json("simulate", *options)["results"][0]["blocked"] > 0
    said = run("./a", "--lod=1", status=1, env=environment).stderr
    assert said == 'unknown option --lod; did you mean "--load"?\n'


@pytest.mark.skipif(SANITIZED, reason="a wheel is of the optimised build")
def test_the_examples_run_from_a_wheel(start, monkeypatch, folder):
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.setenv("LIGHTPATH_WHEEL_FROM", str(BUILD))
    os.mkdir("source")
    for name in ["setup.py", "pyproject.toml", "README.md", "CMakeLists.txt"]:
        shutil.copy(SOURCE / name, "source")
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    run(*pip, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "./source")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    programs = folder / "venv/bin"
    run(programs / "python", *pip[1:], "install", "--no-index", "--no-deps", *folder.glob("*.whl"))

    said = run(programs / "python", EXAMPLES / "learning/train.py", "mine", 2).stdout
    blocking = dict(re.findall(r"^(.*): blocks ([\d.]+)", said, re.M))
    assert float(blocking["learned"]) < 0.7 * float(blocking["random choice"])
    system = ["--network", "nsfnet", "--profile", "deeprmsa", "--plugin-dir", "mine"]
    start(*system, "--algorithm", "learned", program=programs / "lightpathd")
    assert (
        " > 14: " in run(programs / "python", EXAMPLES / "client.py", "api.sock", 1, 14, 50).stdout
    )


def test_the_demo():
    output = run(SOURCE / "scripts/demo", BIN).stdout
    assert "requests    100000" in output and "still there" in output


def test_the_plugin_example(start, prefix):
    os.mkdir("mine")
    compile_against(
        prefix,
        "lightpath-plugin",
        "-shared",
        "-fPIC",
        EXAMPLES / "plugin.c",
        "-o",
        "mine/a.so",
        "-lm",
    )
    network = write("net.csv", "a,b,km\nA,B,100\nA,C,70\nC,B,70\n")
    trace = write("trace.csv", "time,source,destination,gbps,holding\n" + "0,A,B,100,9\n" * 3)
    system = ["--network", network, "--plugin-dir", "mine", "--algorithm", "least-busy:k=2"]
    start(*system, program=prefix / "bin/lightpathd")
    for command in [["replay", trace], ["simulate", "--trace", trace, *system]]:
        run(prefix / "bin/lightpath", *command, "--decisions", "out.jsonl")
        assert [len(each["route"]) for each in read_lines("out.jsonl")] == [2, 3, 2]


def test_the_manual_pages_have_every_command(prefix):
    def page(name):
        done = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", prefix / "share/man" / name)
        assert not done.stderr
        return done.stdout

    text = page("man1/lightpath.1")
    for command in re.findall(r"^  ([a-z]+)  ", lightpath("--help").stdout, re.M):
        assert re.search(f"\n{command.upper()}\n +lightpath +{command} ", text)
    assert "--socket PATH" in page("man8/lightpathd.8")
    assert "reboot DEVICE" in page("man1/lightpath-lab.1")


@pytest.mark.parametrize(
    "line, offered",
    [
        ("lightpath re", "reconfigure reload resize replay"),
        ("lightpath setup --bi", "--bidirectional"),
        ("lightpath simulate --algorithm a3", "a3g a3g-exact"),
        ("lightpath plan --method bs", "bsr"),
        ("lightpath link un", "unreserve"),
        ("lightpathd --network ger", "germany"),
        ("lightpathd --che", "--check"),
        ("lightpath-lab --fa", "--family"),
        ("lightpath-lab --dir lab --network ger", "germany"),
        ("lightpath-lab --dir lab tell re", "reboot refuse repair"),
    ],
)
def test_completion(prefix, monkeypatch, line, offered):
    monkeypatch.setenv("PATH", f"{prefix}/bin:{os.environ['PATH']}")
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))'
    script += '; _lightpath "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'
    file = prefix / "share/bash-completion/completions" / line.split()[0]
    assert set(run("bash", "-c", script, file, *line.split()).stdout.split()) == set(
        offered.split()
    )


def test_the_package_and_the_programs_have_one_version():
    version = re.search(r"\((.*?)\)", (SOURCE / "debian/changelog").read_text())[1]
    for name in ["lightpath", "lightpathd", "lightpath-lab"]:
        assert run(BIN / name, "--version").stdout == f"{name} {version}\n"


def test_the_links_of_the_installed_manual_lead_somewhere(prefix):
    pages = list((prefix / "share/doc/lightpathd").rglob("*.md"))
    assert len(pages) == 2 + len(list((SOURCE / "docs").rglob("*.md")))
    for page in pages:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
