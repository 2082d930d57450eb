import re
from pathlib import Path

from scripts import limit_tables

ROOT = Path(__file__).parent.parent


def test_every_test_that_a_guarantee_cites_exists():
    cited = set(re.findall(r"`(test_\w+)`", (ROOT / "docs/guarantees.md").read_text()))
    defined = {
        name for path in (ROOT / "tests").rglob("*.py") for name in re.findall(r"def (test_\w+)", path.read_text())
    }
    assert cited
    assert cited - defined == set()


def test_the_tables_of_limits_are_those_of_the_terms():
    assert limit_tables.PAGE.read_text() == limit_tables.page(), "run scripts/limit_tables.py"


def test_the_manuals_first_page_lists_every_other():
    listed = set(re.findall(r"\(([\w-]+\.md)\)", (ROOT / "docs/README.md").read_text()))
    assert listed == {path.name for path in (ROOT / "docs").glob("*.md")} - {"README.md"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_leads_to_a_file_and_to_its_heading():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    links = [(page, *link) for page in pages for link in re.findall(r"\]\(([^:)#]*)#?([^:)]*)\)", page.read_text())]
    targets = [(page, page.parent / path if path else page, anchor) for page, path, anchor in links]
    assert len(targets) > len(pages)
    assert [each for each in targets if not each[1].exists() or (each[2] and each[2] not in anchors(each[1]))] == []
