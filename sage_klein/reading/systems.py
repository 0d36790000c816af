"""Reading a system of linear differential equations from a matrix, symbolic equations or a text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cypari2.gen import Gen
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..dfinite.values.system import DerivativeTerm
from ..errors import InputError, LimitError, brief
from ..ode.systems.equations import CoupledEquations
from ..operators.linear_operator import MAX_OPERATOR_ORDER
from ..symbolic.branches.rebuilding import rebuild
from ..symbolic.simplify.zero_test import is_zero
from ..symbolic.special.unevaluated import free_variables
from ..symbolic.symbols import name_of, new_symbol, private_symbol, unused_name
from .coefficients import check_coefficients, own_variable, read_exactly
from .equations import check_variable, read_variable
from .given_values import exact_part
from .linear_terms import as_difference, linear_parts, unknown_terms
from .right_sides import read_right_side, with_steps
from .system_values import (
    checked_system_values,
    entries_of,
    read_system_values,
    read_unknown_index,
    symbolic_condition,
)
from .text.brackets import is_bracketed, split_outside_brackets
from .text.equations.derivatives import USUALLY_GIVEN
from .text.equations.matrices import MatrixText, matrix_in, vector_in, with_plain_matrices
from .text.equations.systems import ParsedSystem, is_coupled, system_in
from .text.equations.unknowns import check_count, completed, is_like_an_unknown
from .text.equations.variable import (
    POSSIBLE_VARIABLES,
    only_variable,
    usual_variable,
    variable_of_system,
)
from .text.notations.wrappers import without_comments
from .text.tree import quoting
from .unknown import read_unknown

__all__ = ["is_system", "read_system", "read_system_values", "read_unknown_index"]


def _check_total_order(order: int) -> None:
    """Raise ``LimitError`` if the sum of the orders of a system's unknowns is too large."""
    if order > MAX_OPERATOR_ORDER:
        raise LimitError(
            f"the system has the total order {order}; the limit is {MAX_OPERATOR_ORDER}"
        )


def _named_unknowns(given: Element, variable: Element) -> tuple[list[str] | None, str | None]:
    """Return the names of the user's unknowns and variable, each ``None`` if it is not given."""
    if given is None:
        return None, read_variable(variable)
    if isinstance(given, str):
        text = given.strip()
        given = split_outside_brackets(text[1:-1] if is_bracketed(text) else text, r"[,\s]")
    named = list(map(read_unknown, [given] if (own := entries_of(given)) is None else own))
    names = [unknown.name for unknown in named]
    if not names or len(set(names)) < len(names):
        raise InputError(f"the unknowns must be a list of distinct names, not {brief(names)}")
    arguments = sorted({unknown.variable for unknown in named if unknown.variable})
    if len(arguments) > 1:
        raise InputError(f"the unknowns have the variables {', '.join(arguments)}, but need one")
    if arguments:
        check_variable(arguments[0], read_variable(variable))
    return names, next(iter(arguments), None) or read_variable(variable)


def _nonzero(
    terms: Iterable[tuple[DerivativeTerm, Expression]], x: Expression
) -> dict[DerivativeTerm, Expression]:
    """Return the dictionary of those ``terms`` whose coefficients, once checked, are not 0."""
    exact = ((term, rebuild(c, lambda p: exact_part(p, "a coefficient"))) for term, c in terms)
    side = {term: c for term, c in exact if not c.is_trivial_zero()}
    for c in side.values():
        if c.is_relational() or c.is_infinity():
            raise InputError(f"a coefficient must be a finite expression, not {brief(c)}")
    check_coefficients(list(side.values()), x)
    return {term: c for term, c in side.items() if c.is_numeric() or not is_zero(c)}


def _rows_of(given: Element) -> list[list[Element]] | None:
    """Return the rows of a matrix of any library or of a list of rows, and else ``None``."""
    if isinstance(given, Gen):
        given = given.sage()
    if hasattr(given, "nrows"):
        return list(map(list, given.rows()))
    if len(getattr(given, "shape", ())) == 2:
        is_numpy = hasattr(given, "ndim")  # whose tolist() would change the precision of floats
        return [list(row.flat) for row in given] if is_numpy else list(given.tolist())
    rows = list(map(entries_of, given)) if isinstance(given, (list, tuple)) else []
    return [row or [] for row in rows] if rows and None not in rows else None


def _vector(given: Element, size: int, variable: str | None) -> list[Expression]:
    """Return the user's vector b for a matrix of this ``size``, which is 0 for ``None``."""
    if given is None:
        return [SR.zero()] * size
    is_text = isinstance(given, str)
    entries = vector_in(with_plain_matrices(given)) if is_text else entries_of(given)
    if len(entries := [given] if entries is None else entries) != size:
        raise InputError(
            f"the vector b in Y' = A Y + b must have {size} entries, as A has {size} rows, but it "
            f"is {brief(given)}"
        )
    return [read_right_side(entry, variable) for entry in entries]


