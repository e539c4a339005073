# Only the main process knows the targets, which say what optional results these two take in.
localrules:
    results_data,
    findings,


rule table:
    """One table, as CSV, Markdown, LaTeX and the report's HTML, and the data that it rests on."""
    input:
        lambda w: study.inputs(study.tables[w.table]),
        str(UNRECORDED),
    output:
        csv=f"{RESULTS}/tables/{{table}}.csv",
        markdown=f"{RESULTS}/tables/{{table}}.md",
        latex=f"{RESULTS}/tables/{{table}}.tex",
        html=report(
            f"{RESULTS}/tables/{{table}}.html",
            caption="../report/caption.rst",
            category="Tables",
            labels=lambda w: {"table": label(study.tables[w.table])},
        ),
        data=f"{RESULTS}/{names.table_data('{table}')}",
    log:
        f"{RESULTS}/logs/tables/{{table}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.spec(study.tables[w.table]),
        source=lambda w: study.source(study.tables[w.table], WRITING),
        caption=lambda w: study.tables[w.table].caption,
    shell:
        "job rdarp.study.jobs.writing table {params.spec:q} {output.csv:q} &> {log:q}"


rule instance_runs:
    """Every run of one instance, as a table."""
    input:
        plainly(lambda w: study.inputs(study.instance_runs(w.instance))),
    output:
        csv=f"{RESULTS}/instances/{{instance}}.csv",
        others=[f"{RESULTS}/instances/{{instance}}.{ending}" for ending in ("md", "tex", "html")],
    log:
        f"{RESULTS}/logs/instances/{{instance}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.spec(study.instance_runs(w.instance)),
        source=lambda w: study.source(study.instance_runs(w.instance), WRITING),
    shell:
        "job rdarp.study.jobs.writing instance {params.spec:q} {output.csv:q} &> {log:q}"


rule new_plans:
    """The plans of a published set that beat the published ones, as routes alone."""
    input:
        plainly(lambda w: study.inputs(study.new_plans(w.table))),
        lambda w: study.answers(study.tables[w.table]),
        str(UNRECORDED),
    output:
        directory(f"{RESULTS}/plans/{{table}}"),
    log:
        f"{RESULTS}/logs/plans/{{table}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.spec(study.new_plans(w.table)),
        source=lambda w: study.source(study.new_plans(w.table), WRITING),
    shell:
        "job rdarp.study.jobs.writing plans {params.spec:q} {output:q} &> {log:q}"


rule figure:
    """One figure, as PNG and PDF."""
    input:
        lambda w: study.inputs(study.figures[w.figure]),
        str(UNRECORDED),
    output:
        png=report(
            f"{study.pictures}/{{figure}}.png",
            caption="../report/caption.rst",
            category="Figures",
            labels=lambda w: {"figure": label(study.figures[w.figure])},
        ),
        pdf=f"{study.pictures}/{{figure}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{figure}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.spec(study.figures[w.figure], "figure_titles", "figure_footnotes"),
        source=lambda w: study.source(study.figures[w.figure], DRAWING),
        caption=lambda w: study.figures[w.figure].caption,
    shell:
        "job rdarp.study.jobs.drawing {params.spec:q} {output.png:q} &> {log:q}"


rule results_data:
    """Every solve, front and point behind the tables and figures."""
    input:
        lambda w: study.inputs(study.export(targets())),
        str(UNRECORDED),
    output:
        runs=f"{RESULTS}/data/runs.csv",
        others=expand(f"{RESULTS}/data/{{frame}}.csv", frame=["fronts", "points", "historical"]),
    log:
        f"{RESULTS}/logs/results_data.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.spec(study.export(targets())),
        source=lambda w: study.source(study.export(targets()), WRITING),
    shell:
        "job rdarp.study.jobs.writing data {params.spec:q} {output.runs:q} &> {log:q}"


rule findings:
    """One page that opens on the findings, and holds every table and figure."""
    input:
        lambda w: study.inputs(study.report(targets())),
        str(UNRECORDED),
    output:
        html=report(
            f"{RESULTS}/report.html",
            caption="../report/caption.rst",
            category="Findings",
            labels={"page": "The findings"},
        ),
        markdown=f"{RESULTS}/report.md",
    log:
        f"{RESULTS}/logs/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.spec(study.report(targets())),
        source=lambda w: study.source(study.report(targets()), WRITING),
        caption=lambda w: study.report(targets()).caption,
    shell:
        "job rdarp.study.jobs.writing report {params.spec:q} {output.html:q} &> {log:q}"
