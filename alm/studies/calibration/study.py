"""From the options of `alm calibrate` to a fit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from alm.curves.curve import Curve
from alm.errors import InputError, suggestion
from alm.files.folder import CaseFolder
from alm.loading.scenario_case import load_market
from alm.scenarios.models import feller_warnings, rate_model
from alm.settings.base import Number
from alm.settings.scenarios import ScenarioSettings
from alm.studies.calibration import indices, prices, swaptions
from alm.studies.calibration.fit import Fit, Parameters
from alm.studies.calibration.histories import fit_histories
from alm.studies.calibration.inputs.histories import read_history
from alm.studies.calibration.inputs.quotes import read_bonds, read_calls, read_swaptions

MONTHS = {"month": 1, "quarter": 3, "year": 12}
TAKES = {
    "swaptions": {"case", "set", "model", "fix", "scale", "black_shift"},
    "curve": {"case", "set", "model", "fix", "real_world"},
    "bonds": {"model", "fix", "scale", "real_world"},
    "calls": {"case", "set", "scale", "index"},
    "history": {"model", "scale", "every", "window", "real_world"},
}
"""What can be fitted to, and the other options that each reads."""


@dataclass(frozen=True)
class Request:
    """The command's options, under their names. None where one is not given."""

    case: Path | None
    set: Sequence[str] | None
    swaptions: str | None
    curve: int | None
    bonds: str | None
    calls: str | None
    history: Sequence[str] | None
    model: Sequence[str] | None
    fix: Sequence[str] | None
    scale: float | None
    black_shift: float | None
    index: str | None
    every: str | None
    window: int | None
    real_world: bool | None


def calibrate(request: Request) -> Fit:
    source, folder = _source(request), CaseFolder(Path())
    fit = _FITS[source](request, folder)
    if rates := fit.block.get("rates"):
        fit |= Fit(warnings=feller_warnings(rates))
    measure = {"measure": "real_world"} if request.real_world else {}
    if not measure and (model := fit.block.get("rates", {}).get("model")) in prices.RANGES:
        fit |= Fit(warnings=(f"{model} has a curve of its own, so it suits a real-world set: add --real-world.",))
    return (Fit(measure, warnings=tuple(folder.warnings)) | fit).checked()


def _source(request: Request) -> str:
    given = {field.name for field in fields(request) if getattr(request, field.name) is not None}
    if len(sources := given & set(TAKES)) != 1:
        raise InputError(f"Give one thing to fit to: {', '.join(f'--{source}' for source in TAKES)}.")
    source = sources.pop()
    if unused := sorted(given - TAKES[source] - {source}):
        names = ["CASE" if name == "case" else f"--{name.replace('_', '-')}" for name in unused]
        raise InputError(f"{', '.join(names)}: of no use with --{source}. Leave it out.")
    if "case" in TAKES[source] - given:
        raise InputError(f"--{source}: give a CASE, whose curve the fit needs. It needs no liabilities.")
    if request.scale is not None and not 0 < request.scale <= 1:
        raise InputError("--scale: give 0.01 for percent, 0.0001 for basis points, or 1.")
    return source


def _market(request: Request, folder: CaseFolder) -> tuple[ScenarioSettings, Curve]:
    assert request.case is not None
    settings, curve, warnings = load_market(request.case, request.set or ())
    folder.warnings += warnings
    return settings, curve


def _model(request: Request, known: Iterable[str]) -> str:
    names = list(known)
    model, *more = request.model or names[:1]
    if more or model not in names:
        raise InputError(f"--model: give one of {', '.join(names)} for this fit.")
    return model


def _fixed(request: Request) -> Parameters:
    fixed = {}
    for text in request.fix or ():
        name, _, value = text.partition("=")
        try:
            fixed[name.strip()] = TypeAdapter(Number).validate_python(value)
        except ValidationError:
            raise InputError(f"--fix {text}: write NAME=NUMBER, such as volatility=0.01.") from None
    return fixed


def _swaptions(request: Request, folder: CaseFolder) -> Fit:
    model, (_, curve), shift = _model(request, swaptions.RANGES), _market(request, folder), request.black_shift
    quotes = read_swaptions(folder, str(request.swaptions), shift is not None, request.scale)
    return swaptions.fit_swaptions(model, curve, quotes, _fixed(request), shift)


def _curve(request: Request, folder: CaseFolder) -> Fit:
    _, curve = _market(request, folder)
    return prices.fit_curve(_model(request, prices.RANGES), curve, request.curve or 0, _fixed(request))


def _bonds(request: Request, folder: CaseFolder) -> Fit:
    bonds = read_bonds(folder, str(request.bonds), request.scale)
    return prices.fit_bonds(_model(request, prices.RANGES), bonds, _fixed(request))


def _calls(request: Request, folder: CaseFolder) -> Fit:
    (settings, curve), name = _market(request, folder), request.index or "equity"
    if name not in (known := settings.every_index()):
        raise InputError(f"--index {name}: the case has no such index. {suggestion(name, known)}")
    calls = read_calls(folder, str(request.calls), request.scale)
    if "price" in calls:
        dividends = known[name].dividend_yield
        calls["volatility"] = [indices.implied_volatility(call, curve, dividends) for _, call in calls.iterrows()]
    correlation = settings.correlations.matrix(sorted(settings.indices))[0, 1 + list(known).index(name)]
    return indices.fit_calls(name, calls, rate_model(settings.rates), curve, correlation)


def _history(request: Request, folder: CaseFolder) -> Fit:
    histories = [read_history(folder, given, request.scale) for given in request.history or ()]
    if len({history.name for history in histories}) < len(histories):
        raise InputError("--history: a name appears twice. Give each series its own.")
    months = MONTHS.get(request.every or "")
    return fit_histories(histories, request.model or (), months, request.window, bool(request.real_world))


_FITS = {"swaptions": _swaptions, "curve": _curve, "bonds": _bonds, "calls": _calls, "history": _history}
