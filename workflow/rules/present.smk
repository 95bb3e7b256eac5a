# Rules that turn results into figures, tables and notebooks.


rule figure:
    input:
        results=lambda w: read_by(FIGURES[w.figure]),
        checkout=CHECKOUT,
    output:
        pdf="figures/{figure}.pdf",
        png=report(
            "figures/{figure}.png",
            caption="../report/caption.rst",
            category=report_section,
            labels={"name": "{figure}", "kind": "figure"},
        ),
    log:
        "logs/figures/{figure}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(lambda w: {**w, **config["figures"]}),
        versions=lambda w: imported_by(FIGURES[w.figure]),
        caption=lambda w: plan.caption(FIGURES[w.figure]),
        code=revision("figures/{figure}.pdf"),
    shell:
        command("figure", "results")


rule table:
    input:
        results=lambda w: read_by(TABLES[w.table]),
        checkout=CHECKOUT,
    output:
        csv="results/tables/{table}.csv",
        md="results/tables/{table}.md",
        tex="results/tables/{table}.tex",
        html=report(
            "results/report/{table}.html",
            caption="../report/caption.rst",
            category=report_section,
            labels={"name": "{table}", "kind": "table"},
        ),
    log:
        "logs/tables/{table}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(lambda w: {**w, "caption": plan.caption(TABLES[w.table])}),
        versions=lambda w: imported_by(TABLES[w.table]),
        caption=lambda w: plan.caption(TABLES[w.table]),
        code=revision("results/tables/{table}.csv"),
    shell:
        command("table", "results")


rule explorer:
    """The whole grid, on one interactive page."""
    input:
        results=read_by(EXPLORER),
        checkout=CHECKOUT,
    output:
        report(
            "results/explorer.html",
            caption="../report/caption.rst",
            category=plan.SECTIONS["rivals"],
            labels={"name": "explorer", "kind": "page"},
        ),
    log:
        "logs/explorer.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=imported_by(EXPLORER),
        caption="Regret over time in any game of the grid, with its uncertainty and its bound.",
        code=revision("results/explorer.html"),
        template=digests.of_text([EXPLORER.with_suffix(".html")]),
    shell:
        command("explorer", "results")


rule gallery:
    """Every figure with its caption, as Markdown, and every figure and table as LaTeX."""
    input:
        checkout=CHECKOUT,
    output:
        md="figures/README.md",
        tex="figures/all.tex",
    log:
        "logs/gallery.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        code=revision("figures/README.md"),
        captions=digests.of_text([*FIGURES.values(), *LISTED_TABLES.values()]),
    shell:
        command("gallery")


rule notebook:
    input:
        notebook_inputs,
        checkout=CHECKOUT,
    output:
        "notebooks/{notebook}.ipynb",
    log:
        "logs/notebooks/{notebook}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=lambda w: imported_by(NOTEBOOKS[w.notebook]),
        code=revision("notebooks/{notebook}.ipynb"),
        library=lambda w: notebook_code(w.notebook),
    shell:
        command("run_notebook")


rule site:
    """Everything on one site, which opens from site/index.html."""
    input:
        built=[
            *expand(rules.figure.output, figure=FIGURES),
            *expand(
                "results/tables/{table}.{kind}", table=LISTED_TABLES, kind=["md", "csv", "tex"]
            ),
            *expand(rules.notebook.output, notebook=NOTEBOOKS),
            *rules.gallery.output,
            VERDICTS,
        ],
        explorer=rules.explorer.output,
        gate=rules.gate.output,
        checkout=CHECKOUT,
    output:
        "site/index.html",
    log:
        "logs/site.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=versions("sphinx", "myst-parser", "furo", "latex2mathml"),
        code=revision("site/index.html"),
        text=lambda w: digests.of_text(plan.shown_on_site()),
    shell:
        command("website", "built")
