"""One or more histories, each fitted by its own model, and their correlations."""

from collections.abc import Sequence

from alm.errors import InputError, suggestion
from alm.studies.calibration import indices, rate_history
from alm.studies.calibration.correlations import fit_correlations
from alm.studies.calibration.fit import Fit
from alm.studies.calibration.history import History

MODELS = {"rates": rate_history.MODELS, "inflation": ("wilkie", "wilkie_garch", "kaufmann"), "index": indices.MODELS}


def fit_histories(
    histories: Sequence[History], models: Sequence[str], months: int | None, window: int | None, real_world: bool
) -> Fit:
    """`models` holds one name at most for rates, one for inflation and one for the indices."""
    kinds = {history.name: history.name if history.name in ("rates", "inflation") else "index" for history in histories}
    chosen = _chosen(models, set(kinds.values()), real_world)
    spaced = [history.every(months) if months else history for history in histories]
    fit = Fit()
    for history in spaced:
        kind = kinds[history.name]
        if kind == "inflation":
            fit |= _fit_inflation(chosen[kind], history if months else history.every(12), histories)
            continue
        fit |= Fit(warnings=history.warnings())
        if kind == "rates":
            fit |= rate_history.fit_rate_history(chosen[kind], history)
        else:
            fit |= indices.fit_index_history(chosen[kind], history, real_world)
    if len(histories) > 1:
        return fit | fit_correlations(histories, months, window)
    if window:
        raise InputError("--window: rolling correlations need two histories or more.")
    return fit


def _chosen(models: Sequence[str], kinds: set[str], real_world: bool) -> dict[str, str]:
    known = {model: kind for kind in kinds for model in MODELS[kind]}
    chosen: dict[str, str] = {}
    for model in models:
        if model not in known:
            raise InputError(f"--model {model}: it fits none of these histories. {suggestion(model, known)}")
        if known[model] in chosen:
            raise InputError(f"--model {model}: {chosen[known[model]]} is already chosen for it. Keep one.")
        chosen[known[model]] = model
    return {kind: names[0] for kind, names in MODELS.items()} | ({"rates": "vasicek"} if real_world else {}) | chosen


def _fit_inflation(model: str, prices: History, histories: Sequence[History]) -> Fit:
    try:
        from alm.studies.calibration import inflation
    except ImportError:
        raise InputError("--history inflation: install canton-alm[calibration].") from None
    if model != "kaufmann":
        return inflation.fit_wilkie(model, prices)
    if not (rates := [history for history in histories if history.name == "rates"]):
        raise InputError("--model kaufmann: it explains inflation by rates. Add --history rates=FILE.")
    return inflation.fit_kaufmann(prices, rates[0])
