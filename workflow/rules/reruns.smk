# What each job depends on: the results that it reads, and the code that it runs.

# Every job takes this file as an input. It is new in a clone, whose committed outputs would pass
# as up to date, and when .snakemake has been deleted, with all that was known of the outputs.
CHECKOUT = Path(".snakemake/checkout")
if not CHECKOUT.exists():
    CHECKOUT.parent.mkdir(exist_ok=True)
    CHECKOUT.touch()

DIGESTS = reruns.take_digests(digests.of_bytes, digests.of_code)


@cache
def revision_of(output):
    return reruns.revision(output, DIGESTS)


def revision(first_output):
    """For `params: code=`. It changes when a file that the job imported has changed."""
    return lambda wildcards: revision_of(first_output.format(**wildcards))


def users_code(**stems_by_kind):
    """Digests of the user's own modules behind these entries of the config."""
    used = [entry(kind, stem) for kind, stems in stems_by_kind.items() for stem in stems]
    return [digests.of_users_module(one.module) for one in used if one.module]


def users_code_in_game(wildcards):
    opponent = {OPPONENTS[wildcards.time]: [wildcards.adversary]}
    return users_code(algorithms=[wildcards.algorithm], **opponent)


def users_algorithm(wildcards):
    return users_code(algorithms=[wildcards.algorithm])


def users_code_in_experiment(wildcards):
    is_refinement = wildcards.experiment == "refinement"
    return users_code(covariances=entries.stems(REFINED) if is_refinement else [])


def read_by(path):
    """The result files that a module names in `results.one` and `results.all`."""
    return plan.needs(path, [*RESULTS, VERDICTS])


def notebook_inputs(wildcards):
    path = NOTEBOOKS[wildcards.notebook]
    return [
        *read_by(path),
        *expand("figures/{name}.png", name=plan.mentions(path, "show_figure")),
        *expand("results/tables/{name}.md", name=plan.mentions(path, "show_table")),
    ]


@cache
def notebook_code(name):
    """A notebook runs in a process of its own, so it is taken to use the whole library."""
    files = {*syntax.sources(NOTEBOOKS[name]), *plan.library()} - {NOTEBOOKS[name]}
    names = sorted(file.relative_to(plan.ROOT).as_posix() for file in files)
    code = digests.of_bytes(repr([DIGESTS[name] for name in names]).encode())
    return code, digests.of_text([NOTEBOOKS[name]])
