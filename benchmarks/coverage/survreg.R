# Two-sided 90 % bounds on quantiles at x = 0, for each test on standard input.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
p <- as.numeric(arguments[-1])
rows <- read.table(file("stdin"), header = TRUE)
model <- Surv(lower, upper, type = "interval2") ~ 1
if (any(rows$x != 0)) model <- update(model, . ~ x)

bounds <- function(test) {
  fit <- survreg(model, test, dist = arguments[1])
  at <- predict(fit, data.frame(x = 0), type = "uquantile", p = p, se.fit = TRUE)
  exp(c(at$fit - qnorm(0.95) * at$se.fit, at$fit + qnorm(0.95) * at$se.fit))
}
failed <- function(condition) rep(NaN, 2 * length(p))
for (test in split(rows, rows$test))
  cat(sprintf("%.12g", tryCatch(bounds(test), error = failed, warning = failed)), "\n")
