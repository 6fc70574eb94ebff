"""From SimBEL's input folder to the files of a case."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import yaml

from alm.errors import InputError
from alm.files.csv import csv_bytes
from alm.loading.case_file import with_overrides
from alm.loading.simbel.assumptions import list_other_expenses, with_product_terms, with_segments
from alm.loading.simbel.draft import Draft
from alm.loading.simbel.files import SimbelFolder
from alm.loading.simbel.fund import add_assets, add_rules
from alm.loading.simbel.left_out import left_out
from alm.loading.simbel.policies import add_annuities, add_savings, read_annuitants, read_savers
from alm.loading.simbel.scenarios import add_scenarios


class Converted(NamedTuple):
    files: dict[str, bytes]  # by name
    account: str  # of all that is approximated or left out


def convert(root: Path, valuation_date: date, pre_on: bool = False) -> Converted:
    """`pre_on` is SimBEL's run option of that name. Like the valuation date, it is in none of its files."""
    folder, draft = SimbelFolder(root), Draft({"valuation_date": valuation_date})
    savers, annuitants = (with_product_terms(folder, read(folder)) for read in (read_savers, read_annuitants))
    if savers.empty and annuitants.empty:
        raise InputError(f"{root}: donnees/passif names no model point.")
    savers, annuitants = (with_segments(draft, folder, points) for points in (savers, annuitants))
    add_scenarios(draft, folder)
    if len(savers):
        add_savings(draft, folder, savers, valuation_date.year)
    if len(annuitants):
        add_annuities(draft, folder, annuitants, valuation_date.year)
    list_other_expenses(draft, savers, annuitants)
    add_assets(draft, folder)
    add_rules(draft, folder, pre_on)

    lines = [
        f"SimBEL's files give neither the valuation date, taken as {valuation_date}, nor the option pre_on, taken as "
        f"{str(pre_on).lower()}.",
        "Approximated:",
        *(f"- {line}" for line in draft.approximations),
        "Not carried over:",
        *(f"- {line}" for line in left_out(folder, set(draft.copies.values()))),
    ]
    keys = with_overrides({}, draft.keys)
    case = "# Converted from SimBEL. conversion.txt lists what differs.\n" + yaml.safe_dump(keys, sort_keys=False)
    files = {name: csv_bytes(table) for name, table in draft.tables.items()}
    files |= {name: folder.locate(path).read_bytes() for name, path in draft.copies.items()}
    account = "\n".join(lines)
    return Converted(files | {"case.yaml": case.encode(), "conversion.txt": f"{account}\n".encode()}, account)
