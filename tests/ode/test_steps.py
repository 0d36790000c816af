"""Steps, impulses and unknown right sides, against mpmath and textbook formulas."""

import warnings

import mpmath
import pytest
from sage.all import (
    QQ,
    RBF,
    SR,
    I,
    assume,
    cos,
    dirac_delta,
    dumps,
    exp,
    forget,
    function,
    heaviside,
    loads,
    oo,
    pi,
    sgn,
    sin,
    sinh,
)

from sage_klein import InputError, LinearODE, LinearSystem, NotFoundError

x, t, a, b, L, P = SR.var("x t a b L P")


def close(found, expected):
    return abs(complex(found) - complex(expected)) < 1e-11 * (1 + abs(complex(expected)))


def formula_at(solution, point, **values):
    return SR(solution).subs(x=point, **values).n(digits=30)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("seed", range(40))
def test_random_steps_and_impulses_against_duhamel_s_integral(seed, rng):
    points = [QQ((k, 2)) for k in rng.sample([-5, -3, -1, 1, 3, 5], 4)]
    p, q, r, s = points
    weight, slope = rng.randint(1, 3), rng.choice([-3, -1, 2])
    right = x * heaviside(slope * (x - p)) + abs(x - q) + exp(x) * sgn(r - x)

    def force(u):
        return u * (slope * (u - p) > 0) + abs(u - q) + mpmath.exp(u) * mpmath.sign(r - u)

    impulse = weight * x * dirac_delta(slope * (x - s))
    solution = LinearODE("y'' + 4y = 0").solution([0, 1, 0], rhs=right + impulse)
    for end in (QQ("-11/4"), QQ("3/4"), 3):
        nodes = sorted([0, *map(float, (end, *(c for c in points if 0 < c / end < 1)))], key=abs)
        expected = mpmath.quad(
            lambda u, e=float(end): force(u) * mpmath.sin(2 * (e - u)) / 2, nodes
        )
        expected += cos(2 * end).n()
        if 0 < s / end < 1:
            expected += (weight * abs(s / slope) * sin(2 * (end - s)) / 2).n()
        assert close(solution(end), expected) and close(formula_at(solution, end), expected)


@pytest.mark.parametrize(
    ("right", "integral_from_minus_3_to_3"),
    [
        (heaviside(1 - abs(x)), 2),
        (dirac_delta(x**2 - 4), QQ("1/2")),
        (heaviside(2 - x**2), 2 * SR(2).sqrt()),
        (abs(abs(x) - 1), 5),
        (heaviside(x - pi / 2), 3 - pi / 2),
        (x**3 * dirac_delta(x - 2).derivative(x), -12),
        (abs(x - 1) ** QQ("1/2"), (16 + 4 * SR(2).sqrt()) / 3),
        (heaviside(x - 1) / x + heaviside(-x) / (x - 2), SR(QQ("6/5")).log()),
    ],
    ids=str,
)
def test_kinds_of_step(right, integral_from_minus_3_to_3):
    solution = LinearODE("y' = 0").solution([-3, 0], rhs=right)
    assert close(solution(3), integral_from_minus_3_to_3)
    assert close(formula_at(solution, 3), integral_from_minus_3_to_3) and 3 in solution.domain()


def test_the_solution_is_as_smooth_as_the_equation_makes_it():
    y = LinearODE("(1 + x^2) y''' + x y = delta(x - 1)").solution([0, 1, 0, 0])
    jumps = [y.derivative(k)(1) - y.derivative(k)(1 - QQ(10) ** -20) for k in range(3)]
    assert close(jumps[0], 0) and close(jumps[1], 0) and close(jumps[2], 0.5)


def test_the_derivative_of_an_impulse_meets_variable_coefficients():
    # With y = H(x - 1) u, the equation needs u(1) = 1 and u'(1) + u(1) = 0.
    y = LinearODE("y'' + x y' = 0").solution([0, 0, 0], rhs=dirac_delta(x - 1).derivative(x))
    assert close(y(2), LinearODE("y'' + x y' = 0").solution([1, 1, -1])(2))


