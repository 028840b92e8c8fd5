"""A property verified by clicking in PRISM's real GUI, on a virtual display.

With DGRW_SCREENSHOT=FILE, the test also takes the manual's screenshot (with ImageMagick).
"""

import os
import shutil
import signal
import subprocess
import time

import pytest

from support import ROOT, command
from support.prism import ALL_STEPS, execute
from tooling import prism_log

# Places in the main window at its default size, in pixels.
SIXTH_PROPERTY = (200, 213)
VERIFY_IN_ITS_MENU = (245, 270)
LOG_TAB = (231, 690)
LOG_MENU = (333, 10)
SAVE_LOG = (380, 33)

# In the dialog for saving.
FILE_NAME = (280, 236)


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


def verify_and_save_log(desktop, log):
    def verify():
        desktop.click(SIXTH_PROPERTY)
        desktop.click(SIXTH_PROPERTY, button=3)
        desktop.click(VERIFY_IN_ITS_MENU)

    def open_save_dialog():
        desktop.click(LOG_MENU)
        desktop.click(SAVE_LOG)

    def type_name():
        desktop.xdotool("mousemove", "--window", dialog, *FILE_NAME, "click", "--repeat", 3, 1)
        desktop.xdotool("sleep", 0.5, "type", f"{log}\n")

    until(lambda: desktop.window("^PRISM [0-9]"))
    result = until(lambda: desktop.window("^Property Details$"), verify)
    desktop.xdotool("windowmove", result, 450, 90)
    desktop.click(LOG_TAB)
    if screenshot := os.environ.get("DGRW_SCREENSHOT"):
        execute("import", "-window", "root", "-strip", screenshot, DISPLAY=desktop.display)
    dialog = until(lambda: desktop.window("^Save$"), open_save_dialog)
    until(lambda: log.exists() and "Result:" in log.read_text(), type_name)


def test_a_property_is_verified_natively_by_clicking(prism, display, tmp_path):
    files = ["pnueli-zuck.nm", "table1.props"]
    for name in files:
        shutil.copy(ROOT / "examples" / name, tmp_path)
    # A home of its own keeps the user's PRISM settings out of it.
    environment = os.environ | {"DISPLAY": display, "PRISM_JAVA_PARAMS": "-Duser.home=."}
    log = tmp_path / "log.txt"
    gui = subprocess.Popen(
        [command("dgrw-xprism"), *files], cwd=tmp_path, env=environment, start_new_session=True
    )
    try:
        verify_and_save_log(Desktop(display), log)
    finally:
        os.killpg(gui.pid, signal.SIGTERM)
        gui.wait()
    answer = prism_log.answers(log.read_text())[-1]
    assert answer.log.startswith('"f6"')
    assert answer.value == 1 and answer.native_steps == ALL_STEPS
