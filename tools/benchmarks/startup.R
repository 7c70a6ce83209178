# What a user waits for in a new process.

source("tools/benchmarks/trials.R")

in_new_r <- function(code) {
  time <- system.time(status <- system2("Rscript", c("-e", shQuote(code)), stdout = FALSE))
  stopifnot(status == 0)
  time[["elapsed"]]
}

# The two take turns, so that the machine's drift falls on both.
rounds <- replicate(21, c(
  fit = in_new_r(paste(
    "library(exactiv);",
    "iv_rank(math ~ small | assigned, star, id = pupil, time = grade, strata = school)"
  )),
  java = in_new_r("rJava::.jinit()")
))
compare(
  "a new Rscript that prints the fit of star (real data)", median(rounds["fit", ]),
  median(rounds["java", ]), "one that only starts Java", 1 / 2.5
)

set.seed(1)
small <- one_visit(270)
processes <- replicate(9, first_calls(
  iv_rank(y ~ d | z, small), small = small, times = 40,
  check = is_exact
))
in_yardsticks("270 people, median of the first forty calls", median(processes), 1 / 150)

women <- preterm()
in_yardsticks(
  paste0("the first autoplot() of a binary outcome, 823 people (", women$source, ")"),
  first_calls(
    autoplot(fit), rows = women$rows, check = \(plot) inherits(plot, "ggplot"),
    setup = fit <- suppressWarnings(iv_rank(y ~ d | z, rows, strata = site))
  ),
  1
)
