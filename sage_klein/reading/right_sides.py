"""Reading the right side of a differential equation."""

from __future__ import annotations

from sage.symbolic.expression import Expression

from ..algebra.rings import Element
from .coefficients import read_coefficient
from .numbers import unwrapped


def with_steps(given: Element) -> Element:
    """Return the user's input converted to Sage."""
    return unwrapped(given)


def read_right_side(given: Element, variable: str | None = None) -> Expression:
    """Return the user's right side as an exact expression in the package's own symbols."""
    return read_coefficient(given)
