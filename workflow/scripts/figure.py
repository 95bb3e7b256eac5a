from importlib import import_module

import job

from continuous_experts.paper.results import Results
from continuous_experts.plotting import Page, save

module = import_module(f"continuous_experts.paper.figures.{job.settings.pop('figure')}")
page = Page(**job.settings)
with page.style():
    figure = module.draw(Results(job.inputs), page)
for path in job.outputs:
    save(figure, path)
