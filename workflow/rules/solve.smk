rule compile:
    """Fills numba's cache once. Every solve depends on it, so an edit to the solver reruns them."""
    output:
        f"{RESULTS}/solver.txt",
    log:
        f"{RESULTS}/logs/compile.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        source=fingerprint("solver"),
    shell:
        "python -m rdarp compile &> {log:q}; echo {params.source} > {output:q}"


rule solve:
    """One instance under one setting."""
    input:
        files=instance_files,
        solver=rules.compile.output,
    output:
        answer=f"{RESULTS}/runs/{{instance}}/{{setting}}.json",
        usage=f"{RESULTS}/usage/runs/{{instance}}/{{setting}}.json",
    log:
        f"{RESULTS}/logs/runs/{{instance}}/{{setting}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=solver_minutes,
    params:
        words=lambda w: ["solve", *study.solve_options(w.instance, w.setting)],
    shell:
        "python -m rdarp.study.job {output.usage:q} {params.words:q}"
        " -o {output.answer:q} &> {log:q}"


use rule solve as root with:
    output:
        answer=f"{RESULTS}/roots/{{instance}}/{{setting}}/{{cuts}}.json",
        usage=f"{RESULTS}/usage/roots/{{instance}}/{{setting}}/{{cuts}}.json",
    log:
        f"{RESULTS}/logs/roots/{{instance}}/{{setting}}/{{cuts}}.log",
    params:
        words=lambda w: [
            "solve",
            *study.solve_options(w.instance, w.setting),
            "--root-only",
            f"--cuts={w.cuts}",
        ],


use rule solve as front with:
    output:
        answer=f"{RESULTS}/fronts/{{instance}}/{{measure}}.json",
        usage=f"{RESULTS}/usage/fronts/{{instance}}/{{measure}}.json",
    log:
        f"{RESULTS}/logs/fronts/{{instance}}/{{measure}}.log",
    # The longest jobs start first, so that no core waits for them at the end.
    priority: 1
    params:
        words=lambda w: [
            "pareto",
            *study.search_options(w.instance),
            f"--measure={w.measure}",
        ],
