#' @rdname iv_rank_methods
#' @export
print.iv_rank <- function(x, digits = 4, ...) {
  print_rank(x, NULL, digits)
  invisible(x)
}

#' @rdname iv_rank_methods
#' @export
summary.iv_rank <- function(object, ...) {
  rlang::check_dots_empty()
  structure(list(fit = object, coefficients = tidy(object)), class = "summary.iv_rank")
}

#' @export
print.summary.iv_rank <- function(x, digits = 4, ...) {
  print_rank(x$fit, rank_details(x$fit, digits), digits)
  invisible(x)
}

print_rank <- function(fit, details, digits) {
  names <- fit$trial$names
  model <- paste(names$outcome, "~", paste(c(names$dose, names$arm), collapse = " | "))
  writeLines(c(
    paste("Randomization inference:", model),
    describe_design(fit), describe_arms(fit$trial), ""
  ))
  print(rank_table(fit, digits), quote = FALSE, right = TRUE)
  writeLines(c("", strwrap(c(describe_test(fit), details, rank_notes(fit)), exdent = 2)))
}

describe_design <- function(fit) {
  size <- glance(fit)
  trial <- fit$trial
  paste0(
    "Design: ", counted(size$n.people, "person", "people"),
    if (!is.null(trial$cluster)) paste(" in", counted(size$n.clusters, "cluster")),
    if (!is.null(trial$strata)) paste(",", counted(size$n.strata, "stratum", "strata")),
    if (size$n.visits > 1 || size$nobs < size$n.people) paste(",", counted(size$nobs, "outcome")),
    if (size$n.visits > 1) paste(" over", size$n.visits, "visits"),
    if (ncol(trial$x) > 0) paste("; adjusted for", listed(trial$names$covariates))
  )
}

rank_table <- function(fit, digits) {
  terms <- fit$effects$term
  levels <- if (!fit$trial$ordinal) fit$options$levels
  cells <- cbind(
    estimate = if (!fit$trial$ordinal) format_numbers(fit$effects$estimate, digits),
    `p-value` = format_p(fit$effects$p.value)
  )
  for (level in levels) {
    sets <- vapply(terms, function(term) format_set(conf_set(fit, level, term), digits), "")
    cells <- cbind(cells, sets)
    colnames(cells)[ncol(cells)] <- paste(format_level(level), "set")
  }
  rownames(cells) <- term_titles[terms]
  cells
}

term_titles <- c(itt = "Intention to treat", iv = "Dose received")

describe_test <- function(fit) {
  options <- fit$options
  distribution <- switch(options$distribution,
    exact = "Exact distribution",
    normal = "Normal approximation",
    monte_carlo = paste0(
      "Monte Carlo distribution (", whole_number(options$draws), " draws; standard error of p ",
      listed(unique(format_numbers(fit$effects$mc.error, 2))), ")"
    )
  )
  paste0(
    distribution, ", ", options$scores, " scores",
    if (is.numeric(options$weights)) " with given visit weights",
    if (identical(options$weights, "wei_johnson")) " with Wei-Johnson visit weights", "; ",
    if (options$alternative == "two.sided") "two-sided test of " else "one-sided test of ",
    if (options$null == 0) "no effect" else paste("an effect of", format_numbers(options$null, 15)),
    switch(options$alternative, greater = " against a greater one", less = " against a lesser one"),
    "."
  )
}

rank_details <- function(fit, digits) {
  effects <- fit$effects
  weights <- fit$visit_weights
  unions <- which(fit$sets$conf.shape == "union")
  unions <- unions[unions <= nrow(effects) * length(fit$options$levels)]
  c(
    paste0(
      term_titles[effects$term], ": statistic ", format_numbers(effects$statistic, 10),
      ", standardized ", format_numbers(effects$deviate, digits), "."
    ),
    if (!is.null(fit$trial$d)) {
      paste0("Uptake (dose per unit of assignment): ", format_numbers(fit$uptake, digits), ".")
    },
    if (!identical(fit$options$weights, "equal")) {
      paste0(
        "Visit weights at the null value: ",
        paste(names(weights), format_numbers(weights, 3), sep = " = ", collapse = ", "), "."
      )
    },
    vapply(unions, function(set) {
      paste0(
        term_titles[(set - 1) %/% length(fit$options$levels) + 1], ", ",
        format_level(fit$sets$conf.level[set]), " set: ",
        format_set(set_pieces(set, fit$pieces), digits + 2, most = Inf)
      )
    }, "")
  )
}
