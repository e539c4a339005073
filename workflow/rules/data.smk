localrules:
    public_file,
    data,
    lilim,
    carta_trips,
    other_sets,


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
        "job rdarp.study.download {wildcards.path:q} 2> {log:q}"


rule data:
    """Every Cordeau and paratransit file, so that instances/public can serve as RDARP_DATA."""
    log:
        f"{RESULTS}/logs/data.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=30,
    params:
        collections=[],
    shell:
        "job rdarp.study.download {params.collections} 2> {log:q}"


use rule data as lilim with:
    log:
        f"{RESULTS}/logs/lilim.log",
    params:
        collections=["lilim"],


use rule data as carta_trips with:
    log:
        f"{RESULTS}/logs/carta_trips.log",
    params:
        collections=["carta"],


use rule data as other_sets with:
    log:
        f"{RESULTS}/logs/other_sets.log",
    params:
        collections=["malheiros", "ropke", "sartori"],
