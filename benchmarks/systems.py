"""
Systems of differential equations, beside Sage's ``desolve_system`` and SymPy's ``dsolve``.

Each system comes from known scalar equations. Their companion matrices are put on a diagonal, and
hidden by a seeded gauge matrix of polynomials. A formula is right if it agrees with mpmath's
numerical integrator to 12 digits. The last table is for the values of a system of size 10.
"""

from __future__ import annotations

import random
import statistics
import time
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import mpmath
import sympy
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import (
    CDF,
    QQ,
    SR,
    block_diagonal_matrix,
    desolve_system,
    function,
    matrix,
    vector,
)
from timing import in_fresh_process, print_table, seconds

from sage_klein import LimitError, LinearODE, LinearSystem, NotFoundError

LIMIT = 10  # seconds
FUNCTIONS = QQ["x"].fraction_field()
X = FUNCTIONS.gen()
START, END = QQ(1) / 4, QQ(1) / 2
AIRY, BESSEL, WAVE = "y'' = x y", "x^2 y'' + x y' + (x^2 - 1/9) y = 0", "y'' + 4y = 0"
GAUSS, EULER = "x(1 - x) y'' + (1/2 - 2x) y' = 2y/9", "x^2 y'' + x y' = 2y"
KNOWN = [
    [AIRY],
    [BESSEL],
    [GAUSS],
    ["y'' - 2x y' + 6y = 0"],
    ["y''' = 4x y' + 2y"],
    ["y''' - y'' + y' = y"],
    ["x^2 y''' + 2x y'' + 2y'/9 = y"],
    [AIRY, "x y' = (x + 1/2) y"],
    ["y'''' + 2y'' + y = 0"],
    ["y'''' = x y"],
    [AIRY, WAVE],
    [BESSEL, GAUSS],
    ["y^(5) = 20x y''' + 30y'' - 64x^2 y' - 64x y"],
    ["y^(5) - 3y''' - 4y' = 0"],
    ["y''' = 4x y' + 2y", EULER],
    ["y^(6) = y"],
    ["y^(6) = x y"],
    [AIRY, BESSEL, WAVE],
    [GAUSS, "y'''' = x y"],
]


def companion(text: str) -> Any:
    """The matrix of the system for y, y', ... of a scalar equation."""
    *lower, leading = map(FUNCTIONS, LinearODE(text).coefficients())
    rows = [[int(j == k + 1) for j in range(len(lower))] for k in range(len(lower) - 1)]
    return matrix(FUNCTIONS, [*rows, [-a / leading for a in lower]])


def gauge(size: int, has_poles: bool, seeded: random.Random) -> Any:
    """A matrix of small polynomials, whose determinant is 1 or has zeros off [START, END]."""
    while True:
        dense = matrix(size, size, lambda *_: seeded.randint(-3, 3) + seeded.randint(-2, 2) * X)
        if not has_poles:
            lower = matrix(size, size, lambda i, j: seeded.randint(-2, 2) * (i > j))
            return (1 + lower) * (1 + matrix(size, size, lambda i, j: dense[i, j] * (i < j)))  # noqa: B023
        determinant = dense.determinant().numerator()
        if determinant and all(abs(z - 3 / 8) > 1 / 5 for z, _ in determinant.roots(CDF)):
            return dense


def hidden_system(texts: Sequence[str], has_poles: bool, seed: int) -> tuple[Any, list[int]]:
    """The matrix of a system that is equivalent to some scalar equations, and initial values."""
    seeded = random.Random(f"{texts} {has_poles} {seed}")
    plain = block_diagonal_matrix(list(map(companion, texts)), subdivide=False)
    change = gauge(plain.nrows(), has_poles, seeded)
    hidden = (change.apply_map(lambda f: f.derivative(), R=FUNCTIONS) + change * plain) / change
    return hidden, [seeded.randint(-3, 3) or 1 for _ in range(plain.nrows())]


def integrated(system: Any, values: Sequence[int], start: Any = START, end: Any = END) -> list[Any]:
    """The solution at the end, by mpmath's Taylor method at its current precision."""

    def number(c: Any) -> Any:
        return mpmath.mpf(int(c.numerator())) / int(c.denominator())

    rows = [
        [[list(map(number, p.list()[::-1])) for p in (f.numerator(), f.denominator())] for f in row]
        for row in system
    ]

    def slope(t: Any, y: Sequence[Any]) -> list[Any]:
        return [
            sum(mpmath.polyval(p, t) / mpmath.polyval(q, t) * v for (p, q), v in zip(row, y) if p)
            + mpmath.mpf(0)
            for row in rows
        ]

    return list(mpmath.odefun(slope, number(start), list(map(mpmath.mpf, values)))(number(end)))


def by_sage_klein(system: Any, values: list[int]) -> Callable[[], Any]:
    """Solve a system, and return the function that gives the formulas' values."""
    found = LinearSystem(system).solve([START, values])
    return lambda: [f.subs(x=END).n(digits=40) for f in found]


def by_desolve_system(system: Any, values: list[int]) -> Callable[[], Any]:
    """The same by Maxima. Its Laplace transform starts at 0, so the variable is shifted."""
    x = SR.var("x")
    ys = [function(f"y{k}")(x) for k in range(len(values))]
    slopes = matrix(SR, system(X + START)) * vector(ys)
    found = desolve_system([y.diff(x) == s for y, s in zip(ys, slopes)], ys, [0, *values], x)
    return lambda: [relation.rhs().subs(x=END - START).n(digits=40) for relation in found]


