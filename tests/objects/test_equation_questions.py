"""What an equation says about itself, and the equations that are made from it."""

import copy
import pickle

import pytest
import sympy
from sage.all import (
    CC,
    QQ,
    SR,
    I,
    Infinity,
    PowerSeriesRing,
    QQbar,
    bessel_J,
    catalan_number,
    cos,
    desolve,
    exp,
    function,
    latex,
    log,
    pi,
    sage_eval,
    sin,
    sqrt,
)
from sympy.holonomic import expr_to_holonomic

from sage_klein import InputError, LimitError, LinearODE, NotFoundError, closed_form

x, t, a, b, c = SR.var("x t a b c")
y, g = function("y"), function("g")
GAUSS = "x(1 - x) y'' + (c - (a + b + 1) x) y' - a b y = 0"
SERIES = PowerSeriesRing(QQ, "x", default_prec=40)


def guessed():
    return LinearODE.guess([catalan_number(n) for n in range(12)])


def random_equation(rng, order):
    """An equation over QQ for which 0 is an ordinary point."""
    rows = [[rng.randint(-3, 3) for _ in range(2)] for _ in range(order)]
    return LinearODE([QQ["x"](row) for row in (*rows, [1, rng.randint(-2, 2)])])


def random_solution(rng, ode):
    values = [rng.randint(1, 9) for _ in range(ode.order())]
    return SERIES(ode.solution([0, *values]).series(40))


def annihilates(ode, series):
    rest = sum(SERIES(p) * series.derivative(k) for k, p in enumerate(ode.coefficients()))
    return rest.prec() > 20 and rest == 0


def test_the_riemann_scheme_of_gauss():
    ode = LinearODE(GAUSS)
    assert (ode.order(), ode.variable(), ode.singular_points()) == (2, x, [0, 1, Infinity])
    found = [set(ode.exponents(point)) for point in (0, "1", Infinity, 5)]
    assert found == [{0, 1 - c}, {0, c - a - b}, {a, b}, {0, 1}]


@pytest.mark.parametrize(
    "leading",
    [
        "x^3 - 2",
        "x^2 + x + 1",
        "x^5 - x - 1",
        "x^2 - sqrt(2)",
        x**2 - pi,  # As text, pi could be a symbol that another test has made.
        "x^3 - a",
        "x^2 + a*x + b",
    ],
)
def test_fuchs_relation(leading):
    p = SR(leading)
    ode = LinearODE([x ** (p.degree(x) - 2), p.diff(x) / 3 + 1, p], variable=x)
    points = ode.singular_points()
    assert len(points) == p.degree(x) + 1 and points[-1] is Infinity
    assert all(abs(CC(p.subs(x=point).subs(a=3, b=7))) < 1e-10 for point in points[:-1])
    total = sum(e for point in points for e in ode.exponents(point))
    assert abs(CC(total.subs(a=3, b=7)) - (len(points) - 2)) < 1e-10


def test_points_and_exponents_are_sorted_and_repeated():
    assert LinearODE("(x^2 + 1)(x^2 - 2) x y' = y").singular_points() == [
        -sqrt(2),
        0,
        sqrt(2),
        -I,
        I,
    ]
    assert LinearODE("y' = 0").singular_points() == []
    assert LinearODE("x^2 y''' + 3x y'' + y' = y").exponents(0) == [0, 0, 0]
    assert LinearODE("x^2 y'' + x y' = 2y").exponents("oo") == [-sqrt(2), sqrt(2)]
    p = QQ["x"].gen() ** 25 - 2
    assert LinearODE([1, p.derivative() / 2, p]).exponents(QQbar(2) ** (QQ(1) / 25)) == [
        0,
        QQ(1) / 2,
    ]


@pytest.mark.parametrize(
    "text", ["x y'' + y = 0", GAUSS, "t y' = (2^(1/3) + I) y", "x y''' + sqrt(2) a y = 0"]
)
def test_the_operator_reads_back_and_multiplies(text):
    ode = LinearODE(text)
    operator = ode.operator()
    assert LinearODE(operator) == ode and LinearODE(operator * operator) == ode * ode


