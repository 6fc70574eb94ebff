"""Reports in a real browser, and workbooks in a reader that is not their writer."""

import shutil
from contextlib import contextmanager

import openpyxl
import pytest
from playwright.sync_api import sync_playwright

import alm
from alm.report.language import Language
from alm.store.folder import RunFolder
from alm.studies.reports import write_reports

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_CHARTS = """charts => charts.map(chart => {
    const svg = chart.querySelector('svg'), box = svg.getBoundingClientRect();
    const data = [...svg.querySelectorAll('[clip-path]')].filter(mark => !mark.closest('[id*=tick_]'));
    return {
        title: chart.querySelector('figcaption').textContent,
        drawn: box.width > 300 && box.height > 150 && svg.querySelectorAll('text').length > 3
            && data.some(mark => mark.getBBox().width + mark.getBBox().height > 5),
    };
})"""


@contextmanager
def browser(is_allowed):
    """A page that is offline. It must ask for no other address than those allowed, and log no error."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on the path")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=chromium, args=[*_QUIET, "--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page, trouble = launched.new_context(offline=True, viewport={"width": 1140, "height": 900}).new_page(), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("request", lambda request: is_allowed(request.url) or trouble.append(request.url))
        yield page
        launched.close()
    assert not trouble, trouble


@contextmanager
def opened(file):
    with browser(file.as_uri().__eq__) as page:
        page.goto(file.as_uri())
        yield page


def sheets(file):
    """Each sheet's cells by row. None may hold a formula."""
    book = openpyxl.load_workbook(file)
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    return {sheet.title: list(sheet.iter_rows()) for sheet in book}


def chart_titles(run):
    """Every chart must be drawn, every figure in the workbook, and every title known in French."""
    figures = {row[3].value: row[1].value for row in sheets(run / "results.xlsx")["Figures"][1:]}
    assert figures == pytest.approx(alm.open_run(run).figures["value"].to_dict(), rel=1e-15)
    french = Language("fr")
    write_reports(RunFolder.at(run), french, RunFolder.at(run.parent / f"{run.name}-fr"))
    assert not french.untranslated, french.untranslated
    with opened(run / "report.html") as page:
        charts = page.eval_on_selector_all("figure.chart", _CHARTS)
        assert [chart["title"] for chart in charts if not chart["drawn"]] == []
        assert page.locator(".card").count() >= 1
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    return [chart["title"] for chart in charts]
