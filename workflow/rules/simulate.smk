# Rules that play games, and write NetCDF.


rule grid:
    """One algorithm against one adversary or covariance process, at every n."""
    input:
        checkout=CHECKOUT,
    output:
        "results/{time}/{algorithm}/{adversary}.nc",
    log:
        "logs/{time}/{algorithm}/{adversary}.log",
    conda:
        CONDA_ENV
    resources:
        mem_mb=megabytes(game_settings),
        runtime=minutes(game_settings),
    params:
        settings=as_json(game_settings),
        versions=NUMERICS,
        code=code("results/{time}/{algorithm}/{adversary}.nc"),
        users_code=users_code,
    shell:
        'python3 "$SCRIPTS/grid.py" '
        "--settings {params.settings:q} --threads {threads} --output {output:q} &> {log:q}"


rule profile:
    """One algorithm's guarantees, and its runs on the Hadamard and polling data."""
    input:
        checkout=CHECKOUT,
    output:
        "results/profiles/{algorithm}.nc",
    log:
        "logs/profiles/{algorithm}.log",
    conda:
        CONDA_ENV
    resources:
        mem_mb=megabytes(profile_settings),
        runtime=minutes(profile_settings),
    params:
        settings=as_json(profile_settings),
        versions=MATHEMATICS,
        code=code("results/profiles/{algorithm}.nc"),
        users_code=users_code,
    shell:
        'python3 "$SCRIPTS/algorithm_profile.py" '
        "--settings {params.settings:q} --output {output:q} &> {log:q}"


rule worst_case:
    """The search for one algorithm's worst games."""
    input:
        checkout=CHECKOUT,
    output:
        "results/worst_cases/{algorithm}.nc",
    log:
        "logs/worst_cases/{algorithm}.log",
    conda:
        CONDA_ENV
    resources:
        mem_mb=megabytes(search_settings),
        runtime=minutes(search_settings),
    params:
        settings=as_json(search_settings),
        versions=NUMERICS,
        code=code("results/worst_cases/{algorithm}.nc"),
        users_code=users_code,
    shell:
        'python3 "$SCRIPTS/worst_case.py" '
        "--settings {params.settings:q} --output {output:q} &> {log:q}"


rule experiment:
    """One module of paper/experiments."""
    input:
        checkout=CHECKOUT,
    output:
        "results/experiments/{experiment}.nc",
    log:
        "logs/experiments/{experiment}.log",
    priority: 1  # the longest jobs, and the claims wait for them
    conda:
        CONDA_ENV
    resources:
        mem_mb=megabytes(experiment_settings),
        runtime=minutes(experiment_settings),
    params:
        settings=as_json(experiment_settings),
        versions=MATHEMATICS,
        code=code("results/experiments/{experiment}.nc"),
        users_code=users_code,
    shell:
        'python3 "$SCRIPTS/experiment.py" '
        "--settings {params.settings:q} --output {output:q} &> {log:q}"
