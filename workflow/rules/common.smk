import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod
from snakemake.utils import update_config

from rdarp.model.errors import InputError
from rdarp.study import kinds, names
from rdarp.study.config_file import read_config
from rdarp.study.fingerprint import fingerprint
from rdarp.study.jobs import DRAWING, SOLVING, WRITING, start
from rdarp.study.outline import Outline
from rdarp.study.public import PUBLIC


def plainly(function):
    """Has Snakemake show an InputError as a message, not as a traceback."""

    def call(argument):
        try:
            return function(argument)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    return call


# A config that lists tables is a whole study. Any other one changes keys of the paper's.
# `configfile:` would read that by YAML's own rules, and only as UTF-8.
if "tables" not in config:
    whole = plainly(read_config)(Path("config/config.yaml"))
    update_config(whole, config)
    config.update(whole)

study = plainly(Outline)(config)
RESULTS = study.results
ENVIRONMENT = "../../environment.yml"

# Jobs run the package that read this file. They use its interpreter too, whatever is on their
# PATH, unless each rule is given its own environment.
deployed = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
START = shlex.join(["python" if deployed else sys.executable, "-P", start.__file__])
shell.prefix('set -euo pipefail; job() {{ {START} "$@"; }}; ')

# Snakemake takes a file that it has no record of, such as a committed table, for up to date.
# This input is newer than any file, but its content never changes. So it rebuilds just those
# outputs for which no checksum of it is on record.
UNRECORDED = Path(".snakemake/rdarp-rebuild-unrecorded")
if workflow.is_main_process:
    UNRECORDED.parent.mkdir(exist_ok=True)
    UNRECORDED.write_text("Outputs without a record of this file are rebuilt.\n")


wildcard_constraints:
    instance=names.INSTANCE,
    setting=names.SETTING,
    cuts="|".join(names.CUT_CHOICES),
    measure="risk|detour",
    table="|".join(study.tables),
    figure="|".join(study.figures) or "(?!)",


@plainly
def instance_files(wildcards):
    return study.instance(wildcards.instance).files


def files_of(tables, figures):
    """The runs are named too, so that one that was deleted is made again."""
    products = [study.tables[name] for name in tables]
    products += [study.figures[name] for name in figures]
    return [
        *study.answers(*products),
        *expand(rules.table.output, table=tables),
        *expand(rules.figure.output, figure=figures),
    ]


def optional_names():
    products = [*study.tables.items(), *study.figures.items()]
    optional = {name for name, product in products if product.spec.get("optional")}
    return sorted(name for name in optional if not workflow.is_rule(name))


def findings_page():
    """The report also shows the optional tables and figures that are asked for with it."""
    return study.report(also=workflow.dag_settings.targets)


def table_kind(wildcards):
    return kinds.TABLES[study.tables[wildcards.table].spec["kind"]]


def figure_kind(wildcards):
    return kinds.FIGURES[study.figures[wildcards.figure].spec["kind"]]


def root_task(wildcards):
    families = [cuts for cuts in names.CUT_FAMILIES if wildcards.cuts in (cuts, "all")]
    return study.task(wildcards.instance, wildcards.setting, root_only=True, cuts=families)


def tie_task(wildcards):
    if names.Setting.named(wildcards.setting).measure not in ("darp", wildcards.measure):
        raise WorkflowError(f"a tie under {wildcards.setting} is broken by that cap's measure")
    return study.task(wildcards.instance, wildcards.setting, measure=wildcards.measure)


def paper_task(wildcards):
    limit = float(study.config["paper_time_limit"])
    return study.task(wildcards.instance, wildcards.setting, method="paper", time_limit=limit)


def solver_minutes(wildcards):
    return 5 + int(study.time_limit(wildcards.instance) / 60)
