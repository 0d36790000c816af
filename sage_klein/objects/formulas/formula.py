"""A formula with its domain and its proof status, and the base class of results that have one."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.symbolic.expression import Expression

from ...algebra.rings import Element
from ...symbolic.simplify.plain_powers import for_printing
from ...symbolic.symbols import for_display, in_user_symbols
from ...writing.abbreviations import with_abbreviations
from ...writing.lines import in_rows
from ...writing.rising_latex import RisingLatexWriter
from ...writing.rising_powers import RisingPowersWriter
from ...writing.sums_latex import latex_with_sums
from ...writing.sympy_objects import as_sympy
from ..base import Stored
from .domain import Domain, printed_conditions


def _written(formula: Expression, rising: bool) -> str:
    """Return a formula as plain text, in ``rising`` powers or else in Sage's order."""
    return RisingPowersWriter()(formula) if rising else str(for_printing(formula))


def _typeset(formula: Expression, rising: bool) -> str:
    """
    Return a formula in LaTeX, with the user's LaTeX names of its symbols, in ``rising`` powers or
    else in Sage's order.
    """
    shown = for_display(formula)
    return RisingLatexWriter()(shown) if rising else latex_with_sums(for_printing(shown))


class Statement(NamedTuple):
    """
    A formula with the domain on which it holds, and a caveat if it is not proved.

    When it is printed, repeated parts of the formula get names.
    """

    formula: Expression
    domain: Domain
    caveat: str  # why it is not proved; empty if it is

    def condition(self, in_latex: bool = False) -> str:
        """
        Return the domain as it is printed beside this formula, in plain text or LaTeX; or ``""`` if
        it need not be stated.
        """
        return printed_conditions(self.domain, self.formula, in_latex)

    def caveats(self) -> list[str]:
        """
        Return a list of at most two strings on what this bare formula does not show: its domain if
        that must be stated, and why it is not proved if it is not.
        """
        domain = self.condition()
        return list(filter(None, (domain and f"for {domain}", self.caveat)))

    def written(self, rising: bool = False, taken: Collection[str] = ()) -> str:
        """
        Return this formula as plain text, with further lines for the names of its repeated parts,
        its domain and its caveat. With ``rising``, sums are in rising powers, as in ``1 - x``.
        No part gets a name that is ``taken``.
        """
        formula, definitions = with_abbreviations(self.formula, taken)
        lines, notes = [_written(formula, rising)], []
        if definitions:
            equations = (f"{name} = {_written(value, rising)}" for name, value in definitions)
            notes.append("where " + " and ".join(equations))
        if domain := self.condition():
            notes.append(f"for {domain}")
        if notes:
            lines.append(", ".join(notes))
        if self.caveat:
            lines.append(f"({self.caveat})")
        return "\n  ".join(lines)

    def typeset(self, rising: bool = False, taken: Collection[str] = ()) -> str:
        """
        Return this formula in LaTeX, with the names of its repeated parts, its domain and its
        caveat. With ``rising``, sums are in rising powers, as in ``1 - x``.
        No part gets a name that is ``taken``.
        """
        formula, definitions = with_abbreviations(self.formula, taken)
        rows = [_typeset(formula, rising)]
        rows += (f"{latex(name)} = {_typeset(value, rising)}" for name, value in definitions)
        remarks = ""
        if domain := self.condition(in_latex=True):
            remarks += rf" \quad \text{{for }} {domain}"
        if self.caveat:
            remarks += rf" \quad \text{{({self.caveat})}}"
        return in_rows(rows, remarks)


class WithFormula(Stored):
    """The base class of the results that print as a formula, to which ``SR`` converts them."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        """
        Return a new result. In search of a common ring for the entries of a matrix, Sage calls the
        class with the argument 1, which raises a ``TypeError`` that names the way on.
        """
        if len(arguments) == 1 and isinstance(arguments[0], int):
            raise TypeError(
                f"a {cls.__name__} belongs to no ring; convert it with SR(), as in matrix(SR, rows)"
            )
        return super().__new__(cls)

    def _statement(self) -> Statement:
        """
        Return the formula of this result with its domain, or raise a ``NotFoundError`` that says
        why there is none. Each subclass implements it.
        """
        raise NotImplementedError

    def _reason_lines(self) -> list[str]:
        """
        Return the lines that say why this result has no formula, or no simpler one. Each subclass
        implements it.
        """
        raise NotImplementedError

    def _has_formula(self) -> bool:
        """
        Return whether this result has a formula; it always has unless a subclass says otherwise.
        """
        return True

    def _repr_(self) -> str:
        """Return the text as which this result is printed."""
        return self._statement().written()

    def _latex_(self) -> str:
        """Return this result in LaTeX."""
        return self._statement().typeset()

    def _symbolic_(self, ring: Element) -> Expression:
        """Return the formula of this result, for ``SR(result)``."""
        return self.expression()

    def _sympy_(self) -> Element:
        """Return the formula of this result as an expression of SymPy."""
        return as_sympy(self._statement().formula)

    def expression(self) -> Expression:
        """
        Return the formula of this closed form or solution as a symbolic expression, without
        abbreviations. Raise a ``NotFoundError`` for a solution that has no formula.

        OUTPUT: a symbolic expression, which does not carry the :meth:`domain`. For a solution
        without a formula, a :class:`NotFoundError` is raised.

        EXAMPLES::

            sage: from sage_klein import closed_form
            sage: closed_form('2F1(1, 1; 2; x)').expression()
            -log(-x + 1)/x
        """
        return in_user_symbols(self._statement().formula)

    def domain(self) -> Domain:
        """
        Return a set of real values of the variable at which the formula of this closed form or
        solution holds, as a ``Domain`` that can be printed and asked with ``in``.

        OUTPUT: a :class:`~sage_klein.objects.formulas.domain.Domain`; ask it with ``in``

        The formula may hold elsewhere too. In print, the domain also has the values of parameters
        that the formula excludes.

        EXAMPLES::

            sage: from sage_klein import closed_form
            sage: domain = closed_form('2F1(1, 1; 2; x)').domain(); domain
            x < 1, x != 0
            sage: -5 in domain, 2 in domain
            (True, False)
        """
        return self._statement().domain

    def is_proved(self) -> bool:
        """
        Return whether both the formula of this result and its domain are proved.

        OUTPUT: a boolean. If it is ``False``, the result prints as checked numerically, as a
        conjecture or as a guess, or it has no formula.

        EXAMPLES::

            sage: from sage_klein import closed_form
            sage: closed_form('2F1(1/3, 1/3; 5/6; -27)', proof=False).is_proved()
            False
        """
        return self._has_formula() and not self._statement().caveat

    def reason(self) -> str:
        """
        Return a string that says why a hypergeometric function is left in this closed form, or why
        this solution has no formula. It is empty if there is nothing to explain.

        OUTPUT: a string, which is empty if there is nothing to explain. Further lines name each
        limit that the search has hit.

        EXAMPLES::

            sage: from sage_klein import closed_form
            sage: closed_form('2F1(19/60, -1/60; 4/5; x)').reason()
            '... is left: it is algebraic, but has no radicals, as its group A5 is not ...'
        """
        return "\n".join(self._reason_lines())


def statement_of(result: WithFormula) -> Statement:
    """
    Return the ``Statement`` of a closed form or a solution: its formula, the domain on which it
    holds, and a caveat in words if it is not proved. Raise a ``NotFoundError`` if it has no
    formula.
    """
    return result._statement()
