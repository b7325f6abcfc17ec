"""Failure probabilities of series systems: FORM then importance sampling, and plain Monte Carlo."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, log_ndtr, logsumexp, ndtr, ndtri, softmax

from blastquake.arrays import Floats, positive
from blastquake.assess.design_points import Margins, design_points, evaluate
from blastquake.summaries import summarised

NEGLIGIBLE = 1e-10
"""A probability below this is reported as a bound only."""

_Z_95 = float(ndtri(0.975))
_FIRST_BLOCK = 4_000
_LARGEST_BLOCK = 64_000
_FEWEST_FAILURES = 50
_WASTEFUL_VARIANCE = 60  # Relative, per sample. A plane at β = 5 gives about 6.


@summarised(
    dict.fromkeys(
        (
            "status",
            "probability",
            "lower",
            "upper",
            "variation",
            "samples",
            "form_probability",
            "mode_shares",
        ),
        "",
    )
)
@dataclass(frozen=True)
class Estimate:
    """A failure probability, with its 95% confidence interval and coefficient of ``variation``.

    ``probability`` is NaN unless ``status`` is "converged". A "negligible" estimate still has its
    interval, 0 to ``NEGLIGIBLE``; one that is "not converged" has none. ``form_probability`` is the
    first-order value of the likeliest mode, where FORM converged. ``mode_shares`` is the part of
    the probability in which each mode fails; modes overlap, so these may add up to more than 1.
    """

    status: Literal["converged", "negligible", "not converged"]
    probability: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    variation: float = math.nan
    samples: int = 0
    form_probability: float = math.nan
    mode_shares: tuple[float, ...] = ()

    def __str__(self) -> str:
        if self.status == "converged":
            digits = 2 if self.variation > 0.02 else 3
            form = f"#.{digits}g" if self.probability >= 1e-3 else f".{digits - 1}e"
            return f"{self.probability:{form}} ({self.lower:{form}} to {self.upper:{form}})"
        return f"below {self.upper:.0g}" if self.status == "negligible" else self.status

    def _alerts(self) -> list[str]:
        return ["The estimate did not converge."] * (self.status == "not converged")


def reliability_index(probability: ArrayLike) -> Floats:
    """Return β = -Φ⁻¹(probability)."""
    return -ndtri(probability)


def failure_probability(
    margins: Margins,
    dimension: int,
    *,
    seed: int = 0,
    target_variation: float = 0.05,
    max_samples: int = 400_000,
) -> Estimate:
    """Return the probability that any margin is 0 or less, over independent standard normals.

    ``margins`` maps points (samples, dimension) to an array (samples, modes). FORM finds the design
    points. Samples then come from a mixture of unit normals about them, weighted by their
    likelihood ratios, until the coefficient of variation reaches ``target_variation``. Where
    failure is common they come from the distribution itself. The search for design points suits up
    to about ten variables.

    FORM, the first-order reliability method, seeks each mode's likeliest failing point, which is
    its design point. One margin of 2 - u fails with the probability Φ(-2) = 0.02275:

    >>> import blastquake as bq
    >>> estimate = bq.failure_probability(lambda u: 2 - u, 1, target_variation=0.005)
    >>> print(f"{estimate.probability:.3f}, and by FORM {estimate.form_probability:.5f}")
    0.023, and by FORM 0.02275
    """
    positive("target_variation", target_variation)
    positive("max_samples", max_samples)
    centres, form = np.zeros((1, dimension)), math.nan
    if evaluate(margins, centres).min() > 0:
        designs = design_points(margins, dimension)
        if not designs:
            return Estimate("negligible", lower=0.0, upper=NEGLIGIBLE)
        if designs[0].converged:
            form = float(ndtr(-designs[0].reliability_index))
        if designs[0].reliability_index > 1:
            centres = np.array([design.point for design in designs])
    return _importance_sampling(margins, centres, form, seed, target_variation, max_samples)


def _importance_sampling(
    margins: Margins,
    centres: Floats,
    form_probability: float,
    seed: int,
    target_variation: float,
    max_samples: int,
) -> Estimate:
    # Every design point keeps some samples, in case FORM underrates it.
    weights = 0.7 * softmax(log_ndtr(-np.linalg.norm(centres, axis=1))) + 0.3 / len(centres)
    generator = np.random.default_rng(seed)
    tally, discarded = _Tally(weighted=bool(centres.any())), 0
    while (left := max_samples - discarded - tally.samples) > 0:
        size = min(max(_FIRST_BLOCK, tally.samples), _LARGEST_BLOCK, left)
        points = generator.standard_normal((size, centres.shape[1]))
        points += centres[generator.choice(len(centres), size, p=weights)]
        exponents = points @ centres.T - (centres**2).sum(axis=1) / 2
        ratios = np.exp(-logsumexp(exponents, axis=1, b=weights))
        values = evaluate(margins, points)
        tally.add(values, ratios)
        if tally.failures >= _FEWEST_FAILURES and tally.variation <= max(target_variation, 0.2):
            if tally.probability * (1 + 4 * tally.variation) < NEGLIGIBLE:
                return Estimate("negligible", lower=0.0, upper=NEGLIGIBLE, samples=tally.samples)
            if tally.variation <= target_variation:
                return tally.estimate(form_probability)
        # FORM can stall on a kink or a plateau. If the samples are of little use, add a centre at
        # the weighted mean of those that failed (a cross-entropy step), and count afresh.
        failed = (values <= 0).any(axis=1) * ratios
        wasteful = failed.any() and tally.variation**2 * tally.samples > _WASTEFUL_VARIANCE
        if wasteful and discarded < max_samples / 8:
            centres = np.vstack([centres, np.average(points, axis=0, weights=failed)])
            weights = np.append(weights / 2, 0.5)
            tally, discarded = _Tally(weighted=True), discarded + tally.samples
    return Estimate("not converged", samples=max_samples)


def monte_carlo(
    margins: Margins, dimension: int, samples: int, *, seed: int = 0, target_variation: float = 0.1
) -> Estimate:
    """Return the failing share of ``samples`` standard normal points, drawn in bounded memory.

    The interval is Clopper and Pearson's. With too few failures to reach ``target_variation`` the
    estimate is "not converged".
    """
    positive("samples", samples)
    generator = np.random.default_rng(seed)
    tally = _Tally(weighted=False)
    while tally.samples < samples:
        size = min(_LARGEST_BLOCK, int(samples) - tally.samples)
        tally.add(evaluate(margins, generator.standard_normal((size, dimension))), np.ones(size))
    if tally.failures < _FEWEST_FAILURES or tally.variation > target_variation:
        return Estimate("not converged", samples=tally.samples)
    return tally.estimate(math.nan)


def weighted_sum(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """Return the total probability over exclusive events with the given probabilities.

    The intervals are added, which holds even if the estimates share their random numbers. One
    estimate that did not converge leaves the sum without a value.
    """
    pairs = [pair for pair in zip(estimates, weights, strict=True) if pair[1] > 0]
    samples = sum(estimate.samples for estimate in estimates)
    if any(estimate.status == "not converged" for estimate, _ in pairs):
        return Estimate("not converged", samples=samples)
    known = [pair for pair in pairs if pair[0].status == "converged"]
    total = sum(weight * estimate.probability for estimate, weight in known)
    if not known:
        return Estimate("negligible", lower=0.0, upper=NEGLIGIBLE, samples=samples)
    return Estimate(
        "converged",
        probability=min(total, 1.0),
        lower=sum(weight * estimate.lower for estimate, weight in pairs),
        upper=min(sum(weight * estimate.upper for estimate, weight in pairs), 1.0),
        variation=sum(weight * e.probability * e.variation for e, weight in known) / total,
        samples=samples,
    )


class _Tally:
    """Running sums of the likelihood ratios of failed samples."""

    def __init__(self, weighted: bool) -> None:
        self.weighted = weighted
        self.samples = self.failures = 0
        self.total = self.squares = 0.0
        self.by_mode = np.zeros(1)

    def add(self, margins: Floats, ratios: Floats) -> None:
        failed = margins <= 0
        counted = ratios[failed.any(axis=1)]
        self.samples += len(ratios)
        self.failures += len(counted)
        self.total += float(counted.sum())
        self.squares += float(counted @ counted)
        self.by_mode = self.by_mode + ratios @ failed

    @property
    def probability(self) -> float:
        return self.total / self.samples

    @property
    def variation(self) -> float:
        return math.sqrt(max(self.squares / self.total**2 - 1 / self.samples, 0))

    def estimate(self, form_probability: float) -> Estimate:
        survivors = self.samples - self.failures
        if self.weighted:
            lower = self.probability * max(1 - _Z_95 * self.variation, 0)
            upper = self.probability * (1 + _Z_95 * self.variation)
        else:
            lower = betaincinv(self.failures, survivors + 1, 0.025)
            upper = betaincinv(self.failures + 1, survivors, 0.975) if survivors else 1.0
        return Estimate(
            "converged",
            probability=min(self.probability, 1.0),
            lower=float(lower),
            upper=min(float(upper), 1.0),
            variation=self.variation,
            samples=self.samples,
            form_probability=form_probability,
            mode_shares=tuple((self.by_mode / self.total).tolist()),
        )
