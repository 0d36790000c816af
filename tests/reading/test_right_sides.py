"""Steps, impulses, piecewise definitions and arbitrary functions are read in every notation."""

import random

import pytest
import sympy
from sage.all import (
    QQ,
    SR,
    cases,
    diff,
    dirac_delta,
    exp,
    function,
    heaviside,
    latex,
    max_symbolic,
    min_symbolic,
    oo,
    pari,
    pi,
    piecewise,
    sgn,
    sin,
    unit_step,
)

from sage_klein import LinearODE
from sage_klein.errors import InputError
from sage_klein.reading.equations import read_equation
from sage_klein.reading.right_sides import read_right_side
from sage_klein.reading.systems import read_system
from sage_klein.symbolic.symbols import in_user_symbols
from sage_klein.writing.sympy_objects import as_sympy
from sage_klein.writing.syntax import written

t, a, c, u, delta = SR.var("t a c u delta")
y, f, F = function("y")(t), function("f"), function("F")
T = sympy.Symbol("t")
POINTS = [QQ(k) / 2 + QQ("1/7") for k in range(-3, 8)]


def right_of(equation):
    return in_user_symbols(read_equation(equation).right)


def assert_same(found, expected):
    assert (found - expected).expand().is_trivial_zero(), found


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            r"heaviside(t-1); Heaviside(t-1, 1/2); HeavisideTheta[t-1]; hstep(t-1); step(t-1); "
            r"H(t-1); u(t-1); U(t-1); theta(t-1); \Theta(t-1); \mathcal{U}(t-1); u_1(t); "
            r"\operatorname {Heaviside}\left (t -1\right ); <t-1>^0; SingularityFunction(t, 1, 0)",
            heaviside(t - 1),
        ),
        ("unit_step(t); UnitStep[t]", unit_step(t)),
        ("u_{\\pi}(t); u_\u03c0(t); u_pi(t)", heaviside(t - pi)),
        (r"u_{2\pi}(t); u_(2pi)(t)", heaviside(t - 2 * pi)),
        ("u_c(t); H(t-c)", heaviside(t - c)),
        ("u(t) - t u(t-1)", heaviside(t) - t * heaviside(t - 1)),
        (
            "dirac_delta(t-a); Dirac(t-a); DiracDelta[t-a]; delta(t-a); \u03b4(t-a); "
            r"\delta\left(t-a\right); \langle t-a \rangle^{-1}",
            dirac_delta(t - a),
        ),
        ("delta(t)", dirac_delta(t)),
        (
            "Dirac(2, t-a); DiracDelta(t-a, 2); DiracDelta''[t-a]; delta''(t-a); "
            "Derivative[2][DiracDelta][t-a]; diff(Dirac(t-a), t, t)",
            dirac_delta(t - a).diff(t, 2),
        ),
        ("delta'(2t-1)", dirac_delta(2 * t - 1).diff(t) / 2),
        ("sgn(t); sign(t); signum(t); Sign[t]; sgn t", sgn(t)),
        (
            r"max(t, 1) - Min[t, 2]; \max(t, 1) - \min(t, 2)",
            max_symbolic(t, 1) - min_symbolic(t, 2),
        ),
        ("Ramp[t-1]; <t-1>^1", (t - 1) * heaviside(t - 1)),
        ("UnitBox[t]", heaviside(t + QQ("1/2")) * heaviside(QQ("1/2") - t)),
        ("f(t); f[t]", f(t)),
        ("F(t) + f_1(t) + f(2t) + f(t-1)", F(t) + function("f_1")(t) + f(2 * t) + f(t - 1)),
        ("f'(t); diff(f(t), t); D(f)(t)", f(t).diff(t)),
        ("2f'(2t); 2*D[0](f)(2*t)", f(2 * t).diff(t)),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_named_functions(texts, expected):
    for text in texts.split("; "):
        assert_same(right_of(f"y'' + y = {text}"), expected)
        assert_same(in_user_symbols(read_right_side(text, "t")), expected)
    system = read_system(f"x' = y, y' = -x + {texts.split('; ')[0]}")
    assert_same(in_user_symbols(system.right_sides[1]), expected)


