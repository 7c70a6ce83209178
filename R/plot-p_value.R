# The p-value curve of a fit that inverts a test, over its sets. `beta` may be NULL.

p_value_plot <- function(fit, beta, call) {
  levels <- sort(unique(fit$options$levels))
  sets <- lapply(levels, conf_set, fit = fit)
  estimate <- primary_effect(fit)$estimate
  own <- !is.null(beta) || identical(jvm$pid, Sys.getpid())
  curve <- if (own) p_value_curve(fit, beta, sets, call) else fit$outline
  window <- range(curve$beta)
  alone <- is_isolated(curve)
  # A line through a set of one point would look like a spike of the curve.
  lined <- !is.na(estimate) && !has_no_width(sets[[length(sets)]])
  heights <- -0.02 - 0.08 * seq_along(levels)
  ticks <- seq(0, 1, 0.25)
  ggplot2::ggplot(curve[!alone, ]) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_hline(yintercept = 1 - levels, colour = set_colour, linetype = "dashed") +
    list(if (lined) ggplot2::geom_vline(xintercept = estimate, colour = "#D55E00")) +
    ggplot2::geom_line(ggplot2::aes(.data$beta, .data$p.value)) +
    list(if (any(alone)) dot_layers(curve[alone, ], window)) +
    set_layers(sets, heights, window) +
    ggplot2::scale_y_continuous(
      breaks = c(heights, ticks), labels = c(paste(format_level(levels), "set"), ticks)
    ) +
    ggplot2::coord_cartesian(window, c(min(heights), 1)) +
    ggplot2::labs(
      x = fit_wording(fit)$axis,
      y = if (fit$options$alternative == "two.sided") "Two-sided p-value" else "One-sided p-value",
      caption = paste0(
        p_value_caption(fit, if (own) curve$distribution[1], lined),
        if (any(curve[["far"]])) "\nValues over six standard deviations out are drawn at 0.",
        if (any(alone)) "\nDot: a value at which many outcomes tie, with a p-value of its own.",
        if (inherits(fit, "iv_rank") && !is.null(tied_note(fit))) {
          "\nThe outcome is too tied for one shift. For an average effect, use iv_cace()."
        }
      )
    ) +
    plot_theme()
}

has_no_width <- function(set) {
  all(set$low == set$high)
}

# The isolated points of a curve, the highest with its value and p-value beside it.
dot_layers <- function(dots, window) {
  top <- dots[which.max(dots$p.value), ]
  list(
    ggplot2::geom_point(ggplot2::aes(.data$beta, .data$p.value), dots, size = 2),
    ggplot2::annotate(
      "label", top$beta, top$p.value, size = 3.2, vjust = as.double(top$p.value > 0.9),
      hjust = if (top$beta > mean(window) + diff(window) / 4) 1.1 else -0.1,
      label = paste0("p = ", format_p(top$p.value), " at exactly ", format_numbers(top$beta, 4))
    )
  )
}

# The curve jumps at the ends of the sets, so it is also read at and beside them.
p_value_curve <- function(fit, beta, sets, call) {
  points <- curve_points(fit)
  if (is.null(beta)) {
    beta <- seq(min(fit$outline$beta), max(fit$outline$beta), length.out = points)
  } else if (length(unique(check_number(beta, several = TRUE, call = call))) < 2) {
    abort_argument(beta, "beta", "at least two different numbers", call)
  }
  ends <- utils::head(finite_ends(sets), points %/% 3)
  beside <- c(-1e-6, 0, 1e-6) * diff(range(beta))
  marked <- c(primary_effect(fit)$estimate, outer(ends, beside, "+"))
  beta <- sort(unique(c(beta, marked[which(marked >= min(beta) & marked <= max(beta))])))
  curve <- data.frame(beta = beta, p.value = 0, far = is_far_tail(fit, beta, sets))
  curve$distribution <- fit$options$distribution
  if (!all(curve$far)) {
    tests <- term_tests(fit, tested_term(fit, NULL), beta[!curve$far], call)
    curve$p.value[!curve$far] <- tests$p.value
    curve$distribution <- tests$distribution
  }
  curve
}

# Exact tails cost most where they are far too small to draw. Those are the values that every set
# rejects and that lie six standard deviations out, in a trial large enough for that to tell.
is_far_tail <- function(fit, beta, sets) {
  exact <- fit$options$distribution == "exact" && is.null(fit$options[["assignments"]])
  if (!exact || min(fit$trial$arms$size) < 100 || !is.null(fit$trial$cluster)) {
    return(logical(length(beta)))
  }
  fit$options$distribution <- "normal"
  pieces <- do.call(rbind, sets)
  kept <- rowSums(outer(beta, pieces$low, ">=") & outer(beta, pieces$high, "<=")) > 0
  !kept & p_value(fit, beta) < 1e-9
}

# The points that stand far above the curve on both sides, as a one-point set does.
is_isolated <- function(curve) {
  p <- curve$p.value
  near <- diff(curve$beta) < 2e-6 * diff(range(curve$beta))
  c(FALSE, near & diff(p) > 0.02) & c(near & diff(p) < -0.02, FALSE)
}

# Each point takes time in proportion to the outcomes and the draws.
curve_points <- function(fit) {
  draws <- if (fit$options$distribution == "monte_carlo") fit$options$draws else 0
  round(min(201, max(21, 1e6 / (nobs(fit) * max(1, draws / 1e4)))))
}

# `drawn` is the curve's distribution, or NULL for the outline that the fit holds.
p_value_caption <- function(fit, drawn, lined) {
  distribution <- distribution_names[[fit$options$distribution]]
  estimate <- primary_effect(fit)$estimate
  paste0(
    if (is.null(drawn)) {
      "Curve: outline by the normal approximation. Sets: "
    } else if (drawn == fit$options$distribution) {
      "Curve and sets: "
    } else {
      paste0("Curve: ", distribution_names[[drawn]], ". Sets: ")
    },
    distribution, ".\nDashed: the p-value that a set requires. ",
    if (is.na(estimate)) {
      "There is no estimate."
    } else {
      paste0(if (lined) "Vertical: the estimate, " else "The estimate is ",
             format_numbers(estimate, 4), ".")
    }
  )
}

distribution_names <- c(
  exact = "exact distribution", monte_carlo = "Monte Carlo distribution",
  normal = "normal approximation", permutation = "permutation distribution"
)
