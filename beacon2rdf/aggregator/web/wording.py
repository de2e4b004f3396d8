"""Findings and failures in a visitor's language. A visitor has no command line, and has not given a path."""

import re

from ...model.codes import CODES
from ...model.findings import Finding
from ..index.providers import Provider
from .languages import Language
from .visitor_messages import for_visitors

_EXTRACT = "Make a dump of it with 'beacon2rdf extract', and upload that."
_UPLOAD_TEXT = "Upload the BEACON file itself. It is plain text, and usually starts with #FORMAT: BEACON."
OTHER_FILES = {
    "this is a table": ("This is a table, not a dump.", _EXTRACT),
    "like a workbook": ("This is a workbook or an office document, or else a damaged ZIP archive.", _EXTRACT),
    "like an Office document": ("This is a workbook or an office document.", _EXTRACT),
    "like MARC records": ("These are MARC records.", _EXTRACT),
    "like RDF": ("This is RDF.", _EXTRACT),
    "like a picture": ("This is a picture.", _UPLOAD_TEXT),
    "like an? (?:PDF|RTF) document": ("This is a formatted document, not plain text.", _UPLOAD_TEXT),
    r"like a [\w-]+ archive|the ZIP archive holds": ("This is an archive.", "Unpack it, and upload one dump."),
    "like an HTML page|like HTML or XML": ("This is a web page, or XML that is not BEACON.", _UPLOAD_TEXT),
    "like JSON": ("This is JSON.", _UPLOAD_TEXT),
    "like binary data": ("This is binary data.", _UPLOAD_TEXT),
    "like an empty file": ("The file is empty.", _UPLOAD_TEXT),
    "like a list of dumps": ("This is a list of dumps, not a dump.", _UPLOAD_TEXT),
}
"""For the words of a refusal, what the file is and what to upload."""
UPLOAD_CURES = dict.fromkeys(["not-beacon", "unreadable"], _UPLOAD_TEXT)
WHEN_REWRITTEN = {
    "repaired": "The download repairs this.",
    "left out": "The download leaves this out.",
    "settled": "The download writes this as it was read. Please check that it was read right.",
    "kept": "Only you can correct this. The download keeps it as it is.",
}

_PARTICULARS = re.compile(r"(?<!\w)'[^']*'(?!\w)|\bHTTP [0-9]{3}|https?://\S+[^\s;,:]|\b[0-9][\w-]{6,}|\b[A-Z]{4,}\b")


def message(finding: Finding, language: Language) -> str:
    """Return what happened. In German that is the code's explanation, with the values that the finding names."""
    if other_file := _other_file(finding):
        return language.say(other_file[0])
    if finding.code not in language.codes:
        return for_visitors(finding.message)
    return _explained(finding.code, finding.message, language)


def cure(finding: Finding, language: Language) -> str:
    if other_file := _other_file(finding):
        return language.say(other_file[1])
    if finding.code in UPLOAD_CURES:
        return language.say(UPLOAD_CURES[finding.code])
    return language.codes[finding.code][1] if language.codes else for_visitors(CODES[finding.code].cure)


def problem(provider: Provider, language: Language) -> str:
    """Return why a source's last harvest failed. An older index has no code for that."""
    if not language.codes:
        return for_visitors(provider.problem)
    if provider.status == "shrunk":
        return language.say("The dump has lost more than half its links, so the old ones are shown.")
    return _explained(provider.problem_code or "unreadable", provider.problem, language)


def _other_file(finding: Finding) -> tuple[str, str] | None:
    if finding.code not in ("not-beacon", "no-usable-links"):
        return None
    ours = finding.message.partition(" '")[0]
    return next((texts for words, texts in OTHER_FILES.items() if re.search(words, ours)), None)


def _explained(code: str, english: str, language: Language) -> str:
    cause = for_visitors(english).partition("; ")[0]
    particulars = [text for text in dict.fromkeys(_PARTICULARS.findall(cause)) if text not in ("BEACON", "HTML")]
    explanation = language.codes[code][0]
    return f"{explanation.removesuffix('.')}: {', '.join(particulars)}" if particulars else explanation
