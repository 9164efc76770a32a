"""An installation, the examples built against it, and the demo."""
import os
import sys

import pytest
from harness import BIN, BUILD, SOURCE, Client, read_lines, run, write

EXAMPLES = SOURCE / "examples"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that was moved after it was made."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def compile_against(prefix, *arguments):
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", *os.environ["LIGHTPATH_CFLAGS"].split()]
    run("cc", *flags, f"-I{prefix}/include", f"-L{prefix}/lib", *arguments)


def test_the_programs_find_their_files_wherever_they_are(start, prefix):
    start("--network", "europe", program=prefix / "bin/lightpathd")
    assert "Oslo > " in run(prefix / "bin/lightpath", "setup", "Oslo", "Vienna", 100).stdout
    for algorithm in Client().call(algorithms={}).algorithms.algorithms:
        assert algorithm.file.startswith(str(prefix))


def test_the_c_example(client, prefix):
    compile_against(prefix, EXAMPLES / "client.c", "-o", "a", "-llightpath-client", "-lprotobuf-c")
    assert run("./a", "Hamburg", "Muenchen").stdout == "869 km in 16QAM\n"
    assert "no node" in run("./a", "Hamburg", "Oz", status=1).stderr
    assert (client.status().accepted, client.status().lightpaths) == (1, 0)


def test_the_python_example(client):
    command = [sys.executable, EXAMPLES / "client.py", "api.sock", "Hamburg", "Bremen"]
    assert run(*command, 300).stdout == "Hamburg > Bremen: 64QAM at 191.3125 THz\n"
    assert "blocked" in run(*command, 90000, status=1).stderr
    assert (client.status().accepted, client.status().lightpaths) == (1, 0)


def test_the_demo():
    output = run(SOURCE / "scripts/demo", BIN).stdout
    assert "requests    100000" in output and "still there" in output


def test_the_plugin_example(start, prefix):
    os.mkdir("mine")
    compile_against(prefix, "-shared", "-fPIC", EXAMPLES / "plugin.c", "-o", "mine/a.so", "-lm")
    network = write("net.csv", "a,b,km\nA,B,100\nA,C,70\nC,B,70\n")
    trace = write("trace.csv", "time,source,destination,gbps,holding\n" + "0,A,B,100,9\n" * 3)
    system = ["--network", network, "--plugin-dir", "mine", "--algorithm", "least-busy:k=2"]
    start(*system, program=prefix / "bin/lightpathd")
    for command in [["replay", trace], ["simulate", "--trace", trace, *system]]:
        run(prefix / "bin/lightpath", *command, "--decisions", "out.jsonl")
        assert [len(each["route"]) for each in read_lines("out.jsonl")] == [2, 3, 2]
