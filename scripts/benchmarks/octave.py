"""Runs Dynare on Octave."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import scipy.io
from measure import output_of

DYNARE = Path(os.environ.get("DYNARE", "/usr/lib/dynare/matlab"))

_ONE_THREAD = """
options_.threads.kronecker.sparse_hessian_times_B_kronecker_C = 1;
options_.threads.perfect_foresight_problem = 1;
options_.threads.k_order_perturbation = 1;
"""


def is_installed() -> bool:
    return DYNARE.is_dir() and all(map(shutil.which, ("octave-cli", "mkoctfile")))


def command(script: str) -> list[str]:
    return ["octave-cli", "--quiet", "--norc", "--no-history", "--eval", f"addpath('{DYNARE}'); {script}"]


def versions() -> str:
    script = "printf('Dynare %s on Octave %s with %s', dynare_version(), version(), strtok(version('-blas'), '('))"
    return output_of(command(script)).strip()


def timed(model: str, work: str, answer: str, repeats: int, *, before: str = "", **given: Any) -> tuple[float, Any]:
    """Run a model, then `work` several times. Return its least CPU time, and the value of the expression `answer`.

    `before` runs ahead of each repeat, off the clock. The arrays `given` are Octave variables.
    """
    script = f"""
        dynare world nolog; {_ONE_THREAD}
        load given.mat; least = Inf;
        for repeat = 1:{repeats}
          {before}
          started = cputime; {work}; least = min(least, cputime - started);
        end
        answer = {answer}; save -v6 found.mat least answer
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "world.mod").write_text(model, encoding="utf-8")
        scipy.io.savemat(folder / "given.mat", {"repeats": repeats, **given})
        output_of(command(script), folder)
        found = scipy.io.loadmat(folder / "found.mat", simplify_cells=True)
    return found["least"], found["answer"]
