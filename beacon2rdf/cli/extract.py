from typing import Any

import click

from . import options


@click.command(
    "extract", cls=options.GroupedCommand, short_help="Make a dump of a table, a catalogue, TEI, JSON or RDF."
)
@click.argument("source", nargs=-1, metavar="[INPUT]...")
@click.option("-o", "--output", default="-", metavar="PATH", help="Write to this file, or into this folder/.")
@click.option(
    "--set",
    "meta",
    multiple=True,
    callback=options.fields,
    metavar="FIELD=VALUE",
    help="Give the dump a meta field. PREFIX selects the authority, and TARGET is your pages' address. Repeatable.",
)
@click.option("--header", metavar="FILE", help="Take meta fields from this file's meta lines.")
@click.option(
    "--columns",
    metavar="LIST",
    help="Which column, path or field has which role: by name, as in source=GND,target=Nr,label=Name, or by position, "
    "as in source,-,label. The other roles are hits, description and relation.",
)
@click.option(
    "--records",
    metavar="NAME",
    help="What a record is: a key in JSON, an element in XML, or for MARC and PICA authority or bibliographic.",
)
@click.option("--where", multiple=True, metavar="NAME=VALUE", help="Keep the records with this value. Repeatable.")
@click.option(
    "--mark",
    multiple=True,
    metavar="TEXT",
    help="What stands before the authority's numbers, as in '(NO-TrBIB)'. Repeatable.",
)
@click.option("--invert", is_flag=True, help="Swap source and target.")
@click.option("--count", is_flag=True, help="Write one line for each source, with the number of its links as hits.")
@click.option("--lang", metavar="TAG", help="Of labels in several languages, take this one. In RDF, tag them with it.")
@click.option("--sheet", metavar="NAME|NUMBER", help="The sheet of a workbook.")
@click.option("--context", metavar="FILE", help="The JSON-LD context, in place of a remote one.")
@click.option("--relation", multiple=True, metavar="IRI", help="In RDF, the predicate of the links. Repeatable.")
@click.option(
    "--type", multiple=True, metavar="CLASS", help="In RDF, keep links with an end of this class. Repeatable."
)
@click.option("--endpoint", metavar="URL", help="Read from this SPARQL endpoint.")
@click.option("--store", metavar="FOLDER", help="Read from this embedded store.")
@click.option("--graph", metavar="IRI", help="Read only this named graph.")
@click.option("--query", metavar="FILE|TEXT", help="Take the links from this SELECT or CONSTRUCT query.")
@options.page_size
@options.to("beacon")
@options.only
@options.wikidata_property
@options.describing
@click.option(
    "--force", is_flag=True, help="Replace a dump even with under half its links, and read an unfinished graph."
)
@options.redirects
@options.via
@options.any_input
def command(source: tuple[str, ...], output: str, quiet: bool, **given: Any) -> None:
    """Make a dump of your own data, a SPARQL endpoint or the embedded store.

    An INPUT is CSV, TSV, a workbook, JSON, TEI, other XML, RDF, SSSOM, saved SPARQL results, a catalogue (MARC,
    PICA, MODS, EAD, LIDO, MEI, CMIF), or a folder or archive of these. Without --columns, the columns are found by
    their names and values.

    \b
      beacon2rdf extract people.xlsx -o beacon.txt --set PREFIX=https://d-nb.info/gnd/ \\
          --set 'TARGET=https://example.org/person/{ID}'
      beacon2rdf extract --endpoint https://example.org/sparql --relation owl:sameAs
    """
    from ..api.extracting import extract
    from ..api.support.destinations import choose_syntax
    from ..api.writing import Writing, write
    from ..io.write_options import WriteOptions
    from .reporting import reporting

    to = given.pop("to")
    wanted = {name: given.pop(name) for name in vars(WriteOptions()) if name in given}
    # A wrong option must not wait for the end of a long extraction.
    Writing(choose_syntax(to, output, "beacon"), WriteOptions(**wanted))
    with reporting(quiet, uses_stdout=output == "-") as on_result:
        dump = extract(source or None, labels=wanted["labels"], lang=wanted["lang"], _on_result=on_result, **given)
        write(dump, output, to=to, force=given["force"], _on_result=on_result, **wanted)
