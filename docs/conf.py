"""The site of the manual: `make site`. It needs no network, and its pages ask nothing of another host."""

import re

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "canton-alm"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
exclude_patterns = ["generate"]
html_theme = "furo"
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = html_use_index = smartquotes = False
html_show_search_summary = False  # a browser would not fetch the summaries from a disk


def _add_contents(app, name, source):
    """The index stays plain Markdown. Each of its lists becomes a part of the side bar."""
    if name == "index":
        for title, items in re.findall(r"(?m)^## (.*)\n\n((?:- .*\n)+)", source[0]):
            pages = "\n".join(f"{text} <{page}>" for text, page in re.findall(r"(?m)^- \[(.*?)\]\((.*?)\.md\)", items))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n{pages}\n```\n"


def _as_mathml(display):
    """Browsers draw MathML themselves, where MathJax would be fetched."""

    def visit(page, node):
        formula = convert(node.astext(), display=display)
        page.body.append(f'<div class="math">{formula}</div>' if display == "block" else formula)
        raise nodes.SkipNode

    return visit, None


def setup(app):
    app.connect("source-read", _add_contents)
    app.add_html_math_renderer("mathml", _as_mathml("inline"), _as_mathml("block"))
    return {"parallel_read_safe": True}
