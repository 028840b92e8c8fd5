"""The games of the paper's Table 2, and the script that reproduces it."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, command
from support.games import SOLVERS, answer
from support.languages import Language
from tooling.table2 import measure, paper


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("acceptance", ["generalized-rabin", "rabin"])
def test_she_wins_from_exactly_her_own_vertices(solver, acceptance):
    for formula in paper.FORMULAS.values():
        for size, winning in [(3, "0"), (6, "0 3"), (9, "0 3 6")]:
            options = ["--solver", solver, "--acceptance", acceptance, "--realizability"]
            arguments = ["game", "-", "--syntax", "spot", "-f", formula, "--winning", *options]
            assert answer(*arguments, input=paper.arena(size)) == (True, f"winning: {winning}\n")


@pytest.mark.parametrize("formula", paper.FORMULAS)
def test_prisms_automaton_gets_the_right_atoms(prism, formula, tmp_path):
    automaton = measure.prism_automaton(prism, formula, tmp_path)
    Language(paper.FORMULAS[formula]).check(automaton.read_text(encoding="utf-8"))
    options = ["--automaton", automaton, "--winning", "--realizability"]
    assert answer("game", "-", *options, input=paper.arena(9)) == (True, "winning: 0 3 6\n")


def test_the_script_fills_the_table(tmp_path):
    script = [sys.executable, ROOT / "scripts" / "reproduce-table2", "--without-prism"]
    path = os.pathsep.join([str(Path(command("dgrw")).parent), os.environ["PATH"]])
    subprocess.run([*script, "--output", tmp_path], check=True, env=os.environ | {"PATH": path})
    with open(tmp_path / "table2.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["method"] for row in rows] == ["R", "GR"] * 6
    assert all(float(row[f"{solver} ms"]) > 0 for row in rows for solver in SOLVERS)
    last = rows[-1]
    assert (last["winning"], last["size"], last["paper s"]) == ("0 3 6", "1.0", "1017.8")
    assert (tmp_path / "table2.md").read_text(encoding="utf-8").count("| GR |") == 6
