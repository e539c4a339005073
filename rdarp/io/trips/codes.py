"""The words in which booking systems write a status, a mobility aid, or yes and no."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rdarp.io.numerals import count
from rdarp.io.table import fold

STATUSES = ("planned", "cancelled", "will_call")
MOBILITIES = ("walking", "wheelchair", "stretcher")

# Each is matched against a folded cell.
_WORDS = {
    "planned": "(re)?(un)?scheduled|sched|(un)?confirmed|(re)?booked|active|ok|approved|"
    "(un)?assigned|open|pending|new|accepted|requested|reserved|ready|planned|dispatched|"
    "authori[sz]ed|completed?|performed|done|finished|inprogress|enroute|valid|subscription|"
    "tentative|recurring|arrived|pickedup|droppedoff|standing(order)?|notcancell?ed",
    "cancelled": r"(late|early|sameday|advanced?|door|trip|rider|client|member)?"
    r"(cancel(l?ed|l?ation)?|noshow(ed)?)((by|at|in|late|same|advance)\w*)?|cxl|cncl|canx|"
    "void(ed)?|deleted|denied|declined|rejected|refused|withdrawn|storniert|annulée?|cancelad[oa]",
    "will_call": r"\w{0,6}willcall\w*|oncall|call(when|for)\w+|whenready|openreturn",
    "walking": "am|amb|ambulatory|ambulant|ambi|walk(s|ing|er|on)?|cane|crutches|rollator|"
    "seat(ed)?|pca|escort|companion|guest|attendant",
    "wheelchair": "(manual|power(ed)?|electric|motori[sz]ed|standard|(extra)?wide|(extra)?large|"
    "oversized?|bariatric|folding|xl)?(wheelchairs?|wchair|wc)(user|van|lift|xl|manual|power|"
    "electric)?|wh|wch|whc|wav|[emp]wc|powerchair|(mobility|electric|power)?scooter",
    "stretcher": "(bariatric)?(stretcher|gurney)s?(van)?",
}
_PATTERNS = {kind: re.compile(words) for kind, words in _WORDS.items()}
_WITHHELD = re.compile(
    r".*(hold|suspend|wait(ing)?list|standby|duplicate|inactive|cancel|missed|removed|absent|sick|"
    r"expired|deceased|noshow|not(going|riding|travel|needed)|donot).*|ca|cx|can|canc|ns|x"
)
_AROUND_AN_AID = re.compile(
    "^(patient|client|rider|member|passenger)?(is)?(uses|needs?|requires|has|in|on)"
    "(an?(?=[mpwsge]))?|(user|bound|required|needed|transport|only|accessible(van|vehicle))$"
)
_YES = ("y", "yes", "true", "t", "x", "✓", "✔", "ja", "oui", "si", "sí", "required")
_NO = (
    *("", "n", "no", "false", "f", "none", "na", "null", "nein", "non", "unknown"),
    *("notneeded", "notrequired"),
)
_COUNTED = re.compile(r"(\d{1,2})?\s*(?:x\s)?(\D+?)\s*[:=(]?(\d{1,2})?\)?")


class Riders(NamedTuple):
    """`people` is 0 unless the cell counts them, as AM1,WH1 does."""

    people: int = 0
    wheelchairs: int = 0
    stretchers: int = 0


@dataclass(frozen=True)
class Codes:
    """`own` has the settings' folded words for each kind. They go before the usual ones."""

    own: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def kind(self, text: str, among: tuple[str, ...]) -> str | None:
        word = fold(text)
        stated = (kind for kind in among if word in self.own.get(kind, ()))
        usual = (kind for kind in among if _PATTERNS[kind].fullmatch(word))
        return next(stated, None) or next(usual, None)

    def status(self, text: str) -> str | None:
        """Also where a remark follows, as in Cancelled - sick."""
        first = re.split(r"\s[-–]\s|[(:,;]", text)[0]
        return self.kind(text, STATUSES) or self.kind(first, STATUSES)

    def is_withheld(self, status: str) -> bool:
        """Whether a status that is not known still says that the trip may not be made."""
        return bool(_WITHHELD.fullmatch(fold(status)))

    def is_stretcher(self, text: str) -> bool:
        """Whether it names one, if only among other things."""
        riders = self.riders(text)
        return bool(riders.stretchers) if riders else "stretcher" in self._named_aids(text)

    def is_will_call(self, time: str) -> bool:
        """Where a time is due, W/C is no wheelchair."""
        return fold(time) in ("wc", "call") or self.status(time) == "will_call"

    def riders(self, text: str) -> Riders | None:
        """None if it is not understood. WC/Gurney, without counts, could be one rider or two."""
        if is_empty(text):
            return Riders()
        if kind := self.kind(text, MOBILITIES):
            return Riders(0, int(kind == "wheelchair"), int(kind == "stretcher"))
        people, users = 0, dict.fromkeys(MOBILITIES, 0)
        for part in re.split(r"[,;+&|/]|(?<=\d)\s+(?=[A-Z]+\d)", re.sub(r"(?i)\bw/c", "wc", text)):
            match = _COUNTED.fullmatch(part.strip())
            stated = match and (match[1] or match[3])
            kind = match and self.kind(match[2], MOBILITIES)
            # Without its count, or with a space before it, Str may be a street.
            if not kind and re.fullmatch(r"(?i)str\d", part.strip()):
                kind = "stretcher"
            if not kind:
                named = self._named_aids(text)
                is_clear = len(named & {"wheelchair", "stretcher"}) == 1
                return (
                    Riders(0, *(int(aid in named) for aid in MOBILITIES[1:])) if is_clear else None
                )
            people += int(stated or 0)
            users[kind] = users[kind] + int(stated) if stated else max(users[kind], 1)
        riders = Riders(people, users["wheelchair"], users["stretcher"])
        return None if riders.wheelchairs and riders.stretchers and not people else riders

    def _named_aids(self, text: str) -> set[str | None]:
        aids = (re.sub(r"^(str|stretchers?|gurneys?)\d$", "stretcher", aid) for aid in _aids(text))
        return {self.kind(aid, MOBILITIES) for aid in aids}


def clauses(text: str) -> list[str]:
    """The folded parts of a remark, such as Wheelchair - needs ramp."""
    parts = re.split(r"(?i)\s[-–]|[-–]\s|[(),;.+&|\n]|(?<!\bw)/|\s(?:with|and)\s", text)
    return [fold(part) for part in parts]


def _aids(text: str) -> list[str]:
    return [_AROUND_AN_AID.sub("", clause) for clause in clauses(text)]


def is_yes(text: str) -> bool:
    if text.casefold() in _YES or is_empty(text) or text in ("0", "1", "0.0", "1.0"):
        return bool(how_many(text))
    raise ValueError(f"{text!r} is neither yes nor no")


def is_empty(text: str) -> bool:
    """Blank, or a word that says as much."""
    return text not in _YES and fold(text) in _NO


def how_many(text: str) -> int:
    """A count, or yes for 1 and no for 0."""
    if text.casefold() in _YES or is_empty(text):
        return int(not is_empty(text))
    if not re.search(r"\d", text):
        raise ValueError(f"{text!r} is neither a count nor yes or no")
    return count(text, "," if "," in text else ".", least=0)
