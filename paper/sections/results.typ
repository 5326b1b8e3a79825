// Every number in the article comes through here. The workflow writes results.json beside these files.
#let results = json("results.json")
#let config = results.config
#let signals = ("gaussian", "mixture", "square", "torus")
#let denoisers = ("identity", "tweedie", "first", "second")
// What a user's config adds, or changes from the paper's recipe.
#let additions(key, own) = {
  let lines = config.at(key)
  if lines == none { () } else { lines.keys().filter(name => name not in own and lines.at(name) != none) }
}
#let added = additions("denoisers", denoisers) + additions("signals", signals)
#let own-network = config.training.network != "builtin"
#let weight-decay = config.training.weight_decay
#let paper-rate = 1e-3
#let own-training = (config.training.epochs, config.learned.train_size) != (10, 6400) or config.training.learning_rate != paper-rate or weight-decay > 0
#let conventions = ("first_coordinate", "pooled", "coordinate_mean", "sliced", "exact")

#let stored(name) = name in results.tables
#let rows(name, ..keys) = results.tables.at(name).filter(row => keys.named().pairs().all(((key, value)) => row.at(key) == value))
#let one(name, ..keys) = rows(name, ..keys).first()
#let column(name, field, ..keys) = rows(name, ..keys).map(row => row.at(field))
#let finding(words) = rows("claims").find(row => words in row.claim)
#let holds(words) = finding(words).verdict == "holds"
#let distinct(name, field, ..keys) = column(name, field, ..keys).dedup()
#let mean(values) = values.sum() / values.len()

#let fixed(value, digits: 3) = if value == none { "–" } else {
  let parts = str(calc.round(value, digits: digits)).split(".")
  let fraction = parts.at(1, default: "")
  parts.first() + if digits > 0 { "." + fraction + "0" * (digits - fraction.len()) }
}
#let tenths = fixed.with(digits: 1)
#let hundredths = fixed.with(digits: 2)
#let factor(value) = fixed(value, digits: if value == none or value < 10 { 2 } else { 0 })
#let percent(value) = if value == none { "–" } else { fixed(100 * value, digits: 0) + "%" }
#let nominal = 0.95 // the level of every interval
#let level = percent(nominal)
#let count(value) = str(value).rev().clusters().chunks(3).map(array.join).join(",").rev()
#let roughly(value) = count(int(calc.round(value, digits: calc.min(0, 1 - calc.floor(calc.log(value)))))) // two digits
#let counted(number, noun) = count(number) + " " + noun + if number != 1 { "s" }
#let power-above(value) = $10^#(calc.ceil(calc.log(calc.max(value, 1e-9))))$ // the tables keep ten digits
#let span(values, format: hundredths) = {
  let known = values.filter(value => value != none)
  if known == () { "–" } else { (format(calc.min(..known)), format(calc.max(..known))).dedup().join(" to ") }
}
#let interval(value, low, high, format: hundredths) = {
  format(value) + if low != none { " [" + format(low) + ",\u{a0}" + format(high) + "]" }
}
#let statistic(row, ..format) = interval(row.statistic, row.low, row.high, ..format)
#let listing(items) = items.join(", ", last: " and ")
#let names = (gaussian: "Gaussian", laplace: "Laplace", clusters_10d: "clusters in ten dimensions", rademacher: "Rademacher", three_point: "three-point")
#let plain(name) = names.at(name, default: name.replace("_", " "))
#let with-code(words) = words.split("`").enumerate().map(((index, part)) => if calc.odd(index) { raw(part) } else { part }).join()

#let ruled(header, cells, size: 9pt, ..options) = {
  set text(size: size)
  set par(justify: false)
  table(
    columns: header.len(), stroke: none, inset: (x: 4pt, y: 2.8pt), align: left, ..options,
    table.hline(), table.header(..header.map(strong), table.hline(stroke: 0.5pt)), ..cells.flatten(), table.hline(),
  )
}
#let tallest-picture = 21cm // a user's signals can make one longer than the page
#let fitted(path) = layout(space => {
  let full = image(path, width: space.width)
  if measure(full).height > tallest-picture { image(path, height: tallest-picture) } else { full }
})
#let picture(name, caption) = [#figure(fitted(name + ".pdf"), kind: image, placement: auto, caption: caption) #label(name)]

