library(deconvolveR)

# The step and the degrees of freedom of the normal example in ?deconv.
STEP <- 0.2
FREEDOM <- 6
MOST_POINTS <- 500 # deconv multiplies square matrices of this size; it binds only if the data span 100 sigma

# A row for each point of the grid: its mass, and the two ends of its cell.
fit <- function(y, errors) {
  sigma <- errors[1]
  z <- y[, 1] / sigma # the normal family has unit variance
  step <- max(STEP, diff(range(z)) / MOST_POINTS)
  tau <- seq(min(z), max(z), by = step)
  masses <- deconv(tau = tau, X = z, family = "Normal", pDegree = FREEDOM)$stats[, "g"]
  cbind(masses, sigma * (tau - step / 2), sigma * (tau + step / 2))
}
