"""The finding codes. They are public: scripts match on them. `docs/findings.md` explains each."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "advice"]
"""Advice is about input that is valid and was read right. Only `validate` shows it, and --strict ignores it."""


class Code(NamedTuple):
    """How grave a kind of finding is, and what to do about it."""

    severity: Severity
    cure: str
    when_rewritten: Literal["left out", "repaired", "settled", "kept"] = "kept"
    """What writing the dump anew does about it. A doubt is settled if only one reading is left."""

    @property
    def loses_text(self) -> bool:
        return self.when_rewritten in ("left out", "settled")


def _error(cure: str) -> Code:
    return Code("error", cure, "left out")


def _repair(cure: str) -> Code:
    return Code("warning", cure, "repaired")


def _loss(cure: str) -> Code:
    return Code("warning", cure, "left out")


def _warning(cure: str) -> Code:
    return Code("warning", cure)


def _advice(cure: str) -> Code:
    return Code("advice", cure)


CODES = {
    # The whole input is refused.
    "unreadable": _error("Check the path or URL, and the permissions."),
    "cut-off": _error("Download or create the file again."),
    "not-beacon": _error("Check that the path or URL leads to the dump itself."),
    "no-usable-links": _error("In a dump, add the missing field to the header, or give it with --set."),
    "late-header": _error("Move the field above the first link, or split the file into one file for each dump."),
    "bad-pattern": _error("Write the identifier's place as {ID} or {+ID}; other braces as %7B and %7D."),
    "bad-relation": _error("Give a URI, a name from the IANA registry, or a prefixed name such as owl:sameAs."),
    "bad-xml": _error("Make the XML well-formed, without entity declarations."),
    "bad-record": _error("Export or download the catalogue again, or remove the record."),
    "bad-rdf": _error("Correct the syntax, or give the file the extension of the syntax it is in."),
    "no-redirects": _error("Check that the path or URL leads to a list of old and new identifiers."),
    "too-large": _error("Check the file's line ends. If the dump really is that large, raise --max-size."),
    # A line gives no link.
    "no-source": _error("Start the line with the identifier, or remove it."),
    "no-target": _error("Fill in the target, or remove the record."),
    "invalid-uri": _error("Give a full URI, or a PREFIX or TARGET that makes one. Look for a line break in a label."),
    "too-many-tokens": _error(
        "Take bars out of labels, write them as %7C in URIs, or name the columns with --columns."
    ),
    "lost-digits": _error("Format the column as text in the spreadsheet, and enter or import the identifiers again."),
    "no-statement": _error("Enter this statement in Wikidata by hand, or correct the link."),
    # Something was repaired.
    "encoding": _repair("Save the file as UTF-8. If letters look wrong, name its encoding with --encoding."),
    "normalized": _repair("Remove invisible and compatibility characters from the identifier."),
    "stray-text": _loss("Remove the line. In a header, keep each value on one line and start remarks with '# '."),
    "repeated-field": _loss("Give each field once; join several values on one line."),
    "separator": _repair("Save as plain text, with | between the tokens and no quotes or padding."),
    "record-length": _warning("Export the catalogue again. Other programs may refuse the record."),
    "pattern-repaired": _repair("Write the pattern as it was read."),
    "url-token": _repair("Write only the identifier, or remove the pattern and write full URIs on every line."),
    "field-repaired": _repair("Write the value as it was read."),
    "prefix-assumed": _repair("Add '#PREFIX: https://d-nb.info/gnd/' to the header."),
    "identifier-repaired": _repair(
        "Write the bare identifier, with capital letters. If the target needs more, put it in TARGET."
    ),
    "merged-identifier": _repair("Use the new identifier. To rewrite the dump, convert it with --redirects."),
    # Something is doubtful.
    "no-links": _warning("Check the export, unless the dump is meant to be empty."),
    "pattern-doubt": _warning("Open the example link. If it is wrong, correct the pattern, or try one with --set."),
    "url-doubt": _warning("Write the scheme and the host once."),
    "column-doubt": Code(
        "warning", "Mend the line. If all third tokens are names, use --columns source,label,description.", "settled"
    ),
    "pointer-doubt": _warning("Write the register's file before the #, or make the ids unique."),
    "duplicate": _repair("Remove the repeated lines."),
    "self-link": _warning("Add the target, or remove the line break from the label."),
    "unknown-field": _warning("Correct the field's name."),
    "bad-field": _warning("Correct the value, or remove the field."),
    "bad-identifier": _warning("Replace it with the authority's identifier, or remove the line."),
    "check-digit": _warning("Look the identifier up at its authority; a digit is probably mistyped."),
    "deleted-identifier": _warning("Look the entity up at its authority, and use its present identifier."),
    "redirect-doubt": _warning("Correct the redirect file, or look the identifier up at its authority."),
    # All is well, but could be better.
    "four-tokens": _advice("Unless the third token is a description, look for a bar in a label or a lost line break."),
    "pattern-ending": _advice("If the last character is no part of the URLs, remove it."),
    "identifier-spelling": Code(
        "advice", "Write the identifier as it was read, which is the authority's own form.", "repaired"
    ),
    "identifier-doubt": _advice("Look the identifier up at its authority."),
    "private-target": _advice("Write the address at which the public reaches your pages."),
    "missing-field": _advice("Add the field to the header."),
    # On the way back to BEACON.
    "ambiguous-label": _warning("Give the target one label, or extract rows with a SELECT query."),
    "text-changed": _loss("Change the text at its origin if the difference matters."),
    "maybe-capped": _warning("Run again with --page-size to fetch the result in pages."),
    "empty-answer": _warning("Name the graph with --graph, or ask for GRAPH ?g in the query."),
    "maybe-incomplete": _warning("Export or download the data again, and compare the number of links."),
    "bad-language-tag": _warning("Correct the tag at its origin. The text itself is used."),
    "cluster-too-large": _warning(
        "Look for a wrong link in the same-as sources, or an identifier that stands for many."
    ),
    "shape-violation": _error("Correct the description, or convert the dump again."),
}
