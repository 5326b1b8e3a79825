#import "results.typ": *

= Every claim and its verdict <claims>

Brackets hold #level intervals over seeds: Student's for means and for the logarithm of a paired ratio, Wilson's for shares, and a bootstrap for counts. For the pretrained model they are the jackknife's, over images. For a least or
greatest value, they hold the least or greatest of each end. A letter marks a criterion that we changed after seeing its result; the notes follow the tables. The
criteria of the studies of dimensions and of the pretrained model were first written down before their results were seen, though after pilot runs. The others were first recorded together with their results.

#let colours = (
  "holds": "#1a7f37", "holds with caveat": "#9a6700", "erratum": "#0550ae", "does not hold": "#cf222e", "too close to call": "#57606a",
)
#let revisions = ("paper", "ours").map(origin => column("claims", "revised", origin: origin)).flatten().filter(note => note not in (none, "")).dedup()
#let letter(note) = if note in revisions { numbering("(a)", revisions.position(other => other == note) + 1) }
#let claims(origin, source) = ruled(
  ("Claim", source, "Criterion", "Measured", "Verdict"),
  rows("claims", origin: origin).map(row => (
    with-code(row.claim), row.source, [#with-code(row.criterion) #strong(letter(row.revised))], with-code(row.measured),
    text(fill: rgb(colours.at(row.verdict)), strong(row.verdict)),
  ).map(table.cell.with(breakable: false))),
  size: 8.5pt,
  columns: (2.7fr, 1.5fr, 3fr, 2.5fr, 1.15fr),
  fill: (_, y) => if y > 0 and calc.even(y) { luma(245) },
)

== The paper's claims

#block(sticky: true)[Of these #rows("claims", origin: "paper").len() claims, #tally("paper").]
#claims("paper", "Source")

== Our own statements

#block(sticky: true)[
  The paper prompted these but does not make them, so a failure here is no fault of the paper. Of the #rows("claims", origin: "ours").len() statements, #tally("ours").
]
#claims("ours", "Prompted by")

== Criteria changed after the results were seen

#enum(numbering: "(a)", ..revisions.map(note => [#with-code(upper(note.first()) + note.slice(1)).]))
