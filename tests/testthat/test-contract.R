fits <- example_fits()

is_plain <- function(x) {
  parts <- c(if (is.list(x)) unclass(x), attributes(x)[names(attributes(x)) != "names"])
  (is.null(x) || is.atomic(x) || is.list(x)) && all(vapply(parts, is_plain, NA))
}

for (name in names(fits)) {
  test_that(paste(name, "keeps the contract of a fit"), {
    fit <- fits[[name]]
    expect_true(is_plain(fit))
    expect_identical(fit$format, fit_format)
    expect_output(expect_invisible(print(fit)))
    expect_output(print(summary(fit)))
    expect_identical(class(tidy(fit)), "data.frame")
    expect_equal(nrow(glance(fit)), 1)
    expect_s3_class(autoplot(fit), "ggplot")
    expect_false(any(rapply(tidy(fit), is.nan, "numeric")))
    for (method in list(tidy, glance, summary)) {
      expect_error(method(fit, misspelt = 1), "must be empty")
    }
  })
}

for (name in setdiff(names(fits), c("iv_check", "iv_power"))) {
  test_that(paste(name, "has the methods of a model"), {
    fit <- fits[[name]]
    expect_type(coef(fit), "double")
    expect_named(coef(fit))
    expect_equal(ncol(confint(fit)), 2)
    expect_gt(nobs(fit), 0)
  })
}
