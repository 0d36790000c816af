"""Equations as people type and paste them, against the same equations made in Sage."""

import re

import pytest
from sage.all import QQ, SR, I, cos, diff, exp, function, latex, log, matrix, pi, sin, sqrt

from sage_klein import HypergeometricEquation, InputError, LinearODE

x, t, z, a, b, k, m, n, w, C, F, L = SR.var("x t z a b k m n w C F L")
omega, theta = SR.var("omega theta")


def made(coefficients, right=0, variable=x, values=()):
    y = function("y")(variable)
    left = sum(c * diff(y, variable, order) for order, c in enumerate(coefficients))
    given = [diff(y, variable, order).subs({variable: p}) == v for order, p, v in values]
    return LinearODE([left == right, *given])


def assert_same(found, expected):
    """Also the right sides, which == compares as they are written."""
    assert found.coefficients() == expected.coefficients()
    assert found._record.operator.variable is expected._record.operator.variable
    assert (found._record.scaled_right_side() - expected._record.scaled_right_side()).is_zero()
    assert str(found._record.read.values) == str(expected._record.read.values)


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("mx''+kx=0", ([k, 0, m], 0, t)),
        ("mx''=F", ([0, 0, m], F, t)),
        ("mu''+bu'+ku=0", ([k, b, m],)),
        ("mu''+mu=0", ([1, 0, 1],)),
        ("u''+nu=0", ([n, 0, 1],)),
        ("EIy''=w", ([0, 0, SR.var("EI")], w)),
        ("y''+value*y=0", ([SR.var("value"), 0, 1],)),
        ("Given y''+y_x=log_2 x, x in R  (ii)", ([0, 1, 1], log(x) / log(2))),
        ("y''=(9.5) (2)", ([0, 0, 1], 19)),
        ("y''[x]==3 (2)", ([0, 0, 1], 6)),
        ("d/dx[x dy/dx]=d/dx(xy)", ([-1, 1 - x, x],)),
        ("(D^2+1)y=x", ([1, 0, 1], x)),
        ("y''=0, y(0)=1, y'(0)=2 (t>0)", ([0, 0, 1], 0, t, [(0, 0, 1), (1, 0, 2)])),
        ("Lq''+q/C=0", ([1 / C, 0, L],)),
        ("zw''+w=0", ([1, 0, z], 0, z)),
        ("vx''+x vx=0", ([x, 0, 1],)),
        ("pos''+k*pos=0", ([k, 0, 1],)),
        ("y''+y=e\u02e3+x\u207f", ([1, 0, 1], exp(x) + x**n)),
        ("y''+y=xsinx+lnx", ([1, 0, 1], x * sin(x) + log(x))),
        ("y''+y=e^{ix}", ([1, 0, 1], exp(I * x))),
        ("m*x''+k*x=F*cos(wt)", ([k, 0, m], F * cos(w * t), t)),
        ("y''+(ax+b)*y=0", ([a * x + b, 0, 1],)),
        ("y''+2GoldenRatio y=0", ([1 + sqrt(5), 0, 1],)),
        ("y''+pixy=0", ([pi * x, 0, 1],)),
        ("y''+a(x-1)y=0", ([a * (x - 1), 0, 1],)),
        ("x2y''+xy'+(x2-1)y=0", ([x**2 - 1, x, x**2],)),
        ("(x-x1)(x-x2)y''=y", ([-1, 0, (x - SR.var("x1")) * (x - SR.var("x2"))],)),
        ("y''+y=x (2.1)", ([1, 0, 1], x)),
        ("y''+y=sin (2)", ([1, 0, 1], sin(2))),
        ("0.001 q''+10 q'+1000000 q=5", ([10**6, 10, QQ("1/1000")], 5)),
        ("m\u1e8d+b\u1e8b+kx=0", ([k, b, m], 0, t)),
        (r"\ddot{\theta}+\omega^2\theta=0", ([omega**2, 0, 1], 0, t)),
        ("d\u00b2y/d\u03b8\u00b2=y", ([-1, 0, 1], 0, theta)),
        (r"\frac{d^2y(x)}{dx^2}=\frac{dy}{dx}(x)", ([0, -1, 1],)),
        ("Solve y''=ky for x>0, y(0)=1 where k=4", ([-4, 0, 1], 0, x, [(0, 0, 1)])),
        ("y''=y, y=1 and dy/dx=2 when x=3", ([-1, 0, 1], 0, x, [(0, 3, 1), (1, 3, 2)])),
        ("y''=y\ny(-1)=y'(-1)=e", ([-1, 0, 1], 0, x, [(0, -1, exp(1)), (1, -1, exp(1))])),
    ],
    ids=lambda value: ascii(value)[:30] if isinstance(value, str) else "",
)
def test_one_natural_reading(text, arguments):
    assert_same(LinearODE(text), made(*arguments))


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("y''+y=cos2x", r"cos\(2\*x\) or cos\(x\)\^2"),
        ("y''+y=e2x", r"e\^\(2x\) or a product"),
        ("y''+y=4e-3t", r"e\^\(-3t\) or a product"),
        ("y''+y=te-t", r"e\^\(-t\) or a product"),
        ("y''+y=e^-0.5t", "may mean"),
        ("y''+y=e^iwt", "may mean"),
        ("y''+y=tgx", "unknown function tg"),
        ("y''+y=acos(wt)", r"a\*cos or arccos"),
        ("Iy''+y=0", "imaginary unit or a parameter"),
        ("y''=(x+1) (2)", "number of the equation or a factor"),
        ("y''+xy=0, x=2", "x is the variable"),
        ("y''+ky=0, k=4, k=5", "defined twice"),
        ("y''=y, y(oo)->0", "neither a value"),
        ("y''=y, y(0)=1, y(0)=2", "given twice"),
        ("y''+y=e^ax", r"e\^\(a\*x\) or e\^a\*x"),
        ("(1-x2)y''+y=0", r"x\^2 or a parameter"),
        ("x2y''+xy'+(x2-n2)y=0", r"x\^2 or a parameter"),
        ("(2.1) y''+y=x", "number of the equation or a factor"),
        ("y''+y=cos(theta)", "which of theta, x"),
        ("y''+y=0 and z(0)=1", "value of y or a derivative"),
        ("y''+y=0, y(0)=y(1)", "value of y or a derivative"),
        ("y''+y=0, y(0)+y'(0)=1", "neither a value"),
        ("y''+y=0, y(0)=1, y'(0)=1, y(1)=1", "at most 2 given"),
    ],
    ids=ascii,
)
def test_a_refusal_shows_the_readings(text, readings):
    with pytest.raises(InputError, match=readings):
        LinearODE(text)


