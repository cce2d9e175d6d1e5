"""A diagram as native shapes, which stay sharp and come out the same on every computer. openpyxl has none."""

import math
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from courseware.sheets.diagram import SHAPE_NAME, Arrow, Diagram
from courseware.sheets.maths import plain_maths

__all__: list[str] = []

# In pixels: the widest pitch of the grid, the size of a box, and the room that there is.
_PITCH_X, _PITCH_Y, _WIDTH, _HEIGHT, _MARGIN, _ROOM = 270, 100, 104, 48, 8, 735
_LABEL_WIDTH, _LINE_HEIGHT = 170, 18
_UNITS_PER_PIXEL = 9525
_SCHEMAS = "http://schemas.openxmlformats.org"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_PART = "xl/drawings/drawing1000.xml"
_INK = '<a:solidFill><a:srgbClr val="1F3A5F"/></a:solidFill>'


class Point(NamedTuple):
    x: float
    y: float


class _Shape(NamedTuple):
    corner: Point
    size: Point
    outline: str
    text: str = ""


def _points(diagram: Diagram) -> dict[str | tuple[float, float], Point]:
    """Where each box's middle and each loose end is, with y downwards."""
    places: dict[str | tuple[float, float], tuple[float, float]] = {box.symbol: (box.x, box.y) for box in diagram.boxes}
    places |= {end: end for arrow in diagram.arrows for end in (arrow.source, arrow.target) if not isinstance(end, str)}
    across = [x for x, _ in places.values()]
    pitch = min(_PITCH_X, (_ROOM - _WIDTH) / (max(across) - min(across) or 1))
    return {key: Point(_WIDTH / 2 + pitch * (x - min(across)), -_PITCH_Y * y) for key, (x, y) in places.items()}


def _shapes(diagram: Diagram) -> list[_Shape]:
    points = _points(diagram)
    shapes = [_box(points[box.symbol], box.symbol, box.meaning) for box in diagram.boxes]
    shapes += [shape for arrow in diagram.arrows for shape in _arrow(arrow, points[arrow.source], points[arrow.target])]
    top = min(shape.corner.y for shape in shapes) - _MARGIN
    return [shape._replace(corner=Point(shape.corner.x, shape.corner.y - top)) for shape in shapes]


def height_in_points(diagram: Diagram) -> int:
    return round(0.75 * (max(shape.corner.y + shape.size.y for shape in _shapes(diagram)) + _MARGIN))


def add_diagram(parts: dict[str, bytes], diagram: Diagram, row: int) -> None:
    """Draw it in the second column of that row of the first sheet, which has no other drawing."""
    link = f'<Relationship Id="rId1" Type="{_LINKS}/drawing" Target="/{_PART}"/>'
    kind = f'<Override PartName="/{_PART}" ContentType="application/vnd.openxmlformats-officedocument.drawing+xml"/>'
    for name, end, addition in [
        ("xl/worksheets/sheet1.xml", b"</worksheet>", f'<drawing xmlns:r="{_LINKS}" r:id="rId1"/>'),
        ("[Content_Types].xml", b"</Types>", kind),
    ]:
        parts[name] = parts[name].replace(end, addition.encode() + end)
    links = f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{link}</Relationships>'
    parts |= {"xl/worksheets/_rels/sheet1.xml.rels": links.encode(), _PART: _drawing(diagram, row).encode()}


def _drawing(diagram: Diagram, row: int) -> str:
    body = "".join(_anchored(shape, number, row, diagram.alt) for number, shape in enumerate(_shapes(diagram), 1))
    spaces = f'xmlns:xdr="{_SCHEMAS}/drawingml/2006/spreadsheetDrawing" xmlns:a="{_SCHEMAS}/drawingml/2006/main"'
    return f"<xdr:wsDr {spaces}>{body}</xdr:wsDr>"


def _box(middle: Point, symbol: str, meaning: str) -> _Shape:
    outline = f'{_preset("roundRect")}<a:solidFill><a:srgbClr val="E8EDF4"/></a:solidFill><a:ln w="12700">{_INK}</a:ln>'
    corner = Point(middle.x - _WIDTH / 2, middle.y - _HEIGHT / 2)
    return _Shape(corner, Point(_WIDTH, _HEIGHT), outline, _line(symbol, 13) + _line(meaning, 9))


