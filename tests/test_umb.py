"""UMB files, as PRISM and Storm write and read them."""

import gzip
import io
import json
import lzma
import random
import struct
import tarfile

import pytest
import stormpy

from support import FULL, run
from support import prism as stock
from support.checking import numbers, size, values, write
from support.random_mdps import as_prism, random_labels, random_model

kinds = pytest.mark.parametrize("kind", ["dtmc", "ctmc", "mdp"])
REWARDS = 'rewards "Cost" s<3 : s/3; [a0] true : 2; endrewards rewards [a0] s>1 : 1/7; endrewards'
MODEL = """mdp module m x : [-1..3] init 0; b : bool;
  [go] x=0 -> 0.1 : (x'=1) + 0.9 : (x'=2) & (b'=true);
  [] x=0 -> (x'=-1);
  [retry] x=1 -> 1/3 : (x'=3) + 2/3 : (x'=0);
  [stay] x=2 -> true;
endmodule
label "Top" = x=3;
rewards "Cost" [go] true : 2; x=1 : 0.1; endrewards
rewards true : 1; endrewards
"""
QUERIES = [
    'Pmax=? [ F G "Top" ]',
    'R{"Cost"}max=? [ F x>1 | x<0 ]',
    'R{2}max=? [ F b | "deadlock" ]',
]


def exported(source, *flags):
    run("dgrw", "check", source, "--export-model", source.parent / "ours.umb", *flags)
    return source.parent / "ours.umb"


def unpacked(path):
    with tarfile.open(path) as archive:
        return {entry.name: archive.extractfile(entry).read() for entry in archive}


