"""`make try-install` goes further: it installs the wheel and runs the demonstration."""

import gettext
import shutil
from pathlib import Path
from zipfile import ZipFile

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parent.parent
PACKAGES = ["custody", "funds", "accounts", "reporting"]


def test_the_wheel_holds_every_module_template_static_file_catalogue_and_data_file(tmp_path):
    source = tmp_path / "source"
    for folder in (*PACKAGES, "scripts"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", "*.mo"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):  # the build leaves out what git ignores
        shutil.copy(ROOT / name, source)
    wanted = {
        str(file.relative_to(source)) for each in PACKAGES for file in (source / each).rglob("*") if file.is_file()
    }
    assert {Path(name).suffix for name in wanted} >= {".py", ".html", ".css", ".svg", ".po", ".yaml"}
    compiled = {name.removesuffix(".po") + ".mo" for name in wanted if name.endswith(".po")}

    [built] = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with ZipFile(built) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == wanted | compiled
        with wheel.open("custody/locale/zh_Hans/LC_MESSAGES/django.mo") as catalogue:
            assert gettext.GNUTranslations(catalogue).gettext("Unit NAV") == "份额净值"
