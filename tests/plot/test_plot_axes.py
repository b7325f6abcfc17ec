import numpy as np
import pytest
from matplotlib.figure import Figure

from blastquake.plot import plain_log_ticks


@pytest.mark.parametrize("span", [(40, 60), (7.5, 73), (1.1, 4.9), (0.02, 3), (1e-3, 1e3)])
def test_no_long_stretch_of_a_logarithmic_axis_is_unlabelled(span):
    ax = Figure().subplots()
    ax.set(xscale="log", xlim=span)
    plain_log_ticks(ax.xaxis)
    ticks = [tick for tick in ax.get_xticks() if span[0] <= tick <= span[1]]
    gaps = np.diff(np.log([span[0], *ticks, span[1]]))
    assert 3 <= len(ticks) <= 9
    assert gaps.max() < 0.4 * np.log(span[1] / span[0])
