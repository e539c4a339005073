import shlex
import sys

from snakemake.exceptions import WorkflowError

from rdarp.model.errors import InputError
from rdarp.study import names
from rdarp.study.fingerprint import fingerprint
from rdarp.study.outline import Outline
from rdarp.study.public import PUBLIC
from rdarp.study.shipped import PACKAGE


def plainly(function):
    """Has Snakemake show an InputError as a message, not as a traceback."""

    def call(argument):
        try:
            return function(argument)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    return call


study = plainly(Outline)(config)
RESULTS = study.results
ENVIRONMENT = "../../environment.yml"

# Jobs run the interpreter and the package that read this file, whatever is on their PATH.
PYTHON = f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} {shlex.quote(sys.executable)}"
shell.prefix('set -euo pipefail; python() {{ {PYTHON} -P "$@"; }}; ')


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


def everything():
    """The runs are named too, or committed tables would pass for up to date in a fresh clone."""
    tables, figures = study.usual(study.tables), study.usual(study.figures)
    products = [study.tables[name] for name in tables]
    products += [study.figures[name] for name in figures]
    return [
        *study.answers(*products),
        *expand(rules.table.output, table=tables),
        *expand(rules.figure.output, figure=figures),
    ]


def solver_minutes(wildcards):
    return 5 + int(study.config["time_limit"] / 60)
