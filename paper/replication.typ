#import "stored.typ": *

#set document(title: "A replication of Distributional Shrinkage I", date: none)
#set page(paper: "a4", margin: (x: 2.2cm, y: 2.2cm), numbering: "1")
#set text(size: 10.5pt)
#set par(justify: true)
#set heading(numbering: "1.1")
#show heading: set block(above: 1.3em, below: 0.75em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show raw: set text(size: 1.05em)
#show figure.caption: it => align(left, text(size: 9pt, it))
#show figure.where(kind: table): set figure.caption(position: top)
#show figure: set block(spacing: 1.4em)

#align(center)[
  #text(size: 17pt)[Denoising a distribution: a replication of \ _Distributional Shrinkage I_]

  The distshrink project, independent of the original author
]

#if own-network or own-training {
  align(center, strong[This run changes the paper's #if own-network [network] else [training], so its verdicts on learned scores are not about the paper's (@method).])
}
#show figure.where(kind: table): set block(breakable: added != ()) // a user's rows can outgrow the page
#show figure.where(kind: table): set figure(placement: if added == () { auto }) // or text stops short of a long one

#include "opening.typ"
#include "method.typ"
#include "figures.typ"
#include "theory.typ"
#include "training_length.typ"
#include "comparison.typ"
#include "real_data.typ"
#include "dimensions.typ"
#include "pretrained.typ"
#include "discussion.typ"

#[
  #set text(size: 9pt)
  #set par(justify: false)
  #bibliography("references.bib", title: "References", style: "ieee")
]

#counter(heading).update(0)
#set heading(numbering: "A.1", supplement: "Appendix")
#include "assumptions.typ"
#include "learning.typ"
#include "diffusion.typ"
#include "exact_scores.typ"
#include "full_results.typ"
#include "library.typ"
#include "calibration.typ"
#include "claims.typ"
#include "provenance.typ"
