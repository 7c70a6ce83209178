# From what the user wrote to columns of the data.

check_data <- function(data, call) {
  if (missing(data) || !is.data.frame(data)) {
    abort_input(
      "`data` must be a data frame.",
      if (!missing(data) && (is.list(data) || is.array(data))) "Use `as.data.frame()`.", call
    )
  }
  if (row_count(data) == 0) {
    abort_input("`data` has no rows.", call = call)
  }
}

row_count <- function(data) {
  .row_names_info(data, 2L)
}

# The position of a column, or NA. A name that a file gave outer spaces, another encoding or a
# byte-order mark (in any of the spellings that R's readers leave) is still found.
column_position <- function(name, data, call) {
  at <- which(names(data) == name)
  if (length(at) == 0) {
    names <- trim_text(names(data))
    mark <- "^(\u00ef\u00bb\u00bf|\u00ef[.]{2}|X[.]{3}|X[.]U[.]FEFF[.]|<U[+]FEFF>)"
    at <- which(names == trim_text(name) | (seq_along(names) == 1 & sub(mark, "", names) == name))
  }
  if (length(at) > 1) {
    abort_input(
      paste0("`data` has ", length(at), " columns named ", ticked(name), "."),
      "Rename or drop all but one.", call
    )
  }
  at[1]
}

abort_no_column <- function(name, data, call) {
  name <- as_utf8(name)
  names <- as_utf8(names(data))
  header <- vapply(data, function(x) {
    if (is.character(x) || is.factor(x)) match(name, trim_text(utils::head(x, 20))) else NA
  }, 1L)
  distance <- drop(utils::adist(name, names, ignore.case = TRUE))
  near <- which(distance <= max(1, nchar(name) / 3) | names == make.names(name))
  hint <- if (any(!is.na(header))) {
    paste0(
      "Row ", min(header, na.rm = TRUE), " seems to hold the column names. If the file has a ",
      "title above them, read it again with `skip`."
    )
  } else if (length(near) > 0) {
    paste0("Did you mean ", listed(ticked(names[near[order(distance[near])]]), "or"), "?")
  } else if (length(names) == 1) {
    paste0(
      "Its only column is ", ticked(names), ". Check the file's separator (`read.csv2()` reads ",
      "semicolons), and `skip` any title above the column names."
    )
  } else {
    paste0("Its columns are ", listed(ticked(names), most = 12), ".")
  }
  abort_input(paste0("`data` has no column ", ticked(name), "."), hint, call)
}

# The column (see `as_column()`) that a name or an expression gives. As in `lm()`, what is not in
# `data` is sought in `env`.
term_column <- function(expr, data, env, call, matrix = FALSE) {
  if (is.symbol(expr)) {
    name <- as.character(expr)
    at <- column_position(name, data, call)
    values <- if (is.na(at)) get0(name, env) else .subset2(data, at)
    if (is.na(at) && (!is.atomic(values) || NROW(values) != row_count(data))) {
      abort_no_column(name, data, call)
    }
    return(as_column(values, name, call))
  }
  computed_column(evaluate_term(expr, data, env, call), deparse1(expr), data, call, matrix)
}

computed_column <- function(values, name, data, call, matrix = FALSE) {
  if (NROW(values) != row_count(data)) {
    abort_input(
      paste0(
        ticked(name), " must name a column, or have a value for each of the ",
        whole_number(row_count(data)), " rows of `data`; it has ", whole_number(NROW(values)), "."
      ),
      call = call
    )
  }
  if (matrix && is.matrix(values) && is.numeric(values)) {
    return(list(name = name, kind = "number", values = unclass(values)))
  }
  as_column(values, name, call)
}

evaluate_term <- function(expr, data, env, call) {
  names <- all.vars(expr)
  at <- vapply(names, column_position, 1L, data = data, call = call)
  mask <- lapply(at[!is.na(at)], function(j) plain_values(.subset2(data, j)))
  tryCatch(rlang::eval_tidy(expr, mask, env), error = function(e) {
    for (name in names[is.na(at)]) {
      if (is.null(get0(name, env)) || is.function(get0(name, env))) {
        abort_no_column(name, data, call)
      }
    }
    for (name in names(mask)) {
      check_not_numerals(as_column(mask[[name]], name, call), call)
    }
    abort_input(paste0("Cannot compute ", ticked(deparse1(expr)), "."), conditionMessage(e), call)
  })
}

# The columns of a list of term labels, with the terms that combine them.
term_columns <- function(labels, data, env, call) {
  terms <- stats::terms(stats::reformulate(labels), keep.order = TRUE)
  variables <- as.list(attr(terms, "variables"))[-1]
  columns <- lapply(variables, term_column, data = data, env = env, call = call, matrix = TRUE)
  list(columns = columns, terms = terms)
}

# What an argument such as `strata` names, in the form of `term_columns()`; NULL if nothing.
argument_columns <- function(quosure, data, call) {
  if (is_absent(quosure)) {
    return(NULL)
  }
  expr <- rlang::quo_get_expr(quosure)
  env <- rlang::quo_get_env(quosure)
  if (is.symbol(expr) && !is.na(column_position(as.character(expr), data, call))) {
    return(list(columns = list(term_column(expr, data, env, call))))
  }
  # A bare `a + b` or `a * b` names two columns; it is not their sum or product.
  if (rlang::is_call(expr, c("+", "*", ":")) && all(vapply(as.list(expr), is.language, NA))) {
    expr <- rlang::call2("~", expr)
  }
  if (rlang::is_call(expr, "c")) {
    return(combined_columns(as.list(expr)[-1], data, env, call))
  }
  value <- if (rlang::is_call(expr, "~")) eval(expr, env) else evaluate_term(expr, data, env, call)
  value_columns(value, deparse1(expr), data, call)
}

combined_columns <- function(exprs, data, env, call) {
  parts <- lapply(unname(exprs), function(expr) {
    argument_columns(rlang::as_quosure(expr, env), data, call)$columns
  })
  if (any(lengths(parts) > 0)) list(columns = unlist(parts, recursive = FALSE))
}

is_absent <- function(quosure) {
  is.null(quosure) || rlang::quo_is_null(quosure) || rlang::quo_is_missing(quosure)
}

value_columns <- function(value, name, data, call) {
  if (length(value) == 0) {
    return(NULL)
  }
  if (inherits(value, "formula")) {
    if (length(value) != 2) {
      abort_input(paste(ticked(deparse1(value)), "must be one-sided, like `~ x`."), call = call)
    }
    if (identical(value[[2]], 1)) {
      return(NULL)
    }
    return(term_columns(term_labels(value[[2]], call), data, environment(value), call))
  }
  if (is.function(value)) {
    abort_no_column(name, data, call)
  }
  if (is.character(value) && (length(value) != row_count(data) || all(value %in% names(data)))) {
    return(list(columns = lapply(unique(value), named_column, data = data, call = call)))
  }
  list(columns = list(computed_column(value, name, data, call)))
}

named_column <- function(name, data, call) {
  at <- column_position(name, data, call)
  if (is.na(at)) {
    abort_no_column(name, data, call)
  }
  as_column(.subset2(data, at), name, call)
}

only_column <- function(columns, arg, call) {
  if (length(columns) > 1) {
    abort_input(
      paste0(ticked(arg), " must name one column, not ", length(columns), "."), call = call
    )
  }
  columns[[1]]
}
