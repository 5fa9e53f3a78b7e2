# These two serve large data. On small data, `evaluate` makes the same folders itself, which saves many starts.
rule epochs:
    """Filter a data set to one band and cut it into epochs."""
    input:
        plan.inputs("epochs"),
    output:
        directory(paths.EPOCHS),
    log:
        paths.log_of(paths.EPOCHS),
    conda:
        "../../envs/evaluation.yaml"
    resources:
        **plan.resources("epochs"),
    params:
        **plan.params("epochs"),
    script:
        "../scripts/job.py"


rule shards:
    """Compute one feature on one band, with a file for each channel of a block."""
    input:
        plan.inputs("shards"),
    output:
        directory(paths.SHARDS),
    log:
        paths.log_of(paths.SHARDS),
    conda:
        "../../envs/evaluation.yaml"
    threads: plan.threads("shards")
    resources:
        **plan.resources("shards"),
    params:
        **plan.params("shards"),
    script:
        "../scripts/job.py"
