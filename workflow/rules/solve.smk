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


# One rule for each kind of job. docs/study.md says what each does.
JOBS = {
    "solve": Job("solve", "{instance}", "{setting}"),
    "tie": Job("tie", "{instance}", "{setting}", "{measure}"),
    "solve_by_paper": Job("paper", "{instance}", "{setting}"),
    "root": Job("root", "{instance}", "{setting}", cuts="{cuts}"),
    "front": Job("front", "{instance}", measure="{measure}"),
    "sweep_run": Job("sweep", "{instance}", "{variant}", sweep="{sweep}"),
    "policy": Job("policy", "{instance}", "{setting}", sweep="{sweep}"),
    "matching_cap": Job("match", "{instance}", "{variant}", sweep="{sweep}"),
}


for name, pattern in JOBS.items():

    rule:
        name:
            name
        input:
            files=of_job(pattern, job_inputs),
            solver=rules.compile.output,
            cheapest=[f"{RESULTS}/{JOBS['solve'].answer}"] * (pattern.kind == "tie"),
            starts=of_job(pattern, study.starts),
        output:
            answer=f"{RESULTS}/{pattern.answer}",
            usage=f"{RESULTS}/{pattern.usage}",
        log:
            f"{RESULTS}/logs/{pattern.name}.log",
        # The longest jobs start first, so that no core waits for them at the end.
        priority: int(pattern.kind == "front")
        conda:
            ENVIRONMENT
        threads: of_job(pattern, study.threads)
        resources:
            mem_mb=4000,
            runtime=of_job(pattern, lambda job: 5 + int(study.time_limit(job) / 60)),
            # Not a parameter, or a new limit would rerun what is proved.
            solver_seconds=of_job(pattern, lambda job: repr(study.time_limit(job))),
        params:
            kind=pattern.kind,
            task=of_job(pattern, study.task),
            limit_mark=of_job(pattern, job_limit_mark),
        shell:
            "job rdarp.study.jobs.solving {params.kind} {params.task:q} {resources.solver_seconds}"
            " {params.limit_mark:q} {output.answer:q} {output.usage:q} {input.cheapest:q}"
            " {input.starts:q} &> {log:q}"
