rule render:
    """Write a study's tables and figures for one data set."""
    input:
        plan.inputs("render"),
    output:
        folder=report(
            directory(paths.RESULTS),
            patterns=["{name}.png", "{name}.tsv"],
            caption="../report/item.rst",
            category="{study}",
            subcategory="{dataset}",
        ),
        contents=paths.PAGE,
    log:
        paths.log_of(paths.PAGE),
    conda:
        "../../envs/reporting.yaml"
    resources:
        **plan.resources("render"),
    params:
        **plan.params("render"),
        captions=plan.captions,
    script:
        "../scripts/job.py"


rule overview:
    """Set a study's data sets and protocols side by side, and judge its claims."""
    input:
        plan.inputs("overview"),
    output:
        folder=report(
            directory("results/{study}/overview"),
            patterns=["{name}.png", "{name}.tsv"],
            caption="../report/item.rst",
            category="{study}",
            subcategory="overview",
        ),
        metrics=paths.STUDY_METRICS,
        contents=paths.OVERVIEW,
    log:
        paths.log_of(paths.OVERVIEW),
    conda:
        "../../envs/reporting.yaml"
    resources:
        **plan.resources("overview"),
    params:
        **plan.params("overview"),
        captions=plan.captions,
    script:
        "../scripts/job.py"


rule report_page:
    """Join the studies into one table of numbers and one page."""
    input:
        plan.inputs("report"),
    output:
        page="results/report.html",
        metrics=report("results/metrics.tsv", caption="../report/metrics.rst", category="All studies"),
        timings="results/timings.tsv",
        changes="results/changes.tsv",
        overview=directory("results/overview"),
    log:
        paths.LOGS / "report.log",
    conda:
        "../../envs/reporting.yaml"
    resources:
        **plan.resources("report"),
    params:
        **plan.params("report"),
    script:
        "../scripts/job.py"