def packed(files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return out.getvalue()


@kinds
def test_prism_reads_ours_and_we_read_its(prism, tmp_path, kind):
    source = write(tmp_path, MODEL.replace("mdp", kind))
    expected = pytest.approx(values(source, *QUERIES), rel=1e-5)
    stock.execute(prism, source, "-exportmodel", tmp_path / "theirs.umb")
    assert size(tmp_path / "theirs.umb") == size(source)
    assert values(tmp_path / "theirs.umb", *QUERIES) == expected
    properties = write(tmp_path, ";".join(QUERIES), "q.props")
    log = stock.execute(prism, "-importmodel", exported(source), properties, "-ex").stdout
    results = [line.split()[1] for line in log.splitlines() if line.startswith("Result:")]
    assert list(map(float, results)) == expected, log


@kinds
def test_storm_reads_ours_and_we_read_its(tmp_path, kind):
    for seed in range(200 if FULL else 8):
        rng = random.Random(seed)
        model = random_model(rng, is_chain=kind != "mdp")
        goal = f'label "end" = s>={len(model) - 4};'
        text = as_prism(model, random_labels(rng, len(model)), kind) + goal + REWARDS
        source = write(tmp_path, text)
        queries = ['Pmax=? [ !"a" U "end" ]', 'R{"Cost"}min=? [ F "end" ]', 'Tmax=? [ F "end" ]']
        expected = pytest.approx(numbers(source, *queries), rel=1e-5)

        program = stormpy.parse_prism_program(source, prism_compatibility=True)
        options = stormpy.BuilderOptions(build_full=True)
        built = stormpy.build_model(program, options=options)
        export = stormpy.io.UmbExportOptions()
        modes = stormpy.io.CompressionMode
        export.compression = [modes.GZIP, modes.XZ, modes.NO_COMPRESSION][seed % 3]
        stormpy.io.export_to_umb(built, tmp_path / "theirs.umb", options=export)
        assert size(tmp_path / "theirs.umb") == size(source), seed
        assert numbers(tmp_path / "theirs.umb", *queries) == expected, seed

        assert numbers(exported(source), *queries) == expected, seed
        read, environment = (
            stormpy.build_model_from_umb(tmp_path / "ours.umb"),
            stormpy.Environment(),
        )
        environment.solver().force_soundness = True
        results = [
            stormpy.model_checking(read, stormpy.parse_property(it), environment=environment)
            for it in queries
        ]
        found = [result.get_value(read.initial_states[0]) for result in results]
        assert found == expected, seed


@pytest.mark.parametrize("compress", [bytes, gzip.compress, lzma.compress])
def test_actions_variables_and_exact_rewards_survive(tmp_path, compress):
    source = write(tmp_path, MODEL)
    path = tmp_path / "m.umb"
    path.write_bytes(compress(packed(unpacked(exported(source)))))
    queries = [*QUERIES, 'Pmax=? [ F{"Cost"}<=4.2 "Top" ]']
    for again in path, exported(path):
        assert values(again, *queries) == pytest.approx(values(source, *queries))
        assert "(x=0,b=false)  [go]" in run("dgrw", "check", again, "--pf", "E [ F b ]").stdout


def test_fractions_are_read_exactly(tmp_path):
    path = exported(
        write(
            tmp_path, "dtmc module m x : [0..2]; [] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=2); endmodule"
        )
    )
    files, huge = unpacked(path), 1 << 1500
    parts = [1, huge, huge - 1, huge, 1, 1, 1, 1]
    files["branch-to-probability.bin"] = b"".join(it.to_bytes(256, "little") for it in parts)
    change = system(**{"branch-probability-type": {"type": "rational", "size": 4096}})
    path.write_bytes(packed(files | change(files)))
    assert values(path, "P>0 [ F x=1 ]", "P=? [ F x=2 ]") == [True, pytest.approx(1)]


def test_a_mean_in_place_of_several_rewards_comes_with_a_warning(tmp_path):
    source = write(tmp_path, MODEL.replace("mdp", "dtmc"))
    done = run("dgrw", "check", source, "--export-model", tmp_path / "m.umb")
    assert done.stderr.count("is written as the mean") == 1


def system(**changes):
    def change(files):
        index = json.loads(files["index.json"])
        index["transition-system"] |= changes
        return {"index.json": json.dumps(index).encode()}

    return change


def first(name, layout, value):
    return lambda files: {name: struct.pack(layout, value) + files[name][8:]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (system(**{"#players": 2}), "games"),
        (system(**{"#observations": 3}), "POMDPs"),
        (system(time="urgent-stochastic"), "Markov automata"),
        (system(**{"branch-probability-type": {"type": "double-interval"}}), "interval models"),
        (system(**{"#states": 400_000_000}), "state-to-choices.bin has 48 bytes"),
        (first("branch-to-target.bin", "<Q", 5), "choice 0 of state 0 leads to 5"),
        (first("branch-to-probability.bin", "<d", float("nan")), "the probability NaN"),
        (first("branch-to-probability.bin", "<d", 0.5), "not 1"),
        (first("choice-to-branches.bin", "<Q", 1), "does not rise from 0"),
        (first("state-is-initial.bin", "<Q", 0), "no state is initial"),
        (first("annotations/rewards/1/states/values.bin", "<d", -1), "negative"),
        (lambda _: {"branch-to-target.bin": None}, "branch-to-target.bin is missing"),
        (lambda _: {"index.json": b"{"}, "index.json"),
    ],
)
def test_errors_name_their_cause(tmp_path, change, message):
    path = exported(write(tmp_path, MODEL))
    files = unpacked(path)
    path.write_bytes(packed({k: v for k, v in (files | change(files)).items() if v is not None}))
    text = run("dgrw", "check", path, "--pf", QUERIES[1], status=2).stderr
    assert message in text and "ours.umb" in text


def test_damaged_archives_and_those_that_unpack_past_the_limit(tmp_path):
    path = exported(write(tmp_path, MODEL))
    whole = path.read_bytes()
    for content in whole[:-9], whole[:-8] + bytes(8), MODEL.encode(), b"":
        path.write_bytes(content)
        text = run("dgrw", "check", path, status=2).stderr
        assert "no tar archive, or a damaged one" in text or "holds no index.json" in text
    path.write_bytes(gzip.compress(packed({"index.json": bytes(40 << 20)}), 1))
    done = run("dgrw", "check", path, "--max-memory", "16M", status=3)
    assert "the unpacked archive grew past the memory limit" in done.stderr
