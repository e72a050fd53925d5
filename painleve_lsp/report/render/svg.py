"""A Figure as SVG."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from painleve_lsp.report.document import Figure, Marks
from painleve_lsp.report.render.frame import WIDTH, Frame, frame

_LEFT, _TOP, _RIGHT, _BOTTOM = 52, 8, 12, 40
_BLUE, _ORANGE = "#2f81d8", "#d9730d"


def draw(figure: Figure, standalone: bool = False) -> str:
    """Axes take the colour of the surrounding text; `standalone`, a grey that suits any background."""
    box = frame(figure)
    width, height = WIDTH + _LEFT + _RIGHT, box.y.size + _TOP + _BOTTOM
    extra = ' xmlns="http://www.w3.org/2000/svg" color="#808080"' if standalone else ""
    shapes = [*_axes(box, figure.axes), *(shape for marks in figure.marks for shape in _marks(box, marks))]
    return (
        f'<svg{extra} role="img" viewBox="{-_LEFT} {-_TOP} {width:g} {height:g}" width="{width:g}" '
        f'height="{height:g}" font-size="11" font-family="sans-serif" fill="currentColor">'
        f"{''.join(shapes)}</svg>"
    )


def _axes(box: Frame, labels: tuple[str, str]) -> Iterator[str]:
    yield f'<path d="M0 0H{WIDTH}V{box.y.size:g}H0Z" fill="none" stroke="currentColor" opacity=".6"/>'
    for x, label in box.x.ticks():
        yield _rule(f"M{x:.1f} 0V{box.y.size:g}", label == "0")
        yield _text(label, f'x="{x:.1f}" y="{box.y.size + 15:g}" text-anchor="middle"')
    for y, label in box.y.ticks():
        yield _rule(f"M0 {box.y.size - y:.1f}H{WIDTH}", label == "0")
        yield _text(label, f'x="-6" y="{box.y.size - y + 4:.1f}" text-anchor="end"')
    yield _text(labels[0], f'x="{WIDTH / 2}" y="{box.y.size + 33:g}" text-anchor="middle"')
    yield _text(labels[1], f'transform="rotate(-90)" x="{-box.y.size / 2:g}" y="-40" text-anchor="middle"')


def _rule(path: str, strong: bool) -> str:
    return f'<path d="{path}" stroke="currentColor" opacity="{0.45 if strong else 0.12}"/>'


def _text(text: str, attributes: str) -> str:
    return f"<text {attributes}>{escape(text.replace('-', '−'))}</text>"


def _marks(box: Frame, marks: Marks) -> Iterator[str]:
    points = [(x, box.y.size - y) for x, y in map(box.place, marks.points)]
    if marks.style == "curve":
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        yield f'<polyline points="{path}" fill="none" stroke="{_BLUE}" stroke-width="1.6"/>'
        return
    for x, y in points:
        if marks.style == "crosses":
            yield f'<path d="M{x - 4:.1f} {y - 4:.1f}l8 8m0-8l-8 8" stroke="{_ORANGE}" stroke-width="1.6"/>'
        elif marks.style == "rings":
            yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="none" stroke="{_BLUE}" stroke-width="1.3"/>'
        else:
            yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{_BLUE}"/>'
