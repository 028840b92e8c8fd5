"""The models and recorded results in PRISM's examples and tests, and PRISM's own counts."""

import math
import re
import subprocess
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

MODEL_SUFFIXES = {".pm", ".nm", ".sm", ".prism"}
RESULT = re.compile(r"//\s*RESULT\s*(?:\(([^)]*)\))?\s*:\s*(\S+)")
UNDEFINED = re.compile(r"^\s*(?:const|rate|prob)\s+(?:(int|double|bool)\s+)?(\w+)\s*;", re.M)
SMALL_VALUES = {"": "2", "int": "2", "double": "0.25", "bool": "false"}


def models_under(prism, folder):
    """The model files in a folder of PRISM's source tree."""
    found = [parent / folder for parent in prism.parents[1:3] if (parent / folder).is_dir()]
    if not found:
        pytest.skip(f"this PRISM has no {folder}")
    return sorted(path for path in found[0].rglob("*") if path.suffix in MODEL_SUFFIXES)


def text_of(path):
    return path.read_text(encoding="latin-1")


def some_constants(model):
    """Values for the undefined constants: those that files beside it use, else small ones."""
    beside = [*sorted(model.parent.glob(f"{model.name}*.*")), *model.parent.glob("auto")]
    text = " ".join(text_of(path) for path in beside)
    lists = re.findall(r"-const (\S+)", text) + re.findall(r"RESULT\s*\(([^)]*)\)", text)
    used = dict(reversed(re.findall(r"(\w+)=([\d.]+(?:e-?\d+)?|true|false)", ",".join(lists))))
    undefined = UNDEFINED.findall(text_of(model))
    return ",".join(f"{name}={used.get(name, SMALL_VALUES[kind])}" for kind, name in undefined)


def _build_log(prism, model, constants):
    """PRISM's log for the model without its rewards, which it checks even if they are unused."""
    text = re.sub(r"//.*", "", text_of(model))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / model.name
        copy.write_text(re.sub(r"\brewards\b.*?\bendrewards\b", "", text, flags=re.S))
        command = [prism, copy, *(["-const", constants] if constants else []), "-pf", "true"]
        build = partial(subprocess.run, capture_output=True, errors="replace")
        # The explicit engine is faster on some DTMCs, but merges equal choices of an MDP.
        patience = 30 if re.search(r"\bdtmc\b", text) else 900
        try:
            return build([*command, "-mtbdd"], timeout=patience).stdout
        except subprocess.TimeoutExpired:
            return build([*command, "-explicit", "-javamaxmem", "4g"], timeout=900).stdout


def prism_size(prism, model, constants):
    """States, initial states and transitions, or None if PRISM rejects the model."""
    log = _build_log(prism, model, constants)
    states = re.search(r"^States: +(\d+) \((\d+) initial\)", log, re.M)
    if not states:
        return None
    transitions = re.search(r"^Transitions: +(\d+)", log, re.M)
    return int(states[1]), int(states[2]), int(transitions[1])


def recorded_results(properties):
    """Each property that has `// RESULT` comments, as its first line and its results.

    A result is the constants that it holds for, and a number or a truth value.
    """
    results = []
    for line in text_of(properties).splitlines():
        code = line.partition("//")[0].strip()
        if match := RESULT.search(line):
            results.append((re.sub(r"\s", "", match[1] or ""), _value(match[2])))
        elif code and not re.match(r"(const|label|formula)\b", code):
            if known := [result for result in results if result[1] is not None]:
                yield code, known
            results = []


def _value(text):
    words = {"true": True, "false": False, "Infinity": math.inf, "Inf": math.inf}
    try:
        return words[text] if text.isalpha() else float(Fraction(text))
    except (KeyError, ValueError, ZeroDivisionError):
        return None