def _from_matrix(
    rows: list[list[Element]], b: Element, named: list[str] | None, text: MatrixText
) -> CoupledEquations:
    """
    Return the equations ``Y' = A Y + b`` for the matrix A with these ``rows``. The user may have
    ``named`` the unknowns, and ``text`` has what is known of the vector's name and the variable.
    """
    size = len(rows)
    if not size or any(len(row) != size for row in rows):
        lengths = " or ".join(map(str, sorted(set(map(len, rows))))) or "0"
        raise InputError(f"the matrix must be square, but has {size} rows of {lengths} entries")
    _check_total_order(size)
    if named is not None and len(named) != size:
        raise InputError(f"the matrix has {size} rows, but {len(named)} unknowns are named")
    matrix = [[read_exactly(with_steps(entry)) for entry in row] for row in rows]
    right = _vector(b, size, text.variable)
    formulas = [*(c for row in matrix for c in row), *right]
    names = sorted(set().union(*map(free_variables, formulas)))
    stem = text.name.lower() if text.name.isupper() else text.name
    while named is None and {f"{stem}{k + 1}" for k in range(size)} & {*names, text.variable}:
        stem = unused_name(stem, [stem])
    unknowns = named or [f"{stem}{k + 1}" for k in range(size)]
    if clashes := sorted({*names, text.variable or ""}.intersection(unknowns)):
        raise InputError(f"{clashes[0]} is an unknown, and cannot also be a variable or parameter")
    hint = "t" if text.has_dots or stem == "x" else None
    generator = own_variable([entry for row in rows for entry in row])  # that of the matrix's ring
    if generator in POSSIBLE_VARIABLES.intersection(names) and not usual_variable(names):
        hint = generator
    variable = text.variable or variable_of_system(names, unknowns, hint, lambda _: formulas)
    if not (text.variable or usual_variable(names)) and generator in set(names) - {variable}:
        raise InputError(f"say which of {generator}, {variable} is the variable, with variable=")
    x = private_symbol(variable)
    sides = [
        {DerivativeTerm(k, 1): SR.one()}
        | _nonzero(((DerivativeTerm(j, 0), -c) for j, c in enumerate(row)), x)
        for k, row in enumerate(matrix)
    ]
    return CoupledEquations(tuple(unknowns), x, tuple(sides), tuple(right))


def _sorted_symbolic(entries: Sequence[Expression], named: list[str] | None) -> ParsedSystem:
    """Return the system in the symbolic ``entries``, which are equations and given values."""
    calls = [unknown_terms(entry) for entry in entries]
    # A variable is the argument of two calls in one equation, or else that of the first derivative.
    arguments = [(term.operands()[0], own, k) for own in calls for term, _, k in own if term.nops()]
    symbols = [(name_of(a), len(own), k) for a, own, k in arguments if a.is_symbol()]
    variables = {name for name, count, _ in symbols if count > 1}
    variables = variables or {name for name, _, k in symbols if k}
    is_equation = [any(free_variables(term) & variables for term, _, _ in own) for own in calls]
    equations = [entry for entry, flag in zip(entries, is_equation) if flag]
    conditions = [entry for entry, flag in zip(entries, is_equation) if not flag]
    rows = [[(f.name(), k) for _, f, k in unknown_terms(equation)] for equation in equations]
    unknowns = named or list(dict.fromkeys(name for row in rows for name, k in row if k))
    if not any(k for row in rows for _, k in row):
        raise InputError("the equations have no derivative of a function such as function('y')(t)")
    others = list(dict.fromkeys(name for row in rows for name, _ in row if name not in unknowns))
    if named is None:
        if len(own := [u for u in unknowns if not USUALLY_GIVEN.fullmatch(u)]) == len(equations):
            unknowns = own  # as for x' = y + f'(t), y' = x
        valued = {f.name() for condition in conditions for _, f, _ in unknown_terms(condition)[:1]}
        unknowns += [name for name in others if name in valued]
        alike = [name for name in others if is_like_an_unknown(name, unknowns)]
        shared = [name for name in others if sum((name, 0) in row for row in rows) > 1]
        unknowns = completed(unknowns, len(equations), [others, alike, shared])
        check_count(unknowns, len(equations), [name for name in alike if name not in unknowns])
    check_count(unknowns, len(equations))
    relations = (entry if entry.is_relational() else entry == 0 for entry in conditions)
    values = [symbolic_condition(relation, unknowns) for relation in relations]
    return ParsedSystem(unknowns, unknowns, equations, values)


