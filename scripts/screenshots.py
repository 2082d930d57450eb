"""Photographs one page of every kind on a running demonstration, into `screenshots/pages/`.

    python scripts/screenshots.py PASSWORD [--address http://127.0.0.1:8000] [--only REGEX] [--width 375]

It finds the pages by following links as each role, and keeps what it found in `found.json`: delete that to look again.
Beside each page's picture stand contact sheets, `sheet-*.png`. It names each page that is wider than its window,
and each table that scrolls sideways.
"""

import argparse
import json
import re
import shutil
from collections import Counter, deque
from html import unescape
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Page, sync_playwright

FOLDER = Path(__file__).parent.parent / "screenshots/pages"
#: The auditors come first, since they reach most, and the fullest page of each kind is chosen among theirs.
PEOPLE = [
    *("north.auditor", "south.auditor", "north.maker", "north.officer", "north.supervisor", "north.settlement"),
    *("north.reporter", "north.archivist", "north.admin", "pine.accountant", "pine.signer", "pine.compliance"),
]
TRIES = 4  # pages of one kind, from which the fullest is taken
LINK = re.compile(r'<a [^>]*?href="(/[^"#]*)"')
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
HIDDEN = "tables => tables.map(table => table.scrollWidth - table.clientWidth).filter(Boolean)"
SHEET, CAPTION = (2000, 1800), 18


def kind_of(address: str) -> str:
    words = [word for word in address.partition("?")[0].split("/") if word]
    return "-".join("n" if re.search(r"\d", word) else word for word in words) or "home"


class Visitors(dict[str, Page]):
    """Each person's browser, signed in when it is first wanted."""

    def __init__(self, browser: Browser, options: argparse.Namespace) -> None:
        self.browser, self.options = browser, options

    def __missing__(self, person: str) -> Page:
        size = {"width": self.options.width, "height": 700}
        page = self[person] = self.browser.new_context(base_url=self.options.address, viewport=size).new_page()
        if person:
            page.goto("/sign-in/")
            page.fill("[name=username]", person)
            page.fill("[name=password]", self.options.password)
            page.click("main .btn-primary")
            page.wait_for_load_state()
            if "/sign-in/" in page.url:
                raise SystemExit(f"{person} could not sign in. `custody demo` prints the password.")
        return page


def find(visitors: Visitors, people: list[str]) -> dict[str, tuple[str, str]]:
    """For each kind of page, who sees it and where."""
    found = {"sign-in": ("", "/sign-in/"), "not-found": (PEOPLE[0], "/none/"), "not-allowed": (PEOPLE[0], "/staff/")}
    tries: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    leaves = set()  # downloads and forms, which are much the same for everyone and lead nowhere new
    for person in people:
        waiting, seen, kinds = deque(["/"]), {"/"}, set()
        while waiting:
            kind = kind_of(address := waiting.popleft())
            if kind in leaves or (kind in kinds and tries[kind] >= TRIES):
                continue
            kinds.add(kind)
            tries[kind] += 1
            response = visitors[person].request.get(address)
            is_page = response.ok and "text/html" in response.headers["content-type"]
            if not response.ok:
                print(f"{person} is led to {address}, which answers {response.status}")
            elif not is_page or "/actions/" in address:
                leaves.add(kind)
            if is_page:
                if len(text := response.text()) > sizes[kind] and response.url.endswith(address):  # not redirected
                    found[kind], sizes[kind] = (person, address), len(text)
                links = [link for link in dict.fromkeys(map(unescape, LINK.findall(text))) if link not in seen]
                seen.update(links)
                waiting.extend(link for link in links if "format=" not in link and "sort=" not in link)
    return dict(sorted(found.items()))


def photograph(page: Page, address: str, language: str, path: Path, options: argparse.Namespace) -> None:
    page.context.add_cookies([{"name": "django_language", "value": language, "url": options.address}])
    page.goto(address)
    width, height = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    if width > options.width:
        print(f"{address} is {width} px wide in {language}")
    for hidden in page.locator(".table-responsive").evaluate_all(HIDDEN):
        print(f"{address} has a table that scrolls by {hidden} px in {language}")
    clip = {"x": 0, "y": 0, "width": options.width, "height": min(height, options.height)}
    page.screenshot(path=path, full_page=True, clip=clip)


def contact_sheets(pictures: list[Path], prefix: str, options: argparse.Namespace) -> None:
    across = max(3, SHEET[0] // (options.width + 10))
    width = SHEET[0] // across
    height = (width - 10) * options.height // options.width + CAPTION
    each = across * max(1, SHEET[1] // height)
    for number, start in enumerate(range(0, len(pictures), each), 1):
        chosen = pictures[start : start + each]
        sheet = Image.new("RGB", (SHEET[0], height * -(-len(chosen) // across)), "#777")
        for place, path in enumerate(chosen):
            left, top = place % across * width, place // across * height
            with Image.open(path) as picture:
                picture.thumbnail((width - 10, height - CAPTION))
                sheet.paste(picture, (left, top + CAPTION))
            ImageDraw.Draw(sheet).text((left, top + 2), path.stem, "white", font_size=13)
        sheet.save(FOLDER / f"sheet-{prefix}-{number:02}.png", compress_level=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("password")
    parser.add_argument("--address", default="http://127.0.0.1:8000")
    parser.add_argument("--only", default="", help="a regular expression, for the kinds of page to photograph")
    parser.add_argument("--people", nargs="+", default=PEOPLE, help="whose links are followed")
    parser.add_argument("--language", choices=["zh-hans", "en"], help="both, unless one is given")
    parser.add_argument("--width", type=int, default=1366)
    parser.add_argument("--height", type=int, default=900, help="what is longer is cut off")
    options = parser.parse_args()
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        raise SystemExit("This needs Chromium on the PATH.")
    FOLDER.mkdir(parents=True, exist_ok=True)
    with sync_playwright() as playwright:
        visitors = Visitors(playwright.chromium.launch(executable_path=chromium, args=QUIET), options)
        if not (index := FOLDER / "found.json").exists():
            index.write_text(json.dumps(find(visitors, options.people), indent=1))
        pages = {kind: page for kind, page in json.loads(index.read_text()).items() if re.search(options.only, kind)}
        for language in [options.language] if options.language else ["zh-hans", "en"]:
            prefix = f"{language}-{options.width}"
            paths = [FOLDER / f"{prefix}-{kind}.png" for kind in pages]
            for path, (person, address) in zip(paths, pages.values(), strict=True):
                photograph(visitors[person], address, language, path, options)
            contact_sheets(paths, prefix, options)
    print(f"{len(pages)} kinds of page are in {FOLDER}")


if __name__ == "__main__":
    main()
