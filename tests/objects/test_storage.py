import cmath
import copy
import json
import pickle
import pickletools

import pytest
from oracles import DATA, q
from sage.all import SR, dumps, hypergeometric, load, loads, oo, save

from sage_klein import (
    Algebraic2F1,
    DarbouxCurve,
    HypergeometricEquation,
    LinearODE,
    LinearSystem,
    closed_form,
    contiguous_relation,
    from_json,
    generating_function,
    klein_covering,
)


def objects():
    """One of each kind that users can hold. The stored files have them in this order."""
    f, a = Algebraic2F1("1/4", "3/4", "2/3", "27*t^2/(4 - t)"), SR.var("a")
    psi = klein_covering(q("1/5 1/2 2/3"))
    return [
        psi,
        klein_covering(q("1/2 3/2 2/5")),
        LinearODE(["-11*z/100", "6*z^2", "4*(z^3 + 1)"]).klein_covering(),
        LinearODE(["27*x", 0, "16*(x^3 - 1)^2"]).klein_covering(),
        LinearODE(["27*x", 0, "8*(x^3 - 2)^2"]).klein_covering(),
        HypergeometricEquation.from_parameters(q("1/4 7/12 4/3")),
        psi.equation().schwarz_type(),
        LinearODE(["-x", 0, 1], max_order=7),
        f,
        f.radicals_domain(),
        Algebraic2F1(f.parameters()).darboux_evaluation(),
        contiguous_relation((a + 1, "1/3", "1/2"), (a, "1/3", "1/2"), (a, "1/3", "3/2")),
        DarbouxCurve("XIII"),
        DarbouxCurve("XIII").evaluations()[2],
        psi.steps(),
        psi.steps().G2,
        psi.equation().schwarz_map(),
    ]


def objects_of_version_2():
    """The first three also have JSON."""
    lame = LinearODE(["-11*sqrt(2)*x/100", "6*sqrt(2)*x^2", "4*(sqrt(2)*x^3 + 1)"])
    franel = LinearODE.guess("1, 2, 10, 56, 346, 2252, 15184, 104960, 739162, 5280932, 38165260")
    formula = closed_form("2F1(1/4, 3/4; 2/3; x)", near=-1)
    return [
        lame.klein_covering(),
        franel.pullback(),
        LinearODE("y'' = x y").pullback(),
        franel,
        LinearODE("y'' + sqrt(2) k y = sin(x)"),
        formula,
        formula.domain(),
        closed_form("2F1(1/3, 1/3; 5/6; -27)", proof=False),
        closed_form("2F1(a, b; c; x) + 2F1(1/2, 1/2; 2; x)"),
        closed_form("4F3(1/5, 2/5, 3/5, 4/5; 1/2, 3/4, 5/4; 1/2)"),
    ]


def objects_of_version_3():
    generic = closed_form("2F1(a, 1; 2; x) + 2F1(-5, b; c; x)")
    return [generic, generic.domain(), closed_form("4F3(1/5, 2/5, 3/5, 4/5; 1/2, 3/4, 5/4; 1/2)")]


def equations_of_version_3():
    return [
        LinearODE("y'' + pi^2 y = x, y(0) = a, y'(1) = 1/2"),
        LinearODE("sqrt(2) y'' + 2sqrt(k m) y' + k y = 0"),
    ]


def solutions_of_version_3():
    return [
        LinearODE("x y^(4) + y = sin(x)"),
        LinearODE("y''' + a x y = 0").solution([1, 2, "pi", 4], rhs="x"),
        LinearODE("x y'' + y' + x y = 0").solution(series=["b"]),
        LinearODE.guess([1, 1, 2, 5, 14, 42, 132, 429]).solution(series=[1]),
    ]


def formulas_of_version_3():
    return [
        LinearODE("y'' + x^a cos(x) y = 1, y(1) = 2"),
        LinearODE("y'' + exp(x) y = 0").solution([0, 1, 0]),
        LinearODE("y''' - y'' - x y' + x y = 0").factor(),
    ]


