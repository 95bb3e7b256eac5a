# Rules that judge the paper's claims, and the build's own numbers.


localrules:
    verdicts,
    gate,
    verify,
    accept,


rule proofs:
    """Check the Coq proofs. Their record is no declared output, or every build would need Coq."""
    log:
        "logs/proofs.log",
    conda:
        CONDA_ENV
    threads: 4
    params:
        settings=as_json(dict),
    shell:
        command("proofs") + " && head -1 {log:q}"


rule claims:
    """Judge one module's claims. It succeeds whatever the verdicts, so that they are kept."""
    input:
        results=lambda w: read_by(CLAIMS[w.part]),
        checkout=CHECKOUT,
    output:
        "results/claims/{part}.json",
    log:
        "logs/claims/{part}.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        versions=lambda w: imported_by(CLAIMS[w.part]),
        proved=sorted(proofs.checked()),
        code=revision("results/claims/{part}.json"),
    shell:
        command("claims", "results")


rule verdicts:
    input:
        parts=expand(rules.claims.output, part=CLAIMS),
        checkout=CHECKOUT,
    output:
        VERDICTS,
    log:
        "logs/verdicts.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        code=revision(VERDICTS),
    shell:
        command("verdicts", "parts")


rule gate:
    """Fail on a claim that does not hold or a control that passed, once the table can say why."""
    input:
        verdicts=[VERDICTS, "results/tables/claims.md"],
        checkout=CHECKOUT,
    output:
        touch("results/claims/passed"),
    log:
        "logs/gate.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(dict),
        code=revision("results/claims/passed"),
    shell:
        command("gate", "verdicts")


rule verify:
    """Compare the build's numbers with config/reference.json."""
    input:
        numbers=[*RESULTS, *expand("results/tables/{table}.csv", table=LISTED_TABLES)],
    log:
        "logs/verify.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(reference_settings),
    shell:
        command("verify", "numbers") + " && head -2 {log:q} | grep -v ' MB$'"


rule accept:
    """Make the build's numbers the reference."""
    input:
        numbers=rules.verify.input.numbers,
        gate=rules.gate.output,
    log:
        "logs/accept.log",
    conda:
        CONDA_ENV
    params:
        settings=as_json(reference_settings),
    shell:
        command("accept", "numbers")
