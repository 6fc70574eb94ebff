"""Every warning that the source can give has its French, and no French is kept for a text that is gone."""

import ast
import re
from functools import cache

import pytest

from alm.report.language import Language
from alm.report.messages import in_french
from alm.report.words import french_of
from tests.support.cases import ROOT

WITHOUT_A_REPORT = ("calibration", "simbel")


def texts(node):
    """What a literal may say, with a 7 for whatever varies."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    if isinstance(node, ast.JoinedStr):
        return ["".join(part.value if isinstance(part, ast.Constant) else "7" for part in node.values)]
    return texts(node.body) + texts(node.orelse) if isinstance(node, ast.IfExp) else []


@cache
def nodes():
    files = {file for file in (ROOT / "alm").rglob("*.py") if not any(name in str(file) for name in WITHOUT_A_REPORT)}
    return [node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]


def warnings():
    for node in nodes():
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith((".warn", "warnings.append")):
            yield from texts(node.args[0]) if ast.unparse(node.func) != "warnings.warn" else ()
        if isinstance(node, ast.FunctionDef) and node.name.endswith("warnings"):
            yield from (text for own in ast.walk(node) if isinstance(own, ast.Yield) for text in texts(own.value))


def test_every_warning_has_its_french():
    found = [text for text in warnings() if len(text.split()) > 3]
    assert len(found) > 60
    assert [text for text in found if in_french(text) is None] == []


def test_every_translation_is_of_words_that_the_source_has():
    written = "\n".join(node.value for node in nodes() if isinstance(node, ast.Constant) and type(node.value) is str)

    def is_written(english):
        """Some messages are put together from parts, so three words in a row will do."""
        runs = re.findall(r"(?=\b(\w+ \w+ \w+))", english)
        return (
            any(run in written for run in runs)
            if runs
            else all(word in written for word in re.findall(r"\w+", english))
        )

    assert [english for english in french_of("messages.yaml") if not is_written(english)] == []


def test_a_translation_keeps_all_that_varies():
    assert [en for en, fr in french_of("messages.yaml").items() if en.count("{}") != fr.count("{}")] == []


@pytest.mark.parametrize("file", ["census.csv", "plan 1,000.5 {0}.csv"])
def test_numbers_are_french_and_the_users_words_stay(file):
    said = Language("fr").message(f"{file}: the median salary is 1,250. Salaries are read as yearly euros.")
    assert said.replace("\u202f:", ":").startswith(f"{file}: le salaire médian est de 1\u202f250.")


def test_a_warning_of_another_release_stays_as_it_was_written():
    assert Language("fr").message("Nothing says this any more.") == "Nothing says this any more."