def test_initial_values_hold_before_an_impulse_at_their_point():
    y = LinearODE("y' + y = delta(x)").solution([0, 2])
    assert y(0) == 2 and close(y(1), 3 / exp(1)) and close(y(-1), 2 * exp(1))
    with pytest.raises(InputError, match="no power series"):
        y.series(3)


def test_a_beam_with_a_point_load():
    beam = LinearODE("y'''' = P delta(x - a), y(0) = 0, y''(0) = 0, y(L) = 0, y''(L) = 0")
    w = beam.solution()
    assert str(w.domain()) == "0 < a < L"
    # The deflection under the load is P a^2 (L - a)^2/(3 L).
    assert close(formula_at(w, 1, a=1, L=3, P=9), 4) and close(w(1, a=1, L=3, P=9), 4)
    with pytest.warns(UserWarning, match="0 < a < L"):
        beam.solve()
    assume(a > 0, a < L)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert close(formula_at(beam.solve(), 1, a=1, L=3, P=9), 4)
    finally:
        forget()


def test_a_load_at_the_free_end_of_a_cantilever_counts():
    text = "y'''' = delta(x - 2), y(0) = 0, y'(0) = 0, y''(2) = 0, y'''(2) = 0"
    assert close(LinearODE(text).solution()(2), QQ("8/3"))


@pytest.mark.parametrize(("first", "second"), [(1, 2), (2, 1), (-1, 2), (-2, -1)])
def test_with_initial_values_symbolic_points_may_lie_anywhere(first, second):
    ode = LinearODE("y'' + y = H(x - a) + delta(x - b)")
    formula, solution = ode.solve([0, 1, 0]), ode.solution([0, 1, 0]).subs(a=first, b=second)
    for point in (-3, QQ("3/2"), 3):
        assert close(formula_at(formula, point, a=first, b=second), solution(point))


def test_a_window_states_the_order_of_its_ends():
    solution = LinearODE("y' = H(x - b) H(a - x)").solution([0, 0])
    assert str(solution.domain()) == "0 < b < a" and close(formula_at(solution, 5, a=3, b=1), 2)


def test_green_s_functions():
    green = LinearODE("y'' - y = delta(x - a), y(0) = 0, y(1) = 0").solution()
    expected = -sinh(QQ("1/4")) * sinh(QQ("1/2")) / sinh(1)
    assert close(formula_at(green, QQ("1/4"), a=QQ("1/2")), expected)
    free = LinearODE("y'' - y = delta(x), y(-oo) = 0, y(oo) = 0").solution()
    assert abs(free(-40) / float(-exp(-40) / 2) - 1) < 1e-14
    assert abs(SR(free).subs(x=40.0) / float(-exp(-40) / 2) - 1) < 1e-14


def test_a_green_s_function_without_a_formula_is_symmetric():
    ode = LinearODE("y'' + (x^3 + 1) y = 0, y(0) = 0, y(1) = 0")
    p, q = QQ("1/3"), QQ("3/4")
    first, second = (ode.solution(rhs=dirac_delta(x - c))(d) for c, d in ((p, q), (q, p)))
    assert first < -0.05 and close(first, second)


def test_limits_expansions_and_balls_beyond_a_step():
    y = LinearODE("y' + y = H(x - 1)").solution([0, 0])
    assert y(oo) == 1 and close(SR(y.expansion(at=2, terms=1)), 1 - exp(-1))
    assert y(RBF(1, 0.25)).contains_exact(RBF(1) - RBF(-0.25).exp())
    assert close(y.integral(x, 0, 2), exp(-1)) and close((y / (x + 1))(2), (1 - exp(-1)) / 3)
    with pytest.warns(UserWarning, match="off the real line"):
        assert y(2 + I) == 0


def test_the_solution_ends_at_a_singular_point_before_a_step():
    y = LinearODE("(1 - x) y' = y + H(x - 2)").solution([0, 1])
    assert str(y.domain()) == "x < 1"
    with pytest.raises(InputError, match="singular"):
        y(3)


