#' Methods for a rank fit
#'
#' The usual methods for a fit from [iv_rank()]. A saved fit needs Java only for a level that it
#' was not fitted at.
#'
#' @param x,object,fit A fit from [iv_rank()].
#' @param level A number between 0 and 1: the confidence level, fitted or not. The default is the
#'   fit's first.
#' @param conf.level A number between 0 and 1, or several.
#' @param conf.int `TRUE` or `FALSE`: whether to give the confidence limits.
#' @param term A string: `"iv"` or `"itt"`. The default is `"iv"` if the fit has a dose.
#' @param parm A character vector of terms, or their positions. The default is both.
#' @param data The data frame that the fit was made from, or `NULL`.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty, except in `print()`.
#' @return
#' * `tidy()`: a data frame with a row for each `term` (`"itt"`, `"iv"`) and level, and the columns
#'   `estimate`, `statistic`, `p.value`, `conf.level`, `conf.low` and `conf.high` (the hull of the
#'   set, `NA` if it is empty), `conf.shape` (`"interval"`, `"union"` or `"empty"`) and
#'   `distribution`. A Monte Carlo fit adds `mc.error`, the standard error of the p-value.
#' * `glance()`: a data frame of one row with `nobs`, `n.people`, `n.treated`, `n.control`,
#'   `n.visits`, `n.strata`, `n.clusters`, `missed` (rows with no outcome), `left.out` (other
#'   incomplete rows), `idle.strata` (those with one arm), `uptake` (how much more of the dose the
#'   treated arm took, within strata and visits), `statistic`, `p.value`, `mc.error`, `scores`,
#'   `alternative`, `distribution` and `draws`.
#' * `augment()`: the rows that the fit used, with `.fitted`, the estimated effect of each row's
#'   dose, and `.resid`, the outcome less that: what the model says it would have been untreated.
#'   Without `data`, it has the analysed columns and the row numbers, `.row`.
#' * `coef()`, `confint()`: a named vector, and a matrix of hulls.
#' * `nobs()`: the number of observed outcomes.
#' * `conf_set()`: the pieces of one term's set; see [conf_set()].
#' * `summary()`: an object that prints as the fit does, with the statistics, the uptake, the visit
#'   weights and every piece of each set.
#' @examples
#' fit <- iv_rank(math ~ small | assigned, star[star$grade == "K", ], strata = school)
#' tidy(fit, conf.level = c(0.95, 2 / 3))
#' glance(fit)
#' head(augment(fit))
#' @name iv_rank_methods
NULL

#' @rdname iv_rank_methods
#' @export
tidy.iv_rank <- function(x, conf.int = TRUE, conf.level = x$options$levels, ...) {
  rlang::check_dots_empty()
  call <- environment()
  levels <- check_level(conf.level, several = TRUE)
  terms <- x$effects$term
  limits <- if (check_flag(conf.int)) {
    do.call(rbind, lapply(terms, function(term) term_sets(x, term, levels, call)$hull))
  }
  rows <- table_rows(x$effects, rep(seq_along(terms), each = if (conf.int) length(levels) else 1))
  list2DF(c(
    rows[c("term", "estimate", "statistic", "p.value")], limits,
    list(distribution = rep(x$options$distribution, nrow(rows))),
    if (x$options$distribution == "monte_carlo") rows["mc.error"]
  ))
}

#' @rdname iv_rank_methods
#' @export
glance.iv_rank <- function(x, ...) {
  rlang::check_dots_empty()
  trial <- x$trial
  effect <- x$effects[nrow(x$effects), ]
  sizes <- if (nrow(trial$arms) == 2) trial$arms$size else c(NA_integer_, NA_integer_)
  drawn <- x$options$distribution == "monte_carlo"
  data.frame(
    nobs = nobs(x), n.people = trial$people, n.treated = sizes[2], n.control = sizes[1],
    n.visits = max(1L, length(unique(trial$time[!is.na(trial$y)]))),
    n.strata = max(1L, trial$strata),
    n.clusters = if (is.null(trial$cluster)) NA_integer_ else max(trial$cluster),
    missed = trial$missed, left.out = trial$left_out, idle.strata = x$idle_strata,
    uptake = if (is.null(trial$d)) NA_real_ else x$uptake,
    statistic = effect$statistic, p.value = effect$p.value,
    mc.error = if (drawn) effect$mc.error else NA_real_,
    scores = x$options$scores, alternative = x$options$alternative,
    distribution = x$options$distribution, draws = if (drawn) x$options$draws else NA_real_
  )
}

#' @rdname iv_rank_methods
#' @export
augment.iv_rank <- function(x, data = NULL, ...) {
  rlang::check_dots_empty()
  trial <- x$trial
  rows <- if (is.null(data)) {
    analysed_columns(trial)
  } else {
    fitted_rows(data, trial$rows, trial$data_rows)
  }
  rows$.fitted <- x$effects$estimate[nrow(x$effects)] * if (is.null(trial$d)) trial$z else trial$d
  rows$.resid <- trial$y - rows$.fitted
  rows
}

# The columns of a fit under the user's names.
analysed_columns <- function(trial) {
  groups <- c("id", "time", "strata", "cluster")
  columns <- c(
    lapply(rlang::set_names(groups), function(role) trial$labels[[role]][trial[[role]]]),
    list(arm = arm_labels(trial), dose = trial$d, outcome = trial$y)
  )
  columns <- columns[lengths(columns) > 0]
  names(columns) <- vapply(trial$names[names(columns)], paste, "", collapse = ":")
  list2DF(c(list(.row = trial$rows), columns[!duplicated(names(columns))]))
}

# Each row's arm as a factor, with the control arm first.
arm_labels <- function(trial) {
  structure(match(trial$z, sort(unique(trial$z))), levels = trial$arms$label, class = "factor")
}

#' @rdname iv_rank_methods
#' @export
coef.iv_rank <- function(object, ...) {
  rlang::check_dots_empty()
  rlang::set_names(object$effects$estimate, object$effects$term)
}

#' @rdname iv_rank_methods
#' @export
confint.iv_rank <- function(object, parm, level = object$options$levels[1], ...) {
  rlang::check_dots_empty()
  rows <- tidy(object, conf.level = check_level(level))
  tails <- switch(object$options$alternative,
    two.sided = c(1 - level, 1 + level) / 2, greater = c(1 - level, 1), less = c(0, level)
  )
  limit_matrix(rows, tails, if (!missing(parm)) parm)
}

#' @rdname iv_rank_methods
#' @export
nobs.iv_rank <- function(object, ...) {
  rlang::check_dots_empty()
  sum(!is.na(object$trial$y))
}
