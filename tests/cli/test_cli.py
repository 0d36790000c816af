import io
import subprocess
import sys

import pytest
from oracles import ROOT, q

from sage_klein import from_json, klein_covering
from sage_klein.cli.arguments import OPTIONS_OF, ROW_FORMATS, SYSTEM_FORMATS
from sage_klein.cli.results import RESULTS
from sage_klein.tables.rows import STARTS
from sage_klein.writing.syntax import SYNTAXES

LAME = "--ode -11*x/100 6*x^2 4*(x^3+1)"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "1/5 1/2 2/3",
            "X*(102400*X^2 - 11264*X - 11)^5/(180224000*X^3 + 4325376*X^2 - 21252*X + 1)^3",
        ),
        ("-1/3 -1/2 --algorithm groebner -2/3", "27*X/(4*X - 1)^3"),
        ("--parameters -1/4 5/12 2/3 --format latex", r"\frac{27\,X}{\left(4 X - 1\right)^{3}}"),
        ("1/3 1/2 2/3 --format magma", "psi := 27*X/(4*X - 1)^3;"),
        ("1/7 1/2 1/3 --show group", "infinite"),
        ("1/3 1/2 2/3 --show steps", "w = -27"),
        ("1/3 1/2 2/3 --show dual", "-3*s/(s^3 + 1)"),
        ("--parameters 1/2 1/2 1 --show algebraic", "False"),
        (
            "--parameters 1/4 3/4 2/3 --show value --at 1/3",
            "12*x^8 - 12*x^4 - 8*x^2 - 1\nthe value is its root 1.121",
        ),
        ("--parameters 1/2 1 1 --show value --at '1 + sqrt(-1)'", "x^4 + 1"),
        (
            "--parameters -1/2 -1/6 2/3 --argument 16*x --show series --terms 4",
            "1 + 2*x + 4*x^2 + 22*x^3 + O(x^4)",
        ),
        ("--parameters 1/2 1 1 --argument -t^2 --show polynomial", "t^2*F^2 + F^2 - 1"),
        ("--parameters 1/4 -5/12 1/3 --show transformation", "it holds between -Infinity and 4/5"),
        ("--simplify '2*hyp2f1(1/2, 1, 2, 8/9) + x'", "x + 3"),
        (
            "--simplify 'hyp2f1(1, 1, 2, x)'",
            "is left as it is: 2F1(1, 1; 2; X) is a transcendental",
        ),
        ("--simplify 'sin(x)'", "no hypergeometric function"),
        (
            "--simplify 'hyp2f1(a, 1, 2, x)' --format maple",
            "\n# hypergeometric((a, 1), (2,), x) is",
        ),
        ("'Hypergeometric2F1[1/2, 1, 1, -t^2]' --show polynomial", "t^2*F^2 + F^2 - 1"),
        ("--parameters 1/2 -1/6 2/3 --argument -x --show darboux", "where -x = "),
        ("""--ode "x^2 y'' - 2y = 0" --show solutions""", "x^2"),
        ("""--ode "r^2 R'' = 2R" --variable r --show solutions""", "r^2"),
        (
            """--ode "y'' + a y = 0" --show solutions""",
            "sin(sqrt(a)*x)\nthe basis may fail where a == 0",
        ),
        ("--ode 1/9 -x 1-x^2 --show solutions --at 0", "cos(1/3*arcsin(x))"),
        ("""--ode "y'' + y = x" --ics 0,1,0""", "x + cos(x) - sin(x)"),
        ("""--ode "x y'' + y' + x y = 0" --series 1 --format maple""", "BesselJ(0, x)"),
        ("--ode -x 0 1 --show liouvillian", "False\nit has an irregular point"),
        ("--ode -x 0 1 --show pullback", "degree 1 of Airy's equation"),
        (""" "y''' = x^2 y" --show pullback""", "0F2(; 3/5, 4/5)"),
        ("p p 2p --show transformations", "H(p, 1/2, 1/4) in degree 4"),
        (f"{LAME} --show monodromy", "(1,"),
        (LAME, "-1/x^3"),
        (""" "y'' + y = 0" """, "_K1*cos(x) + _K2*sin(x)"),
        ("""--ode "y'' + y = 0" """, "_K1*cos(x) + _K2*sin(x)"),
        (""" "x^2 y'' = 2y" """, "_K2"),
        ("""--ode "x^2 y'' = 2y" """, "Klein covering of degree 3"),
        ("""--ode "x^2 y'' = 2y, y(1) = 1, y'(1) = -1" """, "1/x"),
        (""" "y'' + y = x" --ics 0 1 0""", "x + cos(x) - sin(x)"),
        ("""--ics 0, -1, 0 "y'' + y = 0" """, "-cos(x)"),
        ("""--ode "y'' = y" --ics "y(0) = y'(0) = 1" """, "e^x"),
        ("--series 1 --parameters 1 1 2", "log("),
        ("--series 1 1/3 1/2 2/3", "hypergeometric("),
        ("'2F1(1,1;2;x)'", "-log(-x + 1)/x"),
        ("'2F1(1/4,3/4;2/3;x)'", "Klein covering of degree 1"),
        ("'hypergeometric_M(1,2,x)' --format maple", "exp(x)"),
        ("1,1,2,5,14,42,132,429", "2/(1 + sqrt(1 - 4*x))"),
        ("--sequence 1,1,2,5,14,42,132,429", "-1/2*sqrt(-4*x + 1)/x + 1/2/x\nthis is proved for"),
        ("--sequence 1,0,1,2,9,44,265,1854,14833,133496", "e^(-x)/(1 - x)\n  exponential; a guess"),
        ("1,2,5,14,42,132,429,1430 --offset 1 --show polynomial", "x*F^2 + 2*x*F + x - F"),
        ("1,4,36,400,4900,63504,853776,11778624,165636900 --show algebraic", "False\nit has a log"),
        ("'a(n) = n*a(n-1), a(0) = 1' --format oeis", "E.g.f.: 1/(1 - x).\na(n) = n*a(n-1) for"),
        ("'a(n) = n*a(n-1), a(0) = 1' --format maple", "# exponential"),
        ("1,1,2,5,14,42,132,429 --series 1 1 2", "a guess that 3 further terms confirm"),
        ("'2F1 (1, 1; 2; 1/2)'", "log("),
        ("'2F1(1/2, 1; 1; x)' --at 3/4", "x - 2"),
        ("1 1 2 5 14 42 132 429", "a guess that 4 further terms confirm"),
        ("'1/3, 1/2, 2/3'", "Klein covering of degree 3"),
        (f"{LAME} --show group", "A5\nits first invariant has degree 12"),
        (f"{LAME} --show solutions --format maple", "hypergeom([-1/60, 19/60], [4/5], "),
    ],
)
def test_results(run, line, expected):
    assert expected in run(line)