def test_the_general_solution_solves_the_equation_on_each_side():
    y = LinearODE("y'' + y = abs(x)").solve()
    for side in (0, 1):
        piece = y.subs({heaviside(x): side})
        assert (piece.diff(x, 2) + piece - (2 * side - 1) * x).expand().is_zero()
    jump = y.subs({heaviside(x): 1}) - y.subs({heaviside(x): 0})
    assert jump.subs(x=0).is_zero() and jump.diff(x).subs(x=0).is_zero()


def test_a_system_with_a_step_and_an_impulse():
    solution = LinearSystem("x' = y + H(t - 1), y' = -x + delta(t - 2)").solution([0, [0, 0]])
    expected = [sin(2) + sin(1), cos(2) - 1 + cos(1)]
    assert all(map(close, solution(3), expected))
    assert all(map(close, solution.expression().subs(t=3), expected))


@pytest.mark.parametrize(
    ("right", "error", "words"),
    [
        (dirac_delta(x - 1) ** 2, InputError, "not linear"),
        (dirac_delta(x - 1) * heaviside(x - 1), InputError, "not smooth"),
        (dirac_delta(x - 1) / (x - 1), InputError, "pole"),
        (dirac_delta(sin(x)), NotFoundError, "rational function"),
    ],
    ids=str,
)
def test_an_impulse_without_a_meaning_is_refused(right, error, words):
    with pytest.raises(error, match=words):
        LinearODE("y'' = 0").solve([0, 0, 0], rhs=right)


def test_an_unknown_right_side():
    formula = LinearODE("y'' + y = f(x)").solve([0, 0, 0])
    with_exponential = formula.substitute_function(function("f"), exp)
    assert close(formula_at(with_exponential, 1), (exp(1) - cos(1) - sin(1)) / 2)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ([1, x - 1], heaviside(x - 2) + heaviside(x)),
        ([1, x], abs(x)),
        ([1, x], heaviside(-x)),
        ([-2, 0, x**2], heaviside(1 - abs(x))),
        ([0, 1], 1 / abs(x)),
        ([0, 1], heaviside(x - 1) / (x - 1) + heaviside(x - 2)),
    ],
)
def test_the_general_solution_keeps_the_steps_beyond_a_singular_point(left, right):
    found = LinearODE(left, variable="x").solve(rhs=right).subs(_K1=2, _K2=3)

    def value(u):
        return mpmath.mpf(found.subs(x=QQ(float(u))).n(digits=40))

    for point in (QQ("-3/2"), QQ("-1/2"), QQ("1/2"), QQ("3/2"), QQ("5/2")):
        with mpmath.workdps(30):
            jet = [mpmath.diff(value, float(point), k, h=2**-20) for k in range(len(left))]
        applied = sum(float(SR(c).subs(x=point)) * d for c, d in zip(left, jet))
        assert abs(applied - float(right.subs(x=point))) < 1e-8


def test_a_step_at_which_the_formula_has_no_value_stays_under_an_integral():
    found = LinearODE("y' = log(abs(x)), y(-1) = 0").solve()
    assert close(found.subs(x=QQ("-1/2")).n(), mpmath.quad(lambda u: mpmath.log(-u), [-1, -0.5]))


def test_a_path_decides_the_branch_of_the_right_side():
    slope = LinearODE("y' = log(x) + H(x - 5), y(1) = 1").solution().derivative()
    assert close(slope(-1, path=[-I]), -I * pi)
    found = LinearSystem("x' = x, y = x + log(t), x(1) = 1").solution()(1, path=[I, -1, -I])
    assert close(found[1], 1 + 2 * I * pi)


def test_the_area_under_a_loaded_string():
    string = LinearODE("y'' = -delta(x - a), y(0) = 0, y(L) = 0").solution()
    assert (string.integral(x, 0, L) - a * (L - a) / 2).expand() == 0


def test_a_solution_with_a_step_is_compared_with_formulas():
    ramp = LinearODE("y' = H(x - 1), y(0) = 0").solution()
    assert ramp == (x - 1) * heaviside(x - 1) and ramp != 0 and ramp != x - 1
    assert SR(ramp.expansion(at=I, terms=2)) == 0


