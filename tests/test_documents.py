"""The examples in the docstrings, the manual and the notebooks."""

import os
import subprocess
import sys

import nbformat
import pytest
from execute import executed
from oracles import ROOT

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def test_sage_doctests():
    # The doctester itself: Sage 9.5's `sage -t` would go on to run pytest on the same files.
    doctester = (
        "import sys, sage_klein;"  # which each file's process then inherits
        "from sage.doctest.control import DocTestController, DocTestDefaults;"
        "sys.exit(DocTestController(DocTestDefaults(optional={'sage'}), sys.argv[1:]).run())"
    )
    with_examples = [
        str(path)
        for pattern in ("README.rst", "docs/*.rst", "doctests/*.rst", "sage_klein/**/*.py")
        for path in ROOT.glob(pattern)
        if " sage: " in path.read_text(encoding="utf-8")
    ]
    result = subprocess.run(
        [sys.executable, "-c", doctester, *with_examples],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0 and "All tests passed" in result.stdout, (
        result.stdout + result.stderr
    )
    assert "[0 tests" not in result.stdout


def test_the_manual_builds_without_warnings(tmp_path):
    command = [
        sys.executable,
        "-m",
        "sphinx",
        "-W",
        "-q",
        "-b",
        "html",
        str(ROOT / "docs"),
        str(tmp_path),
    ]
    result = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "klein_transformation" in (tmp_path / "api.html").read_text(encoding="utf-8")


def kinds_of_output(notebook):
    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [
        sorted({"image/png" in output.get("data", ()) for output in cell.outputs}) for cell in cells
    ]


@pytest.mark.sweep(2)
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_run_and_are_stored_with_their_outputs(path):
    stored = nbformat.read(path, as_version=4)
    assert stored.metadata.kernelspec.name == "sagemath"
    assert kinds_of_output(executed(path)) == kinds_of_output(stored)
    assert "text/latex" in path.read_text(encoding="utf-8")
