"""Equations as MathML, which a browser draws with no script, exactly as in the report."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

from blastquake.study.pages import latex_mathml

logger = logging.getLogger(__name__)


def _converted(node: nodes.Element, display: str) -> str:
    mathml = latex_mathml(node.astext(), display)
    # The converter leaves a command that it does not know in its output.
    if not mathml.startswith("<math") or "\\" in mathml:
        logger.warning("latex2mathml cannot convert %s", node.astext(), location=node)
    return mathml


def _inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(_converted(node, "inline"))
    raise nodes.SkipNode


def _block(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body += [writer.starttag(node, "div", CLASS="math"), _converted(node, "block"), "</div>"]
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Offer the renderer that ``html_math_renderer`` names."""
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
