from pathlib import Path

from eegid.stamps.jobs import logged
from eegid.base.paths import MANUAL_PAGES, RESULTS
from eegid.reporting.jobs.study_pages import refresh_pages

with logged(snakemake.log[0], snakemake.rule):
    refresh_pages([Path(overview) for overview in snakemake.input.overviews], RESULTS, MANUAL_PAGES)
