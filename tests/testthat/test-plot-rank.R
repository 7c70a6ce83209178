# The data of a plot's layers of one geom, as they are drawn.
drawn <- function(plot, geom) {
  withr::local_pdf(NULL)
  expect_silent(print(plot))
  at <- vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA)
  ggplot2::ggplot_build(plot)$data[at]
}

visits <- withr::with_seed(1, {
  visits <- expand.grid(week = c(2, 10, 20), id = 1:16)
  visits$z <- visits$id %% 2
  visits$d <- visits$z * round(runif(48), 1)
  visits$y <- round(2 * visits$d + rnorm(48), 1)
  visits
})
fit <- iv_rank(y ~ d | z, visits, id = id, time = week, conf.level = c(0.95, 2 / 3))

once <- data.frame(z = rep(0:1, 10), d = c(1, 1, rep(0, 18)), y = sin(1:20))
unbounded <- suppressWarnings(iv_rank(y ~ d | z, once))
empty <- suppressWarnings(iv_rank(I(y + 5 * z) ~ d | z, once))

test_that("the curve holds the fit's own p-values, over its sets, lines and estimate", {
  plot <- autoplot(fit)
  curve <- drawn(plot, "GeomLine")[[1]]
  expect_identical(curve$y, p_value(fit, curve$x))
  pieces <- rbind(conf_set(fit, 2 / 3), conf_set(fit, 0.95))
  expect_true(all(c(pieces$low, pieces$high) %in% curve$x))
  segments <- drawn(plot, "GeomSegment")[[1]]
  expect_identical(c(segments$x, segments$xend), c(pieces$low, pieces$high))
  marks <- drawn(plot, "GeomPoint")[[1]]
  expect_identical(marks$fill != "white", c(pieces$low.closed, pieces$high.closed))
  expect_equal(drawn(plot, "GeomHline")[[2]]$yintercept, c(1 / 3, 0.05))
  expect_identical(drawn(plot, "GeomVline")[[1]]$xintercept, coef(fit)[["iv"]])
  expect_match(plot$labels$caption, "Curve and sets: exact distribution")
})

test_that("`beta` sets the range, and an end outside it has no mark", {
  beta <- coef(fit)[["iv"]] + c(-0.01, 0, 0.01)
  plot <- autoplot(fit, beta = beta)
  expect_identical(drawn(plot, "GeomLine")[[1]]$x, beta)
  expect_identical(nrow(drawn(plot, "GeomPoint")[[1]]), 0L)
  expect_identical(nrow(drawn(plot, "GeomSegment")[[2]]), 0L)
  expect_error(autoplot(fit, beta = 1), "two different numbers")
  expect_error(autoplot(fit, beta = c(0, Inf)), "finite numbers")
  expect_error(autoplot(fit, "dose", beta = 1:2), "applies only")
})

test_that("an unbounded set has arrows, and an empty one says so", {
  arrows <- drawn(autoplot(unbounded), "GeomSegment")[[2]]
  expect_identical(sign(arrows$xend - arrows$x), c(-1, 1))
  expect_identical(drawn(autoplot(empty), "GeomText")[[1]]$label, "empty")
  expect_match(autoplot(empty)$labels$caption, "no estimate")
  expect_identical(
    drawn(autoplot(iv_check(empty, min_per_arm = 2)), "GeomText")[[1]]$label, c("empty", "empty")
  )
})

test_that("a check draws the reinforced set under the one checked", {
  check <- iv_check(fit, conf.level = 0.99, alpha = 0.3, min_per_arm = 5)
  segments <- drawn(autoplot(check), "GeomSegment")[[1]]
  expect_identical(segments$x[segments$y == 2], conf_set(fit, 0.99)$low)
  expect_identical(segments$xend[segments$y == 1], conf_set(check)$high)
  expect_lt(max(conf_set(check)$high), max(conf_set(fit, 0.99)$high))
})

test_that("a saved fit draws every plot without Java, and calls its curve an outline", {
  result <- in_fresh_r(fit = fit, check = iv_check(fit, min_per_arm = 5), {
    grDevices::pdf(NULL)
    plot(check)
    plots <- lapply(c("p_value", "dose", "outcome", "residuals"), plot, x = fit)
    list(java = isNamespaceLoaded("rJava"), curve = plots[[1]][c("data", "labels")])
  })
  expect_false(result$java)
  expect_identical(result$curve$data, fit$outline)
  expect_match(result$curve$labels$caption, "outline by the normal approximation. Sets: exact")
})

test_that("the boxes are those of each arm at each visit, in time order", {
  values <- list(dose = visits$d, outcome = visits$y)
  values$residuals <- visits$y - coef(fit)[["iv"]] * visits$d
  for (type in names(values)) {
    boxes <- drawn(autoplot(fit, type), "GeomBoxplot")[[1]]
    medians <- tapply(values[[type]], visits[c("z", "week")], median)
    expect_equal(boxes$middle[order(boxes$x)], as.vector(medians))
  }
})

