"""One figure style for all studies, and compact PNG files."""

import io
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

COLORS = {
    "blue": "#0072B2",
    "vermilion": "#D55E00",
    "green": "#009E73",
    "orange": "#E69F00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#000000",
    "grey": "#7F7F7F",
}
"""Okabe and Ito's colour-blind-safe set, with grey for their yellow, which is faint on white."""

PALETTE = tuple(COLORS.values())
"""The same colours, in the order in which lines take them."""

DOTS_PER_INCH = 150

HEADLINE = "extra_headline"
HEADLINE_SIZE = (2.7, 2.2)
"""The name, and the size in inches, of the picture beside a study's first finding in the report."""

PRINTED_MARKER: dict[str, Any] = {
    "linestyle": "none",
    "marker": "D",
    "markersize": 5.5,
    "markerfacecolor": "white",
    "markeredgecolor": "black",
    "markeredgewidth": 1.2,
    "zorder": 10,
}

_STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 4.0),
    "figure.constrained_layout.use": True,
    "figure.titlesize": 11,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "legend.title_fontsize": 9,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.9,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give every later Matplotlib figure the common style."""
    import matplotlib
    from cycler import cycler

    matplotlib.rcParams.update(_STYLE)
    matplotlib.rcParams["axes.prop_cycle"] = cycler(color=PALETTE)


def draw_band(
    axes: "Axes", at: "ArrayLike", over: "ArrayLike", along: str, bars: bool, **style: Any
) -> None:
    """Shade from the least to the greatest of ``over`` at each place in ``at``, behind all else."""
    import numpy as np

    places, values = np.atleast_1d(at), np.asarray(over, dtype=float)
    if np.ndim(at) == 0:
        values, bars = values.reshape(-1, 1), True
    if along not in ("x", "y") or values.ndim != 2 or values.shape[1] != len(places):
        raise ValueError(
            f"A band runs along 'x' or 'y', and needs a row of {len(places)} values for each "
            f"sample. It was given along={along!r} and the shape {values.shape}."
        )
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    common = {"color": COLORS["grey"], "alpha": 0.25, "zorder": 0.9}
    if bars:
        lines = axes.vlines if along == "x" else axes.hlines
        lines(places, low, high, **{**common, "linewidth": 9, **style})
    else:
        fill = axes.fill_between if along == "x" else axes.fill_betweenx
        fill(places, low, high, **{**common, "linewidth": 0, **style})


def figure_label(name: str) -> str:
    """Return "Figure 5" for ``fig05_<what>``, and "Beyond the paper" for ``extra_<what>``."""
    prefix = name.partition("_")[0]
    return f"Figure {prefix[3:].lstrip('0')}" if prefix.startswith("fig") else "Beyond the paper"


def render_png(figure: "Figure", caption: str = "") -> tuple[bytes, int]:
    """Return a figure as a PNG, with any caption as its description, and its width in pixels.

    A palette of 256 colours makes the file a third of the size. It is used unless it would tint
    shaded areas or put bands in a colour map.
    """
    import numpy as np
    from PIL import Image, ImageChops, PngImagePlugin

    drawn, png = io.BytesIO(), io.BytesIO()
    figure.savefig(
        drawn, format="png", dpi=DOTS_PER_INCH, facecolor="white", pil_kwargs={"compress_level": 0}
    )
    image = Image.open(drawn).convert("RGB")
    compact = image.quantize(256, Image.Quantize.MAXCOVERAGE)

    def change_to(other: Image.Image) -> np.ndarray:
        channels = ImageChops.difference(image, other).split()
        return np.asarray(np.maximum.reduce([np.asarray(channel) for channel in channels]))

    tinted = change_to(compact.convert("RGB")) > 2
    # Smoothed edges may shift unseen; areas of one colour may not.
    in_area = change_to(ImageChops.offset(image, 1)) == 0
    faithful = (tinted & in_area)[1:, 1:].mean() < 0.002
    text = PngImagePlugin.PngInfo()
    if caption:
        text.add_itxt("Description", caption)
    (compact if faithful else image).save(png, format="png", pnginfo=text)
    return png.getvalue(), image.width
