"""Sequences as b-files, dictionaries and lines."""

import io
from array import array
from collections import deque
from math import comb

import numpy
import pytest
from sage.all import GF, QQ, LaurentSeriesRing, OrePolynomialRing, Sequence, pari, vector

from sage_klein import InputError, LinearODE
from sage_klein.reading.terms import read_terms

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(24)]
B_FILE = "# Catalan's numbers, after S\u00e9gner\n\n" + "".join(
    f"{n} {term}\n" for n, term in enumerate(CATALAN)
)


@pytest.mark.parametrize(
    "text",
    [
        B_FILE,
        B_FILE.replace("\n", "\r\n"),
        B_FILE.replace(" ", "\t").replace("\n", " # checked\n"),
        "n;a(n)\n" + B_FILE.replace(" ", ";"),
        "\n".join(reversed(B_FILE.splitlines())),
        "\n".join(map(str, CATALAN)),
        str(list(enumerate(CATALAN))),
        str(dict(enumerate(CATALAN))),
        ", ".join(B_FILE.splitlines()[2:]),
        ",\n".join(f"{u}, {v}" for u, v in zip(CATALAN[::2], CATALAN[1::2])),
    ],
    ids=range(10),
)
def test_layouts(text):
    assert read_terms(text) == CATALAN


@pytest.mark.parametrize(
    "text", ["1, 1,\n2, 2,\n3, 3, 4, 4", "1 1 2 2\n3 3 4 4", "1 1 2 2 3 3 4 4"]
)
def test_terms_that_look_like_indices(text):
    assert read_terms(text) == [1, 1, 2, 2, 3, 3, 4, 4]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files(tmp_path, encoding):
    (path := tmp_path / "b000108").write_text(B_FILE, encoding=encoding)
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, path.read_bytes()):
            assert read_terms(source) == CATALAN


def test_the_index_is_the_power():
    expected = LinearODE.guess(CATALAN)
    pairs = list(enumerate(CATALAN))
    for terms in (B_FILE, io.StringIO(B_FILE), B_FILE.splitlines(), pairs, dict(pairs[::-1])):
        assert LinearODE.guess(terms) == expected
    later = dict(enumerate(CATALAN, 1))
    y = LinearODE.guess(later).solve(series=later)
    assert y.taylor(y.variables()[0], 0, 4).list() == [0, 1, 1, 2, 5]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (B_FILE.replace("7 429\n", ""), "index 7 is missing"),
        (B_FILE + "3 5\n", "index 3 occurs twice"),
        (B_FILE + "24", "line 27"),
        (B_FILE.replace("1430", "1,430"), "line 11"),
        (B_FILE.replace("1430", "1.43e3"), "line 11"),
        (B_FILE.replace("\n0 1\n", "\nNaN 1\n"), "line 3"),
        ("-1 1\n0 744\n1 196884\n", "count the terms from 0"),
        ({0: 1, 2: 1}, "index 1 is missing"),
        (" ".join(B_FILE.splitlines()[2:]), "terms, or indices and terms"),
        ("b999999.txt", "cannot read the file"),
    ],
    ids=range(10),
)
def test_damage_is_named(terms, message):
    with pytest.raises(InputError, match=message):
        LinearODE.guess(terms)


@pytest.mark.parametrize("title", ["n,a(n),\n", "Catalan numbers,\n", "sep=,\nn,a\n", "sep=,\n"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_first_rows_of_a_spreadsheet(title, end):
    rows = "".join(f"{n},{term}{end}" for n, term in enumerate(CATALAN))
    assert read_terms(title + rows) == CATALAN


def test_a_laurent_series_keeps_its_valuation():
    t = LaurentSeriesRing(QQ, "t", default_prec=7).gen()
    assert read_terms(t / (1 - t - t**2)) == [0, 1, 1, 2, 3, 5, 8, 13]
    with pytest.raises(InputError, match="multiply it by t"):
        read_terms(1 / (t - t**2))


@pytest.mark.parametrize(
    "kind", [tuple, iter, deque, vector, pari, Sequence, numpy.array, lambda c: array("q", c)]
)
def test_lists_of_all_kinds(kind):
    assert read_terms(kind(CATALAN)) == CATALAN
    assert read_terms(range(5)) == read_terms(n for n in range(5)) == [0, 1, 2, 3, 4]


def test_other_iterable_objects_are_refused():
    ring = QQ["n"]
    recurrence = OrePolynomialRing(ring, ring.hom([ring.gen() + 1]), "S")([1] * 10)
    for thing in (recurrence, QQ["u, v"].gen() + 1, set(CATALAN), GF(7)):
        with pytest.raises(TypeError, match="first terms as a list"):
            read_terms(thing)


def test_a_year_above_two_columns_is_not_a_first_term():
    with pytest.raises(InputError, match="line 1"):
        read_terms("2024,\n" + "".join(f"{n},{c}\n" for n, c in enumerate(CATALAN)))
