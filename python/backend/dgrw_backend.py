"""The build backend: maturin's, with the commands added to the wheel.

maturin builds either a module or programs. So Cargo builds the programs first, into the folder
from which maturin takes the wheel's scripts.
"""

import json
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

# maturin looks for a folder with the name of the module.
DATA = Path("dgrw._native.data")

Settings = Mapping[str, Any] | None

build_sdist = maturin.build_sdist


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with _commands():
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with _commands():
        return str(maturin.build_editable(wheel_directory, config_settings, metadata_directory))


@contextmanager
def _commands() -> Iterator[None]:
    if not shutil.which("cargo"):
        raise SystemExit("error: cargo was not found on PATH; install Rust (https://rustup.rs)")
    # With dgrw-host, the libraries get the features that the module needs, and are built once.
    build = "cargo build --release -p dgrw -p dgrw-host --message-format json-render-diagnostics"
    messages = subprocess.run(build.split(), stdout=subprocess.PIPE, check=True).stdout
    try:
        (DATA / "scripts").mkdir(parents=True, exist_ok=True)
        for message in map(json.loads, messages.splitlines()):
            if message.get("executable"):
                shutil.copy(message["executable"], DATA / "scripts")
        yield
    finally:
        shutil.rmtree(DATA)
