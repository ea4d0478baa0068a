"""Which format a file has: by its content where that shows, and else by its name."""

import re
from pathlib import PurePath

from dyntw.errors import InputError
from dyntw.formats.files import excerpt
from dyntw.formats.graph6 import is_graph6

#: Each format, with its other names. All of them count as the end of a file's name too.
FORMATS = {
    "gr": ("pace", "dimacs", "col", "clq"),
    "stp": (),
    "gml": (),
    "graphml": ("xml",),
    "dot": ("gv",),
    "graph6": ("sparse6", "g6", "s6"),
    "json": (),
    "table": ("csv", "tsv", "edges", "edgelist"),
}
_BY_NAME = {name: format for format, names in FORMATS.items() for name in (format, *names)}

_COMMENTS = r"(?:\s|(?:#|//).*|/\*[\s\S]*?\*/)*+"
# Each is matched at the start of the file, whatever the case.
_SIGNATURES = {
    "graphml": r"\s*<(\?xml|!--|!doctype|graphml)",
    "graph6": r"\s*>>(graph|sparse)6<<",
    "json": r'\s*(\[\s*)?\{\s*["}]',
    "stp": rf"{_COMMENTS}(33d32945\s|section[ \t]+(graph|comments?|terminals)[ \t]*[#\n])",
    "dot": rf'{_COMMENTS}(strict\s+)?(di)?graph\b{_COMMENTS}("(\\.|[^"\\])*+"|[\w.]+)?'
    rf"{_COMMENTS}\{{",
    "gml": rf'{_COMMENTS}(\w++\s++("[^"]*"|[\w.]++){_COMMENTS}){{0,9}}graph\s*\[',
}
_COUNTS = r"[ \t]+[0-9]+[ \t]+[0-9]+"
_HEADER = rf"p[ \t]+(tw|td|ds|edges?|col|sp|cnf){_COUNTS}"
_KNOWN_HEADER = rf"(?im)^[ \t]*{_HEADER}"
_COMMENTED_HEADER = rf"(?i)(?:\s|c.*)*+{_HEADER}"
_ANY_HEADER = rf"(?i)(?:\s|[c#%].*)*+p[ \t]+[a-z_]{{2,}}{_COUNTS}"
# A table's reader could take these for edge lists.
_FOREIGN = {
    r"(?:\s|c.*)*+s[ \t]+td[ \t]+[0-9]": "a tree decomposition, not a graph; give it with --td",
    r"\s*%%MatrixMarket": "a Matrix Market file; save it as an edge list or GraphML",
    r"(?:\s|%.*)*+\*(vertices|network)\s": "a Pajek file; save it as an edge list or GraphML",
}


def named_format(name: str) -> str:
    if not isinstance(name, str) or name.lower() not in _BY_NAME:
        raise InputError(f"unknown format {excerpt(str(name))}; choose from {', '.join(FORMATS)}")
    return _BY_NAME[name.lower()]


def detect_format(text: str, file: str) -> str:
    if not text or text.isspace():
        raise InputError(f"{file}: the file is empty")
    if re.match(_COMMENTED_HEADER, text):  # Its comments may look like any other format.
        return "gr"
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text, re.IGNORECASE):
            return format
    if re.search(_KNOWN_HEADER, text):
        return "gr"
    for signature, what in _FOREIGN.items():
        if re.match(signature, text, re.IGNORECASE):
            raise InputError(f"{file}: this is {what}")
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", file.lower())).suffix
    by_name = _BY_NAME.get(suffix[1:])
    if by_name == "table":  # The signs below are weak enough for a row to show them by chance.
        return by_name
    if re.match(_ANY_HEADER, text):
        return "gr"
    if all(map(is_graph6, text.split(maxsplit=3)[:3])):
        return "graph6"
    return by_name or "table"
