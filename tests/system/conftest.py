from collections import Counter

import pytest

pytest.register_assert_rewrite("harness", "world")

from harness import SANITIZED, Client, Daemon  # noqa: E402
from web import ANY_PORT, Web  # noqa: E402


def pytest_collection_modifyitems(items):
    """The optimised build runs all cases of a test. The slow, sanitized one runs half of them,
    chosen by the bits of their number so that a table of cases keeps each row and column."""
    seen, kept = Counter(), []
    for item in items:
        if not SANITIZED or seen[item.function].bit_count() % 2 == 0:
            kept.append(item)
        seen[item.function] += 1
    items[:] = kept


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in its own folder, which is also its home."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LIGHTPATH_SOCKET", "api.sock")
    for name in ["XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"]:
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def start():
    """Starts daemons, and stops them after the test."""
    started = []

    def start_one(*arguments, **options):
        started.append(Daemon(*arguments, **options))
        return started[-1].wait_until_ready()

    yield start_one
    try:
        for each in started:
            each.stop()
    finally:
        for each in started:
            each.process.kill()


@pytest.fixture
def daemon(start):
    """A daemon on germany with the profile and the algorithm cala."""
    return start("--profile", "cala", "--algorithm", "cala")


@pytest.fixture
def client(daemon):
    return Client()


@pytest.fixture
def web(start):
    """The HTTP port of a daemon with the default settings."""
    return Web(start(*ANY_PORT))
