"""Systems, against mpmath's integrator, the matrix exponential and substitution."""

import mpmath
import pytest
from sage.all import (
    CBF,
    CDF,
    QQ,
    RBF,
    SR,
    ComplexBallField,
    I,
    RealField,
    bessel_J,
    block_diagonal_matrix,
    cos,
    elliptic_ec,
    elliptic_kc,
    exp,
    function,
    matrix,
    sin,
    vector,
)

from sage_klein import InputError, LimitError, LinearODE, LinearSystem, NotFoundError

x, t, m, a, b = SR.var("x t m a b")
FUNCTIONS = QQ["x"].fraction_field()
X = FUNCTIONS.gen()
AIRY, BESSEL, WAVE = "y'' = x y", "x^2 y'' + x y' + (x^2 - 1/9) y = 0", "y'' + 4y = 0"
GAUSS = "x(1 - x) y'' + (1/2 - 2x) y' = 2y/9"
ELLIPTIC = "K' = (E - (1 - m) K)/(2m (1 - m)), E' = (E - K)/(2m)"


def companion(text):
    *lower, leading = map(FUNCTIONS, LinearODE(text).coefficients())
    rows = [[int(j == k + 1) for j in range(len(lower))] for k in range(len(lower) - 1)]
    return matrix(FUNCTIONS, [*rows, [-c / leading for c in lower]])


def transformed(system, gauge):
    return (gauge.apply_map(lambda f: f.derivative(), R=FUNCTIONS) + gauge * system) / gauge


def integrated(system, start, values, end):
    """mpmath's Taylor method for a matrix of rational functions."""
    rows = [
        [
            [list(map(mpmath.mpf, p.list()[::-1])) for p in (f.numerator(), f.denominator())]
            for f in row
        ]
        for row in system.change_ring(FUNCTIONS)
    ]

    def slope(s, y):
        pairs = (zip(row, y) for row in rows)
        return [
            mpmath.fsum(mpmath.polyval(p, s) / mpmath.polyval(q, s) * v for (p, q), v in row if p)
            for row in pairs
        ]

    return mpmath.odefun(slope, mpmath.mpf(start), list(map(mpmath.mpf, values)))(mpmath.mpf(end))


def agree(found, expected):
    pairs = zip(map(complex, found), map(complex, expected))
    return len(found) == len(expected) and all(abs(u - v) < 1e-11 * (1 + abs(v)) for u, v in pairs)


def at(formulas, **values):
    return [f.subs(**values).n(digits=40) for f in formulas]


@pytest.mark.sweep(5)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("has_poles", [False, True])
@pytest.mark.parametrize(
    "texts",
    [
        [AIRY],
        [GAUSS],
        ["y''' = 4x y' + 2y"],
        ["y''' - y'' + y' = y"],
        [AIRY, WAVE],
        ["y'''' = x y"],
        [BESSEL, "y''' = y'"],
        ["y^(6) = y"],
        [AIRY, BESSEL, WAVE],
    ],
    ids=str,
)
def test_known_equations_are_found_behind_a_gauge_matrix(texts, has_poles, seed, rng):
    plain = block_diagonal_matrix(list(map(companion, texts)), subdivide=False)
    size, start, end = plain.nrows(), QQ("1/4"), QQ("1/3")
    while True:
        gauge = matrix(size, size, lambda *_: rng.randint(-3, 3) + rng.randint(-2, 2) * X)
        if not has_poles:
            upper = matrix(size, size, lambda i, j, dense=gauge: dense[i, j] * (i < j))
            gauge = (1 + upper(1).T) * (1 + upper)
        determinant = gauge.determinant().numerator()
        if determinant and all(abs(z - 0.3) > 0.15 for z, _ in determinant.roots(CDF)):
            break
    system, values = transformed(plain, gauge), [rng.randint(1, 3) for _ in range(size)]
    solution = LinearSystem(system).solution([start, values])
    expected = integrated(system, start, values, end)
    assert agree(at(solution.expression(), x=end), expected) and agree(solution(end), expected)
    assert all(end in y.domain() and y.is_proved() for y in solution)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("seed", range(12))
