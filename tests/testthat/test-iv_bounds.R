test_that("the lipid trial has its natural bounds", {
  low <- 78 / 165 - 14 / 172
  expect_equal(
    tidy(iv_bounds(counts = lipid)),
    data.frame(term = c("balke_pearl", "monotone"), low = low, high = low + 64 / 165)
  )
})

test_that("defiers leave the Balke-Pearl bounds, and a direct effect leaves none", {
  defiers <- iv_bounds(counts = c(2, 1, 7, 8, 9, 7, 1, 1))
  expect_identical(is.na(tidy(defiers)$low), c(FALSE, TRUE))
  expect_match(binary_text(defiers), "monotonicity fails")
  direct <- iv_bounds(counts = c(9, 1, 0, 0, 1, 8, 1, 0))
  expect_identical(tidy(direct)$high, c(NA_real_, NA_real_))
  expect_false(glance(direct)$instrument.inequality)
  expect_match(binary_text(direct), "inequality fails, by 0.7 at dose 0, outcome 1")
})

test_that("the confidence interval holds the bounds and closes on them as the trial grows", {
  excess <- function(scale) {
    rows <- tidy(iv_bounds(counts = lipid * scale), conf.int = TRUE)
    c(rows$low - rows$conf.low, rows$conf.high - rows$high)
  }
  expect_true(all(excess(1) > 0))
  expect_equal(excess(1e6), excess(1e4) / 10, tolerance = 1e-5)
})
