"""What the previous closing left for this one."""

from pydantic import ValidationError

from alm.case.carried import CARRIED, Carried, GroupCarried, check_follows
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.settings.ifrs import COVERS
from alm.settings.root import Settings


def read_carried(folder: CaseFolder, settings: Settings) -> Carried | None:
    if not (run := settings.ifrs.previous):
        return None
    name = f"{run}/{CARRIED}"
    if run in folder.typed:
        folder.typed.add(name)
    try:
        carried = Carried.model_validate_json(folder.locate(name).read_bytes())
    except InputError as error:
        raise InputError(f"ifrs.previous: it needs a local closing with its IFRS part. {error}") from None
    except ValidationError:
        raise InputError(f"ifrs.previous: {name} is damaged, or of a later release.") from None
    check_follows(carried, settings.valuation_date, settings.ifrs.basis)
    return _completed(carried, settings) if carried.format_version == 1 else carried


def _completed(carried: Carried, settings: Settings) -> Carried:
    """With the model and the measure of each group of the first format, which follow from the settings they share.

    That format counted `benefits` net of premiums, and the capital of covers by heads.
    """
    ifrs, covers = settings.ifrs, tuple(f"{fund}/{COVERS}/" for fund in settings.funds) or f"{COVERS}/"

    def completed(name: str, group: GroupCarried) -> GroupCarried:
        if f"{name}/".startswith(covers):
            return group.model_copy(update={"model": "general"})
        measure = None if ifrs.coverage_units == "benefits" else ifrs.coverage_units or "reserves"
        return group.model_copy(update={"model": ifrs.model, "measure": measure})

    return carried.model_copy(update={"groups": {name: completed(name, g) for name, g in carried.groups.items()}})
