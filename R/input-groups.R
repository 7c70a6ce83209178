# People, strata and clusters as codes from 1, and how they must nest.

# A list of each row's `codes`, and the stored `values` and the `labels` behind the codes, which
# are in increasing order.
column_codes <- function(column) {
  groups <- dense_codes(column$values)
  groups$labels <- shown_values(column, groups$values)
  groups
}

dense_codes <- function(x) {
  low <- min(x, Inf, na.rm = TRUE)
  span <- max(x, -Inf, na.rm = TRUE) - low + 1
  # Whole numbers in a short range are counted, which is several times faster than hashing.
  if (is.finite(span) && span <= 4 * length(x) && abs(low) < 1e9) {
    whole <- as.integer(x)
    if (!is.double(x) || all(whole == x, na.rm = TRUE)) {
      offset <- as.integer(low) - 1L
      slots <- if (offset == 0) whole else whole - offset
      seen <- tabulate(slots, span) > 0
      values <- as.vector(which(seen) + offset, typeof(x))
      return(list(codes = if (all(seen)) slots else cumsum(seen)[slots], values = values))
    }
  }
  values <- sort(unique(x), method = "radix")
  list(codes = match(x, values), values = values)
}

# The groups that one or more columns make together: `codes`, `labels` and the `columns`.
group_codes <- function(columns, call = rlang::caller_env()) {
  groups <- NULL
  for (column in columns) {
    if (is.matrix(column$values)) {
      check_vector(column$values, column, call)
    }
    check_finite(column, call)
    inner <- column_codes(column)
    if (is.null(groups)) {
      groups <- inner
      next
    }
    size <- as.double(length(inner$labels))
    crossed <- dense_codes((groups$codes - 1) * size + inner$codes - 1)
    groups <- list(codes = crossed$codes, labels = paste(
      groups$labels[crossed$values %/% size + 1], inner$labels[crossed$values %% size + 1],
      sep = ":"
    ))
  }
  groups$columns <- columns
  groups
}

# The first row of each group.
first_rows <- function(groups) {
  backwards <- rev(seq_along(groups$codes))
  first <- integer(length(groups$labels))
  first[groups$codes[backwards]] <- backwards
  first
}

column_names <- function(columns) {
  vapply(columns, `[[`, "", "name")
}

# As in "`id` is 7" or "`centre` is 2 and `id` is 7".
group_is <- function(groups, i) {
  listed(vapply(groups$columns, function(column) {
    paste(ticked(column$name), "is", cell(column, i))
  }, ""))
}

# Each group of `inner` must lie within one group of each of `outers`, which are named in plural.
check_nested <- function(inner, noun, outers, call) {
  first <- first_rows(inner)[inner$codes]
  for (plural in names(outers)) {
    outer <- outers[[plural]]
    if (is.null(outer) || identical(outer$codes[first], outer$codes)) {
      next
    }
    at <- which(outer$codes[first] != outer$codes)[1]
    rows <- row_number(inner$columns[[1]], c(first[at], at))
    labels <- paste(c(column_names(outer$columns), column_names(inner$columns)), collapse = " + ")
    abort_input(
      paste0(
        "A ", noun, " is in two ", plural, ": where ", group_is(inner, at), ", ",
        group_is(outer, first[at]), " in row ", rows[1], " but ", group_is(outer, at), " in row ",
        rows[2], "."
      ),
      c(
        paste0("Give each ", noun, " the value at randomization in every row."),
        paste0("If labels are reused across ", plural, ", name both columns: `~ ", labels, "`.")
      ),
      call
    )
  }
}

check_visits <- function(id, time, call = rlang::caller_env()) {
  visits <- id$codes
  if (!is.null(time)) {
    visits <- (visits - 1) * length(time$labels) + time$codes
  }
  if (length(dense_codes(visits)$values) == sum(!is.na(visits))) {
    return(invisible())
  }
  at <- anyDuplicated(visits, incomparables = NA)
  rows <- listed(row_number(id$columns[[1]], c(match(visits[at], visits), at)))
  if (is.null(time)) {
    abort_input(
      paste0("A person is repeated: ", group_is(id, at), " in rows ", rows, "."),
      "If the rows are visits, name the column that tells them apart in `time`.", call
    )
  }
  abort_input(
    paste0(
      "A visit is repeated: ", group_is(id, at), " and ", group_is(time, at), " in rows ", rows, "."
    ),
    "Keep one row for each person and visit.", call
  )
}
