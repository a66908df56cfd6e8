"""Parsing XML without resolving entities."""

from xml.parsers import expat

from idol.support.errors import quoted
from idol.support.source import Source


def without_leading_space(data: bytes) -> tuple[bytes, int]:
    """The rest of the data, and the number of lines skipped. XML allows nothing before its declaration."""
    body = data.lstrip()
    skipped_lines = data.count(b"\n", 0, len(data) - len(body))
    return body, skipped_lines


def parse_xml(parser: expat.XMLParserType, source: Source, body: bytes, skipped_lines: int = 0) -> None:
    """Run the caller's handlers on ``body``, which is the source less so many first lines."""

    def refuse_entity(name: str, *_: object) -> None:
        message = f"the XML entity {quoted(name)} is not resolved; write its text in its place"
        raise source.error(message, parser.CurrentLineNumber + skipped_lines)

    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        message = f"not well-formed XML: {expat.ErrorString(error.code)}"
        raise source.error(message, error.lineno + skipped_lines) from None
