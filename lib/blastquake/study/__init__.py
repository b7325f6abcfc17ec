"""What the notebooks share, and the machinery that runs them."""

from blastquake.study.figures import COLORS, HEADLINE_SIZE, PALETTE, use_style
from blastquake.study.lost_inputs import Between, OneOf
from blastquake.study.study import Study

__all__ = ["COLORS", "HEADLINE_SIZE", "PALETTE", "Between", "OneOf", "Study", "use_style"]
