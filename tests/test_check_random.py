"""Random models and properties: sizes as Storm builds them, values as PRISM finds them."""

import re
import subprocess

import pytest
import stormpy

from support import FULL
from support.checking import assert_encloses, check, size, write
from support.random_models import RandomModel

KINDS = ["dtmc", "ctmc", "mdp"]


@pytest.mark.parametrize("kind", KINDS)
def test_sizes_agree_with_storm(tmp_path, kind):
    for seed in range(300 if FULL else 15):
        path = write(tmp_path, RandomModel(seed, kind).text)
        storm = stormpy.build_model(stormpy.parse_prism_program(path, prism_compatibility=True))
        assert size(path) == (storm.nr_states, 1, storm.nr_choices, storm.nr_transitions), seed


@pytest.mark.parametrize("kind", KINDS)
def test_values_agree_with_prism(prism, tmp_path, kind):
    # PRISM 4.10.1's symbolic engines can be wrong on an MDP with several Rabin pairs. In a chain,
    # its explicit engine loses one of two transitions that differ only in their action.
    engine = "-explicit" if kind == "mdp" else "-sparse"
    for seed in range(1, 9 if FULL else 2):
        model = RandomModel(seed, kind, wide=False)
        queries = [model.query(bounded=kind != "ctmc" and index % 2) for index in range(40)]
        path = write(tmp_path, model.text)
        properties = write(tmp_path, ";\n".join(queries), "random.props")
        command = [
            prism,
            path,
            properties,
            engine,
            "-epsilon",
            "1e-12",
            "-maxiters",
            "1000000",
        ]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        expected = re.findall(r"^Result: (\S+)", log, re.M)
        assert len(expected) == len(queries), log
        for answer, value in zip(check(path, *queries), expected, strict=True):
            assert_encloses(answer, float(value), slack=1e-8)
