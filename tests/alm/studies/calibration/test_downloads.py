"""Made-up series and quotes, in the layouts of statistical offices and market sites."""

import pandas as pd
import pytest
from pytest import approx

from alm.studies.calibration.inputs.histories import read_history
from alm.studies.calibration.inputs.quotes import read_bonds, read_swaptions
from tests.support.tables import folder_with, refusal

DAYS = pd.date_range("2023-01-31", periods=12, freq="ME")
MONTHS = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."]
LEVELS = [1000.5 + n for n in range(12)]


def rows(form):
    lines = [
        form.format(d=d, x=x, c=str(x).replace(".", ","), m=m) for d, x, m in zip(DAYS, LEVELS, MONTHS, strict=True)
    ]
    return "\n".join(reversed(lines)) + "\n"


TWO = "Libellé;Prix;Codes;Loyers;Codes\nidBank;001;;002;\nMise à jour;05/01/2024 08:45;;05/01/2024;\nPériode\n"
TICKERS = "Price,Close,Close,Open,Open\nTicker,AAA,^B40,AAA,^B40\nDate,,,,\n" + rows(
    "{d:%Y-%m-%d} 00:00:00+01:00,1,{x},2,3"
)
DOWNLOADS = {
    "two series with flags": (TWO + rows("{d:%Y-%m};7;A;{c};P"), ":Loyers"),
    "by the code of a series": (TWO + rows("{d:%Y-%m};7;A;{c};P"), ":002"),
    "in English": ("Label,Made-up index,Codes\nidBank,001,\nPeriod,,\n" + rows("{d:%Y-%m},{x},A"), ""),
    "metadata alone": (
        "Title :;Made up, monthly, raw\nMagnitude :;0\nStep :;Month\n\nSource :;None\n" + rows("{d:%d/%m/%Y};{c}"),
        "",
    ),
    "metadata under the header": (
        "Date;Série\nCode;123\nUnité;points\n" + rows("{m} {d:%Y};{c} (p)") + "(p) provisoire",
        "",
    ),
    "two tickers": (TICKERS, ":^B40"),
    "a market site": ('"Date","Ouv.","Dernier","Vol."\n' + rows('"{d:%d.%m.%Y}","1,5","{c}","4,6M"'), ""),
    "month first": ("Date,Close/Last,Volume\n" + rows("{d:%m/%d/%Y},{x},9"), ""),
    "months by name": ("Date,Price,Open\n" + rows('"{d:%b %d, %Y}",{x},9'), ""),
    "years and months": ("Année;Mois;Indice\n" + rows("{d:%Y};{d.month};{c}"), ""),
    "long": ("KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n" + rows("A.B,{d:%Y%b},{x},A") + rows("A.C,{d:%Y%b},5,A"), ":A.B"),
    "no header": (rows("{d:%Y-%m-%d},{x}"), ""),
    "dates across": (
        f"Libellé;Période;{';'.join(DAYS.strftime('%Y-%m'))}\nPrix;;{';'.join(map(str, LEVELS))}\nCodes;{';A' * 12}",
        "",
    ),
}


@pytest.mark.parametrize("form", DOWNLOADS)
def test_a_history_is_read_as_it_is_downloaded(tmp_path, form):
    text, series = DOWNLOADS[form]
    found = read_history(folder_with(tmp_path, text), f"equity=t.csv{series}", None)
    assert (list(found.dates), found.values.tolist()) == (list(DAYS), LEVELS)


@pytest.mark.parametrize(
    ("text", "choice"), [(TWO + rows("{d:%Y-%m};7;A;{c};P"), "Prix, Loyers"), (TICKERS, "AAA, ^B40")]
)
def test_among_several_series_none_is_guessed(tmp_path, text, choice):
    assert f"one of: {choice}" in refusal(read_history, folder_with(tmp_path, text), "equity=t.csv", None)


USUAL, TURNED = ",2Y,10Y\n1Y,0.001,0.002\n5Y,0.003,0.004", ",1Y,5Y\n2Y,0.001,0.003\n10Y,0.002,0.004"


@pytest.mark.parametrize(
    "text",
    [
        *(
            corner + USUAL
            for corner in ("", "EUR", "Échéance / Ténor", "Option tenor \\ Swap tenor", "Maturité \\ Ténor")
        ),
        *(
            corner + TURNED
            for corner in (
                "TENOR/EXPIRY",
                "Durée du swap \\ Maturité de l'option",
                "Swap tenor x Option tenor",
                "Maturity \\ Expiry",
                "Sous-jacent | Échéance",
                "Tenor (rows) Expiry (columns)",
                "Expiry across",
                "Échéance du swap / Exercice",
                ",Expiry,\nTenor",
                ",Échéance de l'option,\n",
            )
        ),
        ",Tenor,\nExpiry" + USUAL,
        ",Option 1Y,Option 5Y\nSwap 2Y,0.001,0.003\nSwap 10Y,0.002,0.004",
    ],
)
def test_the_labels_of_a_grid_say_which_axis_is_which(tmp_path, text):
    found = read_swaptions(folder_with(tmp_path, text), "t.csv", False, None).to_numpy().tolist()
    assert found == [[1, 2, 0.001], [1, 10, 0.002], [5, 2, 0.003], [5, 10, 0.004]]


def test_tenor_alone_in_the_corner_is_refused_unless_months_show_the_expiries(tmp_path):
    assert "tenors down" in refusal(read_swaptions, folder_with(tmp_path, "Ténor" + TURNED), "t.csv", False, None)
    for text in ("Tenor,6M,5Y\n2Y,0.001,0.003", "Tenor,2Y,3Y\n6M,0.001,0.003"):
        assert read_swaptions(folder_with(tmp_path, text), "t.csv", False, None).iloc[0].tolist() == [0.5, 2, 0.001]


def test_bond_quotes_with_three_decimals(tmp_path):
    bonds = read_bonds(folder_with(tmp_path, "cours;coupon;maturite\n98,125;2,125;5 ans"), "t.csv", 0.01)
    assert bonds.iloc[0].tolist() == approx([0.98125, 0.02125, 5])
