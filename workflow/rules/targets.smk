# Each study can be asked for by name.
for name in plan.project.studies:

    rule:
        name:
            name
        input:
            plan.stores([name]),
            plan.results([name]),


rule reference:
    """Make this run's numbers the reference that later runs are compared with."""
    input:
        plan.stores(plan.project.chosen),
        plan.inputs("reference"),
    log:
        paths.LOGS / "reference.log",
    localrule: True
    conda:
        "../../envs/reporting.yaml"
    resources:
        **plan.resources("reference"),
    params:
        **plan.params("reference"),
    script:
        "../scripts/job.py"
