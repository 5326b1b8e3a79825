if config["leaderboard"]["rerun"]:
    join_plan("reported")  # a misspelt name is refused here, where Snakemake shows the message plainly


rule rank:
    input:
        rows=lambda wildcards: join_plan("reported").inputs(),
        code=code("leaderboard"),
    output:
        table=table_files("leaderboard"),
        figure=figure_files("leaderboard"),
        text="results/leaderboard.txt",
    log:
        "logs/rank.log",
    localrule: True
    conda:
        CONDA
    resources:
        **needs(500),
    params:
        plan=lambda wildcards: join_plan("reported").plain(),
    script:
        "../scripts/leaderboard.py"


rule leaderboard:
    """Has no output, so it always prints."""
    input:
        standing_for("leaderboard", rules.rank.output),
        with_intermediates([rules.rank.output.text]),
        text=rules.rank.output.text,
    log:
        "logs/leaderboard.log",
    localrule: True
    conda:
        CONDA
    shell:
        "tee {log:q} <{input.text:q}"


rule rebuild_joined:
    input:
        rows=lambda wildcards: join_plan(*every_part()).inputs(),
        code=code("rebuild_joined"),
    output:
        # Snakemake empties these first, so that nothing stays of a study that is now left out.
        directory(expand("results/joined/{folder}", folder=["paper", "figures", "results"])),
        notes="results/joined/notes.txt",
    log:
        "logs/rebuild_joined.log",
    localrule: True
    conda:
        CONDA
    resources:
        **needs(700),
    params:
        plan=lambda wildcards: join_plan(*every_part()).plain(),
        shown=ENTRANTS.shown(),
    script:
        "../scripts/rebuild_joined.py"


use rule leaderboard as joined with:
    input:
        standing_for("joined", rules.rebuild_joined.output),
        with_intermediates([rules.rebuild_joined.output.notes]),
        text=rules.rebuild_joined.output.notes,
    log:
        "logs/joined.log",
