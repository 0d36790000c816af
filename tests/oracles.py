"""References that share no code with the package, and the cases that several test files use."""

import json
from itertools import permutations, product
from pathlib import Path

import mpmath
from sage.all import QQ, SR, ComplexBallField, PowerSeriesRing, hypergeometric

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
CASES = json.loads((DATA / "public_cases.json").read_text())
PRINTED = json.loads((DATA / "printed_coverings.json").read_text())["coverings"]
BALLS = ComplexBallField(400)
FIELD = QQ["X"].fraction_field()
X = FIELD.gen()


def q(text):
    return tuple(QQ(word) for word in text.split())


# Schwarz's table of 1873, in his order of the exponents.
SCHWARZ = {
    "II": ("A4", q("1/2 1/3 1/3")),
    "III": ("A4", q("2/3 1/3 1/3")),
    "IV": ("S4", q("1/2 1/3 1/4")),
    "V": ("S4", q("2/3 1/4 1/4")),
    "VI": ("A5", q("1/2 1/3 1/5")),
    "VII": ("A5", q("2/5 1/3 1/3")),
    "VIII": ("A5", q("2/3 1/5 1/5")),
    "IX": ("A5", q("1/2 2/5 1/5")),
    "X": ("A5", q("3/5 1/3 1/5")),
    "XI": ("A5", q("2/5 2/5 2/5")),
    "XII": ("A5", q("2/3 1/3 1/5")),
    "XIII": ("A5", q("4/5 1/5 1/5")),
    "XIV": ("A5", q("1/2 2/5 1/3")),
    "XV": ("A5", q("3/5 2/5 1/3")),
}
DIHEDRAL = [q("1/2 1/2 1/2"), q("1/2 1/2 1/3"), q("1/2 1/2 1/4"), q("1/2 1/2 2/5")]
CYCLIC = [q("1/2 1 1/2"), q("1/3 2 2/3"), q("7/5 3 3/5"), q("9/4 2 5/4"), q("2 2 3")]


def standard_exponents(name):
    if name[0] in "CD":
        e = 1 / QQ(name[1:])
        return (e, QQ(1), e) if name[0] == "C" else (e, QQ("1/2"), QQ("1/2"))
    return q({"A4": "1/3", "S4": "1/4", "A5": "1/5"}[name] + " 1/2 1/3")


def orders(triple):
    return sorted(set(permutations(triple)))


def shifted(triple, rng, size):
    """A signed triple of the same Schwarz type."""
    shift = [rng.randint(-size, size) for _ in range(3)]
    shift[rng.randrange(3)] += sum(shift) % 2
    return tuple(rng.choice((1, -1)) * (e + n) for e, n in zip(triple, shift))


def parameters(e):
    return (1 - sum(e)) / 2, (1 - e[0] - e[1] + e[2]) / 2, 1 - e[0]


def all_positions(triple):
    """The parameters for each order of the exponents and each sign of the first two."""
    signed = (
        (s * e[0], t * e[1], e[2]) for e in orders(triple) for s, t in product((1, -1), repeat=2)
    )
    return [p for p in map(parameters, signed) if p[2] not in range(-50, 1)]


def invariant(e, t):
    e0, e1, einf = e
    return (
        (1 - e0**2) / (2 * t**2)
        + (1 - e1**2) / (2 * (t - 1) ** 2)
        + (e0**2 + e1**2 - einf**2 - 1) / (2 * t * (t - 1))
    )


def pulled_back(name, psi):
    """The Schwarzian invariant of the pull-back of a standard equation."""
    first = psi.derivative()
    ratio = first.derivative() / first
    return ratio.derivative() - ratio**2 / 2 + invariant(standard_exponents(name), psi) * first**2


def gauss_series(a, b, c, n):
    terms = [QQ(1)]
    for k in range(n - 1):
        top = terms[-1] * (a + k) * (b + k)
        terms.append(top and top / ((c + k) * (k + 1)))
    return PowerSeriesRing(QQ, "X")(terms, n)


def arb(p, z):
    return BALLS(z).hypergeometric([BALLS(p[0]), BALLS(p[1])], [BALLS(p[2])])


def at_ball(expression, **values):
    """A symbolic expression in balls, with principal branches."""
    expression = SR(expression)
    head, operands = expression.operator(), expression.operands()
    if expression.is_symbol():
        return BALLS(values[str(expression)])
    if head is None:
        return BALLS(expression.pyobject())
    if head is hypergeometric:
        p = [QQ(n) for n in operands[0].operands() + operands[1].operands()]
        return arb(p, at_ball(operands[2], **values))
    if head.__class__.__name__ == "Function_exp":
        return at_ball(operands[0], **values).exp()
    if str(head) == "arctan":
        return at_ball(operands[0], **values).arctan()
    if getattr(head, "__name__", "") == "pow":
        return at_ball(operands[0], **values) ** QQ(operands[1])
    return head(*(at_ball(operand, **values) for operand in operands))


def close(first, second):
    return abs(BALLS(first) - BALLS(second)) < (1 + abs(BALLS(second))) / 10**40


def nudged_arb(p, z):
    """Arb gives up where differences of the parameters are integers, so move them a little."""
    field, eps = ComplexBallField(1500), QQ(10) ** -70
    a, b, c = (field(n + k * eps) for n, k in zip(p, (1, 3, 7)))
    return BALLS(field(z).hypergeometric([a, b], [c]))


def by_extrapolation(top, bottom, z):
    """A series at 1, whose tail is n^-s times a series in 1/n; or at -1, by repeated means."""
    upper, lower = (
        [mpmath.mpf(int(p.numer())) / int(p.denom()) for p in row] for row in (top, bottom)
    )
    term, sums = 1, [0]
    for n in range(420):
        sums.append(sums[-1] + term)
        term *= z * mpmath.fprod(a + n for a in upper) / mpmath.fprod(b + n for b in (*lower, 1))
        if not term:
            return sums[-1]
    if z == -1:
        return mpmath.fsum(mpmath.binomial(100, k) * sums[-1 - k] for k in range(101)) / 2**100
    # A divided difference in 1/n of high order kills n^s times the tail.
    s, nodes = sum(lower) - sum(upper), range(220, 421, 10)
    weights = [
        mpmath.mpf(n) ** s / mpmath.fprod(mpmath.mpf(m - n) / (m * n) for m in nodes if m != n)
        for n in nodes
    ]
    return mpmath.fsum(w * sums[n] for w, n in zip(weights, nodes)) / mpmath.fsum(weights)
