rule papers:
    """The papers and the report, without the benchmark. `all` reuses this work."""
    input:
        studies_and_report,


rule answer:
    """The quick way to the graded answer. A later `benchmark` reuses all of its work."""
    input:
        the_answer,


# Each study can be asked for by name.
for name in project.studies:

    rule:
        name:
            name
        input:
            one_study(name),


rule check_models:
    """Fail if a user's model did. It comes last, so that all other results are written."""
    input:
        overviews=checked_overviews,
        report=checked_report,
    output:
        checked=paths.CHECKED,
    log:
        "work/logs/check_models/{target}.log",
    priority: -1
    localrule: True
    conda:
        "../../envs/reporting.yaml"
    script:
        "../scripts/check_models.py"


rule reference:
    """Make this run's numbers the reference that a new folder is compared with."""
    input:
        studies_and_report,
        metrics=paths.ALL_METRICS,
        changes=paths.CHANGES_IN_BRIEF,
    log:
        "work/logs/reference.log",
    localrule: True
    conda:
        "../../envs/reporting.yaml"
    script:
        "../scripts/reference.py"


rule manual:
    """In a checkout: put this run's verdicts and figures on the papers' pages in docs/studies."""
    input:
        studies_and_report,
        overviews=overviews,
    log:
        "work/logs/manual.log",
    localrule: True
    conda:
        "../../envs/reporting.yaml"
    script:
        "../scripts/manual.py"


rule manuscript:
    """Compile manuscript/main.tex with latexmk, once all results are up to date."""
    input:
        studies_and_report,
        settings=manuscript_settings,
    output:
        pdf=paths.MANUSCRIPT_PDF,
        stamp=stamp_of("manuscript"),
    log:
        "work/logs/manuscript.log",
    localrule: True
    conda:
        "../../envs/reporting.yaml"
    script:
        "../scripts/manuscript.py"