@pytest.mark.parametrize("show", RESULTS)
def test_every_result_in_every_common_format(run, show):
    needed = {
        "value": "--at 2",
        "solution": "--series 1",
        "connection": "--at 1",
        "term": "--index 9",
    }
    question = {
        "liouvillian-parameters": "--ode B+7x^2-x^6 0 1",
        **dict.fromkeys(("term-formula", "certificate"), "'a(n) = Sum_{k=0..n} C(n,k)^2'"),
    }.get(show, "1/3 1/2 2/3")
    line = f"{question} --show {show} {needed.get(show, '')}"
    text, loaded = run(line), from_json(run(f"{line} --format json"))
    if show in ("covering", "pullback"):
        assert loaded == klein_covering(q("1/3 1/2 2/3"))
    else:
        assert loaded["text"][0] in text and loaded["latex"][0] in run(f"{line} --format latex")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("--show group", 2, "give one question"),
        (f"{LAME} --show monodromy --max-degree 2", 1, "max_degree = 2"),
        (
            "--ode -x-3 -3*x^2-22*x+1 -x^3-11*x^2+x --show monodromy --max-degree 5",
            1,
            "up to the degree 5",
        ),
        ("sin(x)", 1, "no differential equation"),
        ("b000000.txt", 1, "No such file"),
        (""" "y'' = y" --near 1""", 2, "--near does not go with"),
        ("1/2 1/3", 1, "expected three"),
        ("1/7 1/2 1/3", 1, "infinite monodromy"),
        ("0.333 1/2 1/3", 1, "did you mean 1/3"),
        ("1/5 1/2 2/3 --algorithm fast", 1, "unknown algorithm"),
        ("1/5 1/2 2/3 --max-degree 5", 1, "above max_degree = 5"),
        ("1/5 1/2 2/3 --format pdf", 2, "invalid choice"),
        ("1/5 1/2 2/3 --show group --at 2", 2, "--at does not go with"),
        ("1/5 1/2 2/3 --table 3", 2, "one of"),
        ("1/5 1/2 2/3 --show radicals", 1, "not solvable"),
        ("1/3 1/2 2/3 --show value", 1, "needs a point"),
        ("--ode 1 x --show group", 1, "has the order 1"),
        ("--ode k/x^2 0 1 --show covering", 1, "infinite projective group"),
        ("--ode 'exit()' 0 1", 1, "unknown function"),
        ("--ode x^99999 0 1", 1, "exponent exceeds"),
        (f"{LAME} --show radicals", 1, "not for --ode"),
        ("--simplify '((2*x)^2000)^2000'", 1, "too large"),
        ("--table 3 --output /no/such/folder/table", 1, "No such file"),
    ],
)
def test_errors_are_one_line(run, line, status, message):
    assert message in run(line, status)


