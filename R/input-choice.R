# One of `choices`, or a unique start of one. The whole vector, as in a default, means the first.
check_choice <- function(x, choices, arg = rlang::caller_arg(x), call = rlang::caller_env()) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  at <- if (is.character(x) && length(x) == 1) pmatch(x, choices) else NA
  if (is.na(at)) {
    abort_argument(x, arg, listed(quoted(choices), "or"), call)
  }
  choices[at]
}