// Measurements that more than one section quotes.
#let theorems-hold = rows("claims").filter(row => row.source.match(regex("^(Theorem|Corollary) \\d$")) != none).all(row => row.verdict == "holds")
#let theorems = if theorems-hold [The theorems hold] else [Not every theorem holds in this run]
#let ranking-holds = holds("With a learned score, `first` and `second` beat")
#let tally(origin) = listing((
  ("holds", "holds", "hold"),
  ("holds with caveat", "holds with a caveat", "hold with a caveat"),
  ("erratum", "is an erratum", "are errata"),
  ("too close to call", "is too close to call", "are too close to call"),
  ("does not hold", "does not hold", "do not hold"),
).map(((verdict, singular, plural)) => {
  let number = rows("claims", origin: origin, verdict: verdict).len()
  if number > 0 [#number #if number == 1 { singular } else { plural }]
}).filter(part => part != none))
#let covered = rows("rates").filter(row => row.expected_slope != none)
#let slope-gap = hundredths(calc.ceil(100 * calc.max(..covered.map(row => calc.abs(row.slope - row.expected_slope)))) / 100)
#let matching(convention) = rows("wasserstein", convention: convention).filter(row => calc.abs(row.z) < config.claims.z_limit).len()
#let distance(signal, denoiser, convention) = one("wasserstein", signal: signal, denoiser: denoiser, convention: convention)
#let learned-gain = span(
  signals.slice(0, 2).map(signal => conventions.map(name => (
    distance(signal, "tweedie", name).mean / distance(signal, "second", name).mean
  ))).flatten(),
  format: tenths,
)
#let printed-gain(rival) = span(
  signals.slice(0, 2).map(signal => distance(signal, rival, "exact").published / distance(signal, "second", "exact").published),
  format: tenths,
)
#let training-size = config.learning_cost.train_sizes.sorted(key: size => calc.abs(calc.ln(size / config.learned.train_size))).first()
#let cost(signal, denoiser, size: training-size) = one("learning_cost", signal: signal, denoiser: denoiser, train_size: size)
#let exact-gain = span(signals.map(signal => cost(signal, "first").bias / cost(signal, "second").bias), format: tenths)
#let second-gain(..size) = span(signals.map(signal => cost(signal, "second", ..size).gain), format: tenths)
#let price-ratio(field) = span(signals.map(signal => (
  one("price", signal: signal, denoiser: "second").at(field) / one("price", signal: signal, denoiser: "tweedie").at(field)
)))
#let swept(..keys) = rows("learned_sweep", metric: "wasserstein", ..keys)
#let clear(denoiser) = swept(score: "learned", denoiser: denoiser).filter(row => row.gain_low >= 1)
#let sweep-settings = swept(score: "learned", denoiser: "second").len()
#let second-clear = [#clear("second").len() of #sweep-settings settings] + if clear("second") != () [, none of them below
  $eta$ = #calc.min(..clear("second").map(row => row.eta))]
#let order(step, score) = span(column("diffusion_orders", "order", step: step, score: score), format: tenths)
#let longest-run = calc.max(..config.diffusion.learned.steps)
#let diffused(step, score, steps) = mean(column("diffusion", "error", signal: "mixture", score: score, step: step, steps: steps))
#let final-errors = span(("first", "second", "heun").map(step => diffused(step, "learned", longest-run)), format: fixed)
#let tweedie-widths(signal) = rows("narrowing", signal: signal, denoiser: "tweedie").filter(row => (
  row.error == calc.min(..column("narrowing", "error", signal: signal, width: row.width))
)).map(row => row.width)
#let tweedie-limit = span(("points", "line").map(signal => calc.max(0, ..tweedie-widths(signal))), format: str)

#let distance-table(shown) = ruled(
  ("Signal", "Map", "Paper", ..shown.map(raw)),
  (
    distinct("wasserstein_with_additions", "signal").map(signal => (
      distinct("wasserstein_with_additions", "denoiser", signal: signal).map(denoiser => {
        let found(convention) = one("wasserstein_with_additions", signal: signal, denoiser: denoiser, convention: convention)
        let cells = shown.map(found).map(row => {
          let covers = row.published != none and row.low <= row.published and row.published <= row.high
          text(weight: if covers { "bold" } else { "regular" })[#fixed(row.mean) (#fixed(row.low)–#fixed(row.high))]
        })
        (if denoiser == "identity" { plain(signal) } else { "" }, raw(denoiser), fixed(found("exact").published), cells)
      }),
      table.hline(stroke: 0.3pt),
    )),
    table.cell(colspan: 3)[Values that match],
    shown.map(convention => [#matching(convention) of #rows("wasserstein", convention: convention).len()]),
  ),
  size: 9.5pt,
  inset: (x: 7pt, y: 2.8pt),
)
