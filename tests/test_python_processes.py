"""The Python package among threads and processes: sweeps, Ctrl-C, and exhausted memory."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import pytest

import dgrw
from support import ROOT

ROBOT = ROOT / "examples" / "robot.nm"
DESK = 'Pmax=? [ G F "desk" ]'
ENDLESS = "module m x : int; y : int; [] true -> (x'=x+1); [] true -> (y'=y+1); endmodule"
RING = "dtmc module m x : [0..9999]; [] true -> 0.5 : (x'=mod(x+1, 10000)) + 0.5 : true; endmodule"
# The values keep changing for longer than any test takes.
SLOW = "R=? [ C<=2000000000 ]"
SLOW_MODEL = f"{RING} rewards x=0 : 1; endrewards"


@contextmanager
def dask_cluster():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None}
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **local,
    )
    with cluster, Client(cluster) as client:
        yield client.get_executor()


EXECUTORS = {
    "none": nullcontext,
    "threads": lambda: ThreadPoolExecutor(3),
    "fork": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("fork")),
    "spawn": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    "dask": dask_cluster,
}


@pytest.mark.parametrize("kind", EXECUTORS)
def test_a_sweep_keeps_its_order_and_the_points_beside_a_failure(kind):
    # A forked worker then inherits a pool without threads.
    assert dgrw.load(ROBOT, {"slip": 0.5}).check(DESK).value == pytest.approx(0.5)
    slips, texts = [0.1, 1.5, 0.25, 0.75], [DESK, "Pmax=? [ F nothing ]"]
    with EXECUTORS[kind]() as executor:
        points = dgrw.sweep(ROBOT, texts, {"slip": slips}, executor=executor, strategy=True)
    points = pickle.loads(pickle.dumps(points))
    assert [(it.constants, it.property) for it in points] == [
        ({"slip": slip}, text) for slip in slips for text in texts
    ]
    for point in points:
        slip = point.constants["slip"]
        if slip > 1 or point.property != DESK:
            assert point.result is None and isinstance(point.error, dgrw.InputError)
            assert ("robot.nm" if slip > 1 else "nothing") in str(point.error)
        else:
            assert point.error is None and point.result.value == pytest.approx(1 - slip)
            assert point.result.strategy.play().step(0) == "[north] robot#3"


def test_a_sweep_over_a_constant_of_the_property():
    text = 'const int k; Pmax=? [ F<=k "dock" ]'
    points = dgrw.sweep(ROBOT, text, {"slip": 0, "k": range(2, 5)})
    assert [(it.constants["k"], it.result.value) for it in points] == [(2, 0), (3, 1), (4, 1)]
    (point,) = dgrw.sweep(ROBOT, text, [{"slip": 0, "k": 3}], max_model_states=2)
    assert isinstance(point.error, dgrw.LimitError)
    with pytest.raises(dgrw.InputError, match="method must be"):
        dgrw.sweep(ROBOT, DESK, {"slip": 0}, method="guess")


def test_a_sweep_keeps_what_an_executor_finished_before_it_broke():
    class Brittle(ThreadPoolExecutor):
        def submit(self, *args):
            future = super().submit(*args)
            self.shutdown()
            return future

    first, second = dgrw.sweep(ROBOT, DESK, {"slip": [0.1, 0.2]}, executor=Brittle())
    assert first.result.value == pytest.approx(0.9) and isinstance(second.error, RuntimeError)


def script(body):
    """A program that ends by showing that the package still works."""
    last = "print(dgrw.translate('GF a').state_count)"
    return [sys.executable, "-u", "-c", f"import dgrw\n{textwrap.dedent(body)}\n{last}"]


@pytest.mark.parametrize(
    "call",
    [
        f"dgrw.parse({ENDLESS!r})",
        f"dgrw.parse({SLOW_MODEL!r}).check({SLOW!r})",
        "dgrw.translate('G(a -> ' + 'X' * 40 + 'b)', max_states=10**9)",
        f"with ThreadPoolExecutor(2) as it: dgrw.sweep(path, {SLOW!r}, [{{}}] * 4, executor=it)",
    ],
    ids=["build", "check", "translate", "sweep"],
)
def test_ctrl_c_stops_a_call_that_leaves_other_threads_running(call, tmp_path):
    (tmp_path / "slow.pm").write_text(SLOW_MODEL)
    body = f"""
        import signal, threading, time
        from concurrent.futures import ThreadPoolExecutor
        signal.signal(signal.SIGINT, signal.default_int_handler)
        path = {str(tmp_path / "slow.pm")!r}
        threading.Timer(0.5, print, ["running"]).start()
        try:
            {call}
        except KeyboardInterrupt:
            time.sleep(1)
            before = time.process_time()
            time.sleep(0.5)
            print("idle" if time.process_time() - before < 0.1 else "busy")
    """
    with subprocess.Popen(script(body), stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "running\n"
            process.send_signal(signal.SIGINT)
            start = time.monotonic()
            assert process.communicate(timeout=30)[0] == "idle\n1\n"
            assert time.monotonic() - start < 10 and process.returncode == 0
        finally:
            process.kill()


def test_the_memory_limit_is_an_exception():
    with pytest.raises(dgrw.LimitError, match=r"limit of 64 MiB \(raise it with max_memory=\)"):
        dgrw.parse(ENDLESS, max_memory=64 << 20)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.parametrize(
    "call",
    [
        f"dgrw.parse({ENDLESS!r}, threads=2)",
        # The copy of this text cannot fail softly.
        "dgrw.translate(long_text, threads=2)",
    ],
    ids=["soft", "hard"],
)
def test_memory_that_the_system_refuses_is_an_exception(call):
    body = f"""
        import resource
        long_text = "a" * (300 << 20)
        dgrw.translate("a", threads=2)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + (150 << 20), hard))
        try:
            {call}
        except dgrw.LimitError as error:
            print(error)
        resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
    """
    lines = subprocess.check_output(script(body), text=True, timeout=120).splitlines()
    assert "out of memory" in lines[0] and lines[1:] == ["1"]


def test_deep_nesting_from_a_thread_with_a_small_stack():
    body = """
        import threading
        threading.stack_size(128 << 10)
        def work():
            formula = "(1+" * 900 + "0" + ")" * 900
            model = dgrw.parse(f"dtmc module m x : bool; [] {formula}>0 -> (x'=true); endmodule")
            print(model.check("P=? [ F x ]").value, len(model.choices(0)))
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
    """
    assert subprocess.check_output(script(body), text=True, timeout=120) == "1.0 1\n1\n"
