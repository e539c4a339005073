import pytest

from rdarp.io.numerals import count, decimal_mark, number, signed


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.234", ".", 1.234),
        ("1,234", ",", 1.234),
        ("0,125", ".", 0.125),
        ("1,5", ".", 1.5),
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1 234", ".", 1234),
        ("−2.5E1", ".", -25),
        ("３．５", ".", 3.5),
    ],
)
def test_numbers(text, mark, value):
    assert signed(text, mark) == value


@pytest.mark.parametrize(("text", "mark"), [("1,234", "."), ("1.234", ",")])
def test_a_possible_thousands_mark_is_refused(text, mark):
    with pytest.raises(ValueError, match="ambiguous; write 1234 or"):
        number(text, mark)


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_0", "1.2.3", "", "-1", "5%"])
def test_what_is_no_usable_number(text):
    with pytest.raises(ValueError):
        number(text)


def test_counts_are_whole():
    assert count("2.0") == 2
    with pytest.raises(ValueError, match="whole"):
        count("2.5")


def test_only_unambiguous_numbers_decide_the_mark():
    assert decimal_mark(["1.234", "0,5", "text"]) == ","
    assert decimal_mark(["1,234", "0.5"], default=",") == "."
    assert decimal_mark(["1,234"]) == "."
