# Looks for trials on which `iv_rank()` is slow or not exact: first among random designs, and then
# on the hard ones that docs/performance.md lists. All data are simulated. It takes a few minutes.

library(exactiv)
options(cli.progress_show_after = Inf)

simulate <- function(units, size = 1, visits = 1, treated = units / 2, strata = 1,
                     outcome = "continuous", dose = "partial") {
  rows <- expand.grid(time = seq_len(visits), id = seq_len(units * size))
  rows$cluster <- (rows$id - 1) %/% size + 1
  rows$stratum <- rows$cluster %% strata
  rows$z <- as.numeric(rows$cluster <= treated)
  n <- nrow(rows)
  rows$d <- switch(dose,
    partial = rows$z * round(runif(n), 2),
    binary = rbinom(n, 1, 0.1 + 0.6 * rows$z),
    irrelevant = runif(n)
  )
  y <- 0.25 * rows$d + rnorm(n) + (visits > 1) * rnorm(units * size)[rows$id] +
    (size > 1) * rnorm(units, sd = 0.3)[rows$cluster]
  rows$y <- switch(outcome,
    continuous = y, rounded = round(y, 1), five = pmax(-2, pmin(2, round(y))),
    binary = as.numeric(y > 0.5), zeros = pmax(0, y - 0.5)
  )
  rows
}

run <- function(rows, scores = "rank", limit = 60) {
  start <- Sys.time()
  setTimeLimit(elapsed = limit, transient = TRUE)
  on.exit(setTimeLimit())
  distribution <- tryCatch(
    suppressWarnings(glance(iv_rank(
      y ~ d | z, rows, id = "id", time = "time", strata = "stratum", cluster = "cluster",
      scores = scores
    ))$distribution),
    exactiv_error = function(e) class(e)[1], error = function(e) "unfinished"
  )
  data.frame(distribution, seconds = round(as.numeric(Sys.time() - start, units = "secs"), 2))
}

one_of <- function(...) c(...)[sample.int(length(c(...)), 1)]

random_design <- function() {
  people <- one_of(10, 20, 30, 50, 80, 135, 300, 1000, 3000, 20000, 1e5)
  size <- if (people >= 1000) one_of(1, 1, 1, 1, 10, 50) else 1
  units <- people / size
  treated <- max(2, floor(one_of(units / c(2, 2, 2, 3, 10), pmin(units / 2, c(5, 50)))))
  data.frame(
    units, size, treated, visits = if (people > 3000) 1 else one_of(1, 1, 1, 4, 12),
    strata = max(1, min(treated, floor(one_of(1, 1, 1, 4, units / 20, units / 2)))),
    outcome = one_of("continuous", "continuous", "rounded", "five", "binary", "zeros"),
    dose = one_of("partial", "partial", "binary", "binary", "irrelevant")
  )
}

set.seed(1)
sweep <- do.call(rbind, replicate(300, simplify = FALSE, {
  design <- random_design()
  scores <- if (design$strata > 1) one_of("rank", "rank", "aligned") else "rank"
  cbind(design, scores, run(do.call(simulate, design), scores, limit = 5))
}))
print(table(sweep$distribution, cut(sweep$seconds, c(0, 0.1, 1, 5, Inf), right = FALSE)))
print(sweep[sweep$seconds >= 5 | sweep$distribution != "exact", ], row.names = FALSE)

hard <- alist(
  `irrelevant instrument, 100,000 people` = run(simulate(1e5, dose = "irrelevant")),
  `50 treated of 100,000, doses in both arms` = run(simulate(1e5, treated = 50, dose = "binary")),
  `30 clusters of 100` = run(simulate(30, 100)),
  `40 clusters of 100` = run(simulate(40, 100)),
  `60 clusters of 100` = run(simulate(60, 100)),
  `130 clusters of 100` = run(simulate(130, 100)),
  `200 clusters of 100` = run(simulate(200, 100)),
  `200 clusters of 500` = run(simulate(200, 500))
)
print(do.call(rbind, lapply(hard, eval)))
