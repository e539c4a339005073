"""A made-up town, in kilometres from its depot, and the people who travel in it."""

from typing import NamedTuple

import numpy as np

from rdarp.generate.draft import Random
from rdarp.io.trips.risk import Weights
from rdarp.model.arrays import Floats

# Each purpose's venue, its share of venues, and its riders' mean age.
_PURPOSES = {
    "Dialysis": ("Dialysis Center", 0.22, 64),
    "Medical": ("Clinic", 0.2, 66),
    "Nutrition": ("Senior Center", 0.16, 76),
    "Workshop": ("Workshop", 0.14, 38),
    "Employment": ("Business Park", 0.08, 40),
    "Shopping": ("Market", 0.08, 62),
    "Education": ("College", 0.04, 28),
    "Recreation": ("Park", 0.04, 55),
    "Personal": ("Town Office", 0.04, 58),
}
_PARTY_SIZES = {1: 0.88, 2: 0.1, 3: 0.02}
_TOWN_RADIUS = 18.0
_INNER_COUNTY_RADIUS = 10.0


class Party(NamedTuple):
    home: Floats
    venue: Floats
    venue_name: str
    purpose: str
    ages: tuple[int, ...]
    county_level: int

    @property
    def risk(self) -> float:
        weights, size = Weights(), len(self.ages)
        texts = {
            "age": ";".join(map(str, self.ages)),
            "purpose": self.purpose,
            "county_level": str(self.county_level),
        }
        return round(sum(weights.of_party(*factor, size) for factor in texts.items()), 9)


def draw_parties(random: Random, count: int) -> list[Party]:
    """Homes cluster in neighbourhoods; trips end at a few venues, and nearer ones are likelier."""
    venues = _scatter(random, 3 + count // 8, 5.0)
    shares = [share for _, share, _ in _PURPOSES.values()]
    purposes = random.choice(list(_PURPOSES), len(venues), p=shares).tolist()
    neighbourhoods = _scatter(random, 3 + count // 12, 8.0)
    parties = []
    for _ in range(count):
        home = neighbourhoods[random.randint(len(neighbourhoods))] + random.normal(0, 1.5, 2)
        appeal = np.exp(-np.hypot(*(venues - home).T) / 6)
        venue = random.choice(len(venues), p=appeal / appeal.sum())
        kind, _, mean_age = _PURPOSES[purposes[venue]]
        size = random.choice(list(_PARTY_SIZES), p=list(_PARTY_SIZES.values()))
        ages = tuple(random.normal(mean_age, 12, size).clip(18, 97).astype(int).tolist())
        level = 3 if np.hypot(*home) < _INNER_COUNTY_RADIUS else 2
        name = f"{kind} {venue + 1}"
        parties.append(Party(home, venues[venue], name, purposes[venue], ages, level))
    return parties


def _scatter(random: Random, count: int, spread: float) -> Floats:
    points = random.normal(0, spread, (count, 2))
    return points / np.maximum(1, np.hypot(*points.T) / _TOWN_RADIUS)[:, None]
