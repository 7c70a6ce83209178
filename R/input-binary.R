# Which of two values is the treated arm, the dose taken or the event.

yes_words <- c(
  "yes", "y", "true", "t", "1", "treatment", "treated", "active", "intervention", "experimental",
  "success", "positive", "present"
)
no_words <- c("no", "n", "false", "f", "0", "none", "failure", "negative", "absent")
control_words <- paste0(
  "^((placebo|control|sham)s?|untreated|no treatment|(usual|standard) care|standard of care|",
  "wait(ing)?[ -]?list)([ _-](group|arm|control))?$"
)

# Which of two labels plain words make the 1: 1, 2 or NA.
settled_by_words <- function(labels) {
  keys <- tolower(labels)
  other <- keys[2:1]
  control <- grepl(control_words, keys)
  negated <- keys != other & sub("^(no |not |non[- ]?|un)", "", keys) == other
  zero <- control | negated | (keys %in% no_words & other %in% yes_words)
  if (sum(zero) == 1) which(!zero) else NA
}

# What a label means with no other beside it: 1, 0 or NA.
word_value <- function(label) {
  key <- tolower(label)
  if (key %in% yes_words) 1 else if (key %in% no_words || grepl(control_words, key)) 0 else NA
}

# Which of a column's two values is the 1, as a list of `one` (1, 2 or NA) and any `notes`.
# A factor's order is the user's word, so it stands even against its labels, but not in silence.
default_one <- function(column, labels, meaning, remedy) {
  if (column$kind %in% c("number", "logical") && is.null(column$labels)) {
    return(list(one = 2))
  }
  settled <- settled_by_words(labels)
  if (column$kind == "text") {
    return(list(one = settled))
  }
  if (column$kind == "number") {
    return(list(one = if (is.na(settled)) 2 else settled))
  }
  list(one = 2, notes = if (isTRUE(settled == 1)) {
    announce(paste0(
      quoted(labels[2]), " counts as ", meaning, ", because it is the second level of the factor ",
      ticked(column$name), ". If ", quoted(labels[1]), " should, ", remedy, "."
    ), "level_order")
  })
}

# The arm: a list of `z`, the `labels` of its values in increasing order, the `codes` of the rows
# in those labels, and any `notes`.
read_arm <- function(column, treated, graded, call) {
  check_finite(column, call)
  groups <- column_codes(column)
  labels <- as.character(groups$labels)
  if (length(labels) == 1) {
    problem <- paste0("has one arm only: ", row_is(column, 1L), ", like every other row in use.")
    abort_column(column, problem, "A trial needs people in two arms.", call)
  }
  if (length(labels) > 2) {
    check_graded(column, groups, treated, graded, call)
    return(list(z = as.double(column$values), labels = labels, codes = groups$codes))
  }
  choice <- if (is.null(treated)) {
    default_one(column, labels, "the treated arm", "set `treated`")
  } else {
    list(one = match_treated(treated, column, groups, call))
  }
  if (is.na(choice$one)) {
    abort_column(
      column, paste0("does not say which arm was treated: ", listed(quoted(labels), "or"), "."),
      paste0("Set ", listed(paste0("`treated = ", quoted(labels), "`"), "or"), "."), call
    )
  }
  codes <- if (choice$one == 2) groups$codes else 3L - groups$codes
  list(z = codes - 1, labels = labels[c(3 - choice$one, choice$one)], codes = codes,
       notes = choice$notes)
}

match_treated <- function(treated, column, groups, call) {
  if (!is.atomic(treated) || length(treated) != 1 || is.na(treated)) {
    abort_argument(treated, "treated", "one value of the arm", call)
  }
  key <- text_key(plain_values(treated))
  coded <- coded_values(column, groups$values)
  at <- c(match(key, text_key(groups$labels)), match(key, text_key(coded)))
  if (!is.character(coded) && (is.numeric(treated) || is.logical(treated))) {
    at <- c(match(plain_values(treated), groups$values), at)
  }
  if (all(is.na(at))) {
    abort_input(
      paste0("`treated` is ", quoted(treated), ", which is not in ", ticked(column$name), "."),
      paste0("Its arms are ", listed(quoted(groups$labels)), "."), call
    )
  }
  at[!is.na(at)][1]
}

check_graded <- function(column, groups, treated, graded, call) {
  if (!graded || !column$kind %in% c("number", "ordered")) {
    abort_many_values(column, groups, "two arms", c(
      "Correct any misspelt label, or keep two arms with `subset()`.",
      if (graded) "If the arms are degrees of encouragement, use numbers or an ordered factor."
    ), call)
  }
  if (!is.null(treated)) {
    abort_column(
      column, paste0("has ", length(groups$labels), " values, so `treated` does not apply."),
      "Drop `treated` to use them as a graded instrument, or keep two arms with `subset()`.", call
    )
  }
}

