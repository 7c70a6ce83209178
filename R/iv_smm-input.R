# `read_trial()` for a model in which only the treated arm's dose counts. The result also has
# `ignored`, a sentence on any doses that controls have.
read_dose_trial <- function(formula, data, columns, treated, call = rlang::caller_env()) {
  roles <- formula_roles(if (!missing(formula)) formula, call)
  if (is.null(roles$dose)) {
    abort_input("The formula has no dose.", "Write `outcome ~ dose | arm`.", call)
  }
  check_data(data, call)
  filled <- fill_control_doses(formula, roles, data, treated, call)
  trial <- read_trial(filled$formula, filled$data, columns, treated, call = call)
  if (trial$ordinal) {
    abort_column(
      list(name = trial$names$outcome), "is an ordered factor, but this model is for a mean.",
      "Give each level a number.", call
    )
  }
  check_baseline_roles(trial, call)
  # An error instrument or a modifier is adjusted for anyway, so it may be listed as a covariate.
  repeated <- colnames(trial$x) %in% c(colnames(trial$error_instrument), colnames(trial$modifiers))
  if (any(repeated)) {
    trial$x <- trial$x[, !repeated, drop = FALSE]
  }
  dosed <- trial$rows[trial$z == 0 & trial$d != 0]
  count <- length(dosed) - sum(filled$rows %in% dosed)
  if (count > 0) {
    trial$ignored <- paste0(
      "Doses in the control arm are ignored: ", ticked(trial$names$dose), " is not zero for ",
      whole_number(count), " of its people, but the model gives controls no active dose."
    )
  }
  trial
}

# A control with no recorded dose must stay in the trial. Such `rows` get the smallest dose on
# record, a value that suits the column whatever its type and that the model never reads.
fill_control_doses <- function(formula, roles, data, treated, call) {
  env <- environment(formula)
  dose <- term_column(roles$dose, data, env, call)
  if (!anyNA(dose$values) || all(is.na(dose$values))) {
    return(list(formula = formula, data = data))
  }
  arm <- term_column(roles$arm, data, env, call)
  # `read_trial()` repeats any warning about the arm.
  z <- suppressWarnings(read_arm(arm, treated, FALSE, call)$z, classes = "exactiv_warning")
  if (all(is.na(dose$values[which(z == 1)]))) {
    hint <- "If the arms are the wrong way round, set `treated`."
    abort_column(dose, "is missing for everyone in the treated arm.", hint, call)
  }
  rows <- which(z == 0 & is.na(dose$values))
  at <- column_position(dose$name, data, call)
  values <- if (is.na(at)) evaluate_term(roles$dose, data, env, call) else .subset2(data, at)
  known <- which(is.finite(dose$values))
  values[rows] <- values[known[order(values[known])[1]]]
  data <- as.list(data)
  data[[if (is.na(at)) dose$name else at]] <- values
  side <- function(term) {
    Reduce(function(a, b) rlang::call2("+", a, b), lapply(roles$covariates, str2lang), term)
  }
  formula[[3]] <- rlang::call2("|", side(as.name(dose$name)), side(roles$arm))
  data <- structure(data, class = "data.frame", row.names = c(NA, -length(z)))
  list(formula = formula, data = data, rows = rows)
}

check_baseline_roles <- function(trial, call) {
  names <- trial$names
  for (role in c("error_instrument", "modifiers")) {
    later <- intersect(names[[role]], c(names$outcome, names$dose, names$arm))
    if (length(later) > 0) {
      abort_input(
        paste0(ticked(role), " names ", ticked(later[1]), ", which is the outcome, dose or arm."),
        "It must be fixed before randomization.", call
      )
    }
    if (identical(ncol(trial[[role]]), 0L)) {
      abort_input(
        paste0(ticked(role), " names ", listed(ticked(names[[role]])), ", which is constant."),
        "Leave it out.", call
      )
    }
  }
  both <- intersect(names$error_instrument, names$modifiers)
  if (length(both) > 0) {
    abort_input(
      paste0(ticked(both[1]), " is in both `error_instrument` and `modifiers`."),
      "An error instrument is assumed not to modify the effect.", call
    )
  }
}
