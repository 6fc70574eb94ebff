from docs.generate import pages
from tests.support.cases import ROOT


def test_the_case_file_page_is_that_of_the_schema():
    for name, text in pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run: python -m docs.generate"
