"""The expected cost of a structure that may fail once in its life (Stewart and Netherton, 2008)."""

import numpy as np
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, broadcast, finite, fraction, non_negative, positive
from blastquake.errors import InputError
from blastquake.plausible import warn_if_unusual


def real_discount_rate(nominal_rate: ArrayLike, inflation: ArrayLike) -> Floats:
    """Return the yearly discount rate net of inflation, (1 + r) / (1 + i) - 1.

    Both rates are fractions per year. The result is negative when inflation is the larger.
    """
    return _growth("nominal_rate", nominal_rate) / _growth("inflation", inflation) - 1


def life_cycle_cost(
    first_cost: ArrayLike,
    failure_cost: ArrayLike,
    yearly_probability: ArrayLike,
    discount_rate: ArrayLike,
    service_life: ArrayLike,
) -> Floats:
    """Return C_R + Σ (1 - p)^(t - 1) p C_F / (1 + r)^t over the years t of the service life.

    The two costs are in any one unit, ``discount_rate`` is the real rate per year and
    ``service_life`` is in years. Years are independent, and a failed structure is not rebuilt.
    Arrays broadcast.

    With no discount, a loss of 1000 counts by its chance in 50 years, 1 - 0.99⁵⁰ = 0.395:

    >>> import blastquake as bq
    >>> cost = bq.life_cycle_cost(100, 1000, 0.01, discount_rate=0, service_life=50)
    >>> print(f"{cost:.0f}")
    495
    """
    first, failure, probability, growth, years = broadcast(
        first_cost=non_negative("first_cost", first_cost),
        failure_cost=non_negative("failure_cost", failure_cost),
        yearly_probability=fraction("yearly_probability", yearly_probability),
        discount_rate=_growth("discount_rate", discount_rate),
        service_life=positive("service_life", service_life),
    )
    # The sum is a geometric series, whose closed form is 0/0 where its ratio is 1.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratio = np.log1p(-probability) - np.log(growth)
        series = np.where(log_ratio == 0, years, np.expm1(years * log_ratio) / np.expm1(log_ratio))
    return first + failure * probability / growth * series


def _growth(name: str, rate: ArrayLike) -> Floats:
    factor = 1 + finite(name, rate)
    if np.any(factor <= 0):
        raise InputError(f"{name} must be above -1. Give a fraction per year, such as 0.05 for 5%.")
    warn_if_unusual(name, float(factor.max(initial=1)) - 1, "", (0.0, 0.99), {"%": 0.01})
    return factor
