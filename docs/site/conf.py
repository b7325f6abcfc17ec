"""Sphinx's settings for ``make docs``.

The source folder is the root of the checkout, so a relative link means the same in the site as on a
git host. Nothing is executed, and neither the build nor the pages use a network.
"""

import sys
from pathlib import Path

import blastquake

sys.path.insert(0, str(Path(__file__).with_name("extensions")))

project = "blastquake"
author = "the blastquake authors"
release = blastquake.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "api_reference",
    "equations",
    "navigation",
    "notebook_pages",
]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/site/api/*", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "runs"]  # Large folders, which need not be searched.

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
nb_output_stderr = "remove"
smartquotes = False  # It would turn the two hyphens of an option into a dash.

default_role = "code"
add_module_names = False
autosummary_generate = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"blastquake {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["search.js"]
html_copy_source = False
html_show_copyright = False
