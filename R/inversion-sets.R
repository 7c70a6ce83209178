# The sets and p-values of a fit that inverts a test, at any level and value.

# Runs the core's task "sets", or "tests" with `beta` in `...`, for one term, with the fit's
# own options and draws.
call_term <- function(fit, task, term, ..., call) {
  UseMethod("call_term")
}

# The columns conf.level, conf.low, conf.high and conf.shape of a term, with a row for each level.
term_limits <- function(fit, term, levels, call) {
  UseMethod("term_limits")
}

#' @export
term_limits.exactiv_fit <- function(fit, term, levels, call) {
  if (term %in% c("itt", "iv") && !only_tested(fit)) {
    return(term_sets(fit, term, levels, call)$hull)
  }
  data.frame(
    conf.level = levels, conf.low = NA_real_, conf.high = NA_real_, conf.shape = NA_character_
  )
}

#' The pieces of a confidence set
#'
#' A confidence set need not be an interval: it can be a union, unbounded or empty. `tidy()` and
#' `confint()` give its hull; `conf_set()` gives the set itself.
#'
#' @param fit A fit that inverts a test, such as one from [iv_rank()], or one from [iv_smm()] or
#'   [iv_check()].
#' @param level A number between 0 and 1: the confidence level, fitted or not. The default is the
#'   fit's first level.
#' @param term A string: `"iv"` or `"itt"`. The default is `"iv"` if the fit has a dose.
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

#' @rdname conf_set
#' @export
conf_set.default <- function(fit, level = NULL, term = NULL, ...) {
  if (!inverts_test(fit)) {
    wanted <- "a fit from `iv_rank()`, `iv_smm()`, `iv_check()` or another with confidence sets"
    abort_argument(fit, "fit", wanted, environment())
  }
  rlang::check_dots_empty()
  if (only_tested(fit)) {
    abort_only_tested(fit$trial, environment())
  }
  term_sets(fit, tested_term(fit, term), chosen_level(fit, level))$pieces[[1]]
}

#' The p-value of each value of the effect
#'
#' Repeats a fit's test for other values of the effect, with the same scores, alternative and
#' distribution, and for Monte Carlo the same draws.
#'
#' With few people in one arm and many ties, a fit can be exact although some other values have no
#' exact p-value within reach. Then every value of that call gets a Monte Carlo p-value, with a
#' warning of the class `exactiv_warning_monte_carlo`.
#'
#' @param fit A fit that inverts a test, such as one from [iv_rank()].
#' @param beta A numeric vector: the values to test. `-Inf` and `Inf` give the limits.
#' @param term A string: `"iv"` for the effect of the dose, or `"itt"` for that of the assignment.
#'   The default is `"iv"` if the fit has a dose.
#' @param ... Must be empty.
#' @return A numeric vector as long as `beta`, with `NA` where it is `NA`.
#' @examples
#' fit <- iv_rank(math ~ small | assigned, star[star$grade == "K", ], strata = school)
#' p_value(fit, c(0, 5, 10))
#' @export
p_value <- function(fit, beta, ...) {
  UseMethod("p_value")
}

#' @rdname p_value
#' @export
p_value.default <- function(fit, beta, term = NULL, ...) {
  if (!inverts_test(fit)) {
    wanted <- "a fit from `iv_rank()`, or another that inverts a test"
    abort_argument(fit, "fit", wanted, environment())
  }
  rlang::check_dots_empty()
  if (!is.numeric(beta) && !all(is.na(beta))) {
    abort_argument(beta, "beta", "a numeric vector", environment())
  }
  known <- !is.na(beta)
  if (only_tested(fit) && any(beta[known] != 0)) {
    abort_only_tested(fit$trial, environment())
  }
  term <- tested_term(fit, term)
  p <- rep(NA_real_, length(beta))
  if (any(known)) {
    tests <- term_tests(fit, term, beta[known], environment())
    p[known] <- tests$p.value
    if (tests$distribution != fit$options$distribution) {
      announce(paste0(
        "The exact p-value is out of reach for at least one `beta`, so all of these are Monte ",
        "Carlo estimates from ", counted(fit$options$draws, "draw"), ". Near the ends of the ",
        "fit's exact sets they can disagree with those. For sets and p-values that agree, fit ",
        "with `distribution = \"monte_carlo\"`."
      ), "monte_carlo")
    }
  }
  p
}

# The `p.value` of each beta, and their `distribution`. A set needs only verdicts, so the fit's can
# be exact where some p-values are out of reach.
term_tests <- function(fit, term, beta, call) {
  test <- function(fit) {
    reply <- call_term(fit, "tests", term, beta = beta, call = call)
    list(p.value = reply$tests.p.value, distribution = fit$options$distribution)
  }
  if (fit$options$distribution != "exact") {
    return(test(fit))
  }
  tryCatch(test(fit), exactiv_error_limit = function(refusal) {
    fit$options[c("distribution", "seed")] <- list("monte_carlo", draw_seed())
    test(fit)
  })
}

tested_term <- function(fit, term, call = rlang::caller_env()) {
  terms <- rev(tested_effects(fit)$term)
  if (is.null(term)) terms[1] else check_choice(term, terms, "term", call)
}

# The trial that a term is fitted to. With no dose, the core takes the assignment in its place.
term_trial <- function(fit, term) {
  trial <- fit$trial
  if (term == "itt") {
    trial["d"] <- list(NULL)
  } else if (isTRUE(trial[["undosed"]] > 0) && is.null(fit$options[["assignments"]])) {
    # A scheme of assignments needs everybody, so there `trial_request()` makes these missed visits.
    dosed <- is.na(trial$y) | !is.na(trial$d)
    for (name in c("y", "d", "z", "id", "time", "strata", "cluster", "rows")) {
      trial[name] <- list(trial[[name]][dosed])
    }
    trial$x <- trial$x[dosed, , drop = FALSE]
  }
  trial
}

# The `hull` of a term's set at each level, a row each, and a list of their `pieces`. Java is needed
# only for levels that the fit does not hold.
term_sets <- function(fit, term, levels, call = rlang::caller_env()) {
  fitted <- fit$options$levels
  at <- match(signif(levels, 14), signif(fitted, 14)) + (term == "iv") * length(fitted)
  source <- fit
  if (anyNA(at)) {
    fit$options$levels <- levels
    reply <- call_term(fit, "sets", term, call = call)
    source <- list(sets = reply_table(reply, "sets"), pieces = reply_table(reply, "pieces"))
    at <- seq_along(levels)
  }
  list(hull = table_rows(source$sets, at), pieces = lapply(at, set_pieces, pieces = source$pieces))
}
