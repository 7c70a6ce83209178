# Whole exact fits of a time to an event: both effects with their sets, and the hazard ratio.

# Treatment stretches time by half, and 60% of controls would start it at some point. About three
# quarters have the event. `...` are further columns.
crossover <- function(n, rate = 1, z = rep_len(0:1, n), ...) {
  untreated <- rexp(n, rate)
  start <- ifelse(z == 1, 0, ifelse(runif(n) < 0.6, untreated * runif(n), Inf))
  death <- pmin(start, untreated) + 1.5 * pmax(untreated - start, 0)
  cutoff <- runif(n, 1, 3)
  time <- pmin(death, cutoff)
  data.frame(z, time, event = death <= cutoff, exposed = pmax(time - start, 0), cutoff, ...)
}

# The median of a new process's first `times` fits. Loading survival is not counted on either side.
fitting <- function(trial, times, heap = NULL) {
  first_calls(
    iv_survival(Surv(time, event) ~ exposed | z, trial, censor_time = "cutoff",
                strata = trial[["stratum"]], cluster = trial[["cluster"]]),
    trial = trial, setup = library(survival), times = times, heap = heap,
    check = is_exact
  )
}

log_rank_tests <- function(trial) {
  100 * first_calls(survdiff(Surv(time, event) ~ z, trial), trial = trial,
                    setup = library(survival), times = 21)
}

set.seed(1)
for (people in c(1e3, 1e4)) {
  trial <- crossover(people)
  case <- paste(format(people, big.mark = ","), "people")
  peer <- log_rank_tests(trial)
  compare(paste0(case, ", first 5 fits"), fitting(trial, 5), peer, "100 survdiff()", 1)
  fit <- function() iv_survival(Surv(time, event) ~ exposed | z, trial, censor_time = "cutoff")
  compare(paste0(case, ", warm"), fit, peer, "100 survdiff()", 1)
}
trial <- crossover(1e5)
compare("100,000 people, 1 GB heap", fitting(trial, 1, "1g"), log_rank_tests(trial),
        "100 survdiff()", 1)

in_months <- crossover(1000)
in_months[-c(1, 3)] <- ceiling(12 * in_months[-c(1, 3)])
clinic <- rep_len(1:60, 1000)
village <- rep_len(1:200, 4000)
one_year <- function(n, events, ...) {
  trial <- crossover(n, rate = 1.3 * events / n, ...)
  trial$exposed <- pmax(0, trial$exposed - pmax(0, trial$time - 1))
  trial$event <- trial$event & trial$time < 1
  trial$time <- pmin(trial$time, 1)
  trial$cutoff <- 1
  trial
}
awkward <- list(
  "50 people" = crossover(50),
  "1,000 people, whole months" = in_months,
  "1,000 people, a dozen events" = crossover(1000, rate = 0.008),
  "500 pairs" = crossover(1000, stratum = rep(1:500, each = 2)),
  "1,000 people in 60 clusters" = crossover(1000, z = clinic %% 2, cluster = clinic),
  "4,000 people in 4 strata, about 90 events, one censoring time" =
    one_year(4000, 90, stratum = sample(4, 4000, replace = TRUE)),
  "the same in 200 clusters and no strata" = one_year(4000, 90, z = village %% 2, cluster = village)
)
for (case in names(awkward)) {
  in_yardsticks(case, fitting(awkward[[case]], 1), target = 2)
}
