# A censored time to an event as the outcome.

# `env`, in which `Surv()` is found even if the survival package is not attached.
with_surv <- function(env) {
  if (exists("Surv", env, mode = "function")) {
    return(env)
  }
  rlang::env(env, Surv = function(...) {
    rlang::check_installed("survival", "to read `Surv()`.")
    survival::Surv(...)
  })
}

# The columns of the time and the event in `values`, which `expr` gave.
surv_columns <- function(values, expr, data, env, call) {
  values <- values %||% evaluate_term(expr, data, env, call)
  check_right_censored(values, list(name = deparse1(expr)), call)
  parts <- if (rlang::is_call(expr, "Surv")) as.list(match.call(survival::Surv, expr))
  event <- parts[["event"]] %||% parts[["time2"]]
  names <- paste0(deparse1(expr), c("[, \"time\"]", "[, \"status\"]"))
  if (!is.null(event)) {
    names <- c(deparse1(parts[["time"]]), deparse1(event))
    check_events(term_column(evaluate_term(event, data, env, call), event, data, env, call), call)
  }
  # A large trial's row names are slow to copy.
  columns <- unname(unclass(values))
  time <- columns[, 1]
  unit <- attr(values, "inputAttributes")$time$units
  list(
    computed_column(if (is.null(unit)) time else .difftime(time, unit), names[1], data, call),
    computed_column(columns[, 2], names[2], data, call)
  )
}

check_right_censored <- function(values, column, call) {
  if (!inherits(values, "Surv")) {
    abort_column(
      column, "is not a time to an event.",
      "Write `Surv(time, event) ~ exposed | arm`. For other outcomes, use `iv_cace()`.", call
    )
  }
  type <- attr(values, "type")
  fault <- switch(type,
    right = NULL,
    counting = c(
      "is left-truncated, or in start-stop form.",
      "Give one row for each person, with the time since randomization: `Surv(time, event)`."
    ),
    mright = ,
    mcounting = c(
      "is multi-state, as `Surv()` makes it when the event is a factor.",
      "Say which value is the event, as in `Surv(time, status == \"dead\")`."
    ),
    c(
      paste0("is ", if (type == "left") "left" else "interval", "-censored."),
      "This analysis needs right-censored times: `Surv(time, event)`."
    )
  )
  if (!is.null(fault)) {
    abort_column(column, fault[1], fault[2], call)
  }
}

# `Surv()` makes a third code missing, and reads the others by their numbers whatever their labels.
check_events <- function(column, call) {
  groups <- column_codes(column)
  hint <- paste0("Say which value is the event, as in `Surv(time, ", column$name, " == 1)`.")
  if (!all(groups$values %in% 0:1) && !all(groups$values %in% 1:2)) {
    abort_many_values(column, groups, "the values 0 and 1, or 1 and 2", hint, call)
  }
  if (length(groups$labels) == 2 && isTRUE(settled_by_words(as.character(groups$labels)) == 1)) {
    problem <- paste0("has the larger code for ", quoted(groups$labels[2]), ", so `Surv()` takes ",
                      "that as the event.")
    abort_column(column, problem, hint, call)
  }
}

# Differences of dates choose their own units, so each duration is put in that of the first.
in_one_unit <- function(used) {
  unit <- NULL
  for (role in intersect(c("outcome", "dose", "censor_time"), names(used))) {
    column <- used[[role]][[1]]
    if ("difftime" %in% column$type$class) {
      unit <- unit %||% column$type$units
      column$values <- as.double(.difftime(column$values, column$type$units), units = unit)
      column$type <- list(class = "difftime", units = unit)
      used[[role]][[1]] <- column
    }
  }
  used
}

# A list of `event` and any `censor_time`, which is infinite for a person who could not be censored.
survival_values <- function(used, call) {
  limit <- if (!is.null(used$censor_time)) only_column(used$censor_time, "censor_time", call)
  if (!is.null(limit) && limit$kind != "number") {
    check_not_numerals(limit, call)
    abort_column(
      limit, paste0("must hold times since randomization, but ", row_is(limit, 1L), "."),
      if (limit$kind == "date") "Subtract the date of randomization.", call
    )
  }
  for (column in list(used$outcome[[1]], limit)) {
    if (any(column$values < 0)) {
      problem <- paste0("has a negative time: ", row_is(column, which(column$values < 0)[1]), ".")
      abort_column(column, problem, "Times count from randomization.", call)
    }
  }
  list(event = used$outcome[[2]]$values, censor_time = if (!is.null(limit)) as.double(limit$values))
}
