"""Equations inside the programs of other systems, and operators in Euler's derivation."""

import pytest
from sage.all import QQ, SR, OrePolynomialRing, diff, exp, factor, function, latex, log, pi

from sage_klein import InputError, LimitError, LinearODE

x, z, a, b, c, n, theta = SR.var("x z a b c n theta")
y = function("y")(x)
PROBLEM = "x*y'' + 2*y = exp(x), y(1) = 3, y'(1) = -1"


@pytest.mark.parametrize(
    "text",
    [
        "ode:=x*diff(diff(y(x),x),x)+2*y(x) = exp(x); \nic:=[y(1) = 3, D(y)(1) = -1];\n"
        "dsolve([ode,op(ic)],y(x), singsol=all);",
        "Order:=6: ode:=x*diff(y(x),x$2)+2*y(x) = exp(x): ic:=y(1) = 3, D(y)(1) = -1: "
        "dsolve([ode,ic],y(x),type='series',x=1);",
        "k := 1; m := k + 1; ode := x*diff(y(x),x$2)+m*y(x) = exp(x); ic := y(1)=3, D(y)(1)=-1;",
        "ode=x*D[y[x],{x,2}]+2*y[x]==E^x; ic={y[1]==3,Derivative[1][y][1] ==-1};",
        "e1 = x y''[x]+2 y[x]==E^x; DSolve[{e1, {y[1]==3, y'[1]==-1}},y[x],x,Method -> Automatic]",
        'from sympy import * x = symbols("x") y = Function("y") '
        "ode = Eq(x*Derivative(y(x), (x, 2)) + 2*y(x) - exp(x),0) "
        "ics = {y(1): 3, Subs(Derivative(y(x), x), x, 1): -1} dsolve(ode,func=y(x),ics=ics)",
        "L = x*y(x).diff(x, 2) + 2*y(x)\n"
        "sol = sp.dsolve(sp.Eq(L, sp.exp(x)), ics={y(1): 3, y(x).diff(x).subs(x, 1): -1})",
        "s: ode2(x*'diff(y,x,2)+2*y=%e^x,y,x)$ ic2(s,x=1,y=3,'diff(y,x)=-1);",
        r"\[ \boxed {x y^{\prime \prime }+2 y={\mathrm e}^{x}} \] With initial conditions "
        r"\begin {align*} [y \left (1\right ) = 3, y^{\prime }\left (1\right ) = -1] \end {align*}",
        r"{}x y''+2y=e^x, y(1)=3, y'(1)=-1",
        "(x D^2 + 2) y = e^x, y(1) = 3, y'(1) = -1",
    ],
    ids=lambda text: text[:20],
)
def test_one_problem_in_every_system(text):
    assert LinearODE(text) == LinearODE(PROBLEM)


@pytest.mark.parametrize(
    ("text", "equation"),
    [
        (
            "(pn_(3),ans:contrib_ode(eqn:'diff(y,x,2)+a*%e^-(2*x)*y,y,x));",
            diff(y, x, 2) + a * exp(-2 * x) * y,
        ),
        ("dsolve(Eq(f(x).diff(x), n*f(x)), f(x), n=6)", diff(y, x) - n * y),
        ("eq = y(x).diff(x) + y(x)", diff(y, x) + y),
        ("c = a*y'", a * diff(y, x) - c),
        ("y' = xln|x| + 2|x - 1|", diff(y, x) == x * log(abs(x)) + 2 * abs(x - 1)),
        (
            r"y' = \ln\left|x\right| x + ||x| - \pi|",
            diff(y, x) == x * log(abs(x)) + abs(abs(x) - pi),
        ),
        ("Dx^2 + theta*x", diff(y, x, 2) + theta * x * y),
        ("D(D + 1) y = x", diff(y, x, 2) + diff(y, x) == x),
        ("d^2 + theta", diff(y, x, 2) + theta * y),
        ("y' = theta*y", diff(y, x) - theta * y),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_against_the_symbolic_equation(text, equation):
    assert LinearODE(text) == LinearODE(equation)


@pytest.mark.parametrize(
    "text",
    [
        "theta(theta + c - 1) - z(theta + a)(theta + b)",
        "\u03b8(\u03b8+c\u22121)F = z(\u03b8+a)(\u03b8+b)F",
        r"\left[\vartheta(\vartheta+c-1) - z(\vartheta+a)(\vartheta+b)\right]\Pi(z) = 0",
        r"\mathcal{L} = \delta(\delta+c-1) - z(\delta+a)(\delta+b), \quad \delta = z\frac{d}{dz}",
        "L y = 0 where L = D(D + c - 1) - z(D + a)(D + b), D = z d/dz",
        "(1 - z)*Tz^2 + (c - 1 - (a + b)*z)*Tz - a*b*z",
    ],
    ids=ascii,
)
def test_gausss_operator(text):
    assert LinearODE(text) == LinearODE([-a * b, c - (a + b + 1) * z, z * (1 - z)], variable=z)


def test_random_products_of_operators_agree_with_sages_ore_ring(rng):
    ring = QQ["z"]
    v, D = ring.gen(), OrePolynomialRing(ring, ring.derivation(), "D").gen()
    for _ in range(15):
        texts, product = [], 1
        for _ in range(rng.randint(1, 3)):
            p, k, j, q = (
                rng.randint(2, 900),
                rng.randint(1, 2),
                rng.randint(0, 2),
                rng.randint(1, 5),
            )
            primes = str(latex(factor(6 * (p % 90 + 1)))).replace(r"\cdot ", "")
            texts.append(rf"(\theta^2 - {primes} z^{k}({q}\theta+{p})^{j})")
            product *= (v * D) ** 2 - 6 * (p % 90 + 1) * v**k * (q * v * D + p) ** j
        assert LinearODE("".join(texts)) == LinearODE(product), texts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("theta^2*z - 1", r"z\*theta or the product of operators"),
        ("theta^2 = z", "part of the operator or a forcing term"),
        ("theta^2 - a", "which variable"),
        ("theta^2 - x - z", "which variable"),
        ("theta^2 - c*z - d", "d or theta may be the derivation"),
        ("theta^2 y + y^2 = 0", "not linear"),
        ("theta^2 y + theta = 0", "must act on y"),
        ("theta^2 - z where theta = z^2 d/dz", "no other derivation"),
        ("theta^2 - 2 101 z", "unexpected '101'"),
        ("ode = y'[x] == y[x]; DSolve[{ode, ic}, y[x], x]", "does not say what ic is"),
        ("ode := y' = y; ode := y' = 2*y", "assigned twice"),
        ("y'' = y, ics=[0, 1, 2]", "list of numbers"),
        ("I = symbols('I'); ode = Eq(I*y(x).diff(x), 1)", "read as a constant"),
        ("y' = ln|x", "not closed"),
        (r"y' = \operatorname {Floor}\left (t -1\right )", "unknown function Floor"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        LinearODE(text)


def test_values_may_be_sympys_dictionary():
    ode = LinearODE("y'' = y")
    assert ode.solution("{y(0): 1, y(x).diff(x).subs(x, 0): 2}") == ode.solution([0, 1, 2])


def test_the_work_is_bounded():
    doubling = "; ".join(f"eq{k + 1} = eq{k} + eq{k}" for k in range(40))
    for text in ("(theta - z)^60", f"eq0 = y'; {doubling}"):
        with pytest.raises(LimitError):
            LinearODE(text)
