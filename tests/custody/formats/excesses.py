"""Files that go past a limit, most of them small."""

import io
import struct
import zipfile
import zlib

from tests.custody.formats.samples import as_xlsx

SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
MB = 1 << 20


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def zipped(parts):
    """A part may be a list of pieces, so that a large one is never held whole."""
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, part in parts.items():
            with package.open(name, "w") as member:
                member.writelines([part] if isinstance(part, bytes) else part)
    return output.getvalue()


def xlsx(rows, strings="<si><t>a</t></si>", before="", claims=""):
    sheet = f"<worksheet>{before}<sheetData>{rows}</sheetData></worksheet>"
    parts = {SHEET: sheet.encode(), STRINGS: f"<sst {claims}>{strings}</sst>".encode()}
    return zipped(members(as_xlsx([["a"]])) | parts)


def two_sheets(rows):
    sheet = members(xlsx(rows))[SHEET]
    return zipped(members(as_xlsx([["a"]], [["a"]])) | {SHEET: sheet, SHEET.replace("1", "2"): sheet})


def cells_at(*places):
    return "<row>" + "".join(f"<c r='{place}'><v>1</v></c>" for place in places) + "</row>"


def stating_size(content, size):
    """The last part of a zip archive is said to unpack to this size."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


def ods(table):
    body = f"<office:document-content><table:table table:name='a'>{table}</table:table></office:document-content>"
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": b"<manifest:manifest/>", "content.xml": body.encode()})


def xls(cells):
    """BIFF8 in a compound file, from texts and numbers by (row, column)."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(place, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", *place, 0, len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, struct.pack("<HHHd", *place, 0, value))

    def book(offset):
        return start(5) + record(0x85, struct.pack("<IHBB", offset, 0, 1, 0) + b"a") + record(10)

    stream = book(len(book(0))) + start(16) + b"".join(cell(*each) for each in cells.items()) + record(10)
    count, last, free = max(8, -(-len(stream) // 512)), 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, child, sector, size):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", text, len(text), kind, 1, free, free, child, sector, size)

    head = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16)
    head += struct.pack("<5H6x10I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, last, 0, last, 0, 0)
    chain = struct.pack(f"<{count + 2}I", 0xFFFFFFFD, last, *range(3, count + 2), last)
    folder = entry("Root Entry", 5, 1, last, 0) + entry("Workbook", 2, free, 2, count * 512)
    sectors = [head.ljust(512, b"\xff"), chain.ljust(512, b"\xff"), folder.ljust(512, b"\0")]
    return b"".join([*sectors, stream.ljust(count * 512, b"\0")])


def spreadsheet_ml(rows, doctype=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'{doctype}<Workbook xmlns="{space}" xmlns:s="{space}"><Worksheet>{rows}</Worksheet></Workbook>'.encode()


def entities():
    """`&e9;` stands for ten billion letters."""
    tens = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
    return f'<!DOCTYPE Workbook [<!ENTITY e0 "aaaaaaaaaa">{tens}]>'


def nested_web_archive(depth):
    return "".join(f"Content-Type: multipart/related; boundary=b{n}x\n\n--b{n}x\n" for n in range(depth)).encode()


def pdf(stream=b"", filters="", pages=1):
    """Every page shows the same stream."""
    kids = "".join(f"{4 + n} 0 R " for n in range(pages))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {pages}/Kids[{kids}]>>".encode(),
        f"<</Length {len(stream)}/Filter[{filters}]>>stream\n".encode() + stream + b"\nendstream",
        *[b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 3 0 R>>"] * pages,
    ]
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>\n%%EOF"


def deflated_spaces(megabytes):
    """After a full flush, each megabyte packs to the same bytes."""
    packer = zlib.compressobj()
    first, other = (packer.compress(b" " * MB) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    return first + other * (megabytes - 1)


def png(width, height):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head = chunk(b"IHDR", struct.pack(">IIB4B", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", zlib.compress(bytes(100))) + chunk(b"IEND", b"")


def dbf(records, fields):
    """Fields of no width make records of one byte."""
    head = struct.pack("<B3xIHH20x", 3, records, 33 + 32 * fields, 1)
    names = b"".join(struct.pack("<11sc4xB15x", b"F%d" % n, b"C", 0) for n in range(fields))
    return head + names + b"\r" + b" " * records


def aliases(line):
    """Each of nine lines names the one before it ten times."""
    lines = (f"a{n}: &a{n} " + line.format(", ".join([f"*a{n - 1}"] * 10)) for n in range(1, 10))
    return "\n".join(["a0: &a0 {x: 1}", *lines]).encode()
