test_that("covariates give the ranks of least-squares residuals", {
  withr::local_seed(6)
  trial <- cbind(one_visit_trial(40), x = rnorm(40), g = gl(4, 10))
  fit <- iv_rank(y ~ d + x + g | z + x + g, trial)
  left <- function(v) resid(lm(v ~ x + g, trial))
  by_hand <- function(dose) {
    iv_row(iv_rank(y ~ d | z, data.frame(trial["z"], y = left(trial$y), d = left(dose))))
  }
  expect_equal(as.list(tidy(fit)[2, -1]), by_hand(trial$d)[-1])
  expect_equal(as.list(tidy(fit)[1, -1]), by_hand(trial$z)[-1])
})

test_that("clusters are permuted whole", {
  withr::local_seed(7)
  trial <- data.frame(ward = rep(1:8, 2:9), y = round(rnorm(44), 1))
  trial$z <- as.numeric(trial$ward %in% c(1, 4, 5, 8))
  sums <- tapply(2 * rank(trial$y) - 45, trial$ward, sum)
  expected <- mean(combn(sums, 4, sum) >= sum(sums[c(1, 4, 5, 8)]))
  fit <- iv_rank(y ~ z, trial, cluster = ward, alternative = "greater")
  expect_equal(tidy(fit)$p.value, expected)
  expect_output(print(fit), "44 people in 8 clusters")
})

test_that("on pairs, ranks are the sign test and aligned ranks are signed ranks less a half", {
  withr::local_seed(8)
  trial <- data.frame(pair = rep(1:11, each = 2), z = 0:1, y = rnorm(22) + 0:1)
  gain <- diff(trial$y)[c(TRUE, FALSE)]
  expect_equal(tidy(iv_rank(y ~ z, trial, strata = pair))$p.value,
               binom.test(sum(gain > 0), 11)$p.value)
  scores <- 2 * (rank(abs(gain)) - 0.5)
  sums <- as.matrix(expand.grid(rep(list(c(-1, 1)), 11))) %*% scores
  aligned <- tidy(iv_rank(y ~ z, trial, strata = pair, scores = "aligned", alternative = "greater"))
  expect_equal(aligned$statistic, sum(sign(gain) * scores))
  expect_equal(aligned$p.value, mean(sums >= aligned$statistic))
})

test_that("mean scores give the Wald ratio and the finite-sample Anderson-Rubin test", {
  withr::local_seed(9)
  trial <- one_visit_trial(50)
  fit <- iv_rank(y ~ d | z, trial, scores = "mean", distribution = "normal")
  expect_equal(coef(fit)[["iv"]], with(trial, cov(y, z) / cov(d, z)))
  by_hand <- function(beta) with(trial, 2 * pnorm(-abs(cor(y - beta * d, z)) * sqrt(49)))
  expect_equal(p_value(fit, c(0, 2)), c(by_hand(0), by_hand(2)))
  expect_equal(vapply(confint(fit)["iv", ], by_hand, 1), c(0.05, 0.05), ignore_attr = TRUE)
})

test_that("the studentized statistic is Welch's", {
  withr::local_seed(10)
  trial <- one_visit_trial(31)
  fit <- iv_rank(y ~ d | z, trial, scores = "studentized", null = 0.5, distribution = "normal")
  welch <- function(beta) -t.test(y - beta * d ~ z, trial)$statistic[[1]]
  expect_equal(iv_row(fit)$statistic, welch(0.5))
  expect_equal(vapply(confint(fit)["iv", ], welch, 1), qnorm(c(0.975, 0.025)), ignore_attr = TRUE)
})

test_that("an instrument with several values uses them as they are", {
  withr::local_seed(11)
  trial <- data.frame(z = rep(c(0, 1, 4), 15))
  trial$d <- trial$z + rnorm(45)
  trial$y <- trial$d + rnorm(45, sd = 4)
  fit <- iv_rank(y ~ d | I(z), trial, distribution = "normal")
  expect_equal(iv_row(fit)$statistic, sum(trial$z * (2 * rank(trial$y) - 46)))
  expect_equal(iv_row(fit)$p.value, 2 * pnorm(-abs(cor(rank(trial$y), trial$z)) * sqrt(44)))
  expect_equal(iv_row(iv_rank(y ~ d | I(z), trial))$distribution, "monte_carlo")
  expect_output(print(iv_rank(y ~ d | I(z), trial)), "No exact distribution")
})

test_that("visit weights multiply the visits' scores, by order or by name", {
  withr::local_seed(12)
  rows <- repeated_trial(20, 3)
  fit <- function(weights) iv_rank(y ~ d | z, rows, id = id, time = time, visit_weights = weights)
  statistics <- colSums(visit_scores(rows, 0)[c(TRUE, FALSE), ])
  thirds <- fit(c(1, 2, 3) / 6)
  expect_equal(iv_row(thirds)$statistic, sum(statistics * c(1, 2, 3) / 6))
  expect_equal(iv_row(thirds)$distribution, "exact")
  expect_equal(conf_set(thirds), conf_set(fit(c("3" = 3, "1" = 1, "2" = 2))))
  expect_equal(iv_row(fit(sqrt(1:3)))$distribution, "monte_carlo")
})

test_that("Wei-Johnson weights are those of the paper at each beta", {
  withr::local_seed(13)
  rows <- repeated_trial(30, 4, missed = 0.2)
  seen <- table(rows[!is.na(rows$y), c("z", "time")])
  for (beta in c(0, 1.5)) {
    fit <- iv_rank(y ~ d | z, rows, id = id, time = time, visit_weights = "wei_johnson",
                   null = beta, distribution = "normal")
    scores <- visit_scores(rows, beta)
    covariance <- 15 * 15 / (30 * 29) * crossprod(scores)
    weights <- solve(covariance, seen[1, ] * seen[2, ])
    statistic <- sum(weights * colSums(scores[c(TRUE, FALSE), ]))
    expect_equal(fit$visit_weights, weights)
    expect_equal(iv_row(fit)$statistic, statistic)
    expect_equal(iv_row(fit)$p.value,
                 2 * pnorm(-abs(statistic) / sqrt(sum(weights * covariance %*% weights))))
  }
})

