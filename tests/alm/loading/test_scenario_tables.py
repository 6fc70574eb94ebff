"""Other generators' layouts, and yearly changes where an index is expected. All paths are made up."""

import numpy as np
import pytest
import xarray as xr
from pytest import approx

import alm
from alm.loading.index_levels import levels
from alm.loading.scenario_tables import read_array
from alm.settings.sources import TableFile
from tests.support.cases import EURO_FUND
from tests.support.tables import folder_with, refusal

PATHS = [[100, 104.5, 110], [100, 97, 92.5]]
LONG = [(s + 1, t, PATHS[s][t]) for s in (1, 0) for t in (0, 1, 2)]
LAYOUTS = {
    "no header": "100,104.5,110\n100,97,92.5",
    "no header, numbered": "1;100;104,5;110\n2;100;97;92,5",
    "no header, across": "100\t100\n104.5\t97\n110\t92.5",
    "no header, years down": "0,100,100\n1,104.5,97\n2,110,92.5",
    "labelled years": "Simulation;Année 0;Année 1;Année 2\nSim 1;100;104,5;110\nSim 2;100;97;92,5",
    "calendar years": ",2025,2026,2027\n0,100,104.5,110\n1,100,97,92.5",
    "dates": "path,31/12/2025,31/12/2026,31/12/2027\n1,100,104.5,110\n2,100,97,92.5",
    "named scenarios": "path,0,1,2\nup,100,104.5,110\ndown,100,97,92.5",
    "the name of the run": "simulation,0,1,2\nQ4,100,104.5,110\nQ4,100,97,92.5",
    "terms": "0Y,12M,2Y\n100,104.5,110\n100,97,92.5",
    "a banner": "Scénario;Année;;\n;0;1;2\n1;100;104,5;110\n2;100;97;92,5",
    "a mean, and a remark": ",date,0,1,2\na,20260105,100,104.5,110\nb,20260105,100,97,92.5\nMean,20260105,1,1,1",
    "across, by their labels": ",S1,S2\n0,100,100\n1,104.5,97\n2,110,92.5",
    "across, beside years": "Année;1;2\n2025;100;100\n2026;104,5;97\n2027;110;92,5",
    "across, by the corner": "year \\ scenario,1,2\n0,100,100\n1,104.5,97\n2,110,92.5",
    "across, by the base": ",0,1\n0,100,100\n1,104.5,97\n2,110,92.5",
    "long, in French": "Trajectoire,Année,Série,Valeur\n"
    + "".join(f"{s},{t},Actions,{x}\n{s},{t},Immobilier,1\n" for s, t, x in LONG),
    "long, a column each": "sim,t,immobilier,equity_index\n" + "".join(f"{s},{t},1,{x}\n" for s, t, x in LONG),
    "wide, with a variable": "asset,trial,0,1,2\nEQUITY_TR,1,100,104.5,110\nCPI,1,1,1,1\nEQUITY_TR,2,100,97,92.5",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_index_in_any_layout(tmp_path, layout):
    found = read_array(folder_with(tmp_path, LAYOUTS[layout]), "t.csv", "equity", ["year"])
    assert (found.to_numpy().tolist(), found["year"].to_numpy().tolist()) == (PATHS, [0, 1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "scenario;year;0;6M;10Y\n1;0;0;1%;2%\n1;1;0;3%;4%",
        "scenario,maturity,0,1\n1,6 mois,0.01,0.03\n1,10 ans,0.02,0.04",
        "year,tenor,scen_1\n0,0.5,0.01\n0,10,0.02\n1,0.5,0.03\n1,10,0.04",
    ],
)
def test_curves_with_any_one_axis_across(tmp_path, text):
    found = read_array(folder_with(tmp_path, text), "t.csv", "zero_price", ["year", "maturity"])
    assert (found.to_numpy().tolist(), list(found["maturity"])) == ([[[0.01, 0.02], [0.03, 0.04]]], [0.5, 10])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("104.5,110,99\n97,92.5,95", "expected a header of rising year numbers"),
        ("scenario,year,variable,value\n1,0,X,1\n1,0,Y,1", "pick the rows of one with `where`"),
        ("scenario,0,1\n1,1,oops", "row 2, 1: 'oops' is not a number"),
        ("scenario,period,value\n1,0,1\n1,600,2", "too many to be years"),
        ("scenario,year,property\n1,0,1\n1,1,2", "columns scenario, year, value"),
    ],
)
def test_a_layout_that_does_not_show_its_axes_is_refused(tmp_path, text, words):
    assert words in refusal(read_array, folder_with(tmp_path, text), "t.csv", "equity", ["year"])


