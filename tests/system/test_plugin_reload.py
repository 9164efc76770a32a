"""The daemon runs private copies of its plugins and of their libraries, and SIGHUP renews them.

Each plugin here tells its version in its summary. Compilers write to another file, which is then
copied over the old one in place, as `cp` does.
"""
import os
import shutil
import signal
from pathlib import Path

import pytest
from harness import SOURCE, Client, lightpath_json, read_until, run, write

PLUGIN = """
#include <stdio.h>
#include <lightpath/plugin.h>
%(definitions)s
static char summary[32];
__attribute__((constructor)) static void describe(void) { sprintf(summary, "%%d", version()); }
static bool place(struct lp_host *host, const struct lp_request *request, struct lp_placement *out)
{
    const struct lp_route *route =
        host->nth_route(host, request->source, request->destination, LP_BY_KM, 0);
    return version() && host->first_fit(host, route, out);
}
const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER, .name = "%(name)s", .summary = summary, .place = place};
"""
PLAIN = "static int version(void) { return %d; }"
UNIQUE = """
#include <string>
inline int &version() { static int number = std::stoi("%d"); return number; }
"""
FROM_LIBRARY = "int version(void);"
NODELETE = "-Wl,-z,nodelete"
WITH_HELPER = ["-Lp/lib", "-lhelper", "-Wl,-rpath,$ORIGIN/lib"]


def build(path, source, *flags, compiler="cc"):
    include = SOURCE / "plugins/include"
    run(
        compiler, "-shared", "-fPIC", "-g", "-I", include, write("s.c", source), "-o", "new", *flags
    )
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile("new", path)


def build_plugin(name, definitions, *flags, **options):
    build(f"p/{name}.so", PLUGIN % {"name": name, "definitions": definitions}, *flags, **options)


def build_helper(version, *flags, name="version", path="p/lib/libhelper.so"):
    build(path, f"int {name}(void) {{ return {version}; }}", *flags)


def reload(daemon, outcome="reloaded:"):
    daemon.process.send_signal(signal.SIGHUP)
    said = read_until(daemon.process.stderr, "reloaded")
    daemon.log += said
    assert outcome in said


def versions():
    """Of the plugins in p, each of which must still work."""
    client = Client()
    listed = client.call(algorithms={}).algorithms.algorithms
    found = {each.name: int(each.summary) for each in listed if each.summary.isdigit()}
    for name in found:
        assert client.setup(algorithm=name).HasField("accepted")
    client.close()
    return found


def copies_held(daemon):
    """The numbers of descriptors and of mappings. Call it while no client comes or goes."""
    process = Path(f"/proc/{daemon.process.pid}")
    targets = [os.path.realpath(link) for link in (process / "fd").iterdir()]
    return "".join(targets).count("memfd:"), (process / "maps").read_text().count("memfd:")


@pytest.mark.parametrize(
    "source, flags, compiler, warnings",
    [
        (UNIQUE, [], "g++", []),
        (UNIQUE, ["-Wl,--hash-style=sysv"], "g++", []),
        (UNIQUE, [NODELETE], "g++", ["p/mine.so that is no longer used cannot be unloaded"]),
        (PLAIN, [NODELETE], "cc", ["p/mine.so that is no longer used cannot be unloaded"]),
    ],
    ids=["unique", "unique, old hash table", "unique and nodelete", "nodelete"],
)
def test_each_reload_runs_the_newest_version(start, source, flags, compiler, warnings):
    build_plugin("mine", source % 1, *flags, compiler=compiler)
    daemon = start("--plugin-dir", "p")
    daemon.expected_warnings = warnings
    expected = {}
    for version in range(2, 5):
        build_plugin("mine", source % version, *flags, compiler=compiler)
        build_plugin(f"added-{version}", PLAIN % version)  # takes any descriptor that came free
        expected |= {"mine": version, f"added-{version}": version}
        reload(daemon)
        assert versions() == expected


def test_a_unique_symbol_of_a_system_library_stays_one_object(start):
    """The daemon has loaded this library itself, so it is shared like one of the system's."""
    counter = "inline int &counter() { static int count; return count; }\n"
    build("libshared.so", counter + "int next() { return ++counter(); }", compiler="g++")
    source = counter + "int next(); static int version() { return next() == counter() ? %d : 0; }"
    build_plugin("mine", source % 1, "./libshared.so", compiler="g++")
    environment = {"LD_PRELOAD": "./libshared.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
    daemon = start("--plugin-dir", "p", env=os.environ | environment)
    build_plugin("mine", source % 2, "./libshared.so", compiler="g++")
    reload(daemon)
    assert versions() == {"mine": 2}


@pytest.mark.parametrize(
    "helper_flags, plugin_flags",
    [
        ([], WITH_HELPER),
        (["-Wl,-soname,libhelper.so"], WITH_HELPER),
        (["-Wl,-soname,libhelper.so,--default-symver"], WITH_HELPER),
        (["-Wl,-soname,$ORIGIN/lib/libhelper.so"], ["p/lib/libhelper.so"]),
        ([], ["-Lp/lib", "-lhelper", "-Wl,--disable-new-dtags,-rpath,none:${ORIGIN}/../p/lib"]),
        ([], ["-Lp/lib", "-lhelper", "-Wl,-rpath,p/lib"]),
    ],
    ids=["plain", "soname", "symbol versions", "path", "rpath", "no origin"],
)
def test_a_plugin_and_its_library_can_be_written_over(start, helper_flags, plugin_flags):
    build_helper(1, *helper_flags)
    build_plugin("mine", FROM_LIBRARY, *plugin_flags)
    daemon = start("--plugin-dir", "p")
    shutil.copy("p/mine.so", "kept")
    for file in ["p/mine.so", "p/lib/libhelper.so"]:
        write(file, "")
    assert versions() == {"mine": 1}
    shutil.copy("kept", "p/mine.so")
    build_helper(2, *helper_flags)
    reload(daemon)
    assert versions() == {"mine": 2}


@pytest.mark.parametrize("inherited", [False, True], ids=["runpath", "inherited rpath"])
def test_so_can_the_libraries_of_its_library(start, inherited):
    build_helper(1, name="deep", path="p/lib/libdeep.so")
    source = "int deep(void); int version(void) { return deep(); }"
    own_path = [] if inherited else ["-Wl,-rpath,$ORIGIN"]
    build("p/lib/libhelper.so", source, "-Lp/lib", "-ldeep", *own_path)
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER, *["-Wl,--disable-new-dtags"] * inherited)
    daemon = start("--plugin-dir", "p")
    write("p/lib/libdeep.so", "")
    assert versions() == {"mine": 1}
    build_helper(2, name="deep", path="p/lib/libdeep.so")
    reload(daemon)
    assert versions() == {"mine": 2}