def _from_equations(system: ParsedSystem, variable: str | None) -> CoupledEquations:
    """Return the coefficients and right sides of a symbolic ``system``, which must be linear."""
    names = dict(zip(system.functions, system.unknowns))
    sides = list(map(as_difference, system.equations))
    rows = [[own for own in unknown_terms(side) if own[1].name() in names] for side in sides]
    calls = [term for row in rows for term, _, _ in row]
    if shifted := [term for term in calls if [a.is_symbol() for a in term.operands()] != [True]]:
        raise InputError(
            f"each unknown must have the variable as its one argument, unlike {brief(shifted[0])}"
        )
    own = only_variable(name_of(term.operands()[0]) for term in calls) or "x"
    check_variable(own, variable)
    x, left_sides, right_sides = private_symbol(own), [], []
    for side, row in zip(sides, rows):
        if clashes := sorted(free_variables(side).intersection(system.unknowns)):
            raise InputError(f"{clashes[0]} is both an unknown function and a symbol")
        terms = [DerivativeTerm(system.functions.index(f.name()), k) for _, f, k in row]
        symbols = {t: new_symbol(system.unknowns[t.unknown] + "'" * t.order) for t in sorted(terms)}
        linear = side.subs({call: symbols[term] for (call, _, _), term in zip(row, terms)})
        coefficients, right = linear_parts(linear, list(symbols.values()))
        left_sides.append(_nonzero(zip(symbols, map(read_exactly, coefficients)), x))
        right_sides.append(right)
        if not left_sides[-1]:
            raise InputError(f"equation {len(left_sides)} has none of the unknowns")
    occurring = {term.unknown for side in left_sides for term in side}
    if absent := [name for k, name in enumerate(system.unknowns) if k not in occurring]:
        raise InputError(f"the unknown {absent[0]} occurs in no equation")
    found = CoupledEquations(tuple(system.unknowns), x, tuple(left_sides), tuple(right_sides))
    if not any(found.orders):
        raise InputError("the equations have no derivative of an unknown")
    _check_total_order(sum(found.orders))
    return found._replace(values=checked_system_values(system.values, found))


def _one_of(second: Element, keyword: Element, name: str) -> Element:
    """Return the ``second`` argument or the ``keyword`` of this ``name``, but refuse both."""
    if second is not None and keyword is not None:
        raise InputError(f"the second argument already gives {name}=; leave out one of them")
    return keyword if second is None else second


def is_system(text: str) -> bool:
    """
    Return whether a ``text`` has several differential equations, or one such as ``Y' = A Y``.

    EXAMPLES::

        sage: from sage_klein.reading.systems import is_system
        sage: is_system("x' = y, y' = 1"), is_system("y'' = y, y'(0) = 1")
        (True, False)
    """
    try:
        return matrix_in(text) is not None or is_coupled(text)
    except ValueError:  # The reader of one equation reports what is wrong with the text.
        return False


def read_system(
    given: Element,
    second: Element = None,
    *,
    rhs: Element = None,
    unknowns: Element = None,
    variable: Element = None,
) -> CoupledEquations:
    """
    Return the coupled linear differential equations that the user has ``given``.

    For a matrix A they are ``Y' = A Y + b``, where b is ``second`` or ``rhs``. For equations,
    which are symbolic or text, ``second`` or ``unknowns`` may list the unknown functions.

    EXAMPLES::

        sage: from sage_klein.reading.systems import read_system
        sage: found = read_system("x'' = -ky + t, x = 2y")
        sage: found.unknowns, found.variable, found.orders, found.right_sides
        (('x', 'y'), t, [2, 0], (t, 0))
        sage: list(read_system([[0, 1], [x, 0]]).left_sides[1].values())
        [1, -x]
    """
    rows, text = _rows_of(given), None
    entries = [] if rows is not None else entries_of(given) or [given]
    if entries and all(isinstance(entry, str) for entry in entries):
        with quoting(given := ", ".join(map(without_comments, entries))):
            text = matrix_in(given)
    if rows is not None or text is not None:
        named, name = _named_unknowns(unknowns, variable)
        text, b = text or MatrixText([]), _one_of(second, rhs, "rhs")
        if text.vector is not None and b is not None:
            raise InputError("the system has a vector b already; leave out rhs")
        if text.variable is not None:
            check_variable(text.variable, name)
        text = text._replace(variable=text.variable or name)
        found = _from_matrix(text.rows if rows is None else rows, text.vector or b, named, text)
        return found._replace(values=read_system_values(text.values, found) if text.values else ())
    if rhs is not None:
        raise InputError("rhs= goes with a matrix; write the right sides into the equations")
    named, name = _named_unknowns(_one_of(second, unknowns, "unknowns"), variable)
    if isinstance(given, str):
        with quoting(given):
            return _from_equations(system_in(given, named, name), name)
    entries = list(map(with_steps, entries))
    if not all(isinstance(entry, Expression) for entry in entries):
        raise InputError(
            "expected a square matrix, or a list of equations that are all symbolic or all text, "
            f"not {brief(repr(given))}"
        )
    return _from_equations(_sorted_symbolic(entries, named), name)
