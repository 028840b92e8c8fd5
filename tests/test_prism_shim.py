"""What the shim leaves to PRISM, how it fails, and that PRISM cannot tell its values apart."""

import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from support import ROOT, command, run
from support.prism import ALL_STEPS, check, execute, relocate
from tooling import prism_log

pytestmark = pytest.mark.usefixtures("prism")

engines = pytest.mark.parametrize("engine", ["-hybrid", "-explicit"])

WALK = """mdp
module walk
  s : [0..6] init 0;
  [wait]  s=0 -> true;
  [left]  s=0 -> 0.3 : (s'=1) + 0.7 : (s'=2);
  [right] s=0 -> 0.6 : (s'=3) + 0.4 : (s'=6);
  [on]    s=1 -> 0.5 : (s'=4) + 0.5 : (s'=1);
  [on]    s=2 -> 0.4 : (s'=0) + 0.1 : (s'=5) + 0.5 : (s'=6);
  [on]    s=3 -> 0.9 : (s'=5) + 0.1 : (s'=2);
  [on]    s=4 -> (s'=1);
  [stay]  s=4 -> true;
  [on]    s>4 -> true;
endmodule
"""
BOTH = "(G F s=1) & (G F s=4)"
EITHER = f"({BOTH}) | (F G s=5)"
QUERIES = [f"Pmax=? [ {BOTH} ]", f"Pmax=? [ {EITHER} ]", "Pmin=? [ (G F s=0) | (F G s>4) ]"]


def after(steps, formula):
    return "(X " * steps + formula + ")" * steps


@pytest.fixture
def walk(tmp_path):
    model = tmp_path / "walk.nm"
    model.write_text(WALK)
    return model


def same_as_stock(prism, model, properties, *flags, reference=None):
    """The shim's answers, which must be those of stock PRISM with `reference` or the same flags."""
    ours = check(command("dgrw-prism"), model, properties, *flags, cwd=model.parent)
    stock_flags = flags if reference is None else reference
    theirs = check(prism, model, properties, *stock_flags, "-epsilon", "1e-9", cwd=model.parent)
    for mine, other in zip(ours, theirs, strict=True):
        assert other.result, other.log
        if other.result in ("true", "false"):
            assert mine.result == other.result, mine.log
        else:
            assert mine.value == pytest.approx(other.value, abs=1e-4), mine.log
    return ours


@pytest.mark.parametrize("engine", ["-hybrid", "-sparse", "-mtbdd", "-explicit"])
def test_values_serve_in_filters_bounds_and_nested_queries(prism, walk, engine):
    properties = [
        *QUERIES,
        f"filter(sum, Pmax=? [ {EITHER} ])",
        f"filter(avg, Pmax=? [ {BOTH} ], s<4)",
        f"filter(count, P<1 [ {EITHER} ])",
        f"filter(count, P>0 [ {EITHER} ])",
        f"1 - 2 * Pmax=? [ {BOTH} ]",
        f"Pmax=? [ G F !P<0.9 [ {BOTH} ] ]",
        "Pmax=? [ (s<3 W s=4) & (s=1 R s!=4) & ((F s=2) => (X s=2)) & ((F s=1) <=> (F s=4)) ]",
        "Pmin=? [ G F true ]",
        "Pmax=? [ F G s>9 ]",
    ]
    answers = same_as_stock(prism, walk, properties, engine, reference=["-hybrid"])
    assert all(answer.native_steps[:4] == ALL_STEPS for answer in answers)


