"""`dgrw translate` and `dgrw-ltl2da` as programs: input, output, errors and limits."""

import json
import math
import os
import resource
import shutil
import signal
import subprocess
import time
from xml.etree import ElementTree

import pytest
import spot

from support import command, run
from support.languages import Language, fairness, random_formulas, sizes, split_automata

FORMULAS = "# régime\nG(request -> F grant)\n\n\tFG up\t\n"


def translate(*args, **options):
    return run("dgrw", "translate", *args, **options)


@pytest.mark.parametrize("syntax", ["spot", "spin", "lbt"])
def test_reads_what_spot_prints(syntax):
    formulas = random_formulas(150, seed=7, size=(3, 12))
    for notation in [syntax, "utf8"] if syntax == "spot" else [syntax]:
        text = "\n".join(spot.formula(formula).to_str(notation) for formula in formulas)
        output = translate("--syntax", syntax, "-F", "-", input=text).stdout
        for formula, automaton in zip(formulas, split_automata(output), strict=True):
            Language(formula).check(automaton)


@pytest.mark.parametrize(
    "saved",
    [
        FORMULAS.encode("utf-8-sig"),
        FORMULAS.encode("utf-16"),
        FORMULAS.encode("utf-16-be"),
        FORMULAS.encode("latin-1"),
        FORMULAS.replace("\n", "\r\n").encode(),
        FORMULAS.rstrip().encode(),
    ],
    ids=["bom", "utf-16", "utf-16-be", "latin-1", "crlf", "no final newline"],
)
def test_files_as_people_save_them(saved, tmp_path):
    path = tmp_path / "mes propriétés.ltl"
    path.write_bytes(saved)
    expected = translate("-f", "G(request -> F grant)", "-f", "FG up").stdout
    assert translate("-F", path).stdout == expected


def test_a_bad_line_is_named_and_the_others_are_translated():
    done = translate("-F", "-", "--stats", input="Fa\nG(a & )\nGb\n", status=2)
    assert [json.loads(line)["formula"] for line in done.stdout.splitlines()] == ["Fa", "Gb"]
    assert "<stdin>:2:7: expected an atom" in done.stderr


def test_two_readings_are_named():
    done = translate("-f", 'G F "a" & "b"', status=2)
    assert "--syntax spot" in done.stderr and "`G F (a & b)` with --syntax prism" in done.stderr
    assert done.stdout == ""


def test_names_stay_text_in_hoa():
    formula = r'"say \"hi\"" U "back\\slash --END--"'
    automaton = spot.automaton(translate("-f", formula).stdout)
    assert {atom.ap_name() for atom in automaton.ap()} == {'say "hi"', "back\\slash --END--"}
    assert automaton.get_name() == formula


def test_names_stay_text_in_dot():
    if not shutil.which("dot"):
        pytest.skip("Graphviz was not found")
    drawing = translate("--format", "dot", "-f", r'F "\"]; x -> y \\N &lt;"').stdout
    svg = subprocess.run(["dot", "-Tsvg"], input=drawing.encode(), capture_output=True, check=True)
    texts = [text.text for text in ElementTree.fromstring(svg.stdout).findall(".//{*}text")]
    assert any(text.startswith(r'("]; x -> y \N &lt;)') for text in texts), texts


