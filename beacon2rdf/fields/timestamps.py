"""Reading the dates that dumps carry as RFC 3339, without guessing."""

import os
import re
import time
from collections.abc import Mapping
from datetime import UTC, datetime

from ..model.dump import DumpMetadata
from ..model.errors import OptionError

_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?"
_ZONE = r" ?(?P<zone>[A-Z]{1,4}|[+-]\d\d(?::?\d\d)?)"
_CLOCK = f"(?:(?:[T_ ]|, ){_TIME})?(?:{_ZONE})?"
_WEEKDAY = r"(?:[A-Z]{3,9},? )?"
_FORMS = [
    rf"(?P<year>\d{{4}})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?){_CLOCK}",
    rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{{4}}){_CLOCK}",
    rf"(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d)(?:[T_]?(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)(?:{_ZONE})?)?",
    rf"{_WEEKDAY}(?P<day>\d\d?) (?P<month>[A-Z]{{3}}) (?P<year>\d{{4}}){_CLOCK}",
    rf"{_WEEKDAY}(?P<month>[A-Z]{{3}}) (?P<day>\d\d?) {_TIME}(?:{_ZONE})? (?P<year>\d{{4}})",
]
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
# The names of RFC 822, and the Central European ones that `date` prints.
_ZONES = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT"], "Z"),
    **dict.fromkeys(["CET", "MEZ"], "+01:00"),
    **dict.fromkeys(["CEST", "MESZ"], "+02:00"),
    **{f"{region}ST": f"-0{hours}:00" for region, hours in zip("ECMP", range(5, 9), strict=True)},
    **{f"{region}DT": f"-0{hours}:00" for region, hours in zip("ECMP", range(4, 8), strict=True)},
}


def read_timestamp(text: str) -> str | None:
    """Return an xsd:date or xsd:dateTime, or None for what is impossible or ambiguous."""
    if re.fullmatch(r"[0-9]{9,10}", text):
        return format_time(int(text))
    for form in _FORMS:
        if match := re.fullmatch(form, text.upper(), re.ASCII):
            try:
                return _assemble({name: value for name, value in match.groupdict().items() if value})
            except (ValueError, KeyError):
                return None
    return None


def format_time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _now() -> str:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if epoch and not (epoch.isdecimal() and len(epoch) <= 11):
        raise OptionError("SOURCE_DATE_EPOCH must be a number of seconds")
    return format_time(int(epoch) if epoch else time.time())


def _assemble(parts: dict[str, str]) -> str:
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.index(parts["month"]) + 1
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "second"))
    moment = datetime(int(parts["year"]), month, int(parts["day"]), hour, minute, second)
    zone = _read_zone(parts.get("zone", ""))
    if "hour" not in parts:
        return moment.date().isoformat()
    return moment.isoformat() + parts.get("fraction", "").replace(",", ".") + zone


def _read_zone(zone: str) -> str:
    if not zone:
        return ""
    if zone.isalpha():
        return _ZONES[zone]
    hours, minutes = zone[1:3], zone[3:].lstrip(":") or "00"
    if int(minutes) > 59 or int(hours + minutes) > 1400:
        raise ValueError(zone)
    return f"{zone[0]}{hours}:{minutes}"


def with_timestamp(fields: Mapping[str, str], metadata: DumpMetadata) -> dict[str, str]:
    """Return the fields, with the present time if the dump is generated and has no TIMESTAMP of its own."""
    if "TIMESTAMP" in fields or not metadata.is_generated:
        return dict(fields)
    metadata.generated_at = _now()
    return {**fields, "TIMESTAMP": metadata.generated_at}
