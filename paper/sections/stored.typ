// The stored studies, any of which may be absent. Every word for the outcome of a comparison comes through here.
#import "results.typ": *

#let verbs = (wins: "beats", ties: "ties", loses: "loses to", unclear: "cannot be told from")

// On the grids and on real data: geometric means over signals or data sets.
#let studied(study) = rows("contrasts", study: study, method: "second") != ()
#let groups(study) = distinct("contrasts", "group", study: study).filter(group => group != "all")
#let contrast(study, group, method, rival) = rows("contrasts", study: study, group: group, method: method, rival: rival).at(0, default: none)
#let ratio(row) = if row == none { "–" } else { interval(row.value, row.low, row.high, format: factor) }
#let verb(row) = if row == none { "was not compared with" } else { verbs.at(row.outcome) }
#let rivals = (linear: "linear rescaling", single_peer: "the best single peer", best_peer: "each cell’s best peer", tweedie: `tweedie`)
#let versus(row) = if row == none [was not compared] else [#verb(row) #rivals.at(row.rival) (#factor(row.value))]
#let versus-peers(study, group, method) = {
  let (single, best) = ("single_peer", "best_peer").map(rival => contrast(study, group, method, rival))
  [#versus(single) and #versus(best)]
}
#let single-peer(study, group) = rows("contrasts", study: study, group: group, rival: "single_peer").map(row => raw(row.single_peer.replace("peer_", ""))).at(0, default: "–")
#let marked(row) = text(weight: if row != none and row.outcome == "wins" { "bold" } else { "regular" }, ratio(row))
#let is-peer(method) = method.starts-with("peer_")
#let peers(name) = distinct(name, "method").filter(is-peer)
#let packaged = ("peer_xd", "peer_ash", "peer_ashr", "peer_deconvolver", "peer_mashr")
#let our-peers(name) = peers(name).filter(method => method not in packaged)
#let cells(name) = rows(name).map(row => (row.signal, row.noise, row.eta, row.n)).dedup().len()

// In the study of dimensions: one ratio for each setting.
#let has-dimensions = stored("dimensions") and stored("dimension_contrasts")
#let is-image(row) = row.signal in ("patches", "digits")
#let settings(method, rival, measure: "axes", ..keys) = rows("dimension_contrasts", method: method, rival: rival, measure: measure, ..keys)
#let synthetic(method, rival) = settings(method, rival).filter(row => not is-image(row))
#let won(found) = found.filter(row => row.outcome == "wins")
#let record(found, rival) = {
  let outcomes = verbs.keys().map(key => (key, found.filter(row => row.outcome == key).len())).filter(((_, number)) => number > 0)
  if found == () [was not compared with #rival] else if outcomes.len() == 1 {
    [#verb(found.first()) #rival#if found.len() > 1 [ in all #found.len() settings]]
  } else {
    listing(outcomes.enumerate().map(((index, (key, number))) => (
      if index == 0 [#verbs.at(key) #rival in #number of #found.len() settings] else [#verbs.at(key) it in #number]
    )))
  }
}
#let reach(found) = if won(found) == () [in no setting] else [in up to #calc.max(..won(found).map(row => row.dimension))~dimensions]
#let ratios(found) = span(found.map(row => row.value))

// The hidden axes in many dimensions, where the way of measuring decides the result.
#let many = 32
#let hidden(measure) = settings("conditioned second", "none linear", measure: measure, signal: "hidden_axes").filter(row => row.dimension >= many)
#let accuracies(found) = span(found.map(row => 1 / 2 + row.error), format: percent)
#let hidden-accuracy(score, method) = accuracies(
  rows("dimensions", measure: "classifier", signal: "hidden_axes", score: score, method: method).filter(row => row.dimension >= many),
)

// Findings that the abstract repeats.
#let remedies-cure = stored("training_length") and holds("With weight decay") and holds("With early stopping")
#let behind-ddim = stored("pretrained") and finding("On images, `second` is a better sampler than DDIM").verdict == "does not hold"

// The summaries of the reported real data.
#let summary(name, method, measure, ..keys) = if stored(name + "_summary") {
  rows(name + "_summary", part: "reported", method: method, measure: measure, ..keys).at(0, default: none)
}
#let coverage(row) = if row == none { "–" } else { interval(row.value, row.low, row.high, format: percent) }
#let fewest-readings = if studied("real_noise") { groups("real_noise").first() }
#let real-contrast(study, rival, method: "second") = contrast(
  study, if study == "real_noise" { fewest-readings } else { "gaussian" }, method, rival,
)
#let by-eta = rows("contrasts", study: "grid_by_eta", method: "second", rival: "linear")
#let data-sets(study) = rows("contrasts", study: study).first().data_sets

// A table's rows for each study and kind of noise, with `entries(study, group)` after the two labels.
#let study-rows(studies, entries) = studies.map(study => {
  let title = (comparison: "the grid", column: "real columns", table: "real tables", real_noise: "real records").at(study)
  let noise(group) = if study == "real_noise" [real, #group readings] else { plain(group) }
  let shown = groups(study) + if study == "comparison" { ("all",) }
  (
    shown.enumerate().map(((index, group)) => (if index == 0 { title } else { "" }, noise(group), entries(study, group))),
    table.hline(stroke: 0.3pt),
  )
})