def test_a_name_beside_a_star_stays_one_and_says_so():
    with pytest.warns(UserWarning, match=r"write k\*x"):
        assert LinearODE("y'' + kx^2*y = 0") == made([SR.var("kx") ** 2, 0, 1])


def test_a_system_is_called_one():
    u, v = function("u")(t), function("v")(t)
    for system in (
        "x' = y, y' = -x",
        ["x' = y", "y' = -x"],
        "{diff(u(t),t) = v(t), diff(v(t),t) = -u(t), u(0) = 1}",
        [diff(u, t) == v, diff(v, t) == -u],
        [diff(u, t) - v, diff(v, t) + u, u.subs(t=0) == 1],
        matrix([[0, 1], [-1, 0]]),
        [[0, 1], [-1, 0]],
    ):
        with pytest.raises(InputError, match=r"system.*LinearSystem"):
            LinearODE(system)


def test_values_are_printed_and_read_back():
    ode = LinearODE("y'' + pi y = x, y'(1/2) = a, y(-1) = 0.333")
    assert LinearODE(str(ode)) == LinearODE(str(latex(ode))) == ode != LinearODE("y'' + pi y = x")


@pytest.mark.parametrize(
    "arguments",
    [
        ([1, 0, 1], x, x, [(0, 0, 1), (1, 0, 0)]),
        ([SR.var("kx"), 0, -x], SR.var("cost")),
        ([-1, 0, 0, 0, 1],),
        ([SR.var("y"), 1 - t], 0, t),
        ([SR.var("i"), 1], exp(SR.var("i") * x)),
        ([0, 1], SR.var("x2")),
    ],
)
def test_each_word_of_a_printed_equation_is_one_name(arguments):
    assert_same(LinearODE(str(made(*arguments))), made(*arguments))


RAISED = str.maketrans("23xt", "\u00b2\u00b3\u02e3\u1d57")
# For each manner: the unknown with its derivatives, its values at a point, and the whole.
MANNERS = {
    "by hand": ("{y}|{y}'|{y}''", "{y}({p})|{y}'({p})", "{0} and {1}"),
    "with stars": ("{y}|{y}'|{y}''", "{y}({p})|{y}'({p})", "{0}, {1}"),
    "raised": ('{y}|{y}\u2032|{y}"', "{y}({p})|{y}\u2019({p})", "{0} with {1}  (3.2)"),
    "dots": ("{y}|{y}\u0307|{y}\u0308", "{y}({p})|{y}\u0307({p})", "{0}; {1}"),
    "pdf": ("{y}|d{y}/d{x}|d2{y}/d{x}2", "{y}({p})|{y}\u2032({p})", "{0}\n{1}"),
    "leibniz": ("{y}|(d{y})/(d{x})|d^2{y}/d{x}^2", "{y}({p})|d{y}/d{x}({p})", "{0} subject to {1}"),
    "latex": (
        r"{y}|\dot {y}|\ddot{{{y}}}",
        r"{y}({p})|\dot{{{y}}}({p})",
        r"{0}, \quad {1} \tag{{4}}",
    ),
    "maple": (
        "{y}({x})|diff({y}({x}),{x})|diff({y}({x}),{x}$2)",
        "{y}({p})|D({y})({p})",
        "dsolve({{{1}, {0}}});",
    ),
    "mathematica": ("{y}[{x}]|{y}'[{x}]|{y}''[{x}]", "{y}[{p}]|{y}'[{p}]", "{{{0}, {1}}}"),
}


