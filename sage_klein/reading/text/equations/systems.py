"""Reading coupled differential equations from a text, with the values given beside them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression

from ....errors import InputError
from ....ode.systems.equations import ValueOfUnknown
from ....symbolic.symbols import private_symbol
from ....symbolic.syntax_tree import Node
from ..brackets import is_bracketed, outside_brackets, split_outside_brackets
from ..evaluation.symbolic import Unknown, symbolic_value
from ..grammar import with_constants
from ..names import ANY_VARIABLE, CONSTANTS, NAME, USUAL_VARIABLES, may_be_a_variable
from ..notations.latex import is_latex
from ..notations.plain import has_dots
from ..notations.raised_orders import primes
from ..notations.words import with_functions_apart
from ..notations.wrappers import without_comments
from ..tokens import STEP_OR_IMPULSE
from .derivatives import (
    differentiated_formulas,
    differentiated_words,
    is_differentiated,
    plain_equation,
)
from .differential import plain_and_variables, with_eulers_number, word_splitter
from .forcing import parameters_defined, with_letters_resolved
from .grammar import EquationParser
from .lost_exponents import with_lost_powers
from .statements import (
    BARE_NAME,
    DEFINED,
    Statements,
    classified_statements,
    has_point,
    is_range,
    is_value,
    statements_in,
    with_primes,
)
from .unknowns import check_count, completed, is_like_an_unknown, readings_of_derivatives
from .values import value_of_unknown, value_trees, with_definitions
from .variable import only_variable, variable_of_system, written_variables

_APPLIED = re.compile(rf"({NAME})'* ?[(\[] ?({NAME}) ?[)\]]")

# An equation may start with y^(4) although another unknown has primes.
_RAISED_ORDER = re.compile(r"((?:^|[,;\n]) *[A-Za-z]\w*)\^\(([4-9]|[1-9][0-9]+)\)")

_TITLE = re.compile(rf"\s*System of differential equations in the variable ({NAME}):(\n  )?")


class ParsedSystem(NamedTuple):
    """Symbolic equations in the ``functions``, which stand for the ``unknowns`` of these names."""

    unknowns: Sequence[str]
    functions: Sequence[str]
    equations: Sequence[Expression]
    values: Sequence[ValueOfUnknown]


def _applications(statement: str) -> list[tuple[str, str]]:
    """Return the pairs such as ``('y', 't')`` for each ``y(t)`` or ``y'(t)`` in a ``statement``."""
    pairs = _APPLIED.findall(statement)
    return [(name, argument) for name, argument in pairs if may_be_a_variable(name)]


def _arguments(parts: Sequence[str], stated: Collection[str]) -> set[str]:
    """
    Return the names that the statements ``parts`` use as the variable, so that ``u'(r) = v(r)`` is
    told from a value such as ``u'(a) = 1``.
    """
    found = set(stated)
    for part in filter(is_differentiated, parts):
        _, *right = re.split("==?", part)
        if not is_value(part) or len(right) == 1:
            own = _applications(right[0] if is_value(part) else part)
            found.update(argument for _, argument in own if argument not in CONSTANTS)
    if not found and all(map(is_value, filter(is_differentiated, parts))):
        first = next(filter(is_differentiated, parts), "")
        found.update(argument for _, argument in _applications(first))
    return found


def _is_given_value(statement: str, varying: Collection[str]) -> bool:
    """
    Return whether a ``statement`` is like ``y(0) = 1``, and not like ``m(x' + y') = 0``. A point
    has none of the ``varying`` names, which are those of the variable and the unknowns.
    """
    if not is_value(statement):
        return False
    if re.search(r"Subs|\.subs", left := with_primes(statement).partition("=")[0]):
        return True
    point = re.split(r"(?<=[\w')\]]) ?[(\[]", left)[-1]
    return "'" not in point and not set(re.findall(NAME, point)).intersection(varying)


def _bare_values(parts: Sequence[str], plain: str) -> list[str]:
    """Return the statements among ``parts`` that make up ``x = 1, y = 0 when t = 0``."""
    found: list[str] = []
    for variable in re.findall(rf"\b(?:when|at) +({ANY_VARIABLE}) *=", plain):
        run: list[str] = []
        for part in parts:
            bare = re.fullmatch(rf"(?:at +)?({NAME})('*) *=[^']*", with_primes(part))
            if bare and bare[1] == variable:
                found, run = [*found, *run, part], []
            elif bare and (not bare[2] or f"{bare[1]}{bare[2]}'" in with_primes(plain)):
                run.append(part)
            else:
                run = []
    return found


