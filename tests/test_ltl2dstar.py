"""`dgrw-ltl2dstar`, as ltl2dstar's users call it. Spot reads ltl2dstar's formats."""

import pytest
import spot

from support import FULL, run
from support.languages import Language, random_formulas

RESPONSE = "G i a F b\n"


def ltl2dstar(formula, *options, status=0):
    return run("dgrw-ltl2dstar", *options, "-", "-", input=formula, status=status)


@pytest.mark.parametrize(
    ("options", "first_line", "condition"),
    [
        ([], "DRA v2 explicit", "Rabin"),
        (["--automata=streett"], "DSA v2 explicit", "Streett"),
        (["--automata=rabin", "--output-format=hoa"], "HOA: v1", "Rabin"),
        (["--automata=streett", "-H"], "HOA: v1", "Streett"),
    ],
)
def test_random_formulas(options, first_line, condition):
    for formula in random_formulas(2000 if FULL else 50, 3):
        text = ltl2dstar(spot.formula(formula).to_str("lbt"), *options).stdout
        automaton = spot.automaton(text)
        pairs = automaton.num_sets() // 2
        assert text.startswith(first_line) and automaton.prop_state_acc().is_true()
        assert automaton.get_acceptance() == spot.acc_code(f"{condition} {pairs}"), text
        Language(formula).check(automaton.to_str())


def test_atoms_come_in_the_order_of_the_formula_even_if_they_do_not_matter():
    assert '\nAP: 3 "z" "x y" "b"\n' in ltl2dstar('& G z | "x y" | b ! b').stdout


def test_a_scripts_options_change_nothing(tmp_path):
    (tmp_path / "f.ltl").write_text(RESPONSE)
    options = "--ltl2nba=spin:./ltl2ba@-d --stutter=no --safra=all,-rename --output=automaton -t x"
    run("dgrw-ltl2dstar", *options.split(), "f.ltl", "f.dra", cwd=tmp_path)
    assert (tmp_path / "f.dra").read_text() == ltl2dstar(RESPONSE).stdout


def test_the_complement_and_extra_files(tmp_path):
    extra = f"--extra-output=hoa:{tmp_path / 'a.hoa'}"
    assert (
        ltl2dstar(RESPONSE, "--complement-input=yes", "--output=dot", extra).stdout[:7] == "digraph"
    )
    Language("!G(a -> F b)").check((tmp_path / "a.hoa").read_text())


@pytest.mark.parametrize(
    ("formula", "kind"),
    [("& i G F a G F b i G F c G F d", "DSA"), ("| & F G a G F b & F G c G F d", "DRA")],
)
def test_the_smaller_kind_is_chosen(formula, kind):
    assert ltl2dstar(formula, "--automata=rabin,streett").stdout.startswith(kind)


@pytest.mark.parametrize("option", ["--output=nba", "--automata=original-nba", "--input=nba", "-B"])
def test_what_needs_a_buchi_automaton_is_refused(option):
    assert "does not support" in ltl2dstar(RESPONSE, option, status=2).stderr


def test_a_faulty_formula_has_a_place_and_leaves_no_file(tmp_path):
    done = run("dgrw-ltl2dstar", "-", tmp_path / "a", input="U a", status=2)
    assert "<stdin>:1:4" in done.stderr and not list(tmp_path.iterdir())