# The first row outside the two commonest values is the likeliest slip.
abort_many_values <- function(column, groups, wanted, hint, call) {
  common <- order(-tabulate(groups$codes))[1:2]
  at <- which(!is.na(groups$codes) & !groups$codes %in% common)[1]
  shown <- if (is.character(groups$labels)) quoted(groups$labels) else as.character(groups$labels)
  abort_column(column, paste0(
    "must have ", wanted, ", but has ", whole_number(length(shown)), " (", listed(shown), "): ",
    row_is(column, at), "."
  ), hint, call)
}

# Whether labelled numbers, such as 1 "Yes" and 2 "No", stand for a binary answer.
has_binary_labels <- function(column, arms) {
  values <- unique(column$values[!is.na(column$values)])
  if (length(values) > 2 || !all(values %in% column$labels)) {
    return(FALSE)
  }
  labels <- shown_values(column, values)
  uses_arm_labels(labels, arms) ||
    !is.na(if (length(labels) == 2) settled_by_words(labels) else word_value(labels))
}

# A dose of "no" is never the treatment, even if the treated arm is called "no".
uses_arm_labels <- function(labels, arms) {
  length(arms) == 2 && all(tolower(labels) %in% tolower(arms)) && !tolower(arms[2]) %in% no_words
}

binary_numbers <- function(column, type, arms, call) {
  groups <- column_codes(column)
  labels <- as.character(groups$labels)
  check_binary(column, groups, type, call)
  choice <- if (uses_arm_labels(labels, arms)) {
    list(one = match(tolower(arms[2]), tolower(labels), nomatch = 0))
  } else if (length(labels) == 2) {
    default_one(column, labels, "1", "reorder the levels")
  } else {
    list(one = constant_value(column, groups))
  }
  if (is.na(choice$one)) {
    abort_column(
      column,
      paste0("is neither ", if (type == "binary") "0 and 1" else "numbers", " nor yes and no: ",
             row_is(column, which(!is.na(groups$codes))[1]), "."),
      paste0("Say which value counts as 1, as in `I(", column$name, " == ",
             quoted(labels[length(labels)]), ")`."),
      call
    )
  }
  if (is.null(choice$notes) && choice$one > 0 && !tolower(labels[choice$one]) %in% yes_words) {
    choice$notes <- paste0(
      "In ", ticked(column$name), ", ", quoted(labels[choice$one]), " counts as 1."
    )
  }
  list(values = as.double(groups$codes == choice$one), notes = choice$notes)
}

check_binary <- function(column, groups, type, call) {
  numerals <- mostly_numerals(column) && !all(groups$labels %in% c("0", "1"))
  if (numerals && (type != "binary" || column$kind == "text")) {
    abort_text(column, call)
  }
  if (length(groups$labels) > 2 && type == "binary") {
    abort_many_values(column, groups, "two values", "This analysis needs a binary column.", call)
  }
  if (length(groups$labels) > 2) {
    abort_text(column, call, if (type == "ordinal") {
      "If its values have an order, make it an ordered factor."
    } else {
      "Give each value a number."
    })
  }
}

# A constant column keeps its meaning: by its words, its place in a factor, or its number.
constant_value <- function(column, groups) {
  value <- word_value(as.character(groups$labels))
  if (is.na(value) && column$kind != "text" && length(column$levels) == 2) {
    value <- groups$values - 1
  }
  if (is.na(value) && column$kind == "number" && groups$values %in% 0:1) {
    value <- groups$values
  }
  value
}

# One line that names the arms and their sizes, from a trial, a fit that kept `arms`, or `arms`.
describe_arms <- function(x) {
  arms <- if (is.data.frame(x)) x else x$arms
  labels <- encodeString(arms$label)
  sizes <- whole_number(arms$size)
  if (nrow(arms) == 2) {
    sprintf("Arms: %s (treated, n = %s) against %s (control, n = %s)",
            labels[2], sizes[2], labels[1], sizes[1])
  } else if (nrow(arms) <= 6) {
    paste("Arms, in increasing order:", paste0(labels, " (n = ", sizes, ")", collapse = ", "))
  } else {
    sprintf("Arms: %s values from %s to %s (n = %s)", whole_number(nrow(arms)), labels[1],
            labels[nrow(arms)], whole_number(sum(arms$size)))
  }
}
