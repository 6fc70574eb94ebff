"""Reading a made-up table from its text."""

from datetime import date

import pytest

from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.files.tables import read_table
from alm.settings.sources import TableFile

TODAY = date(2025, 12, 31)


def folder_with(root, content, name="t.csv"):
    (root / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    folder = CaseFolder(root)
    folder.valuation_date = TODAY
    return folder


def read(root, content, layout, **source):
    """The table, and its warnings as one text."""
    folder = folder_with(root, content)
    return read_table(folder, TableFile(file="t.csv", **source), layout), "\n".join(folder.warnings)


def refusal(call, *arguments, **keys):
    with pytest.raises(InputError) as raised:
        call(*arguments, **keys)
    return str(raised.value)