@pytest.mark.parametrize(
    "text",
    [
        GAUSS,
        "x^2 y'' + x y' + (x^2 - n^2) y = 0",
        "y'' = x y + 1",
        "y'' + y = tan(x)",
        "4(x^3 + 1) y'' + 6x^2 y' = 11/100 x y",
        "y''' - y' - y = 0",
        "y''' - a y' - y = 0",
        "y'''' - x y = 1",
        "x^2 y''' + 3x y'' + y' = y",
        "y'' + tan(x) y' + cos(x)^2 y = 0",
        "y'' + (x^2 + 2) y' = 0",
    ],
)
def test_solutions_give_zero_and_other_functions_do_not(text):
    ode = LinearODE(text)
    general = ode.solve()
    assert ode(general).is_trivial_zero()
    assert not ode(general + x**5).is_trivial_zero()


def test_what_is_left_has_the_right_value(rng):
    atoms = [sin(x), exp(x / 2), sqrt(x), log(x), bessel_J(1, x), 1 / (x + 2)]
    for _ in range(8):
        ode = LinearODE([rng.choice(atoms[:4]), x, 1] if rng.random() < 0.5 else [x, 2, x**2 + 1])
        f = rng.choice(atoms) * rng.choice(atoms) + rng.choice(atoms)
        expected = sum(SR(p) * f.diff(x, k) for k, p in enumerate(ode.coefficients()))
        assert abs(CC((ode(f) - expected).subs(x=QQ(7) / 5))) < 1e-10


def test_the_printed_equation_is_applied():
    ode = LinearODE("y' + y/x = 1/(x (1 - x))")
    assert ode(0) == 1 / (x - 1) and ode("x") == 2 * x + 1 / (x - 1)
    assert ode(closed_form("2F1(1,1;2;x)")).is_trivial_zero()
    assert ode(ode.solution([QQ(1) / 2, 3])).is_trivial_zero()
    assert LinearODE("x y' + y = x BesselJ(0, x)")(bessel_J(1, x)).is_trivial_zero()
    assert LinearODE("y' = 1")(sqrt(x**2)).subs(x=-1) == -2
    with pytest.warns(UserWarning, match="-Infinity < x < 20"):
        assert LinearODE("y' = -1")(sqrt((x - 20) ** 2)).is_trivial_zero()


def test_desolve_takes_the_symbolic_equation():
    ode = LinearODE("y'' + y = x, y(0) = 3")
    assert desolve(SR(ode), y(x), [0, 1, 1]) == x + cos(x)
    assert LinearODE(SR(ode)) == LinearODE("y'' + y = x")


def test_new_equations_annihilate_series(rng):
    s = SERIES.gen()
    for order in (1, 2, 2, 3):
        ode, other = random_equation(rng, order), random_equation(rng, 2)
        u, v, w = (random_solution(rng, e) for e in (ode, ode, other))
        assert annihilates(ode.lclm(other), u + w) and not annihilates(ode, u + w)
        assert annihilates(ode.symmetric_power(3), u**2 * v)
        k = rng.randint(1, 4)
        assert annihilates(
            ode.change_variable((k * x**2 + x) / (1 - x)), u((k * s**2 + s) / (1 - s))
        )


def test_new_equations_have_the_least_order_and_field():
    airy = LinearODE("y'' = x y")
    assert airy.lclm(airy) == airy == airy.symmetric_power(1)
    assert airy.symmetric_power(2).symmetric_power(10) == airy.symmetric_power(20)
    assert LinearODE("y''' = y'' + 2y'").symmetric_power(3).order() == 9
    assert LinearODE("2y' = I y").lclm("2y' = -I y") == LinearODE("4y'' + y = 0")
    assert LinearODE("y' = pi a y").symmetric_power(3) == LinearODE("y' = 3 pi a y")


@pytest.mark.parametrize("inner", [1 / t, sqrt(t), exp(t), a * t + sqrt(2), cos(t), t**pi, log(t)])
def test_a_change_of_variable_carries_solutions_and_right_sides(inner):
    f = x**2 * exp(x)
    for coefficients in ([x, 3, x + 1], [sin(x), 1 / x, 0, 1]):
        right = sum(p * f.diff(x, k) for k, p in enumerate(coefficients))
        ode = LinearODE(sum(p * y(x).diff(x, k) for k, p in enumerate(coefficients)) == right)
        new = SR(ode.change_variable(x == inner))
        rest = (new.lhs() - new.rhs()).substitute_function(y, f.subs(x=inner).function(t))
        assert abs(CC(rest.subs(t=QQ(6) / 5, a=2))) < 1e-8


