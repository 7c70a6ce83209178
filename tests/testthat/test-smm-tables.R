test_that("each row of a sensitivity table is a refit with those bounds", {
  table <- smm_sensitivity(bp_fit(error_bounds = NULL), c(0, 0.1, 0.4), conf.level = 0.9)
  columns <- c("estimate", "conf.low", "conf.high")
  for (i in 1:3) {
    refit <- tidy(bp_fit(error_bounds = c(-1, 1) * table$bound[i], conf.level = 0.9))
    expect_identical(unlist(table[i, columns]), unlist(refit[refit$term == "uniform", columns]))
  }
  expect_equal(table$estimate[1], coef(bp_fit())[["standard"]])
})

test_that("the sensitivity plot draws pieces, since a hull can cover values that are rejected", {
  weak <- without_notes(bp_fit(run_in = bp_trial$baseline))
  expect_warning(table <- smm_sensitivity(weak, c(0.1, 2)), "beyond the mean dose")
  expect_identical(table$conf.shape, c("interval", "union"))
  lines <- ggplot2::layer_data(autoplot(table), 2)
  expect_identical(lines$x, c(0.1, 2, 2))
  expect_false(any(lines$ymin < 0 & lines$ymax > 0))
  expect_identical(nrow(ggplot2::layer_data(autoplot(table[1, ]), 2)), 1L)
})

test_that("a sensitivity analysis needs an error instrument and one effect", {
  expect_input_error(smm_sensitivity(iv_smm(change ~ pills | arm, bp_trial)), "error_instrument")
  varying <- iv_smm(change ~ pills | arm, bp_trial, error_instrument = run_in, modifiers = age)
  expect_input_error(smm_sensitivity(varying), "modifiers")
  expect_input_error(smm_sensitivity(bp_fit(), -0.1), "no less than 0")
  expect_input_error(smm_sensitivity(bp_trial), "a fit from")
})

figure_one <- function(...) {
  smm_tradeoff(..., effect = -7.5, dose_mean = 0.85, dose_sd = sqrt(0.11), outcome_sd = sqrt(53.2),
               confounding = 6.8)
}

test_that("the trade-off follows the formulas of section 2.3", {
  v <- 0.11 * 0.012 / (0.12^2 * 0.11 + 0.012)
  q <- 0.11 - v
  k <- q + 1.35^2
  s <- 53.2 + 6.8^2 * v
  rows <- figure_one(n = c(105, 5000), r_squared = q / 0.11, delta = 0.5, error_sd = 0.1)
  expect_equal(rows$bias.standard, rep(7.5 * 0.5 * 1.35 / k, 2))
  expect_equal(rows$var.standard, ((4 * s + 1.125 + 3.75^2) / k + 3.75^2 * q / k^2) / rows$n)
  expect_equal(rows$mse.adjusted, (4 * s + 1.125) / q / rows$n)
  expect_identical(rows$adjusting.pays, c(FALSE, TRUE))
})

test_that("the mean squared errors are equal at the break-even errors", {
  even <- figure_one(n = 1000, r_squared = 0.3)
  rows <- figure_one(n = 1000, r_squared = 0.3, delta = c(even$delta.low, even$delta.high))
  expect_equal(rows$mse.standard, rows$mse.adjusted)
  curves <- ggplot2::layer_data(autoplot(figure_one(n = c(105, 1000, 5000))), 2)
  expect_length(unique(curves$group), 6)
  expect_input_error(figure_one(n = 100, r_squared = 0), "above 0")
  expect_input_error(figure_one(n = 100, r_squared = 0.5, delta = 1e200), "overflow")
})
