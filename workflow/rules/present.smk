localrules:
    findings,


rule table:
    """One table, as CSV, Markdown, LaTeX and the report's HTML."""
    input:
        lambda w: study.tables[w.table].inputs,
        str(UNRECORDED),
    output:
        csv=f"{RESULTS}/tables/{{table}}.csv",
        markdown=f"{RESULTS}/tables/{{table}}.md",
        latex=f"{RESULTS}/tables/{{table}}.tex",
        html=report(
            f"{RESULTS}/tables/{{table}}.html",
            caption="../report/caption.rst",
            category="Tables",
            labels=lambda w: {"table": study.tables[w.table].label},
        ),
    log:
        f"{RESULTS}/logs/tables/{{table}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: study.tables[w.table].json,
        source=lambda w: fingerprint(table_kind(w).module, WRITING),
        caption=lambda w: table_kind(w).caption,
    shell:
        "job rdarp.study.jobs.writing table {params.spec:q} {output.csv:q} &> {log:q}"


rule figure:
    """One figure, as PNG and PDF."""
    input:
        lambda w: study.figures[w.figure].inputs,
        str(UNRECORDED),
    output:
        png=report(
            f"{study.pictures}/{{figure}}.png",
            caption="../report/caption.rst",
            category="Figures",
            labels=lambda w: {"figure": study.figures[w.figure].label},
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
        spec=lambda w: study.figures[w.figure].json,
        source=lambda w: fingerprint(figure_kind(w).module, DRAWING),
        caption=lambda w: figure_kind(w).caption,
    shell:
        "job rdarp.study.jobs.drawing {params.spec:q} {output.png:q} &> {log:q}"


rule findings:
    """One page that opens on the findings, and holds every table and figure."""
    input:
        lambda w: findings_page().inputs,
        str(UNRECORDED),
    output:
        report(
            f"{RESULTS}/report.html",
            caption="../report/caption.rst",
            category="Findings",
            labels={"page": "The findings"},
        ),
    log:
        f"{RESULTS}/logs/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda w: findings_page().json,
        source=fingerprint(kinds.REPORT.module),
        caption=kinds.REPORT.caption,
    shell:
        "job rdarp.study.jobs.writing report {params.spec:q} {output:q} &> {log:q}"
