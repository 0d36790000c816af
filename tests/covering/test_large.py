import re
import sys

import pytest
from oracles import DIHEDRAL, SCHWARZ, orders, q, shifted
from sage.all import QQ, ZZ, binomial, fibonacci

from sage_klein import klein_covering, progress
from sage_klein.algebra.recurrences import coprime_solution
from sage_klein.covering import imprimitive, klein

K = ZZ["X"].gen()


def assert_both_routes_agree(triples, monkeypatch, module, choice):
    monkeypatch.setattr(module, choice, lambda *_: False)
    expected = list(map(klein_covering, triples))
    monkeypatch.setattr(module, choice, lambda *_: True)
    assert list(map(klein_covering, triples)) == expected


@pytest.mark.sweep(4)
@pytest.mark.parametrize(
    "triple", [e for _, e in SCHWARZ.values()] + DIHEDRAL + [q("1/2 1/2 5/12")], ids=str
)
def test_recurrences_agree_with_products(triple, rng, monkeypatch):
    triples = [shifted(e, rng, size) for e in orders(triple) for size in (1, 7)]
    assert_both_routes_agree(triples, monkeypatch, klein, "suits_recurrences")


@pytest.mark.parametrize("e", ["100/3 81/2 91/3", "1/4 201/2 4/3", "181/2 3/7 101/2"])
def test_coverings_by_recurrence_have_the_right_ramification(e):
    psi = klein_covering(q(e))
    assert klein.suits_recurrences(q(e), psi._group) and psi.verify()


@pytest.mark.parametrize("n", [2, 3, 4, 7, 12, 31])
def test_the_short_dihedral_recurrence_agrees_with_squaring(n, rng, monkeypatch):
    bases = [q(f"{r}/{n} 1/2 1/2") for r in (1, n - 1)]
    triples = [shifted(e, rng, size) for base in bases for e in orders(base) for size in (1, 3)]
    monkeypatch.setattr(klein, "suits_recurrences", lambda *_: False)
    assert_both_routes_agree(triples, monkeypatch, imprimitive, "has_short_first_form")


@pytest.mark.parametrize("e", ["5/2 1/2 200/401", "5/2 599/400 1/2", "403/200 3/2 5/2"])
def test_dihedral_groups_of_large_order(e):
    psi = klein_covering(q(e))
    assert imprimitive.has_short_first_form(q(e), psi._group.m) and psi.verify()


def test_a_standard_dihedral_equation_of_any_order():
    assert str(klein_covering(QQ((1, 10**1000)), "1/2", "1/2").factored()) == "X"


def test_long_work_shows_progress_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    klein_covering(q("1/3 1/2 802/3"))
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    klein_covering(q("1/3 1/2 802/3"))
    assert "coefficient 512 of" in capsys.readouterr().err
    assert klein_covering(q("1/3 1/2 2/3")).verify()
    assert "fibre 3 of 3" in capsys.readouterr().err


@pytest.mark.parametrize("start", [1, 7, 2**90 * 3**5])
def test_any_guess_at_the_first_term_gives_coprime_integers(start):
    # (k - 5) c[k] = (k - 5) (41 - k) / (2 k) c[k-1] leaves c[5] free.
    rows = [2 * K * (K - 5), (K - 41) * (K - 5)]
    found = coprime_solution(rows, 41, lambda known: QQ(36) / 10 * ZZ(known[-1]), ZZ(start))
    assert list(map(ZZ, found)) == [binomial(40, k) * 2 ** (40 - k) for k in range(41)]
    found = coprime_solution([K**0, -(K**0), -(K**0)], 600, None, ZZ(start))
    assert ZZ(found[-1]) == fibonacci(600)


@pytest.mark.parametrize("e", ["1/5 1/2 451/3", "421/3 281/2 421/3", "1/2 1601/2 1/7"])
def test_a_refusal_quotes_the_true_size(e):
    with pytest.raises(ValueError, match="while it is computed") as refusal:
        klein_covering(q(e), max_degree=100)
    number, unit = re.search(r"about (\d+) (\w)B", str(refusal.value)).groups()
    quoted = int(number) * {"k": 1000, "M": 10**6}[unit]
    size = sum(c.numerator().nbits() for f, _ in klein_covering(q(e)).factored() for c in f) / 8
    assert 0.75 < quoted / size < 1.25


@pytest.mark.parametrize("e", [(10**30, "1/3", "2/3"), ("1/2", "3/2", QQ((1, 10**9)))], ids=str)
def test_refusals_of_what_has_no_small_model(e):
    with pytest.raises(ValueError, match="raise max_degree"):
        klein_covering(e)
