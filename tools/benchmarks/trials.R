# Simulated trials for the rank suites. Controls take nothing.

# A fifth of the treated take nothing, and the others a share of the dose.
one_visit <- function(n) {
  z <- rep_len(0:1, n)
  d <- z * rbinom(n, 1, 0.8) * runif(n, 0.3, 1)
  data.frame(z, d, y = 0.3 * d + rnorm(n))
}

# Everyone is seen at every visit, and outcomes are correlated within people.
many_visits <- function(n, visits) {
  rows <- expand.grid(id = seq_len(n), time = seq_len(visits))
  rows$z <- rows$id %% 2
  rows$d <- rows$z * runif(nrow(rows), 0.3, 1)
  rows$y <- 0.3 * rows$d + rnorm(n)[rows$id] + rnorm(nrow(rows))
  rows
}

# Each person's rank score for no effect, ready for coin, which is not timed for this.
person_scores <- function(rows) {
  id <- if (is.null(rows$id)) seq_len(nrow(rows)) else rows$id
  cell <- paste(rows$time, rows$block, character(nrow(rows)))
  scores <- ave(rows$y, cell, FUN = function(y) 2 * rank(y, na.last = "keep") - sum(!is.na(y)) - 1)
  first <- !duplicated(id)
  people <- data.frame(
    score = rowsum(scores, id, reorder = FALSE, na.rm = TRUE)[, 1], arm = factor(rows$z[first])
  )
  if (!is.null(rows$block)) {
    people$block <- factor(rows$block[first])
    people <- droplevels(people[ave(rows$z[first], people$block, FUN = var) > 0, ])
  }
  people
}
