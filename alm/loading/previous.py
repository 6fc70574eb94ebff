"""What the previous closing left for this one."""

from pydantic import ValidationError

from alm.case.carried import CARRIED, Carried, check_follows
from alm.errors import InputError
from alm.files.folder import CaseFolder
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
    return carried
