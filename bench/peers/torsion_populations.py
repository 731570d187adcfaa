"""What the peers on molecules share: their task, and how many effective samples a run holds.

A task is a JSON argument with `stem` (of a prmtop and an inpcrd), `water`, `seconds`, `conformers` and `truths`, which
has a mean and a standard error for each population's expression.
"""

import json
import multiprocessing
import os
import re
import sys
from pathlib import Path

import numpy

sys.path.append(str(Path(__file__).resolve().parents[2] / "scripts/fixtures"))
from openmm_molecule import KELVIN, KT, dihedral, positions_of  # noqa: E402, F401

CORES = len(os.sched_getaffinity(0))
WANTED_ERROR = 0.01
# An autocorrelation time from fewer effective samples than this may be off by the factor that follows.
FEWEST_MEASURABLE, SHORT_RUN_FACTOR = 50, 2
SIGMAS = 4


def read_task():
    return json.loads(sys.argv[1])


def on_each_core(function):
    """The results of `function(core)`."""
    with multiprocessing.get_context("fork").Pool(CORES) as pool:
        return pool.map(function, range(CORES), chunksize=1)


def indicator(expression, frames):
    """Whether each frame is in the population."""
    if sign := re.fullmatch(r"dihedral\(([\d, ]+)\) > 0", expression):
        return dihedral(frames, *map(int, sign[1].split(","))) > 0
    if side := re.fullmatch(r"abs\(dihedral\(([\d, ]+)\)\) > pi/2", expression):
        return abs(dihedral(frames, *map(int, side[1].split(",")))) > numpy.pi / 2
    raise ValueError(f'The peers cannot evaluate "{expression}".')


def effective_samples(series):
    """Of independent runs together, by Geyer's initial monotone sequence. A constant shows no limit.

    It errs towards too many: it takes the runs' own mean for the true one, and cuts off a slow tail that noise hides.
    """
    mean, longest = numpy.concatenate(series).mean(), max(map(len, series))
    if mean in (0, 1):
        return numpy.inf
    power = sum(abs(numpy.fft.rfft(values - mean, 2 * longest)) ** 2 for values in series)
    covariances = numpy.fft.irfft(power)[: longest - longest % 2]
    pairs = numpy.minimum.accumulate(covariances.reshape(-1, 2).sum(1)).clip(0)
    return sum(map(len, series)) / max(1, 2 * pairs.sum() / covariances[0] - 1)


def efficiency(runs, truths):
    """The figures of `runs`, each of which is its frames and the seconds that they took beside the others.

    Where the runs are too short, `isBound` is true: the peer is then no faster than the figures say. That shows as few
    effective samples, or as a population that is further from the truth than their number allows.
    """
    seconds = numpy.mean([seconds for _, seconds in runs])
    estimated, allowed, variances, errors = [], [], [], []
    for expression, truth in truths.items():
        series = [indicator(expression, frames) for frames, _ in runs]
        variance, error = truth["mean"] * (1 - truth["mean"]), abs(numpy.concatenate(series).mean() - truth["mean"])
        own_error_squared = (error / SIGMAS) ** 2 - truth["standardError"] ** 2
        estimated.append(effective_samples(series))
        allowed.append(variance / own_error_squared if own_error_squared > 0 else numpy.inf)
        variances.append(variance)
        errors.append(error)
    is_bound = not FEWEST_MEASURABLE <= min(estimated) <= min(allowed)
    samples = numpy.minimum(SHORT_RUN_FACTOR * numpy.array(estimated), allowed) if is_bound else numpy.array(estimated)
    found = "too short to measure" if is_bound else f"{samples.min():.0f} effective samples"
    return {
        "essPerSecond": samples.min() / seconds,
        "secondsToPrecision": seconds * max(variances / samples) / WANTED_ERROR**2,
        "isBound": is_bound,
        "remark": f"{seconds:.0f} s, {found}, off by up to {max(errors):.3f}",
    }