def test_values_series_and_recurrences_of_solutions(run):
    assert run(""" "y' = y" --ics 0 1 --at 1 --digits 25""") == "2.718281828459045235360287\n"
    assert run(""" "x y' = 1, y(1) = 0" --at -1 --path I""") == "3.14159265358979*I\n"
    assert run("1,1,2,5,14,42,132,429 --at 0.16").startswith("1.25000000000000\n")
    assert (
        run(""" "y''' = y" --series 1 1 1/2 --terms 4""") == "1 + x + 1/2*x^2 + 1/6*x^3 + O(x^4)\n"
    )
    assert "O(x^3)" in run(""" "y' = y" --ics 0 1 --terms 3 --format maple""")
    assert run(""" "x y'' + y' = 0" --terms 3""") == "1 + O(x^3)\nlog(x) + O(x^3)\n"
    assert run(""" "y' = y" --show recurrence""") == "(n + 1)*a(n + 1) - a(n) == 0\n"
    assert run(""" "y''' = (x^2 + 1) y" --ics 0 1 0 0 --show solution""").startswith("Solution of")
    assert "--ics with --at" in run(""" "y''' = (x^2 + 1) y" """, 1)
    assert run(""" "y''' = y'" --show factors""").count("(irreducible)") == 3
    assert "--ics or --series" in run(""" "y' = y" --at 1 --digits 5""", 1)


def test_the_options_name_what_there_is():
    assert list(OPTIONS_OF) == list(RESULTS) and tuple(SYNTAXES) == SYSTEM_FORMATS
    assert tuple(STARTS) == ROW_FORMATS


def test_the_first_examples_are_answered(run):
    examples = [line for line in run("").splitlines() if line.startswith("  sage-klein ")]
    assert len(examples) == 4 and all(run(line.removeprefix("  sage-klein ")) for line in examples)


def test_a_b_file_by_name_or_from_standard_input(run, tmp_path, monkeypatch):
    terms = [1, 1, 2, 5, 14, 42, 132, 429]
    text = "# Catalan\n" + "".join(f"{n} {term}\n" for n, term in enumerate(terms))
    (path := tmp_path / "catalan").write_text(text)
    terms = " ".join(map(str, terms))
    expected, flagged = run(terms), run(f"--sequence {terms}")
    for line in (path, f"--sequence {path}", "-", "--sequence -"):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        assert run(str(line)) == (flagged if "--sequence" in str(line) else expected)


@pytest.mark.parametrize(
    ("line", "status"),
    [("", 0), ("--help", 0), ("--version", 0), ("--ics", 2), ("--table 3 --jobs 0", 2)],
)
def test_help_and_usage_errors_need_no_sage(line, status):
    command = [sys.executable, "-S", "-E", "-m", "sage_klein", *line.split()]  # no site-packages
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == status and "sage-klein" in result.stdout + result.stderr
    assert "Traceback" not in result.stderr


