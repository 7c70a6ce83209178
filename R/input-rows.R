# Which rows a trial uses: a list of `rows`, the counts `left_out` and `missed`, and a `note` on
# the rows left out. `used` is a list of columns for each role.
usable_rows <- function(used, data, missed_visits, call) {
  gaps <- find_gaps(used, call)
  rows <- seq_len(row_count(data))
  if (length(gaps) == 0) {
    return(list(rows = rows, left_out = 0L, missed = 0L))
  }
  unmeasured <- logical(length(rows))
  if (missed_visits && gaps[[1]]$role == "outcome") {
    unmeasured[gaps[[1]]$rows] <- TRUE
  }
  dropped <- logical(length(rows))
  for (i in seq_along(gaps)) {
    if (!gaps[[i]]$role %in% c("arm", "id", "strata", "cluster")) {
      gaps[[i]]$rows <- gaps[[i]]$rows[!unmeasured[gaps[[i]]$rows]]
    }
    dropped[gaps[[i]]$rows] <- TRUE
  }
  incomplete <- filled_rows(data, which(dropped))
  causes <- if (length(incomplete) > 0) describe_gaps(gaps, incomplete)
  if (all(dropped | unmeasured)) {
    abort_input(paste0("No row is complete: ", causes, "."), call = call)
  }
  list(
    rows = rows[!dropped], left_out = length(incomplete), missed = sum(unmeasured & !dropped),
    note = paste0(
      whole_number(length(incomplete)), " incomplete ",
      if (length(incomplete) == 1) "row was" else "rows were", " left out: ", causes,
      ". Leaving out randomized people can bias the result."
    )
  )
}

find_gaps <- function(used, call) {
  gaps <- list()
  for (role in names(used)) {
    for (column in used[[role]]) {
      if (anyNA(column$values)) {
        gaps[[length(gaps) + 1]] <- column_gap(column, role, call)
      }
    }
  }
  gaps
}

column_gap <- function(column, role, call) {
  missing <- is.na(column$values)
  rows <- which(if (is.matrix(missing)) rowSums(missing) > 0 else missing)
  if (length(rows) == NROW(missing)) {
    abort_column(column, "is missing in every row.", call = call)
  }
  list(name = column$name, role = role, rows = rows)
}

# Those of `rows` that have a value in some column of the data.
filled_rows <- function(data, rows) {
  empty <- rows
  for (values in unclass(data)) {
    if (length(empty) > 0 && is.atomic(values) && is.null(dim(values))) {
      values <- plain_values(values)[empty]
      is_text <- is.character(values) || is.factor(values)
      empty <- empty[is.na(if (is_text) text_column(values)$values else values)]
    }
  }
  rows[!rows %in% empty]
}

describe_gaps <- function(gaps, incomplete) {
  causes <- unlist(lapply(gaps, function(gap) {
    rows <- gap$rows[gap$rows %in% incomplete]
    if (length(rows) == 1) {
      sprintf("%s is missing in row %d", ticked(gap$name), rows)
    } else if (length(rows) > 1) {
      sprintf(
        "%s is missing in %s rows (first in row %d)", ticked(gap$name),
        whole_number(length(rows)), rows[1]
      )
    }
  }))
  listed(unique(causes))
}
