"""The pages of a PDF or a picture, drawn afresh as PNG, so that nothing in a file runs in a reader's browser."""

import io
from contextlib import closing, suppress

import pypdfium2
from PIL import Image

from custody.core.messages import Refusal, msg
from custody.formats import confined, limits

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF")
_LONGEST_SIDE = 1400


def page_count(content: bytes) -> int:
    """Zero for what cannot be shown as pictures."""
    with suppress(Refusal):
        return confined.run(_count, content)
    return 0


def page_picture(content: bytes, number: int) -> bytes:
    return confined.run(_draw, content, number)


def _picture(content: bytes) -> Image.Image:
    Image.MAX_IMAGE_PIXELS = None  # in the reader's own process; the stated limit stands in its place
    picture = Image.open(io.BytesIO(content), formats=_FORMATS)
    if picture.width * picture.height > limits.MOST_PIXELS:
        raise limits.TooLarge(msg("The picture has more than {count} pixels.", count=f"{limits.MOST_PIXELS:,}"))
    return picture


def _count(content: bytes) -> int:
    with suppress(Exception):
        if content.startswith(b"%PDF"):
            with closing(pypdfium2.PdfDocument(content)) as document:
                return min(len(document), limits.MOST_PAGES)
        with _picture(content):
            return 1
    return 0


def _draw(content: bytes, number: int) -> bytes:
    output = io.BytesIO()
    try:
        if content.startswith(b"%PDF"):
            with closing(pypdfium2.PdfDocument(content)) as document:
                page = document[number - 1]
                page.render(scale=_LONGEST_SIDE / max(page.get_size())).to_pil().save(output, "PNG")
        else:
            with _picture(content) as picture:
                picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
                picture.convert("RGB").save(output, "PNG")
    except (Refusal, MemoryError):
        raise
    except Exception:  # each of Pillow's decoders fails in ways of its own
        raise Refusal(msg("The page cannot be shown.")) from None
    return output.getvalue()