def _degree(tree: Node, names: Collection[str]) -> int:
    """Return the degree of a syntax ``tree`` in the ``names``, or 2 if it is no polynomial."""
    if tree.label in names and tree.kind != "constant":
        return 1
    degrees = [_degree(part, names) for part in tree.parts]
    is_function = tree.kind == "call" and tree.label not in ("prime", "diff", "Derivative", "D")
    if (tree.kind == "power" or is_function) and any(degrees):
        return 2
    return sum(degrees) if tree.kind == "product" else max(degrees, default=0)


class _Text:
    """The statements of a text with a system, and their readings for a choice of unknowns."""

    def __init__(self, text: str, variable: str | None) -> None:
        """Sort the statements of a ``text``, whose ``variable`` the user may have named."""
        if title := _TITLE.match(text):
            text, variable = text[title.end() :], only_variable([variable, title[1]])
        self.is_printed = bool(title and title[2])  # Then each word is a single name.
        self.text = _RAISED_ORDER.sub(lambda m: m[1] + primes(m[2]), without_comments(text))
        self.plain, self.stated = plain_and_variables(self.text, variable)
        self.parts = list(dict.fromkeys(statements_in(self.plain)))
        varying = _arguments(self.parts, self.stated).union(readings_of_derivatives(self.plain)[0])
        bare = _bare_values(self.parts, self.plain)
        self.values = [p for p in self.parts if p in bare or _is_given_value(p, varying)]
        titles = [p for p in self.parts if BARE_NAME.fullmatch(p)]
        self.listed = [re.split(r"[(\[]", title)[0] for title in titles]  # as dsolve's unknowns
        others = (p for p in self.parts if p not in self.values and p not in titles)
        self.formulas = [p for p in others if is_differentiated(p) or not is_range(p, None)]
        if points := [p for p in self.formulas if has_point(p) and is_differentiated(p)]:
            classified_statements(points, "y")  # This refuses a condition on several values.
        self.differential = list(filter(is_differentiated, self.formulas))

    def spaced(self, statement: str, unknowns: Sequence[str]) -> str:
        """Return a ``statement`` with spaces between the factors of words such as ``ky``."""
        if self.is_printed:
            return statement
        if is_latex(self.text):
            return with_functions_apart(statement)
        splitter = word_splitter(self.text, ", ".join(self.formulas), unknowns, self.stated)
        if not re.search(r"[*^\[]", self.plain):
            last = "e" if "e" in unknowns else max(unknowns, default="y")
            statement = with_lost_powers(statement, last, splitter.variables)
        return splitter.with_spaces(statement)

    def names_in(self, statement: str, unknowns: Sequence[str]) -> list[str]:
        """Return the names in a ``statement`` that may be unknowns or parameters, in its order."""
        words = dict.fromkeys(re.findall(NAME, self.spaced(statement, unknowns)))
        names = (w for w in words if may_be_a_variable(w) and (w == "I" or w not in CONSTANTS))
        return [name for name in names if name in unknowns or not self._is_input(name, unknowns)]

    def _is_input(self, name: str, unknowns: Sequence[str]) -> bool:
        """
        Return whether a ``name`` always has the variable in its argument, and is no further
        unknown: it is a step such as ``H(t - 1)``, or the ``unknowns`` are written without
        arguments.
        """
        text = ", ".join(self.formulas)
        variables = "|".join({*USUAL_VARIABLES, *self.stated} - set(unknowns))
        ends = re.findall(rf"\b{name}\b(?:\((?:{variables}) ?([-+)]))?", text)
        if not (unknowns and ends and all(ends)):
            return False
        is_step = bool(STEP_OR_IMPULSE.fullmatch(name)) and set(ends) != {")"}
        return is_step or dict(_applications(text)).keys().isdisjoint(unknowns)

    def equations(self, unknowns: Sequence[str], are_named: bool) -> tuple[list[str], list[str]]:
        """
        Return the statements that are equations and no definitions, and the ``unknowns``. Unless
        these ``are_named``, a name that is defined by unknowns, as in ``z = x + y``, joins them.
        """
        found, unknowns = [], list(unknowns)
        for formula in self.formulas:
            defined = DEFINED.match(formula)
            has_unknown = set(self.names_in(formula, unknowns)) & set(unknowns)
            is_equation = defined[1] in unknowns if defined else has_unknown or "=" in formula
            if is_equation or (not defined and formula in self.differential):
                found.append(formula)
            elif defined and has_unknown:
                others = (f for f in self.formulas if f is not formula)
                elsewhere = {name for f in others for name in self.names_in(f, unknowns)}
                is_used = defined[1] in elsewhere
                if not is_used and (are_named or self._has_rival(formula, elsewhere, unknowns)):
                    found.append(formula)
                elif not are_named:
                    return self.equations([*unknowns, defined[1]], are_named)
        return found, unknowns

    def _has_rival(self, formula: str, elsewhere: set[str], unknowns: list[str]) -> bool:
        """
        Return whether a ``formula`` such as ``V = R i + q/C`` may be the equation for a name i that
        occurs ``elsewhere``, instead of one for V.
        """
        names = elsewhere.intersection(self.names_in(formula, unknowns))
        names -= {*unknowns, *self.stated, *USUAL_VARIABLES}
        return any(self.is_linear(self.differential, [*unknowns, name]) for name in names)

    def statements(self, equations: Sequence[str], unknowns: Sequence[str]) -> Statements:
        """Return the statements other than the ``equations``, sorted by kind and with spaces."""
        found = classified_statements((p for p in self.parts if p not in equations), unknowns)
        return found._replace(
            values=[self.spaced(value, unknowns) for value in found.values],
            definitions={name: self.spaced(d, unknowns) for name, d in found.definitions.items()},
        )

    def tree(self, equations: Sequence[str], unknowns: Sequence[str]) -> Node:
        """Return the syntax tree of the list of the ``equations``, with definitions substituted."""
        definitions = {p: self.spaced(p, unknowns) for p in self.formulas if p not in equations}
        statements = Statements([], definitions, set(), set())
        texts = (with_definitions(self.spaced(e, unknowns), statements) for e in equations)
        factors = parameters_defined(definitions)
        parsers = (
            EquationParser(
                t, unknowns, False, factors, stated=self.stated, is_printed=self.is_printed
            )
            for t in texts
        )
        return Node("list", None, tuple(parser.parse_all() for parser in parsers))

    def is_linear(self, equations: Sequence[str], unknowns: Sequence[str]) -> bool:
        """Return whether the ``equations`` can be read as linear ones in these ``unknowns``."""
        try:
            return _degree(self.tree(equations, unknowns), unknowns) == 1
        except InputError:  # The reading that is chosen in the end reports its own error.
            return False

    def _choices(self, equations: Sequence[str], unknowns: list[str]) -> Iterator[list[str]]:
        """Yield the sensible choices of unknowns that occur without a derivative of their own."""
        rows = [self.names_in(equation, unknowns) for equation in equations]
        applied = [pair for equation in equations for pair in _applications(equation)]
        taken = {*unknowns, *self.stated, "t", *(argument for _, argument in applied)}
        taken |= set() if "x" in unknowns or applied or not unknowns else {"x"}
        names = [n for n in dict.fromkeys(n for row in rows for n in row) if n not in taken]
        names = [name for name in names if self.is_linear(equations, [*unknowns, name])]
        inside = self.names_in(" ".join(differentiated_formulas(self.plain)), unknowns or ["y"])
        functions = [name for name in names if name in dict(applied)]
        if unknowns and dict(applied).keys().isdisjoint(unknowns):  # Beside q', V(t) is given.
            functions, names = [], [name for name in names if name not in functions]
        for pool in (functions, [name for name in names if name in inside]):
            yield pool
        for pool in (functions, names):
            yield [name for name in pool if is_like_an_unknown(name, unknowns)]
            yield [name for name in pool if sum(name in row for row in rows) > 1]

    def reading(self, differentiated: list[str]) -> tuple[list[str], list[str]]:
        """Return the equations and all unknowns, given the ``differentiated`` functions."""
        heads = (re.match(rf"({NAME}) ?[(\[]", value) for value in self.values)
        valued = [h[1] for h in heads if h and h[1] != "D"]
        words = self.names_in(", ".join(self.formulas), [*differentiated, *valued] or ["y"])
        listed = [name for name in self.listed if name in words and name not in self.stated]
        if differentiated and set(differentiated) <= set(listed):  # as in dsolve(..., {x, y})
            return self.equations(listed, True)
        known = list(dict.fromkeys([*differentiated, *(name for name in valued if name in words)]))
        equations, unknowns = self.equations(known, False) if known else (self.formulas, [])
        return equations, completed(unknowns, len(equations), self._choices(equations, unknowns))

    def doubtful(self, equations: Sequence[str], unknowns: list[str], tree: Node) -> list[str]:
        """Return the names in the ``equations``, such as z beside y, that seem unknown too."""
        written = {*self.stated, *written_variables(tree, unknowns)}
        has_time = written or "x" in unknowns or has_dots(self.text) or "t" in tree.names()
        variables = written if has_time else {"x", "z"}
        labels = {node.label for node in tree.walk() if node.kind in ("name", "call")}
        steps = {n.label for n in tree.walk() if n.parts[:1] and n.parts[0].kind == "sum"}
        names = sorted(labels - {*unknowns, *variables, *steps})
        alike = (name for name in names if is_like_an_unknown(name, unknowns))
        return [name for name in alike if self.is_linear(equations, [*unknowns, name])]


