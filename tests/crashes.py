"""Breaks off runs and sweeps in real processes. The tests start it as `crashes.py SCENARIO KIND FOLDER`.

Each victim is forked from this warmed-up process, so that hundreds of deaths take seconds. It prints what happened.
"""

import itertools
import json
import os
import random
import resource
import shutil
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

import h5py
import numpy as np

import economy
from economy.streaming import writing

WORLD = economy.load("povoledo")
DISK_CALLS = {"write", "fsync", "replace", "unlink", "rmdir", "mkdir", "truncate", "open"}
FINISHED, REFUSED, INTERRUPTED, CRASHED = 0, 1, 130, 99


def contents(path):
    """Every dataset and attribute of an HDF5 file, bit for bit."""
    found = {}

    def visit(name, item):
        found[name] = {key: np.asarray(value).tobytes() for key, value in item.attrs.items()}
        if isinstance(item, h5py.Dataset):
            found[name][None] = item.dtype.str, item.shape, item[...].tobytes()

    with h5py.File(path) as file:
        visit("/", file)
        file.visititems(visit)
    return found


def draws(world, seed):
    return {"output": world.solve().simulate(periods=20, seed=seed)["home.output"].std()}


def work(kind, out, size):
    """Start, or carry on."""
    if kind == "sweep":
        grid = {"tradable.calvo": [0.5, 0.75]}
        economy.sweep(WORLD, grid, seeds=size // 64, measure=draws, workers=1, out=out)
    else:
        economy.stream(WORLD, out, periods=size, firms=300, seed=5, track=2)


def carry_on(kind, out, size):
    if kind == "run":
        try:
            return economy.resume(out)
        except economy.FileError as error:
            if "nothing to resume" not in str(error):
                raise
    if not out.exists() or Path(f"{out}.partial", "journal").exists():
        work(kind, out, size)


def forked(function, *arguments, before=None):
    if pid := os.fork():
        return pid
    status = CRASHED
    try:
        try:
            if before:
                before()
            function(*arguments)
            status = FINISHED
        except economy.FileError as error:
            status = REFUSED if "cannot write" in str(error) else CRASHED
            if status == CRASHED:
                traceback.print_exc()
        except KeyboardInterrupt:
            status = INTERRUPTED
        except Exception:
            traceback.print_exc()
    finally:
        os._exit(status)


def status_of(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


class Trial:
    def __init__(self, kind, folder, size):
        self.kind, self.size, self.out, self.statuses = kind, size, folder / "victim" / "out.h5", Counter()
        self.arguments = kind, self.out, size
        work(kind, folder / "warm-up.h5", 256)
        start = time.perf_counter()
        if kind == "run":
            WORLD.simulate(size, 300, 5, track=2).save(folder / "unbroken.h5")
        else:
            work(kind, folder / "unbroken.h5", size)
        self.seconds = time.perf_counter() - start
        self.expected, self.file_size = contents(folder / "unbroken.h5"), (folder / "unbroken.h5").stat().st_size
        self.out.parent.mkdir()

    def note(self, status):
        self.statuses[status] += 1
        assert not self.out.exists() or contents(self.out) == self.expected, "the file is neither whole nor absent"
        return status

    def finish(self):
        carry_on(*self.arguments)
        assert contents(self.out) == self.expected
        left = [path.name for path in self.out.parent.rglob("*")]
        assert left == ["out.h5"] or self.kind == "sweep", left
        shutil.rmtree(self.out.parent)
        self.out.parent.mkdir()


def at_random_moments(kind, folder):
    """Kill or interrupt the same work again and again until it finishes, and so on for at least 60 deaths."""
    trial, generator = Trial(kind, folder, 8192), random.Random(0)
    writing.CHECKPOINT_SECONDS, writing._WORK_PER_CHECKPOINT = 0, 0
    while trial.statuses[-signal.SIGKILL] < 60:
        for attempt in itertools.count():
            pid = forked(carry_on, *trial.arguments)
            time.sleep(generator.uniform(0.01, 0.01 + trial.seconds * (0.2 + 0.02 * attempt)))
            os.kill(pid, signal.SIGINT if attempt % 4 == 3 else signal.SIGKILL)
            if trial.note(status_of(pid)) == FINISHED:
                break
        trial.finish()
    return trial


def at_each_disk_call(kind, folder):
    """Die just before the nth call that changes the disk, for every n outside long repetitions of one call."""
    trial = Trial(kind, folder, 300)
    writing.CHECKPOINT_SECONDS, writing._WORK_PER_CHECKPOINT = 0, 0

    def arm(fatal):
        count, last, repeats = 0, None, 0

        def watch(_, event, function):
            nonlocal count, last, repeats
            if event == "c_call" and function.__name__ in DISK_CALLS:
                last, repeats = function.__name__, repeats + 1 if function.__name__ == last else 0
                count += repeats < 3
                if count == fatal:
                    os.kill(os.getpid(), signal.SIGKILL)

        sys.setprofile(watch)

    for fatal in itertools.count(1):
        status = trial.note(status_of(forked(work, *trial.arguments, before=lambda fatal=fatal: arm(fatal))))
        trial.finish()
        if status != -signal.SIGKILL:
            return trial


def with_a_full_disk(kind, folder):
    """The system refuses to let any file grow past a limit, which is put at every stage of the work."""
    trial = Trial(kind, folder, 600)
    large = np.linspace(0.1, 0.9, 9) * trial.file_size
    for limit in [0, 100, *large, *(trial.file_size - np.geomspace(1, trial.file_size / 20, 12))]:

        def fill(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (int(limit), int(limit)))

        for _ in range(2):  # resuming while the disk is still full does no harm
            trial.note(status_of(forked(carry_on, *trial.arguments, before=fill)))
        trial.finish()
    return trial


if __name__ == "__main__":
    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits "ignore"
    print(json.dumps(globals()[sys.argv[1]](sys.argv[2], Path(sys.argv[3])).statuses))
