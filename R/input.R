# The one way from a formula and a data frame to the vectors that the core takes.
#
# `columns` holds quosures named id, time, strata, cluster, error_instrument or modifiers.
# `outcome` and `dose` are "numeric" or "binary"; `arm` is "binary" or "graded". With
# `missed_visits`, a row that lacks its outcome is kept if it says who was randomized to what; its
# dose, time and covariates may then be NA too.
#
# The result is plain data, with a value for each kept row in `y`, `d`, `z`, the matrices `x`,
# `error_instrument` and `modifiers`, and the codes `id`, `time`, `strata` and `cluster`.
read_trial <- function(formula, data, columns = list(), treated = NULL, outcome = "numeric",
                       dose = "numeric", arm = "binary", missed_visits = FALSE,
                       call = rlang::caller_env()) {
  roles <- formula_roles(if (!missing(formula)) formula, call)
  check_data(data, call)
  sources <- trial_sources(roles, columns, data, environment(formula), call)
  used <- lapply(sources, `[[`, "columns")
  kept <- usable_rows(used, data, missed_visits, call)
  if (length(kept$rows) < row_count(data)) {
    used <- lapply(used, lapply, column_rows, kept$rows)
  }

  arms <- read_arm(used$arm[[1]], treated, arm == "graded", call)
  y <- column_numbers(used$outcome[[1]], if (outcome == "numeric") "ordinal" else outcome,
                      call = call)
  d <- if (identical(roles$dose, roles$arm)) {
    list(values = arms$z)
  } else if (!is.null(roles$dose)) {
    column_numbers(used$dose[[1]], dose, arms$labels, call)
  }
  groups <- trial_groups(used, c(arms, list(columns = used$arm)), call)
  person_arms <- if (is.null(groups$id)) arms$codes else arms$codes[first_rows(groups$id)]
  names <- lapply(used, column_names)
  names$covariates <- as.character(roles$covariates)
  matrix_of <- function(role) {
    if (!is.null(used[[role]])) column_matrix(used[[role]], sources[[role]]$terms, call)
  }

  list(
    y = y$values, d = d$values, z = arms$z,
    x = if (is.null(used$covariates)) matrix(0, length(arms$z), 0) else matrix_of("covariates"),
    error_instrument = matrix_of("error_instrument"), modifiers = matrix_of("modifiers"),
    id = groups$id$codes, time = groups$time$codes, strata = groups$strata$codes,
    cluster = groups$cluster$codes, labels = lapply(groups, `[[`, "labels"),
    rows = kept$rows, names = names,
    arms = structure(
      list(label = arms$labels, size = tabulate(person_arms, length(arms$labels))),
      class = "data.frame", row.names = c(NA, -length(arms$labels))
    ),
    people = length(person_arms),
    ordinal = outcome == "numeric" && used$outcome[[1]]$kind == "ordered",
    left_out = kept$left_out, missed = kept$missed,
    notes = as.character(c(
      if (kept$left_out > 0) announce(kept$note, "incomplete"),
      arms$notes, y$notes, d$notes, groups$time$notes, reversed_dose_note(d$values, arms, names)
    ))
  )
}

# For each role that is present, its `columns` and any `terms`.
trial_sources <- function(roles, columns, data, env, call) {
  sources <- list()
  for (role in c("outcome", if (!is.null(roles$dose)) "dose", "arm")) {
    sources[[role]] <- list(columns = list(term_column(roles[[role]], data, env, call)))
  }
  if (length(roles$covariates) > 0) {
    sources$covariates <- term_columns(roles$covariates, data, env, call)
  }
  for (role in names(columns)) {
    sources[[role]] <- argument_columns(columns[[role]], data, call)
  }
  if (!is.null(sources$time) && is.null(sources$id)) {
    abort_input("`time` needs `id`.", "Name the column that says whose visit each row is.", call)
  }
  sources
}

trial_groups <- function(used, arms, call) {
  groups <- list()
  for (role in c("id", "strata", "cluster")) {
    if (!is.null(used[[role]])) {
      groups[[role]] <- group_codes(used[[role]], call)
    }
  }
  if (!is.null(used$time)) {
    groups$time <- time_codes(only_column(used$time, "time", call), call)
  }
  outers <- list(arms = arms, strata = groups$strata)
  if (!is.null(groups$id)) {
    check_nested(groups$id, "person", c(outers, list(clusters = groups$cluster)), call)
    check_visits(groups$id, groups$time, call)
  }
  if (!is.null(groups$cluster)) {
    check_nested(groups$cluster, "cluster", outers, call)
  }
  groups
}

# A treated arm that took less of the dose is most often a sign that the arms are swapped.
reversed_dose_note <- function(d, arms, names) {
  if (is.null(d) || length(arms$labels) != 2) {
    return(NULL)
  }
  z <- arms$z
  if (anyNA(d)) {
    z <- z[!is.na(d)]
    d <- d[!is.na(d)]
  }
  treated <- sum(d * z)
  means <- c(sum(d) - treated, treated) / c(length(z) - sum(z), sum(z))
  if (isTRUE(means[1] - means[2] > 1e-9 * max(abs(means)))) {
    paste0(
      "The treated arm, ", quoted(arms$labels[2]), ", took less of the dose ", ticked(names$dose),
      " than the control arm did. If the arms are the wrong way round, set `treated`."
    )
  }
}
