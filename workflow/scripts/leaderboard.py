from distshrink.pipeline.jobs import logged

with logged(snakemake.log[0]):
    from distshrink.experiments.common.style import save
    from distshrink.experiments.leaderboard.figure import leaderboard_figure
    from distshrink.experiments.leaderboard.join import join
    from distshrink.experiments.leaderboard.plan import JoinPlan
    from distshrink.experiments.leaderboard.ranking import leaderboard_table
    from distshrink.experiments.leaderboard.text import printed
    from distshrink.files import write_text
    from distshrink.pipeline.tables import write_table

    studies, notes = join(JoinPlan.from_plain(snakemake.params.plan))
    board = leaderboard_table(studies)
    write_table(snakemake.output.table, board)
    save(leaderboard_figure(board), snakemake.output.figure)
    write_text(snakemake.output.text, printed(board, notes))
