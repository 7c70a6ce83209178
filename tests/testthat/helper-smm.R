# A fit to the bundled blood-pressure trial; arguments replace or add columns.
bp_fit <- function(..., error_bounds = c(-0.25, 0.25), conf.level = 0.95) {
  data <- exactiv::bp_trial
  data[names(list(...))] <- list(...)
  iv_smm(
    change ~ pills | arm, data,
    error_instrument = "run_in", error_bounds = error_bounds, conf.level = conf.level
  )
}

without_notes <- function(code) {
  suppressMessages(suppressWarnings(code))
}
