from pathlib import Path

from job import running

with running(snakemake):
    from eegid.datasets.ingest import ingest
    from eegid.datasets.spec import Dataset

    ingest(
        snakemake.wildcards.dataset,
        Dataset(**snakemake.params.told["dataset"]),
        Path(snakemake.input[0]),
        Path(snakemake.output[0]),
        snakemake.params.told["keep"],
    )
