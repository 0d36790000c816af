"""Symbolic expressions as SymPy's objects."""

from __future__ import annotations

import operator
from typing import Any

from sage.functions.generalized import heaviside, sgn, unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.symbolic.expression import Expression

from ..symbolic.special.isolation import root_in_sympy
from ..symbolic.special.records import SpecialFunction, arguments_of
from ..symbolic.special.unevaluated import root_of
from ..symbolic.special.walker import Walker
from ..symbolic.steps.heaviside_form import impulse_order
from .syntax import arbitrary_function, exact_number

_STEPS = {heaviside: "Heaviside", sgn: "sign", max_symbolic: "Max", min_symbolic: "Min"}


class _InSympy(Walker[Any]):
    """The map from Sage's expressions to SymPy's."""

    def __init__(self) -> None:
        """Build the map from Sage's expressions to SymPy's, and import SymPy for it."""
        import sympy  # slow to import

        super().__init__()
        self._sympy = sympy

    def other(self, part: Expression) -> Any:
        """
        Return an equation as SymPy's unevaluated ``Eq``, a step or an impulse under SymPy's name,
        and any other part as Sage converts it.
        """
        if part.operator() is operator.eq:
            return self._sympy.Eq(*map(self, part.operands()), evaluate=False)
        if (order := impulse_order(part)) is not None:
            return self._sympy.DiracDelta(self(part.operands()[0]), *([order] if order else []))
        if (found := arbitrary_function(part)) and found[1] and not part.operands()[0].is_symbol():
            z = self._sympy.Dummy("z")  # Sage would differentiate by the argument itself.
            derivative = self._sympy.Function(found[0])(z).diff(z, found[1])
            return self._sympy.Subs(derivative, z, self(part.operands()[0]))
        if part.operator() == unit_step:
            return self._sympy.Heaviside(self(part.operands()[0]), 1)
        if name := next((name for f, name in _STEPS.items() if part.operator() == f), None):
            return getattr(self._sympy, name)(*map(self, part.operands()))
        return part._sympy_()

    def number(self, part: Expression) -> Any:
        """Return an exact number in SymPy, as a Gaussian rational or as a root of a polynomial."""
        number = exact_number(part)
        if not isinstance(number, tuple):
            return root_in_sympy(number)
        parts = (self._sympy.Rational(int(q.numerator()), int(q.denominator())) for q in number)
        return next(parts) + next(parts) * self._sympy.I

    def constant(self, part: Expression) -> Any:
        """
        Return a named constant such as pi in SymPy. Raise ``NotImplementedError`` if SymPy lacks
        it.
        """
        if (found := part._sympy_()).is_Symbol:
            raise NotImplementedError(f"cannot export {part} to sympy, which lacks that constant")
        return found

    def sum(self, terms: list[Expression]) -> Any:
        """Return the sum of these terms as an expression of SymPy."""
        return self._sympy.Add(*map(self, terms))

    def product(self, factors: list[Expression]) -> Any:
        """Return the product of these factors as an expression of SymPy."""
        return self._sympy.Mul(*map(self, factors))

    def power(self, part: Expression, base: Expression, exponent: Expression) -> Any:
        """Return ``base^exponent`` as an expression of SymPy."""
        return self._sympy.Pow(self(base), self(exponent))

    def pfq(
        self, part: Expression, upper: list[Expression], lower: list[Expression], z: Expression
    ) -> Any:
        """
        Return the pFq with these upper and lower parameters at the argument z as SymPy's ``hyper``.
        """
        return self._sympy.hyper(list(map(self, upper)), list(map(self, lower)), self(z))

    def function(self, part: Expression, record: SpecialFunction) -> Any:
        """
        Return the call ``part`` of a special function as an expression of SymPy. ``record`` is the
        function's entry in the package's table, which says how SymPy writes it.
        """
        if record.sympy is None:
            return self.other(part)
        arguments = [
            list(map(self, p)) if isinstance(p, list) else self(p) for p in arguments_of(part)
        ]
        if isinstance(record.sympy, str):
            return getattr(self._sympy, record.sympy)(*arguments)
        return record.sympy(self._sympy, *arguments)

    function_with_lists = function

    def root_of(self, part: Expression) -> Any:
        """
        Return the algebraic number that a call of ``root_of`` denotes as an expression of SymPy.
        """
        return root_in_sympy(root_of.number(part.operands()))

    def root_sum(self, part: Expression) -> Any:
        """Return a sum over the roots of a polynomial as SymPy's ``RootSum``."""
        summand, variable, polynomial = map(self, part.operands())
        return self._sympy.RootSum(polynomial, self._sympy.Lambda(variable, summand), variable)

    def integral(self, part: Expression) -> Any:
        """Return an unevaluated integral as SymPy's ``Integral``."""
        integrand, *limits = map(self, part.operands())
        return self._sympy.Integral(integrand, tuple(limits))


def as_sympy(expression: Any) -> Any:
    """
    Return an expression, an equation or a list of them as SymPy's objects. Integers of any size
    stay exact.

    EXAMPLES::

        sage: from sage_klein.writing.sympy_objects import as_sympy
        sage: as_sympy([bessel_J(0, x), x == 1/2])
        [besselj(0, x), Eq(x, 1/2)]
    """
    if isinstance(expression, list):
        return list(map(as_sympy, expression))
    return _InSympy()(expression)
