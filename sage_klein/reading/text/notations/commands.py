"""
Finding the equations in a few lines of a program for Maple, Mathematica, SymPy, Maxima or Sage::

    program    = statement (";" | "$" | ":" | end of line) ...
    statement  = declaration | name ("=" | ":=" | ":") value | value
    value      = command | list of values | dictionary | name | formula
    command    = solver "(" value "," argument ... ")"

Nothing is executed. Declarations and the solver's options are dropped, and an assigned name stands
for its value. Each formula is left as it is, for the grammar of formulas.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ....errors import InputError, LimitError, brief, warn_user
from ..brackets import is_bracketed, outside_brackets, split_outside_brackets
from ..names import CONSTANTS, NAME
from ..tree import MAX_LENGTH, check_nesting
from .wrappers import BLOCK_COMMENT, PROMPT

_RECURRENCE_SOLVERS = ("rsolve", "RSolve", "RSolveValue", "RecurrenceTable", "solve_rec")
_SOLVERS = (
    *("dsolve", "DSolve", "DSolveValue", "AsymptoticDSolveValue", "NDSolve", "NDSolveValue"),
    *("desolve", "desolve_system", "dsolve_system", "ode2", "contrib_ode", "odelin"),
    *_RECURRENCE_SOLVERS,
)
_MAX_ASSIGNMENTS = 50
_MAXIMA_VALUES = ("ic1", "ic2", "bc2")
_COMMAND = rf"\b(?:{'|'.join((*_SOLVERS, *_MAXIMA_VALUES))}) ?[(\[]"
# The options that choose a method or the form of the answer, and so leave the problem as it is.
_OPTIONS = {
    *("func", "hint", "simplify", "x0", "n", "singsol", "type", "method", "output", "dvar", "ivar"),
    *("contrib_ode", "show_method", "algorithm"),
}
# The customary names for given values and for an equation.
_VALUES_LABEL = r"(?i:[ib]cs?|inits?|conds?)[0-9]*"
_LABEL = rf"(?:(?i:ode|eqn?s?|deq?|diffeq|edo|rec)_?[0-9]*|{_VALUES_LABEL})"
_VALUES = r"[\w.']*(?: ?[(\[]_*[)\]][\w.']*)+ *=|[\[{]_*[\]}]$"  # y(0) = ..., or a list
_DERIVATION = r"\bD[a-z]?\b|theta|/ ?\(?d"
_ASSIGNMENT = re.compile(rf"({NAME})\s*(:=|:|=(?!=))\s*(.+)", re.DOTALL)
_START = rf"(?:{NAME}\s*:=|{_LABEL}\s*=|{_COMMAND}|{NAME}\s*[=:]\s*(?:Eq\(|{_COMMAND}))"
_END_OF_STATEMENT = (
    rf";|\$(?![0-9])|:\s*$|(?<=[\w)\]}}'])(?::\s*|,\s*|\s+)(?={_START})"
    rf"|:\s*(?={NAME}\s*:=)|\n(?=\s*{NAME}\s*(?:=(?!=)|:))"
)
_NAMED_ANSWER = re.compile(rf"((?:^|[;$\n,]) *{NAME}) *:(?= *{_COMMAND})")
_DECLARATION = re.compile(
    r"\bfrom +[\w.]+ +import +(?:\*|\w+(?:, *\w+)*)|\bimport +[\w.]+(?: +as +\w+)?|\brestart\b:?"
    rf"|(?:\b(?P<names>{NAME}(?:, *{NAME}){{0,30}}) *= *)?"
    r"\b(?:symbols|Symbol|Function|function|var)\( *['\"][^()]*\)(?:\(\w+\))?"
    r"|\b(?:with|load|depends|assume|p?print|Clear|ClearAll)[(\[][^()\[\]=]*[)\]]:?"
)
_OF_THE_ANSWER = re.compile(r"(?<=\))\.rhs\b|(?<=\])\s*//\s*(?:(?:Full)?Simplify|Flatten|First)\b")
# What may stand around a command: Maple's assumptions, and Mathematica's parts and replacements.
_AROUND_A_COMMAND = re.compile(
    r"(?<=\))\s*assuming\b(?:::|[<>]=|[^;:=\n])*(?=[;:\n]|\Z)"
    r"|(?<=\])\s*\[\[[\w, ]+\]\](?=\s*(?:[;\n]|//|\Z))"
    rf"|\b\w+(?:\[\w+\])?\s*/\.\s*(?={_COMMAND})"
)
_NAMES_ONLY = re.compile(rf"['\"]*{NAME}['\"]*(?:[(\[] ?{NAME} ?[)\]])?|\{{[^=:{{}}]*\}}|%")
_UNKNOWN = rf" *{NAME}(?:[(\[] ?{NAME} ?[)\]])? *"
_UNKNOWNS = re.compile(rf"(?:(?:vars|funcs) *= *)?[(\[{{]({_UNKNOWN}(?:,{_UNKNOWN})+)[)\]}}]")
_LIST_OF_NUMBERS = (
    "its values are a list of numbers; write them as y(0) = 1, y'(0) = 0, or pass the list to "
    "solve() as ics="
)


def has_recurrence_solver(text: str) -> bool:
    """Return whether ``text`` has a command that solves a recurrence, such as ``rsolve(...)``."""
    return any(command.startswith(_RECURRENCE_SOLVERS) for command in re.findall(_COMMAND, text))


def _call(text: str) -> tuple[str, list[str]]:
    """
    Return the name of the function and the texts of its arguments if ``text`` is one call, and else
    an empty name and an empty list.
    """
    found = re.fullmatch(rf"({NAME}) ?([(\[].*)", text, re.DOTALL)
    if not found or not is_bracketed(found[2]):
        return "", []
    return found[1], split_outside_brackets(found[2][1:-1], ",")


def _is_problem(value: str) -> bool:
    """
    Return whether the assigned ``value`` is an equation, a command or a list of these, which no
    mathematician would write after ``name =``.
    """
    if _call(value)[0] == "Eq" or re.match(_COMMAND, value) or "==" in outside_brackets(value):
        return True
    return is_bracketed(value) and re.search(r"[=:]|\bEq\(|^.\s*.$", value) is not None


def _has_unknown(value: str) -> bool:
    """Return whether ``value`` has an equals sign, a derivative, or a term such as ``a(n - 1)``."""
    return re.search(r"=|'|[Dd]iff|erivative|D[(\[]|\w[(\[] ?[nk] ?[-+)\]]", value) is not None


def _is_list_of_numbers(value: str) -> bool:
    """Return whether ``value`` is a list such as ``[0, 1]``, and not one of equations."""
    return re.fullmatch(r"\[ *[^= \]][^=]*\]", value) is not None and "Eq(" not in value


class _Program:
    """
    The assignments of a program, from which its equations and conditions are collected.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.commands import _Program
        sage: program = _Program("L = y'' + y; dsolve({L = x, y(0) = 1}, y(x))")
        sage: program.statements()
        ["(y'' + y) = x", 'y(0) = 1']
    """

    def __init__(self, text: str) -> None:
        """Split the ``text`` of a program, which has no declarations, into its statements."""
        text = _NAMED_ANSWER.sub(r"\1 :=", text)  # Any other colon before a command is Maple's.
        self._parts = split_outside_brackets(text, _END_OF_STATEMENT)
        self._has_command = re.search(_COMMAND, text) is not None
        self._values: dict[str, str] = {}  # by the names that are assigned to
        self._unused: set[str] = set()
        self._may_be_terms: set[str] = set()  # as eq in "eq = y' + y", unless a command takes it
        self._arguments = {
            name for part in re.split(_COMMAND, text)[1:] for name in re.findall(NAME, part)
        }
        self._length = 0

    def statements(self) -> list[str]:
        """
        Return the equations, conditions and definitions of this program, each once. An assigned
        equation that no command uses is among them.
        """
        found = [formula for part in self._parts for formula in self._statement(part, 0)]
        while self._unused:
            last = next(name for name in reversed(self._values) if name in self._unused)
            if last in self._may_be_terms:
                warn_user(
                    f"{last} is read as the name of the equation, whose right side is then 0; if "
                    "it is a parameter, write it after the '='"
                )
            found = [*self._formulas(last, 0), *found]
        return list(dict.fromkeys(found))

    def has_labels(self) -> bool:
        """
        Return whether this program gives a name to an equation or to values, or has a definition
        with ``:=`` among several statements.
        """
        has_definition = any(re.match(rf"{NAME}\s*:=", part) for part in self._parts)
        is_magma = any(re.match(r"\w+<[\w, ]+> :=", part) for part in self._parts)
        if has_definition and len(self._parts) > 1 and not is_magma:
            return True
        return any(map(self._assignment, self._parts))

    def _assignment(self, statement: str) -> tuple[str, str] | None:
        """
        Return the name and the value if ``statement`` gives a name to a part of the problem. Return
        ``None`` for an equation such as ``F = m*x''``, and for a definition such as ``k := 2``.
        """
        if not (found := _ASSIGNMENT.fullmatch(statement)):
            return None
        name, sign, value = found.groups()
        return (name, value) if self._is_name_of_part(name, sign, value) else None

    def _is_name_of_part(self, name: str, sign: str, value: str) -> bool:
        """
        Return whether the statement of a ``name``, the ``sign`` ``=``, ``:=`` or ``:``, and a
        ``value`` assigns a part of the problem. The first rule that applies decides.
        """
        if _is_problem(value):  # e1 = Eq(...); but a colon may also end a heading
            if sign != ":" or re.match(_COMMAND, value):
                return True
        elif re.search(rf"\b{name}\b", value):  # y = x*y' is an equation
            return False
        if re.fullmatch(_LABEL, name):
            if sign != "=" or name in self._arguments:
                return True
            if re.fullmatch(_VALUES_LABEL, name):  # ic = C*v' + v/R has the source term ic
                return re.match(_VALUES, outside_brackets(value)) is not None
            return _has_unknown(value) or re.search(_DERIVATION, value) is not None
        if not _has_unknown(value):  # k := 2 defines a parameter
            return False
        if sign == "=":  # L = y'' + y is an equation, unless a command takes L
            return name in self._arguments
        return sign == ":=" or self._has_command  # L := y'' + y, or Maxima's L: y'' + y

    def _statement(self, statement: str, depth: int) -> Iterator[str]:
        """Yield the formulas in one ``statement``, or record it if it is an assignment."""
        if assignment := self._assignment(statement):
            name, value = assignment
            if name in self._values:
                raise InputError(f"{name} is assigned twice; give one problem")
            if (
                re.fullmatch(_VALUES_LABEL, name)
                and _is_list_of_numbers(value)
                and not self._has_command
            ):
                raise InputError(_LIST_OF_NUMBERS)
            if len(self._values) == _MAX_ASSIGNMENTS:
                raise LimitError(
                    f"it has more than {_MAX_ASSIGNMENTS} assignments; give one problem"
                )
            self._values[name] = value
            self._unused.add(name)
            first = re.split(r",|\b(?:with|where|and)\b", outside_brackets(value))[0]
            is_formula = "=" not in first and not _is_problem(value)
            if is_formula and re.match(r"(?!(?i:ode|eqn|diffeq))\w+\s*=", statement):
                self._may_be_terms.add(name)
        elif (found := _ASSIGNMENT.fullmatch(statement)) and found[2] != "=":
            is_definition = found[2] == ":=" or self._has_command
            yield self._substituted(f"{found[1]} = {found[3]}" if is_definition else statement)
        else:
            yield from self._formulas(statement, depth)

    def _substituted(self, formula: str) -> str:
        """Return the ``formula`` with each assigned name replaced by its value in parentheses."""
        for name, value in reversed(self._values.items()):
            parts = re.split(rf"\b{name}\b", formula)
            self._count((len(parts) - 1) * len(value))
            if parts[1:]:
                self._unused.discard(name)
                formula = f"({value})".join(parts)
        return formula

    def _count(self, length: int) -> None:
        """Add ``length`` to the number of characters substituted, which is limited."""
        self._length += length
        if self._length > 2 * MAX_LENGTH:
            raise LimitError("it is too large with its definitions written out")

    def _formulas(self, value: str, depth: int) -> Iterator[str]:
        """Yield the equations in a ``value``, which is a name, a command, a list or a formula."""
        check_nesting(depth := depth + 1)
        function, arguments = _call(value)
        if value in self._values:
            self._unused.discard(value)
            self._count(len(self._values[value]))
            yield from self._formulas(self._values[value], depth)
        elif function in _SOLVERS and arguments:
            yield from self._of_solver(function, arguments, depth)
        elif function in _MAXIMA_VALUES and arguments:
            yield from self._at_points(arguments, depth)
        elif function == "atvalue" and len(arguments) == 3:  # Maxima's atvalue(y(t), t = 0, 1)
            yield f"Subs({arguments[0]}, {arguments[1]}) = {arguments[2]}"
        elif function in ("op", "Flatten", "Join"):
            for argument in arguments:
                yield from self._formulas(argument, depth)
        elif function == "Eq" and len(arguments) == 2:
            yield self._substituted(" = ".join(arguments))
        elif is_bracketed(value):
            yield from self._of_list(value, depth)
        elif re.fullmatch(_LABEL, value):
            raise InputError(f"it uses {value}, but does not say what {value} is")
        elif len(parts := split_outside_brackets(value, r",|\bunion\b")) > 1:
            yield from self._of_list(f"[{', '.join(parts)}]", depth)
        else:
            yield self._substituted(value)

    def _of_list(self, value: str, depth: int) -> Iterator[str]:
        """
        Yield the formulas in a list, a dictionary or Maxima's block ``(a, b)``. An entry ``key:
        value`` of a dictionary becomes an equation.
        """
        is_block = value[0] == "(" and re.search(_COMMAND, value) is not None
        for entry in split_outside_brackets(value[1:-1], ","):
            if is_block and re.fullmatch(r"(?:\w\w+\()?[0-9]+\)?", entry):
                continue  # It prints the number of the problem, or hides the answer.
            if is_block:
                yield from self._statement(entry, depth)
            elif value[0] == "{" and len(pair := split_outside_brackets(entry, ":(?!=)")) == 2:
                yield self._substituted(" = ".join(pair))
            else:
                yield from self._formulas(entry, depth)

    def _of_solver(self, solver: str, arguments: list[str], depth: int) -> Iterator[str]:
        """
        Yield the equation and the conditions among the ``arguments`` of the command ``solver``. The
        list of first terms that SymPy's ``rsolve`` takes becomes equations ``index = term``, and
        the unknowns of a system are yielded by their names.
        """
        problem, *others = arguments
        if (named := _ASSIGNMENT.fullmatch(problem)) and named[2] == ":":  # Maxima's eqn: ...
            problem = named[3]
        yield from self._formulas(problem, depth)
        if others and (unknowns := _UNKNOWNS.fullmatch(others[0])):
            yield from self._formulas(unknowns[1], depth)
            others = others[1:]
        is_series = any(re.search(r"\bseries\b", argument) for argument in others)
        for argument in others:
            keyword = _ASSIGNMENT.fullmatch(argument)
            if keyword and re.fullmatch(_VALUES_LABEL, keyword[1]):
                argument = keyword[3]
            elif self._leaves_the_problem(argument, is_series):
                continue
            if _is_list_of_numbers(self._values.get(argument, argument)):
                if solver != "rsolve":
                    raise InputError(_LIST_OF_NUMBERS)
                terms = enumerate(self._formulas(argument, depth))
                yield from (f"{index} = {term}" for index, term in terms)
            else:
                yield from self._formulas(argument, depth)

    def _leaves_the_problem(self, argument: str, is_series: bool) -> bool:
        """
        Return whether an ``argument`` of a solver is an option, or only names the unknown or the
        variable. If a series is asked for, as ``is_series`` says, then ``x=0`` is its centre.
        """
        if keyword := _ASSIGNMENT.fullmatch(argument):
            return is_series or keyword[1] in _OPTIONS
        if argument in self._values or re.fullmatch(_LABEL, argument):
            return False
        return bool(_NAMES_ONLY.fullmatch(argument) or re.match(rf"{NAME}\s*->", argument))

    def _at_points(self, arguments: list[str], depth: int) -> Iterator[str]:
        """
        Yield the equation and the conditions among the ``arguments`` of Maxima's ``ic2(solution, x
        = 0, y = 1, 'diff(y, x) = 2)``, ``ic1`` or ``bc2``.
        """
        solution, *conditions = arguments
        if solution != "%":
            yield from self._formulas(solution, depth)
        variable, point = "", ""
        for condition in conditions:
            if len(sides := split_outside_brackets(condition, "=")) != 2:
                raise InputError(f"expected an equation such as x = 0, not '{brief(condition)}'")
            if variable in ("", sides[0]):
                variable, point = sides
            else:
                yield f"Subs({sides[0]}, {variable}, {point}) = {sides[1]}"


def _without_declarations(text: str) -> str:
    """
    Return the ``text`` of a program without its prompts, comments, imports and declarations, and
    without the prefix of SymPy's module. Raise ``InputError`` if it redefines a constant.
    """
    text = re.sub(rf"(?m)^[ \t]*{PROMPT}", "", re.sub(BLOCK_COMMENT, " ", text))
    text = re.sub(r"\b(?:sp|sym|sympy)\.(\w+)", lambda m: "exp(1)" if m[1] == "E" else m[1], text)
    if re.search(_COMMAND, text):
        text = _AROUND_A_COMMAND.sub("", text)
    text = _OF_THE_ANSWER.sub("", text)
    if "from sympy import *" in text and not re.search(r"\bE\b[\w, ]*= *[Ss]ymbol", text):
        text = re.sub(r"\bE\b", "exp(1)", text)
    for declaration in _DECLARATION.finditer(text):
        for name in re.findall(NAME, declaration["names"] or ""):
            if name in CONSTANTS and not (name == "I" and "unction(" in declaration[0]):
                raise InputError(f"{name} is read as a constant; give the symbol another name")
    return _DECLARATION.sub(";", text)


def without_commands(text: str) -> str:
    """
    Return the equations, conditions and definitions in the ASCII ``text`` of a program, separated
    by semicolons. A text that has no command and names no equation is returned unchanged.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.commands import without_commands
        sage: without_commands("ode = Eq(y(x).diff(x), y(x)); dsolve(ode, ics={y(0): 1})")
        'y(x).diff(x) = y(x); y(0) = 1'
        sage: without_commands("F = m*x'', m = 2")
        "F = m*x'', m = 2"
    """
    stripped = _without_declarations(text)
    program = _Program(stripped)
    is_values = re.fullmatch(r"\s*\{.*\)\s*:.*\}\s*", text, re.DOTALL)
    if is_values or re.search(_COMMAND, stripped) or program.has_labels():
        return "; ".join(program.statements())
    return stripped.strip("; \n") if _DECLARATION.search(text) else text
