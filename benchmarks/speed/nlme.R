# Times nlme on a CSV file like Device-B's: unit, temperature, time and value.
# Prints the best time in seconds, and the activation energy.
library(nlme)
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
rows$x <- 11604.518 * (1 / 468.15 - 1 / (rows$temperature + 273.15))

best <- Inf
for (turn in 1:15) {
  start <- Sys.time()
  fit <- nlme(value ~ -exp(b2) * (1 - exp(-exp(b1 + energy * x) * time)), rows,
              fixed = b1 + b2 + energy ~ 1, random = b1 + b2 ~ 1 | unit, start = c(-7.5, 0.35, 0.66))
  best <- min(best, as.numeric(Sys.time() - start, units = "secs"))
}
cat(sprintf("%.17g", c(best, fixef(fit)[3])))
