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
        source=fingerprint(SOLVING),
    shell:
        "job rdarp.study.jobs.solving compile &> {log:q}; echo {params.source} > {output:q}"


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
        kind="solve",
        task=lambda w: study.task(w.instance, w.setting),
        cheapest=[],
    shell:
        "job rdarp.study.jobs.solving {params.kind} {params.task:q}"
        " {output.answer:q} {output.usage:q} {params.cheapest:q} &> {log:q}"


use rule solve as tie with:
    input:
        files=instance_files,
        solver=rules.compile.output,
        cheapest=rules.solve.output.answer,
    output:
        answer=f"{RESULTS}/ties/{{instance}}/{{setting}}/{{measure}}.json",
        usage=f"{RESULTS}/usage/ties/{{instance}}/{{setting}}/{{measure}}.json",
    log:
        f"{RESULTS}/logs/ties/{{instance}}/{{setting}}/{{measure}}.log",
    params:
        kind="tie",
        task=tie_task,
        cheapest=lambda w, input: input.cheapest,


use rule solve as solve_by_paper with:
    output:
        answer=f"{RESULTS}/paper-runs/{{instance}}/{{setting}}.json",
        usage=f"{RESULTS}/usage/paper-runs/{{instance}}/{{setting}}.json",
    log:
        f"{RESULTS}/logs/paper-runs/{{instance}}/{{setting}}.log",
    resources:
        mem_mb=4000,
        runtime=5 + int(study.config["paper_time_limit"] / 60),
    params:
        task=paper_task,


use rule solve as root with:
    output:
        answer=f"{RESULTS}/roots/{{instance}}/{{setting}}/{{cuts}}.json",
        usage=f"{RESULTS}/usage/roots/{{instance}}/{{setting}}/{{cuts}}.json",
    log:
        f"{RESULTS}/logs/roots/{{instance}}/{{setting}}/{{cuts}}.log",
    params:
        task=root_task,


use rule solve as front with:
    output:
        answer=f"{RESULTS}/fronts/{{instance}}/{{measure}}.json",
        usage=f"{RESULTS}/usage/fronts/{{instance}}/{{measure}}.json",
    log:
        f"{RESULTS}/logs/fronts/{{instance}}/{{measure}}.log",
    # The longest jobs start first, so that no core waits for them at the end.
    priority: 1
    params:
        kind="front",
        task=lambda w: study.task(w.instance, measure=w.measure),
