import multiprocessing
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations_with_replacement, islice

import pytest
from sage.all import QQ

from sage_klein import HypergeometricEquation, klein_table
from sage_klein.covering import invariants

ORDERS = {"A4": 12, "S4": 24, "A5": 60, "D2": 4, "D5": 10, "C1": 1, "C3": 3}


@pytest.mark.parametrize("name", ORDERS)
def test_tables_are_complete_and_free_of_repeats(name):
    limit = 9
    top = 1 + QQ((2 * limit, ORDERS[name]))
    denominators = {"C1": [1], "C3": [3], "D2": [2]}.get(name, [2, 3, 4, 5])
    values = sorted({QQ((k, n)) for n in denominators for k in range(1, int(top * n) + 1)})
    triples = (e for e in combinations_with_replacement(values, 3) if sum(e) <= top)
    expected = [e for e in triples if HypergeometricEquation(e).group_name() == name]
    rows = list(klein_table(limit, group=name))
    assert sorted(tuple(sorted(psi.equation().exponents())) for psi in rows) == expected
    assert [psi.degree() for psi in rows] == sorted(psi.degree() for psi in rows)
    assert expected and all(psi.verify() for psi in rows)


def test_filters():
    rows = list(klein_table(20))
    assert {psi.group_name() for psi in rows} == {"A4", "S4", "A5"}
    chosen = [psi for psi in rows if psi.equation().schwarz_type().numeral == "XIII"]
    assert chosen and list(klein_table(20, schwarz_type="xiii")) == chosen
    assert list(klein_table(20, schwarz_type=("4/5", "1/5", "1/5"), group="A5")) == chosen
    for options, message in (
        ({"group": "B3"}, "unknown group"),
        ({"schwarz_type": "XX"}, "from II to XV"),
        ({"group": "A4", "schwarz_type": "VI"}, "has the group A5"),
    ):
        with pytest.raises(ValueError, match=message):
            klein_table(5, **options)


def test_a_huge_table_starts_at_once():
    assert [psi.degree() for psi in islice(klein_table(10**9), 3)] == [1, 1, 1]


def test_each_type_is_eliminated_once_however_many_workers_there_are(monkeypatch):
    expected, eliminated, eliminate = list(klein_table(14)), [], invariants.groebner_covering

    def counted(exponents, row):
        eliminated.append(row.numeral)
        return eliminate(exponents, row)

    class NewWorkers(Executor):
        def submit(self, function, task):
            invariants._type_data.cache_clear()
            invariants.REPRESENTATIVE_COVERINGS.clear()
            future = Future()
            future.set_result(function(task))
            return future

    monkeypatch.setattr(invariants, "groebner_covering", counted)
    assert list(klein_table(14, executor=NewWorkers())) == expected
    assert len(eliminated) == len(set(eliminated)) == 14


def test_executors_give_the_same_rows():
    expected = list(klein_table(8))
    spawn = multiprocessing.get_context("spawn")
    for executor in (
        ProcessPoolExecutor(2),
        ProcessPoolExecutor(1, mp_context=spawn),
        ThreadPoolExecutor(2),
    ):
        with executor:
            assert list(klein_table(8, executor=executor)) == expected


def test_progress(capsys):
    count = len(list(klein_table(4, progress=True)))
    assert capsys.readouterr().err.endswith(f"degree 4 of 4: {count} coverings\n")
    list(klein_table(4))
    assert capsys.readouterr().err == ""
