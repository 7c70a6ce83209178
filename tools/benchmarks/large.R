# Whole exact fits of large trials with partial compliance, in a heap of 1 GB.

options(java.parameters = "-Xmx1g")
source("tools/benchmarks/trials.R")

fit_seconds <- function(trial, threads) {
  options(exactiv.threads = threads)
  median_seconds(function() iv_rank(y ~ d | z, trial, distribution = "exact"), budget = 6)
}

set.seed(1)
large <- one_visit(1e5)
million <- one_visit(1e6)
large_time <- fit_seconds(large, 2)
million_time <- fit_seconds(million, 2)
compare(
  "100,000 people", large_time, function() wilcox.test(y ~ z, large, conf.int = TRUE),
  "wilcox.test, approximate interval", 20
)
compare("1,000,000 people", million_time, function() order(million$y), "one order()", 1 / 75)
compare("1,000,000 people", million_time, large_time, "the fit of 100,000", 1 / 15)
compare("1,000,000 people, two threads", million_time, fit_seconds(million, 1), "one thread", 1.6)
