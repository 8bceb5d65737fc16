"""The continuum's solvers against Dynare's, which reads the same equations from `economy.export`."""

import json
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import octave
import scipy.io
from measure import Race, agreement, children_time, fastest, in_turn, output_of

import economy

_SAME = 1e-8  # in log deviations, against responses of about 1e-2
_PATH = "simult_(M_, options_, oo_.dr.ys, oo_.dr, innovations, options_.order)(:, 2:end)'"
_RESOLVE = "set_param_value('{}', {}); [oo_.dr, info] = resol(0, M_, options_, oo_); assert(info(1) == 0)"


def _declarations(world: economy.World, *, in_c: bool = True) -> str:
    """Dynare's `use_dll` compiles the equations as C, which is its fastest way for anything done more than once."""
    text = economy.export(world, standalone=False)
    assert text.count("\nmodel;") == 1
    return text.replace("\nmodel;", "\nmodel(use_dll);") if in_c else text


def _model(world: economy.World, order: int, *, in_c: bool = True) -> str:
    """Dynare is asked for the solution alone: no moments, responses, tables or graphs."""
    options = f"order={order}, {'pruning, ' if order > 1 else ''}irf=0, nomoments, noprint, nograph"
    return _declarations(world, in_c=in_c) + f"stoch_simul({options});\n"


def _innovations(world: economy.World, periods: int) -> np.ndarray:
    sizes = [shock.std for shock in world.shocks.values()]
    return sizes * np.random.default_rng(0).standard_normal((periods, len(sizes)))


def _path(solution: economy.Solution, innovations: np.ndarray) -> np.ndarray:
    return solution.simulate(dict(zip(solution.world.shocks, innovations.T, strict=True))).to_numpy()


def first_response() -> Iterator[Race]:
    world = economy.load("rabanal_tuesta")
    options = "order=1, irf=20, irf_shocks=(e_home_monetary), nomoments, noprint, nograph"
    model = _declarations(world, in_c=False) + f"stoch_simul({options}) home_output;\n"
    response = "economy.load('rabanal_tuesta').solve().irf('home.monetary')['home.output']"
    python = [sys.executable, "-c", f"import economy; print({response}.tolist())"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "world.mod").write_text(model, encoding="utf-8")
        commands = python, octave.command("dynare world nolog")
        ours, theirs = in_turn([partial(output_of, command, folder) for command in commands], 15, children_time)
        results = scipy.io.loadmat(folder / "world/Output/world_results.mat", simplify_cells=True)
        answers = json.loads(output_of(python, folder)), results["oo_"]["irfs"]["home_output_e_home_monetary"]
    yield Race(
        work="new process to first response, `rabanal_tuesta`",
        peer="Dynare's whole process",
        ours=ours,
        theirs=theirs,
        target=1,
        agreement=agreement("response", *answers, _SAME),
    )


def _solve_again(name: str, order: int, key: str, value: float, work: str, repeats: int, *, in_c: bool = True) -> Race:
    """Both sides have their derivatives already. Dynare searches from the old steady state, and we from no guess.

    Each of our repeats takes another value, so that none finds its answer remembered.
    """
    values = (value + 1e-6 * step for step in count(1))
    world = economy.load(name)
    innovations, solution = _innovations(world, 40), world.change({key: value}).solve(order)
    in_logs = np.array([not variable.level for variable in world.variables.values()])
    steady = np.log(solution.steady_state.to_numpy(), out=solution.steady_state.to_numpy(copy=True), where=in_logs)
    theirs, path = octave.timed(
        _model(world, order, in_c=in_c) + "options_.solve_tolf = 1e-10;\n",
        _RESOLVE.format(key.replace(".", "_"), value),
        _PATH,
        repeats,
        innovations=innovations,
    )
    return Race(
        work=work,
        peer=f"Dynare's `resol`, {'compiled' if in_c else 'as by default'}",
        ours=fastest(lambda: world.change({key: next(values)}).solve(order), 20 * repeats),
        theirs=theirs,
        target=10,
        agreement=agreement("steady state and path", steady + _path(solution, innovations), path, _SAME),
    )


def resolve() -> Iterator[Race]:
    changes = {"moves": ("home.household.habit", 0.5), "leaves": ("home.central_bank.inflation_response", 2.0)}
    for effect, change in changes.items():
        work = f"change a parameter that {effect} the steady state, solve to first order"
        for in_c in (False, True):
            yield _solve_again("rabanal_tuesta", 1, *change, work, 20, in_c=in_c)


def third_order() -> Iterator[Race]:
    """Compiling does not speed Dynare up here: its time goes into the solver, which is C++ either way."""
    change = ("home.central_bank.inflation_response", 1.6)
    yield _solve_again("berg_mark", 3, *change, "third-order solve, `berg_mark`", 1, in_c=False)


def pruned() -> Iterator[Race]:
    world = economy.load("berg_mark")
    innovations, solution = _innovations(world, 10_000), world.solve(3)
    theirs, path = octave.timed(
        _model(world, 3, in_c=False), f"levels = {_PATH}", "levels - oo_.dr.ys'", 1, innovations=innovations
    )
    yield Race(
        work="10,000 pruned third-order periods, `berg_mark`",
        peer="Dynare's `simult_`",
        ours=fastest(lambda: _path(solution, innovations), 10),
        theirs=theirs,
        target=20,
        agreement=agreement("path", _path(solution, innovations), path, _SAME),
    )


def foresight() -> Iterator[Race]:
    world, shocks = economy.load("rabanal_tuesta"), {"home.monetary": [0.01]}
    commands = """
        steady;
        shocks; var e_home_monetary; periods 1; values 0.01; end;
        perfect_foresight_setup(periods=400);
        perfect_foresight_solver(tolf=1e-11, tolx=1e-11, noprint);
    """
    theirs, path = octave.timed(
        _declarations(world) + commands,
        "perfect_foresight_solver",
        "(oo_.endo_simul - oo_.steady_state)'",
        5,
        before="perfect_foresight_setup;",
    )
    # Dynare forces the path back to the steady state at its end, so the late periods differ by design.
    same = agreement("first 100 periods", world.foresight(shocks, 400)[:100], path[1:101], _SAME)
    yield Race(
        work="`foresight`, 400 periods, `rabanal_tuesta`",
        peer="Dynare's `perfect_foresight_solver`, compiled",
        ours=fastest(lambda: world.foresight(shocks, 400), 30),
        theirs=theirs,
        target=10,
        agreement=same,
    )
