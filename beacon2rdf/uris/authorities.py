"""The authority files whose URIs have one right form. Adding one is adding a row."""

import re
from functools import lru_cache

from . import check_digits, normal_forms
from .authority import Authority, site_of


def _library_of_congress(kind: str, names: tuple[str, ...], letters: str, example: str, more_paths: str) -> Authority:
    # Its files share a mark and a resolver, and only the letters tell them apart.
    is_ours = f"(?= ?{letters}[ 0-9])"
    return Authority(
        f"Library of Congress {kind} ID",
        names,
        f"http://id.loc.gov/authorities/{kind}s/{{ID}}",
        f"{letters}[0-9]{{8}}(?:[0-9]{{2}})?(?:-781)?",
        example,
        rf"id\.loc\.gov/authorities/{kind}s/{{ID}}(?:\.html|/)?",
        rf"id\.loc\.gov/(?:authorities/{kind}s/|{more_paths}authorities/{is_ours})|lccn\.loc\.gov/{is_ours}",
        rf"(?:\(DLC\)|info:lccn/){is_ours}",
        ("loc.gov", "dlc", "info:lccn"),
        shared_names=("lc", "loc", "lccn"),
        normalised=normal_forms.lccn,
        with_blanks=r"[a-z]{1,2} +[0-9-]+(?: ?/[/a-z0-9]+)?",
        printed=normal_forms.printed_lccn,
    )


def _getty(name: str, wikidata_property: str, identifier: str, example: str) -> Authority:
    return Authority(
        f"Getty {name.upper()} ID",
        (name, wikidata_property),
        f"http://vocab.getty.edu/{name}/{{ID}}",
        identifier,
        example,
        rf"vocab\.getty\.edu/(?:page/)?{name}/{{ID}}/?",
        rf"vocab\.getty\.edu/(?:page/)?{name}/|getty\.edu/vow/{name}FullDisplay\?(?:[^#]*&)?subjectid=",
        rf"\({name}\)",
        shared_names=("getty",),
        is_distinctive=False,
    )


