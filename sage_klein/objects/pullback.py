"""The result of ``LinearODE.pullback`` for an infinite group."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.rings import RationalFunction
from ..covering.factored import from_fraction
from ..errors import brief
from ..ode.pullback.certificate import holds
from ..ode.pullback.gauge import after_gauge
from ..ode.pullback.simple import Model
from ..ode.pullback.standard import rational_exponents, standard_name
from .base import Encode, State, stamped
from .equation import HypergeometricEquation
from .ode_state import constant_state, polynomial_key
from .rational_map import RationalMap


class Pullback(RationalMap):
    r"""
    A rational map psi that pulls a standard equation back to a :class:`LinearODE`.

    Get one from :meth:`LinearODE.pullback`. It has passed the Schwarzian equation exactly.

    EXAMPLES::

        sage: from sage_klein import LinearODE
        sage: psi = LinearODE([-8*x - 2, -24*x^2 - 14*x + 1, -8*x^3 - 7*x^2 + x]).pullback()
        sage: psi.standard_equation(), psi.degree(), psi.verify()
        (Hypergeometric equation H(0, 0, 1/3), 3, True)
    """

    def __init__(self, equation: Any, model: Model) -> None:
        self._model, psi = model, model.psi
        super().__init__(equation, from_fraction(psi.numerator(), psi.denominator()))

    def _state(self, encode: Encode) -> State:
        def rows(function: RationalFunction) -> list[list[Any]]:
            parts = function.numerator(), function.denominator()
            return [[constant_state(c, encode) for c in part.list()] for part in parts]

        kind, r, _, gauge = self._model
        return stamped(
            "pullback",
            2,
            equation=self._equation._state(encode),
            standard_kind=kind,
            standard=rows(r),
            gauge=None if gauge is None else rows(gauge),
            **self._map_state(encode),
        )

    def _key(self) -> Hashable:
        functions = [f for f in self._model[1:] if f is not None]
        return tuple(
            polynomial_key(part / f.denominator().leading_coefficient())
            for f in functions
            for part in (f.numerator(), f.denominator())
        )

    def _repr_(self) -> str:
        gauge = "" if self._model.gauge is None else ", with a gauge transformation,"
        text = f"Pull-back of degree {self.degree()} of {standard_name(self._model)}{gauge}"
        return self._with_field(f"{text} for {brief(self._equation._name(), 300)}")

    def standard_equation(self) -> Any:
        """
        The equation that is pulled back: Gauss's, or else one in normal form in the variable Z.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' = (2x + 1) y").pullback().standard_equation()
            Differential equation (4)*y'' + (-Z)*y = 0 in the variable Z
        """
        if exponents := rational_exponents(self._model):
            return HypergeometricEquation(exponents)
        ring, r = PolynomialRing(self.base_ring(), "Z"), self._model.r
        kind: Any = type(self._equation)  # LinearODE, whose module imports this one
        return kind([-ring(r.numerator().list()), 0, ring(r.denominator().list())])

    def gauge(self) -> RationalFunction | None:
        """
        ``None``, or the sigma of a gauge transformation.

        If z solves the pull-back in normal form, ``z' + sigma*z`` solves the given equation, up to
        a factor whose logarithmic derivative is rational.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([1/4, 2*x - 1, x^2 - x]).pullback().gauge() is None
            True
        """
        rho = self._model.gauge
        return None if rho is None else after_gauge(-self._equation._invariant() / 2, rho)[2]

    def verify(self) -> bool:
        """
        Prove the pull-back by the Schwarzian equation, in exact arithmetic.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' = (x + 1) y").pullback().verify()
            True
        """
        return holds(
            self._model._replace(psi=self.rational_function()), -self._equation._invariant() / 2
        )
