"""Reading what an ORSA adds to a case: the sales, and the insurer under each decision."""

from collections.abc import Mapping
from typing import Any

from alm.assets.ratings import quality_step
from alm.case.case import Case
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.liabilities.products import Piece, opening_reserves
from alm.loading.case_file import validated
from alm.loading.load import build_case, read_more_policies
from alm.rolling.transfers import Book
from alm.settings.orsa import BASE, Decision
from alm.settings.root import Settings
from alm.studies.orsa.decisions import ceded, taxed, transferred_in, transferred_out
from alm.studies.orsa.plan import Opening

_OF_THE_WHOLE_STUDY = ("years", "stresses", "paths", "decisions", "decision_paths", "appetite", "added_risks")


def read_openings(case: Case, folder: CaseFolder) -> dict[str, Opening]:
    """By decision."""
    decisions = {BASE: Decision()} | case.settings.orsa.decisions
    return {name: _opening(case, decision, f"orsa.decisions.{name}", folder) for name, decision in decisions.items()}


def _opening(case: Case, decision: Decision, place: str, folder: CaseFolder) -> Opening:
    if decision.set:
        case = build_case(_changed(case.origin.settings, decision.set, f"{place}.set"), folder)
    business = case.settings.orsa.new_business
    sales: Book = read_more_policies(case, business.liabilities, folder) if business else {}
    if business and (business.loading or business.acquisition_cost):
        for product, points in sales.items():
            if "premium" in points and (points["premium"] > opening_reserves(Piece(product, points, case.basis))).any():
                folder.warn(
                    f"orsa.new_business: loading and acquisition_cost are shares of reserves, and miss the regular "
                    f"premiums of {product}. Give those costs in the rows, or for covers by policy year."
                )
    before = case
    if decision.transfer_out:
        case = transferred_out(case, decision.transfer_out, f"{place}.transfer_out")
    if terms := decision.transfer_in:
        case = transferred_in(case, read_more_policies(case, terms.liabilities, folder), terms.price)
    if treaty := decision.quota_share:
        if quality_step(treaty.rating) is None:
            raise InputError(f"{place}.quota_share.rating: '{treaty.rating}' is not a rating.")
        case, sales = ceded(case, sales, treaty, f"{place}.quota_share")
    return Opening(case if case is before else taxed(before, case), sales)


def _changed(settings: Settings, changes: Mapping[str, Any], place: str) -> Settings:
    fixed = ("valuation_date", "solvency.rules", *(f"orsa.{key}" for key in _OF_THE_WHOLE_STUDY))
    for key in changes:
        if key == "orsa" or key.startswith(fixed):
            raise InputError(f"{place}: {key} is the same for all decisions, so that they can be compared.")
    return validated(place, settings.model_dump(mode="json", exclude_unset=True), changes, Settings)
