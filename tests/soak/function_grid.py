"""Every pFq with p, q <= 3 and small whole or half parameters, beside SymPy's ``hyperexpand``."""

import random
from collections import Counter
from itertools import combinations_with_replacement, product

import mpmath
import sympy
from in_mpmath import NoValue, in_mpmath
from sage.all import QQ, SR, I, hypergeometric

from sage_klein import closed_form, export

x = SR.var("x")
_TOP, _BOTTOM = ([QQ((k, 2)) for k in row] for row in ((-1, 1, 2, 3, 4, 6), (1, 2, 3, 4, 5, 6)))
GRID = [
    (top, bottom)
    for p, q in product(range(4), repeat=2)
    if p <= q + 1
    for top in combinations_with_replacement(_TOP, p)
    for bottom in combinations_with_replacement(_BOTTOM, q)
    if not set(top) & set(bottom)
]
random.Random(0).shuffle(GRID)  # so that a slice is a fair sample
MAX_MISSED = 0.02  # of SymPy's right answers
_POINTS = [QQ("2/7"), QQ("-3/5"), QQ(5), QQ(-9), (1 + I) / 3, -1 / QQ(2) - I / 4]


def _compared_values(function, near):
    """How many values of our formula were compared, if there is a formula."""
    result, count = closed_form(function, near=near), 0
    if result.reason():
        return None
    assert result.is_proved(), (function, near)
    domain = result.domain()
    for point in (p for p in _POINTS if p in domain or not domain._ranges):
        try:
            with mpmath.workdps(60):
                u, v = (in_mpmath(f, {"x": point}) for f in (function, result.expression()))
                assert abs(u - v) < 1e-30 * abs(u), (function, near, point, result)
        except NoValue:
            continue
        count += 1
    assert count, (function, near, result)
    return count


def _sympy_is_right(function):
    answer, point = sympy.hyperexpand(export(function, "sympy")), _POINTS[0]
    if answer.has(sympy.hyper, sympy.meijerg):
        return False
    value = answer.subs(sympy.Symbol("x"), sympy.Rational(str(point))).evalf(20)
    expected = complex(in_mpmath(function, {"x": point}))
    return bool(value.is_finite) and abs(complex(value) - expected) < 1e-9


def try_grid(place):
    """Counts for one function. A wrong value is an ``AssertionError``."""
    function = SR(hypergeometric(*map(list, GRID[place]), x))
    values = [_compared_values(function, near) for near in (None, QQ("-1/2"))]
    is_ours, is_theirs = None not in values, _sympy_is_right(function)
    if is_theirs and not is_ours:
        print(f"note: only hyperexpand answers {function}")
    return Counter(
        values=sum(filter(None, values)),
        closed_form=int(is_ours),
        hyperexpand=int(is_theirs),
        missed=int(is_theirs and not is_ours),
    )
