# Every slope inside the fit's 2/3 set, and a value in each gap between them.
candidates <- function(rows, fit) {
  slopes <- unlist(lapply(split(rows, rows$time), function(visit) {
    outer(visit$y, visit$y, "-") / outer(visit$d, visit$d, "-")
  }))
  slopes <- sort(unique(round(slopes[is.finite(slopes)], 12)))
  betas <- sort(c(slopes, slopes[-1] - diff(slopes) / 2))
  betas[p_value(fit, betas) >= 1 / 3]
}

test_that("the omnibus statistic is the largest of coin's over the whole set", {
  skip_if_not_installed("coin")
  withr::local_seed(20)
  rows <- repeated_trial(30, 3)
  fit <- iv_rank(y ~ d | z, rows, id = id, time = time)
  betas <- candidates(rows, fit)
  peer <- vapply(betas, function(beta) {
    scores <- data.frame(visit_scores(rows, beta), arm = gl(2, 1, 30))
    coin::statistic(coin::independence_test(X1 + X2 + X3 ~ arm, scores, teststat = "quadratic"))
  }, 1)
  alpha <- pchisq(median(peer) + 1e-6, 3, lower.tail = FALSE)
  check <- iv_check(fit, min_per_arm = 5, alpha = min(alpha, 0.6))
  expect_equal(tidy(check)$statistic, max(peer), tolerance = 1e-10)
  expect_equal(tidy(check)$p.value, pchisq(max(peer), 3, lower.tail = FALSE))
  expect_equal(tidy(check)$conf.level, 2 / 3 - min(alpha, 0.6))
})

test_that("a contrast's reinforced set holds the values that both tests keep", {
  withr::local_seed(21)
  rows <- repeated_trial(40, 3)
  rows$y <- rows$y + 0.4 * rows$d * rows$time
  fit <- iv_rank(y ~ d | z, rows, id = id, time = time)
  betas <- candidates(rows, fit)
  deviates <- vapply(betas, function(beta) {
    q <- visit_scores(rows, beta) %*% c(-1, 0, 1)
    abs(sum(q[c(TRUE, FALSE)])) / sqrt(20 * 20 / (40 * 39) * sum(q^2))
  }, 1)
  limit <- median(deviates) + 1e-6
  check <- iv_check(fit, "trend", alpha = 2 * pnorm(-limit), min_per_arm = 5)
  expect_equal(tidy(check)$statistic, max(deviates))
  pieces <- conf_set(check)
  inside <- vapply(betas, function(beta) {
    any(beta > pieces$low + ifelse(pieces$low.closed, -1e-10, 1e-10) &
          beta < pieces$high + ifelse(pieces$high.closed, 1e-10, -1e-10))
  }, TRUE)
  expect_equal(inside, deviates <= limit)
  expect_equal(tidy(iv_check(fit, c(-2, 0, 2), min_per_arm = 5))$statistic, max(deviates))
})

test_that("an effect that changes sign over the visits empties the reinforced set", {
  withr::local_seed(22)
  rows <- repeated_trial(60, 2, missed = 0)
  rows$y <- rows$y + 4 * rows$d * (rows$time - 1.5)
  check <- iv_check(iv_rank(y ~ d | z, rows, id = id, time = time))
  expect_equal(tidy(check)$conf.shape, "empty")
  expect_output(print(check), "reinforced set is empty")
})

test_that("a repeated visit makes the covariance singular and costs a degree of freedom", {
  withr::local_seed(23)
  rows <- repeated_trial(50, 2, missed = 0)
  thrice <- rbind(rows, transform(rows[rows$time == 2, ], time = 3))
  check <- iv_check(iv_rank(y ~ d | z, thrice, id = id, time = time))
  twice <- iv_check(iv_rank(y ~ d | z, rows, id = id, time = time, visit_weights = 1:2))
  expect_equal(tidy(check)[c("statistic", "df")], tidy(twice)[c("statistic", "df")])
  expect_output(print(check), "singular")
})

test_that("thin visits are left out, and too few are an error", {
  withr::local_seed(24)
  rows <- repeated_trial(50, 3, missed = 0)
  rows$y[rows$time == 3 & rows$id > 20] <- NA
  fit <- iv_rank(y ~ d | z, rows, id = id, time = time)
  expect_equal(iv_check(fit)$visits, 1:2)
  expect_error(iv_check(fit, min_per_arm = 26), "minimum per arm of at most 25")
  expect_error(iv_check(fit, 1:4), "4 weights")
  expect_error(iv_check(fit, alpha = 0.7), "`alpha` must be")
  expect_error(iv_check(rows), "`fit` must be a fit from")
})

test_that("an empty set leaves nothing to check", {
  trial <- data.frame(z = rep(0:1, each = 20), d = 0, y = 1:40)
  check <- iv_check(suppressWarnings(iv_rank(y ~ d | z, trial)))
  expect_equal(tidy(check)$statistic, NA_real_)
  expect_output(print(check), "nothing to check")
})
