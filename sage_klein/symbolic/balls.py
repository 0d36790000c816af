"""A certified ball for the value of a symbolic expression, with principal branches."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce

from sage.functions.hypergeometric import hypergeometric
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicNumber_base
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algebra.rings import Element, Parent
from .held import Binding, coefficients_in, integral, root_of, root_sum

# Arb's names for Sage's functions. There the last argument comes first.
_METHODS = {
    **{
        name: name
        for name in [
            "exp",
            "log",
            "sin",
            "cos",
            "tan",
            "sinh",
            "cosh",
            "tanh",
            "erf",
            "erfc",
            "Ei",
            "gamma",
        ]
    },
    **{f"arc{name}": f"arc{name}" for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    **{f"bessel_{letter}": f"bessel_{letter}" for letter in "JYIK"},
    **{name: name for name in ["airy_ai", "airy_bi", "airy_ai_prime", "airy_bi_prime"]},
    **{name: name for name in ("cot", "sec", "csc")},
    "hypergeometric_U": "hypergeometric_U",
    "elliptic_kc": "elliptic_k",
    "elliptic_ec": "elliptic_e",
}
_FUNCTIONS = (*_METHODS, "hypergeometric_M", "erfi")
_HEADS = (add_vararg, mul_vararg, operator.pow, tuple, hypergeometric, root_of, root_sum)

# A function of the argument that is negative or zero on the cut.
_CUTS = {
    **dict.fromkeys(("log", "hypergeometric_U", *(f"bessel_{k}" for k in "JYIK")), operator.pos),
    **dict.fromkeys(("arcsin", "arccos", "arctanh"), lambda z: 1 - z**2),
    **dict.fromkeys(("arctan", "arcsinh"), lambda z: 1 + z**2),
    "arccosh": lambda z: z - 1,
    "Ei": lambda z: z**2,
}


def is_finite(ball: Element) -> bool:
    """Whether a ball says anything."""
    return bool(ball.real().is_finite() and ball.imag().is_finite())


def hypergeometric_ball(top: list[Element], bottom: list[Element], z: Element) -> Element:
    """
    Any pFq on a ball.

    Arb gives up on a 2F1 whose inexact parameters differ by integers. The series itself, or that
    of Pfaff's transformation, then serves where it converges.
    """
    value = z.hypergeometric(top, bottom)
    if is_finite(value) or (len(top), len(bottom)) != (2, 1):
        return value
    (a, b), (c,), one = top, bottom, z.parent().one()
    if z == 1 and (c - a - b).real() > 0:
        return c.gamma() * (c - a - b).gamma() * (c - a).rgamma() * (c - b).rgamma()
    if z.real() < 0:
        return (1 - z) ** -a * (z / (z - 1)).hypergeometric([a, c - b, one], [c, one])
    return z.hypergeometric([a, b, one], [c, one]) if abs(z) < 1 else value


class Enclosures:
    """
    Balls for expressions at one point. An unknown function gives the whole plane.

    With ``any_primitive`` an integral is 1, which suits a formula that holds for every constant
    of integration.
    """

    def __init__(
        self, field: Parent, values: Mapping[str, Element], any_primitive: bool = False
    ) -> None:
        self.field, self._any_primitive = field, any_primitive
        self._values = {name: field(value) for name, value in values.items()}
        self._known: dict[int, list[tuple[Expression, Element]]] = {}

    def __call__(self, expression: Expression) -> Element:
        head = expression.operator()
        if head is None:
            return self._leaf(expression)
        if head in (add_vararg, mul_vararg):
            combine = operator.add if head is add_vararg else operator.mul
            return reduce(combine, map(self, expression.operands()))
        known = self._known.setdefault(hash(expression), [])
        for other, ball in known:
            if other.is_trivially_equal(expression):
                return ball
        known.append((expression, ball := self._function(head, expression.operands())))
        return ball

    @staticmethod
    def knows(expression: Expression) -> bool:
        """Whether the outermost function, or the constant, is one for which there are balls."""
        head = expression.operator()
        if head is None:
            return expression.is_symbol() or expression.is_numeric() or str(expression) == "pi"
        name = head.name() if hasattr(head, "name") else ""
        return head in _HEADS or name in (*_FUNCTIONS, "zeta", "psi")

    def is_analytic(self, expression: Expression) -> bool:
        """Whether the balls prove that no part of the expression meets a pole or a cut."""
        head, operands = expression.operator(), expression.operands()
        name = head.name() if hasattr(head, "name") else ""
        if head in (integral, root_sum) or (head is not tuple and not expression.variables()):
            return True  # the first two are continued along the path
        if not all(map(self.is_analytic, operands)):
            return False
        if head is operator.pow and operands[1].is_numeric() and operands[1].is_integer():
            return bool(operands[1].is_positive() or not self(operands[0]).contains_zero())
        is_gauss = head is hypergeometric and len(operands[0].operands()) > len(
            operands[1].operands()
        )
        if head is not operator.pow and not is_gauss and name not in _CUTS:
            return True
        z = self(operands[0 if head is operator.pow else -1])
        cut = 1 - z if is_gauss else _CUTS.get(name, operator.pos)(z)
        return bool(cut.real() > 0 or not cut.imag().contains_zero())

    def is_real(self, expression: Expression) -> bool:
        """Whether every part of the expression is real, as far as the balls show."""
        head, operands = expression.operator(), expression.operands()
        if head in (add_vararg, mul_vararg, tuple):
            return all(map(self.is_real, operands))
        parts = [] if isinstance(head, Binding) or head == root_of else operands
        return all(map(self.is_real, parts)) and bool(self(expression).imag().contains_zero())

    def _leaf(self, expression: Expression) -> Element:
        if expression.is_symbol():
            return self._values[str(expression)]
        if str(expression) == "pi":
            return self.field.pi()
        if expression.is_infinity() or not expression.is_numeric():
            return self.field("nan")
        return self._number(expression.pyobject())

    def _number(self, number: Element) -> Element:
        if isinstance(number, AlgebraicNumber_base) and number.imag() == 0:
            return self.field(self.field.base()(number.real()))
        return self.field(number)

    def _function(self, head: Element, operands: list[Expression]) -> Element:
        if head is operator.pow:
            base, exponent = operands
            if exponent.is_numeric() and exponent.is_integer():
                return self(base) ** int(exponent)
            if self(base).is_zero() and self(exponent).real() > 0:
                return self.field.zero()
            return self(base) ** self(exponent)
        if head is hypergeometric:
            top, bottom = ([self(p) for p in row.operands()] for row in operands[:2])
            return hypergeometric_ball(top, bottom, self(operands[2]))
        if head == root_of:
            return root_of.balls(operands[1:], self.field)[int(operands[0]) - 1]
        if head == root_sum:
            return self._root_sum(*operands)
        if head == integral:
            return self.field(1 if self._any_primitive else "nan")
        name = head.name() if hasattr(head, "name") else ""
        if name == "zeta":
            return self(operands[0]).zeta()
        if name == "psi" and len(operands) == 2:
            return self(operands[1]).psi(int(operands[0]))
        if name not in _FUNCTIONS:
            return self.field("nan")
        *parameters, argument = map(self, operands)
        if name == "hypergeometric_M":
            return argument.hypergeometric(parameters[:1], parameters[1:])
        if name == "erfi":
            return -self.field(0, 1) * (self.field(0, 1) * argument).erf()
        if name == "gamma" and parameters:
            return parameters[0].gamma(argument)
        return getattr(argument, _METHODS[name])(*parameters)

    def _root_sum(
        self, summand: Expression, variable: Expression, polynomial: Expression
    ) -> Element:
        balls = PolynomialRing(self.field, "r")(
            list(map(self, coefficients_in(polynomial, variable)))
        )
        try:
            roots = balls.roots(multiplicities=False)
        except ValueError:
            return self.field("nan")
        points = ({**self._values, str(variable): root} for root in roots)
        return self.field.sum(Enclosures(self.field, point)(summand) for point in points)
