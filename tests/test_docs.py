"""The manual: its generated reference, the functions that its method names, and its site in a browser."""

import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from alm.settings.base import Number, Section
from docs.generate import keys, pages
from tests.support.cases import ROOT
from tests.support.reports import browser

PAGES = {page.name: page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md")}


def test_the_reference_is_that_of_the_code():
    for name, text in pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run: python -m docs.generate"


class NoMeaning(Section):
    name: str = "a"


class NoUnit(Section):
    size: Number = 1.0
    """How large it is."""


@pytest.mark.parametrize(
    ("block", "lack"), [(NoMeaning, "`name` lacks its meaning"), (NoUnit, "`size` lacks its unit")]
)
def test_a_key_that_is_not_described_stops_the_reference(block, lack):
    with pytest.raises(ValueError, match=lack):
        keys.pages({"case": block})


def test_every_function_that_a_page_names_exists():
    names = {name for text in PAGES.values() for name in re.findall(r"`(alm(?:\.\w+){3,})`", text)}
    assert len(names) > 30
    assert [name for name in names if not callable(pkgutil.resolve_name(name))] == []


def test_the_readmes_links_lead_to_pages_and_their_headings():
    links = re.findall(r"\]\(docs/([^)#]+)#?([^)]*)\)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert links
    for file, anchor in links:
        headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(file, ""))
        assert (ROOT / "docs" / file).is_file()
        assert not anchor or anchor in [re.sub(r"[^\w\- ]", "", own).lower().replace(" ", "-") for own in headings]


def build(source, site):
    """As `make site` does, with the installation that runs these tests."""
    shutil.copy(ROOT / "Makefile", source)
    command = ["make", "site", f"BIN={Path(sys.executable).parent}", f"SITE={site}", "-o", "install-dev"]
    return subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)


def test_the_site_builds_strictly_and_searches_with_no_other_host(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    done = build(tmp_path, site := tmp_path / "site")
    assert done.returncode == 0, done.stderr
    assert {page.stem for page in site.glob("*.html")} >= {Path(name).stem for name in PAGES}
    for page in site.glob("*.html"):
        assert not re.search(r'src="(\w+:)?//|<link[^>]*href="(\w+:)?//', page.read_text(encoding="utf-8")), page
    with browser(lambda url: url.startswith(site.as_uri())) as page:
        page.goto((site / "method.html").as_uri())
        assert page.locator("math[display=block] msqrt").first.bounding_box()["height"] > 10
        page.goto(f"{(site / 'search.html').as_uri()}?q=reinsurer")
        page.wait_for_selector("ul.search a[href^='reinsurance.html']")


def test_a_broken_link_stops_the_site(tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/conf.py", tmp_path / "docs")
    (tmp_path / "docs/index.md").write_text("# Title\n\n[A link](index.md#nowhere)\n")
    done = build(tmp_path, tmp_path / "site")
    assert done.returncode != 0 and "nowhere" in done.stderr
