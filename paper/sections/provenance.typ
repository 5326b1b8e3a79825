#import "results.typ": *

= How this article was built <provenance>

#set par(justify: false)
`snakemake --cores all` built this article from commit #raw(results.commit), with
#results.versions.pairs().map(((name, version)) => [#name~#version]).join(", "). The studies of training length, of dimensions, of a pretrained model, of other methods, of real data and of coverage are too long for every run, so it reads their stored
tables from `results/reference/`. The targets `training_length`, `dimensions`, `pretrained`, `compare` and `calibration` recompute those. The config was:

#let listed(value) = if type(value) == dictionary {
  "{" + value.pairs().map(((key, inner)) => key + ": " + listed(inner)).join(", ") + "}"
} else if type(value) == array {
  "[" + value.map(listed).join(", ") + "]"
} else if value == none {
  "null"
} else {
  str(value)
}
#ruled(("Key", "Value"), config.pairs().map(((key, value)) => (raw(key), raw(listed(value)))), size: 7.5pt, columns: (auto, 1fr))
