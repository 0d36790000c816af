"""
Seeded questions with roots of reciprocals, exponentials and negative or complex constants.

Sage rewrites such a root as soon as it is built. So each question is a text, and its value comes
from Python's reading of that text in mpmath, which no expression of Sage has touched.
"""

import random
import re
from collections import Counter

import mpmath
from in_mpmath import NoValue, cleaned, in_mpmath, number
from random_expressions import is_claimed
from sage.all import CBF, QQ

from sage_klein import InputError, LimitError, LinearODE, NotFoundError, closed_form

CONSTANTS = [
    *("-8", "-1/27", "1/(sqrt(2) - 2)", "1/(1 - pi)", "exp(4*I)", "exp(-5*I)", "1/(I - 1)"),
    *("-2*exp(3*I)", "(1 - sqrt(3))^3", "I/(sqrt(5) - 3)", "2^(7*I)", "-3*I", "sin(4)^3"),
]
ARGUMENTS = [
    *("1/x", "1/(x^2 - 1)", "exp(I*x)", "-1/x", "pi/x", "1/x^3", "x^2", "-8*x", "8 - 8*x"),
    *("x*exp(I*x)", "1/(1 - x)", "exp(x)/x", "x/(sqrt(2) - 2)", "1/(x + I)", "x^3"),
]
_EXPONENTS = ["1/2", "1/2", "-1/2", "1/3", "2/3", "3/2", "-3/4"]
_FUNCTIONS = [
    *("[], [3/2]", "[], [1/2]", "[], [2/3]", "[], [1]", "[1/2], [3/2]", "[1], [4/3]"),
    *("[1/3], [2/3]", "[1/2, 1], [3/2]", "[1/2, 1/2], [3/2]", "[1/4, 3/4], [1/2]"),
    *("[1/3, 1], [4/3]", "[1/6, 2/3], [4/3]", "[1/2], [3/2, 3/2]", "[21/2], [3/2]", "[], [23/2]"),
]
_POINTS = [QQ(p) for p in ("-70", "-7", "-3/2", "-1/3", "1/5", "4/3", "4", "9", "50")]
_IN_MPMATH = {
    "I": mpmath.j,
    "pi": mpmath.pi,
    "mpf": mpmath.mpf,
    "exp": mpmath.exp,
    "sin": mpmath.sin,
    "sqrt": lambda z: mpmath.sqrt(cleaned(z)),
    "power": lambda z, exponent: mpmath.power(cleaned(z), exponent),
    "hypergeometric": lambda top, bottom, z: mpmath.hyper(top, bottom, cleaned(z)),
}


def power(base, exponent):
    """A power as a pair of texts: for the package, and for Python."""
    return f"({base})^({exponent})", f"power({base}, {exponent})"


def value_of(python_text, x=0):
    code = re.sub(r"(?<![\w.])(\d+)", r"mpf(\1)", python_text).replace("^", "**")
    try:
        return eval(code, {**_IN_MPMATH, "x": x})  # noqa: S307  # a text that this file made
    except (ZeroDivisionError, ValueError) as error:
        raise NoValue from error


def _question(rng):
    z, e = rng.choice(ARGUMENTS), rng.choice(_EXPONENTS)
    f = f"hypergeometric({rng.choice(_FUNCTIONS)}, {z})"
    root, constant = power(z, e), power(rng.choice(CONSTANTS), rng.choice(_EXPONENTS))
    of_constant = f"hypergeometric({rng.choice(_FUNCTIONS)}, {rng.choice(CONSTANTS)})"
    form = rng.choice(
        [
            *[f] * 3,
            f"{f} * {{0}}",
            f"{f} + sin({{0}})",
            f"{f} * {{1}}",
            f"{of_constant} + {{0}}",
            f"hypergeometric({rng.choice(_FUNCTIONS)}, {{0}})",
            f"hypergeometric({rng.choice(_FUNCTIONS)}, x * {{1}})",
        ]
    )
    return [form.format(*texts) for texts in zip(root, constant)]


def _agree(python_text, result, point, digits):
    with mpmath.workdps(digits):
        wanted = value_of(python_text, number(point))
        found = in_mpmath(result.expression(), {"x": point})
        return abs(found - wanted) < 1e-20 * max(1, abs(wanted))


def _try_expression(rng):
    text, python_text = _question(rng)
    result = closed_form(text, near=rng.choice([None, None, None, -7]))
    counts = Counter(expressions=1, unproved=not result.is_proved())
    for point in filter(lambda point: is_claimed(result, point, {}), _POINTS):
        try:  # a formula may cancel by hundreds of digits far out
            is_right = any(_agree(python_text, result, point, digits) for digits in (60, 1000))
        except NoValue:
            continue
        assert is_right, (text, point, result)
        counts["values"] += 1
    return counts


def _try_equality(rng):
    """A law of powers that holds on some branches. It may be proved only where it is true."""
    z, e = rng.choice([*ARGUMENTS, *CONSTANTS]), rng.choice(_EXPONENTS)
    left, right = rng.choice(
        [
            (power(f"1/({z})", e), power(z, f"-({e})")),
            (power(f"({z})^2", e), power(z, f"2*({e})")),
            (power(f"exp({z})", e), [f"exp(({e})*({z}))"] * 2),
        ]
    )
    result = closed_form(text := f"{left[0]} = {right[0]}")
    counts = Counter(equalities=1)
    if not (result.is_proved() and result.expression().is_trivial_zero()):
        return counts
    for point in filter(lambda point: is_claimed(result, point, {}), _POINTS):
        with mpmath.workdps(60):
            u, v = (value_of(side[1], number(point)) for side in (left, right))
        assert abs(u - v) < 1e-20 * max(1, abs(u)), (text, point, result)
        counts["values"] += 1
    return counts


def _try_equation(rng):
    """An equation ``y' = c y`` or ``y'' = c y`` from a negative start, by formula and by ball."""
    base = rng.choice([*CONSTANTS, "1/x", "x^2", "1/(x^2 - 1)", "-8*x", "pi/x"])
    coefficient, python_text = power(base, rng.choice(_EXPONENTS))
    order, start = rng.choice([1, 1, 2]), QQ(rng.choice(["-3", "-5/2", "-30"]))
    text, ics = "y" + "'" * order + f" = {coefficient} * y", [start, 1, 2][: order + 1]
    end = start + QQ("1/2")
    with mpmath.workdps(20):
        slopes = lambda x, y: [*y[1:], value_of(python_text, x) * y[0]]  # noqa: E731
        wanted = mpmath.odefun(slopes, number(start), ics[1:], tol=1e-12, degree=24)(number(end))[0]
    solution = LinearODE(text).solution(ics)
    values = [complex(solution(CBF(end)))]
    try:
        with mpmath.workdps(150):
            values.append(in_mpmath(LinearODE(text).solve(ics), {"x": end}))
    except (NotFoundError, NoValue):
        pass
    assert all(abs(v - wanted) < 1e-8 * max(1, abs(wanted)) for v in values), (text, ics, values)
    return Counter(equations=1, values=len(values))


def try_root(seed):
    """Counts of what was compared. A wrong value is an ``AssertionError``."""
    attempt = (_try_expression, _try_equation, _try_expression, _try_equality)[seed % 4]
    try:
        return attempt(random.Random(seed))
    except LimitError:
        return Counter(refused=1)
    except InputError as error:
        assert "undefined" in str(error) or "diverges" in str(error), (seed, error)
        return Counter(undefined=1)
