from dataclasses import replace
from importlib import import_module

import job

from continuous_experts.plotting import VENUES, Page, save

module = import_module(f"continuous_experts.paper.figures.{job.settings.pop('figure')}")
venue = job.settings.pop("venue", None)
has_headline = job.settings.pop("headline", "show") == "show"
page = replace(VENUES[venue] if venue else Page(), **job.settings)
with page.style():
    figure = module.draw(job.results, page)
if not has_headline:
    figure.suptitle("").set_in_layout(False)
for path in job.outputs:
    save(figure, path)
