# Rules that turn results into figures, tables and notebooks.


rule figure:
    input:
        results=lambda w: read_by(FIGURES[w.figure]),
        code=lambda w: code(FIGURES[w.figure]),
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
        "../../environment.yml"
    params:
        page=config["figures"],
        caption=lambda w: plan.caption(FIGURES[w.figure]),
    script:
        "../scripts/figure.py"


rule table:
    input:
        results=lambda w: read_by(TABLES[w.table]),
        code=lambda w: code(TABLES[w.table], PIPELINE / "typeset.py"),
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
        "../../environment.yml"
    params:
        caption=lambda w: plan.caption(TABLES[w.table]),
    script:
        "../scripts/table.py"


rule gallery:
    """Every figure with its caption, as Markdown, and every figure and table as LaTeX."""
    input:
        figures=FIGURES.values(),
        tables=TABLES.values(),
        code=code(PIPELINE / "gallery.py"),
        checkout=CHECKOUT,
    output:
        md="figures/README.md",
        tex="figures/all.tex",
    log:
        "logs/gallery.log",
    conda:
        "../../environment.yml"
    script:
        "../scripts/gallery.py"


rule notebook:
    input:
        notebook_inputs,
        source=lambda w: NOTEBOOKS[w.notebook],
        checkout=CHECKOUT,
    output:
        "notebooks/{notebook}.ipynb",
    log:
        "logs/notebooks/{notebook}.log",
    conda:
        "../../environment.yml"
    script:
        "../scripts/run_notebook.py"
