"""A whole firm-period against the least that numpy would need for it: one uniform draw."""

from collections.abc import Iterator

import numpy as np
from measure import Race, agreement, fastest

import economy

_FIRMS, _PERIODS = 1_000_000, 200


def firm_period() -> Iterator[Race]:
    world = economy.load("rabanal_tuesta")
    run = world.simulate(_PERIODS, _FIRMS)
    ours = fastest(lambda: world.simulate(_PERIODS, _FIRMS), 3) / (_PERIODS * _FIRMS * len(run.firms))

    generator, buffer = np.random.default_rng(0), np.empty(_FIRMS)
    theirs = fastest(lambda: generator.random(out=buffer), _PERIODS) / _FIRMS

    calvos = [world.parameters[f"{sector}.calvo"] for sector in run.firms]
    shares = [run.sector(sector)["reset_share"].mean() for sector in run.firms]
    drawn = np.mean([[(generator.random(out=buffer) >= calvo).mean() for calvo in calvos] for _ in range(_PERIODS)], 0)
    standard_error = np.sqrt(2 * 0.25 / (_FIRMS * _PERIODS))  # at most, for the gap between two shares
    yield Race(
        work="a firm-period, at 1,000,000 firms per sector",
        peer="numpy drawing one uniform into a buffer",
        ours=ours,
        theirs=theirs,
        target=2,
        agreement=agreement("share that resets", shares, drawn, 5 * standard_error),
    )
