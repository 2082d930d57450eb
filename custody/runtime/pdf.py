"""Official documents, as PDF in Chinese. Nothing is fetched, and a character with no glyph is an error."""

import re
from collections.abc import Mapping
from functools import cache
from html import unescape
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from custody.core.messages import Refusal, msg

_FONT = "bundled:font"
_FAMILY = "Noto Sans CJK SC"


def render(template: str, context: Mapping[str, Any]) -> bytes:
    """The template extends `runtime/document.html`."""
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher, URLFetcherResponse
    except OSError:
        raise Refusal(
            msg("PDFs need the Pango library. On Debian or Ubuntu: apt-get install libpango-1.0-0 libpangoft2-1.0-0")
        ) from None
    with translation.override("zh-hans"):
        html = render_to_string(template, {**context, "font": _FONT})
    font = _subset(set(unescape(html)) | set("0123456789"))

    class OnlyTheFont(URLFetcher):
        def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
            if url != _FONT:
                raise ValueError(f"A document may not fetch {url}.")
            return URLFetcherResponse(url, font, {"Content-Type": "font/otf"})

    document = weasyprint.HTML(string=html, url_fetcher=OnlyTheFont(fail_on_errors=True))
    return document.write_pdf(font_config=FontConfiguration(), full_fonts=True)


def missing_glyphs(text: str) -> list[str]:
    known = _face().unicodes
    return sorted({character for character in re.sub(r"\s", "", text) if ord(character) not in known})


def require_glyphs(text: str) -> None:
    """Call it on text that will be printed, while its author can still change it."""
    if missing := missing_glyphs(text):
        listed = " ".join(f"{character} (U+{ord(character):04X})" for character in missing)
        raise Refusal(msg("The documents' font has no glyph for: {characters}", characters=listed))


@cache
def _face() -> Any:
    import noto_cjk_sans_otc
    import uharfbuzz

    blob = uharfbuzz.Blob.from_file_path(str(noto_cjk_sans_otc.FONT_PATH))
    faces = (uharfbuzz.Face(blob, index) for index in range(uharfbuzz.Face(blob).count))
    return next(face for face in faces if face.get_name(uharfbuzz.OTNameIdPredefined.FONT_FAMILY) == _FAMILY)


def _subset(characters: set[str]) -> bytes:
    """Cutting the font down first takes milliseconds; leaving it to WeasyPrint can take seconds."""
    import uharfbuzz

    require_glyphs("".join(characters))
    request = uharfbuzz.SubsetInput()
    request.unicode_set.update({ord(character) for character in characters})
    # A ligature or a local form has no character of its own, and would be searched and copied as another.
    request.drop_table_tag_set.add(int.from_bytes(b"GSUB"))
    return uharfbuzz.subset(_face(), request).blob.data