test_that("a binary dose is drawn as shares", {
  expect_equal(drawn(autoplot(unbounded, "dose"), "GeomCol")[[1]]$y, c(0.1, 0.1))
})

test_that("the dose of those without an outcome is drawn too", {
  once$d <- once$z * (seq_len(20) > 4)
  once$y[1:4] <- NA
  expect_equal(drawn(autoplot(iv_rank(y ~ d | z, once), "dose"), "GeomCol")[[1]]$y, c(0, 0.8))
})

test_that("an outcome that is mostly 0 is drawn as the shares of its values, under its mean", {
  costs <- data.frame(z = rep(0:1, each = 40), y = c(rep(0, 30), 1:10 * 100, rep(0, 34), 1:6 * 50))
  plot <- autoplot(iv_cace(y ~ z, costs, distribution = "normal"), "outcome")
  expect_length(drawn(plot, "GeomBoxplot"), 0)
  bars <- drawn(plot, "GeomCol")[[1]]
  expect_equal((bars$ymax - bars$ymin)[bars$ymax == 1], c(30, 34) / 40)
  expect_identical(drawn(plot, "GeomText")[[1]]$label, c("Mean 138", "Mean 26.2"))
  expect_identical(
    levels(value_bands(costs$y)), c("0", "50 to 150", "200 to 300", "400 to 600", "700 to 1000")
  )
  expect_identical(levels(value_bands(c(0, 0, 0, 1, 5))), c("0", "1", "5"))
})

test_that("a set of one point is a labelled dot, with no spike", {
  events <- data.frame(z = rep(0:1, each = 40), y = rep(c(0, 1, 0, 1), c(30, 10, 28, 12)))
  fit <- suppressWarnings(iv_rank(y ~ z, events))
  plot <- autoplot(fit)
  expect_lt(max(drawn(plot, "GeomLine")[[1]]$y), 0.05)
  expect_length(drawn(plot, "GeomVline"), 0)
  expect_identical(
    drawn(plot, "GeomLabel")[[1]]$label, paste("p =", signif(p_value(fit, 0), 3), "at exactly 0")
  )
  expect_lte(max(abs(plot$data$beta)), 1)
})

test_that("a wild value is off the scale, but counted in its box and in the caption", {
  visits$y[1] <- 1e6
  plot <- autoplot(iv_rank(y ~ d | z, visits, id = id, time = week), "outcome")
  expect_lt(plot$coordinates$limits$y[2], 10)
  expect_match(plot$labels$caption, "^1 value is off the scale")
  expect_identical(max(drawn(plot, "GeomBoxplot")[[1]]$ymax_final), 1e6)
  expect_null(autoplot(fit, "outcome")$labels$caption)
})

test_that("many visits or values of the instrument are drawn in bands", {
  many <- expand.grid(day = as.Date("2024-01-01") + 0:35, id = 1:8)
  many$y <- sin(seq_len(nrow(many)))
  graded <- iv_rank(y ~ I(id / 7), many, id = id, time = day, distribution = "normal")
  plot <- autoplot(graded, "outcome")
  expect_identical(nrow(drawn(plot, "GeomBoxplot")[[1]]), 48L)
  expect_identical(levels(plot$layers[[1]]$data$visit)[1], "2024-01-01 to 2024-01-03")
  expect_identical(levels(plot$layers[[1]]$data$arm)[1], "0.143 to 0.286")
})

test_that("a plot that makes no sense is refused with the reason", {
  expect_error(autoplot(iv_rank(y ~ z, once), "dose"), "no dose", class = "exactiv_error_input")
  expect_error(autoplot(empty, "residuals"), "no estimate")
  ordinal <- iv_rank(ordered(y > 0) ~ d | z, once)
  for (type in c("p_value", "outcome", "residuals")) {
    expect_error(autoplot(ordinal, type), "ordered factor")
  }
  expect_s3_class(autoplot(ordinal, "dose"), "ggplot")
  expect_error(autoplot(fit, "histogram"), "`type` must be")
  expect_error(autoplot(fit, kind = "dose"), class = "rlib_error_dots_nonempty")
})

test_that("a curve whose exact p-values are out of reach is drawn by Monte Carlo, and says so", {
  withr::local_seed(1)
  z <- as.numeric(seq_len(20000) <= 50)
  d <- z * round(stats::runif(20000), 2)
  y <- pmax(0, d / 4 + stats::rnorm(20000) - 0.5)
  rare <- suppressWarnings(iv_rank(y ~ d | z, data.frame(y, d, z)), classes = "exactiv_warning")
  plot <- expect_no_warning(autoplot(rare))
  expect_match(plot$labels$caption, "Curve: Monte Carlo distribution. Sets: exact distribution")
  expect_equal(min(plot$data$p.value), 2 / 10001)
})