def tent(point):
    return point if 0 <= point < 1 else 2 - point if 1 <= point < 2 else 0


TENT = piecewise([((0, 1), t), ([1, 2], 2 - t), ((2, oo), 0)], var=t)
SYMPY_TENT = sympy.Piecewise((0, (T < 0) | (T >= 2)), (T, (T >= 0) & (T < 1)), (2 - T, True))


@pytest.mark.parametrize(
    "right",
    [
        TENT,
        str(TENT),
        "piecewise([((0, 1), t), ([1, 2], 2 - t)], var=t)",
        cases([(t < 0, 0), (t < 1, t), (t <= 2, 2 - t)]),
        str(cases([(t < 0, 0), (t < 1, t), (t <= 2, 2 - t), (True, 0)])),
        SYMPY_TENT,
        str(SYMPY_TENT),
        sympy.latex(SYMPY_TENT),
        "piecewise(t < 0 or t > 2, 0, t = 1, 7, 0 <= t and not t > 1, t, 2 - t)",
        "piecewise(And(0 <= t, t < 1), t, 1 <= t < 2, 2 - t)",
        "Piecewise[{{0, t < 0 || t > 2}, {t, t >= 0 && t < 1}}, 2 - t]",
        "If[0 < t < 2, Which[t < 1, t, True, 2 - t], 0]",
        r"\begin{cases} t, & 0 \le t < 1, \\ 2 - t & \text{if } 1 \leq t < 2 \\"
        r" 0 & \text{otherwise} \end{cases}",
        r"\left\{\begin{array}{ll} t & 0 < t < 1 \\ 2 - t & 1 < t < 2 \end{array}\right.",
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_piecewise_definitions(right):
    found = [in_user_symbols(read_right_side(right, "t"))]
    if isinstance(right, str):
        found += map(right_of, (f"y'' + y = {right}", f"y' = f(t), y(0) = 1, f(t) = {right}"))
        found += map(in_user_symbols, read_system(f"x' = y, y' = {right}").right_sides[1:])
    elif isinstance(right, sympy.Basic):
        found.append(right_of(sympy.Eq(sympy.Function("y")(T).diff(T), right)))
    else:
        found.append(right_of([t * (diff(y, t) - right) == y, y.subs(t=1) == 0]) / t)
    for formula in found:
        assert [formula.subs(t=point) for point in POINTS] == list(map(tent, POINTS))


def test_random_conditions_agree_with_sympy():
    generator = random.Random("conditions")

    def condition(depth):
        if not depth:
            return generator.choice([sympy.Lt, sympy.Ge])(T, generator.randint(-1, 3))
        joined = generator.choice([sympy.And, sympy.Or])(condition(depth - 1), condition(0))
        return ~joined if generator.random() < 0.3 else joined

    for _ in range(10):
        given = sympy.Piecewise(*((T + k, condition(k % 3)) for k in range(1, 4)), (9, True))
        expected = [QQ(str(given.subs(T, sympy.Rational(str(point))))) for point in POINTS]
        for form in (given, str(given)):
            found = in_user_symbols(read_right_side(form, "t"))
            assert [found.subs(t=point) for point in POINTS] == expected


def test_many_pieces_give_a_formula_of_their_size():
    for piece in ("{0} <= t < {0} + 1, {0}", "t < {0} + 1, {0}"):
        found = right_of(f"y' = piecewise({', '.join(map(piece.format, range(30)))}, 77)")
        assert [found.subs(t=k + QQ("1/2")) for k in (3, 29, 30)] == [3, 29, 77]
        assert found.expand().nops() < 70


def test_the_functions_of_sympy():
    given = sympy.DiracDelta(T - 1, 1) + sympy.SingularityFunction(T, 2, 3) + sympy.Min(T, 1)
    expected = dirac_delta(t - 1).diff(t) + (t - 2) ** 3 * heaviside(t - 2) + min_symbolic(1, t)
    assert_same(in_user_symbols(read_right_side(given)), expected)
    assert_same(in_user_symbols(read_right_side(sympy.Heaviside(T, 0))), heaviside(t))


def test_definitions_and_operators():
    for text in (
        "(D^2 + 1) y = u(t - 1)",
        "y' = g(t) where g(t) = u(t - 1)",
        "f := t -> Heaviside(t - 1); dsolve(diff(y(t), t) = f(t), y(t))",
        "f[t_] := HeavisideTheta[t - 1]; DSolve[y'[t] == f[t], y[t], t]",
    ):
        assert_same(right_of(text), heaviside(t - 1))
    assert_same(right_of("y' = u(t - 1) where u = 2"), 2 * t - 2)
    assert_same(right_of("y'(t) = x(t)"), function("x")(t))
    assert_same(right_of([diff(y, t, 2) + y == f(t), y.subs(t=0) == 1]), f(t))
    assert_same(in_user_symbols(read_system("x' = y, y' = f'(t)").right_sides[1]), f(t).diff(t))


def test_letters_that_are_factors():
    for text, same in (
        ("y'' + delta(t - 1) y = 0", "y'' + delta*(t - 1)*y = 0"),
        ("y'' + u y = u(1 - t)", "y'' + u*y = u*(1 - t)"),
    ):
        with pytest.warns(UserWarning, match="read as the product"):
            assert LinearODE(text) == LinearODE(same)
    assert LinearODE("u'' = u(t - 1)") == LinearODE([1 - t, 0, 1])
    assert_same(right_of("y' = delta*(t - 1) + a(t - 1)"), (delta + a) * (t - 1))
    with pytest.warns(UserWarning, match="arbitrary function"):
        assert_same(right_of("y' = u(t)"), function("u")(t))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y' = u(1 - t)", r"heaviside\(...\) or u\*"),
        ("y' = u_2(t - 1)", "step function or a product"),
        ("y'(s) = delta(s - 1)", r"dirac_delta\(...\) or delta\*"),
        ("y' = H(t - 1) y", "step function or a product"),
        ("y' = heaviside(t) y", "coefficient contains heaviside"),
        ("y' = f(t) y", "unknown function f"),
        ("y' = P(L - t)", "unknown function P"),
        ("y' = t + f(s)", "does not depend on the variable t"),
        ("y' = f(t - 1), f(t) = t", "defined for one argument"),
        ("y' = I(t)", "function or a product"),
        ("y' = delta^(2)(t - 1)", "derivative, a power or a product"),
        ("y' = Dirac(1/2, t)", "must be an integer"),
        ("y' = piecewise(t, 1, 2)", "needs a condition"),
        ("y' = piecewise(y < 1, 1, 2)", "not linear"),
        *((f"y' = {name}(t)", "unknown function") for name in ("sinn", "sen", "Foo", "psi", "J0")),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_equation(text)


EVERYTHING = [
    heaviside(t - a) * sin(t) + sgn(t - 1) + max_symbolic(1, a, t) + min_symbolic(2, t),
    dirac_delta(t - 1) + dirac_delta(t).diff(t) + dirac_delta(t - a).diff(t, 4) * exp(t),
    f(t).diff(t) + f(2 * t).diff(t, 2) + F(t),
]


@pytest.mark.parametrize("right", EVERYTHING, ids=["steps", "impulses", "functions"])
def test_what_is_written_reads_back(right):
    names = {name: name for name in "tafF"}
    for form in (latex(right), *(written(right, s, names) for s in ("maple", "mathematica"))):
        assert_same(right_of(f"y'' + y = {form}"), right)
    assert_same(in_user_symbols(read_right_side(as_sympy(right))), right)
    extra = function("u")(t - 1) + function("force")(t) + unit_step(t)
    ode = LinearODE(diff(y, t, 2) + y == right + extra, y)
    assert LinearODE(str(ode)) == ode


def test_steps_in_pari_have_their_values():
    right = EVERYTHING[0].subs(a=2) + unit_step(t - 1)
    text = written(right, "pari", {"t": "t"})
    for point in [*POINTS, QQ(1)]:
        assert abs(pari(f"(t -> {text})({point})").sage() - right.subs(t=point).n()) < 1e-12
    assert as_sympy(unit_step(t)).subs(T, 0) == 1
