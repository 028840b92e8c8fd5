"""Measures one cell of the table: one row by one method."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tooling import prism_log
from tooling.programs import output_of
from tooling.table1.paper import Row


@dataclass(frozen=True)
class Cell:
    """`status` is ok, timeout, skipped or failed; only ok comes with figures."""

    status: str
    limit: float
    value: float | None = None
    size: float | None = None
    seconds: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Programs:
    """Where ours are, and stock PRISM; without that, `dgrw check` stands in for R and GR."""

    folder: Path
    prism: Path | None

    @property
    def methods(self) -> tuple[str, ...]:
        return ("L", "R", "GR") if self.prism else ("R", "GR")


def measure(programs: Programs, row: Row, method: str, model: Path, limit: float) -> Cell:
    """Runs the row's query. The limit is on the whole command, building the model included."""
    try:
        if programs.prism:
            return _with_prism(programs, row, method, model, limit)
        return _with_dgrw(programs, row, method, model, limit)
    except subprocess.TimeoutExpired:
        return Cell("timeout", limit)
    except ValueError as error:
        return Cell("failed", limit, note=str(error))


def degeneralization_index(programs: Programs, row: Row) -> int:
    command = [programs.folder / "dgrw", "translate", "--syntax", "spot", "--stats"]
    return int(json.loads(output_of([*command, "-f", row.translated_ltl()], 60))["index"])


def _with_prism(programs: Programs, row: Row, method: str, model: Path, limit: float) -> Cell:
    command: list[object] = [programs.folder / "dgrw-prism" if method == "GR" else programs.prism]
    if method == "R":
        command += ["-ltl2datool", programs.folder / "dgrw-ltl2da"]
    environment = {"DGRW_ACCEPTANCE": "rabin"} if method == "R" else {}
    log = output_of([*command, model, "-pf", row.query], limit, **environment)
    states = prism_log.model_states(log)
    (answer,) = prism_log.answers(log)
    if method == "GR" and "product" not in answer.native_steps and answer.result:
        raise ValueError("dgrw-prism did not check the query natively")
    size = answer.product_states / states if answer.product_states else None
    return Cell("ok", limit, answer.value, size, answer.seconds)


def _with_dgrw(programs: Programs, row: Row, method: str, model: Path, limit: float) -> Cell:
    acceptance = "rabin" if method == "R" else "generalized-rabin"
    command = [programs.folder / "dgrw", "check", model, "--json", "--acceptance", acceptance]
    answer = json.loads(output_of([*command, "--pf", row.query], limit))
    seconds = sum(time for phase, time in answer["seconds"].items() if phase != "build")
    size = answer["product_states"] / answer["model_states"]
    return Cell("ok", limit, answer["value"], size, seconds)
