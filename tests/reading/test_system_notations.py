"""Systems are read as the same equations from every notation, and bad ones are refused."""

import random

import numpy as np
import pytest
import sympy
from sage.all import (
    GF,
    QQ,
    RBF,
    RDF,
    SR,
    QuadraticField,
    cos,
    diff,
    exp,
    function,
    matrix,
    oo,
    pi,
    polygen,
    sqrt,
    vector,
)

from sage_klein.errors import InputError, LimitError
from sage_klein.reading.systems import (
    is_system,
    read_system,
    read_system_values,
    read_unknown_index,
)
from sage_klein.symbolic.symbols import in_user_symbols

t, a, s = SR.var("t a s")
X, Y, F = (function(name)(t) for name in "xyf")
T = sympy.Symbol("t")
SX, SY = (sympy.Function(name)(T) for name in "xy")


def assert_reads(found, unknowns, variable, *differences):
    """Each difference of two sides is given as Sage's text, with y_1 for the derivative of y."""
    assert (" ".join(found.unknowns), str(found.variable)) == (unknowns, variable)
    assert len(found.left_sides) == len(differences)
    for side, right, expected in zip(found.left_sides, found.right_sides, differences):
        assert not any(c.is_trivial_zero() for c in side.values())
        terms = (c * SR.symbol(f"{found.unknowns[u]}_{k}") for (u, k), c in side.items())
        assert (in_user_symbols(sum(terms) - right) - SR(expected)).simplify_rational() == 0


def values_of(values):
    return [(u, k, in_user_symbols(p), in_user_symbols(v)) for u, k, p, v in values]


