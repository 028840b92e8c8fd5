"""Properties, a Pareto curve and a strategy, by clicking in PRISM's real GUI, on a virtual display.

With DGRW_SCREENSHOT=FILE, the test also takes the manual's screenshot (with ImageMagick).
"""

import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

from support import ROOT, command
from support.prism import ALL_STEPS, execute
from tooling import prism_log

# Places in the main window at its default size, in pixels.
FIRST_PROPERTY, ROW_HEIGHT = (200, 113), 20
LOG_TAB = (231, 690)
SAVE_LOG = [(333, 10), (380, 33)]
GRAPH = (560, 445)
EXPORT_GRAPH = [(622, 550), (740, 552)]
STRATEGIES_MENU = (215, 10)
GENERATE_STRATEGY, SIMULATE_STRATEGY = (250, 33), (250, 96)
STEP_COUNT, SIMULATE = (155, 136), (100, 108)
EXPORT_PATH = [(285, 10), (310, 142)]

# From a property to this entry of its menu.
VERIFY = (45, 57)

# In the dialog for saving.
FILE_NAME = (280, 236)

# No choice has an action, so no name tells them apart. The first is there twice.
CROSSING = """mdp module m at : [0..3];
  [] at=0 | at=3 -> true;
  [] at=0 -> true;
  [] at=0 -> (at'=1);
  [] at=0 -> (at'=2);
  [] at=0 -> 0.75 : (at'=3) + 0.25 : (at'=1);
  [] at=1 | at=2 -> (at'=0);
endmodule
"""
QUESTIONS = """multi(Pmax=? [ G F at=1 ], Pmin=? [ G at<3 ]);
Pmax=? [ (G F at=1) & (G F at=2) ];
"""


@pytest.fixture
def display():
    for program in ("Xvfb", "xdotool"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    arguments = ["Xvfb", "-displayfd", "1", "-screen", "0", "1024x721x24", "-nolisten", "tcp"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


class Desktop:
    def __init__(self, display):
        self.display = display

    def xdotool(self, *words):
        return execute("xdotool", *words, timeout=30, DISPLAY=self.display).stdout.strip()

    def click(self, place, button=1):
        self.xdotool("mousemove", *place, "click", button, "sleep", 0.5)

    def window(self, title):
        return self.xdotool("search", "--onlyvisible", "--limit", 1, "--name", title)


def until(found, action=lambda: None, patience=3):
    """Repeats `action`, since a click on a window that is still loading does nothing."""
    for _ in range(15):
        action()
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            if result := found():
                return result
            time.sleep(0.2)
    pytest.fail("the GUI did not respond")


@contextmanager
def xprism(display, folder, *files):
    # A home of its own keeps the user's PRISM settings out of it.
    environment = os.environ | {"DISPLAY": display, "PRISM_JAVA_PARAMS": "-Duser.home=."}
    gui = subprocess.Popen(
        [command("dgrw-xprism"), *files], cwd=folder, env=environment, start_new_session=True
    )
    try:
        desktop = Desktop(display)
        until(lambda: desktop.window("^PRISM [0-9]"))
        yield desktop
    finally:
        os.killpg(gui.pid, signal.SIGTERM)
        gui.wait()


def verify(desktop, row):
    """Verifies the property in that row, counted from 0, and gives the window with the result."""
    x, y = FIRST_PROPERTY[0], FIRST_PROPERTY[1] + row * ROW_HEIGHT

    def choose():
        desktop.click((x, y))
        desktop.click((x, y), button=3)
        desktop.click((x + VERIFY[0], y + VERIFY[1]))

    return until(lambda: desktop.window("^Property Details$"), choose)


def close(desktop, result):
    """Its button is in the bottom right corner."""
    size = re.search(r"Geometry: (\d+)x(\d+)", desktop.xdotool("getwindowgeometry", result))
    desktop.xdotool("mousemove", "--window", result, int(size[1]) - 35, int(size[2]) - 17)
    until(lambda: not desktop.window("^Property Details$"), lambda: desktop.xdotool("click", 1))


def save(desktop, entries, file, ending, context=None):
    """The text of `file`, which has `ending`, once it is saved through these menu entries."""

    def open_dialog():
        if context:
            desktop.click(context, button=3)
        for entry in entries:
            desktop.click(entry)

    def type_name():
        desktop.xdotool("mousemove", "--window", dialog, *FILE_NAME, "click", "--repeat", 3, 1)
        desktop.xdotool("sleep", 0.5, "type", f"{file}\n")

    dialog = until(lambda: desktop.window("^Save$"), open_dialog)
    until(lambda: file.exists() and ending in file.read_text(), type_name)
    return file.read_text()


def test_a_property_is_verified_natively_by_clicking(prism, display, tmp_path):
    files = ["pnueli-zuck.nm", "table1.props"]
    for name in files:
        shutil.copy(ROOT / "examples" / name, tmp_path)
    with xprism(display, tmp_path, *files) as desktop:
        desktop.xdotool("windowmove", verify(desktop, 5), 450, 90)
        desktop.click(LOG_TAB)
        if screenshot := os.environ.get("DGRW_SCREENSHOT"):
            execute("import", "-window", "root", "-strip", screenshot, DISPLAY=display)
        log = save(desktop, SAVE_LOG, tmp_path / "log.txt", "Result:")
    answer = prism_log.answers(log)[-1]
    assert answer.log.startswith('"f6"')
    assert answer.value == 1 and answer.native_steps == ALL_STEPS


def follow_strategy(desktop, row, steps):
    for place in (STRATEGIES_MENU, GENERATE_STRATEGY, STRATEGIES_MENU):
        desktop.click(place)
    close(desktop, verify(desktop, row))
    desktop.click(STRATEGIES_MENU)
    desktop.click(SIMULATE_STRATEGY)
    desktop.xdotool("sleep", 1, "mousemove", *STEP_COUNT, "click", "--repeat", 3, 1)
    desktop.xdotool("sleep", 0.5, "type", steps)
    desktop.click(SIMULATE)


def test_a_pareto_curve_is_drawn_and_a_strategy_is_followed(prism, display, tmp_path):
    (tmp_path / "crossing.nm").write_text(CROSSING)
    (tmp_path / "crossing.props").write_text(QUESTIONS)
    with xprism(display, tmp_path, "crossing.nm", "crossing.props") as desktop:
        close(desktop, verify(desktop, 0))
        graph = save(desktop, EXPORT_GRAPH, tmp_path / "curve.gra", "</chartFormat>", GRAPH)
        follow_strategy(desktop, 1, 40)
        path = save(desktop, EXPORT_PATH, tmp_path / "path.txt", " 40 ")
    assert re.findall(r'<axis .*? heading="(.*?)"', graph)[1] == "Pmin=? [ G at&lt;3 ]"
    assert re.findall(r'<point x="(.*?)" y="(.*?)"', graph) == [("0.0", "0.0"), ("1.0", "1.0")]
    header, *rows = map(str.split, path.splitlines())
    visited = "".join(row[header.index("at")] for row in rows)
    assert len(visited) == 41 and re.fullmatch(r"(0[12])+0", visited)
    assert {"1", "2"} <= set(visited[-8:])
