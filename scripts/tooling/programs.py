"""Finding and running programs, and saving what they found."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def find_dgrw() -> Path:
    """From DGRW_PREFIX; without that from PATH, ~/.local or the build."""
    prefix = os.environ.get("DGRW_PREFIX")
    usual = [*os.get_exec_path(), Path.home() / ".local" / "bin", ROOT / "target" / "release"]
    folders = [Path(prefix) / "bin"] if prefix else usual
    dgrw = shutil.which("dgrw", path=os.pathsep.join(map(str, folders)))
    if not dgrw:
        raise FileNotFoundError("dgrw was not found; run scripts/install, or set DGRW_PREFIX")
    return Path(dgrw).resolve()


def find_prism() -> Path | None:
    """The launcher of stock PRISM, from PRISM_DIR or else from PATH."""
    folder = os.environ.get("PRISM_DIR")
    launcher = shutil.which("prism", path=Path(folder) / "bin" if folder else None)
    return Path(launcher).resolve() if launcher else None


def output_of(command: Sequence[object], limit: float, **environment: str) -> str:
    """Raises TimeoutExpired after `limit` seconds, and ValueError if the command fails."""
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=limit,
        env=os.environ | environment,
        check=False,
    )
    if done.returncode != 0:
        last_words = (done.stderr.strip() or done.stdout.strip())[-300:]
        raise ValueError(f"exit status {done.returncode}: {last_words}")
    return done.stdout


def write_whole(path: Path, text: str) -> None:
    """Leaves either the old file or the whole new one."""
    unfinished = path.with_name(path.name + ".new")
    try:
        unfinished.write_text(text, encoding="utf-8")
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
