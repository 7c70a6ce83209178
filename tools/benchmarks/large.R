# Whole fits of large trials at the defaults, which must come out exact. A first call includes
# Java's start.

source("tools/benchmarks/trials.R")

first_fits <- function(trial, times = 1, heap = NULL, threads = NULL, summary = median) {
  first_calls(
    suppressWarnings(iv_rank(y ~ d | z, trial)),
    trial = trial, threads = threads,
    setup = options(exactiv.threads = threads), times = times, heap = heap,
    check = is_exact, summary = summary
  )
}

set.seed(1)
large <- one_visit(1e5)
compare(
  "100,000 people, first call", first_fits(large),
  seconds(function() wilcox.test(y ~ z, large, conf.int = TRUE)),
  "wilcox.test, approximate interval", 3
)

million <- one_visit(1e6)
ordering <- median_seconds(function() order(million$y), budget = 0.5)
taken <- first_fits(million, times = 5, summary = identity)
compare("1,000,000 people, first call", taken[1], ordering, "one order()", 1 / 30)
compare("the same, median of the first five", median(taken), ordering, "one order()", 1 / 30)
two <- first_fits(million, times = 5, heap = "1g", threads = 2)
compare("1,000,000 people in 1 GB, median of the first five", two, ordering, "one order()", 1 / 30)

men <- census()
first_five(
  paste0("247,199 men within birth years (", men$source, ")"), target = 0.75,
  suppressWarnings(iv_rank(y ~ d | z, rows, strata = year)), rows = men$rows, check = is_exact
)

awkward <- list(
  "an irrelevant instrument" = weak_instrument(1e5, 0),
  "a weak instrument" = weak_instrument(1e5, 0.006),
  "a weak instrument, heavy ties" =
    transform(weak_instrument(1e5, 0.006), d = round(10 * d), y = round(y, 1))
)
for (case in names(awkward)) {
  in_yardsticks(paste0("100,000 people, ", case, ", first call"), first_fits(awkward[[case]]), 2)
}
