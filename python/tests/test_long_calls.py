"""Long calls let other threads run, and stop at Ctrl-C."""

import itertools
import signal
import subprocess
import sys
import threading

import numpy as np
import pyarrow as pa
import pytest

import dictc

CHUNK = pa.array([f"{n:07} and some more text that every search must read" for n in range(200_000)])


@pytest.fixture(scope="module")
def large():
    return dictc.build(CHUNK, coding="plain")


@pytest.fixture
def ctrl_c():
    """Raises at the fourth signal. Those that native code ignores arrive as one, when it ends."""
    calls = itertools.count(1)

    def handler(*_):
        if next(calls) == 4:
            raise KeyboardInterrupt

    old = signal.signal(signal.SIGALRM, handler)
    yield lambda: signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, old)


@pytest.mark.parametrize(
    "call",
    [
        lambda d, rows, path: dictc.build(rows, path=path),
        lambda d, rows, path: dictc.encode(rows),
        lambda d, rows, path: dictc.merge([d] * 300, path=path),
        lambda d, rows, path: d.ids(rows),
        lambda d, rows, path: d.ids(itertools.repeat("a", 10**8)),
        lambda d, rows, path: d.terms(np.zeros(10**7, np.int64)),
        lambda d, rows, path: d.complete("", 10**7),
        lambda d, rows, path: d.complete("", filter=range(0).__contains__),
        # With no literal to look for, it has to read every term.
        lambda d, rows, path: next(d.regex(".*[^ -z]"), None),
    ],
)
def test_ctrl_c_stops_it_and_leaves_no_file(large, ctrl_c, tmp_path, call):
    rows = pa.chunked_array([CHUNK] * 500)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        call(large, rows, tmp_path / "w.dictc")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "call",
    [
        lambda d: dictc.encode(CHUNK),
        lambda d: d.ids(CHUNK),
        lambda d: d.suggest("0123456 and some more", distance=3),
        lambda d: next(d.regex(".*!"), None),
    ],
)
def test_another_thread_runs_meanwhile(large, call):
    go, ran = threading.Event(), []
    thread = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Python itself will now never switch threads.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        for _ in range(1000):
            if not ran:
                call(large)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_a_daemon_thread_in_a_long_call_lets_python_exit_quietly():
    script = """if True:
        import threading, time, dictc, pyarrow as pa
        chunk = pa.array([f"{n:07} and some more" for n in range(50_000)])
        d, rows = dictc.build(chunk, coding="plain"), pa.chunked_array([chunk] * 2000)
        search = lambda: [list(d.regex(".*!")) for _ in range(10**6)]
        for call in (lambda: dictc.merge([d] * 2000), lambda: d.ids(rows), search):
            threading.Thread(target=call, daemon=True).start()
        time.sleep(0.1)

        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.5)

        slow = Slow()
    """
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
