rule fetch:
    """Find a data set, download it, or note why neither worked. Never on a compute node, which may have no network."""
    output:
        FETCHED,
    log:
        "work/logs/fetch/{dataset}.log",
    localrule: True
    conda:
        fetch_environment
    threads: 1
    resources:
        mem_mb=needs("fetch", "mem_mb"),
        runtime=needs("fetch", "runtime"),
    params:
        told=told("fetch"),
        code=code("fetch"),
        aside=aside("fetch"),
    script:
        "../scripts/fetch.py"


checkpoint ingest:
    """Read a data set into one form. What it holds decides which jobs follow."""
    input:
        inputs("ingest"),
    output:
        directory(RECORDINGS),
    log:
        "work/logs/ingest/{dataset}.log",
    conda:
        "../../envs/data.yaml"
    threads: 1
    resources:
        mem_mb=needs("ingest", "mem_mb"),
        runtime=needs("ingest", "runtime"),
    params:
        told=told("ingest"),
        code=code("ingest"),
    script:
        "../scripts/ingest.py"
