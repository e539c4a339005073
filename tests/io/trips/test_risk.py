import pytest


@pytest.fixture
def factors(day):
    """A party of two, and a single rider, with no scores of their own."""
    day.edit(",0.5,", ",,").edit(",1.25,", ",,")
    day.add_column("age", "70;30", "44").add_column("purpose", "DIALYSIS", "Shopping")
    return day.add_column("county_level", "3", "2.0")


def test_the_papers_weights_are_summed_over_a_party(factors):
    assert factors.read().risk.tolist() == pytest.approx([0.9 + 0.7, 0.6])


@pytest.mark.parametrize(
    ("age", "weight"), [(9, 0.1), (43, 0.1), (64, 0.2), (65, 0.3), ("65+", 0.3)]
)
def test_age_bands(factors, age, weight):
    assert factors.edit(",44,", f",{age},").read().risk[1] == pytest.approx(0.4 + weight)


def test_one_age_stands_for_the_whole_party(factors):
    assert factors.edit("70;30", "70").read().risk[0] == pytest.approx(1.8)


def test_a_score_wins_over_the_factors(factors):
    assert factors.edit("45,,", "45,2,").read().risk[1] == 2


def test_without_any_risk_column_each_person_counts_one(day):
    day.edit(",risk,", ",notes,")
    assert day.read().risk.tolist() == [2, 1]


def test_a_missing_factor_is_reported(factors, caplog):
    assert factors.edit("county_level", "notes").read().risk[1] == pytest.approx(0.4)
    assert "risk scores leave out county_level" in caplog.text


def test_weights_are_configurable(factors):
    factors.edit("Shopping", "Day care")
    factors.settings += "risk:\n  purpose: {day care: 1}\n  age: {0: 0, 60: 2}\n"
    assert factors.read().risk.tolist() == pytest.approx([2 + 0.6 + 0.6, 1.2])
    option = {"purpose": {"day care": 5}}
    assert factors.read(risk=option).risk[1] == pytest.approx(5.4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("70;30", "70;30;5", "has 3 values for a party of 2"),
        (",44,", ",1980,", "1980 is not an age in years"),
    ],
)
def test_faults(factors, old, new, message):
    assert message in factors.edit(old, new).refusal()


@pytest.mark.parametrize(
    ("old", "new", "score", "warning"),
    [
        ("Shopping", "Shoping", 0.7, "purpose ('Shoping', perhaps 'shopping')"),
        ("2.0", "7", 0.7, "county_level ('7')"),
        (",44,", ",,", 0.7, "row 3: no weight for the age (blank), so it takes the default of 0.3"),
        (",44,", ",N/A,", 0.7, "age (blank)"),
    ],
)
def test_what_has_no_weight_takes_the_highest(factors, caplog, old, new, score, warning):
    assert factors.edit(old, new).read().risk[1] == pytest.approx(score)
    assert warning in caplog.text


def test_the_default_weight_can_be_set(factors):
    factors.edit(",44,", ",,").settings += "risk: {age: {unknown: 0}}\n"
    assert factors.read().risk.tolist() == pytest.approx([1.6, 0.4])
