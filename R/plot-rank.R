#' Plot a rank fit
#'
#' Draws the p-value of each effect with the confidence sets, or the dose, the outcome or the
#' residuals by arm and visit.
#'
#' @section The p-value curve:
#' A set holds the effects whose p-value reaches its dashed line. The sets at the fitted levels
#' stand under the curve: a filled end belongs to its set, a hollow one does not, and an arrow means
#' that the set is unbounded. The vertical line is the estimate.
#'
#' If exactiv has already used Java in this session, or `beta` is given, the curve joins the fit's
#' own p-values, from [p_value()]. Otherwise it is an outline by the normal approximation that the
#' fit carries, so that a saved fit plots without Java. The sets are always the fit's own, and the
#' caption says which distribution made each.
#'
#' @section By arm and visit:
#' These are boxplots of the rows that have an outcome. The residual is the outcome less the
#' estimated effect of the dose; if the model holds, it is alike in both arms at each visit.
#'
#' A dose or outcome of 0s and 1s is drawn as bars. Values so far out that they would flatten the
#' boxes are off the scale, and the caption counts them. More than 6 values of the instrument, or 24
#' visits, are drawn in bands.
#'
#' @param object A fit from [iv_rank()].
#' @param type A string: `"p_value"`, `"dose"`, `"outcome"` or `"residuals"`.
#' @param ... Must be empty.
#' @param beta A numeric vector: the effects at which to draw the p-value. The default covers the
#'   sets.
#' @return A ggplot. `plot()` draws it.
#' @examples
#' trial <- transform(heart_trial, dose = (arm == "drug") * smooth_adherence(pills, child, month))
#' fit <- iv_rank(
#'   wall_stress ~ dose | arm, trial, id = child, time = month, strata = centre,
#'   conf.level = c(0.95, 2 / 3), distribution = "normal"
#' )
#' plot(fit)
#' autoplot(fit, "residuals") + ggplot2::labs(x = "Months since randomization")
#' @export
autoplot.iv_rank <- function(object, type = c("p_value", "dose", "outcome", "residuals"), ...,
                             beta = NULL) {
  rlang::check_dots_empty()
  call <- environment()
  type <- check_choice(type, c("p_value", "dose", "outcome", "residuals"))
  obstacle <- plot_obstacle(object, type)
  if (!is.null(obstacle)) {
    abort_input(obstacle[1], obstacle[-1])
  }
  if (type == "p_value") {
    return(p_value_plot(object, beta, call))
  }
  if (!is.null(beta)) {
    abort_input("`beta` applies only to `type = \"p_value\"`.")
  }
  arm_plot(object, type)
}

# Why a type of plot makes no sense for a fit, and a hint; NULL if it does.
plot_obstacle <- function(fit, type) {
  trial <- fit$trial
  if (type == "dose") {
    if (is.null(trial$d)) {
      c("The fit has no dose to plot.", "Name one in the formula: `outcome ~ dose | arm`.")
    }
  } else if (trial$ordinal) {
    c(
      paste0(
        "Column ", ticked(trial$names$outcome), " is an ordered factor, which has no units to plot."
      ),
      "If its levels are equally spaced, use `as.numeric()` on it."
    )
  } else if (type == "residuals" && is.na(last_estimate(fit))) {
    c("The fit has no estimate, and so no residuals.", "Use `type = \"outcome\"`.")
  }
}

# That of the dose, or with no dose that of the assignment.
last_estimate <- function(fit) {
  fit$effects$estimate[nrow(fit$effects)]
}

p_value_plot <- function(fit, beta, call) {
  levels <- sort(unique(fit$options$levels))
  sets <- lapply(levels, conf_set, fit = fit)
  estimate <- last_estimate(fit)
  own <- !is.null(beta) || identical(jvm$pid, Sys.getpid())
  curve <- if (own) p_value_curve(fit, beta, sets, call) else fit$outline
  window <- range(curve$beta)
  heights <- -0.02 - 0.08 * seq_along(levels)
  ticks <- seq(0, 1, 0.25)
  ggplot2::ggplot(curve) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_hline(yintercept = 1 - levels, colour = set_colour, linetype = "dashed") +
    list(if (!is.na(estimate)) ggplot2::geom_vline(xintercept = estimate, colour = "#D55E00")) +
    ggplot2::geom_line(ggplot2::aes(.data$beta, .data$p.value)) +
    set_layers(sets, heights, window) +
    ggplot2::scale_y_continuous(
      breaks = c(heights, ticks), labels = c(paste(format_level(levels), "set"), ticks)
    ) +
    ggplot2::coord_cartesian(window, c(min(heights), 1)) +
    ggplot2::labs(
      x = effect_label(fit$trial$names),
      y = if (fit$options$alternative == "two.sided") "Two-sided p-value" else "One-sided p-value",
      caption = p_value_caption(fit, own)
    ) +
    plot_theme()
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
  marked <- c(last_estimate(fit), outer(ends, c(-1e-6, 0, 1e-6) * diff(range(beta)), "+"))
  beta <- sort(unique(c(beta, marked[which(marked >= min(beta) & marked <= max(beta))])))
  data.frame(beta = beta, p.value = p_value(fit, beta))
}

# Each point takes time in proportion to the outcomes and the draws.
curve_points <- function(fit) {
  draws <- if (fit$options$distribution == "monte_carlo") fit$options$draws else 0
  round(min(201, max(21, 1e6 / (nobs(fit) * max(1, draws / 1e4)))))
}

p_value_caption <- function(fit, own) {
  distribution <- distribution_names[[fit$options$distribution]]
  estimate <- last_estimate(fit)
  paste0(
    if (own) "Curve and sets: " else "Curve: outline by the normal approximation. Sets: ",
    distribution, ".\nDashed: the p-value that a set requires. ",
    if (is.na(estimate)) {
      "There is no estimate."
    } else {
      paste0("Vertical: the estimate, ", format_numbers(estimate, 4), ".")
    }
  )
}

distribution_names <- c(
  exact = "exact distribution", monte_carlo = "Monte Carlo distribution",
  normal = "normal approximation", permutation = "permutation distribution"
)
