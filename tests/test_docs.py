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


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", (ROOT / "README.md").read_text()))
    assert listed == {path.name for path in (ROOT / "docs").glob("*.md")}
