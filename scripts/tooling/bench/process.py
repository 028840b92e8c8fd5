"""Running a program and measuring its time and memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tooling.bench.frame import ROOT, BenchError, Settings, TimeLimitError


@dataclass(frozen=True)
class Run:
    """One finished process."""

    output: str
    seconds: float
    peak_mib: float

    def json(self) -> Any:
        """The last line of the output, as JSON."""
        return json.loads(self.output.splitlines()[-1])


def measure(command: Sequence[object], settings: Settings) -> Run:
    """Runs `command` once. It must succeed within the time limit."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors, cwd=ROOT / "scripts")
        alarm = threading.Timer(settings.time_limit, process.kill)
        alarm.daemon = True
        alarm.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        alarm.cancel()
        output.seek(0)
        errors.seek(0)
        if seconds >= settings.time_limit:
            raise TimeLimitError(f"{words[0]} passed the time limit of {settings.time_limit:g} s")
        if process.returncode != 0:
            message = errors.read().decode(errors="replace")[-2000:]
            raise BenchError(f"{words[0]} exited with {process.returncode}\n{message}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Run(output.read().decode(), seconds, usage.ru_maxrss * unit / 2**20)


def fastest(command: Sequence[object], settings: Settings) -> Run:
    """The fastest of --repeats runs. A run of more than two seconds is not repeated."""
    runs = [measure(command, settings)]
    while len(runs) < settings.repeats and runs[0].seconds <= 2:
        runs.append(measure(command, settings))
    return min(runs, key=lambda run: run.seconds)
