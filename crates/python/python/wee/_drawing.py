"""A small tree as SVG, for notebooks. It needs no Graphviz."""

import html
import itertools

from wee._native import Node

MOST_LEAVES = 64
# In pixels.
_ROW = 24
_CHARACTER = 8
_MARGIN = 12
# The characters of a label that are shown.
_LONGEST_LABEL = 24


def _label(node: Node) -> str:
    symbols = node.edge_label
    if isinstance(symbols, bytes):
        text = symbols.decode(errors="backslashreplace").replace(" ", "␣")
        text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    else:
        text = " ".join(map(str, symbols))
    return text[:_LONGEST_LABEL] + "…" * (len(text) > _LONGEST_LABEL) + "$" * node.is_leaf


def svg(root: Node) -> str:
    """The root is at the left, and each leaf has a row, which ends in its position."""
    shapes: list[str] = []
    heights = itertools.count(2 * _MARGIN, _ROW)
    width = 0

    def draw(node: Node, x: int) -> float:
        nonlocal width
        if node.is_leaf:
            y: float = next(heights)
            shapes.append(f'<text x="{x + 6}" y="{y + 4}" font-weight="bold">{node.position}</text>')
            width = max(width, x + 4 * _CHARACTER)
            return y
        edges = []
        for child in node.children:
            label = _label(child)
            end = x + (len(label) + 2) * _CHARACTER
            edges.append((label, end, draw(child, end)))
        y = (edges[0][2] + edges[-1][2]) / 2
        for label, end, child_y in edges:
            shapes.append(f'<path d="M{x} {y}V{child_y}H{end}" fill="none" stroke="gray"/>')
            shapes.append(f'<text x="{x + _CHARACTER}" y="{child_y - 4}">{html.escape(label)}</text>')
        shapes.append(f'<circle cx="{x}" cy="{y}" r="3"/>')
        return y

    draw(root, _MARGIN)
    size = f'width="{width}" height="{next(heights) - _MARGIN}"'
    background = '<rect width="100%" height="100%" fill="white"/>'
    font = 'font-family="monospace" font-size="13"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{background}{"".join(shapes)}</svg>'
