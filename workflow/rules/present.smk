# Rules that turn results into figures, tables and notebooks.


rule figure:
    input:
        results=lambda w: FIGURE_READS.get(w.figure, RESULTS + VERDICTS),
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
        versions=GRAPHICS,
        caption=lambda w: contents.caption(FIGURES[w.figure]),
        code=code("figures/{figure}.pdf"),
    shell:
        'python3 "$SCRIPTS/figure.py" '
        "--settings {params.settings:q} --input {input.results:q} --output {output:q} &> {log:q}"


rule table:
    input:
        results=lambda w: TABLE_READS.get(w.table, RESULTS + VERDICTS),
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
        settings=as_json(dict),
        versions=MATHEMATICS,
        caption=lambda w: contents.caption(TABLES[w.table]),
        code=code("results/tables/{table}.csv"),
    shell:
        'python3 "$SCRIPTS/table.py" '
        "--settings {params.settings:q} --input {input.results:q} --output {output:q} &> {log:q}"


rule statements_page:
    """The verdicts on the paper's own statements, and their figures, on one page."""
    input:
        parts=expand(rules.claims.output, part=PAPERS_MODULES),
        figures=figures(*PAPERS_FIGURES),
        checkout=CHECKOUT,
    output:
        "results/statements.md",
    log:
        "logs/statements_page.log",
    conda:
        CONDA_ENV
    params:
        code=code("results/statements.md"),
        captions=digests.of_text(FIGURES[name] for name in PAPERS_FIGURES),
    shell:
        'python3 "$SCRIPTS/statements_page.py" '
        "--input {input.parts:q} {input.figures:q} --output {output:q} &> {log:q}"


rule explorer:
    """The whole grid, on one interactive page."""
    input:
        results=GAMES,
        checkout=CHECKOUT,
    output:
        report(
            "results/explorer.html",
            caption="../report/caption.rst",
            category=contents.SECTIONS["rivals"],
            labels={"name": "explorer", "kind": "page"},
        ),
    log:
        "logs/explorer.log",
    conda:
        CONDA_ENV
    params:
        versions=GRAPHICS,
        caption="Regret over time in any game of the grid, with its uncertainty and its bound.",
        code=code("results/explorer.html"),
        template=digests.of_text([contents.PACKAGE / "paper/publishing/explorer.html"]),
    shell:
        'python3 "$SCRIPTS/explorer.py" --input {input.results:q} --output {output:q} &> {log:q}'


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
        code=code("figures/README.md"),
        captions=digests.of_text([*FIGURES.values(), *LISTED_TABLES.values()]),
    shell:
        'python3 "$SCRIPTS/gallery.py" --output {output:q} &> {log:q}'


rule notebook:
    input:
        results=lambda w: NOTEBOOK_READS.get(w.notebook, PLANNED),
        checkout=CHECKOUT,
    output:
        "notebooks/{notebook}.ipynb",
    log:
        "logs/notebooks/{notebook}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=GRAPHICS,
        code=code("notebooks/{notebook}.ipynb"),
        source=lambda w: digests.of_text([NOTEBOOKS[w.notebook]]),
    shell:
        'python3 "$SCRIPTS/run_notebook.py" '
        "--settings {params.settings:q} --input {input.results:q} --output {output:q} &> {log:q}"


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
            *VERDICTS,
        ],
        explorer=rules.explorer.output,
        judged=JUDGED,
        gate=rules.gate.output,
        checkout=CHECKOUT,
    output:
        "site/index.html",
    log:
        "logs/site.log",
    conda:
        CONDA_ENV
    params:
        versions=versions("sphinx", "myst-parser", "furo", "latex2mathml", "ziamath"),
        code=code("site/index.html"),
        text=lambda w: digests.of_text(contents.shown_on_site()),
    shell:
        'python3 "$SCRIPTS/website.py" --input {input.built:q} --output {output:q} &> {log:q}'
