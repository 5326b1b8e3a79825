from distshrink.pipeline.jobs import logged

with logged(snakemake.log[0]):
    from pathlib import Path

    from distshrink.experiments.leaderboard.join import join
    from distshrink.experiments.leaderboard.plan import JoinPlan
    from distshrink.experiments.leaderboard.rebuild import write_study
    from distshrink.files import write_text

    plan, notes_file = JoinPlan.from_plain(snakemake.params.plan), Path(snakemake.output.notes)
    studies, notes = join(plan)
    for study, joined in studies.items():
        write_study(study, joined, Path(plan.folder), notes_file.parent, snakemake.params.shown)
    write_text(notes_file, "\n".join([f"Joined {', '.join(studies)} under {notes_file.parent}.", *notes, ""]))
