"""
Evaluating a syntax tree in Sage's symbolic ring, with principal branches and a bound on the size.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import function_log
from sage.functions.other import binomial
from sage.functions.transcendental import zeta
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic import constants
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression, symbol_table
from sage.symbolic.function_factory import SymbolicFunction, function
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ....algebra.rings import HALF
from ....errors import InputError, LimitError, brief
from ....operators.linear_operator import MAX_OPERATOR_ORDER
from ....symbolic.branches.powers import principal_power
from ....symbolic.branches.rebuilding import principal_call, substitute
from ....symbolic.constants.numbers import symbolic_root
from ....symbolic.special.unevaluated import integral, root_sum
from ....symbolic.syntax_tree import Node, call, number
from ....symbolic.trees import calls_of
from ...decimals import from_decimal
from .. import names
from ..tree import EULER, MAX_BITS, MAX_DEGREE
from .bound_variables import bound_arguments
from .pieces import piecewise_value
from .rational import is_rational
from .roots import root_value
from .steps import step_function

GOLDEN_RATIO = (1 + SR(5).sqrt()) / 2  # Sage's own constant does not show that it is algebraic.
_CONSTANTS = {
    "I": SR(-1).sqrt(),
    "infinity": SR(Infinity),
    "golden_ratio": GOLDEN_RATIO,
    "Degree": pi / 180,
    **{
        name: SR(getattr(constants, name))
        for name in ("pi", "euler_gamma", "catalan", "glaisher", "khinchin")
    },
}
POLAR_BRANCH = (
    "exp_polar chooses a branch of the function around it, and only principal branches are read; "
    "write exp if that is the one"
)
# The label of a derivative that need not contain the unknown. No text can have it as a name.
OF_A_COEFFICIENT = "prime of a coefficient"
DERIVATIVE_AT = "derivative at"  # the label of f'(2x), where the chain rule does not apply
ARBITRARY = "arbitrary "  # the start of the label of a function that is not specified
_ENTIRE = ("exp", "exp_polar", "sin", "cos", "sinh", "cosh", "erf")
Symbols = Callable[[str], Expression]  # from a name to the symbol, the user's or a private one


class Unknown(NamedTuple):
    """The names of the unknown function of an equation, or those of a system, and the variable."""

    name: names.Unknowns
    variable: str

    @property
    def functions(self) -> dict[str, Any]:
        """Return for the name of each unknown the symbolic function that stands for it."""
        return {name: unknown_function(k) for k, name in enumerate(names.names_of(self.name))}


class _SizedValue(NamedTuple):
    """
    An expression, and an estimate of the bits of the numbers that Sage's automatic evaluation may
    make of it.
    """

    value: Expression
    bits: int


def symbolic_value(
    tree: Node,
    unknown: Unknown | None = None,
    symbol: Symbols = SR.symbol,
    *,
    has_parameter_e: bool = False,
    digits_are_exact: bool = False,
) -> Any:
    """
    Return the symbolic expression, equation or list that the syntax ``tree`` denotes, where
    ``symbol`` makes a symbol from a name, and ``unknown`` is the function of a differential
    equation.

    The letter e is Euler's number, unless there is an unknown, ``has_parameter_e`` is set, or e is
    an entry of a list. With ``digits_are_exact``, a decimal is never refused for looking rounded.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import parse
        sage: from sage_klein.reading.text.evaluation.symbolic import symbolic_value
        sage: symbolic_value(parse('Hypergeometric2F1[1/4, 3/4, 3/2, 16 x]/Sqrt[Pi]'))
        hypergeometric((1/4, 3/4), (3/2,), 16*x)/sqrt(pi)
    """
    if tree.kind == "list":
        return [
            symbolic_value(
                part,
                unknown,
                symbol,
                has_parameter_e=has_parameter_e,
                digits_are_exact=digits_are_exact,
            )
            for part in tree.parts
        ]
    if unknown is None and not (has_parameter_e or _lists_e(tree)):
        tree = tree.replaced(EULER, call("exp", number(1)))
    _check_polar(tree)
    evaluator = _TreeEvaluator(unknown, symbol, digits_are_exact)
    try:
        if tree.kind == "equation":
            left, right = (evaluator.evaluate(side).value for side in tree.parts)
            return left == right
        return evaluator.evaluate(tree).value
    except (RuntimeError, OverflowError, TypeError) as error:  # as for oo - oo
        raise InputError(f"Sage cannot form it: {brief(error)}") from None


def _lists_e(tree: Node) -> bool:
    """
    Return whether the letter e is by itself an entry of a list in the syntax ``tree``, as the fifth
    parameter of a 3F2 is.
    """
    return any(node.kind == "list" and EULER in node.parts for node in tree.walk())


def _check_polar(tree: Node) -> None:
    """
    Raise ``InputError`` if the syntax ``tree`` has SymPy's ``exp_polar`` inside a function or power
    that may have a branch point at 0. Anywhere else it means ``exp``.
    """
    is_integer_power = tree.kind == "power" and is_rational(
        Node("power", None, (EULER, tree.parts[1]))
    )
    is_single_valued = tree.kind != "call" or tree.label in {*names.HYPERGEOMETRIC, *_ENTIRE}
    if is_single_valued and (tree.kind != "power" or is_integer_power):
        for part in tree.parts:
            _check_polar(part)
    elif any(node.label == "exp_polar" for part in tree.parts for node in part.walk()):
        raise InputError(POLAR_BRANCH)


def _largest_number(expression: Expression) -> Any:
    """
    Return the largest absolute value of a number that occurs in ``expression``, or 0 if none does.
    """
    if expression.is_numeric():
        return abs(expression.n())
    return max(map(_largest_number, expression.operands()), default=0)


@lru_cache(maxsize=None)
def unknown_function(index: int = 0) -> Any:
    """
    Return the symbolic function that stands for the unknown with this ``index`` in every text.

    Under the name that the text gives it, such as psi, it would displace Sage's function of that
    name.
    """
    return function(f"unknown_{index or ''}")


def _arbitrary_function(name: str) -> Any:
    """
    Return Sage's ``function(name)``, and leave the meaning of that name in Sage's parser as it is.
    Raise ``InputError`` if Sage has a function of its own with that name.
    """
    table = symbol_table["functions"]
    if (earlier := table.get(name)) is not None and not isinstance(earlier, SymbolicFunction):
        raise InputError(f"unknown function {name}(...); call an arbitrary function f or g")
    made = function(name)
    table[name] = made if earlier is None else earlier
    return made


@lru_cache(maxsize=16)
def _root(name: str, arguments: tuple[Node, ...]) -> Expression:
    """
    Return as a symbolic expression the algebraic number that a call of ``RootOf`` or a similar
    ``name`` denotes, given the syntax trees of its ``arguments``.
    """
    return symbolic_root(root_value(name, arguments))


def derivative_order(arguments: Sequence[Node], variable: Node) -> int:
    """
    Return the order of a derivative whose ``arguments`` after the operand are syntax trees such as
    those of ``x, x``, ``x, 2`` or ``(x, 2)``. Raise ``InputError`` unless x is the ``variable``.
    """
    steps: list[Node] = []
    for argument in arguments:
        steps += argument.parts if argument.kind == "list" else [argument]
    order = 0
    for previous, step in zip([None, *steps], steps):
        if step == variable:
            order += 1
        elif previous == variable and step.kind == "number" and step.label in ZZ:
            order += int(QQ(step.label)) - 1
        else:
            raise InputError(f"every derivative must be with respect to {variable.label}")
    return order


class _TreeEvaluator:
    """
    An evaluator of syntax trees in the symbolic ring, with one method for each kind of node.

    Sage evaluates powers and some functions of numbers at once, and a short text could ask for an
    enormous number. So each value comes with an estimate of its size, which is checked first.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import parse
        sage: from sage_klein.reading.text.evaluation.symbolic import Unknown, _TreeEvaluator
        sage: evaluator = _TreeEvaluator(Unknown('y', 'x'), SR.symbol, False)
        sage: evaluator.evaluate(parse('Gamma[5] diff(y(x), x$2)')).value
        24*diff(unknown_(x), x, x)
        sage: evaluator.evaluate(parse('(9^999)^999'))
        Traceback (most recent call last):
        ...
        LimitError: it is too large
    """

    def __init__(self, unknown: Unknown | None, symbol: Symbols, digits_are_exact: bool) -> None:
        """
        Build an evaluator of syntax trees, for an equation in ``unknown`` if that is given.
        ``symbol`` makes a symbol from a name, and ``digits_are_exact`` accepts decimals that look
        rounded.
        """
        self._unknown, self._symbol, self._digits_are_exact = unknown, symbol, digits_are_exact
        self._functions = {} if unknown is None else unknown.functions

    def evaluate(self, node: Node) -> _SizedValue:
        """
        Return the symbolic value of the syntax tree ``node`` with an estimate of its size in bits,
        or raise ``LimitError`` if that is too large.
        """
        if node.kind in ("list", "equation"):
            raise InputError(
                f"there is a{'n' * (node.kind != 'list')} {node.kind} inside a formula"
            )
        result: _SizedValue = getattr(self, f"_{node.kind}")(node)
        if result.bits > MAX_BITS:
            raise LimitError("it is too large")
        return result

    def _number(self, node: Node) -> _SizedValue:
        """
        Return the symbolic value of the leaf ``node`` for a rational number, with its size in bits.
        """
        return _SizedValue(SR(node.label), int(node.label.height().nbits()))

    def _decimal(self, node: Node) -> _SizedValue:
        """
        Return the exact fraction that the leaf ``node`` for a decimal stands for, with its size in
        bits.
        """
        return self._number(number(from_decimal(node.label, "the number", self._digits_are_exact)))

    def _constant(self, node: Node) -> _SizedValue:
        """
        Return the pair of the symbolic constant, such as pi, that the leaf ``node`` of a syntax
        tree names, and 1 as its estimated size in bits.
        """
        return _SizedValue(_CONSTANTS[node.label], 1)

    def _name(self, node: Node) -> _SizedValue:
        """
        Return the pair of the symbol that the leaf ``node`` of a syntax tree names, or y(x) if it
        names the unknown function, and 1 as its estimated size in bits.
        """
        if self._unknown is not None and node.label in self._functions:
            return _SizedValue(self._functions[node.label](self._symbol(self._unknown.variable)), 1)
        return _SizedValue(self._symbol(node.label), 1)

    def _sum(self, node: Node) -> _SizedValue:
        """
        Return the symbolic value of the syntax tree ``node`` of a sum, with its estimated size in
        bits.
        """
        values, sizes = zip(*map(self.evaluate, node.parts))
        numbers = [bits for value, bits in zip(values, sizes) if value.is_numeric()]
        if sum(numbers) > 10 * MAX_BITS:
            raise LimitError("it is too large")
        return _SizedValue(SR(add_vararg(*values)), max(sizes) + 1)

    def _product(self, node: Node) -> _SizedValue:
        """
        Return the symbolic value of the syntax tree ``node`` of a product, with its estimated size
        in bits.
        """
        values, sizes = zip(*map(self.evaluate, node.parts))
        if sum(sizes) > MAX_BITS:
            raise LimitError("it is too large")
        return _SizedValue(SR(mul_vararg(*values)), sum(sizes))

    def _power(self, node: Node) -> _SizedValue:
        """
        Return the principal value of the syntax tree ``node`` of a power, with its estimated size
        in bits.
        """
        base, exponent = map(self.evaluate, node.parts)
        largest = _largest_number(exponent.value)
        if largest > MAX_DEGREE:
            raise LimitError(f"an exponent exceeds {MAX_DEGREE}")
        # To take a root Sage looks for powers in the base, as many as the denominator says.
        if exponent.bits > 200 and exponent.value.is_numeric():
            raise LimitError("an exponent has too many digits")
        bits = int(base.bits * max(largest, 1)) + exponent.bits
        if bits > MAX_BITS:
            raise LimitError("it is too large")
        if base.value.is_trivial_zero() and exponent.value.is_negative():
            raise ZeroDivisionError
        return _SizedValue(principal_power(base.value, exponent.value), bits)

    def _call(self, node: Node) -> _SizedValue:
        """
        Return the symbolic value of the syntax tree ``node`` of any function call, also of a root,
        an integral or a derivative, with its estimated size in bits.
        """
        name, arguments = node.label, node.parts
        is_derivative = name in names.DERIVATIVES and len(arguments) > 1
        if self._unknown is not None and name in self._functions and not is_derivative:
            if arguments != (Node("name", self._unknown.variable),):
                raise InputError(f"{name} must have the one argument {self._unknown.variable}")
            return self._name(Node("name", name))
        if name in ("sqrt", "Sqrt") and len(arguments) == 1:
            return self._power(Node("power", None, (arguments[0], number(HALF))))
        if name == "Rational" and len(arguments) == 2:
            inverse = Node("power", None, (arguments[1], number(-1)))
            return self._product(Node("product", None, (arguments[0], inverse)))
        if name in names.LOWER_GAMMA and len(arguments) == 2:
            upper = Node("product", None, (number(-1), call("gamma", *arguments)))
            return self._sum(Node("sum", None, (call("gamma", arguments[0]), upper)))
        if name in names.ROOTS:
            return _SizedValue(_root(name, arguments), 64)
        if name in names.INTEGRALS or name in names.ROOT_SUMS:
            values, sizes = zip(*map(self.evaluate, bound_arguments(name, arguments)))
            return _SizedValue((integral if len(values) == 4 else root_sum)(*values), sum(sizes))
        if name in names.HYPERGEOMETRIC or name in names.FLAT_HYPERGEOMETRIC:
            return self._hypergeometric(name, arguments)
        if name in ("prime", OF_A_COEFFICIENT) or name in names.DERIVATIVES:
            return self._derivative(name, arguments)
        if self._unknown is not None and (name == DERIVATIVE_AT or name.startswith(ARBITRARY)):
            return self._at_argument(node, self._unknown.variable)
        if self._unknown is not None and name in names.PIECEWISE:
            return self._piecewise(node, self._unknown.variable)
        if name in names.STEPS:
            parts = list(map(self.evaluate, arguments))
            value = step_function(name, [part.value for part in parts])
            return _SizedValue(value, sum(part.bits for part in parts))
        return self._function(name, arguments)

    def _piecewise(self, node: Node, variable: str) -> _SizedValue:
        """Return the value of the syntax tree ``node`` of a piecewise definition, with its size."""
        sizes = [1]

        def value_of(part: Node) -> Expression:
            """Return the value of a formula in the definition, and note its size."""
            value, bits = self.evaluate(part)
            sizes.append(bits)
            return value

        return _SizedValue(piecewise_value(node.label, node.parts, variable, value_of), sum(sizes))

    def _at_argument(self, node: Node, variable: str) -> _SizedValue:
        """
        Return the value of the syntax tree ``node`` of an arbitrary function, or of a derivative
        such as ``f'(2x)``, with its size. The argument must depend on the ``variable``.
        """
        inner = node.parts[0] if node.label == DERIVATIVE_AT else node
        name, x = inner.label.removeprefix(ARBITRARY), self._symbol(variable)
        argument, bits = self.evaluate(inner.parts[0])
        if not argument.has(x):
            raise InputError(
                f"unknown function {brief(name)}(...), which does not depend on the variable {x}; "
                "for a product, write *"
            )
        if inner is node:
            return _SizedValue(_arbitrary_function(name)(argument), bits)
        at_variable = call(inner.label, Node("name", variable))
        derivative = self._derivative(OF_A_COEFFICIENT, (at_variable, node.parts[1]))
        return _SizedValue(substitute(derivative.value, x, argument), bits * derivative.bits)

    def _function(self, name: str, arguments: tuple[Node, ...]) -> _SizedValue:
        """
        Return the elementary or special function called ``name`` in any system, applied to the
        syntax trees ``arguments``, with its estimated size in bits.
        """
        if name == "exp_polar":
            name = "exp"
        if name == "Subs":
            raise InputError("a substitution is read only in a given value; carry it out")
        if name == "O":
            raise InputError("it is a truncated series, not a formula")
        if name in ("AiryAi", "AiryBi") and arguments[:1] == (number(1),) and len(arguments) == 2:
            name, arguments = f"{name}Prime", arguments[1:]  # Maple's derivative
        if name in ("Ei", "ExpIntegralE") and arguments[:1] == (number(1),) and len(arguments) == 2:
            name, arguments = "exp_integral_e1", arguments[1:]
        if name == "dilog":
            raise InputError("dilog(z) is polylog(2, z), but in Maple polylog(2, 1 - z); write one")
        if name.lower() == "polylog" and arguments[:1] == (number(2),) and len(arguments) == 2:
            name, arguments = "dilog", arguments[1:]
        if (name, len(arguments)) == ("binomial", 2):
            sage_function = binomial
        elif name in ("zeta", "Zeta") and len(arguments) == 1:
            if arguments[0].names():  # The letter may be a parameter, or any function.
                raise InputError(
                    f"{name}(...) is read as Riemann's function only at a number; for a product, "
                    "write *"
                )
            sage_function = zeta
        elif (name, len(arguments)) in names.SPELLINGS:
            sage_function = names.SPELLINGS[name, len(arguments)].symbolic
        elif name in names.FUNCTION_NAMES:
            raise InputError(f"{name} does not take {len(arguments)} arguments")
        else:
            raise InputError(f"unknown function {brief(name)}(...); for a product, write *")
        values, sizes = zip(*map(self.evaluate, arguments))
        bits = sum(sizes)
        # Sage multiplies out gamma(n), binomial(x, n) and exp(n*log(2)).
        is_expanded = name.lower() in ("gamma", "binomial", "incgam", "uppergamma", "zeta")
        if is_expanded or (name.lower() == "exp" and calls_of(values[0], function_log)):
            bits *= 1 + int(min(max(map(_largest_number, values)), MAX_BITS))
        if bits > MAX_BITS // (20 if is_expanded else 1):
            raise LimitError("it is too large")
        return _SizedValue(principal_call(sage_function, values), bits)

    def _hypergeometric(self, name: str, arguments: tuple[Node, ...]) -> _SizedValue:
        """
        Return the symbolic pFq for a call of the hypergeometric function ``name`` with the syntax
        trees ``arguments``, with its estimated size in bits.
        """
        if name in names.FLAT_HYPERGEOMETRIC:
            p, q = names.FLAT_HYPERGEOMETRIC[name]
            if len(arguments) != p + q + 1:
                raise InputError(f"{name} takes {p + q + 1} arguments")
            rows = arguments[:p], arguments[p:-1]
        elif len(arguments) == 3:
            upper, lower = (row.parts if row.kind == "list" else (row,) for row in arguments[:2])
            rows = upper, lower
        else:
            raise InputError(f"{name} takes two lists of parameters and an argument")
        upper_values, lower_values = ([self.evaluate(entry).value for entry in row] for row in rows)
        argument = self.evaluate(arguments[-1])
        return _SizedValue(
            SR(hypergeometric(upper_values, lower_values, argument.value)), argument.bits
        )

    def _derivative(self, name: str, arguments: tuple[Node, ...]) -> _SizedValue:
        """
        Return the symbolic derivative that a call of ``diff``, ``prime`` or a similar ``name``
        denotes, with its estimated size in bits. ``arguments`` has the trees of the operand,
        variables and orders.
        """
        if self._unknown is None:
            raise InputError("it has a derivative; give a differential equation to LinearODE")
        if len(arguments) < 2:
            raise InputError(f"{name} needs the variable of the derivative")
        variable = Node("name", self._unknown.variable)
        steps = arguments[1:]
        order = derivative_order(
            steps if name in names.DERIVATIVES else (variable, *steps), variable
        )
        operand = self.evaluate(arguments[0])
        labels = {str(node.label) for node in arguments[0].walk() if node.kind == "call"}
        is_given = any(label in names.STEPS or label.startswith(ARBITRARY) for label in labels)
        is_reached = any(map(arguments[0].degree, self._functions))
        if not (name == OF_A_COEFFICIENT or is_given or is_reached):
            unknowns = " or ".join(self._functions) or "an unknown"
            raise InputError(f"a derivative does not reach {unknowns}; add parentheses")
        if not 0 <= order <= MAX_OPERATOR_ORDER:
            raise LimitError(f"the order of a derivative must be at most {MAX_OPERATOR_ORDER}")
        bits = operand.bits * 6**order
        if bits > MAX_BITS and operand.bits > 1:
            raise LimitError("the order of a derivative is too large; multiply it out")
        value = (
            operand.value.derivative(self._symbol(variable.label), order)
            if order
            else operand.value
        )
        return _SizedValue(value, bits if operand.bits > 1 else 2)
