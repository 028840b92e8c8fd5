"""The files of `--export-strategy`, and the programs that read them."""

import shutil
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from support import prism as stock
from support import run
from support.checking import assert_encloses, check, write
from support.objectives.chains import Chain
from support.objectives.examples import FERRY
from tooling import prism_log

TOUR = '(G F "island") & (G F "reef")'
# The query, its flags, and the value that a formula has under its strategy.
CASES = {
    "tour": (f"Pmax=? [ {TOUR} ]", [], TOUR, Fraction(3, 4)),
    "minimum": (f"Pmin=? [ !({TOUR}) ]", [], f"!({TOUR})", Fraction(1, 4)),
    "step bound": ('Pmax=? [ F=3 "reef" ]', [], 'X X X "reef"', Fraction(3, 4)),
    "fair": ('Pmin=? [ G F "reef" ]', ["--fair"], TOUR, Fraction(3, 4)),
    "multi": (
        'multi(Pmax=? [ (F G !"reef") & (G F at=2) ], P>=0.5 [ G F "reef" ])',
        [],
        '(F G !"reef") & (G F "island")',
        Fraction(1, 4),
    ),
}


def export(folder, name, form, query, *flags, model=FERRY):
    """The exported file, and what was written to standard error."""
    options = ["--export-strategy", folder / name, "--strategy-format", form, *flags]
    return folder / name, run("dgrw", "check", write(folder, model), "--pf", query, *options).stderr


@pytest.mark.parametrize("case", CASES)
def test_storm_and_dgrw_check_find_the_value_on_the_chain(tmp_path, case):
    query, flags, formula, expected = CASES[case]
    path, _ = export(tmp_path, "s.tra", "tra", query, *flags)
    assert Chain(path).values([f"P=? [ {formula} ]"], {}) == pytest.approx([expected])
    answer, aground = check(path, f"P=? [ {formula} ]", 'P=? [ F "deadlock" & at=4 ]')
    assert answer["model_type"] == "DTMC"
    assert_encloses(answer, expected, slack=1e-6)
    assert_encloses(aground, Fraction(1, 4), slack=1e-12)


@pytest.mark.parametrize("case", ["tour", "multi"])
def test_prism_finds_the_value_on_the_chain(prism, tmp_path, case):
    query, flags, formula, expected = CASES[case]
    export(tmp_path, "s.tra", "tra", query, *flags)
    files = ["-importmodel", tmp_path / "s.tra,sta,lab", "-dtmc"]
    log = stock.execute(prism, *files, "-pf", f"P=? [ ({formula}) & (F at=1) ]").stdout
    (answer,) = prism_log.answers(log)
    assert answer.value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("case", ["tour", "multi"])
def test_graphviz_draws_the_chain_whatever_the_names(tmp_path, case):
    if not shutil.which("dot"):
        pytest.skip("Graphviz was not found")
    query, flags, _, _ = CASES[case]
    model = FERRY.replace("[launch]", "[digraph]").replace("[home]", "[edge]")
    model = model.replace("module ferry", "module subgraph node : [-2..0] init -1; strict : bool;")
    path, _ = export(tmp_path, 'a "b" -> é.dot', "dot", query, *flags, model=model)
    svg = subprocess.run(["dot", "-Tsvg", path], capture_output=True, check=True)
    texts = " ".join(t.text for t in ElementTree.fromstring(svg.stdout).findall(".//{*}text"))
    assert not svg.stderr
    for word in ["node=-1,strict=false,at=4", "digraph", "edge", "0.75"]:
        assert word in texts


@pytest.mark.parametrize("form", ["jsonl", "tra", "dot"])
@pytest.mark.parametrize("ending", ["jsonl", "tra", "dot", "txt"])
def test_an_ending_of_another_format_is_warned_of(tmp_path, form, ending):
    model = FERRY.replace("[wait]   at=1", "[wait] at=1 | at=4")
    path, messages = export(tmp_path, f"s.{ending}", form, CASES["tour"][0], model=model)
    assert ("--strategy-format" in messages) == (ending not in (form, "txt")), messages
    assert path.read_text().startswith(
        {"jsonl": "{", "tra": tuple("123456789"), "dot": "digraph"}[form]
    )


@pytest.mark.parametrize("query", ['E [ F "reef" ]', '1 - Pmax=? [ F "reef" ]'])
def test_a_property_without_a_strategy_is_refused(tmp_path, query):
    flags = ["--pf", query, "--export-strategy", tmp_path / "s.jsonl"]
    assert "strategy" in run("dgrw", "check", write(tmp_path, FERRY), *flags, status=2).stderr
    assert not (tmp_path / "s.jsonl").exists()
