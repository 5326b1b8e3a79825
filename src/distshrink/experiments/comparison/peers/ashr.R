library(ashr)

# A row for each uniform component: its weight and its two ends.
fit <- function(y, errors) {
  # What ?ash advises for effects that may be asymmetric, about an unknown mode, when the aim is not a test.
  # Its warning about this pair of settings concerns false sign rates, which we do not use.
  fitted <- ash(y[, 1], errors, mixcompdist = "halfuniform", mode = "estimate", method = "shrink", outputlevel = 0)
  law <- get_fitted_g(fitted)
  cbind(law$pi, law$a, law$b)
}