def random_problem(rng, manner):
    """A text, and the same problem made without any text."""
    v = t if manner in ("dots", "latex") else rng.choice([x, t])
    y = rng.choice("yuq" + "x" * (v is t))
    joint = {"with stars": "*", "maple": "*", "mathematica": " "}.get(manner, "")

    def monomial(degree):
        scale, name = rng.randint(1, 9), rng.choice([None, a, b, k, m])
        power = f"{v}^{degree}" if degree > 1 else str(v) * degree
        if manner in ("raised", "pdf") and degree > 1:
            power = f"{v}{str(degree).translate(RAISED) if manner == 'raised' else degree}"
        factors = [str(scale) * (scale > 1), str(name or ""), power]
        return scale * (name or 1) * v**degree, list(filter(None, factors))

    derivatives, values, whole = MANNERS[manner]
    coefficients, terms = [], []
    for order, derivative in enumerate(derivatives.format(y=y, x=v).split("|")):
        # Only before the unknown itself has a lost power one reading.
        value, factors = monomial(rng.randint(0, 1 if manner == "pdf" and order else 3))
        coefficients.append(value)
        terms.append(joint.join([*factors, derivative]))
    f, rate = rng.choice([sin, cos, exp]), rng.choice([SR(1), SR(3), w])
    argument = f"{rate}{joint * (manner != 'with stars')}{v}".removeprefix(f"1{joint}").lstrip("1")
    right = f"{f}({argument})"
    if manner == "mathematica":
        right = f"{str(f).title()}[{argument}]"
    elif manner == "latex":
        right = f"e^{{{argument}}}" if f is exp else rf"\{f} {argument}"
    elif manner in ("by hand", "pdf", "dots"):
        right = f"{f}{argument}"
    elif manner == "raised" and f is exp and rate is not w:
        right = f"e{argument.translate(RAISED)}"
    given = [(order, rng.randint(-2, 2), rng.randint(-3, 3)) for order in range(rng.randint(1, 2))]
    stated = (f"{values.format(y=y, x=v, p=p).split('|')[order]}={c}" for order, p, c in given)
    rng.shuffle(terms)
    text = whole.format(f"{'+'.join(terms)}={right}", ", ".join(stated))
    text = re.sub("=", "==", text) if manner == "mathematica" else text
    return text, made(coefficients, f(rate * v), v, given)


@pytest.mark.parametrize("manner", MANNERS)
def test_random_equations_are_read_back(manner, rng):
    for _ in range(25):
        text, expected = random_problem(rng, manner)
        try:
            assert_same(LinearODE(text), expected)
        except (AssertionError, InputError) as error:
            pytest.fail(f"{text!r}: {error}")


def derivative_texts(k):
    return {
        "primes": "y" + "'" * k,
        "raised": f"y^({k})",
        "Leibniz": f"d^{k}y/dx^{k}",
        "LaTeX": rf"\frac{{d^{{{k}}}y}}{{dx^{{{k}}}}}",
        "LaTeX raised": f"y^{{({k})}}",
        "Maple": f"diff(y(x), x${k})",
        "Maple's D": f"(D@@{k})(y)(x)",
        "Mathematica": f"D[y[x], {{x, {k}}}]",
        "Mathematica's Derivative": f"Derivative[{k}][y][x]",
        "SymPy": f"Derivative(y(x), (x, {k}))",
        "Sage": f"diff(y(x), x, {k})",
        "operator": f"Dx^{k}",
    }


@pytest.mark.parametrize("notation", derivative_texts(1))
def test_any_order_in_every_notation(notation, rng):
    for order in (4, 5, 11, 24, 50):
        lower, c = rng.randint(1, order - 1), rng.randint(2, 9)
        high, low = (derivative_texts(k)[notation] for k in (order, lower))
        found = LinearODE(f"{high} + {c}*x*{low}" + ("" if notation == "operator" else " = 0"))
        assert found == LinearODE([*[0] * lower, c * x, *[0] * (order - lower - 1), 1])
        assert LinearODE(str(found).split("equation ")[1].split(" in the")[0]) == found


def test_given_values_of_any_order():
    ode = LinearODE("y^(iv) = y, y(0) = y'(0) = y''(0) = 1, y^(3)(0) = 1")
    assert ode.solution() == LinearODE("y'''' = y").solution([0, 1, 1, 1, 1])
    assert ode.solution()(1) == exp(1).n()


def test_a_polynomial_in_a_parameter_is_a_coefficient():
    a = QQ["a"].gen()
    assert LinearODE([a / 2, 1], variable="t") == LinearODE("y'(t) + a/2 y(t) = 0")


def test_gausss_equation_takes_another_variable():
    gauss = HypergeometricEquation.from_parameters(1, 2, QQ((1, 3)))
    expected = LinearODE(["-2", "1/3 - 4*t", "t*(1 - t)"])
    assert LinearODE(gauss, variable="t") == expected