def roots_of_version_3():
    """Each formula has a power whose base is protected from Sage."""
    return [closed_form("0F1(; 3/2; 1/x)"), closed_form("1F0(-1/3; ; 1 - exp(I*x))")]


def assert_same(found, expected):
    assert len(found) == len(expected)
    for first, second in zip(found, expected):
        assert first == second and hash(first) == hash(second) and repr(first) == repr(second)


def test_round_trips(tmp_path):
    expected = objects()
    assert_same([loads(dumps(thing)) for thing in expected], expected)
    assert_same(copy.deepcopy(expected), expected)
    save(expected[0], str(tmp_path / "psi"))
    assert load(str(tmp_path / "psi")).verify()
    assert loads(dumps(expected[5])).parameters() == q("1/4 7/12 4/3")
    functions = [hypergeometric([n, 1], ["1/2"], 4 * SR.var("x")) for n in q("4/3 1/3 7/3")]
    relation = contiguous_relation(*functions)
    assert loads(dumps(relation)) == relation


def test_files_of_format_version_1_load():
    """The files were written once, by passagemath. They must never be regenerated."""
    expected = objects()
    assert_same(load(str(DATA / "version_1.sobj")), expected)
    rows = (DATA / "version_1.jsonl").read_text().splitlines()
    assert_same([from_json(row) for row in rows], expected[:5])


def test_files_of_format_version_2_load():
    expected = objects_of_version_2()
    assert_same([loads(dumps(thing)) for thing in expected], expected)
    found = load(str(DATA / "version_2.sobj"))
    assert_same(found, expected)
    assert found[5].minimal_polynomial() == expected[5].minimal_polynomial()
    rows = (DATA / "version_2.jsonl").read_text().splitlines()
    assert_same([from_json(row) for row in rows], expected[:3])


def test_closed_forms_of_version_2_are_proved_again_or_marked():
    halved, rooted, *solutions = load(str(DATA / "version_2_formulas.sobj"))
    assert str(halved) == "-1/(x - 1)\n  for x <= 1/2" and halved.is_proved()
    assert "sqrt" in str(rooted.expression()) and "checked numerically" in str(rooted)
    assert not rooted.is_proved() and closed_form(rooted).is_proved()
    assert loads(dumps(rooted)) == rooted
    equations = "y'' + (x^2 + 2) y' = 0", "(x^3 + x + 1) y'' + (3x^2 + 1) y' = 0"
    for stored, equation in zip(solutions, equations):
        assert abs((stored - LinearODE(equation).solutions()[1]).subs(x=1).n()) < 1e-12


def test_files_of_format_version_3_load():
    expected = objects_of_version_3()
    assert_same([loads(dumps(thing)) for thing in expected], expected)
    assert_same(load(str(DATA / "version_3.sobj")), expected)
    equations = load(str(DATA / "version_3_equations.sobj"))
    assert_same(equations, equations_of_version_3())
    assert str(equations[0].solve()) == str(equations_of_version_3()[0].solve())
    solutions = load(str(DATA / "version_3_solutions.sobj"))
    assert_same(solutions, solutions_of_version_3())
    assert solutions[1](2, a=3) == solutions_of_version_3()[1](2, a=3)
    things, basis = load(str(DATA / "version_3_formulas.sobj"))
    assert_same(things, formulas_of_version_3())
    assert str(basis) == str(LinearODE("x^2 y''' + 3x y'' + y' = y").solutions())


def test_stored_roots_keep_their_branch():
    found = load(str(DATA / "version_3_roots.sobj"))
    assert_same(found, roots_of_version_3())
    first, second = (formula.expression().expand() for formula in found)
    assert abs(complex(first.subs(x=-7).n()) - 0.907446) < 1e-6
    assert abs(complex(second.subs(x=4).n()) - cmath.exp(4j) ** (1 / 3)) < 1e-12


