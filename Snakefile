# The computational study. docs/study.md lists its targets, and config/README.md its keys.


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/present.smk"


rule all:
    """Every table and figure that is not optional, and the report."""
    default_target: True
    input:
        files_of(study.usual(study.tables), study.usual(study.figures)),
        rules.findings.output,


# An optional table and the figure of its name are a target of that name, such as `carta`.
for name in optional_names():

    rule:
        name:
            name
        input:
            files_of({name} & study.tables.keys(), {name} & study.figures.keys()),
