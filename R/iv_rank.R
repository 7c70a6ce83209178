#' Randomization inference for the effect of the dose received
#'
#' Tests each value \eqn{\beta} of the effect by scoring the outcome less \eqn{\beta} times the
#' dose and comparing the randomized arms. The values that are not rejected form the confidence
#' set. It gives the same analysis for the assignment itself (intention to treat), and the two
#' agree on whether there is any effect.
#'
#' @param formula A formula: `outcome ~ dose | arm`, or `outcome ~ dose + x | arm + x` with
#'   baseline covariates, or `outcome ~ arm` for intention to treat alone. The arm may be a number
#'   with more than two values.
#' @param data A data frame, with a row for each person, or for each person and visit.
#' @param id,time Columns, each a bare name, a string or a one-sided formula: whose visit a row is,
#'   and when. A missing outcome is a missed visit.
#' @param strata A column, or several: the strata or matched sets within which the arms were
#'   randomized.
#' @param cluster A column: the groups of people that were randomized together.
#' @param treated A value of the arm: the treated one. By default the larger number, `TRUE`, a
#'   factor's second level, or the one that plain words settle.
#' @param scores A string: `"rank"`, `"aligned"`, `"mean"` or `"studentized"`. See Scores.
#' @param visit_weights `"equal"`, `"wei_johnson"`, or a numeric vector with a weight for each
#'   visit, in time order or named by visit. The weights used are in the fit's `visit_weights`.
#' @param null A number: the effect that the p-values test.
#' @param alternative A string: `"two.sided"`, `"greater"` or `"less"`. `"greater"` rejects when
#'   the treated arm fares higher than the hypothesis allows, which means a greater effect as long
#'   as that arm took more of the dose.
#' @param conf.level A number between 0 and 1, or several.
#' @param distribution A string: `"auto"`, `"exact"`, `"monte_carlo"` or `"normal"`. See
#'   Distributions.
#' @param draws A whole number: the Monte Carlo draws. They follow [set.seed()].
#' @param control A value of the arm: the control one. With more than two arms, `treated` and
#'   `control` pick the two to compare.
#' @param assignments A matrix, a function or [minimization()]: the assignments that the trial could
#'   have made, if it did not shuffle the arms within `strata`. See [assignments].
#' @param subset A logical or numeric vector, evaluated in `data`: the rows to use.
#'
#' @section The model:
#' Assignment changes a person's outcome by \eqn{\beta} times the change that it makes in their
#' dose, and in no other way. Nothing is assumed about who complies. The test of no effect needs
#' only the randomization, and that assignment does not decide which visits are missed.
#'
#' The p-value is a step function of \eqn{\beta}, so the set can be a union, unbounded or empty,
#' with open or closed ends: see [conf_set()]. The two-sided p-value is twice the smaller tail. The
#' estimate is the midpoint of the outermost sign changes of the statistic. It is `NA`, with a
#' warning, if the statistic has one sign at both infinities.
#'
#' Ties are decided on the typed decimals, so `0.3 - 0.1` ties with `0.2`. Other numbers tie when
#' they agree to about 14 digits.
#'
#' @section Tied outcomes:
#' One shift for everybody cannot describe events, counts, costs that are mostly 0 or short scales.
#' The test of no effect stands, but the set is then no interval for the average effect, and can be
#' far too narrow. Use [iv_cace()]. With rank or aligned scores, a warning says so when two
#' outcomes of one visit are equal with a chance of at least 1/8; or of at least 1/20, in a trial so
#' large that the ties move the statistic by two standard deviations; or when ties leave a set
#' empty, a single point or without its own estimate.
#'
#' With partial uptake, assignment moves some people and not others, so the intention-to-treat row
#' is the one shift that best aligns the arms, and not the difference in their means.
#'
#' @section Missing values:
#' A row without an outcome is a missed visit. A row with an outcome and no dose counts for
#' intention to treat, and is left out of the effect of the dose with a warning.
#'
#' @section Scores:
#' A person's score is the sum over visits, and a cluster's the sum over its people. The statistic
#' T is the sum of the scores of the treated. With covariates, the outcome and the dose are first
#' replaced by their least-squares residuals, over all rows together.
#' * `"rank"`: within a stratum and visit, the number of people below less the number above
#'   (Wei and Lachin). With one visit this is the Wilcoxon test, and on pairs the sign test.
#' * `"aligned"`: the same after removing each stratum's mean, ranked across strata. Much stronger
#'   for pairs and small strata; on pairs it is close to the signed-rank test.
#' * `"mean"`: the adjusted outcome itself, centred. The estimate is the Wald ratio.
#' * `"studentized"`: the difference in means over its Neyman standard error. In large trials its
#'   set also covers the compliers' average effect when effects vary between people. [iv_cace()]
#'   gives that analysis in full.
#'
#' Wei-Johnson weights favour the visits that tell most, and are found anew at each \eqn{\beta}.
#' They can be negative. They need rank scores and two arms.
#'
#' @section Distributions:
#' `"exact"` is the true randomization probability, within a relative 1e-9. Where that is out of
#' reach, as for a few dozen large clusters, the p-value is the upper end of a proven range of at
#' most 1e-4 of its value, and the fit says so; `glance()` has the `error.bound`. Where the
#' p-values near a set's ends are such ranges, the set may also keep a \eqn{\beta} whose p-value
#' falls short of the level by up to 1e-4 of it. The exact distribution exists at any
#' size for rank and aligned scores with two arms and visit weights in the ratio of small whole
#' numbers, and for mean scores with up to 3,000,000 possible assignments. `"monte_carlo"` uses the
#' same draws for every \eqn{\beta}, and keeps the size of the test at any number of draws.
#' `"normal"` is an approximation. `"auto"` takes the first of the three that is possible and
#' affordable, and the result names the one it took.
#'
#' @return An object of class `iv_rank`: plain data, which can be saved. See [iv_rank_methods],
#'   [conf_set()], [p_value()], [iv_check()] and [iv_compare()].
#' @references
#' Greevy, R., Silber, J. H., Cnaan, A. and Rosenbaum, P. R. (2004). Randomization inference with
#' imperfect compliance in the ACE-inhibitor after anthracycline randomized trial. *Journal of the
#' American Statistical Association* 99, 7-15.
#' @examples
#' fit <- iv_rank(math ~ small | assigned, star, id = pupil, time = grade, strata = school)
#' fit
#' conf_set(fit, 2 / 3)
#' p_value(fit, c(5, 5.5, 11))
#' @export
iv_rank <- function(formula, data, id = NULL, time = NULL, strata = NULL, cluster = NULL,
                    treated = NULL, scores = c("rank", "aligned", "mean", "studentized"),
                    visit_weights = "equal", null = 0, alternative = "two.sided",
                    conf.level = 0.95, distribution = c("auto", "exact", "monte_carlo", "normal"),
                    draws = 1e4, control = NULL, assignments = NULL, subset) {
  call <- environment()
  options <- c(
    list(scores = check_choice(scores, c("rank", "aligned", "mean", "studentized"))),
    test_options(null, alternative, conf.level, distribution, draws)
  )
  columns <- list(
    id = rlang::enquo(id), time = rlang::enquo(time), strata = rlang::enquo(strata),
    cluster = rlang::enquo(cluster), subset = rlang::enquo(subset)
  )
  trial <- read_trial(
    formula, data, columns, treated, arm = "graded", missed_visits = TRUE, control = control,
    missing_dose = "keep"
  )
  options$weights <- read_visit_weights(visit_weights, trial, call)
  check_ordinal(trial, options, call)
  options <- with_assignments(options, assignments, trial, formula, data, columns)

  run <- run_terms(trial, options, function(trial, options) {
    options$levels <- if (trial$ordinal) double() else options$levels
    call_core("RankBridge", "fit", rank_request(trial, options), call)
  })
  visits <- if (!is.null(trial$time)) as.character(trial$labels$time)
  fit <- new_inversion_fit(
    "iv_rank", match.call(), trial, run,
    visit_weights = rlang::set_names(run$reply$weights, visits)
  )
  note <- tied_note(fit)
  if (!is.null(note)) {
    announce(note, "tied_outcome")
  }
  fit
}