def test_pickles_hold_plain_numbers_and_name_one_function():
    names = [
        argument
        for code, argument, _ in pickletools.genops(pickle.dumps(objects(), 2))
        if code.name == "GLOBAL"
    ]
    assert names == ["sage_klein.objects.storage load_state"]


def test_json_keeps_huge_integers_exact():
    psi = klein_covering(q("301/5 1/2 602/3"))
    text = psi.to_json()
    assert (
        max(map(len, json.loads(text)["factors"][-1]["coefficients"])) > 4300
    )  # Python's own limit for int()
    assert (
        from_json(text)
        == from_json(text.encode("utf-16"))
        == from_json("\ufeff" + text + "\r\n")
        == psi
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "a newer sage_klein"),
        ({"format": "other"}, "not data from sage_klein"),
        ({"constant": "2"}, "fails its certificate"),
        ({"constant": 1.0}, "not an exact number"),
        ({"constant": "1/0"}, "damaged"),
        ({"degree": 12}, "fails its certificate"),
        ({"group": "S4"}, "fails its certificate"),
        ({"factors": []}, "fails its certificate"),
        ({"factors": [{}]}, "damaged"),
    ],
    ids=str,
)
def test_damaged_json_is_refused(change, message):
    state = json.loads(klein_covering(q("1/5 1/2 2/3")).to_json())
    with pytest.raises(ValueError, match=message):
        from_json(json.dumps({**state, **change}))


def test_a_stored_parameter_may_have_any_name():
    for name in ("I", "pi", "exp", "O"):
        p = SR.symbol(name)
        relation = contiguous_relation((p + 1, 2, 3), (p, 2, 3), (p, 3, 3))
        assert loads(dumps(relation)).coefficients() == relation.coefficients()


def test_text_that_is_not_json():
    with pytest.raises(ValueError, match="not valid JSON"):
        from_json('{"format": "sage_kl')


def test_a_formula_near_a_complex_point_keeps_its_domain():
    formula = closed_form("2F1(1/3, 2/3; 1/2; x)", near="2 + I")
    loaded = pickle.loads(pickle.dumps(formula))
    assert loaded == formula and str(loaded.domain()) == "x near I + 2"
    assert "2 + I" in loaded.domain() and -5 not in loaded.domain()


def sequences_and_maps_of_version_3():
    return [
        generating_function([1, 0, 1, 2, 9, 44, 265, 1854, 14833, 133496]),
        generating_function("a(n) = 2a(n-1) for n > 3", [5, 7, 7], offset=1),
        LinearODE("(x^3 - 34x^2 + x) y'' + (2x^2 - 51x + 1) y' + (x - 10) y/4 = 0").pullback(),
        closed_form("elliptic_kc(x) = elliptic_ec(x)"),
    ]


def test_sequences_and_maps_of_format_version_3_load():
    assert_same(load(str(DATA / "version_3_sequences.sobj")), sequences_and_maps_of_version_3())


def formulas_with_our_functions():
    """Plain expressions, whose pickles name the module of each of our symbolic functions."""
    return [
        LinearODE("y' = exp(x^3 + x)").solve([0, 0]),
        LinearODE("y''' - y' - y = 0").solve([0, 3, 0, 2]),
        LinearODE("x^2 y''' + 3x y'' + y' = y").solutions()[1],
        LinearODE("y''' = x y").solutions()[0],
        SR(closed_form("2F1(-1/60, 19/60; 4/5; 1/3)")),
    ]


@pytest.mark.parametrize("name", ["version_3_functions", "version_3_moved_functions"])
def test_formulas_load_whichever_modules_they_name(name):
    """The second file names the modules in the subfolders of ``symbolic/``."""
    for stored, fresh in zip(load(str(DATA / f"{name}.sobj")), formulas_with_our_functions()):
        found, expected = (complex(f.subs(x=0.5).n()) for f in (stored, fresh))
        assert abs(found - expected) < 1e-12 * abs(expected)


