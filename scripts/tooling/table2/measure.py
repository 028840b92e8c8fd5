"""Measures the cells of the table, and gets PRISM's automata."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tooling.programs import output_of, write_whole
from tooling.table2 import paper

SOLVERS = ("ranking", "fixpoint", "fixpoint-long", "auto")

# PRISM keeps an atom apart only if some states have it and others do not.
FREE_MODEL = """mdp
module free
  x : [0..7];
  [] true -> (x' = mod(x + 1, 8));
endmodule
label "a" = mod(x, 2) = 1;
label "b" = mod(x, 4) >= 2;
label "c" = x >= 4;
"""


@dataclass(frozen=True)
class Cell:
    """One arena, objective and solver. The figures are missing if it reached a limit."""

    states: int | None = None
    seconds: float | None = None
    winning: list[int] | None = None


def solve(dgrw: Path, arena: Path, objective: list[object], solver: str, limit: float) -> Cell:
    """The time covers translating or reading the objective, the product, and solving."""
    options = ["--solver", solver, "--realizability", "--winning", "--stats"]
    try:
        _, winning, line = output_of(
            [dgrw, "game", arena, *objective, *options], limit
        ).splitlines()
    except subprocess.TimeoutExpired:
        return Cell()
    except ValueError as error:
        if not str(error).startswith("exit status 3"):
            raise
        return Cell()
    stats = json.loads(line)
    vertices = [int(word) for word in winning.split()[1:]]
    return Cell(stats["states"], sum(stats["seconds"].values()), vertices)


def index(dgrw: Path, formula: int) -> int:
    """The degeneralization index |B|."""
    command = [dgrw, "translate", "--syntax", "spot", "--stats", "-f", paper.FORMULAS[formula]]
    return int(json.loads(output_of(command, 60))["index"])


def prism_automaton(prism: Path, formula: int, folder: Path) -> Path:
    """Has PRISM export its own Rabin automaton, and gives the atoms their names back."""
    model, path = folder / "free.nm", folder / f"formula-{formula}-prism.hoa"
    write_whole(model, FREE_MODEL)
    path.unlink(missing_ok=True)
    query = f"Pmax=? [ {paper.FORMULAS[formula]} ]"
    output_of([prism, model, "-explicit", "-pf", query, "-exportpropaut:hoa", path], 300)
    text = path.read_text(encoding="utf-8")
    write_whole(path, re.sub(r'"L([012])"', lambda atom: f'"{"abc"[int(atom[1])]}"', text))
    return path
