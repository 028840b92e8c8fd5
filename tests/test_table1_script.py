"""scripts/reproduce-table1, on its smallest rows."""

import csv
import sys

import pytest

from support import ROOT
from support.prism import execute
from tooling.table1 import paper


def reproduce(folder, *flags):
    script = [sys.executable, ROOT / "scripts" / "reproduce-table1", "--output", folder]
    done = execute(*script, *flags)
    assert done.returncode == 0, done.stdout
    with open(folder / "table1.csv", encoding="utf-8", newline="") as file:
        return done.stdout, list(csv.DictReader(file))


def test_the_rows_are_the_papers():
    rows = paper.rows(list(range(1, 11)), [3, 4, 5])
    assert [(row.formula, row.processes) for row in rows] == list(paper.FIGURES)


def test_without_prism_it_gives_r_and_gr_and_resumes(tmp_path):
    flags = ["--without-prism", "--processes", 3, "--formulas", 1]
    output, (row,) = reproduce(tmp_path, *flags)
    assert "(saved)" not in output and "| 1 | 3 | 1 |" in (tmp_path / "table1.md").read_text()
    assert float(row["size R"]) > float(row["size GR"]) == 1
    assert row["index"] == row["paper index"] == "3" and row["time L"] == ""

    output, (again, added) = reproduce(tmp_path, *flags, 8)
    assert output.count("(saved)") == 2 and again == row and float(added["value GR"]) == 0


def test_a_time_out_is_tried_again_under_a_higher_limit(tmp_path):
    flags = ["--without-prism", "--formulas", 1, "--processes", 3, 4]
    _, rows = reproduce(tmp_path, *flags, "--time-limit", 1e-6)
    assert [row["status GR"] for row in rows] == ["timeout", "skipped"]
    _, rows = reproduce(tmp_path, *flags)
    assert [row["status GR"] for row in rows] == ["ok", "ok"]


def test_with_prism_the_three_methods_agree(prism, tmp_path):
    _, (row,) = reproduce(tmp_path, "--formulas", 8, "--processes", 3)
    assert [float(row[f"value {method}"]) for method in paper.METHODS] == [0, 0, 0]
    assert float(row["size L"]) > float(row["size R"]) == float(row["size GR"]) == 1


def test_whole_commands_are_timed_beside_stock_prism(prism, tmp_path):
    flags = ["--whole-commands", "--formulas", 8, "--processes", 3, "--output", tmp_path]
    done = execute(sys.executable, ROOT / "scripts" / "reproduce-table1", *flags)
    (row,) = (line for line in done.stdout.splitlines() if line.startswith("| 8 | 3 |"))
    baseline, seconds, ratio = map(float, row.split("|")[3:6])
    assert ratio == pytest.approx(seconds / baseline, abs=0.1)