@pytest.mark.parametrize(
    ("flags", "steps"),
    [
        (["-fair", "-exportprodtrans", "product.tra"], ["translation"]),
        (["-exportprodtrans", "product.tra"], ["translation"]),
        (["-explicit", "-exportprodstates", "product.sta"], ["translation", "end components"]),
        (["-exportpropaut:hoa", "automaton.hoa"], ["translation"]),
    ],
    ids=lambda words: words[0],
)
def test_uncovered_settings_go_prisms_way(prism, walk, flags, steps):
    reference = flags if "-fair" in flags else ["-explicit"]
    for answer in same_as_stock(prism, walk, QUERIES, *flags, reference=reference):
        assert answer.native_steps == steps
        assert "dgrw: left to PRISM" in answer.log
    if "." in flags[-1]:
        assert any(file.stat().st_size for file in walk.parent.glob(flags[-1].replace(".", "*.")))


@engines
def test_time_bounds_go_prisms_way(prism, walk, engine):
    (answer,) = same_as_stock(prism, walk, ["Pmax=? [ F<=3 s=5 ]"], engine, "-pathviaautomata")
    assert answer.native_steps == [] and "time bounds" in answer.log


def test_interval_models_use_our_automata_and_end_components(prism, walk):
    walk.write_text(WALK.replace("0.3 :", "[0.2,0.4] :").replace("0.7 :", "[0.6,0.8] :"))
    answers = same_as_stock(prism, walk, [f"Pmaxmin=? [ {EITHER} ]", f"Pmaxmax=? [ {BOTH} ]"])
    assert all(answer.native_steps == ["translation", "end components"] for answer in answers)


def test_a_users_own_translator_is_used(prism, walk):
    flags = ["-explicit", "-ltl2datool", command("dgrw-ltl2da")]
    answers = same_as_stock(prism, walk, QUERIES, *flags, reference=["-explicit"])
    assert all(answer.native_steps == ["end components"] for answer in answers)


def test_a_model_too_large_to_hold_stays_symbolic(tmp_path):
    coins = "".join(
        f"module c{i} x{i} : bool; [] true -> 0.5 : (x{i}'=true) + 0.5 : (x{i}'=false); endmodule\n"
        for i in range(40)
    )
    model = tmp_path / "coins.nm"
    model.write_text("mdp\n" + coins)
    (answer,) = check(command("dgrw-prism"), model, ["Pmax=? [ (G F x0) & (G F !x0) ]"], "-mtbdd")
    assert answer.value == 1 and answer.native_steps == ["translation"]
    assert "too large to hold explicitly" in answer.log


@engines
def test_each_model_of_an_experiment_is_converted_anew(tmp_path, engine):
    model = tmp_path / "coin.pm"
    model.write_text(
        "dtmc const double p; module m s : [0..2]; [] s=0 -> p : (s'=1) + 1-p : (s'=2); endmodule"
    )
    done = run("dgrw-prism", model, "-pf", "P=? [ F G s=1 ]", "-const", "p=0:0.25:1", engine)
    values = [answer.value for answer in prism_log.answers(done.stdout)]
    assert values == pytest.approx([0, 0.25, 0.5, 0.75, 1])


@engines
def test_a_slow_chain_gets_its_exact_value(corpus, engine):
    model = corpus / "models" / "slow_chain.pm"
    (answer,) = check(command("dgrw-prism"), model, ["P=? [ F G x=0 ]"], "-const", "N=20", engine)
    assert answer.value == pytest.approx(0.7, abs=1e-6)


@engines
def test_a_value_that_equals_its_threshold(tmp_path, engine):
    model = tmp_path / "coins.pm"
    model.write_text(
        "dtmc module m s : [0..3]; [] s<2 -> 0.3 : (s'=s+1) + 0.7 : (s'=3); endmodule",
    )
    properties = [f"P{relation}0.09 [ F G s=2 ]" for relation in (">=", "<=", ">", "<")]
    answers = check(command("dgrw-prism"), model, properties, engine)
    assert [answer.result for answer in answers] == ["true", "true", "false", "false"]


@engines
def test_two_actions_to_one_target_add_up(tmp_path, engine):
    model = tmp_path / "twice.pm"
    model.write_text(
        "dtmc module m x : [0..2]; [a] x=0 -> (x'=1); [b] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=2);"
        " endmodule"
    )
    (answer,) = check(command("dgrw-prism"), model, ["P=? [ F G x=1 ]"], engine)
    assert answer.value == 0.75


