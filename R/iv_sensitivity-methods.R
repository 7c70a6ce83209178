# The tables and the print of a sensitivity analysis.

#' @export
fit_levels.iv_sensitivity <- function(fit) {
  fit$level
}

# The `scenarios` and `pieces` at a level.
scenarios_at <- function(x, level, call) {
  if (signif(level, 14) == signif(x$level, 14)) x else call_sensitivity(x$fit, x$given, level, call)
}

#' @export
tidy_rows.iv_sensitivity <- function(fit, conf.level, call) {
  level <- check_level(conf.level %||% fit$level, arg = "conf.level", call = call)
  scenarios_at(fit, level, call)$scenarios[
    c("kind", "value", "p.value", if (!is.null(conf.level)) c("conf.low", "conf.high"),
      "distribution")
  ]
}

#' @export
glance_columns.iv_sensitivity <- function(fit) {
  kinds <- c("direct", "gamma", "missing")
  c(
    list(nobs = nobs(fit$fit), p.value = primary_effect(fit$fit)$p.value, conf.level = fit$level),
    rlang::set_names(
      as.list(fit$tipping$value[match(kinds, fit$tipping$kind)]), paste0("tipping.", kinds)
    )
  )
}

#' @export
coef.iv_sensitivity <- function(object, ...) {
  rlang::check_dots_empty()
  rlang::set_names(object$scenarios$estimate, row_names(object, object$scenarios))
}

#' @export
row_names.iv_sensitivity <- function(fit, rows) {
  make.unique(paste(rows$kind, "=", ifelse(is.na(rows$value), "worst", as.character(rows$value))))
}

#' @rdname conf_set
#' @param row A whole number: the row of `tidy()`, for the result of [iv_sensitivity()].
#' @export
conf_set.iv_sensitivity <- function(fit, level = NULL, row = 1, ...) {
  rlang::check_dots_empty()
  if (fit$fit$trial$ordinal) {
    abort_ordinal(fit$fit$trial, environment())
  }
  row <- check_number(row, 1, nrow(fit$scenarios), whole = TRUE)
  scenarios_at(fit, chosen_level(fit, level), environment())$pieces[[row]]
}

#' @export
print_fit.iv_sensitivity <- function(fit, full, digits = 4, ...) {
  say <- function(...) writeLines(strwrap(c(...), exdent = 2))
  own <- primary_effect(fit$fit)
  writeLines(describe_model("Sensitivity analysis", fit$fit$trial))
  say(paste0(
    "As fitted, ", null_phrase(fit$fit), " is ", if (!is_rejected(fit)) "not ", "rejected at ",
    format_level(1 - fit$level), " (p = ", format_p(own$p.value), ")",
    if (!fit$fit$trial$ordinal) {
      paste0("; the estimate is ", format_numbers(own$estimate, digits), " and the ",
             format_level(fit$level), " set ", format_set(conf_set(fit$fit), digits))
    }, "."
  ))
  for (kind in unique(fit$scenarios$kind)) {
    writeLines("")
    say(departure_heading(fit, kind))
    print(scenario_table(fit, kind, digits), quote = FALSE, right = TRUE)
    say(switch(kind,
      direct = direct_notes(fit, digits), gamma = gamma_notes(fit, digits),
      missing = missing_notes(fit, digits)
    ))
  }
  for (note in shifted_ties_note(fit) %||% sensitivity_ties_note(fit)) {
    writeLines("")
    say(note)
  }
}

is_rejected <- function(x, p = primary_effect(x$fit)$p.value) {
  p < (1 - x$level) * (1 - 1e-9)
}

null_phrase <- function(fit) {
  ratio <- effect_scale(fit) == "ratio"
  if (fit$options$null == as.double(ratio)) {
    return("\"no effect\"")
  }
  paste(if (ratio) "a ratio of" else "an effect of", format_numbers(fit$options$null, 15))
}

departure_heading <- function(x, kind) {
  trial <- x$fit$trial
  switch(kind,
    direct = paste0(
      "If assignment itself adds this much to ", trial$names$outcome, ", whatever the dose:"
    ),
    gamma = "If the odds of the treated arm differ within a stratum by up to this factor:",
    missing = c(
      missing_sentence(x),
      if (!all(is.na(x$given$missing))) {
        paste("If the treated arm's missing outcomes average this much more than its observed",
              "ones, and the control arm's the same as its own:")
      }
    )
  )
}

missing_sentence <- function(x) {
  trial <- x$fit$trial
  due <- trial$arms$size * due_visits(trial)
  shares <- paste0(whole_number(x$missing), " (", format_numbers(100 * x$missing / due, 2), "%)")
  counting <- c(
    if (length(trial$y) < sum(due)) "visits with no row",
    if (isTRUE(trial[["undosed"]] > 0)) "outcomes with no dose"
  )
  paste0(
    "Outcomes missing: ", shares[2], " in the treated arm and ", shares[1], " in control",
    if (length(counting) > 0) paste(", counting", listed(counting)), "."
  )
}

distribution_words <- c(exact = "exact", monte_carlo = "Monte Carlo", normal = "normal")

scenario_table <- function(x, kind, digits) {
  at <- which(x$scenarios$kind == kind)
  rows <- x$scenarios[at, ]
  has_sets <- !x$fit$trial$ordinal
  cells <- cbind(
    value = ifelse(is.na(rows$value), "worst", format_numbers(rows$value, digits)),
    estimate = if (kind != "gamma" && !all(is.na(rows$estimate))) {
      ifelse(is.na(rows$estimate), "", format_numbers(rows$estimate, digits))
    },
    `p-value` = format_p(rows$p.value),
    set = if (has_sets) vapply(x$pieces[at], format_set, "", digits),
    distribution = distribution_words[rows$distribution]
  )
  colnames(cells)[1] <- kind
  colnames(cells)[colnames(cells) == "set"] <- paste(format_level(x$level), "set")
  rownames(cells) <- character(length(at))
  cells
}
