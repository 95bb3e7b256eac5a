from snakemake.utils import min_version, validate

min_version("9.0")


configfile: "config/config.yaml"


validate(config, "workflow/schemas/config.schema.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/settings.smk"
include: "workflow/rules/reruns.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/present.smk"


rule all:
    """Every result, figure, table and notebook."""
    default_target: True
    input:
        RESULTS,
        expand(rules.figure.output, figure=FIGURES),
        expand(rules.table.output, table=LISTED_TABLES),
        rules.explorer.output,
        expand(rules.notebook.output, notebook=NOTEBOOKS),
        rules.gallery.output,
        rules.gate.output,


rule paper:
    """The paper's own claims, without rivals or open questions."""
    input:
        expand(rules.figure.output, figure=of_the_paper(FIGURES)),
        expand(rules.table.output, table=of_the_paper(TABLES)),
        rules.gate.output,
