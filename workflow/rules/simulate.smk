# Rules that play games, and write NetCDF.


rule grid:
    """One algorithm against one adversary or covariance process, at every n."""
    input:
        grid_code,
    output:
        "results/{time}/{algorithm}/{adversary}.nc",
    log:
        "logs/{time}/{algorithm}/{adversary}.log",
    benchmark:
        "logs/{time}/{algorithm}/{adversary}.tsv"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=megabytes(grid_settings),
        runtime=minutes(grid_settings),
    params:
        settings=grid_settings,
    script:
        "../scripts/grid.py"


rule profile:
    """One algorithm's guarantees, and its runs on the Hadamard and polling data."""
    input:
        lambda w: code(PIPELINE / "profiles.py", plan.home("algorithms", w.algorithm)),
    output:
        "results/profiles/{algorithm}.nc",
    log:
        "logs/profiles/{algorithm}.log",
    benchmark:
        "logs/profiles/{algorithm}.tsv"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=megabytes(profile_settings),
        runtime=minutes(profile_settings),
    params:
        settings=profile_settings,
    script:
        "../scripts/algorithm_profile.py"


rule experiment:
    """One module of paper/experiments."""
    input:
        lambda w: code(EXPERIMENTS[w.experiment]),
    output:
        "results/experiments/{experiment}.nc",
    log:
        "logs/experiments/{experiment}.log",
    benchmark:
        "logs/experiments/{experiment}.tsv"
    priority: 1  # the longest jobs, and the claims wait for them
    conda:
        "../../environment.yml"
    resources:
        mem_mb=megabytes(experiment_settings),
        runtime=minutes(experiment_settings),
    params:
        settings=experiment_settings,
    script:
        "../scripts/experiment.py"
