"""HTML with MathML and inline SVG: no script, nothing fetched, and the reader's own colours."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from html import escape as _escape

from painleve_lsp.report.document import (
    Code,
    Display,
    Figure,
    Heading,
    Inline,
    Items,
    Line,
    Listing,
    Math,
    Node,
    Paragraph,
    Printer,
    Strong,
    Table,
)
from painleve_lsp.report.render import svg, tex
from painleve_lsp.report.render.text import printable

_UNBROKEN = 30
STYLE = """\
:root { color-scheme: light dark; }
body { font-family: system-ui, sans-serif; line-height: 1.5;
  max-width: 54rem; margin: 0 auto; padding: 0 1rem 2rem; }
h1 { font-size: 1.5em; border-bottom: 1px solid #8886; }
h2 { font-size: 1.2em; margin: 1.5em 0 .4em; }
h3 { font-size: 1em; margin: 1.4em 0 .3em; }
p, ul { margin: .5em 0; }
li { margin: .25em 0; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math, serif; font-size: 1.1em; }
.display { margin: .5em 0; padding: .3em 0 .3em 3.5em; text-indent: -2em;
  overflow-x: auto; overflow-y: hidden; }
.display math { math-style: normal; text-indent: 0; margin: .2em 0; }
.table, pre { overflow-x: auto; }
table { border-collapse: collapse; margin: .5em 0; }
th, td { text-align: left; padding: .3em .8em; border-bottom: 1px solid #8884; }
figure { display: inline-block; vertical-align: top;
  width: 344px; max-width: 100%; margin: .8em 1.5em .8em 0; }
svg { max-width: 100%; height: auto; }
figcaption { font-size: .88em; opacity: .85; }
.good { color: #2a9548; } .doubtful { color: #b88207; } .bad { color: #e04a43; }
"""


def escape(text: str) -> str:
    return _escape("\n".join(map(printable, text.split("\n"))))


def page(title: str, bodies: Iterable[str]) -> str:
    sections = "\n".join(f"<section>\n{body}\n</section>" for body in bodies)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{sections}\n</body>\n</html>\n"
    )


def _for_browsers(latex: str) -> str:
    """Primes are raised by the font already, brackets stretch too readily, and operators get no space."""
    if r"\frac" not in latex:
        latex = re.sub(r"\\(?:left|right)(?=[()])", "", latex)
    latex = re.sub(r"\\big[lr](?=[()])", "", latex)
    latex = re.sub(r"(?<=[\w}]) ?(?=\\(?:sin|cos|tan|cot|sec|csc|log|exp|operatorname))", r"\\,", latex)
    return re.sub("'{1,4}", lambda found: "{" + "′″‴⁗"[len(found[0]) - 1] + "}", latex)


@lru_cache(maxsize=4096)
def element(latex: str) -> str:
    """One MathML element, with its namespace."""
    # Imported here because it reads a large table of symbols.
    from latex2mathml.converter import convert

    return convert(_for_browsers(latex)).replace(' display="inline"', "")


@lru_cache(maxsize=1024)
def _mathml(latex: str) -> str:
    """One element for each term, since browsers break lines only between elements."""
    first, *rest = tex.pieces(latex) if tex.length(latex) > _UNBROKEN else [latex]
    elements = map(element, (first, *("{}" + piece for piece in rest)))
    return "<wbr>".join(elements).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


@dataclass(frozen=True)
class Html:
    printer: Printer

    def render(self, nodes: Iterable[Node]) -> str:
        return "\n".join(map(self.node, nodes))

    def inline(self, item: Inline) -> str:
        match item:
            case Math():
                return _mathml(tex.formula(item, self.printer))
            case Strong(text, tone):
                opening = f'<strong class="{tone}">' if tone else "<strong>"
                return f"{opening}{escape(text)}</strong>"
            case Code(text):
                return f"<code>{escape(text)}</code>"
        return escape(item)

    def _each(self, tag: str, lines: Iterable[Line]) -> str:
        return "".join(f"<{tag}>{''.join(map(self.inline, content))}</{tag}>" for content in lines)

    def node(self, node: Node) -> str:
        match node:
            case Heading(text, level):
                return self._each(f"h{level}", [(text,)])
            case Paragraph():
                return self._each("p", [node.content])
            case Display():
                return "\n".join(f'<div class="display">{self.inline(f)}</div>' for f in node.formulas)
            case Items():
                return f"<ul>{self._each('li', node.lines)}</ul>"
            case Table():
                head = self._each("th", ((text,) for text in node.head))
                rows = "".join(f"<tr>{self._each('td', row)}</tr>" for row in node.rows)
                return f'<div class="table"><table><tr>{head}</tr>{rows}</table></div>'
            case Listing(text):
                return self._each("pre", [(text,)])
            case Figure():
                return f"<figure>{svg.draw(node)}{self._each('figcaption', [node.caption])}</figure>"
