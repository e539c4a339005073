localrules:
    public_file,
    data,


rule public_file:
    """One public file: from the folder RDARP_DATA names, or else from its pinned address."""
    output:
        f"{PUBLIC}/{{path}}",
    log:
        f"{RESULTS}/logs/public/{{path}}.log",
    # Missing data should show at once, and long jobs should not wait for theirs.
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=5,
    shell:
        "python -m rdarp.study.download {wildcards.path:q} 2> {log:q}"


rule data:
    """All public files, so that instances/public can serve as RDARP_DATA."""
    log:
        f"{RESULTS}/logs/data.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=30,
    shell:
        "python -m rdarp.study.download 2> {log:q}"
