rule table:
    """One table, as CSV, Markdown, LaTeX and the report's HTML."""
    input:
        lambda w: study.tables[w.table].inputs,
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
        source=fingerprint("tables"),
    shell:
        "python -m rdarp.study.build table {params.spec:q} {output.csv:q} &> {log:q}"


rule figure:
    """One figure, as PNG and PDF."""
    input:
        lambda w: study.figures[w.figure].inputs,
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
        source=fingerprint("figures"),
    shell:
        "python -m rdarp.study.build figure {params.spec:q} {output.png:q} &> {log:q}"