def test_a_constant_matrix_has_a_real_basis_and_gives_its_exponential(seed, rng):
    rotation = matrix([[k := rng.randint(-1, 1), -2], [2, k]])
    blocks = [matrix([[k, 1], [0, k]]), rotation.tensor_product(matrix([[1, 0], [0, 1]]))]
    blocks[1] += matrix(4, 4, {(0, 1): seed % 2, (2, 3): seed % 2})
    upper = matrix(6, 6, lambda i, j: rng.randint(-1, 1) * (i < j))
    change = (1 + upper) * (1 + upper.T)
    constant = change * block_diagonal_matrix(blocks, subdivide=False) / change
    system = LinearSystem(constant)
    basis = matrix(system.solutions()).T
    assert not any(f.has(I) for f in basis.list()) and basis(x=0).determinant() != 0
    assert (basis.derivative(x) - constant * basis).expand().is_zero()
    expected = constant.change_ring(CBF).exp() * vector(range(6))
    assert agree(at(system.solve([0, list(range(6))]), x=1), expected)


def test_the_complete_elliptic_integrals_start_at_their_singular_point():
    system = LinearSystem(f"{ELLIPTIC}, K(0) = E(0) = pi/2")  # DLMF 19.4
    assert list(system.solve()) == [elliptic_kc(m), elliptic_ec(m)]
    solution = system.solution()
    assert agree(solution(-3), [mpmath.ellipk(-3), mpmath.ellipe(-3)]) and solution["E"](1) == 1
    assert str(solution["K"].domain()) == "m < 1"