@pytest.mark.parametrize(
    "given",
    [
        "x' = y, y' = -x + t",
        "x' = y; y' = t - x",
        "Solve the system x' = y and y' = t - x for t > 0.",
        "x' = y\ny' = t - x",
        "\u1e8b = y, \u1e8f = t - x",
        "dx/dt = y, dy/dt = t - x",
        "x'(t) = y(t), y'(t) = t - x(t)",
        "x' = ky, y' = t - kx where k = 1",
        ["x' = y", "y' + x - t"],
        r"\begin{cases} \dot{x} = y \\ \dot{y} = t - x \end{cases}",
        r"\begin{aligned} \frac{dx}{dt} &= y, \\ \frac{dy}{dt} &= t - x \end{aligned}",
        "dsolve({diff(x(t), t) = y(t), D(y)(t) = t - x(t)}, {x(t), y(t)});",
        "s := {D(x)(t) = y(t)}; dsolve(s union {D(y)(t) = t - x(t)});",
        "DSolve[{x'[t] == y[t], y'[t] == t - x[t]}, {x[t], y[t]}, t]",
        "dsolve([Eq(x(t).diff(t), y(t)), Eq(Derivative(y(t), t), t - x(t))], [x(t), y(t)])",
        "desolve(['diff(x(t), t) = y(t), 'diff(y(t), t) = t - x(t)], [x(t), y(t)]);",
        "de1 = diff(x, t) == y; de2 = diff(y, t) == t - x; desolve_system([de1, de2], [x, y])",
        [diff(X, t) == Y, diff(Y, t) + X - t],
        [sympy.Eq(SX.diff(T), SY), SY.diff(T) + SX - T],
    ],
    ids=lambda given: ascii(given)[:30],
)
def test_every_notation(given):
    assert_reads(read_system(given), "x y", "t", "x_1 - y_0", "y_1 + x_0 - t")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "K' = (E-(1-m)K)/(2m(1-m)), E' = (E-K)/(2m), K(0) = E(0) = pi/2",
            ("K E", "m", "K_1 - (E_0 - (1-m)*K_0)/(2*m*(1-m))", "E_1 - (E_0 - K_0)/(2*m)"),
        ),
        ("x' = a y, y' = -a x", ("x y", "t", "x_1 - a*y_0", "y_1 + a*x_0")),
        ("y' = z, z' = x - y", ("y z", "x", "y_1 - z_0", "z_1 - x + y_0")),
        ("mx'' = -ky, my'' = K(x - y)", ("x y", "t", "m*x_2 + k*y_0", "m*y_2 - K*(x_0 - y_0)")),
        ("x1' = x2, x2' = -2x2", ("x1 x2", "x", "x1_1 - x2_0", "x2_1 + 2*x2_0")),
        ("vx' = vy, vy' = -vx", ("vx vy", "x", "vx_1 - vy_0", "vy_1 + vx_0")),
        ("x' = vx, vx' = -x", ("x vx", "t", "x_1 - vx_0", "vx_1 + x_0")),
        ("x' = 1, y' = x", ("x y", "t", "x_1 - 1", "y_1 - x_0")),
        ("u'(r) = v(r), v'(r) = u(r)/r, u(a) = 1", ("u v", "r", "u_1 - v_0", "v_1 - u_0/r")),
        ("q' = i, R i + q/C = 1", ("q i", "x", "q_1 - i_0", "R*i_0 + q_0/C - 1")),
        ("q' = i, V = R i + q", ("q i", "x", "q_1 - i_0", "V - R*i_0 - q_0")),
        ("x' = k x, z = k x", ("x z", "t", "x_1 - k*x_0", "z_0 - k*x_0")),
        ("x' + y' = x, x + y = 1", ("x y", "t", "x_1 + y_1 - x_0", "x_0 + y_0 - 1")),
        ("x' = z, y' = x, z = x + y", ("x y z", "t", "x_1 - z_0", "y_1 - x_0", "z_0 - x_0 - y_0")),
        ("m(x' + y') = x, x' = y", ("x y", "t", "m*(x_1 + y_1) - x_0", "x_1 - y_0")),
        ("(x + y)' = x, (x - y)' = y", ("x y", "t", "x_1 + y_1 - x_0", "x_1 - y_1 - y_0")),
        ("S' = -S, I' = S - I, S(0) = 1, I(0) = 0", ("S I", "x", "S_1 + S_0", "I_1 - S_0 + I_0")),
        ("D'(t) = N(t), N'(t) = D(t), D(0) = 1", ("D N", "t", "D_1 - N_0", "N_1 - D_0")),
        ("dD/dt = e, de/dt = D + e^t", ("D e", "t", "D_1 - e_0", "e_1 - D_0 - exp(t)")),
        (
            "gamma'(t) = theta(t), theta'(t) = gamma(t), gamma(0) = 1",
            ("gamma theta", "t", "gamma_1 - theta_0", "theta_1 - gamma_0"),
        ),
        (
            r"\dot{I}_1(t) = I_2(t) \\ \dot{I}_2(t) = I_1(t)",
            ("I_1 I_2", "t", "I_1_1 - I_2_0", "I_2_1 - I_1_0"),
        ),
        ("x'' = y, y^(4) = x, x(a + b) = 1", ("x y", "t", "x_2 - y_0", "y_4 - x_0")),
        (
            "System of differential equations in the variable s:\n  mx' = ky*y\n  y' = z - mx\n"
            "  with mx(0) = 1",
            ("mx y", "s", "mx_1 - ky*y_0", "y_1 - z + mx_0"),
        ),
        ("y'' = cos(t) y", ("y", "t", "y_2 - cos(t)*y_0")),
        ("DSolve[{x'[t] == y[t], y'[t] == 1}, {y, x}, t]", ("y x", "t", "x_1 - y_0", "y_1 - 1")),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_unknowns_and_variable(text, expected):
    assert_reads(read_system(text), *expected)


