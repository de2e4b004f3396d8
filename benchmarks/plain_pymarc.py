"""What a library would write itself: count the records for each GND number in $0, with pymarc."""

import re
import sys
from collections import Counter
from pathlib import Path

import pymarc

GND_NUMBER = re.compile(r"(?:\(DE-588\)|d-nb\.info/gnd/)(\S+)")
hits: Counter[str] = Counter()


def count(record: pymarc.Record) -> None:
    values = (value for field in record.fields for value in field.get_subfields("0"))
    hits.update({match[1] for value in values if (match := GND_NUMBER.search(value))})


with Path(sys.argv[1]).open("rb") as file:
    if sys.argv[1].endswith(".xml"):
        pymarc.map_xml(count, file)
    else:
        pymarc.map_records(count, file)
for number, records in sorted(hits.items()):
    print(f"{number}|{records}")
