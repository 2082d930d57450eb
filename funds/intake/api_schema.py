"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.access.api_schema import ASKED
from custody.api.shapes import ANY_FILE, PROBLEM, TEXT, Get, Post, filters, joined, many, named, paged, shape
from funds.intake import api
from funds.intake.models import SourceFile

_FILE = shape("id name kind? sha256 funds[] received_at loaded_at", SourceFile)
FILE = named("File", _FILE)
_PLAN = shape(
    "new:int corrected:int unchanged:int", problems=many(PROBLEM), needs_approval=many(PROBLEM), warnings=many(PROBLEM)
)
_OUTCOME = named("FileRecord", joined(_FILE, _PLAN | {"required": []}))
_LOAD = shape(reason=TEXT | {"description": "Asks for a correction to be approved"}, sometimes="reason")

ROUTES = {
    "api_files": [
        paged("Files that were sent", FILE, **filters(SourceFile, api.FILTERS), q=TEXT),
        Post(
            "Send a file",
            api.Upload,
            {201: _OUTCOME},
            varying="fund",
            description="A manager must give `fund`, its code. With `preview` the file is archived and not loaded.",
        ),
    ],
    "api_file": [
        Get("One file and, until it is loaded, what loading would do", _OUTCOME),
        Post("Load a file that was previewed or refused", _LOAD, {200: _OUTCOME, 202: ASKED}),
    ],
    "api_file_original": [Get("A file's bytes", ANY_FILE)],
}