def test_a_header_that_counts_from_1_is_no_scenario(tmp_path):
    assert len(read_array(folder_with(tmp_path, "1,2,3\n1,1.1,1.2\n1,0.9,0.8"), "t.csv", "equity", ["year"])) == 2


def test_a_scale_applies_to_a_wide_table(tmp_path):
    source = TableFile(file="t.csv", columns={"value": {"scale": 0.01}})
    assert read_array(folder_with(tmp_path, "0;1;2\n0;2,125;3,000"), source, "inflation", ["year"], 9)[
        0
    ].values == approx([0, 0.02125, 0.03])


def on_years(x):
    return xr.DataArray(x, {"scenario": range(len(x)), "year": range(x.shape[1])}, name="x.csv")


def changes(variable, scenarios=50):
    mean, deviation = {"inflation": (0.02, 0.005), "equity": (0.03, 0.15), "deflator": (-0.02, 0.01)}[variable]
    return np.random.default_rng(3).normal(mean, deviation, (scenarios, 11))


@pytest.mark.parametrize("variable", ["inflation", "equity"])
@pytest.mark.parametrize("opening", [0, 0.01, 0.021])
@pytest.mark.parametrize(("add", "unit"), [(0, 1), (0, 100), (0, 10_000), (1, 1), (1, 100)])
def test_yearly_changes_are_never_taken_for_an_index(variable, opening, add, unit):
    x = changes(variable)
    x[:, 0] = opening
    assert "these look like yearly" in refusal(levels, on_years((x + add) * unit), variable, None, 10)


@pytest.mark.parametrize("rate", [0.02, 2, 1.02, 102])
def test_nor_is_a_constant_rate(rate):
    assert "these look like yearly" in refusal(levels, on_years(np.full((2, 11), rate)), "inflation", None, 10)


@pytest.mark.parametrize("variable", ["inflation", "equity", "deflator"])
@pytest.mark.parametrize("base", [1, 1.07, 4, 100, 118.5, 7350])
def test_an_index_on_any_base_is_left_alone(variable, base):
    for scenarios in (1, 4, 500):
        x = np.cumprod(1 + changes(variable, scenarios), axis=1)
        levels(on_years(base * x / x[:, :1]), variable, None, 10)
    levels(on_years(np.full((2, 11), 100.0)), variable, None, 10)


def test_the_rate_of_a_year_takes_prices_to_its_end(tmp_path):
    (tmp_path / "c.csv").write_text("maturity,rate\n50,0.02")
    (tmp_path / "z.csv").write_text(
        "scenario,year,1,50\n" + "".join(f"{s},{t},0.02,0.02\n" for s in (1, 2) for t in range(3))
    )
    (tmp_path / "i.csv").write_text("1,2\n10%,5%\n0,1%")
    (tmp_path / "e.csv").write_text("0,1,2\n7,1.5,0.8\n7,1,1")
    files = {
        key: str(tmp_path / f"{name}.csv")
        for key, name in zip(("curves", "inflation", "equity", "property"), "ziee", strict=True)
    }
    kinds = {"inflation": "rates", "equity": "factors", "property": "levels"}
    keys = {"horizon": 2, "curve.file": tmp_path / "c.csv", "scenarios": {"supplied": files | {"index_values": kinds}}}
    paths = alm.load_case(EURO_FUND, keys).scenarios.block(0, 2)
    assert paths.inflation == approx(np.array([[1, 1.1, 1.155], [1, 1, 1.01]]))
    assert paths.equity[0] == approx([1, 1.5, 1.2])