def is_coupled(text: str) -> bool:
    """Return whether a ``text`` has a differential equation and a further one for its unknowns."""
    source = _Text(text, None)
    if len(source.differential) != 1 or len(source.formulas) == 1:
        return len(source.differential) > 1
    unknowns = readings_of_derivatives(source.differential[0])[0]
    return len(source.equations(unknowns, True)[0]) > 1


def _likeliest_reading(source: _Text) -> tuple[list[str], list[str]]:
    """
    Return the equations and the unknowns of the first reading of a text that is linear and has as
    many of both. If there is none, return the likeliest reading, which is refused later.
    """
    readings = []
    plain = ", ".join(source.formulas)
    words = [list(differentiated_words(plain))] if source.is_printed else []
    for differentiated in (*words, *readings_of_derivatives(plain)):
        equations, unknowns = reading = source.reading(differentiated)
        if len(equations) == len(unknowns) and source.is_linear(equations, unknowns):
            return reading
        readings.append(reading)
    return readings[0]


def system_in(text: str, named: Sequence[str] | None, variable: str | None) -> ParsedSystem:
    """
    Return the coupled differential equations in a ``text`` as symbolic ones, with their given
    values. The user may have ``named`` the unknowns and the ``variable``.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.systems import system_in
        sage: system = system_in("mx' = ky, y' = -x where k = 2", None, None)
        sage: system.unknowns, system.equations[0]
        (['x', 'y'], m*diff(unknown_(t), t) == 2*unknown_1(t))
    """
    source = _Text(text, variable)
    if not source.differential:
        raise InputError("it has no derivative; write it as x' = y, y' = -x or [[0, 1], [-1, 0]]")
    equations, unknowns = source.equations(named, True) if named else _likeliest_reading(source)
    check_count(unknowns, len(equations))
    statements, tree = source.statements(equations, unknowns), source.tree(equations, unknowns)
    if not (named or source.is_printed or set(unknowns) <= set(source.listed)):
        check_count(unknowns, len(equations), source.doubtful(equations, unknowns, tree))
    tree = with_letters_resolved(tree, unknowns, statements.definitions, source.is_printed)
    combined = Node("list", None, (tree, *value_trees(statements, unknowns)))
    if not source.is_printed:  # where i and E are parameters
        combined = with_constants(combined, source.text, unknowns)
    tree, *values = combined.parts
    tree = with_eulers_number(tree, source.plain, unknowns)

    def formulas(name: str) -> list[Expression]:
        """Return the symbolic equations, in the variable of this ``name``."""
        found = symbolic_value(tree, Unknown(unknowns, name), private_symbol)
        if not all(isinstance(equation, Expression) for equation in found):
            raise InputError("it has a list in place of an equation")
        return list(found)

    stated = [*source.stated, *statements.variables, *written_variables(tree, unknowns)]
    hint = min(statements.ranged) if len(statements.ranged) == 1 else None
    names = [name for name in tree.names() if name not in unknowns]
    chosen = only_variable(stated) or variable_of_system(
        names, unknowns, "t" if has_dots(source.text) else hint, formulas
    )
    if chosen in unknowns:
        raise InputError(f"{chosen} is both an unknown function and the variable")
    if chosen in statements.definitions:
        raise InputError(f"{chosen} is the variable, and cannot be given a value")
    functions = [f.name() for f in Unknown(unknowns, chosen).functions.values()]
    given = [value_of_unknown(value, unknowns, "e" in names) for value in values]
    return ParsedSystem(unknowns, functions, formulas(chosen), given)


