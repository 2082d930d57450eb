"""Installs the committed code as a user would, and runs the demonstration outside the checkout: `make try-install`.

Once from a wheel and once from a git URL, each in a new environment and home. It needs only Python, git and Pango.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parent.parent
#: Nothing of this installation's settings, and no path to the checkout.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("CUSTODY_", "DJANGO_", "PYTHONPATH", "DATABASE_URL", "REDIS_URL"))
}
READ_PDF = (
    "import sys, pypdfium2 as p; print(p.PdfDocument(sys.stdin.buffer.read())[0].get_textpage().get_text_bounded())"
)


def run(folder: Path, *command: object) -> None:
    subprocess.run(list(map(str, command)), cwd=folder, env=ENVIRONMENT, check=True)


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"  {what}", flush=True)


def install(way: str, folder: Path) -> None:
    run(folder, sys.executable, "-m", "venv", "venv")
    pip, source = ["venv/bin/pip", "--quiet", "--disable-pip-version-check"], f"git+{ROOT.as_uri()}"
    if way == "wheel":
        run(folder, "git", "clone", "--quiet", ROOT, "source")
        run(folder, *pip, "wheel", "--no-deps", "--wheel-dir", "dist", "./source")
        source = str(next(folder.glob("dist/*.whl")))
    run(folder, *pip, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", source)


@contextmanager
def demonstration(folder: Path) -> Iterator[dict]:
    """Gives what the command prints once it serves."""
    command, home = ["venv/bin/custody", "demo", "--port", "0", "--json"], {"CUSTODY_HOME": str(folder / "home")}
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT | home, stdout=subprocess.PIPE, text=True) as demo:
        try:
            printed = "".join(_until_the_end(demo.stdout))
            require('"address"' in printed, "the demonstration is built and served")
            yield json.loads(printed)
        finally:
            demo.terminate()


def _until_the_end(lines: Iterator[str]) -> Iterator[str]:
    for line in lines:
        yield line
        if line == "}\n":
            return


def visit(folder: Path, facts: dict) -> bytes:
    """Gives a PDF."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def fetch(path: str, **form: str) -> bytes:
        with browser.open(urljoin(facts["address"], path), urlencode(form).encode() or None, timeout=300) as answer:
            return answer.read()

    page = fetch("/sign-in/").decode()
    require("基金托管" in page, "pages are in Chinese")
    statics = [*re.findall(r'"(/static/[^"]+)"', page), "/static/admin/css/base.css"]
    require(len(statics) > 3 and all(map(fetch, statics)), f"{len(statics)} static files are served")
    token, password = re.findall(r'csrfmiddlewaretoken" value="(\w+)', page)[0], facts["sign_ins"][0]["password"]
    fetch("/sign-in/", username="north.maker", password=password, csrfmiddlewaretoken=token)
    reviews = re.findall(r"/funds/980001/reviews/[\d-]{10}/", fetch("/funds/980001/reviews/").decode())
    require(reviews, "an accountant signs in and sees a fund's reviews")
    pdf = fetch(f"{reviews[0]}draft/")
    text = subprocess.check_output([folder / "venv/bin/python", "-X", "utf8", "-c", READ_PDF], input=pdf, cwd=folder)
    require("净值复核" in text.decode(), "a PDF is made, with Chinese text")
    return pdf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["wheel", "git"])
    parser.add_argument("--pdf", type=Path, help="keep the PDF here, to look at")
    options = parser.parse_args()
    for way in [options.only] if options.only else ["wheel", "git"]:
        print(f"From {way}, as user {os.getuid()}:", flush=True)
        with tempfile.TemporaryDirectory(prefix="custody-install-") as name:
            install(way, folder := Path(name))
            with demonstration(folder) as facts:
                pdf = visit(folder, facts)
        if options.pdf:
            options.pdf.write_bytes(pdf)


if __name__ == "__main__":
    main()
