# Rules that judge the paper's claims, and the build's own numbers.


localrules:
    verdicts,
    gate,
    statements_gate,
    verify,
    accept,


rule proofs:
    """Check the Coq proofs. Their record is no declared output, or every build would need Coq."""
    log:
        "logs/proofs.log",
    conda:
        CONDA_ENV
    threads: 4
    shell:
        'python3 "$SCRIPTS/proofs.py" --threads {threads} &> {log:q} && head -1 {log:q}'


rule claims:
    """Judge one module's claims. It succeeds whatever the verdicts, so that they are kept."""
    input:
        results=read_by_claims,
        checkout=CHECKOUT,
    output:
        "results/claims/{part}.json",
    log:
        "logs/claims/{part}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=MATHEMATICS,
        proved=sorted(proofs.checked()),
        code=code("results/claims/{part}.json"),
    shell:
        'python3 "$SCRIPTS/claims.py" '
        "--settings {params.settings:q} --input {input.results:q} --output {output:q} &> {log:q}"


rule verdicts:
    input:
        parts=JUDGED,
        checkout=CHECKOUT,
    output:
        "results/tables/claims.json",
    log:
        "logs/verdicts.log",
    conda:
        CONDA_ENV
    params:
        code=code("results/tables/claims.json"),
    shell:
        'python3 "$SCRIPTS/verdicts.py" --input {input.parts:q} --output {output:q} &> {log:q}'


rule gate:
    """Fail if a claim does not hold, or a control passed. It waits for the table, which says why."""
    input:
        parts=JUDGED,
        table="results/tables/claims.md",
        checkout=CHECKOUT,
    output:
        "results/claims/passed",
    log:
        "logs/gate.log",
    conda:
        CONDA_ENV
    params:
        code=code("results/claims/passed"),
    shell:
        'python3 "$SCRIPTS/gate.py" '
        "--input {input.parts:q} {input.table:q} --output {output:q} &> {log:q}"


use rule gate as statements_gate with:
    input:
        parts=expand(rules.claims.output, part=PAPERS_MODULES),
        table="results/statements.md",
        checkout=CHECKOUT,
    output:
        "results/claims/statements-passed",
    log:
        "logs/statements_gate.log",
    params:
        code=code("results/claims/statements-passed"),


rule verify:
    """Compare the build's numbers with config/reference.json."""
    input:
        numbers=[*RESULTS, *expand("results/tables/{table}.csv", table=LISTED_TABLES)],
    log:
        "logs/verify.log",
    conda:
        CONDA_ENV
    shell:
        'python3 "$SCRIPTS/verify.py" '
        "--input {input.numbers:q} &> {log:q} && head -2 {log:q} | grep -v ' MB$'"


rule accept:
    """Make the build's numbers the reference."""
    input:
        numbers=rules.verify.input.numbers,
        judged=JUDGED,
        gate=rules.gate.output,
    log:
        "logs/accept.log",
    conda:
        CONDA_ENV
    shell:
        'python3 "$SCRIPTS/accept.py" --input {input.numbers:q} &> {log:q}'