def test_a_start_at_a_double_pole():
    y, _ = LinearSystem("y' = z, x^2 z' = -x z - (x^2 - 1) y").solution([0, [0, QQ("1/2")]])
    assert y == bessel_J(1, x) and abs(y(7.0) - mpmath.besselj(1, 7)) < 1e-15


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{ELLIPTIC}, K(0) = 1, E(0) = 2", "no power series"),
        ("t x' = x, t y' = x, x(0) = 0, y(0) = 0", "many power series"),
        ("t^2 x' = x, y' = x, x(0) = 0, y(0) = 0", "irregular"),
        ("x' = y, y' = -x, x(0) = 0, x(pi) = 0", "many solutions"),
        ("x' = y, y' = -x, x(0) = 0, x(pi) = 1", "no solution"),
        ("x' = y, y' = -x, x(0) = 0", "2 free constants"),
        ("x' + y' = x, 2x' + 2y' = 2x", "follows from the others"),
        ("x' = x y, y' = x", "not linear"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        LinearSystem(text).solution()


def test_values_pass_the_apparent_points_of_the_scalar_equations():
    constant = matrix(FUNCTIONS, [[0, X - 1], [X**2 + 3, X]])
    system = LinearSystem(constant)
    assert 1 in system.equation(0).singular_points()
    for start, end in ((0, 1), (0, 2), (1, 2)):
        expected = integrated(constant, start, [1, 2], end)
        assert agree(system.solution([start, [1, 2]])(end), expected)


def test_a_formula_starts_at_an_apparent_point():
    found = LinearSystem("x' = t y, y' = -t x").solve([0, [1, 2]])
    assert agree(at(found, t=-2), [cos(2) + 2 * sin(2), 2 * cos(2) - sin(2)])


def test_the_equation_of_an_unknown_has_the_least_order():
    system = LinearSystem("x' = y, y' = t x, z' = x + 1, w' = w + t")
    assert [system.equation(name).order() for name in "xyzw"] == [2, 2, 3, 1]
    assert system.equation("x") == LinearODE("y'' = t y")
    assert system.equation("w") == LinearODE("y' = y + t")


def test_coefficients_that_are_not_rational():
    solution = LinearSystem("x' = cos(t) x + sin(t) y, y' = sin(t) x + cos(t) y").solution(
        [0, [1, 0]]
    )
    expected = [
        mpmath.exp(mpmath.sin(4)) * f(1 - mpmath.cos(4)) for f in (mpmath.cosh, mpmath.sinh)
    ]
    assert agree(solution(4), expected) and agree(at(solution.expression(), t=4), expected)
    assert solution[1].series(4).list() == [0, 0, QQ("1/2"), QQ("1/2")]


def test_equations_that_cannot_be_solved_for_their_derivatives():
    system = LinearSystem("x' + y' = x, x' + y' = y + t")
    u, v = system.solve()
    assert system.order() == 1
    assert ((u + v).diff(t) - u).expand().is_zero() and (u - v - t).expand().is_zero()


def test_coupled_oscillators_with_parameters():
    solution = LinearSystem("x'' = -x + a (y - x), y'' = -y + a (x - y)").solution(
        [0, [1, 0, 0, 0]]
    )
    expected = [(cos(2) + cos(6)) / 2, (cos(2) - cos(6)) / 2]
    assert agree(solution(2, a=4), expected) and agree(
        at(solution.expression(), t=2, a=4), expected
    )


def test_special_parameters_are_excluded_and_solved_anew():
    system = LinearSystem("x' = -a x, y' = a x - b y")
    solution = system.solution([0, [1, 0]])
    assert str(solution["y"].domain()) == "a - b != 0"
    assert "a - b == 0" in map(str, system.conditions())
    assert solution.subs(a=1, b=1)["y"] == t * exp(-t)


def test_arbitrary_functions_appear_without_derivatives():
    f = function("f")
    found = LinearSystem("x' = y + f(t), y' = -x").solve([0, [0, 0]])
    assert "diff" not in str(found)
    with_exponential = [g.substitute_function(f, exp) for g in found]
    expected = [(exp(1) - cos(1) + sin(1)) / 2, (sin(1) + cos(1) - exp(1)) / 2]
    assert agree(at(with_exponential, t=1), expected)


def test_boundary_values_without_a_formula():
    constant = matrix(FUNCTIONS, [[X, 1], [X**3, 0]])
    solution = LinearSystem(constant).solution("y1(0) = 1, y2(1) = 2")
    assert abs(integrated(constant, 0, list(map(float, solution(0))), 1)[1] - 2) < 1e-12


def test_fifty_digits_for_the_size_ten(rng):
    constant = matrix(10, 10, lambda *_: QQ((rng.randint(-9, 9), rng.randint(1, 9))))
    solution = LinearSystem(constant / (X + 2)).solution([0, list(range(10))])
    field = ComplexBallField(300)
    expected = (constant.change_ring(field) * field(QQ("3/2")).log()).exp() * vector(range(10))
    pairs = zip(solution(1, digits=50), expected)
    assert all(abs(u / RealField(300)(v.real()) - 1) < 1e-49 for u, v in pairs)


def test_a_search_that_would_be_too_large_is_refused(rng):
    dense = matrix(10, 10, lambda *_: (rng.randint(-9, 9) + X) / (X**2 + rng.randint(1, 9)))
    with pytest.raises(LimitError, match="apparent singular points"):
        LinearSystem(dense).solutions()
    with pytest.raises(NotFoundError):
        LinearSystem([[x, 1], [x**3, 0]]).solve()


def test_balls_as_values_and_as_points():
    solution = LinearSystem("x' = -y, y' = x").solution([0, [RBF(1, 1e-9), 0]])
    u, v = solution(RBF(1))
    assert u.contains_exact(RBF(1 + 9e-10) * RBF(1).cos()) and v.rad() < 1e-8


def test_poles_that_cancel_at_a_singular_start():
    elliptic = LinearSystem("K' = (E - (1 - m) K)/(2m (1 - m)), E' = (E - K)/(2m)")
    slope = elliptic.solution("K(0) = E(0) = pi/2")[0].derivative()
    expected = mpmath.taylor(mpmath.ellipk, 0, 2)
    assert agree([slope(0), slope.series(2)[1]], [expected[1], 2 * expected[2]])
    forced = LinearSystem("t x' = y, t y' = t x + sin(t), x(0) = 1, y(0) = 0").solution()
    assert forced[0].series(4).list() == [1, 2, QQ("1/2"), QQ("1/27")]


def test_an_abbreviation_is_not_named_as_an_unknown():
    system = LinearSystem("u' = a u + b v, v' = c u + k v, u(0) = 1, v(0) = 0", variable="t")
    assert "where w = " in str(system.solution())


def test_a_right_side_may_read_zero_over_zero_at_the_start():
    found = LinearSystem("x' = y + sin(t)/t, y' = -x, x(0) = 0, y(0) = 1").solution()(1)
    expected = mpmath.odefun(lambda u, y: [y[1] + mpmath.sinc(u), -y[0]], 0, [0, 1])(1)
    assert agree(found, expected)
