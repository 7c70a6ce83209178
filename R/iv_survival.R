#' Randomization inference for a time to an event, when people switch treatment
#'
#' Fits the rank-preserving structural failure time model. To test a value \eqn{\psi} of the effect,
#' it works out how long each person would have lasted without treatment, and compares the
#' randomized arms by the log-rank test. The values that are not rejected form the confidence set,
#' which is found over the whole line: there is no range or grid to choose.
#'
#' @param formula A formula: `Surv(time, event) ~ exposed | arm`, where `exposed` is the part of
#'   `time` that the person spent on treatment, in the same units. `Surv(time, event) ~ arm` is
#'   intention to treat alone, whose test of no effect is the exact log-rank test.
#' @param data A data frame with a row for each person.
#' @param censor_time A column, or one number: the time from entry to the planned end of the study,
#'   also for those who had the event or dropped out. `Inf` says that nobody could have been
#'   censored. Without it there is only the test of no effect.
#' @param null A number: the value of \eqn{\psi} that the p-values test.
#' @param alternative A string: `"two.sided"`, `"greater"` or `"less"`. `"less"` rejects when the
#'   treated arm has fewer events than the hypothesis allows, which means a lesser \eqn{\psi} (a
#'   benefit) as long as that arm had more of the treatment.
#' @inheritParams iv_rank
#'
#' @section The model:
#' Someone who is followed for a time T, of which A is on treatment, would without treatment have
#' lasted \eqn{U = T - A + A e^\psi}. So treatment multiplies time by \eqn{e^{-\psi}}, and **a
#' negative \eqn{\psi} is a benefit** if the event is a bad one. The factor is the same for
#' everybody, whenever treatment starts. Nothing is assumed about who switches. The `itt` row takes
#' each arm to have done as assigned.
#'
#' How far U can be seen depends on the treatment taken. So everybody, in both arms, is recensored
#' at \eqn{C \min(1, e^\psi)}, where C is `censor_time`. That discards some late events. The
#' statistic is the treated arm's observed less expected events, as in [survival::survdiff()],
#' within strata.
#'
#' The set can be a union, unbounded or empty, with open or closed ends: see [conf_set()]. The
#' estimate is the midpoint of the outermost sign changes of the statistic. Far out, recensoring can
#' leave no event: no such \eqn{\psi} is rejected, and none counts as a change of sign.
#'
#' @section From a date of switching to `exposed`:
#' If `switch_time` runs from entry to the day on which a control started the treatment or a treated
#' person stopped it, and is `NA` for those who never did:
#' ```
#' as_assigned <- pmin(switch_time, time, na.rm = TRUE)
#' exposed <- ifelse(arm == "treated", as_assigned, time - as_assigned)
#' ```
#' From dates, `switch_time` is `as.numeric(switch_date - entry_date)`, and `time` and `censor_time`
#' are made alike. Someone who started and stopped several times has the sum of the spells.
#'
#' The rpsftm and trtswitch packages take the share of time on treatment, `rx`. Here it is
#' `I(rx * time)`.
#'
#' @section When the test is exact:
#' The test of no effect needs only that assignment changes neither the times of events nor those of
#' censoring. The test of any other \eqn{\psi} needs the model, and that everybody is followed to
#' the event or to `censor_time`. For a drop-out, it assumes that treatment stretches the time to
#' dropping out as it does the time to the event; otherwise its size is only approximate. Do not use
#' a drop-out's own time as `censor_time`, which is worse.
#'
#' `distribution = "exact"` is the randomization probability: within a relative 1e-9 in small
#' trials, and otherwise the upper end of a proven bound of at most 1e-4 of the p-value. A set may
#' then also keep a \eqn{\psi} whose p-value falls short of the level by up to 1e-4 of it.
#' `"monte_carlo"` uses the same draws for every \eqn{\psi}, and keeps the size of the test.
#' `"normal"` is an approximation with the variance over the assignments, which differs a little
#' from that of `survdiff()`. `"auto"` takes the first of the three that is affordable, and the
#' result names the one it took.
#'
#' @section The hazard ratio had nobody switched:
#' It comes from a Cox model, within strata and with Efron's rule for ties, of the controls' times
#' had they never been treated against the treated arm's had they always been, both at the estimate
#' and recensored. An arm in which nobody switched is left as observed. Its limits keep the p-value
#' of no effect: they are \eqn{\exp(b \pm z |b / Z|)} for the log ratio b, where Z is the normal
#' deviate with that p-value. It is a large-sample figure, and can jump at the estimate.
#'
#' @return An object of class `iv_survival`: plain data, which can be saved. See
#'   [iv_survival_methods], [autoplot.iv_survival()], [iv_compare.iv_survival()], [conf_set()] and
#'   [p_value()].
#' @references
#' Robins, J. M. and Tsiatis, A. A. (1991). Correcting for non-compliance in randomized trials using
#' rank preserving structural failure time models. *Communications in Statistics: Theory and
#' Methods* 20, 2609-2631.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- iv_survival(
#'   Surv(days, died) ~ exposed | arm, switch_trial, censor_time = cutoff, strata = stage
#' )
#' fit
#' conf_set(fit)
#' @export
iv_survival <- function(formula, data, censor_time = NULL, strata = NULL, cluster = NULL,
                        treated = NULL, null = 0, alternative = "two.sided", conf.level = 0.95,
                        distribution = c("auto", "exact", "monte_carlo", "normal"), draws = 1e4,
                        control = NULL, assignments = NULL, subset) {
  call <- environment()
  options <- c(
    list(scale = "log"), test_options(null, alternative, conf.level, distribution, draws)
  )
  columns <- list(
    censor_time = rlang::enquo(censor_time), strata = rlang::enquo(strata),
    cluster = rlang::enquo(cluster), subset = rlang::enquo(subset)
  )
  trial <- read_trial(formula, data, columns, treated, outcome = "survival", control = control)
  trial <- check_follow_up(trial, call)
  if (is.null(trial[["censor_time"]]) && options$null != 0) {
    abort_only_tested(trial, call)
  }
  options <- with_assignments(options, assignments, trial, formula, data, columns)

  run <- run_seeded(options, function(options) {
    call_core("SurvivalBridge", "fit", c(survival_request(trial), test_request(options)), call)
  })
  fit <- new_inversion_fit(
    "iv_survival", match.call(), trial, run,
    counts = list2DF(c(list(arm = trial$arms$label), reply_table(run$reply, "counts"))),
    hazard_ratio = c(as.list(reply_table(run$reply, "ratios")), p.value = run$reply$no_effect)
  )
  if (only_tested(fit)) fit else with_hazard_ratio(fit)
}

# The trial as Java's `SurvivalBridge` reads it. With no exposure, each arm did as assigned.
survival_request <- function(trial) {
  trial$d <- trial[["d"]] %||% (trial$z * trial$y)
  c(trial_request(trial), list(event = trial$event == 1, censor_time = trial[["censor_time"]]))
}

with_hazard_ratio <- function(fit) {
  last <- nrow(fit$effects)
  fit$effects <- table_rows(fit$effects, c(seq_len(last), if (fit$options$null == 0) last else NA))
  fit$effects[last + 1, c("term", "estimate", "p.value")] <-
    c(list("hazard_ratio"), fit$hazard_ratio[c("estimate", "p.value")])
  fit
}