test_that("Monte Carlo follows set.seed, keeps its draws, and shows its error", {
  withr::local_seed(14)
  trial <- one_visit_trial(40, effect = 0.5)
  fit <- function(seed, threads = 2) {
    withr::local_options(exactiv.threads = threads)
    withr::with_seed(seed, iv_rank(y ~ d | z, trial, distribution = "monte_carlo", draws = 999))
  }
  first <- fit(1)
  expect_identical(fit(1, threads = 1), first)
  expect_false(identical(tidy(fit(2)), tidy(first)))
  row <- iv_row(first)
  expect_identical(p_value(first, 0), row$p.value)
  expect_equal(row$p.value * 500, round(row$p.value * 500))
  expect_equal(row$mc.error, 2 * sqrt(row$p.value / 2 * (1 - row$p.value / 2) / 999))
  expect_lt(abs(row$p.value - iv_row(iv_rank(y ~ d | z, trial))$p.value), 4 * row$mc.error)
  expect_output(print(first), "999 draws; standard error")
})

test_that("an exact fit leaves the random generator alone", {
  withr::local_seed(15)
  trial <- one_visit_trial(12)
  before <- .Random.seed
  iv_rank(y ~ d | z, trial)
  expect_identical(.Random.seed, before)
})

test_that("a combination with no valid method is refused with the reason", {
  withr::local_seed(16)
  trial <- cbind(one_visit_trial(40), level = 0:3)
  refused <- function(pattern, ...) {
    expect_error(iv_rank(..., data = trial), pattern, class = "exactiv_error_input")
  }
  refused("not a sum of scores", y ~ d | z, scores = "studentized", distribution = "exact")
  refused("possible assignments", y ~ d | z, scores = "mean", distribution = "exact")
  refused("observed arms", y ~ d | z, visit_weights = "wei_johnson", distribution = "exact")
  refused("rank scores only", y ~ d | z, visit_weights = "wei_johnson", scores = "mean")
  refused("more than two values", y ~ d | I(level), distribution = "exact")
  refused("compare two arms", y ~ d | I(level), scores = "studentized")
  trial$copy <- 1 - trial$z
  refused("covariates determine the arm", y ~ d + copy | z + copy)
})

test_that("a dozen treated among a hundred large clusters have an exact fit", {
  withr::local_seed(25)
  trial <- data.frame(ward = rep(1:100, each = 300))
  trial$z <- as.numeric(trial$ward <= 12)
  trial$y <- rnorm(100)[trial$ward] + rnorm(30000)
  fit <- glance(iv_rank(y ~ z, trial, cluster = ward))
  drawn <- glance(iv_rank(y ~ z, trial, cluster = ward, distribution = "monte_carlo", draws = 1e5))
  expect_identical(fit$distribution, "exact")
  expect_lte(fit$error.bound, 1e-4)
  expect_lt(abs(fit$p.value - drawn$p.value), 4 * drawn$mc.error)
})

test_that("one treated in each of 50 large strata gets all nine digits", {
  withr::local_seed(27)
  trial <- data.frame(site = rep(1:50, 400), z = rep(1:0, c(50, 19950)))
  trial$y <- 0.3 * trial$z + rnorm(20000)
  fit <- glance(iv_rank(y ~ z, trial, strata = site, scores = "aligned"))
  expect_identical(fit$error.bound, 1e-9)
  # From the convolution of the strata's aligned ranks by stats::fft().
  expect_equal(fit$p.value, 0.257054210565, tolerance = 1e-9)
})

# Twelve wards in thirteen have no outcome above the floor.
tied_wards <- function(treated) {
  withr::local_seed(25)
  trial <- data.frame(ward = rep(1:1000, each = 30))
  trial$z <- as.numeric(trial$ward <= treated)
  trial$site <- trial$ward %% 2
  trial$y <- ifelse(trial$ward %% 13 == 1, rnorm(1000)[trial$ward] + rnorm(30000), -9)
  trial
}

test_that("a stratified trial in which most clusters tie gets an exact fit", {
  expect_warning(
    fit <- glance(iv_rank(y ~ z, tied_wards(100), strata = site, cluster = ward)),
    "too tied for one shift"
  )
  expect_identical(fit$distribution, "exact")
  expect_lte(fit$error.bound, 1e-4)
  # A million shuffles in plain R give 0.9326, with a standard error of 0.001.
  expect_lt(abs(fit$p.value - 0.9326), 0.003)
})

test_that("where the exact distribution is out of reach, auto says what it used instead", {
  withr::local_seed(25)
  fit <- function(...) iv_rank(y ~ z, tied_wards(20), strata = site, cluster = ward, ...)
  expect_error(fit(distribution = "exact"), "use the Monte Carlo", class = "exactiv_error_limit")
  expect_warning(drawn <- fit(), "too tied for one shift")
  expect_output(print(drawn), "Monte Carlo.*No exact distribution")
})

test_that("Wei-Johnson weights on too many breakpoints are refused with the limit", {
  withr::local_seed(26)
  rows <- transform(repeated_trial(3000, 12), y = y + runif(36000))
  expect_error(
    iv_rank(y ~ d | z, rows, id = id, time = time, visit_weights = "wei"),
    "the limit with 12 visits is", class = "exactiv_error_limit"
  )
})
