# Reruns Table 1 of Vansteelandt, Babanezhad and Goetghebeur (2007) with the installed package, and
# prints it as Markdown beside the published figures. From the package's root:
#
#   Rscript tools/validation/smm-table.R [replicates]

library(exactiv)

replicates <- as.integer(c(commandArgs(trailingOnly = TRUE), 5000)[1])
printed <- utils::read.csv("tools/validation/smm-table.csv", comment.char = "#",
                           colClasses = "character")
printed_replicates <- 5000
settings <- list2DF(lapply(printed[c("bound", "n", "psi", "delta")], as.numeric))
terms <- c("standard", "adjusted", "bounded", "improved", "uniform")

# Section 5 of the paper, with 0.01 read as the error's variance.
simulate_trial <- function(n, psi, delta) {
  t <- stats::rnorm(n, 0.83, 0.14)
  z <- stats::rbinom(n, 1, 0.5)
  taken <- t + stats::rnorm(n, sd = 0.32)
  untreated <- -4.4 + 6.8 * taken - 7.3 * t + stats::rnorm(n, sd = 7.3)
  w <- taken + stats::rnorm(n, delta, 0.1)
  list2DF(list(t = t, z = z, w = z * w, y = untreated + psi * z * taken))
}

# One trial's results, as a matrix with a row for each measure and a column for each term.
one_replicate <- function(bound, n, psi, delta) {
  fit <- suppressMessages(suppressWarnings(iv_smm(
    y ~ w | z, simulate_trial(n, psi, delta),
    error_instrument = "t", error_bounds = c(-bound, bound)
  )))
  vapply(terms, function(term) {
    set <- conf_set(fit, term = term)
    hull <- if (nrow(set) > 0) range(set$low, set$high) else c(psi, psi)
    c(
      bias = coef(fit)[[term]] - psi, coverage = 100 * any(set$low < psi & psi < set$high),
      length = sum(set$high - set$low), hull_coverage = 100 * (hull[1] < psi && psi < hull[2]),
      hull_length = diff(hull), several = 100 * (nrow(set) > 1), empty = 100 * (nrow(set) == 0)
    )
  }, numeric(7))
}

# Every row starts from one seed, so rows of one size share their random numbers.
results <- lapply(seq_len(nrow(settings)), function(i) {
  set.seed(2007)
  message("Row ", i, " of ", nrow(settings))
  replicate(replicates, do.call(one_replicate, settings[i, ]))
})

# The mean and its Monte Carlo standard error, to the error's second digit.
mean_with_error <- function(values) {
  if (any(is.infinite(values))) {
    finite <- values[is.finite(values)]
    return(paste(mean_with_error(finite), "and", length(values) - length(finite), "unbounded"))
  }
  error <- stats::sd(values) / sqrt(length(values))
  decimals <- if (error > 0) max(0, 1 - floor(log10(error))) else 0
  sprintf("%.*f (%.*f)", decimals, mean(values), decimals, error)
}

# Whether a printed figure is further from the rerun than its rounding and three standard errors of
# the difference. The paper gives no errors, so its replicates are taken to vary as these do.
differs <- function(figure, values, measure) {
  values <- values[is.finite(values)]
  pooled <- mean(c(as.numeric(figure), mean(values)))
  spread <- if (measure == "coverage") sqrt(pooled * (100 - pooled)) else stats::sd(values)
  decimals <- if (measure == "coverage") 1 else nchar(sub("^[^.]*[.]?", "", figure))
  error <- spread * sqrt(1 / length(values) + 1 / printed_replicates)
  abs(as.numeric(figure) - mean(values)) > 3 * error + 0.5 / 10^decimals
}

print_table <- function(title, cells) {
  rows <- apply(cbind(as.matrix(printed[names(settings)]), cells), 1, paste, collapse = " | ")
  header <- c("bound", "n", "\u03c8", "\u03b4", colnames(cells))
  rule <- paste(rep("---:", length(header)), collapse = " | ")
  writeLines(c(
    paste("###", title), "", paste("|", c(paste(header, collapse = " | "), rule, rows), "|"), ""
  ))
}

titles <- c(bias = "Bias", coverage = "Coverage (%)", length = "Mean length")
for (measure in names(titles)) {
  shown <- terms[paste(measure, terms, sep = ".") %in% names(printed)]
  print_table(titles[[measure]], vapply(shown, function(term) {
    mapply(function(figure, result) {
      values <- result[measure, term, ]
      cell <- paste(figure, "/", mean_with_error(values))
      if (differs(figure, values, measure)) paste0("**", cell, "**") else cell
    }, printed[[paste(measure, term, sep = ".")]], results, USE.NAMES = FALSE)
  }, character(nrow(settings))))
}

rerun <- function(measure, term) {
  vapply(results, function(result) mean_with_error(result[measure, term, ]), "")
}
print_table("Shapes of the sets (rerun only)", cbind(
  "improved: several pieces (%)" = rerun("several", "improved"),
  "improved: hull's coverage (%)" = rerun("hull_coverage", "improved"),
  "improved: hull's length" = rerun("hull_length", "improved"),
  "uniform: several pieces (%)" = rerun("several", "uniform"),
  "uniform: empty (%)" = rerun("empty", "uniform")
))