def _arrow(arrow: Arrow, source: Point, target: Point) -> list[_Shape]:
    """The curve, through its bend, and the label beside its middle."""
    across, down = target.x - source.x, target.y - source.y
    bend = Point((source.x + target.x) / 2 - arrow.bend * down, (source.y + target.y) / 2 + arrow.bend * across)
    start = _edge(source, bend) if isinstance(arrow.source, str) else source
    end = _edge(target, bend) if isinstance(arrow.target, str) else target
    control = bend if arrow.bend else Point((start.x + end.x) / 2, (start.y + end.y) / 2)
    x, y = ((a + 2 * b + c) / 4 for a, b, c in zip(start, control, end, strict=True))
    is_level = abs(down) < 0.3 * abs(across)
    lines = [_line(text, 10, "ctr" if is_level else "l") for text in arrow.label.split("\n")]
    height = _LINE_HEIGHT * len(lines)
    corner = Point(x - _LABEL_WIDTH / 2, y - height - 1) if is_level else Point(x + 10, y - height / 2)
    size = Point(_LABEL_WIDTH + 2 * min(corner.x, 0), height)
    label = _Shape(Point(max(corner.x, 0), corner.y), size, f"{_preset('rect')}<a:noFill/>", "".join(lines))
    return [_curve(start, control, end), label]


def _edge(middle: Point, towards: Point) -> Point:
    """Where a line from a box's middle leaves it."""
    across, down = towards.x - middle.x, towards.y - middle.y
    share = min(half / abs(way) if way else math.inf for half, way in [(_WIDTH / 2, across), (_HEIGHT / 2, down)])
    return Point(middle.x + share * across, middle.y + share * down)


def _curve(start: Point, control: Point, end: Point) -> _Shape:
    """A parabola, given as the cubic that every program can draw."""
    inner = [Point((each.x + 2 * control.x) / 3, (each.y + 2 * control.y) / 3) for each in (start, end)]
    across, down = zip(start, *inner, end, strict=True)
    corner, size = (
        Point(min(across), min(down)),
        Point(max(max(across) - min(across), 1), max(max(down) - min(down), 1)),
    )
    first, *rest = (
        f'<a:pt x="{_units(x - corner.x)}" y="{_units(y - corner.y)}"/>' for x, y in zip(across, down, strict=True)
    )
    path = f"<a:moveTo>{first}</a:moveTo><a:cubicBezTo>{''.join(rest)}</a:cubicBezTo>"
    paths = f'<a:pathLst><a:path w="{_units(size.x)}" h="{_units(size.y)}" fill="none">{path}</a:path></a:pathLst>'
    line = f'<a:ln w="19050">{_INK}<a:tailEnd type="triangle"/></a:ln>'
    return _Shape(corner, size, f"<a:custGeom>{paths}</a:custGeom><a:noFill/>{line}")


def _preset(name: str) -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst/></a:prstGeom>'


def _line(text: str, size: int, alignment: str = "ctr") -> str:
    look = f'<a:rPr lang="en-US" sz="{100 * size}" b="{int(size > 11)}">{_INK}<a:latin typeface="Calibri"/></a:rPr>'
    return f'<a:p><a:pPr algn="{alignment}"/><a:r>{look}<a:t>{escape(plain_maths(text))}</a:t></a:r></a:p>'


def _anchored(shape: _Shape, number: int, row: int, description: str) -> str:
    (x, y), (width, height) = map(_units, shape.corner), map(_units, shape.size)
    cell = f"<xdr:col>1</xdr:col><xdr:colOff>{x}</xdr:colOff><xdr:row>{row - 1}</xdr:row><xdr:rowOff>{y}</xdr:rowOff>"
    size = f'cx="{width}" cy="{height}"'
    name = f'<xdr:cNvPr id="{number}" name="{SHAPE_NAME} {number}" descr={quoteattr(description * (number == 1))}/>'
    frame = '<a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/>'
    words = shape.text and f"<xdr:txBody>{frame}{shape.text}</xdr:txBody>"
    return (
        f"<xdr:oneCellAnchor><xdr:from>{cell}</xdr:from><xdr:ext {size}/>"
        f"<xdr:sp><xdr:nvSpPr>{name}<xdr:cNvSpPr/></xdr:nvSpPr>"
        f'<xdr:spPr><a:xfrm><a:off x="{x}" y="{y}"/><a:ext {size}/></a:xfrm>{shape.outline}</xdr:spPr>'
        f"{words}</xdr:sp><xdr:clientData/></xdr:oneCellAnchor>"
    )


def _units(pixels: float) -> int:
    return round(pixels) * _UNITS_PER_PIXEL
