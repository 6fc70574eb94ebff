"""From bytes to text."""

import codecs
import re

from alm.errors import InputError


def decoded(content: bytes, name: str, lines_before: int = 0) -> str:
    """UTF-8 with or without a mark, UTF-16, or else Windows-1252."""
    head = content[:200]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 4 * head.count(0) > len(head):
        encodings = ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (mixed := re.search(rb"\xc3[\xa0-\xbf]", content)):
            line = lines_before + content.count(b"\n", 0, mixed.start()) + 1
            raise InputError(f"{name}: line {line} is in UTF-8, but not all of the file is. Save it in one encoding.")
        if "\0" not in text:
            return text
        line = lines_before + text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}: not text: line {line} holds a null character.")
    raise InputError(f"{name}: not text in UTF-8, UTF-16 or Windows-1252.")
