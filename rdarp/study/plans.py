"""The plans that beat a published value, as results that hold nothing of their instance."""

import json
from pathlib import Path
from typing import Any

from rdarp.study.data import Data
from rdarp.study.literature import best_published
from rdarp.study.product import Product
from rdarp.study.public import PUBLIC, files_of
from rdarp.study.tables.kind import TableKind
from rdarp.study.tables.published_set import PublishedSet

_FIGURES = ("format", "status", "cost", "bound", "max_risk", "max_detour", "version")


class NewPlans(Product):
    table: str

    def tables_named(self) -> list[TableKind]:
        return [self._set()]

    def texts(self, data: Data) -> dict[str, str]:
        """The content of each file, by its name."""
        texts, commands = {}, []
        for job in self._set().with_new_plans(data):
            result = json.loads(Path(self.study.results, job.answer).read_bytes())
            name, published = f"{job.instance}.json", best_published()[job.instance].cost
            texts[name] = routes_only(result)
            file = f"{PUBLIC}/{files_of(job.instance)[0]}"
            against = "optimal" if published is None else f"against {published:.2f}"
            commands += [
                f"# {result['cost']:.2f}, {against}",
                f"rdarp check {file} {self.study.results}/plans/{self.table}/{name}",
            ]
        words = ["None of our plans is cheaper than the published one."]
        if commands:
            words = ["These plans are not in the sources that we cite. To check them:"]
            words += ["", "```console", "rdarp study data other_sets", *commands, "```"]
        lines = [f"# New plans of the table {self.table}", "", *words, ""]
        return texts | {"README.md": "\n".join(lines)}

    def _set(self) -> PublishedSet:
        return self.table_of(self.table, PublishedSet, "of kind `published-set`")


def routes_only(result: dict[str, Any]) -> str:
    """A saved result's figures, how its file was read, and a line for each route's stops."""
    kept = {key: result[key] for key in _FIGURES}
    kept["instance"] = {key: result["instance"][key] for key in ("file", "sha256", "options")}
    routes = [
        {
            "vehicle_type": route["vehicle_type"],
            "stops": [{"node": stop["node"], "time": stop["time"]} for stop in route["stops"]],
        }
        for route in result["routes"]
    ]
    lines = [f" {json.dumps(key)}: {json.dumps(value)}," for key, value in kept.items()]
    listed = ",\n".join(f"  {json.dumps(route)}" for route in routes)
    return "\n".join(["{", *lines, ' "routes": [', listed, " ]", "}", ""])
