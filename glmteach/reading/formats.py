"""Tell a file's format from its first bytes, whatever it is called."""

import importlib
import io
import re
import zipfile
from typing import Any

from ..errors import InputError, quoted
from .encodings import is_binary

READ = {
    "r": rb"RD[XAB][23]\r?\n|[XB]\n(\0\0\0[\x02\x03]|[\x02\x03]\0\0\0)|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n",
    "stata": rb"<stata_dta>|[\x66-\x73](\0\x01[\0-\x08]|[\x01\x02][\0\x01])",
    "spss": rb"\$FL[23]@\(#\)",
    "xls": rb"\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04\6\x08\x10]\0",
}

AS_CSV = "Open it in the program that made it, and save the table as CSV."
UNPACK = "Unpack it, and read the file inside."
FROM_R = "In R, read it and save the table with write.csv."
NO_TABLE = "Copy the table into a spreadsheet, and save that as CSV."
SPREADSHEET = "Open it in its own program, and save it as .xlsx or CSV."
START = rb"(?i)(\xef\xbb\xbf)?\s*"
# The first bytes, or the ends of the name; what the file is; and what to do.
OTHERS = [
    (rb"\0{12}\xc2\xea\x81\x60", "sas7bdat", "a SAS data set", "Use pandas.read_sas(path)."),
    (rb"HEADER RECORD\*{7}LIB", "xpt", "a SAS transport file", "Use pandas.read_sas(path)."),
    (rb"(?s).{0,240}SPSS PORT FILE", "por", "an SPSS portable file", "In SPSS, save it as .sav."),
    (rb"(?s).{8}ENCRYPTEDSAV", "sav zsav", "a damaged or locked SPSS file", AS_CSV),
    (rb"RD[XAB]1\n", "rda rdata rds", "a damaged or very old R file", FROM_R),
    (None, "dta", "a damaged or very old Stata file", AS_CSV),
    (rb"PAR1[\0-\x1f]", "parquet", "a Parquet file", "Install pyarrow, and use pandas.read_parquet(path)."),
    (rb"ARROW1\0|FEA1\0", "feather arrow", "an Arrow or Feather file", "Install pyarrow, and use pandas.read_feather(path)."),
    (rb"SQLite format 3", "sqlite db", "an SQLite database", "Use sqlite3 and pandas.read_sql."),
    (rb"\x93NUMPY", "npy", "a NumPy array", "Use numpy.load(path)."),
    (rb"MATLAB \d\.\d MAT", "mat", "a MATLAB file", "Use scipy.io.loadmat(path)."),
    (rb"\x89HDF", "h5 hdf5", "an HDF5 file", AS_CSV),
    (rb"\x80[\x02-\x05]", "pkl pickle", "a Python pickle", "If you trust its author, use pandas.read_pickle(path)."),
    (None, "mtw mpj mwx mpx", "a Minitab file", AS_CSV),
    (None, "jmp", "a JMP table", AS_CSV),
    (None, "dbf", "a dBase table", SPREADSHEET),
    (None, "syd sys", "a Systat file", AS_CSV),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "mdb accdb", "an Access database", AS_CSV),
    (rb"%PDF-", "", "a PDF document", NO_TABLE),
    (rb"\{\\rtf", "", "a rich text document (RTF)", "Save it as plain text."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "", "a picture, and holds no text", "Type the table into a spreadsheet."),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|[\s\S]{257}ustar[\0 ]", "", "an archive", UNPACK),
    (rb"version https://git-lfs", "", "a Git LFS pointer, and not the data", "Download the file itself."),
    (START + rb"(<!doctype html|<html|<table)", "", "a web page (HTML)", "If it was meant as a download, save the raw file that the page links to. If it holds the table, open it in a spreadsheet and save it as CSV."),
    (START + rb"<\?xml", "", "an XML document", AS_CSV),
    (START + rb'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[', "", "JSON", "Use pandas.read_json(path), with lines=True if each line is a record."),
    (START + rb"(%.*\s+)*+@relation\s", "", "a Weka file (ARFF)", "Use scipy.io.arff.loadarff(path)."),
    (START + rb"(#.*\s+)*+(\S+\s*<-\s*)?(structure|data\.frame)\(", "", "R code", FROM_R),
]  # fmt: skip
# What a zip archive holds, if it is another program's file.
ZIPPED = [
    ("xl/workbook.bin", "a binary Excel workbook (.xlsb)", SPREADSHEET),
    ("word/document.xml", "a Word document", NO_TABLE),
    ("Index/Document.iwa", "an Apple Numbers or Pages file", "Export it as .xlsx or CSV."),
    ("xdata.json", "a jamovi file", AS_CSV),
    ("mimetype", "an OpenDocument file, such as .ods", "In LibreOffice, save it as .xlsx or CSV."),
]


def identify(content: bytes, suffix: str) -> str:
    """One of "text", "xlsx" or a key of READ. Any other format is an error that says what to do."""
    start = content[:10_000]
    for kind, pattern in READ.items():
        if re.match(pattern, start):
            return _old_office(content) if kind == "xls" else kind
    if start.startswith((b"PK\x03\x04", b"PK\x05\6")):
        return _zipped(content)
    for signature, _, what, remedy in OTHERS:
        if signature and re.match(signature, start):
            raise InputError(f"It is {what}. {remedy}")
    if not is_binary(content):
        return "text"
    for _, suffixes, what, remedy in OTHERS:
        if suffix.lower().lstrip(".") in suffixes.split():
            raise InputError(f"By its name it is {what}. {remedy}")
    raise InputError(f"It is not text, and not in a format that is known here. {AS_CSV}")


def _old_office(content: bytes) -> str:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError("It is an Excel or Word file with a password. Save it without one.")
    if "WordDocument".encode("utf-16-le") in content:
        raise InputError(f"It is a Word document. {NO_TABLE}")
    return "xls"


def _zipped(content: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return "xlsx"  # the likeliest, and its reader says that the file is damaged
    for member, what, remedy in ZIPPED:
        if member in members:
            raise InputError(f"It is {what}. {remedy}")
    if any(member.startswith("xl/") for member in members):
        return "xlsx"
    raise InputError(f"It is a zip archive of {quoted(members, 5) or 'nothing'}. {UNPACK}")


def library(name: str, what: str, otherwise: str) -> Any:
    """A library of the `files` extra, or an error that says how to do with it or without it."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"It is {what}, which needs the library {name}. Run `pip install {name}` (in a "
            f"notebook, `%pip install {name}`), or {otherwise}."
        ) from None
