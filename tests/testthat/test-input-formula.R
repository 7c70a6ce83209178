test_that("a plain trial comes back as plain vectors", {
  data <- six_people()
  trial <- read_as_user(y ~ d | z, data)
  expect_identical(trial[c("y", "d", "z")], as.list(data[c("y", "d", "z")]))
  expect_identical(dim(trial$x), c(6L, 0L))
  expect_identical(trial$arms, data.frame(label = c("0", "1"), size = c(3L, 3L)))
  expect_identical(trial$rows, 1:6)
  expect_identical(trial$notes, character())
  expect_null(trial$id)
  expect_identical(describe_arms(trial), "Arms: 1 (treated, n = 3) against 0 (control, n = 3)")
})

test_that("each form of formula gives its roles", {
  roles <- function(formula) {
    names <- read_as_user(formula, six_people())$names
    c(names$dose, "|", names$arm, names$covariates)
  }
  expect_identical(roles(y ~ z), c("|", "z"))
  expect_identical(roles(y ~ z | z), c("z", "|", "z"))
  expect_identical(roles(y ~ z + x), c("|", "z", "x"))
  expect_identical(roles(y ~ z + x | x + z), c("|", "z", "x"))
  expect_identical(roles(y ~ x + d | z + x), c("d", "|", "z", "x"))
  expect_identical(roles(y ~ d + x | . - d + z), c("d", "|", "z", "x"))
  expect_identical(roles(y ~ x | d | z), c("d", "|", "z", "x"))
  expect_identical(roles(y ~ d + x:g | g:x + z), c("d", "|", "z", "x:g"))
})

test_that("covariates give R's own model matrix", {
  data <- six_people(`my x` = c(1, 4, 2, 2, 8, 3))
  for (terms in c("x", "g + log(x)", "g * x", "poly(x, 2)", "`my x`:g + x", "factor(d > 0)")) {
    formula <- stats::as.formula(paste("y ~ z +", terms))
    expected <- stats::model.matrix(
      stats::terms(stats::reformulate(terms), keep.order = TRUE), data
    )[, -1, drop = FALSE]
    rownames(expected) <- NULL
    expect_identical(read_as_user(formula, data)$x, expected)
  }
  expect_identical(ncol(read_as_user(y ~ z + g, six_people(g = "a"))$x), 0L)
})

test_that("terms may be transformed", {
  trial <- read_as_user(log(y) ~ I(2 * d) | I(x > 4), six_people())
  expect_identical(trial$y, log(six_people()$y))
  expect_identical(trial$z, c(0, 1, 0, 1, 0, 1))
  expect_identical(trial$names$arm, "I(x > 4)")
})

test_that("a formula with no single analysis is refused", {
  data <- six_people()
  expect_input_error(read_as_user(y ~ d + x | z, data), "more than one dose: `d` and `x`")
  expect_input_error(read_as_user(y ~ d | z + x, data), "more than one instrument")
  expect_input_error(read_as_user(y ~ d + x | x, data), "no instrument")
  expect_input_error(read_as_user(y ~ z * x, data), "`z:x` uses the arm")
  expect_input_error(read_as_user(y ~ ., data), "has a dot")
  expect_input_error(read_as_user(y ~ d - 1 | z, data), "intercept")
  expect_input_error(read_as_user(~z, data), "must be a formula")
  expect_input_error(read_as_user(data, y ~ z), "comes first")
  expect_input_error(read_as_user(y ~ z), "must be a data frame")
  expect_input_error(read_as_user(y ~ z, data[0, ]), "no rows")
})

test_that("a column is named bare, by a string, by a variable or by a formula", {
  data <- six_people()
  held <- "g"
  as_formula <- ~g
  codes <- c(1:3, 1:3)
  expect_identical(read_as_user(y ~ z, data, strata = g)$strata, codes)
  expect_identical(read_as_user(y ~ z, data, strata = "g")$strata, codes)
  expect_identical(read_as_user(y ~ z, data, strata = held)$strata, codes)
  expect_identical(read_as_user(y ~ z, data, strata = ~g)$strata, codes)
  expect_identical(read_as_user(y ~ z, data, strata = as_formula)$strata, codes)
  expect_identical(read_as_user(y ~ z, data, strata = data$g)$strata, codes)
  crossed <- read_as_user(y ~ z, data, strata = ~ g + d)
  expect_identical(crossed$labels$strata[crossed$strata], paste(data$g, data$d, sep = ":"))
  expect_identical(read_as_user(y ~ z, data, strata = c(g, d)), crossed)
  expect_identical(read_as_user(y ~ z, data, strata = c("g", "d")), crossed)
  expect_identical(read_as_user(y ~ z, data, strata = g * d), crossed)
  modifiers <- read_as_user(y ~ z, data, modifiers = c("x", "g"))$modifiers
  expect_identical(colnames(modifiers), c("x", "gb", "gc"))
})

test_that("a column that is absent, doubled or not a vector is named", {
  data <- six_people(centre = 1)
  expect_input_error(read_as_user(y ~ z, data, strata = center), "Did you mean `centre`")
  expect_input_error(read_as_user(y ~ z, data, strata = "{center}"), "no column `\\{center\\}`")
  expect_input_error(read_as_user(log(Y) ~ z, data), "no column `Y`")
  expect_input_error(read_as_user(y ~ z, data, id = x, time = time), "no column `time`")
  expect_input_error(read_as_user(y ~ z, cbind(data, y = 1)), "2 columns named `y`")
  expect_input_error(read_as_user(y ~ z, six_people(y = as.list(1:6))), "`y` is of type list")
  expect_input_error(read_as_user(y ~ z, six_people(y = diag(6))), "`y` holds several columns")
})

test_that("a byte-order mark does not hide the first column", {
  for (name in c("\ufeffy", "\u00ef..y", "X.U.FEFF.y", "X...y", "y ")) {
    data <- six_people()
    names(data)[1] <- name
    expect_identical(read_as_user(y ~ z, data)$y, six_people()$y)
  }
})

test_that("single arguments are checked by name", {
  conf.level <- 95
  expect_input_error(check_level(conf.level), "`conf.level` must be a number between 0 and 1")
  expect_input_error(check_level(c(0.9, 0.95)), "a number")
  expect_input_error(check_level(c(0.9, NA), several = TRUE), "numbers")
  expect_identical(check_level(c(0.9, 0.95), several = TRUE), c(0.9, 0.95))
  expect_input_error(check_number(1.5, min = 1, whole = TRUE), "whole number no less than 1")
  expect_input_error(check_number(0, 0, 1, open = TRUE), "above 0 and below 1")
  expect_input_error(check_number(NA_real_), "finite number")
  expect_identical(check_number(2L, max = 2), 2)
  expect_input_error(check_flag(NA), "TRUE or FALSE, not NA")
})
