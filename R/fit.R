# What all fits share. A fit is plain data, so it can be saved and read back without Java.

fit_format <- 1L

new_fit <- function(class, ...) {
  structure(list(format = fit_format, ...), class = c(class, "exactiv_fit"))
}

#' The pieces of a confidence set
#'
#' A confidence set need not be an interval: it can be a union, unbounded or empty. `tidy()` and
#' `confint()` give its hull; `conf_set()` gives the set itself.
#'
#' @param fit A fit from [iv_rank()], [iv_smm()] or [iv_check()].
#' @param level A number between 0 and 1: the confidence level, fitted or not. The default is the
#'   fit's first level.
#' @param ... Arguments of the method for the fit's class.
#' @return A data frame with a row for each piece, in increasing order, and the columns `low`,
#'   `high` (numbers), `low.closed` and `high.closed` (logical). An empty set has no rows.
#' @examples
#' fit <- iv_rank(math ~ small | assigned, star[star$grade == "K", ], strata = school)
#' conf_set(fit, 0.9)
#' @export
conf_set <- function(fit, level, ...) {
  UseMethod("conf_set")
}

#' @export
conf_set.default <- function(fit, level, ...) {
  wanted <- "a fit from `iv_rank()`, `iv_smm()` or `iv_check()`"
  abort_argument(fit, "fit", wanted, environment())
}

#' @export
plot.exactiv_fit <- function(x, ...) {
  drawing <- autoplot(x, ...)
  print(drawing)
  invisible(drawing)
}

# What `confint()` returns: the hulls in a tidy table, for the terms in `parm` or else all.
limit_matrix <- function(rows, tails, parm, call = rlang::caller_env()) {
  at <- seq_len(nrow(rows))
  if (!is.null(parm)) {
    at <- match(parm, if (is.numeric(parm)) at else rows$term)
    if (anyNA(at)) {
      abort_argument(parm, "parm", paste("among", listed(quoted(rows$term), "or", 12)), call)
    }
  }
  percents <- format(100 * tails, digits = 3, trim = TRUE, scientific = FALSE)
  matrix(
    c(rows$conf.low[at], rows$conf.high[at]),
    ncol = 2, dimnames = list(rows$term[at], paste(percents, "%"))
  )
}

# For `augment()`: the rows that a fit used of the data frame, of `total` rows, that it came from.
fitted_rows <- function(data, rows, total, call = rlang::caller_env()) {
  if (!is.data.frame(data) || nrow(data) != total) {
    abort_input(paste0(
      "`data` must be the data frame that the fit was made from, with its ", whole_number(total),
      " rows."
    ), call = call)
  }
  data[rows, , drop = FALSE]
}

# The pieces of one set, from a table of several that the core numbered.
set_pieces <- function(set, pieces) {
  table_rows(pieces[names(pieces) != "set"], pieces$set == set)
}

table_rows <- function(table, rows) {
  list2DF(lapply(table, `[`, rows))
}
