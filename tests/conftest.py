import gc
import os
import random
import shlex
import zlib
from itertools import groupby
from pathlib import Path

import pytest

from sage_klein.cli.main import main  # starts Sage before a test module imports any part of it

ROOT = Path(__file__).parent.parent


def pytest_addoption(parser):
    parser.addoption("--sweeps", action="store_true", help="run the tests marked sweep, in full")


def _thinned(items):
    """Of a test marked ``sweep(k)``, k cases that are evenly spread."""
    for _, group in groupby(items, lambda item: (item.path, item.originalname)):
        cases = list(group)
        mark = cases[0].get_closest_marker("sweep")
        count = min(mark.args[0], len(cases)) if mark else len(cases)
        yield from (cases[k * len(cases) // count] for k in range(count))


def pytest_collection_modifyitems(config, items):
    if config.getoption("sweeps"):
        items[:] = [item for item in items if item.get_closest_marker("sweep")]
    else:
        items[:] = _thinned(items)
    # The longest file starts first, so that two workers end together.
    items.sort(key=lambda item: item.path.name != "test_documents.py")


@pytest.fixture(autouse=True)
def _safe_from_the_collector():
    """
    Garbage is collected only here, between tests and in their own thread.

    The tests' checks mix expressions and number fields too. And a collection that a thread of Dask
    or of xdist starts frees PARI's objects outside the thread that owns them, which corrupts PARI.
    """
    gc.disable()
    yield
    gc.disable()
    gc.collect(1)


def _missing(what):
    """CI has everything, so there a skip would hide a fault."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not set up; run make peers")


@pytest.fixture(scope="session")
def hypergeometric_ring():
    """Sage's own class, from this Sage or from the modules that ``make test`` fetches."""
    import sage.functions
    from sage.version import version

    if int(version.partition(".")[0]) < 10:
        pytest.skip("the ring's modules need Sage 10")
    sage.functions.__path__ = [*sage.functions.__path__, str(ROOT / ".ring")]
    try:
        from sage.functions.hypergeometric_algebraic import HypergeometricFunctions
    except ModuleNotFoundError:
        _missing("Sage's hypergeometric ring")
    return HypergeometricFunctions


@pytest.fixture(scope="session")
def mathics():
    """The Python that has Mathics3, whose SymPy is not Sage's."""
    if not (ROOT / ".mathics" / "ready").exists():
        _missing("Mathics3")
    return str(ROOT / ".mathics" / "bin" / "python")


@pytest.fixture
def rng(request):
    """A generator seeded by the test's name, so that a failure repeats."""
    return random.Random(zlib.crc32(request.node.name.encode()))


@pytest.fixture
def run(capsys):
    """The command line: its output, or the one line of its error."""

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        if status:
            assert not out and err.count("\n") == 1 and err.startswith("sage-klein: error: ")
        return err if status else out

    return run
