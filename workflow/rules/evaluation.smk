rule evaluate:
    """Fit and score a study's methods on the folds of its protocols."""
    input:
        inputs("evaluate"),
    output:
        directory(SCORES),
    log:
        "work/logs/evaluate/{study}/{dataset}/{part}.log",
    conda:
        "../../envs/evaluation.yaml"
    threads: 1
    resources:
        mem_mb=needs("evaluate", "mem_mb"),
        runtime=needs("evaluate", "runtime"),
    params:
        told=told("evaluate"),
        code=code("evaluate"),
    script:
        "../scripts/evaluate.py"


# The same for a deep network. On a cluster, ask for a GPU with `--set-resources train:gpu=1`.
use rule evaluate as train with:
    wildcard_constraints:
        part=r"deep\.[^/]+",
    conda:
        "../../envs/deep.yaml"


rule metrics:
    """Turn scores into rates, with intervals that resample people."""
    input:
        inputs("metrics"),
    output:
        METRICS,
    log:
        "work/logs/metrics/{study}/{dataset}.log",
    conda:
        "../../envs/evaluation.yaml"
    threads: 1
    resources:
        mem_mb=needs("metrics", "mem_mb"),
        runtime=needs("metrics", "runtime"),
    params:
        told=told("metrics"),
        code=code("metrics"),
    script:
        "../scripts/metrics.py"
