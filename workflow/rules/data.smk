rule fetch:
    """Find a data set, download it, or note why neither worked. Never on a compute node, which may have no network."""
    output:
        paths.FETCHED,
    log:
        paths.log_of(paths.FETCHED),
    localrule: True
    conda:
        plan.fetch_environment
    resources:
        **plan.resources("fetch"),
    params:
        **plan.params("fetch"),
    script:
        "../scripts/job.py"


checkpoint ingest:
    """Read a data set into one form. What it holds decides which jobs follow."""
    input:
        plan.inputs("ingest"),
    output:
        directory(paths.RECORDINGS),
    log:
        paths.log_of(paths.RECORDINGS),
    conda:
        "../../envs/data.yaml"
    resources:
        **plan.resources("ingest"),
    params:
        **plan.params("ingest"),
    script:
        "../scripts/job.py"
