"""A party's risk score from its members' ages, trip purposes and county levels."""

import re
from dataclasses import dataclass, field

from rdarp.io.numerals import number
from rdarp.io.table import fold, suggestion

FACTORS = ("age", "purpose", "county_level")
OLDEST = 120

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

    def of_party(self, factor: str, text: str, party: int) -> float:
        """One factor, summed over a party. `text` has one value for all, or one for each."""
        separators = r"[;+/|,\s]" if factor == "age" else r"[;+|]"
        values = [value.strip() for value in re.split(separators, text) if value.strip()]
        if not values:
            raise ValueError("it is empty, and the booking has no risk score")
        if len(values) not in (1, party):
            raise ValueError(f"{text!r} has {len(values)} values for a party of {party}")
        weights = [self._of_age(v) if factor == "age" else self._named(factor, v) for v in values]
        return sum(weights) * party / len(values)

    def _of_age(self, text: str) -> float:
        age = number(text)
        if age > OLDEST:
            raise ValueError(f"{text} is not an age in years")
        if age < min(self.age):
            raise ValueError(f"{text} is below the first band under `risk: age` in the settings")
        return self.age[max(start for start in self.age if start <= age)]

    def _named(self, factor: str, text: str) -> float:
        weights: dict[str, float] = getattr(self, factor)
        if (key := weight_key(text)) in weights:
            return weights[key]
        meant = suggestion(text, {name: name for name in weights})
        hint = f"did you mean {meant!r}?" if meant else f"known are {', '.join(weights)}."
        raise ValueError(
            f"{text!r} has no weight; {hint} More can be set under `risk: {factor}` in the settings"
        )


def weight_key(text: str) -> str:
    """The same for Medical and medical, and for 2 and 2.0."""
    try:
        return f"{number(text):g}"
    except ValueError:
        return fold(text)