def _by_components(statement: str, unknowns: Sequence[str]) -> list[str]:
    """Return the values ``y1(0) = 1`` and ``y2(0) = 0`` for ``Y(0) = [1, 0]``, or the statement."""
    found = re.fullmatch(
        rf"({NAME}) ?([(\[]_*[)\]]) *==? *([(\[{{].*)", outside_brackets(statement)
    )
    if not found or found[1] in unknowns or not is_bracketed(found[3]):
        return [statement]
    entries = split_outside_brackets(statement[found.start(3) + 1 : -1], ",")
    if len(entries) != len(unknowns):
        raise InputError(f"the value of {found[1]} must have {len(unknowns)} entries")
    point = statement[slice(*found.span(2))]
    return [f"{name}{point} = 1*({entry})" for name, entry in zip(unknowns, entries)]


def system_values_in(text: str, unknowns: Sequence[str]) -> list[ValueOfUnknown]:
    """Return the values of the ``unknowns`` in a ``text`` such as ``x(0) = 1, y'(0) = 0``."""
    parts = statements_in(with_functions_apart(plain_equation(text)))
    statements = classified_statements(
        (own for part in parts for own in _by_components(part, unknowns)), unknowns
    )
    if not (trees := value_trees(statements, unknowns)):
        raise InputError(f"it has no value such as {unknowns[0]}(0) = 1")
    return [value_of_unknown(with_constants(tree, text, unknowns), unknowns) for tree in trees]
