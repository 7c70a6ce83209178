# From a data frame, a table or eight numbers to the eight counts that the binary analyses take.

cell_names <- c("z0d0y0", "z0d0y1", "z0d1y0", "z0d1y1", "z1d0y0", "z1d0y1", "z1d1y0", "z1d1y1")

dimension_words <- list(
  arm = c("z", "arm", "assigned", "assignment", "instrument", "randomized", "randomised"),
  dose = c("d", "x", "dose", "received", "taken", "took", "exposure"),
  outcome = c("y", "outcome", "response")
)

# A list of the named `counts`, the columns' `names`, `arms`, `left_out` and `notes`.
read_binary <- function(formula, data, counts, treated, call = rlang::caller_env()) {
  given <- list(
    formula = if (!missing(formula)) formula, data = if (!missing(data)) data,
    counts = if (!missing(counts)) counts
  )
  for (argument in c("formula", "data")) {
    if (is.null(given[["counts"]]) && is_counts(given[[argument]])) {
      given[c("counts", argument)] <- list(given[[argument]], NULL)
    }
  }
  if (is.null(given[["counts"]]) == is.null(given[["data"]])) {
    abort_input("Give either `formula` and `data`, or `counts`.", call = call)
  }
  if (is.null(given[["counts"]])) {
    tally(read_binary_rows(given$formula, given$data, treated, call), NULL)
  } else {
    read_counts(given$counts, given$formula, treated, call)
  }
}

is_counts <- function(x) {
  is.numeric(x) && (length(x) == 8 || length(dim(x)) == 3)
}

read_binary_rows <- function(formula, data, treated, call) {
  trial <- read_trial(formula, data, treated = treated, outcome = "binary", dose = "binary",
                      call = call)
  if (length(trial$names$covariates) > 0) {
    abort_input(
      paste0("This analysis takes no covariates, but the formula has ",
             listed(ticked(trial$names$covariates)), "."),
      "Write `outcome ~ dose | arm`, or adjust for covariates with `iv_rank()`.", call
    )
  }
  trial
}

# Without a dose, everyone counts as having taken what they were assigned.
tally <- function(trial, weights) {
  cells <- 1 + 4 * trial$z + 2 * (if (is.null(trial$d)) trial$z else trial$d) + trial$y
  counts <- if (is.null(weights)) {
    tabulate(cells, 8)
  } else {
    vapply(1:8, function(cell) as.integer(sum(weights[cells == cell])), 1L)
  }
  trial$arms$size <- c(sum(counts[1:4]), sum(counts[5:8]))
  list(
    counts = stats::setNames(counts, cell_names),
    names = list(outcome = trial$names$outcome, dose = trial$names$dose, arm = trial$names$arm),
    arms = trial$arms, left_out = trial$left_out, notes = trial$notes
  )
}

# Each cell becomes a row of a data frame, so that its labels follow the rules for columns.
read_counts <- function(counts, formula, treated, call) {
  table <- count_array(counts, call)
  labels <- dimnames(table)
  notes <- NULL
  if (is.null(formula)) {
    roles <- dimension_roles(names(labels), call)
    notes <- roles$notes
    formula <- eval(do.call(substitute, list(
      quote(outcome ~ dose | arm), lapply(roles$names, as.name)
    )))
  } else if (length(setdiff(all.vars(formula), names(labels))) > 0) {
    abort_input(
      paste0("`counts` has no dimension ", ticked(setdiff(all.vars(formula), names(labels))[1]),
             "."),
      paste0("Its dimensions are ", listed(ticked(names(labels))), ". The formula is optional."),
      call
    )
  }
  cells <- expand.grid(lapply(labels, label_column), stringsAsFactors = FALSE)
  names(cells) <- names(labels)
  trial <- tally(read_binary_rows(formula, cells, treated, call), round(as.vector(table)))
  sizes <- trial$arms$size
  if (any(sizes == 0)) {
    abort_input(
      paste0("In `counts`, the ", c("control", "treated")[sizes == 0][1], " arm is empty."),
      "A trial needs people in two arms.", call
    )
  }
  uptake <- c(sum(trial$counts[3:4]), sum(trial$counts[7:8])) / sizes
  reversed <- reversed_dose_note(uptake, list(z = 0:1, labels = trial$arms$label), trial$names)
  trial$notes <- c(notes, trial$notes, reversed)
  trial
}

