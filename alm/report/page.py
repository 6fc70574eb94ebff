"""`report.html`: one file, with no script and nothing to fetch."""

import math
import re
from importlib.resources import files
from itertools import islice
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from alm.report.content import Chart, Content, Table
from alm.report.drawing import drawn
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import STATES, kind_of, shown_figures
from alm.store.run import Run

MOST_ROWS = 60
_STYLES = {True: "passed", False: "failed", None: "skipped"}


def page(run: Run, content: Content, say: Language) -> str:
    manifest, results, case = run.manifest, run.results, run.manifest["case"]
    failed = [say(c.name.replace("_", " ")) for c in results.controls if c.passed is False]
    passed, skipped = (sum(control.passed is state for control in results.controls) for state in (True, None))
    state = say("No control failed. Passed: {count}.", count=passed) + bool(skipped) * (
        " " + say("Not run: {count}.", count=skipped)
    )
    period = [say.day(case[key]) for key in ("since", "valuation_date") if key in case]
    template = (files(__package__) / "page.html.j2").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        say=say,
        title=content.title,
        name=case.get("name"),
        facts=list(filter(None, [case.get("name"), " \u2192 ".join(period), _own_rules(manifest["rules"], say)])),
        passed=results.passed,
        state=say("Do not rely on these figures. Controls failed: {names}.", names=", ".join(failed))
        if failed
        else state,
        cards=_cards(run, [name for name in content.headlines if name in results.figures], say),
        warnings=list(map(say.message, results.warnings)),
        sections=[
            {"title": section.title, "items": [_item(item, f"c{s}-{i}-", say) for i, item in enumerate(section.items)]}
            for s, section in enumerate(content.sections)
            if section.items
        ],
        controls=[
            {
                "name": say(c.name.replace("_", " ")),
                "state": say(STATES[c.passed]),
                "style": _STYLES[c.passed],
                "detail": say.message(c.detail),
            }
            for c in results.controls
        ],
        figures=[_figure(run, name, say) for name in shown_figures(results)],
        inputs=list(islice(manifest["inputs"].items(), MOST_ROWS)),
        footer=say(
            "Run started on {day} at {time} UTC, with canton-alm {release} (code {code}) and the seed {seed}.",
            day=say.day(manifest["started"]),
            time=manifest["started"][11:16],
            release=manifest["versions"]["canton-alm"],
            code=manifest["versions"]["code"],
            seed=manifest["seed"],
        ),
    )


def _own_rules(kept: dict[str, Any] | None, say: Language) -> str:
    if not kept:
        return ""
    named = [kept["file"], *(f"{name} = {say.number(x, 'number')}" for name, x in kept["numbers"].items())]
    return say("Own management rules: {rules}", rules=", ".join(named))


def _cards(run: Run, names: list[str], say: Language) -> list[dict[str, str]]:
    """Amounts share one unit."""
    named = {name: describe(name, say, run.kind) for name in names}
    euros = say.unit(max((abs(run.results[name]) for name in names if named[name].kind == "amount"), default=0))
    cards = []
    for name in names:
        (value, error), kind = run.results.figures[name], named[name].kind
        scale, unit = euros if kind == "amount" else (1.0, "")
        decimals = {"amount": int(scale > 1), "ratio": 1 if abs(value) > 0.1 else 2}.get(kind, 2 * (value % 1 > 0))
        shown = (error or 0) / scale * (100 if kind == "ratio" else 1)
        finer = decimals + (shown < 10**-decimals)
        noise = f"± {say.number(error / scale, kind, finer)}" if error and math.isfinite(error) and shown > 1e-6 else ""
        cards.append(
            {
                "label": named[name].short,
                "value": say.number(value / scale, kind, decimals),
                "unit": unit,
                "noise": noise,
            }
        )
    return cards


def _figure(run: Run, name: str, say: Language) -> dict[str, object]:
    (value, error), (label, kind) = run.results.figures[name], describe(name, say, run.kind)
    depth = min((len(label) - len(label.lstrip())) // 2, 3)
    return {
        "name": name,
        "label": label.strip(),
        "depth": depth,
        "value": say.number(value, kind),
        "error": say.number(error, kind),
    }


def _item(item: Chart | Table, prefix: str, say: Language) -> dict[str, Any]:
    """`prefix` keeps a chart's ids apart from those of the others."""
    if isinstance(item, Chart):
        svg = drawn(item, say).decode()
        svg = re.sub(
            r"<[^>]+>", lambda tag: re.sub(r'( id="|url\(#|href="#)', rf"\1{prefix}", tag[0]), svg[svg.index("<svg") :]
        )
        svg = svg.replace("'DejaVu Sans'", "'DejaVu Sans', Verdana, sans-serif")
        return {"title": item.title, "note": item.note, "wide": item.wide, "svg": Markup(svg)}
    rows, more = item.rows.head(MOST_ROWS), len(item.rows) - MOST_ROWS
    kinds = [kind_of(item, position) for position in range(rows.shape[1])]
    cells = [
        [
            "" if pd.isna(cell) else say.number(cell, kind) if kind else cell
            for cell, kind in zip(row, kinds, strict=True)
        ]
        for row in rows.itertuples(index=False)
    ]
    note = " ".join([item.note, say("The workbook has {count} more rows.", count=more) if more > 0 else ""]).strip()
    return {
        "title": item.title,
        "note": note,
        "svg": None,
        "headers": [header[:1].upper() + header[1:] for header in map(str, rows)],
        "numeric": list(map(bool, kinds)),
        "rows": cells,
    }
