import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod
from snakemake.utils import update_config

from rdarp.model.errors import InputError
from rdarp.study import names
from rdarp.study.config_file import read_config
from rdarp.study.fingerprint import fingerprint
from rdarp.study.jobs import DRAWING, SOLVING, WRITING, start
from rdarp.study.jobs.limits import limit_mark
from rdarp.study.launch import named_targets
from rdarp.study.names import Job
from rdarp.study.outline import Outline, label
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
    sweep="|".join(study.tables),
    variant="[^/]+",
    figure="|".join(study.figures) or "(?!)",


def of_job(pattern, function):
    """A function of a rule's wildcards, from one of the job that they name."""
    return plainly(lambda wildcards: function(Job(*(part.format(**wildcards) for part in pattern))))


def job_inputs(job):
    return study.entry(job).files


def job_limit_mark(job):
    return limit_mark(f"{RESULTS}/{job.usage}", study.time_limit(job))


def files_of(tables, figures):
    """The runs are named too, so that one that was deleted is made again."""
    return [
        *study.answers(*tables, *figures),
        *expand(rules.table.output, table=[table.name for table in tables]),
        *expand(
            rules.new_plans.output, table=[t.name for t in tables if t.kind == "published-set"]
        ),
        *expand(rules.figure.output, figure=[figure.name for figure in figures]),
    ]


def targets():
    """For the functions of a rule. Snakemake does not know them yet while it reads this file."""
    return workflow.dag_settings.targets


def product_targets():
    """The optional ones are listed as rules even when they are not asked for."""
    products = [*study.tables.values(), *study.figures.values()]
    wanted = {
        product.name for product in products if product.optional or product.name in named_targets()
    }
    return sorted(name for name in wanted if not workflow.is_rule(name))


def instance_targets():
    return sorted(
        name for name in named_targets() if not workflow.is_rule(name) and study.is_instance(name)
    )
