"""Parity automata and limit-deterministic Büchi automata, and checking with the latter."""

import random
import subprocess

import pytest
import spot

from support import FULL, read_table, run
from support.checking import assert_encloses, check, write
from support.languages import Language, random_formulas, read, sizes, split_automata, translate
from support.random_mdps import as_prism, random_formula, random_labels, random_model
from tooling import storm

FORMULAS = 2000 if FULL else 200
PLACES = pytest.mark.parametrize("flags", [[], ["--state-based"]], ids=["edges", "states"])

# To know whether the last coin shows heads, this automaton has to guess a step ahead.
CLAIRVOYANT = """HOA: v1 Start: 0 AP: 1 "heads" Acceptance: 1 Inf(0) --BODY--
State: 0 [t] 1 [t] 2 State: 1 [0] 3 State: 2 [!0] 3 State: 3 [t] 3 {0} --END--"""
COIN = """mdp module m s : [0..2]; [toss] s=0 -> 0.7 : (s'=1) + 0.3 : (s'=2); [] s>0 -> true;
[idle] s>0 -> true; endmodule label "heads" = s=1;"""


def automata(formulas, kind, flags):
    return zip(
        formulas, split_automata(translate(formulas, "--acceptance", kind, *flags)), strict=True
    )


@PLACES
def test_parity_automata_have_the_language_and_one_colour_an_edge(flags):
    for formula, hoa in automata(random_formulas(FORMULAS, 1), "parity", flags):
        Language(formula).check(hoa)
        automaton = read(hoa)
        colours = automaton.num_sets()
        assert f"acc-name: parity min even {colours}\n" in hoa
        assert automaton.get_acceptance() == spot.acc_code(f"parity min even {colours}"), hoa
        assert spot.is_colored(automaton), hoa


@PLACES
def test_buchi_automata_have_the_language_and_stop_guessing(flags):
    guessing = 0
    for formula, hoa in automata(random_formulas(FORMULAS, 2), "buchi", flags):
        automaton, language = spot.automaton(hoa), Language(formula)
        assert automaton.acc().is_buchi() and not automaton.intersects(language.outside), formula
        assert not spot.complement(automaton).intersects(language.inside), formula
        pending = [edge.dst for edge in automaton.edges() if edge.acc]
        final = set(pending)
        while pending:
            edges = list(automaton.out(pending.pop()))
            for index, edge in enumerate(edges):
                assert all(
                    edge.cond & other.cond == spot.buddy.bddfalse for other in edges[:index]
                ), hoa
                if edge.dst not in final:
                    final.add(edge.dst)
                    pending.append(edge.dst)
        guessing += not spot.is_deterministic(automaton)
    assert guessing > FORMULAS / 10


def test_parity_automata_are_no_larger_than_spots(corpus):
    formulas = [row["formula"] for row in read_table(corpus / "reference" / "automaton-sizes.tsv")]
    ours = sum(line["states"] for line in sizes(formulas, "--acceptance", "parity"))
    theirs = [spot.translate(it, "parity", "deterministic", "complete", "high") for it in formulas]
    assert ours <= sum(automaton.num_states() for automaton in theirs)


@pytest.mark.parametrize("kind", ["parity", "buchi"])
def test_graphviz_reads_them(kind):
    text = translate(['FG "a\\"b" | GF(c & X c)'], "--acceptance", kind, "--format", "dot")
    assert subprocess.run(["dot"], input=text, text=True, capture_output=True, check=True).stdout


def test_buchi_automata_give_storms_maximum(tmp_path):
    guessing = fractional = 0
    for seed in range(1000 if FULL else 60):
        rng = random.Random(seed)
        model = random_model(rng, is_chain=False)
        path = write(tmp_path, as_prism(model, random_labels(rng, len(model)), "mdp"))
        formula = random_formula(rng, 3)
        expected = storm.exact_value(path, f"Pmax=? [ {formula} ]")
        if expected is None:
            continue
        flags = ["--acceptance", "buchi", *["--state-based"] * (seed % 2)]
        hoa = run("dgrw", "translate", "--syntax", "prism", "-f", formula, *flags).stdout
        chain = tmp_path / "chain.tra"
        export = ["--export-strategy", chain, "--strategy-format", "tra"]
        (answer,) = check(path, flags=["--automaton", write(tmp_path, hoa, "a.hoa"), *export])
        assert_encloses(answer, expected, slack=1e-12)
        assert_encloses(check(chain, f"P=? [ {formula} ]")[0], expected, slack=2e-6)
        guessing += not spot.is_deterministic(spot.automaton(hoa))
        fractional += 0 < expected < 1
    assert min(guessing, fractional) >= 10


def test_guesses_cannot_see_the_future_and_the_warning_says_so(tmp_path):
    model, automaton = write(tmp_path, COIN), write(tmp_path, CLAIRVOYANT, "a.hoa")
    done = run("dgrw", "check", model, "--automaton", automaton)
    assert "Result: 0.7 " in done.stdout and "taken to be good for MDPs" in done.stderr
    assert "good for MDPs" in check(model, flags=["--automaton", automaton])[0]["assumes"]


@pytest.mark.parametrize(
    ("flag", "message"), [("--min", "is nondeterministic"), ("--fair", "needs a deterministic")]
)
def test_guesses_serve_only_plain_maxima(tmp_path, flag, message):
    model, automaton = write(tmp_path, COIN), write(tmp_path, CLAIRVOYANT, "a.hoa")
    assert message in run("dgrw", "check", model, "--automaton", automaton, flag, status=2).stderr


def test_any_of_several_initial_states_may_be_guessed(tmp_path):
    hoa = CLAIRVOYANT.replace("Start: 0", "Start: 1 Start: 2")
    (answer,) = check(write(tmp_path, COIN), flags=["--automaton", write(tmp_path, hoa, "a.hoa")])
    assert answer["value"] == 1
