"""What a user adds to a result for the title block of its report."""

import base64
import io
import os
from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from pinlife._errors import InputError, option

Info = Mapping[str, str | float | date]

_MOST_LINES = 16  # that leave room for the answer on the first page
_MOST_NAME, _MOST_TEXT = 40, 200  # characters
_MOST_BYTES, _MOST_PIXELS = 2_000_000, 25_000_000


class Logo(NamedTuple):
    """A picture of the `kind` ``png`` or ``jpeg``. Its `size` is the width and height in pixels."""

    content: bytes
    kind: str
    size: tuple[int, int]


def titled(document: Mapping[str, Any], info: object = None, logo: object = None) -> dict[str, Any]:
    """The document with these lines added to its `info`, and with the file `logo` inside it."""
    found = dict(document)
    if info is not None and (lines := checked_info(info)):
        found["info"] = checked_info(found.get("info", {}) | lines)
    if logo is not None:
        found["logo"] = base64.b64encode(_read_logo(logo)).decode()
    return found


def checked_info(info: object) -> dict[str, str]:
    """The lines as text. A number or a date is written as Python writes it."""
    if not isinstance(info, Mapping):
        raise InputError("`--info` needs a name for each line, as in `--info Part=12345`.")
    if len(info) > _MOST_LINES:
        raise InputError(f"`--info` has {len(info)} lines. The title block holds {_MOST_LINES}.")
    for name, value in info.items():
        if not isinstance(name, str) or not 0 < len(name.strip()) <= _MOST_NAME:
            raise InputError(f"Each name in `--info` must be text of 1 to {_MOST_NAME} characters.")
        if isinstance(value, bool) or not isinstance(value, str | int | float | date):
            raise InputError(f"The line {name!r} of `--info` must be text, a number or a date.")
        if len(str(value)) > _MOST_TEXT:
            raise InputError(f"The line {name!r} of `--info` is over {_MOST_TEXT} characters long.")
    return {name: str(value) for name, value in info.items()}


def logo_of(document: Mapping[str, Any]) -> Logo | None:
    """The stored logo, checked again, since a stored result may have been edited."""
    if "logo" not in document:
        return None
    try:
        content = base64.b64decode(document["logo"], validate=True)
    except ValueError:
        content = b""
    return _picture(content, "The logo of this result")


def _read_logo(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"`--logo` needs the name of a file, not a {type(path).__name__}.")
    name = option("--logo", path)
    if not os.path.isfile(path):
        raise InputError(f"{name}: there is no such file.")
    try:
        with open(path, "rb") as file:
            return _picture(file.read(_MOST_BYTES + 1), name).content
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from error


def _picture(content: bytes, name: str) -> Logo:
    from PIL import Image

    too_large = f"{name} is too large. Give a picture of up to 2 MB and 25 million pixels."
    if len(content) > _MOST_BYTES:
        raise InputError(too_large)
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if fits := image.width * image.height <= _MOST_PIXELS:
                image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"{name} is not a whole PNG or JPEG picture. Save it as one.") from error
    if not fits:
        raise InputError(too_large)
    return Logo(content, "png" if image.format == "PNG" else "jpeg", image.size)
