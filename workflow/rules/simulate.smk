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
        mem_mb=megabytes(grid_settings),
        runtime=minutes(grid_settings),
    params:
        settings=as_json(grid_settings),
        versions=NUMERICS,
        code=revision("results/{time}/{algorithm}/{adversary}.nc"),
        users_code=users_code_in_game,
    shell:
        command("grid")


# Python takes a second to start, so the config's pairings are played a whole row to a job.
# A user's adversary is left to the rule above, so that editing it reruns no other game.
for name, (time, algorithms, listed) in GRIDS.items():
    adversaries = [stem for stem in listed if stem in BUILT_IN["adversaries"]]
    if not adversaries:
        continue

    rule:
        name:
            name
        input:
            checkout=CHECKOUT,
        output:
            expand("results/{time}/{{algorithm}}/{adversary}.nc", time=time, adversary=adversaries),
        log:
            f"logs/{time}/{{algorithm}}.log",
        wildcard_constraints:
            algorithm="|".join(map(re.escape, algorithms)),
        conda:
            CONDA_ENV
        resources:
            mem_mb=megabytes(row_settings(time, adversaries)),
            runtime=minutes(row_settings(time, adversaries)),
        params:
            settings=as_json(row_settings(time, adversaries)),
            versions=NUMERICS,
            code=revision(f"results/{time}/{{algorithm}}/{adversaries[0]}.nc"),
            users_code=users_algorithm,
        shell:
            command("grid")

    workflow.ruleorder(name, "grid")


rule profile:
    """One algorithm's guarantees, its runs on the Hadamard and polling data, and its worst cases."""
    input:
        checkout=CHECKOUT,
    output:
        "results/profiles/{algorithm}.nc",
        "results/worst_cases/{algorithm}.nc",
    log:
        "logs/profiles/{algorithm}.log",
    conda:
        CONDA_ENV
    resources:
        mem_mb=megabytes(profile_settings),
        runtime=minutes(profile_settings),
    params:
        settings=as_json(profile_settings),
        versions=NUMERICS | versions("river"),
        code=revision("results/profiles/{algorithm}.nc"),
        users_code=users_algorithm,
    shell:
        command("algorithm_profile")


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
        versions=lambda w: imported_by(EXPERIMENTS[w.experiment]),
        code=revision("results/experiments/{experiment}.nc"),
        users_code=users_code_in_experiment,
    shell:
        command("experiment")
