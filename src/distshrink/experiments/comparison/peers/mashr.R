library(mashr)

# Those of the vignette on data-driven covariances.
FALSE_SIGN_RATE <- 0.05
PRINCIPAL_COMPONENTS <- 5

# A row for each normal component: its weight, then the entries of its covariance.
fit <- function(y, errors) {
  data <- mash_set_data(y, matrix(errors, nrow(y), ncol(y)))
  components <- min(PRINCIPAL_COMPONENTS, ncol(y))
  strong <- get_significant_results(mash_1by1(data), FALSE_SIGN_RATE)
  if (length(strong) <= components) strong <- NULL # too few to give the components, so all rows are used
  learned <- cov_ed(data, cov_pca(data, components, subset = strong), subset = strong)
  law <- mash(data, c(cov_canonical(data), learned), outputlevel = 1, verbose = FALSE)$fitted_g

  # The weights are of the point mass, and then of every shape at each scale in turn.
  shapes <- t(sapply(law$Ulist, as.vector))
  covariances <- rbind(0, kronecker(law$grid^2, shapes))
  cbind(law$pi, covariances)[law$pi > 0, , drop = FALSE]
}
