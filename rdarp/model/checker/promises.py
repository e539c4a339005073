"""The pick-up times that a replanned day has promised to keep."""

from collections.abc import Iterator

from rdarp.model.checker.riders import Borne
from rdarp.model.instance import Instance
from rdarp.model.result import Result


def promised_requests(instance: Instance, result: Result) -> set[int]:
    ids = {promise.id for promise in result.promises}
    return {request for request, name in enumerate(instance.ids, 1) if name in ids}


def is_replan(result: Result) -> bool:
    return result.options.get("keep_within") is not None


def promise_violations(
    instance: Instance, result: Result, riders: dict[int, Borne], allowance: float
) -> Iterator[str]:
    within = result.options.get("keep_within") or 0.0
    requests = {name: request for request, name in enumerate(instance.ids, 1)}
    for promise in result.promises:
        if promise.id not in requests:
            yield f"a pick-up is promised to request {promise.id}, which is not booked"
        elif borne := riders.get(requests[promise.id]):
            told = max(promise.pickup, promise.first_pickup, key=lambda t: abs(t - borne.pickup))
            if abs(told - borne.pickup) > within + allowance:
                yield (
                    f"request {promise.id} is picked up at {instance.describe_time(borne.pickup)}, "
                    f"more than {within:g} minutes from the promised {instance.describe_time(told)}"
                )