@pytest.mark.parametrize(
    ("given", "b"),
    [
        (matrix(QQ, [[0, QQ("1/2")], [-1, 0]]), vector([0, t])),
        (matrix(RDF, [[0, 0.5], [-1, 0]]), "[0, t]"),
        (matrix(QQ["t"], [[0, QQ("1/2")], [-1, 0]]), [0, polygen(QQ, "t")]),
        ([[0, "1/2"], (-1, 0)], ["0", "t"]),
        (sympy.Matrix([[0, sympy.Rational(1, 2)], [-1, 0]]), sympy.Matrix([0, T])),
        (np.array([[0, 0.5], [-1, 0]]), matrix([[0], [t]])),
        ("{{0, 1/2}, {-1, 0}}", "{0, t}"),
        ("matrix([[0, 1/2], [-1, 0]])", (0, t)),
        ("[0, 1/2; -1, 0]", (0, t)),
        ("Y' = [[0, 1/2], [-1, 0]] Y + [0, t]", None),
        ("2Y' = -[[0, -1], [2, 0]]*Y + [0, 2t]", None),
        ("Y' = A Y + b where A = [[0, 1/2], [-1, 0]], b = [0, t]", None),
        (
            r"\mathbf{y}' = \begin{pmatrix} 0 & \frac12 \\ -1 & 0 \end{pmatrix} \mathbf{y}"
            r" + \begin{pmatrix} 0 \\ t \end{pmatrix}",
            None,
        ),
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_kind_of_matrix(given, b):
    assert_reads(read_system(given, b), "y1 y2", "t", "y1_1 - y2_0/2", "y2_1 + y1_0 - t")


def test_random_systems_are_read_from_each_notation():
    generator = random.Random("systems")
    notations = ["{0}{1} {2}{3}", "{0}*{1}*{2}{3}(t)", "{0}*{1}*diff({2}(t), t, {4})"]
    for names in (["x", "y", "z"], ["x1", "x2"], ["S", "I", "E"], ["theta", "gamma"]):
        rows = [
            [
                (generator.randint(1, 9), generator.choice("tk"), n, generator.randint(0, 2))
                for n in names
            ]
            for _ in names
        ]
        rows = [[(1, "t", name, 3), *row] for name, row in zip(names, rows)]
        expected = [" + ".join(f"{c}*{p}*{n}_{k}" for c, p, n, k in row) + " - 1" for row in rows]
        for notation in notations:
            sides = (
                " + ".join(notation.format(c, p, n, "'" * k, k) for c, p, n, k in row)
                for row in rows
            )
            found = read_system([f"{side} = 1" for side in sides], names)
            assert_reads(found, " ".join(names), "t", *expected)


def test_names_in_a_matrix():
    assert_reads(read_system([[0, a], [-a, 0]]), "y1 y2", "x", "y1_1 - a*y2_0", "y2_1 + a*y1_0")
    assert_reads(read_system([["y1"]]), "y_1", "x", "y_1_1 - y1*y_1_0")
    assert_reads(read_system([[s]], unknowns="u(s)"), "u", "s", "u_1 - s*u_0")
    assert_reads(read_system(matrix(QQ["s"], [[s]])), "y1", "s", "y1_1 - s*y1_0")
    assert_reads(read_system(np.array([[0.5j]])), "y1", "x", SR("y1_1") - sqrt(-1) / 2 * SR("y1_0"))
    root = matrix([[QuadraticField(2).gen()]])
    assert_reads(read_system(root, unknowns=[X]), "x", "t", SR("x_1") - sqrt(2) * SR("x_0"))


def test_given_functions_and_unknowns_without_derivative():
    found = read_system([diff(X, t) == Y + F, X + cos(t) * Y == 0, X.subs(t=0) == 1])
    assert_reads(found, "x y", "t", SR("x_1 - y_0") - F, "x_0 + cos(t)*y_0")
    assert values_of(found.values) == [(0, 0, 0, 1)]
    assert_reads(read_system([diff(X + F, t) == X]), "x", "t", SR("x_1 - x_0") + diff(F, t))
    for text in ("q' = i, R i + q = f(t)", "q'(t) = i(t), f(t) = R i(t) + q(t)"):
        for named in (None, "q, i"):
            assert read_system(text, named).unknowns == ("q", "i")
    assert_reads(read_system([diff(X, t) == Y], [X]), "x", "t", SR("x_1") - Y)
    assert_reads(read_system("x' = y, y' = z", "y, x", variable=t), "y x", "t", "x_1-y_0", "y_1-z")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("x' = xy, y' = x", r"not linear.*x\*y"),
        ([diff(X, t) == exp(Y), diff(Y, t) == X], r"not linear.*e\^y"),
        ("x' = y, y' = z", "too few.*if z is given"),
        ("x1' = x2, x2' = x3", "too few"),
        ("x'' + y' = 0", "too few"),
        ([diff(X, t) == Y], "too few.*unknowns="),
        ("x' = y, y' = x, x = 2y", "too many"),
        ("dx/dt = y, dy/ds = x", "variables s, t"),
        ([diff(X, t) == Y.subs(t=t - 1), diff(Y, t) == X], r"one argument.*y\(t - 1\)"),
        ("x'(t) = y(t - 1), y'(t) = x(t)", "one argument"),
        ("u' = v, v' = s u", "variable="),
        ("x' = y/(1 + a), y' = x", "variable="),
        (matrix(QQ["a"], [[a]]), "variable="),
        ([diff(X, t) == F * Y, diff(Y, t) == X], r"coefficient contains f\(t\)"),
        ("x' = y, y' = x, x'(0) + y(0) = 1", "neither a value"),
        ([[1, 2, 3], [4, 5, 6]], "square"),
        ([[1, oo], [0, 1]], "finite"),
        (matrix(RBF, [[1]]), "must be exact"),
        ([[0.2222]], "looks rounded"),
        (matrix(GF(5), [[1]]), "characteristic 0"),
        ("Y' = [[0, 1], [1, 0]] Y + [1, 2, 3]", "2 entries"),
        ("Y'' = [[0, 1], [1, 0]] Y", "with a matrix A"),
        ("x' = x, x = 1 when t = (0", "not closed"),
        ("x + y = 1", "no derivative"),
        (7, "expected a square matrix"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        read_system(given)


def test_the_total_order_is_limited():
    with pytest.raises(LimitError, match="total order"):
        read_system(matrix.identity(500))


@pytest.mark.parametrize(
    "ics",
    [
        [0, [1, 2, 3]],
        [0, vector([1, 2, 3])],
        [0, [[1, 2], [3]]],
        (0, 1, 2.0, "3"),
        "[0, [1, 2, 3]]",
        "y(0) = 3, x(0) = 1 and x'(0) = 2",
        "x = 1, x' = 2, y = 3 when t = 0",
        ["x(0) = 1", "D(x)(0) = 2", "y(0) = 3"],
        [X.subs(t=0) == 1, diff(X, t).subs(t=0) == 2, Y.subs(t=0) == 3],
        {SX.subs(T, 0): 1, SX.diff(T).subs(T, 0): 2, "y(0)": 3},
    ],
    ids=lambda ics: ascii(ics)[:30],
)
def test_every_form_of_values(ics):
    found = read_system_values(ics, read_system("x'' = y, y' = x"))
    assert values_of(found) == [(0, 0, 0, 1), (0, 1, 0, 2), (1, 0, 0, 3)]


def test_values_beside_the_equations_and_at_several_points():
    for text in (
        "x' = y, y' = x, x = 1, y = 2 when t = 0",
        "Y' = [[0, 1], [1, 0]] Y, Y(0) = [1, 2]",
        "atvalue(x(t), t = 0, 1); atvalue(y(t), t = 0, 2);"
        "desolve(['diff(x(t), t) = y(t), 'diff(y(t), t) = x(t)], [x(t), y(t)]);",
    ):
        assert values_of(read_system(text).values) == [(0, 0, 0, 1), (1, 0, 0, 2)]
    equations = read_system("x' = y, y' = x, x(a) = pi, x(oo) = 0")
    assert values_of(equations.values) == [(0, 0, a, pi), (0, 0, oo, 0)]
    ball = read_system_values([0, [RBF(1, 0.1), 0]], equations)[0].value
    assert ball.pyobject().rad() > 0.09
    for ics, message in (
        ([0, [1]], r"\[t0, \[x\(t0\), y\(t0\)\]\]"),
        ("x(0) = 1, x(0) = 2", "twice"),
        ("x(0) = 1, x(1) = 2, y(0) = 0", "at most 2"),
        ("z(0) = 1", "one of x, y"),
        ("x(0) = y(1)", "one of x, y"),
        ([RBF(1, 0.1), [1, 2]], "exact"),
    ):
        with pytest.raises(InputError, match=message):
            read_system_values(ics, equations)


def test_one_unknown_is_named():
    equations = read_system("x' = y, y' = x")
    assert {read_unknown_index(u, equations) for u in (1, "y", Y, Y.operator(), SY, SY.func)} == {1}
    for unknown in (2, -1, "z"):
        with pytest.raises(InputError, match="one of x, y"):
            read_unknown_index(unknown, equations)


def test_a_system_is_told_from_one_equation():
    assert all(map(is_system, ["x' = 1, y' = x", "x' = y, x + y = 1", "Y' = [[0, 1], [1, 0]] Y"]))
    for text in (
        "y'' = ky, y'(a) = 1, k = 2",
        "y'' = y, y = 1 and y' = 2 when x = 0",
        "y''(s) = 1, y'(0) = 1",
        "[1, 0, x]",
        "(D^2 + 1) y = 0, y'(0) = 1",
        "2F1(1, 2; 3; x)",
        "hypergeom([[",
    ):
        assert not is_system(text)
