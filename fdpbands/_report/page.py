"""An executed notebook as one HTML page with no code, which loads nothing from anywhere.

nbconvert's own templates fetch scripts from the web, so only its Markdown renderer is used.
"""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

import altair as alt
import vl_convert
from nbconvert.filters.markdown_mistune import markdown2html_mistune

from fdpbands._report.cells import VEGA_LITE


def render(notebook: Any) -> str:
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(markdown2html_mistune(cell.source))
        parts += [_output(output) for output in cell.get("outputs", ())]
    template = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    version = ".".join(alt.VEGALITE_VERSION.split(".")[:2])
    known = version in vl_convert.get_vegalite_versions()
    bundle: Any = vl_convert.javascript_bundle  # its stub requires a snippet; the function does not
    vega = bundle(vl_version=version if known else None)
    return template.substitute(body="\n".join(parts), vega=vega.replace("</script", r"<\/script"))


def _output(output: Any) -> str:
    data = output.get("data", {})
    if VEGA_LITE in data:
        # The picture stands in until the script replaces it, and stays where scripts are off.
        spec = data[VEGA_LITE]
        picture = "".join(data["image/png"].split())
        return (
            f'<figure data-chart="{html.escape(json.dumps(spec))}">'
            f'<img alt="{html.escape(spec.get("description", ""))}" '
            f'src="data:image/png;base64,{picture}"></figure>'
        )
    if "text/html" in data:  # from `cells`, which escapes all text
        return f'<div class="output">{data["text/html"]}</div>'
    return f"<pre>{html.escape(data.get('text/plain', output.get('text', '')))}</pre>"