# A three-way array in which every dimension has a name and labels.
count_array <- function(counts, call) {
  if (inherits(counts, "ftable")) {
    counts <- as.table(counts)
  }
  if (is.list(counts) && all(lengths(counts) == 1)) {
    counts <- unlist(counts)
  }
  check_count_shape(counts, call)
  if (length(dim(counts)) != 3) {
    counts <- ordered_counts(drop(counts), call)
    check_counts(counts, cell_names, call)
    labels <- list(arm = 0:1, dose = 0:1, outcome = 0:1)
    return(aperm(array(counts, c(2, 2, 2), rev(labels))))
  }
  check_counts(counts, apply(arrayInd(seq_along(counts), dim(counts)), 1, function(at) {
    paste0("[", toString(at), "]")
  }), call)
  array(as.vector(counts), dim(counts), dimension_labels(counts, call))
}

check_count_shape <- function(counts, call) {
  shape <- dim(counts)
  fits <- if (length(shape) == 3) {
    all(shape %in% 1:2)
  } else {
    length(counts) == 8 && sum(shape > 1) <= 1
  }
  if (is.numeric(counts) && fits) {
    return()
  }
  given <- if (!is.numeric(counts)) {
    paste("its class is", ticked(class(counts)[1]))
  } else if (length(shape) > 1) {
    paste("it is", paste(shape, collapse = " x "))
  } else {
    paste("its length is", length(counts))
  }
  abort_input(
    paste0("`counts` must be eight numbers or a 2 x 2 x 2 table, but ", given, "."),
    paste0("Give `table(arm, dose, outcome)`, or the counts of ", toString(cell_names), "."), call
  )
}

ordered_counts <- function(counts, call) {
  names <- tolower(names(counts))
  if (!any(grepl("^([zdxy][01]){3}$", names))) {
    return(counts)
  }
  if (!setequal(names, cell_names)) {
    abort_input(
      paste0("`counts` has names, but none is ", listed(ticked(setdiff(cell_names, names)), "or"),
             "."),
      paste0("Name all of ", toString(cell_names), ", or give them unnamed in that order."), call
    )
  }
  counts[match(cell_names, names)]
}

check_counts <- function(counts, cells, call) {
  faults <- list(
    missing = is.na(counts), negative = counts < 0, infinite = is.infinite(counts),
    `not a whole number` = abs(counts - round(counts)) > 1e-8
  )
  for (fault in names(faults)) {
    at <- which(faults[[fault]])[1]
    if (!is.na(at)) {
      abort_input(
        paste0("In `counts`, cell ", cells[at], " is ", fault, ": ",
               format(counts[[at]], digits = 15), "."),
        "Each count is a number of people.", call
      )
    }
  }
  if (sum(as.double(counts)) > 1e9) {
    rlang::abort(
      "`counts` holds more than the limit of 1,000,000,000 people.",
      class = c("exactiv_error_limit", "exactiv_error"), call = call
    )
  }
}

dimension_labels <- function(counts, call) {
  labels <- lapply(1:3, function(i) {
    labels <- dimnames(counts)[[i]]
    if (is.null(labels) && dim(counts)[i] == 2) c("0", "1") else labels
  })
  unclear <- vapply(labels, function(x) is.null(x) || anyNA(x) || !all(nzchar(trimws(x))), NA)
  if (any(unclear)) {
    abort_input(
      paste0("Dimension ", which(unclear)[1], " of `counts` has a missing label."), call = call
    )
  }
  given <- c(names(dimnames(counts)), character(3))[1:3]
  names(labels) <- make.unique(ifelse(nzchar(given), given, paste0("dimension_", 1:3)))
  labels
}

# A table does not record whether its labels came from numbers, text or a factor. Numbers and
# plain words keep their meaning in any order; otherwise the second label counts as 1.
label_column <- function(labels) {
  numbers <- suppressWarnings(as.numeric(labels))
  if (!anyNA(numbers)) {
    numbers
  } else if (length(labels) == 2 && is.na(settled_by_words(labels))) {
    factor(labels, unique(labels))
  } else {
    labels
  }
}

# Which dimension has which role: by name if two names tell, else in the order arm, dose, outcome.
dimension_roles <- function(names, call) {
  at <- vapply(dimension_words, function(words) {
    found <- which(tolower(names) %in% words)
    if (length(found) == 1) found else NA_integer_
  }, 1L)
  if (sum(!is.na(at)) >= 2) {
    at[is.na(at)] <- setdiff(1:3, at)
    return(list(names = stats::setNames(names[at], names(at))))
  }
  hint <- "To say which is which, name the dimensions and give a formula: `outcome ~ dose | arm`."
  if (any(at != 1:3, na.rm = TRUE)) {
    abort_input(
      paste0("The dimensions of `counts`, ", listed(ticked(names)),
             ", do not seem to be arm, dose and outcome, in that order."),
      hint, call
    )
  }
  list(
    names = stats::setNames(names, names(at)),
    notes = "The dimensions of `counts` were read as arm, dose and outcome, in that order."
  )
}
