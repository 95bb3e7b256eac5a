from importlib import import_module

import job

from continuous_experts.plotting import Page, save

module = import_module(f"continuous_experts.paper.figures.{job.settings.pop('figure')}")
page = Page(**job.settings)
with page.style():
    figure = module.draw(job.results, page)
for path in job.outputs:
    save(figure, path)