def test_the_index_is_exact():
    (line,) = sizes([fairness(7)])
    assert line["index"] == math.prod(max(k, 1) ** math.comb(7, k) for k in range(8))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-f", "G(a -> X[12]b)", "--max-states", "100"], "limit of 100 states"),
        (["-f", "G(a -> X[17]b)", "--max-memory", "4M"], "memory limit of 4 MiB"),
        (["-f", fairness(20)], "generalized Rabin pairs"),
        (["-f", fairness(20), "--acceptance", "generic"], "cannot be written out"),
        (["-f", "(" * 100_000], "nesting is deeper"),
        (["-f", "|".join(f"p{i}" for i in range(5_000))], "limit of 4096 atoms"),
        (["-f", "G(" + " xor ".join(f"p{i}" for i in range(30)) + ")"], "products"),
        (["-f", " xor ".join(f"GFp{i}" for i in range(30)), "--stats"], "acceptance condition"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_limit_says_what_grew(arguments, cause):
    done = translate(*arguments, status=3)
    assert cause in done.stderr and done.stdout == ""


@pytest.mark.parametrize(
    ("formula", "states"),
    [
        ("X" * 1_900 + "a", 1_903),
        ("FG" * 900 + "a", 1),
        ("a U (" * 900 + "b" + ")" * 900, 3),
        ("G(" + " | ".join(f"p{i}" for i in range(4_000)) + ")", 2),
        (" & ".join(f"GFp{i}" for i in range(300)), 1),
    ],
    ids=["next", "limits", "until", "wide", "generalized Büchi"],
)
def test_large_formulas_within_the_limits(formula, states):
    assert sizes([formula])[0]["states"] == states


@pytest.mark.parametrize("mebibytes", [20, 64, 150])
def test_an_address_space_limit_gives_status_3(mebibytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2)

    done = translate("-f", "G(a -> X[30]b)", "--max-states", 10**9, preexec_fn=limit, status=3)
    assert "out of memory" in done.stderr


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [command("dgrw"), "translate", "-f", "Fa"]
    done = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completions(shell):
    assert "state-based" in run("dgrw", "completions", shell).stdout


@pytest.mark.parametrize("subcommand", [[], ["translate"], ["check"], ["game"], ["synth"]], ids=str)
def test_help_has_examples(subcommand):
    assert "Examples:" in run("dgrw", *subcommand, "--help").stdout


@pytest.mark.parametrize(
    "text", ["| G F p0 V f p1", "([] (<> (p0))) || ((false) V (p1))", "(G (F (p0))) | (G (p1))"]
)
def test_ltl2da_reads_each_syntax_that_prism_writes(text, tmp_path):
    (tmp_path / "in.ltl").write_text(text)
    run("dgrw-ltl2da", "in.ltl", "out.hoa", cwd=tmp_path)
    Language("GFp0 | Gp1").check((tmp_path / "out.hoa").read_text())


@pytest.mark.parametrize(
    ("formula", "setting", "header"),
    [
        ("F p0", "", "acc-name: Rabin 1\nAcceptance: 2 (Fin(0)&Inf(1))"),
        ("f", "", "acc-name: Rabin 1\n"),
        ("| G F p0 F G p1", "", "acc-name: generalized-Rabin 2 1 1\n"),
        ("| G F p0 F G p1", "rabin", "acc-name: Rabin 2\n"),
        (
            "| & G F p0 G F p1 F G p2",
            "",
            "generalized-Rabin 2 2 1\nAcceptance: 5 (Fin(0)&Inf(1)&Inf(2))|(Fin(3)&Inf(4))",
        ),
    ],
)
def test_ltl2da_names_the_condition_as_prism_needs(formula, setting, header, tmp_path):
    run("dgrw-ltl2da", formula, tmp_path / "a.hoa", env={**os.environ, "DGRW_ACCEPTANCE": setting})
    assert header in (tmp_path / "a.hoa").read_text()


def test_ltl2da_refuses_a_missing_file(tmp_path):
    done = run("dgrw-ltl2da", "formula.ltl", "out.hoa", cwd=tmp_path, status=2)
    assert "neither a file nor a formula" in done.stderr and not list(tmp_path.iterdir())


def test_a_full_disk_keeps_the_old_file(tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000, 1_000))

    (tmp_path / "out.hoa").write_text("old")
    done = run("dgrw-ltl2da", "G(a -> X[8]b)", "out.hoa", cwd=tmp_path, preexec_fn=limit, status=2)
    assert "cannot write out.hoa" in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.hoa": "old"}


def test_an_interrupt_leaves_no_file(tmp_path):
    arguments = [command("dgrw-ltl2da"), "G(a -> X[40]b)", "out.hoa", "--max-states", "10000000"]
    with subprocess.Popen(arguments, cwd=tmp_path) as process:
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
    assert process.returncode in (130, -signal.SIGINT) and not list(tmp_path.iterdir())
