"""What all end-to-end tests share: finding and running the programs under test."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# With DGRW_FULL=1 the random batches and reference tables run at their full size.
FULL = os.environ.get("DGRW_FULL") == "1"


def command(name):
    """The path of a program: installed under DGRW_PREFIX, else as Cargo built it."""
    prefix = os.environ.get("DGRW_PREFIX")
    folder = Path(prefix) / "bin" if prefix else ROOT / "target" / "release"
    path = shutil.which(name, path=folder)
    assert path, f"{name} is not in {folder}: run scripts/test"
    return path


def run(name, *args, status=0, timeout=600, **options):
    """Runs one of our programs and checks its exit status, unless `status` is None."""
    done = subprocess.run(
        [command(name), *map(str, args)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        check=False,
        **options,
    )
    assert status in (None, done.returncode), (
        f"{name} exited with {done.returncode}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"
    )
    return done


def read_table(path):
    """The rows of a tab-separated file with a header, as dictionaries."""
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
