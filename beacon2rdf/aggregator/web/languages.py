"""The languages of the pages. The templates are in English, and `german.toml` has the German for each text."""

import time
import tomllib
from dataclasses import dataclass
from importlib.resources import files

_UNITS = (("year", 365 * 86400), ("month", 30 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60))


@dataclass(frozen=True)
class Language:
    """Texts, numbers and times in one language."""

    tag: str
    name: str
    thousands: str
    texts: dict[str, str]
    nouns: dict[str, list[str]]
    """The singular and the plural of each English noun."""
    codes: dict[str, list[str]]
    """The explanation and the fix of each finding code. English has none, since findings are worded in it."""

    def say(self, english: str, **values: object) -> str:
        """Translate a text, and fill in its {places}. One that has no translation stays."""
        text = self.texts.get(english, english)
        return text.format(**values) if values else text

    def number(self, number: int) -> str:
        return f"{number:,}".replace(",", self.thousands)

    def count(self, number: int, noun: str) -> str:
        return f"{self.number(number)} {self.noun(number, noun)}"

    def noun(self, number: int, english: str) -> str:
        singular, plural = self.nouns.get(english, [english, english + "s"])
        return singular if number == 1 else plural

    def age(self, moment: float) -> str:
        seconds = time.time() - moment
        spans = (self.count(int(seconds // size), unit) for unit, size in _UNITS if seconds >= size)
        return next((self.say("{time} ago", time=span) for span in spans), self.say("just now"))


_GERMAN = tomllib.loads(files(__package__).joinpath("german.toml").read_text(encoding="utf-8"))
LANGUAGES = {
    "en": Language("en", "English", ",", {}, {"advice": ["piece of advice", "pieces of advice"]}, {}),
    "de": Language("de", "Deutsch", ".", _GERMAN["texts"], _GERMAN["nouns"], _GERMAN["codes"]),
}
