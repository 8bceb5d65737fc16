"""Data that the package simulates, in the form that its estimators take."""

import numpy as np
import pandas as pd

import economy

BURN_IN = 100


def gmm_data(solution, periods, seed, noise=1.0):
    """Povoledo's series. Her two demand equations hold exactly in the model, so their left sides get AR(1) errors."""
    path = solution.simulate(periods=BURN_IN + periods, seed=seed).iloc[BURN_IN:]
    draws = np.random.default_rng([1, seed]).standard_normal((periods + 20, 2))
    errors = noise * pd.DataFrame(draws).ewm(alpha=0.7).mean().to_numpy()[20:]

    def gap(name):
        return path[f"home.{name}"] - path[f"foreign.{name}"]

    price = path["home.nontradable.relative_price"]
    bought = path["home.nontradable.demand"] - path["home.nontradable.spending"] * _spending_weight(solution)
    return path[list(solution.world.shocks)].assign(
        relative_money=gap("real_balances"),
        relative_consumption=gap("consumption"),
        interest_gap=gap("interest_rate") + 1e-4 * errors[:, 0],
        nontradable_share=price + bought - path["home.consumption"] + 1e-3 * errors[:, 1],
        nontradable_price=price,
    )


def _spending_weight(solution):
    return solution.steady_state["home.consumption"] / solution.steady_state["home.nontradable.demand"]


def productivity_levels(solution, periods, seed):
    """Each sector's log trend, with the world's drift, as an index that is 0 in the first period."""
    path = solution.simulate(periods=BURN_IN + periods, seed=seed).iloc[BURN_IN:]
    growth = path.filter(like=".productivity_growth") + solution.world.parameters["home.growth.rate"]
    levels = growth.cumsum().rename(columns=lambda name: name.removesuffix(".productivity_growth"))
    return (levels - levels.iloc[0]).reset_index(drop=True)


def true_value(world, name):
    """The world's value of an estimated parameter, whose name may leave out the country."""
    if ".correlation." in name:
        pair = set(name.removeprefix("shocks.").split(".correlation."))
        return next((value for key, value in world.correlations.items() if set(key) == pair), 0.0)
    spellings = (name, f"home.{name}", name.replace("shocks.", "shocks.home."))
    return next(world.parameters[each] for each in spellings if each in world.parameters)


def coverage(world, results):
    """For each parameter, the share of results whose 95% interval holds its true value."""
    tables = [result.intervals() for result in results]
    truth = pd.Series({name: true_value(world, name) for name in tables[0].index})
    return pd.DataFrame([(table["lower"] <= truth) & (truth <= table["upper"]) for table in tables]).mean()


def solved(name, changes=None):
    return economy.load(name, changes).solve()