def test_an_arbitrary_function_is_the_same_after_loading():
    f = function("f")
    ode, system = LinearODE("y' = f(t) + f'(2t), y(0) = 0"), LinearSystem("x' = y, y' = f(t)")
    assert loads(dumps(ode)) == ode and loads(dumps(system)) == system
    found = loads(dumps(LinearODE("y' = f(t), y(0) = 0"))).solve().substitute_function(f, sin)
    assert close(found.subs(t=1).n(), 1 - cos(1))


def test_an_impulse_with_a_subscript_and_a_delay():
    assert LinearODE("y' = δ_2(t)") == LinearODE("y' = dirac_delta(t - 2)")
    with pytest.warns(UserWarning, match="delay"):
        LinearSystem("x' = y, y' = x(t - 1)")


def test_pieces_on_the_cut_of_arctanh_fit_together():
    found = LinearODE("(1 - x^2) y' = 1 + H(x - a), y(2) = 1").solution()
    expected = 1 + mpmath.quad(lambda u: (1 + (u > 3)) / (1 - u**2), [2, 3, 3.5])
    assert close(formula_at(found, QQ("7/2"), a=3), expected)
    general = LinearODE("y' = (1 + H(x - 2))/(1 - x^2)").solve().subs(_K1=0)
    rise = formula_at(general, 3) - formula_at(general, QQ("3/2"))
    assert close(rise, mpmath.quad(lambda u: (1 + (u > 2)) / (1 - u**2), [1.5, 2, 3]))


@pytest.mark.parametrize("method", ["series", "expansion"])
def test_a_series_says_on_which_side_it_takes_a_symbolic_step(method):
    found = LinearODE("y' + y = H(x - a), y(0) = 0").solution()
    with pytest.warns(UserWarning, match="for 0 < a"):
        found.series(3) if method == "series" else found.expansion()


def test_a_symbolic_load_lies_between_negative_ends():
    string = LinearODE("y'' = delta(x - a), y(-1) = 0, y(0) = 0").solution()
    assert close(formula_at(string, QQ("-1/4"), a=QQ("-1/2")), QQ("-1/8"))
    half_line = LinearODE("y'' - y = delta(x - a), y(-oo) = 0, y(0) = 0").solution()
    assert close(formula_at(half_line, -2, a=-1), -exp(-2) * sinh(1))


def test_integrals_that_end_at_an_impulse_or_a_symbol():
    ramp = LinearODE("y'' = delta(x - 1)").solution([0, 0, 0])
    impulse = ramp.derivative(2)
    assert [impulse.integral(x, *ends) for ends in ((0, 1), (1, 2), (0, 2))] == [1, 0, 1]
    assert ramp.integral(x, 0, b).subs(b=3) == 2
    assert ramp == LinearODE("y' = H(x - 1)").solution([0, 0])


@pytest.mark.parametrize(("short", "full"), [("H", "heaviside"), ("delta", "dirac_delta")])
def test_a_step_in_an_algebraic_equation_is_no_unknown(short, full):
    text = "x' = -x + {0}(t - 1), z = x + {0}(t - 2)"
    assert LinearSystem(text.format(short)) == LinearSystem(text.format(full))


@pytest.mark.parametrize(
    ("text", "ics"),
    [
        ("y'' + y = abs(x - 1)", [0, 1, 2, 0]),
        ("y'' - x y = abs(x - 1)", [0, 1, 0]),
        ("y' + x y = sign(x - 1)", [0, 1]),
        ("x y' + y = abs(x - 1)", [2, 1]),
        ("y' = abs(x^2 - 1)/(x + 3)", [0, 1]),
    ],
)
def test_the_formula_for_a_corner_has_a_value_there(text, ics):
    formula, solution = LinearODE(text).solve(ics), LinearODE(text).solution(ics)
    for point in (QQ("1/2"), 1, 1.0, QQ("3/2")):
        assert close(formula.subs(x=point).n(), solution(point))
        assert close(SR(solution).subs(x=point).n(), solution(point))
