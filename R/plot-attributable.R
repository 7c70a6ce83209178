#' @export
autoplot.iv_attributable <- function(object, term = c("acce", "acrr"), ...) {
  rlang::check_dots_empty()
  term <- rlang::arg_match(term)
  if (nrow(object$terms) == 1) {
    return(plot_attributable_count(object))
  }
  row <- object$terms[object$terms$term == term, ]
  if (is.na(row$conf.low)) {
    return(empty_plot(paste(c("No value is accepted.", complier_note(object)), collapse = " ")))
  }
  ranges <- object$accepted[c("compliers", paste0(term, c(".low", ".high")))]
  names(ranges) <- c("compliers", "low", "high")
  ranges <- ranges[!is.na(ranges$low), ]
  finite <- function(x) x[is.finite(x)]
  ends <- data.frame(compliers = ranges$compliers, value = c(ranges$low, ranges$high))
  ggplot2::ggplot(ranges, ggplot2::aes(.data$compliers)) +
    ggplot2::geom_hline(yintercept = c(acce = 0, acrr = 1)[[term]], colour = "grey60") +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$low, ymax = .data$high),
                            colour = "steelblue") +
    ggplot2::geom_point(ggplot2::aes(y = .data$value), ends[is.finite(ends$value), ],
                        colour = "steelblue", size = 1) +
    ggplot2::geom_hline(yintercept = finite(c(row$conf.low, row$conf.high)), linetype = "dashed") +
    ggplot2::geom_hline(yintercept = finite(row$estimate)) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::labs(
      x = "Compliers in the treated arm",
      y = c(acce = "Complier effect (ACCE)", acrr = "Complier risk ratio (ACRR)")[[term]],
      title = paste("Values accepted at the", format_level(object$conf.level), "level"),
      caption = paste0(
        "Solid line: estimate. Dashed lines: exact limits. Grey line: no effect.",
        if (any(is.infinite(ranges$high))) "\nA range with no upper dot reaches infinity."
      )
    )
}

plot_attributable_count <- function(fit) {
  if (is.na(fit$terms$conf.low)) {
    return(empty_plot("No number of attributable successes is accepted."))
  }
  ggplot2::ggplot(fit$terms, ggplot2::aes(.data$estimate, .data$term)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_pointrange(ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high)) +
    ggplot2::labs(
      x = "Successes in the treated arm that assignment caused", y = NULL,
      title = paste("Values accepted at the", format_level(fit$conf.level), "level")
    )
}
