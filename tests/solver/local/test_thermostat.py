from itertools import pairwise

from rdarp.solver.local.thermostat import Thermostat


def after_setting(transfers, effort=10_000):
    thermostat = Thermostat(effort, adapts=True)
    for lap in range(2, 50):
        thermostat.observe(lap / 50, transfers)
    return thermostat


def test_a_frozen_plan_is_heated_and_a_fluid_one_is_not():
    frozen, fluid = after_setting(0.0), after_setting(1.0)
    assert frozen.temperature(0) > 5 * fluid.temperature(0)
    assert frozen.is_stiff and not fluid.is_stiff


def test_a_short_run_keeps_its_first_guess():
    assert after_setting(0.0, effort=50).temperature(0) == Thermostat(50).temperature(0)


def test_cooling_waits_for_a_full_plan_but_not_to_the_end():
    thermostat = Thermostat(100)
    for lap in range(50):
        thermostat.wait(lap / 50)
    falling = [thermostat.temperature(share) for share in (0.6, 0.7, 0.9, 1.0)]
    assert thermostat.temperature(0) == falling[0] > 40 * falling[-1]
    assert all(hotter > colder for hotter, colder in pairwise(falling))


def test_short_routes_get_no_heat_for_being_stiff():
    thermostat = Thermostat(10_000, adapts=True, stops=6)
    first = thermostat.temperature(0)
    for lap in range(2, 50):
        thermostat.observe(lap / 50, 0.0)
    assert thermostat.is_stiff and thermostat.temperature(0) == first


def test_a_new_start_forgets_the_heat_and_still_cools_in_full():
    thermostat, fresh = after_setting(0.0), Thermostat(10_000, adapts=True)
    thermostat.start_again(0.5)
    assert thermostat.temperature(0.55) == fresh.temperature(0)
    assert thermostat.temperature(1) == fresh.temperature(1)
