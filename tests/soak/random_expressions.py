"""Seeded questions for ``closed_form``, each compared with mpmath throughout its stated domain."""

import random
from collections import Counter

import mpmath
from in_mpmath import NoValue, in_mpmath
from sage.all import QQ, SR, I, exp, hypergeometric, sin, sqrt

from sage_klein import InputError, closed_form

x, y, a = SR.var("x y a")
H = QQ("1/2")
_GAUSS = [
    *("1/4 3/4 2/3", "-1/6 1/2 2/3", "1/6 1/2 1/3", "-1/24 7/24 3/4", "-1/12 1/4 1/2"),
    *("1/5 -1/5 1/2", "1/3 2/3 1/2", "1/7 9/14 1/2", "1/6 2/3 4/3", "1/4 3/4 3/2", "1/2 1 2"),
    *("1 1 2", "1/2 1 3/2", "1/2 1/2 3/2", "1 2/5 7/5", "1/3 1/3 4/3", "1/3 1 2", "1 1/4 5/4"),
    *("1/2 1/2 1", "1/4 3/4 1", "1/4 1/4 1", "1/3 1/5 3/7"),
]
_SYMBOLIC = [
    ([a, a + H], [H]),
    ([a, -a], [H]),
    ([a, a + H], [2 * a]),
    ([a, SR(1)], [SR(2)]),
    ([a, QQ("1/3")], [a]),
    ([a + H], [a - H]),
]
_HIGHER = ["1/4 1/2 3/4; 2/3 4/3", "1/3 2/3 1; 3/2 2", "1/2 1/2 1/2; 1 1", "1/4 1/2 3/4; 1/3 2/3"]
_ARGUMENTS = [
    *[x] * 6,
    *(-x, 27 * x / 4, x / 1000, x**2, -(x**2), x**3, 1 - x, 1 / x, 1 - x**2, x / (x - 1)),
    *(4 * x * (1 - x), (x - 3) ** 2 / 4, 4 * x / (1 + x) ** 2, x * (x**2 - 2), 1 / (1 + x**2)),
    *(sin(x) ** 2, sqrt(x), -exp(x), I * x, x * y),
    *(1 / x, 1 / (x**2 - 1), exp(I * x), x / (sqrt(2) - 2)),
]
_NUMBERS = [*map(QQ, ("1/3", "-2", "1/2", "-1", "9/10", "3")), 1 + I, -I / 3, sqrt(2) - 1]
_NUMBERS += [1 / (sqrt(2) - 2), exp(4 * I) / 2]
_POSITIVE = [*map(QQ, ("1/1000", "1/20", "1/3", "3/4", "1", "6/5", "2", "11", "1000"))]
_POINTS = [QQ(0), *_POSITIVE, *(-point for point in _POSITIVE)]
_DIGITS = (130, 400, 4000)


def _shifted(row, rng):
    size = 10 if rng.random() < 0.1 else 1
    return [p + size * rng.choice([0, 0, 0, 1, 1, 2, -1]) for p in row]


def _parameters(rng):
    kind = rng.random()
    if kind < 0.5:
        *top, c = map(QQ, rng.choice(_GAUSS).split())
        return _shifted(top, rng), [c + rng.choice([0, 0, 1, 2])]
    if kind < 0.65:
        top, (c,) = rng.choice(_SYMBOLIC)
        return top, [c + rng.choice([0, 0, 1, -1])]
    if kind < 0.72:
        return [list(map(QQ, row.split())) for row in rng.choice(_HIGHER).split(";")]
    p, q = rng.choice([(2, 1), (2, 1), (1, 1), (1, 1), (0, 1), (2, 2), (3, 2)])
    top = [QQ((rng.choice([-3, -1, *range(1, 8)]), 2)) for _ in range(p)]
    return top, [QQ((rng.randint(1, 7), 2)) for _ in range(q)]


def _pfaff(z, rng):
    p, q, c = (QQ((rng.randint(1, 9), n)) for n in (5, 7, 11))
    return hypergeometric([p, q], [c], z) - (1 - z) ** -p * hypergeometric(
        [p, c - q], [c], z / (z - 1)
    )


def question(rng):
    """An expression, and the point near which it is asked for."""
    z = SR(rng.choice(_NUMBERS if rng.random() < 0.15 else _ARGUMENTS))
    f, g = (SR(hypergeometric(*_parameters(rng), z)) for _ in range(2))
    t = x if z.variables() else z
    root = sqrt(
        (
            (t - QQ((rng.randint(-30, 30), rng.choice([1, 7, 300])))) ** 2
            * rng.choice([1, t, 2 - t])
        ).expand()
    )
    forms = [*[f] * 8, 10**80 + f, 1 + t**50 * f, f + g / 10**60, f * g, f**2, t / f, sqrt(f)]
    forms += [f + root, t + root, f * root, _pfaff(z, rng), (f + 1).log()]
    near = rng.choice([None] * 10 + [-2, 3, QQ("1/2"), I, 2 - I]) if z.has(x) else None
    return rng.choice(forms), near


def _points(domain, near):
    """Fixed ones, and those at and very near the numbers that the domain names."""
    ends = [end for own in domain._ranges for end, _, _ in own.ends()] + domain._excluded
    centres = (QQ(end) if end in QQ else end.n(100).exact_rational() for end in ends)
    beside = [c + QQ((k, 10**8)) for c in centres for k in (-1, 0, 1)]
    return [*_POINTS, *beside, *([] if near is None else [SR(near)])]


def is_claimed(result, point, values):
    """Inside the domain; and at any real point, if no domain is printed for the variable."""
    domain = result.domain()
    if "y" in str(domain):
        z = point * values["y"]
        return z in QQ and all(
            sign * (z - end) > 0 for own in domain._ranges for end, _, sign in own.ends()
        )
    return point in domain or (point in QQ and not domain._restricts_variable())


def _agree(given, formula, values, digits):
    """To 90 digits, which shows a wrong term beside 10^80."""
    with mpmath.workdps(digits):
        u, v = in_mpmath(given, values), in_mpmath(formula, values)
        return abs(u - v) <= mpmath.mpf(10) ** -90 * max(1, abs(u))


def try_expression(seed):
    """Counts of what was compared. A wrong value is an ``AssertionError``."""
    rng = random.Random(seed)
    given, near = question(rng)
    try:
        result = closed_form(given, near=near)
    except InputError as error:
        assert "undefined" in str(error) or "diverges" in str(error), (given, error)
        return Counter(undefined=1)
    counts = Counter(questions=1, unproved=not result.is_proved(), unsolved=bool(result.reason()))
    if near is not None and not result.reason() and not given.has(y):
        counts["near is outside"] = near not in result.domain()
    if counts["unproved"] or counts["near is outside"]:
        print(f"note: seed {seed} is not proved, or its point is not in {result.domain()}")
    values = {"a": QQ((rng.choice([-1, 1]) * rng.choice([2, 5, 9, 16, 23]), 7)), "y": QQ("3/5")}
    for point in _points(result.domain(), near) if given.has(x) else [QQ(0)]:
        if not is_claimed(result, point, values):
            continue
        at = {**values, "x": point}
        try:  # a formula may cancel by a thousand digits far out
            is_right = any(_agree(given, result.expression(), at, digits) for digits in _DIGITS)
        except NoValue:
            continue
        assert is_right, (given, near, at, result)
        counts["values"] += 1
    return counts
