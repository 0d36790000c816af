"""The value of a Sage expression by mpmath, which shares no code with the package's balls."""

import operator

import mpmath
from mpmath import mp
from sage.all import QQ, SR, ComplexField
from sage.symbolic.operators import add_vararg, mul_vararg

_NAMES = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"bessel_{letter}": f"bessel{letter.lower()}" for letter in "JYIK"},
    "airy_ai": "airyai",
    "airy_bi": "airybi",
    "elliptic_kc": "ellipk",
    "elliptic_ec": "ellipe",
    "hypergeometric_M": "hyp1f1",
    "hypergeometric_U": "hyperu",
    "Ei": "ei",
    "abs": "fabs",
    "struve_H": "struveh",
    "struve_L": "struvel",
    "sin_integral": "si",
    "cos_integral": "ci",
    "sinh_integral": "shi",
    "cosh_integral": "chi",
    "exp_integral_e1": "e1",
}

# By the name and the number of arguments.
_SPECIAL = {
    ("gamma", 2): lambda a, z: mpmath.expint(1 - a, z) * mpmath.power(z, a),
    ("dilog", 1): lambda z: mpmath.polylog(2, z),
    ("principal_base", 1): lambda z: z,
    ("psi", 1): mpmath.digamma,
    ("legendre_P", 2): lambda n, z: mpmath.legenp(n, 0, z),
}


class NoValue(Exception):
    """There is a pole, or mpmath cannot be trusted here."""


def number(fraction):
    fraction = QQ(fraction)
    return mp.mpf(int(fraction.numerator())) / int(fraction.denominator())


def cleaned(z):
    """Rounding must not choose the side of a cut."""
    if not mpmath.isfinite(z):
        raise NoValue
    return z.real if abs(z.imag) <= abs(z) * mp.eps**0.8 else z


def _pfq(top, bottom, z):
    ends = any(mpmath.isint(a) and a.real <= 0 for a in top)
    if len(top) > max(2, len(bottom)) and abs(z) > 0.9 and not ends:
        raise NoValue  # mpmath takes minutes there
    if len(top) == len(bottom) > 1 and abs(z) > 100:
        raise NoValue  # its asymptotic series can be wrong from the ninth digit on
    if len(top) == len(bottom) == 2:  # there it can be so at -9 already
        return mpmath.hyper(top, bottom, z, force_series=True)
    return mpmath.hyper(top, bottom, z)


def _roots(coefficients):
    return mpmath.polyroots(coefficients[::-1], maxsteps=2000, extraprec=4 * mp.prec)


def _call(part, values):
    name, operands = part.operator().name(), part.operands()
    if name == "hypergeometric":
        rows = ([_value(p, values) for p in row.operands()] for row in operands[:2])
        return _pfq(*rows, _value(operands[2], values))
    if name == "root_of":
        near = complex(part.n())
        return min(_roots([number(c) for c in operands[1:]]), key=lambda z: abs(z - near))
    if name == "root_sum":
        summand, r, polynomial = operands
        roots = _roots([_value(SR(c), values) for c in polynomial.list(r)])
        return mpmath.fsum([_value(summand, {**values, str(r): z}) for z in roots])
    if name == "integral":  # the package's own, as only that knows its path round a pole
        exact = {v: QQ(float(values[str(v)])) for v in part.variables() if str(v) in values}
        z = ComplexField(mp.prec)(part.subs(exact).n(mp.prec))
        return mp.mpc(*(number(c.exact_rational()) for c in (z.real(), z.imag())))
    if name.endswith("_prime"):
        return getattr(mpmath, _NAMES[name[:-6]])(_value(operands[0], values), derivative=1)
    function = _SPECIAL.get((name, len(operands))) or getattr(mpmath, _NAMES.get(name, name))
    return function(*(_value(p, values) for p in operands))


def _value(part, values):
    head, operands = part.operator(), part.operands()
    if part.is_symbol():
        return values[str(part)]
    if part.is_numeric():
        return cleaned(mp.mpc(number(part.real_part()), number(part.imag_part())))
    if head is None:
        return +getattr(mp, str(part).removesuffix("_gamma"))
    if head in (add_vararg, mul_vararg):
        combine = mpmath.fsum if head is add_vararg else mpmath.fprod
        return cleaned(combine([_value(operand, values) for operand in operands]))
    if head is operator.pow:
        return cleaned(mpmath.power(*(_value(operand, values) for operand in operands)))
    return cleaned(_call(part, values))


def in_mpmath(expression, values):
    """At mpmath's working precision, for exact values of the symbols."""
    try:
        return _value(SR(expression), {name: _value(SR(v), {}) for name, v in values.items()})
    except (ZeroDivisionError, ValueError, mp.NoConvergence) as error:
        raise NoValue from error
