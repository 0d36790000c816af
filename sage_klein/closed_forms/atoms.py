"""The hypergeometric functions in an expression."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Triple
from ..hypergeometric.pfq import Parameters, decide
from ..symbolic.powers import rebuild
from ..symbolic.trees import as_fraction, subexpressions


class Atom(NamedTuple):
    """``pFq(top; bottom; argument)``."""

    top: tuple[Expression, ...]
    bottom: tuple[Expression, ...]
    argument: Expression

    @property
    def is_gauss(self) -> bool:
        """Whether it is a 2F1."""
        return (len(self.top), len(self.bottom)) == (2, 1)

    def symbolic(self) -> Expression:
        """Sage's function."""
        return SR(
            hypergeometric(list(map(SR, self.top)), list(map(SR, self.bottom)), self.argument)
        )

    def rational(self) -> Parameters | None:
        """The parameters, if they are rational numbers."""
        top, bottom = (tuple(map(as_fraction, row)) for row in (self.top, self.bottom))
        return None if any(p is None for p in (*top, *bottom)) else Parameters(top, bottom)

    def triple(self) -> Triple | None:
        """a, b, c of a 2F1 with rational parameters."""
        parameters = self.rational()
        return (
            (parameters.top[0], parameters.top[1], parameters.bottom[0])
            if parameters and self.is_gauss
            else None
        )

    def is_algebraic(self) -> bool:
        """Whether its parameters are rational and make it an algebraic function."""
        parameters = self.rational()
        return parameters is not None and decide(parameters)[0]


def atom_of(part: Expression) -> Atom | None:
    """The function that an expression is, if it is one."""
    if part.operator() is not hypergeometric:
        return None
    top, bottom, argument = part.operands()
    return Atom(tuple(top.operands()), tuple(bottom.operands()), argument)


def atoms_in(expression: Expression) -> list[Atom]:
    """Each once."""
    parts = {
        str(part): part for part in subexpressions(expression) if part.operator() is hypergeometric
    }
    return [atom for part in parts.values() if (atom := atom_of(part))]


def with_atoms(expression: Expression, formula: Callable[[Atom], Expression | None]) -> Expression:
    """The expression with each function replaced for which there is a formula."""
    known: dict[str, Expression | None] = {}

    def replace(part: Expression) -> Expression | None:
        if (atom := atom_of(part)) and str(part) not in known:
            known[str(part)] = formula(atom)
        return known[str(part)] if atom else None

    return rebuild(expression, replace)
