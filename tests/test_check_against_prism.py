"""`dgrw check` beside PRISM: sizes of models, exported files, and PRISM's recorded results."""

import json
import math
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from support import FULL, ROOT, run
from support.checking import assert_encloses, check, write
from support.prism_suite import (
    models_under,
    prism_size,
    recorded_results,
    some_constants,
    text_of,
)

MOST_STATES = 1_000_000 if FULL else 30_000
# Switches under which a recorded result is not about the plain semantics.
OTHER_SEMANTICS = re.compile(r"-(fair|noprobchecks|param|sim|nofixdl|importinitdist)\b")


def sample(items, count):
    """All of them in a full run, else about `count`."""
    return items if FULL else items[:: max(1, len(items) // count)]


def counts(line):
    return line["model_states"], line["initial_states"], line["model_transitions"]


def compare_sizes(prism, models, most_states=MOST_STATES):
    """Returns how many were compared. A model that we reject, PRISM must reject too."""
    compared, differences = 0, []
    for model, constants in models:
        flags = ["--const", constants, "--json", "--max-model-states", most_states]
        # herman19.pm has few states, but its 1.2 billion transitions take 14 GB.
        done = run("dgrw", "check", model, *flags, "--max-memory", "4G", status=None)
        if done.returncode == 3 or "does not support" in done.stderr:
            print(model, constants, "left out:", done.stderr.splitlines()[0])
            continue
        ours = counts(json.loads(done.stdout)) if done.returncode == 0 else None
        theirs = prism_size(prism, model, constants)
        print(model, constants, ours, theirs)
        compared += theirs is not None
        if ours != theirs:
            differences.append(f"{model} {constants}: {ours}, PRISM {theirs} {done.stderr}")
    print(f"{compared} models were compared")
    assert not differences, "\n".join(differences)
    return compared


def test_sizes_of_the_reference_models(prism, corpus):
    constants = {
        "brp.pm": "N=16,MAX=2",
        "crowds.pm": "TotalRuns=3,CrowdSize=5",
        "egl.pm": "N=5,L=2",
        "firewire.nm": "delay=3",
        "zeroconf.nm": "reset=false,N=1000,K=2",
    }
    models = sample(sorted(filter(Path.is_file, (corpus / "models").iterdir())), 5)
    pairs = [(model, constants.get(model.name, some_constants(model))) for model in models]
    if FULL:
        assert compare_sizes(prism, pairs, most_states=10**8) == len(models)
    else:
        assert compare_sizes(prism, pairs) >= 2


@pytest.mark.parametrize("folder", ["prism-examples", "prism-tests"])
def test_sizes_of_prisms_models(prism, folder):
    distinct = {text_of(model): model for model in models_under(prism, folder)}
    models = sample(list(distinct.values()), 7)
    assert compare_sizes(prism, [(model, some_constants(model)) for model in models]) >= 1


@pytest.mark.parametrize(
    "system",
    sample(
        [
            "(a |[go]| b) / {go} || c {stop<-go}",
            "a ||| b || c",
            "(a ||| b) || c",
            "a |[stop]| (b ||| c)",
            "(a {go<-stop, stop<-go} || b) |[go,stop]| c",
            "(a / {go,stop} |[go]| b) || c",
            '"inner" || c endsystem system "inner" a |[go]| b',
        ],
        1,
    ),
)
def test_composition(prism, tmp_path, system):
    modules = """mdp
        module a x : [0..2]; [go] x<2 -> .5 : (x'=x+1) + .5 : true; [stop] x>0 -> (x'=0); endmodule
        module b y : [0..3]; [go] y<3 -> (y'=y+1); [go] y>1 -> (y'=1); [] y=3 -> (y'=0); endmodule
        module c z : bool; [stop] true -> 0.3 : (z'=!z) + 0.7 : true; [go] !z -> true; endmodule
    """
    model = write(tmp_path, f"{modules} system {system} endsystem")
    assert compare_sizes(prism, [(model, "")]) == 1


@pytest.mark.parametrize("options", sample(["", ":rows"], 1))
def test_prisms_exported_files(prism, tmp_path, options):
    model, properties = ROOT / "examples" / "robot.nm", ROOT / "examples" / "robot.props"
    export = ["-exportmodel", f"{tmp_path / 'robot'}.tra,lab,sta{options}"]
    subprocess.run([prism, model, "-const", "slip=0.2", *export], check=True, capture_output=True)
    built = check(model, constants="slip=0.2", flags=[properties])
    for ours, read in zip(built, check(tmp_path / "robot.tra", flags=[properties]), strict=True):
        assert read["model_transitions"] == ours["model_transitions"]
        if isinstance(ours["value"], bool):
            assert read["value"] == ours["value"]
        else:
            assert_encloses(read, ours["value"], slack=1e-6)


def recorded_cases(model):
    """For each property file and values of constants, the results by property."""
    for properties in sorted(model.parent.glob(f"{model.name}*.props")):
        arguments = [path for path in model.parent.glob(f"{model.name}*args") if path.is_file()]
        switches = " ".join(text_of(path) for path in arguments)
        if OTHER_SEMANTICS.search(switches):
            continue
        shared = re.findall(r"-const ([^\s:]+)(?:\s|$)", switches)[:1]
        cases = defaultdict(dict)
        for code, results in recorded_results(properties):
            for constants, value in results:
                given = dict(p.split("=") for p in ",".join([*shared, constants]).split(",") if p)
                cases[",".join(map("=".join, given.items()))][squeezed(code)] = value
        yield from ((properties, constants, expected) for constants, expected in cases.items())


def squeezed(text):
    return re.sub(r"\s", "", re.sub(r'^"\w+"\s*:', "", text)).rstrip(";")


def agrees(answer, expected):
    value = math.inf if answer.get("infinite") else answer["value"]
    if isinstance(expected, bool) or isinstance(value, bool | list | None):
        return value is expected
    return math.isclose(value, expected, rel_tol=2e-5, abs_tol=1e-9)


def test_results_recorded_in_prisms_tests(prism):
    compared, rewards, differences = 0, 0, []
    for model in models_under(prism, "prism-tests"):
        for properties, constants, expected in recorded_cases(model):
            flags = ["--const", constants, "--json", "--max-model-states", MOST_STATES]
            done = run("dgrw", "check", model, properties, *flags, status=None)
            assert done.returncode in (0, 2, 3), done.stderr
            for answer in map(json.loads, done.stdout.splitlines()):
                recorded = expected.get(squeezed(answer["property"]))
                if recorded is None or not answer["decided"]:
                    continue
                compared += 1
                rewards += answer["property"].startswith("R")
                if not agrees(answer, recorded):
                    differences.append((str(properties), constants, answer, recorded))
    print(f"{compared} recorded results agree, {rewards} of them rewards")
    assert not differences
    assert compared > 700 and rewards > 280
