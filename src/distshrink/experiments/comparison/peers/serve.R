# Answers requests with the function fit(y, errors) of the script named on the command line.
source(commandArgs(trailingOnly = TRUE))

requests <- file("stdin", "r")
repeat {
  cat("<ready>\n")
  folder <- readLines(requests, n = 1)
  if (length(folder) == 0) break
  y <- unname(as.matrix(read.csv(file.path(folder, "y.csv"), header = FALSE, colClasses = "numeric")))
  errors <- scan(file.path(folder, "errors.csv"), quiet = TRUE)
  write.table(fit(y, errors), file.path(folder, "sample.csv"), sep = ",", row.names = FALSE, col.names = FALSE)
}