# What Java's `RankBridge` reads, with a task's own values in `...`.
rank_request <- function(trial, options, ...) {
  fixed <- is.numeric(options$weights)
  c(trial_request(trial), test_request(options), list(
    scores = options$scores, weighting = if (fixed) "fixed" else options$weights,
    visit_weights = if (fixed) options$weights, ...
  ))
}

read_visit_weights <- function(weights, trial, call) {
  if (!is.numeric(weights)) {
    return(check_choice(weights, c("equal", "wei_johnson"), "visit_weights", call))
  }
  given <- names(weights)
  weights <- check_number(weights, several = TRUE, arg = "visit_weights", call = call)
  visits <- if (is.null(trial$time)) "1" else as.character(trial$labels$time)
  if (length(weights) != length(visits) || !(is.null(given) || setequal(given, visits))) {
    abort_input(
      paste0("`visit_weights` must have one weight for each of the ", length(visits), " visits."),
      paste0("The visits are ", listed(quoted(visits), most = 12), "."), call
    )
  }
  if (is.null(given)) weights else weights[match(visits, given)]
}

# The codes of an ordered factor have an order and nothing more.
check_ordinal <- function(trial, options, call) {
  if (trial$ordinal && (options$null != 0 || options$scores != "rank" || ncol(trial$x) > 0)) {
    abort_ordinal(trial, call)
  }
}