def test_no_decision_diagram_is_leaked(walk):
    done = run("dgrw-prism", walk, "-pf", f"Pmax=? [ {EITHER} ]", "-dddebug")
    assert "ran natively" in done.stdout and "Warning" not in done.stdout + done.stderr


@engines
def test_a_limit_fails_one_property_and_prism_goes_on(walk, engine):
    properties = [f"Pmax=? [ {after(30, 's=1')} ]", QUERIES[0]]
    failed, passed = check(command("dgrw-prism"), walk, properties, engine, "--max-states", "10")
    assert "limit of 10 states" in failed.error
    assert passed.native_steps == ALL_STEPS and passed.value > 0


def test_the_memory_limit_is_an_error_of_prisms():
    model = ROOT / "examples" / "pnueli-zuck.nm"
    (answer,) = check(command("dgrw-prism"), model, ["Pmax=? [ G F p1=10 ]"], "--max-memory=1M")
    assert "memory limit" in answer.error


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v binds on Linux only")
def test_the_jvm_outlives_an_exhausted_address_space(walk):
    # The automaton has to remember the last 40 letters.
    explosive = f"Pmax=? [ G (s=1 => {after(40, 's=4')}) ]"
    properties = walk.with_suffix(".props")
    properties.write_text(f"{explosive};\n{QUERIES[0]};\n")
    java = "-XX:+UseSerialGC -XX:CompressedClassSpaceSize=32m -XX:ReservedCodeCacheSize=32m"
    done = execute(
        *["sh", "-c", 'ulimit -v 900000 && exec "$@"', "sh", command("dgrw-prism")],
        *[walk, properties, "-explicit", "-javamaxmem", "64m", "--max-states", "1000000000"],
        JAVA_TOOL_OPTIONS=f"-Xmx64m {java}",
        MALLOC_ARENA_MAX=1,
        RAYON_NUM_THREADS=2,
        cwd=walk.parent,
    )
    failed, passed = prism_log.answers(done.stdout)
    assert "out of memory" in failed.error
    assert passed.native_steps == ALL_STEPS and done.returncode == 0


@pytest.mark.parametrize("flags", [["--max-states"], ["--max-states", "0"], ["--max-memory=1Q"]])
def test_a_bad_limit_is_bad_usage(flags):
    assert flags[0].split("=")[0] in run("dgrw-prism", *flags, status=2).stderr


def test_a_prism_that_does_not_match_runs_unpatched(prism, walk, tmp_path):
    home = relocate(prism, tmp_path / "changed")
    if (home / "lib" / "prism.jar").exists():
        pytest.skip("this PRISM is not built from source")
    # The real translator and its one caller here, with the method renamed in both.
    with zipfile.ZipFile(home / "lib" / "prism.jar", "w") as jar:
        for name in ("automata/LTL2DA.class", "explicit/LTLModelChecker.class"):
            code = (home / "classes" / name).read_bytes()
            jar.writestr(name, code.replace(b"convertLTLFormulaToDA", b"convertLTLFormulaToXY"))
    for part in ("bin", "lib/dgrw"):
        shutil.copytree(Path(command("dgrw-prism")).parents[1] / part, tmp_path / "prefix" / part)
    (tmp_path / "prefix/lib/dgrw/prism-home").write_text(f"{home}\n")

    done = execute(tmp_path / "prefix/bin/dgrw-prism", walk, "-explicit", "-pf", QUERIES[0])
    assert done.stdout.startswith("dgrw: warning: this PRISM does not match")
    assert "LTL2DA.convertLTLFormulaToDA" in done.stdout
    (answer,) = prism_log.answers(done.stdout)
    assert answer.native_steps == [] and answer.value == pytest.approx(0.3 / 0.72, abs=1e-5)
