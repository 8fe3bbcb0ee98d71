# Times survreg on columns of doubles: value, failed, and perhaps a feature.
# Prints the best time in seconds, the scale and the coefficients.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
rows <- as.data.frame(matrix(numbers, nrow = as.integer(arguments[2])))
model <- if (ncol(rows) > 2) Surv(V1, V2) ~ V3 else Surv(V1, V2) ~ 1

best <- Inf
began <- Sys.time()
since <- function(then) as.numeric(Sys.time() - then, units = "secs")
repeat {
  start <- Sys.time()
  fit <- survreg(model, rows, dist = arguments[3])
  best <- min(best, since(start))
  if (since(began) > 3) break
}
cat(sprintf("%.17g", c(best, fit$scale, coef(fit))))