def test_the_daemon_takes_the_library_that_the_simulator_takes(start, monkeypatch):
    build_helper(1)
    build_helper(2, path="first/libhelper.so")
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER)
    monkeypatch.setenv("LD_LIBRARY_PATH", "first")
    listed = lightpath_json("algorithms", "--plugin-dir", "p")
    assert [each["summary"] for each in listed if each["name"] == "mine"] == ["2"]
    start("--plugin-dir", "p")
    write("first/libhelper.so", "")
    assert versions() == {"mine": 2}


def test_origin_still_leads_to_what_a_plugin_opens_itself(start):
    build_helper(1)
    source = """#include <dlfcn.h>
        static int version(void) { return dlopen("libhelper.so", RTLD_NOW) ? 1 : 0; }"""
    # A sanitizer's dlopen would be the caller, and have another search path.
    source = source.replace('dlopen("', '((__typeof__(dlopen) *)dlsym(RTLD_NEXT, "dlopen"))("')
    build_plugin("mine", source, "-D_GNU_SOURCE", "-Wl,-rpath,$ORIGIN/lib")
    start("--plugin-dir", "p")
    assert versions() == {"mine": 1}


def test_a_library_that_cannot_be_copied_is_reported(start):
    build_helper(1)
    build_plugin("mine", FROM_LIBRARY, "-Lp/lib", "-lhelper", "-Wl,-rpath,$ORIGIN/$LIB:$ORIGIN/lib")
    start("--plugin-dir", "p").expected_warnings = ["$LIB are not copied"]
    assert versions() == {"mine": 1}


def test_where_no_copy_can_be_made_the_file_runs_with_a_warning(start):
    build("none.so", "#include <errno.h>\nint memfd_create(void) { errno = ENOSYS; return -1; }")
    build_plugin("mine", PLAIN % 1)
    environment = {"LD_PRELOAD": "./none.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
    daemon = start("--plugin-dir", "p", env=os.environ | environment)
    daemon.expected_warnings = ["has no private copy", "p/mine.so has no private copy"]
    assert versions() == {"mine": 1}


@pytest.mark.parametrize("file", ["p/mine.so", "p/lib/libhelper.so"])
def test_half_a_file_is_refused_by_name(start, file):
    build_helper(1)
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER)
    daemon = start("--plugin-dir", "p")
    daemon.expected_warnings = [f"{file} is cut short"]
    for size in [5000, 100]:
        os.truncate(file, size)
        reload(daemon, "not reloaded")
        assert versions() == {"mine": 1}


def test_a_library_that_is_gone_or_lacks_a_symbol_is_refused_by_name(start):
    build_helper(1, "-Wl,-soname,libhelper.so")
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER)
    daemon = start("--plugin-dir", "p")
    daemon.expected_warnings = ["p/mine.so: undefined symbol: version", "libhelper.so: cannot open"]
    build_helper(2, name="other")
    reload(daemon, "not reloaded")
    os.remove("p/lib/libhelper.so")
    reload(daemon, "not reloaded")
    assert versions() == {"mine": 1}


def test_reloads_leave_nothing_behind(start):
    build_plugin("stays", PLAIN % 1, NODELETE)
    build_helper(1)
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER)
    build_plugin("unique", UNIQUE % 1, compiler="g++")
    daemon = start("--plugin-dir", "p")
    held = copies_held(daemon)
    assert all(held)
    for _ in range(20):
        for file in ["p/lib/libhelper.so", "p/unique.so"]:
            with open(file, "ab") as growing:
                growing.write(b"\0")
        reload(daemon)
    assert copies_held(daemon) == held
    assert versions() == {"stays": 1, "mine": 1, "unique": 1}


def test_gdb_finds_the_symbols_of_plugins_and_their_libraries(start):
    if os.geteuid() != 0:
        pytest.skip(f"{os.environ['PYTEST_CURRENT_TEST']} needs root, to attach to a process")
    build_helper(1, "-Wl,-soname,libhelper.so,--default-symver")
    build_plugin("mine", FROM_LIBRARY, *WITH_HELPER)
    daemon = start("--plugin-dir", "p")
    questions = [f"--eval-command=info line {name}" for name in ["describe", "version"]]
    command = ["gdb", "--batch", "--nx", "-iex", "set debuginfod enabled off", *questions]
    said = run(*command, "--eval-command=info sharedlibrary", "--pid", daemon.process.pid).stdout
    assert "<describe>" in said and "<version>" in said
    assert not [line for line in said.splitlines() if "/proc/" in line and " Yes " not in line]
