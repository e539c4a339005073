"""A party's risk score from its members' ages, trip purposes and county levels."""

import re
from dataclasses import dataclass, field

from rdarp.io.numerals import number
from rdarp.io.table import fold, suggestion

FACTORS = ("age", "purpose", "county_level")
OLDEST = 120
_NOT_KNOWN = ("", "na", "unknown", "unk", "null", "none", "notknown", "notgiven")

# The appendix of Guo et al. It scores nobody under 18 and no county at level 1: both get its lowest
# weight here. An age band is named by the age at which it starts.
_AGE = {0.0: 0.1, 44.0: 0.2, 65.0: 0.3}
_PURPOSE = {
    "personal": 0.1,
    **dict.fromkeys(("education", "employment", "workshop", "recreation", "shopping"), 0.2),
    **dict.fromkeys(("dialysis", "medical", "nutrition"), 0.3),
}
_COUNTY_LEVEL = {"1": 0.1, "2": 0.2, "3": 0.3}


@dataclass(frozen=True)
class Weights:
    age: dict[float, float] = field(default_factory=_AGE.copy)
    purpose: dict[str, float] = field(default_factory=_PURPOSE.copy)
    county_level: dict[str, float] = field(default_factory=_COUNTY_LEVEL.copy)
    unknown: dict[str, float] = field(default_factory=dict)

    def of_party(self, factor: str, text: str, party: int) -> float:
        return self.of_cell(factor, text, party)[0]

    def of_cell(
        self, factor: str, text: str, party: int, companions: int = 0
    ) -> tuple[float, list[str]]:
        """One factor summed over a party, and the values that took the default weight.

        `text` has one value for all, or one for each; companions may go without.
        """
        separators = r"[;+/|,\s]" if factor == "age" else r"[;+|]"
        values = [value.strip() for value in re.split(separators, text) if value.strip()]
        if not values or fold(text) in _NOT_KNOWN:
            values = [text]
        if len(values) not in (1, party, party - companions):
            raise ValueError(f"{text!r} has {len(values)} values for a party of {party}")
        weights = [self._weight(factor, value) for value in values]
        unknown = [value for value, weight in zip(values, weights, strict=True) if weight is None]
        total = sum(self.default(factor) if weight is None else weight for weight in weights)
        return total * party / len(values), unknown

    def default(self, factor: str) -> float:
        """Unless one is set, the highest weight: a cap then errs on the side of the co-riders."""
        return self.unknown.get(factor, max(getattr(self, factor).values()))

    def describe(self, factor: str, text: str) -> str:
        """A value without a weight, for a message."""
        names = {} if factor == "age" else {name: name for name in getattr(self, factor)}
        meant = suggestion(text, names, cutoff=0.8)
        return f"{text!r}, perhaps {meant!r}" if meant else repr(text) if text else "blank"

    def _weight(self, factor: str, text: str) -> float | None:
        if factor != "age":
            return getattr(self, factor).get(weight_key(text))
        if fold(text) in _NOT_KNOWN:
            return None
        age = number(text)
        if age > OLDEST:
            raise ValueError(f"{text} is not an age in years")
        if age < min(self.age):
            raise ValueError(f"{text} is below the first band under `risk: age` in the settings")
        return self.age[max(start for start in self.age if start <= age)]


def weight_key(text: str) -> str:
    """The same for Medical and medical, and for 2 and 2.0."""
    try:
        return f"{number(text):g}"
    except ValueError:
        return fold(text)
