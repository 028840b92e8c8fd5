"""Running PRISM, with and without the shim, on batches of properties."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from tooling import prism_log

ALL_STEPS = ["translation", "product", "end components", "reachability"]


def execute(*command, timeout=600, cwd=None, **environment):
    """Runs a program; its standard error is merged into its output."""
    return subprocess.run(
        [str(word) for word in command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        check=False,
    )


def check(program, model, properties, *flags, **environment):
    """One answer for each property, from a single start of `program`."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "batch.props"
        file.write_text("".join(f"{text};\n" for text in properties), encoding="utf-8")
        done = execute(program, model, file, *flags, **environment)
    answers = prism_log.answers(done.stdout)
    assert done.returncode == 0 and len(answers) == len(properties), done.stdout[-3000:]
    return answers


def relocate(prism, folder):
    """A second copy of the PRISM whose launcher is `prism`, made of links but for its launchers."""
    home = prism.parents[1]
    for name in ("bin", "lib"):
        (folder / name).mkdir(parents=True)
    for entry in [*home.iterdir(), *(home / "lib").iterdir()]:
        if entry.name not in ("bin", "lib"):
            (folder / entry.relative_to(home)).symlink_to(entry)
    for name in ("prism", "xprism"):
        text = (home / "bin" / name).read_text(encoding="utf-8")
        text = re.sub(r"(?m)^PRISM_DIR=.*", lambda _: f'PRISM_DIR="{folder}"', text)
        (folder / "bin" / name).write_text(text, encoding="utf-8")
        (folder / "bin" / name).chmod(0o755)
    return folder
