"""The resident memory of a running process, as Linux accounts for it."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Resident:
    """Sizes in MiB."""

    peak: float
    now: float
    # The part of `now` that is mapped from files: the program's code and its libraries.
    files: float


def resident(process: int | str = "self") -> Resident:
    lines = Path(f"/proc/{process}/status").read_text(encoding="utf-8").splitlines()
    fields = dict(line.split(":", 1) for line in lines)
    return Resident(*(int(fields[key].split()[0]) / 1024 for key in ("VmHWM", "VmRSS", "RssFile")))
