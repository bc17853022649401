"""A hot loop compiles, and runs, whatever state its cache is in."""

import importlib
import os
import signal
import subprocess
import sys
import threading

import numba
import numpy as np
import pytest
from numba.core.caching import IndexDataCacheFile

from magdeck.core import compilation
from magdeck.core.coils import Wires, wire_field
from magdeck.core.coils import summation as summing

SOURCE = "def square(x):\n    return x * x\n\n\ndef loop(x):\n    return square(x) + 1\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a small loop as a new process would, and says whether it had to be compiled."""
    (tmp_path / "hot_loop.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(compilation, "_WAIT_SECONDS", 0.001)

    def load(answer=10):
        sys.modules.pop("hot_loop", None)
        module, waits = importlib.import_module("hot_loop"), []
        with compilation.while_compiling(lambda: waits.append(1)):
            assert compilation.compile_loop(module.loop, (3.0,), [module])(3.0) == answer
        return bool(waits)

    return load


@pytest.mark.parametrize(("suffix", "kept_bytes"), [("nbc", 100), ("nbc", 0), ("nbi", 0), ("nbi", 30)])
def test_a_damaged_cache_is_made_again(load, tmp_path, suffix, kept_bytes):
    assert (load(), load()) == (True, False)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(file, kept_bytes)
    assert (load(), load()) == (True, False)


def test_an_edit_to_a_helper_is_compiled(load, tmp_path):
    load()
    (tmp_path / "hot_loop.py").write_text(SOURCE.replace("x * x", "x * x * x"))
    assert load(28)


def test_a_full_cache_folder_only_costs_time(load, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert (load(), load()) == (True, True)


def test_a_first_run_says_that_it_compiles_and_stops_cleanly_on_ctrl_c(magdeck, tmp_path):
    (tmp_path / "a.goldnrod").write_text(magdeck("new", "goldnrod").out)
    with subprocess.Popen(
        [sys.executable, "-m", "magdeck.tui", "run", "a.goldnrod"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert "compiling" in run.stderr.readline()
        run.send_signal(signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == ("magdeck: interrupted\n", 130)


def test_ctrl_c_leaves_the_other_threads_of_wire_field_no_more_shares(monkeypatch):
    shares = []

    def summation(*_):
        shares.append(1)
        if threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt
        threading.Event().wait(0.02)

    monkeypatch.setattr(summing, "compile_loop", lambda *_, **__: summation)
    wires = Wires(np.zeros((4000, 3)), np.ones((4000, 3)), 1.0)
    with pytest.raises(KeyboardInterrupt):
        wire_field(wires, np.zeros((128_000, 3)), compiled=True)
    assert len(shares) < 200
