import rdarp


def test_the_examples_front_is_the_one_that_the_manual_quotes(command):
    code, out, _ = command("pareto day.csv -o front.json")
    assert code == 0 and "optimal" in out
    points = rdarp.load("front.json").points
    cheapest = [min(p.cost for p in points if p.max_risk <= cap) for cap in (99, 30, 15, 0)]
    assert [round(cost) for cost in cheapest] == [262, 352, 439, 555]
    assert round(points[0].max_risk) == 44
    assert command("check day.csv front.json").code == 0


def test_the_output_is_vetted(refusal):
    assert "this is an input file" in refusal("pareto day.csv -o day.yaml")