def by_sympy(system: Any, values: list[int]) -> Callable[[], Any]:
    """The same by SymPy."""
    x = sympy.Symbol("x")
    ys = [sympy.Function(f"y{k}")(x) for k in range(len(values))]
    slopes = sympy.Matrix([[SR(f)._sympy_() for f in row] for row in system]) * sympy.Matrix(ys)
    ics = {y.subs(x, START._sympy_()): value for y, value in zip(ys, values)}
    found = sympy.dsolve([sympy.Eq(y.diff(x), s) for y, s in zip(ys, slopes)], ics=ics)
    return lambda: [relation.rhs.subs(x, END._sympy_()).evalf(40) for relation in found]


def attempt(solve: Callable[..., Any], system: Any, values: list[int]) -> tuple[str, float]:
    """The verdict on one solver's formulas for one system, and its time."""
    start = time.perf_counter()
    try:
        alarm(LIMIT)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            numbers = solve(system, values)
    except (AlarmInterrupt, LimitError, NotFoundError):
        return "no answer", time.perf_counter() - start
    except Exception:  # The other systems refuse with many kinds of error.
        if solve is by_sage_klein:
            raise
        return "no answer", time.perf_counter() - start
    finally:
        cancel_alarm()
    elapsed = time.perf_counter() - start
    try:
        alarm(LIMIT)
        found = list(map(complex, numbers()))
    except (AlarmInterrupt, TypeError, ValueError):
        return "no value", elapsed
    finally:
        cancel_alarm()
    with mpmath.workdps(16):
        pairs = zip(found, integrated(system, values))
    return "solved" if all(
        abs(u - v) < 1e-12 * (1 + abs(v)) for u, v in pairs
    ) else "wrong", elapsed


def constant_system(size: int, seed: int) -> tuple[Any, list[int]]:
    """A constant matrix with a Jordan block, and from the size 4 on a rotation; and values."""
    seeded = random.Random(f"{size} {seed}")
    blocks = [matrix([[k := seeded.randint(-2, 2), 1], [0, k]])]
    blocks += [matrix([[k, -2], [2, k]])] * (size > 3)
    blocks += [matrix([[seeded.randint(-2, 2)]]) for _ in range(size - 2 * len(blocks))]
    change = gauge(size, False, seeded)(1)
    hidden = change * block_diagonal_matrix(blocks, subdivide=False) / change
    return hidden.change_ring(FUNCTIONS), [seeded.randint(1, 3) for _ in range(size)]


def table_of_formulas() -> None:
    """Print how many systems each solver solves."""
    families = {
        "constant": [constant_system(size, seed) for size in range(2, 7) for seed in range(2)],
        "polynomial gauge": [hidden_system(texts, False, 0) for texts in KNOWN],
        "gauge with poles": [hidden_system(texts, True, 0) for texts in KNOWN],
    }
    solvers = {"sage_klein": by_sage_klein, "desolve_system": by_desolve_system, "SymPy": by_sympy}
    verdicts, rows = ("solved", "wrong", "no value", "no answer"), []
    for family, cases in families.items():
        for name, solve in solvers.items():
            found, times = zip(*(in_fresh_process(attempt, solve, *case) for case in cases))
            counts = [Counter(found)[verdict] for verdict in verdicts]
            title = f"{len(cases)} {family}" if solve is by_sage_klein else "\\"
            rows.append([title, name, *counts, statistics.median(times), max(times)])
    print_table("Sizes 2 to 6", ["systems", "solver", *verdicts, "median", "longest"], rows)


def large_system(kind: str) -> Any:
    """A seeded matrix of size 10, with no pole near the interval from 0 to 1."""
    seeded = random.Random(kind)

    def entry(*_: int) -> Any:
        number = FUNCTIONS(seeded.randint(-9, 9)) / seeded.randint(1, 9)
        if kind == "numbers":
            return number
        numerator = number + seeded.randint(-3, 3) * X
        if kind == "one denominator":
            return numerator / (X**2 + X + 2)
        return numerator / (X**2 + seeded.randint(0, 4) * X + seeded.randint(2, 9))

    return matrix(FUNCTIONS, 10, 10, entry)


def large_values(kind: str) -> list[Any]:
    """The times for 50 digits of all ten unknowns at 1, by sage_klein and by mpmath."""
    system, values, found = large_system(kind), list(range(1, 11)), []
    ours = seconds(lambda: found.append(LinearSystem(system).solution([0, values])(1, digits=50)))
    with mpmath.workdps(55):
        theirs = seconds(lambda: found.append(integrated(system, values, QQ(0), QQ(1))))
        error = max(abs(mpmath.mpf(u.str()) / v - 1) for u, v in zip(*found))
    return [kind, ours, theirs, "yes" if error < 1e-49 else "NO"]


if __name__ == "__main__":
    table_of_formulas()
    kinds = ("numbers", "one denominator", "a denominator for each")
    print_table(
        "Size 10, 50 digits",
        ["entries", "sage_klein", "mpmath's odefun", "agree"],
        [in_fresh_process(large_values, kind) for kind in kinds],
    )
