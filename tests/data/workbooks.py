"""Workbooks for tests, from each sheet's rows."""

import io
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "manifest")
)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def open_document(rows, repeats=1):
    """One sheet. Like LibreOffice, it pads every row and the sheet with repeated empty cells."""
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    row = '<table:table-row table:number-rows-repeated="{}">{}' + padding + "</table:table-row>"
    body = "".join(row.format(repeats, "".join(map(_cell, cells))) for cells in rows)
    sheet = f'<table:table table:name="Data">{body}{row.format(1_000_000, "")}</table:table>'
    content = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    root = "office:document-content"
    return zipped(
        {
            "mimetype": _ODS,
            "content.xml": f"<{root} {_SPACES}>{content}</{root}>",
            "META-INF/manifest.xml": f"<manifest:manifest {_SPACES}/>",
        }
    )


def _cell(value):
    if value is None:
        return "<table:table-cell/>"
    kind = 'office:value-type="string"'
    if isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value.isoformat()}"'
    elif not isinstance(value, str):
        kind = f'office:value-type="float" office:value="{value!r}"'
    return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"