def results_of_version_4():
    catalan = generating_function("F = 1 + x*F^2")
    bessel = LinearODE("x y'' + y' + x y = 0").solution(series=[1])
    return [
        generating_function("exp(x)/(1 - x)", kind="exponential"),
        catalan * bessel,
        bessel(SR("x - 1")),
        LinearODE("y'' + a x^3 y + y = 0").solution([1, 1, 0]).derivative(),
        closed_form("2F1(1, 1; 2; x)") + 1,
    ]


def test_results_of_format_version_4_load():
    assert_same(load(str(DATA / "version_4_results.sobj")), results_of_version_4())


def results_at_singular_points():
    legendre = LinearODE("4x(1 - x) y'' + (4 - 8x) y' = y")
    heun = LinearODE("x(x - 1)(x - 3) y'' + (x^2 - 1) y' + (x - 2) y = 0")
    return [
        legendre.solution(series=[1]).expansion(at=1, terms=2),
        heun.solution(series=[1]).expansion(at=-oo, terms=2, digits=20),
        legendre.solution(series="log(1 - x)"),
        legendre.solution(series=[1], at=1),
        LinearODE("y'' = (x^3 + 1) y, y(0) = 1, y(oo) = 0").solution(),
        generating_function("F = 1 + x*F + x^3*F^2").asymptotics(2),
        generating_function("a(n) = 2*(n-1)*a(n-1) - (n-1)^2*a(n-2)", [1, 0]).asymptotics(),
    ]


def test_results_at_singular_points_of_format_version_4_load():
    stored = load(str(DATA / "version_4_singular_points.sobj"))
    assert_same(stored, results_at_singular_points())


def sums_and_terms():
    apery = generating_function("a(n) = Sum_{k=0..n} C(n,k)^2 C(n+k,k)^2")
    return [
        apery,
        apery.certificate(),
        closed_form("Sum_{k=0..n} (-1)^k C(n,k)^2"),
        closed_form("Sum_{k=m..n} x^k"),
        closed_form("y(n) = 2 r cos(t) y(n-1) - r^2 y(n-2)"),
        closed_form("Sum_{k=0..39} C(n,k) = 2^n"),
    ]


def test_sums_and_terms_of_format_version_4_load():
    stored = load(str(DATA / "version_4_sums.sobj"))
    assert list(map(str, stored)) == list(map(str, sums_and_terms()))
    assert stored[0].certificate().verify() and stored[1].verify()
    assert stored[2](4) == 6 and stored[5].first_failure() == 40


def maps_and_their_lists():
    gauss = HypergeometricEquation("p, p, 2p")
    lame = LinearODE("(4x^3 - 3x) y'' + (6x^2 - 3/2) y' = (15x/4 + B) y")
    maps = gauss.transformations()
    pullback = LinearODE("y''' = x^2 y").pullback()
    return [gauss, maps, maps[0], maps[0].identity(), pullback, lame.liouvillian_parameters()]


def test_maps_and_their_lists_of_format_version_4_load():
    stored, fresh = load(str(DATA / "version_4_maps.sobj")), maps_and_their_lists()
    assert stored == fresh and list(map(str, stored)) == list(map(str, fresh))


def systems_and_steps():
    system = LinearSystem("x'' = -a y + H(t - 1), y' = x, x(0) = 1, x'(0) = 0, y(0) = 0")
    elliptic = LinearSystem("K' = (E - (1 - m) K)/(2m (1 - m)), E' = (E - K)/(2m)")
    green = LinearODE("y'' = delta(x - a), y(0) = 0, y(1) = 0").solution()
    solution = elliptic.solution("K(0) = E(0) = pi/2")
    return [system, solution, solution["E"], green, green.derivative()]


def test_systems_and_steps_of_format_version_4_load():
    stored, fresh = load(str(DATA / "version_4_systems.sobj")), systems_and_steps()
    assert stored == fresh and list(map(str, stored)) == list(map(str, fresh))
    assert stored[1](0.5) == fresh[1](0.5) and stored[4](0.75, a=0.5) == 0.5