def test_a_change_of_variable_finds_rational_coefficients():
    ode = LinearODE("y'' + exp(2x) y = n^2 y").change_variable("log(t)")
    assert ode == LinearODE("t^2 y'' + t y' + (t^2 - n^2) y = 0")
    assert LinearODE("y'' = y").change_variable(sqrt(x)) == LinearODE("4x y'' + 2y' = y")
    assert LinearODE("y' = y").change_variable(a * b, variable=b).variable() == b


@pytest.mark.parametrize(
    ("values", "inner"),
    [
        ("y(1) = 2, y'(1) = 3, y''(1) = 5", (2 * x + 1) / (x + 2)),
        ("y(0) = 1, y'(1) = 2, y(1) = 0", 3 - 2 * x),
    ],
)
def test_a_change_of_variable_carries_given_values(values, inner):
    ode = LinearODE(f"y''' + y' = x, {values}")
    difference = ode.change_variable(inner).solve() - ode.solve().subs(x=inner)
    assert abs(CC(difference.subs(x=QQ(5) / 4))) < 1e-10


def test_what_is_made_from_a_guess_is_one():
    guess = guessed()
    for made in (
        guess.symmetric_power(2),
        LinearODE("y' = y").lclm(guess),
        guess.change_variable(1 / x),
        guess.change_variable(exp(t)),
        LinearODE(guess, variable="t"),
    ):
        assert pickle.loads(pickle.dumps(made)).confirming_terms() == guess.confirming_terms() == 7


def test_the_variable_is_renamed():
    for text in (
        "y'' + y/{0} = sin({0}), y(1) = a",
        "y' + exp({0}) y = 1",
        "y' = sqrt(2) pi {0} y",
    ):
        assert LinearODE(LinearODE(text.format("x")), variable="t") == LinearODE(text.format("t"))
    renamed = LinearODE(LinearODE("y'/x = 0"), variable=t)
    assert renamed.solve([0, 0], rhs=1) == t**2 / 2


def test_the_unknown_is_named_as_for_desolve():
    expected, s = LinearODE("y'' + a y = t"), sympy.Function("y")
    for unknown in (y, y(t), "y", "y(t)", [y(t), t], s, s(sympy.Symbol("t"))):
        assert LinearODE(y(t).diff(t, 2) + a * y(t) == t, unknown) == expected
        assert LinearODE("y'' + a y = t", unknown) == expected
    assert LinearODE("y'' + a y = 0", y(t)).variable() == t
    equation = y(x).diff(x) == g(x).diff(x, 2)
    assert [LinearODE(equation, unknown).order() for unknown in (y, g)] == [1, 2]
    assert LinearODE(SR(LinearODE(equation, g)), "u") == LinearODE(equation, g)
    assert LinearODE([y(0) == 1, equation], y).order() == 1


def test_a_holonomic_function_of_sympy_is_read():
    sine = expr_to_holonomic(sympy.sin(sympy.Symbol("t")))
    assert LinearODE(sine).solve() == sin(t)
    assert LinearODE(sine.annihilator) == LinearODE("y'' + y = 0", variable=t)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("x y'' + y' + x y = 0", 0, "log(x) + O(x^2*log(x))"),
        ("x^2 y'' + x y' + (x^2 - 1) y = 0", 0, "[x^-1 + O(x*log(x)), x + O(x^3)]"),
        ("y' = y", -2, "[1 + (x + 2) + O((x + 2)^2)]"),
        ("2(x - 1) y' = (2x - 1) y", 1, "[(x - 1)^(1/2)*(1 + (x - 1) + O((x - 1)^2))]"),
        ("(x + 1) y' + y = 0", Infinity, "[x^-1 - x^-2 + O(x^-3)]"),
        ("x y'' + c y' = y", 0, "[1 + x/c + O(x^2), x^(-c + 1)*(1 - x/(c - 2) + O(x^2))]"),
    ],
)
def test_series_print_in_rising_powers(text, point, expected):
    assert expected in str(LinearODE(text).series_solutions(at=point, terms=2))


@pytest.mark.parametrize("point", [0, 1, Infinity, -a, 1 + I])
@pytest.mark.parametrize("text", [GAUSS, "x(1 - x) y'' + (1 - 2x) y' = y/4", "x^3 y''' + 2y = 0"])
def test_printed_series_have_the_values_of_the_list(text, point):
    basis = LinearODE(text).series_solutions(at=point, terms=3)
    names = {"x": x, "a": a, "b": b, "c": c, "O": lambda _: 0}
    if "root_of" in str(basis):
        names.update(Z=SR.var("Z"), root_of=lambda p, k: p.roots(ring=QQbar)[k - 1][0].n())
    at = {x: QQ(7) / 3, a: QQ(2) / 7, b: QQ(3) / 5, c: QQ(1) / 3}
    for printed, own in zip(sage_eval(str(basis), names), basis):
        assert abs(CC((printed - own).subs(at))) < 1e-9


