"""The pictures in a student's text, however they were put there, as the attachments of its cell."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from courseware.course.storage import fingerprint

__all__: list[str] = []

Attachments = dict[str, dict[str, str]]

_KINDS = {f"image/{kind}": kind.removesuffix("+xml") for kind in ("png", "jpeg", "gif", "webp", "bmp", "svg+xml")}
_PICTURE = re.compile(
    r"!\[[^\]\n]{0,500}\]\(\s*<?((?:[^()<>\"\n]|\([^()\n]*\))+)>?(?: ?\"[^\"\n]*\")?\)"
    r"""|<img\b[^<>]{0,500}?\bsrc=["']([^"']+)["'][^<>]*>""",
    re.IGNORECASE,
)


def with_pictures(text: str, pasted: Mapping[str, Any], files: Mapping[str, bytes]) -> tuple[str, Attachments]:
    """Each picture is named after its content, so that cells can be joined. One that is missing is said to be.

    >>> with_pictures("See ![](attachment:b.png)", {}, {})
    ('See (A picture was not handed in: b.png)', {})
    """
    attachments: Attachments = {}

    def attach(match: re.Match) -> str:
        address = (match[1] or match[2]).strip()
        if address.startswith(("http://", "https://")):
            return f"[A picture on the web]({address})"
        for kind, data in _bundle(address, pasted, files).items():
            data = re.sub(r"\s", "", "".join(map(str, data)) if isinstance(data, list) else str(data))
            if kind in _KINDS and re.fullmatch(r"[A-Za-z0-9+/=]+", data):
                name = f"{fingerprint(data)[:12]}.{_KINDS[kind]}"
                attachments[name] = {kind: data}
                return f"![picture](attachment:{name})"
        return f"(A picture was not handed in: {address.removeprefix('attachment:')[:80]})"

    return _PICTURE.sub(attach, text), attachments


def _bundle(address: str, pasted: Mapping[str, Any], files: Mapping[str, bytes]) -> Mapping[str, Any]:
    """Jupyter pastes a picture as an attachment, and Colab into the text; or it is a file beside the notebook."""
    if inline := re.fullmatch(r"data:([\w/+]+);base64,(.*)", address, re.DOTALL):
        return {inline[1]: inline[2]}
    name = address.removeprefix("attachment:")
    if isinstance(bundle := pasted.get(name) or pasted.get(unquote(name)), dict):
        return bundle
    path = unquote(name).replace("\\", "/").removeprefix("./")
    content = files.get(path) or files.get(path.rpartition("/")[2])
    return {mimetypes.guess_type(path)[0] or "": base64.b64encode(content).decode()} if content else {}