GND = Authority(
    "GND number",
    ("gnd", "pnd", "p227"),
    "https://d-nb.info/gnd/{ID}",
    # Spelt so that the commonest shape, 1\d{8,9}, takes the fewest steps. [47]\d{6}-\d is a case of the third.
    r"1[0-9]{8,9}+|1[0-9]{7,8}+X|[1-9][0-9]{0,7}-[0-9X]|3[0-9]{7}[0-9X]",
    "118540238",
    # Whatever stands in this namespace is meant as a GND number, so a malformed one moves to https too.
    r"d-nb\.info/gnd/([^/?#]+)(?:/|/about(?:/html)?)?",
    r"d-nb\.info/gnd/|lobid\.org/gnd/|explore\.gnd\.network/(?:../)?gnd/|hub\.culturegraph\.org/entityfacts/|"
    # The national library's catalogue, whose links search for the number.
    r"portal\.dnb\.de/opac[^?]*\?(?:[^#]*&)?(?:query|currentResultId)=nid(?:%3D|=)",
    r"\(DE-588a?\)",
    ("de-588", "entityfacts", "portal.dnb.de"),
    wrong_check_digits=check_digits.weighted_mod_11,
    is_advisory=False,
)
AUTHORITIES = [
    GND,
    Authority(
        "VIAF number",
        ("viaf", "p214"),
        "http://viaf.org/viaf/{ID}",
        "[0-9]+",
        "24602065",
        r"(?:www\.)?viaf\.org/(?:../)?viaf/{ID}/?(?:#.*)?",
        r"viaf\.org/(?:../)?viaf/",
        r"\(VIAF\)",
        is_distinctive=False,
        is_advisory=False,
    ),
    Authority(
        "Wikidata ID",
        ("wd", "wikidata", "qid"),
        "http://www.wikidata.org/entity/{ID}",
        "[QPL][0-9]+",
        "Q5879",
        r"(?:www\.|m\.)?wikidata\.org/(?:entity|wiki)/{ID}",
        r"(?:m\.)?wikidata\.org/(?:entity/|wiki/(?:Special:Entity(?:Page|Data)/)?)",
        is_advisory=False,
    ),
    Authority(
        "ORCID iD",
        ("orcid", "p496"),
        "https://orcid.org/{ID}",
        "(?:[0-9]{4}-){3}[0-9]{3}[0-9X]",
        "0000-0002-1825-0097",
        r"(?:www\.)?orcid\.org/{ID}/?",
        r"orcid\.org/",
        r"\(orcid\)",
        wrong_check_digits=check_digits.mod_11_2,
        is_advisory=False,
    ),
    Authority(
        "GeoNames ID",
        ("geonames", "p1566"),
        "https://sws.geonames.org/{ID}/",
        "[0-9]+",
        "2812482",
        r"(?:sws\.|www\.)?geonames\.org/{ID}(?:/|/[^/?#]+\.html)?",
        r"(?:sws\.)?geonames\.org/",
        is_distinctive=False,
        is_advisory=False,
    ),
    Authority(
        "ISNI",
        ("isni", "p213"),
        "https://isni.org/isni/{ID}",
        "[0-9]{15}[0-9X]",
        "0000000120999104",
        r"(?:www\.)?isni\.org/(?:isni/)?{ID}/?",
        r"isni\.org/(?:isni/)?|isni-url\.oclc\.nl/isni/|isni\.oclc\.org/[^?]*\?(?:[^#]*&)?TRM=ISN(?:%3A|:)",
        r"\(isni\)|ISNI(?= ?[0-9])",
        normalised=normal_forms.isni,
        with_blanks="[0-9]{4}(?: +[0-9X]{1,4})+",
        printed=normal_forms.printed_isni,
        wrong_check_digits=check_digits.mod_11_2,
    ),
    _library_of_congress("name", ("lcnaf", "naf", "lcauth", "p244"), "n[a-z]?", "n79003362", "rwo/agents/|"),
    _library_of_congress("subject", ("lcsh",), "s[hjp]", "sh85054380", ""),
    Authority(
        "IdRef ID",
        ("idref", "p269"),
        "http://www.idref.fr/{ID}/id",
        "[0-9]{8}[0-9X]",
        "026895528",
        r"(?:www\.)?idref\.fr/{ID}(?:/id)?/?",
        r"idref\.fr/",
        r"\(IdRef\)",
        shared_names=("sudoc", "ppn"),
        wrong_check_digits=check_digits.weighted_mod_11,
        is_distinctive=False,
    ),
    Authority(
        "BnF ID",
        ("bnf", "p268"),
        "http://data.bnf.fr/ark:/12148/{ID}",
        "cb[0-9]{8}[0-9bcdfghjkmnpqrstvwxz]",
        "cb11905269k",
        r"data\.bnf\.fr/(?:../)?ark:/12148/{ID}/?(?:#.*)?",
        r"(?:(?:data|catalogue|ark)\.bnf\.fr/(?:../)?|n2t\.net/)?ark:/12148/(?=cb)",
        r"\(FrPBN\)|(?=FRBNF)",
        ("12148", "frpbn"),
        normalised=normal_forms.bnf_ark,
        optional_start="cb",
        wrong_check_digits=check_digits.noid,
        is_distinctive=False,
    ),
    _getty("ulan", "p245", "500[0-9]{6}", "500115493"),
    _getty("tgn", "p1667", "[1-9][0-9]{6}", "7012886"),
    _getty("aat", "p1014", "300[0-9]{6}", "300025103"),
    Authority(
        "ROR ID",
        ("ror", "p6782"),
        "https://ror.org/{ID}",
        "0[0-9a-hjkmnp-tv-z]{6}[0-9]{2}",
        "03yrm5c26",
        r"(?:www\.)?ror\.org/{ID}/?",
        r"ror\.org/",
        r"\(ror\)",
        normalised=str.lower,
        wrong_check_digits=check_digits.mod_97_10,
    ),
]


BY_PREFIX = {authority.prefix: authority for authority in AUTHORITIES}
_ANY_WORD = re.compile("|".join(re.escape(word) for authority in AUTHORITIES for word in authority.words))


def authorities_at(uri: str) -> tuple[Authority, ...]:
    """Return the authorities whose own site the URI is on."""
    parts = uri.split("/", 3)
    return _authorities_on(parts[2]) if len(parts) > 2 else ()


@lru_cache(maxsize=1024)
def _authorities_on(host: str) -> tuple[Authority, ...]:
    return tuple(authority for authority in AUTHORITIES if authority.domain == site_of(host))


def authority_spelt_in(text: str) -> Authority | None:
    """Return the authority that the text is spelt as an identifier of. A bare identifier names none."""
    if not _ANY_WORD.search(text.lower()):
        return None
    return next((authority for authority in AUTHORITIES if authority.identifier_in(text) is not None), None)


def identify(uri: str) -> tuple[Authority, str] | None:
    """Return the authority and the identifier of one of an authority's own URIs."""
    for authority in authorities_at(uri):
        if match := authority.uri.fullmatch(uri):
            return authority, match[1]
    return None


def canonical(uri: str) -> str:
    """Return an authority's URI in its one right form, and any other URI as it is."""
    if found := identify(uri):
        authority, identifier = found
        return authority.uri_of(identifier)
    return uri


def authority_around(before: str, after: str) -> Authority | None:
    """The authority whose identifiers belong between these two texts."""
    for authority in authorities_at(before):
        if identify(before + authority.example + after) == (authority, authority.example):
            return authority
    return None