def test_singular_points_are_reached(run):
    legendre = "\"4x(1 - x) y'' + (4 - 8x) y' = y\""
    assert run('"(1 + x^2) y\' = 1, y(0) = 0" --at -oo --digits 8') == "-1.5707963\n"
    assert "grows like log(1 - x)" in run(f"{legendre} --series 1 --at 1", status=1)
    expansion = run(f"{legendre} --series 1 --show expansion --at 1 --terms 1")
    assert expansion.startswith("-log(1 - x)/pi + 4*log(2)/pi + O(")
    assert (
        run("--parameters 1/2 1/2 1 --show expansion --at 1 --terms 1").lower() == expansion.lower()
    )
    assert run(f"{legendre} --series 1 --start 1 --at 1/2") == run(
        f"{legendre} --series 1 --at 1/2"
    )
    assert "[-0.318309886" in run(f"{legendre} --show connection --at 1 --digits 12")
    assert r"[-0.318310 \pm 1.14 \cdot 10^{-7}]" in run(
        f"{legendre} --show connection --at 1 --digits 5 --format latex"
    )
    lines = run(f"{legendre} --show monodromy-matrices --digits 5").splitlines()
    assert lines[0:7:3] == ["0", "1", "+Infinity"] and "6.283" in lines[1]
    assert run("\"y'' = x y, y(0) = 1, y(oo) = 0\" --at 1") == "0.381075283576411\n"
    assert "exp(-2/3*x^(3/2))" in run("\"y'' = x y\" --terms 2 --at oo")


@pytest.mark.parametrize("style", ["latex", "json", "maple", "pari"])
def test_expansions_and_asymptotics_have_every_format(run, style):
    catalan = "1,1,2,5,14,42,132,429"
    assert "guess" in run(f"{catalan} --show asymptotics --format {style}")
    assert "guess" in run(f"{catalan} --show expansion --at 1/4 --digits 5 --format {style}")


def test_terms_far_out_are_reached(run):
    motzkin = '"(n+2) a(n) = (2n+1) a(n-1) + 3(n-1) a(n-2), a(0) = 1, a(1) = 1"'
    assert run(f"{motzkin} --index 10^6 --modulus 1000000007") == "730822516\n"
    assert run("--sequence 1 1 2 5 14 42 132 429 --index 10").splitlines()[0] == "16796"
    assert run(f"{motzkin} --show asymptotics --format oeis").startswith("a(n) ~ ")
    assert run('"y\' = y" --ics 0 1 --index 4') == "1/24\n"
    assert run("--parameters 1/2 1/2 1 --show asymptotics").startswith("a(n) = 1/(pi*n)")
    assert "needs an index" in run(f"{motzkin} --show term", status=1)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (""" "x' = y, y' = -x" --ics 0 0 1""", "sin(t)\ncos(t)\nthese are x, y"),
        (""" "x' = y, y' = -x, x(0) = 0, y(0) = 1" --at 1 --digits 8""", "0.84147098\n0.54030231"),
        (""" "x' = y, y' = t x" --show equations""", "y'' - t*y = 0"),
        ("[[1,1],[0,1]] --show solutions --format maple", "[x*exp(x), exp(x)]"),
        (""" "y'' = delta(x - 1)" --ics 0 0 0""", "(x - 1)*heaviside(x - 1)"),
        (""" "y' = H(x - 1), y(0) = 0" --format mathematica""", "HeavisideTheta[x - 1]"),
        (""" "y' = f(x)" --ics 0 0""", "integral(f(xi), xi, 0, x)"),
    ],
)
def test_systems_and_steps(run, line, expected):
    assert expected in run(line)


def test_a_system_names_the_results_that_it_has(run):
    assert "--show solve, solutions" in run(""" "x' = y, y' = -x" --show group""", status=1)


@pytest.mark.sweep(0)
def test_the_recurrence_of_a_sum_whose_equation_is_beyond_the_limit(run):
    text = "a(n) = 1 + Sum_{k=floor(n/3)..2n} 2^k*C(2n-k+1,n+2k)*C(n+k,2k-1)"
    assert "a(n - 1)" in run(f"'{text}' --show recurrence")
