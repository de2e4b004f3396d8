"""Our syntaxes as pyoxigraph knows them."""

from pyoxigraph import RdfFormat

from ..model.syntaxes import SYNTAXES

RDF_FORMATS = {
    name: found
    for name, syntax in SYNTAXES.items()
    if syntax.is_rdf and (found := RdfFormat.from_media_type(syntax.media_type))
}
