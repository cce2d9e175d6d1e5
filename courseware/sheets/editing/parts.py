"""The XML parts of an .xlsx file, read so that they can be written back as they were."""

import io
import posixpath
import re
import zipfile
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from courseware.errors import CoursewareError

__all__: list[str] = []

Parts = dict[str, bytes]
WORKBOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"


def unpacked(content: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts: Parts) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)  # undated: same edits, same bytes
    return buffer.getvalue()


def tree_of(xml: bytes) -> Element:
    """Prefixes stay part of their tags. ElementTree's parser would rename them, and Excel refers to them by name."""

    def refuse(*_: object) -> None:
        raise CoursewareError("The workbook is damaged inside; open it, save it and try again.")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    parser.Parse(xml, True)
    return builder.close()


def xml_of(tree: Element) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + tostring(tree, "unicode").encode()


def children(parent: Element, name: str) -> list[Element]:
    return [child for child in parent if child.tag.rpartition(":")[2] == name]


def new_child(parent: Element, name: str, attributes: dict[str, str] | None = None, at: int | None = None) -> Element:
    prefix, colon, _ = parent.tag.rpartition(":")
    child = Element(prefix + colon + name, attributes or {})
    parent.insert(len(parent) if at is None else at, child)
    return child


def sheet_parts(parts: Parts) -> dict[str, str]:
    """The name of the part that holds each worksheet."""
    links = {link.get("Id"): link for link in tree_of(parts[_LINKS])}
    found = {}
    for sheet in children(tree_of(parts[WORKBOOK]), "sheets")[0]:
        link = links[next(value for key, value in sheet.items() if key.endswith(":id"))]
        if link.attrib["Type"].endswith("/worksheet"):
            found[sheet.attrib["name"]] = posixpath.normpath(posixpath.join("xl", link.attrib["Target"])).lstrip("/")
    return found


def drop_calculation_chain(parts: Parts) -> None:
    """Excel makes this list of formulas anew if it is missing, but calls the file damaged if it is out of date."""
    if parts.pop("xl/calcChain.xml", None) is not None:
        for name in (_LINKS, _TYPES):
            parts[name] = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", parts[name])
