"""Bytes to text, whichever editor saved them."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 (with or without a byte order mark), UTF-32 or Windows-1252.

    A byte that fits none of them becomes U+FFFD, which the parser reports at its place.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # Equations are mostly ASCII, so in UTF-16 every other byte is mostly zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 8 * max(even, odd) > len(data):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    """Line by line, so that one comment in Windows-1252 does not garble a file in UTF-8."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")
