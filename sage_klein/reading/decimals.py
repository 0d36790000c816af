"""
The one rule for a float or a decimal that stands where an exact number is needed.

It counts as the fraction with a small denominator to which it is the nearest float. Any other
is refused: 0.2222 may be 2/9 or 1111/5000, and the two can have different groups.
"""

from __future__ import annotations

from fractions import Fraction
from math import isfinite

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealField, RealNumber

from ..algebra.rings import Element
from ..errors import InputError, brief

MAX_DENOMINATOR = 120


def float_precision(value: Element) -> int | None:
    """The bits of a real float of Python, Sage, NumPy or mpmath; ``None`` for anything else."""
    if isinstance(value, (float, RealDoubleElement)):
        return 53
    if isinstance(value, RealNumber):
        return int(value.precision())
    if getattr(getattr(value, "dtype", None), "kind", None) == "f" and not value.shape:
        import numpy

        return int(numpy.finfo(value.dtype).nmant) + 1
    if type(value).__name__ == "mpf":
        import mpmath

        return int(mpmath.mp.prec)
    return None


def from_float(value: Element, what: str) -> Rational:
    """The fraction that a float stands for."""
    if not isfinite(value):
        raise InputError(f"{what} {brief(value)} is not finite")
    precision = min(float_precision(value) or 53, 53)
    digits = repr(float(value)) if precision == 53 else str(value)
    return _fraction(digits, RealField(precision)(float(value)), what)


def from_decimal(digits: str, what: str) -> Rational:
    """The fraction that a decimal in a text stands for."""
    value = float(digits)
    is_zero = not digits.lower().partition("e")[0].strip("0.")
    if is_zero:
        return QQ.zero()
    if not isfinite(value) or not value or len(digits) > 1_000:
        raise InputError(f"{what} {brief(digits)} is beyond floats; write it as a fraction")
    return _fraction(digits, RealField(53)(value), what)


def _fraction(digits: str, rounded: RealNumber, what: str) -> Rational:
    written = Fraction(digits)
    near = written.limit_denominator(MAX_DENOMINATOR)
    literal, fraction = (QQ((f.numerator, f.denominator)) for f in (written, near))
    # Two such fractions differ by more than 1/120^2, so a finer float singles one out.
    is_fine = rounded.ulp() * MAX_DENOMINATOR**2 < 1
    if literal == fraction or (is_fine and rounded.parent()(fraction) == rounded):
        return fraction
    mantissa = digits.lower().partition("e")[0]
    last_place = QQ(10) ** (
        int(digits.lower().partition("e")[2] or 0) - len(mantissa.partition(".")[2])
    )
    is_rounding = (
        abs(literal - fraction) < last_place < 1 / (2 * fraction.denominator() ** 2)
        and fraction != 0
    )
    guesses = [fraction] * is_rounding + [literal] * (not is_rounding or literal.height() < 10**7)
    raise InputError(
        f"{what} {brief(digits)} is a decimal, and not the nearest float to a fraction with "
        f"denominator up to {MAX_DENOMINATOR}; did you mean "
        f"{' or '.join(map(brief, guesses))}? Write the exact fraction"
    )
