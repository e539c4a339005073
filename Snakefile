# The computational study. docs/study.md lists its targets and config keys.

# A config that lists tables is a whole study. Any other one changes keys of the paper's.
if "tables" not in config:

    configfile: "config/config.yaml"


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/present.smk"


rule all:
    """Every table and figure that is not optional."""
    default_target: True
    input:
        everything(),