def test_the_series_are_a_list_like_any_other():
    basis = LinearODE("y'' + y = 0").series_solutions(at=1, terms=2)
    assert isinstance(basis, list) and basis == [1, x - 1]
    for other in (copy.copy(basis), pickle.loads(pickle.dumps(basis)), basis[:], basis.copy()):
        assert type(other) is list and other == basis
    assert r"\left(x - 1\right) + O\left(\left(x - 1\right)^{3}\right)" in latex(basis)
    basis[0] = x
    basis.reverse()
    assert str(basis) == "[(x - 1) + O((x - 1)^3), x]"


def test_the_command_line_prints_series_with_order_terms(run):
    line = """ "y' = y" --show series --at 1 --terms 2"""
    assert run(line) == "1 + (x - 1) + O((x - 1)^2)\n"
    assert run(f"{line} --format latex").startswith(r"1 + \left(x - 1\right) + O")
    assert run(f"{line} --format maple") == "x\n" and '"text": ["x"]' in run(
        f"{line} --format json"
    )


@pytest.mark.parametrize(
    ("ask", "error", "words"),
    [
        (lambda: LinearODE("y'' = x y").exponents(Infinity), InputError, "irregular"),
        (lambda: LinearODE("y' = y").exponents(x), InputError, "free of x"),
        (lambda: LinearODE("y' = sin(x) y").singular_points(), InputError, "rational"),
        (
            lambda: LinearODE("(x^3 + x + a) y' = y").singular_points(),
            LimitError,
            "singular points",
        ),
        (
            lambda: LinearODE("(x - log(6))(x - log(2) - log(3)) y' = y").singular_points(),
            NotFoundError,
            "not decided",
        ),
        (lambda: LinearODE("y' = pi y").operator(), InputError, "not pi"),
        (lambda: LinearODE("y' = y")(x == 1), InputError, "finite expression"),
        (lambda: LinearODE("y' = y")(SERIES.gen().exp()), InputError, "not a series"),
        (lambda: LinearODE("y' = y")(exp(x).series(x, 3)), InputError, "not a series"),
        (lambda: LinearODE("y' = 0")(sin(t)), InputError, "function is in t"),
        (lambda: LinearODE("y' = y + 1").symmetric_power(2), InputError, "homogeneous"),
        (lambda: LinearODE("y' = y").symmetric_power(Infinity), InputError, "positive integer"),
        (lambda: LinearODE("y'' = x y").symmetric_power(50), LimitError, "limit is 50"),
        (lambda: LinearODE("y' = y").lclm(LinearODE("y' = t y")), InputError, "other in t"),
        (lambda: LinearODE("y' = y").lclm("y' = 1"), InputError, "homogeneous"),
        (lambda: LinearODE("y' = y").change_variable(2), InputError, "must depend"),
        (lambda: LinearODE("y' = y").change_variable(a * b), InputError, "variable="),
        (lambda: LinearODE("y' = y").change_variable(t == x**2), InputError, "write the map"),
        (lambda: LinearODE("y' = y, y(0) = a").change_variable(2 * a), InputError, "parameter"),
        (lambda: LinearODE("y' = y, y(1) = 1").change_variable(x**2), InputError, "given values"),
        (lambda: LinearODE("y' = y, y(0) = 1").change_variable(1 / x), InputError, "given values"),
        (lambda: LinearODE("y''' = y, y''(1) = 1").change_variable(1 / x), InputError, "given"),
        (lambda: LinearODE(LinearODE("y' = a x y"), variable=a), InputError, "parameter"),
        (lambda: LinearODE(y(x).diff(x) == g(x).diff(x)), InputError, "name it"),
        (lambda: LinearODE(y(x).diff(x) == g(x) * y(x), y), InputError, "contains g"),
        (lambda: LinearODE(y(x).diff(x) == y(x), x), InputError, "variable="),
        (lambda: LinearODE("y' = y", "u"), InputError, "unknown u"),
        (lambda: LinearODE("y' = y", y(t), variable=x), InputError, "variable= says x"),
        (lambda: LinearODE([1, t], t), InputError, "variable="),
    ],
)
def test_refusals(ask, error, words):
    with pytest.raises(error, match=words):
        ask()
