"""Sphinx's settings. tools/build_site.py lays out the sources that they apply to."""

from sphinxcontrib import katex

import fdpbands

project = "fdpbands"
author = copyright = "The fdpbands developers"
release = fdpbands.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.katex"]
root_doc = "docs/index"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
myst_dmath_allow_space = False  # as on GitHub
# The notebooks arrive executed: myst-nb's own cache would not notice an edit to the package.
nb_execution_mode = "off"
# The default, plain CommonMark, has no tables.
nb_render_markdown_format = "myst"

autodoc_member_order = "bysource"
autodoc_typehints = "none"
# These keep an entry that describes several names, such as "c, lam", in one piece.
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
default_role = "py:obj"
smartquotes_action = "D"  # dashes only: a curly "ub" cannot be pasted into Python

katex_prerender = True
katex_css_path = "katex/katex.min.css"
# On a busy machine the extension connects to its Unix socket before Node listens there, and gives
# up. Its loopback variant tries again.
katex.KaTeXServer.start_server_process = katex.KaTeXServer.start_network_socket
katex.STARTUP_TIMEOUT = katex.RENDER_TIMEOUT = 120

html_theme = "furo"
html_title = "fdpbands"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_search_summary = False  # summaries are fetched, which file:// pages may not do
