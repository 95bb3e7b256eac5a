from snakemake.utils import min_version

min_version("9.0")

try:
    import fcntl  # Windows lacks it
except ImportError:
    raise SystemExit("The build needs Linux or macOS. On Windows, run it in WSL.") from None


configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"  # where and how jobs run
include: "workflow/rules/settings.smk"  # from the config to the games
include: "workflow/rules/reads.smk"  # which results feed each claim, figure, table and notebook
include: "workflow/rules/simulate.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/present.smk"


# Each target lists the files on its way too. Snakemake would not remake one that a crash removed.


rule all:
    """Every result, figure, table and notebook."""
    default_target: True
    input:
        RESULTS,
        JUDGED,
        expand(rules.figure.output, figure=FIGURES),
        expand(rules.table.output, table=LISTED_TABLES),
        rules.explorer.output,
        expand(rules.notebook.output, notebook=NOTEBOOKS),
        rules.gallery.output,
        rules.gate.output,
        rules.statements_gate.output,


rule statements:
    """`make paper`: the verdicts on the paper's 25 statements, with their figures."""
    input:
        rules.statements_page.input,
        rules.statements_page.output,
        rules.statements_gate.output,


rule paper:
    """More than `make paper`: the verdicts on our claims too, and the paper's tables."""
    input:
        JUDGED,
        expand(rules.figure.output, figure=of_the_paper(FIGURES)),
        expand(rules.table.output, table=of_the_paper(TABLES)),
        rules.gate.output,


rule discrete_grid:
    input:
        DISCRETE_GRID,


rule rivals_grid:
    input:
        RIVALS_GRID,


rule continuous_grid:
    input:
        CONTINUOUS_GRID,
