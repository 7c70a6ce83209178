# The sentences under the tables of a sensitivity analysis.

# `what` names the departure, as in "a direct effect".
tipping_sentence <- function(x, kind, what, digits) {
  value <- x$tipping$value[x$tipping$kind == kind]
  if (length(value) == 0 || is.na(value)) {
    return(NULL)
  }
  change <- if (is_rejected(x)) "ceases to be rejected" else "comes to be rejected"
  if (value == as.double(kind == "gamma")) {
    paste0("The verdict is on the edge: ", null_phrase(x$fit), " ", change, " at the least ",
           "departure, as it breaks ties or changes the distribution.")
  } else if (is.finite(value)) {
    paste0("Tipping point: ", null_phrase(x$fit), " ", change, " at ", what, " of ",
           format_numbers(value, digits), ".")
  } else {
    paste0("There is no tipping point: ", null_phrase(x$fit), " never ", change, ".")
  }
}

direct_notes <- function(x, digits) {
  rows <- x$scenarios[x$scenarios$kind == "direct" & !is.na(x$scenarios$conf.low), ]
  c(
    tipping_sentence(x, "direct", "a direct effect", digits),
    if (nrow(rows) > 1) {
      paste0(
        "If the direct effect is any one of these, the effect is from ",
        format_numbers(min(rows$conf.low), digits), " to ",
        format_numbers(max(rows$conf.high), digits), "."
      )
    }
  )
}

gamma_notes <- function(x, digits) {
  rows <- x$scenarios[x$scenarios$kind == "gamma" & x$scenarios$value > 1, ]
  approximate <- rows$distribution == "normal"
  c(
    tipping_sentence(x, "gamma", "a factor", digits) %||%
      "There is no tipping point: a bias can only raise the p-value.",
    paste0(
      "Each p-value is ", if (any(approximate)) "a large-sample approximation to ",
      "the largest that such a bias allows."
    ),
    if (any(approximate & rows$p.value < primary_effect(x$fit)$p.value * (1 - 1e-9))) {
      "Where it is below the fit's own, the approximation is at fault: the largest is not."
    }
  )
}

missing_notes <- function(x, digits) {
  if (sum(x$missing) == 0) {
    return(c("No outcome is missing, so nothing depends on them.", left_out_note(x$fit$trial)))
  }
  c(
    if (!all(is.na(x$given$missing))) shift_notes(x, digits),
    if (anyNA(x$given$missing)) worst_note(x$fit), if (!is.null(x$counts)) event_counts_note(x),
    left_out_note(x$fit$trial)
  )
}

left_out_note <- function(trial) {
  if (trial$left_out > 0) {
    paste0("The fit left out ", counted(trial$left_out, "incomplete row"), ", which this does not ",
           "allow for.")
  }
}

shift_notes <- function(x, digits) {
  if (x$missing[["treated"]] == 0) {
    return(paste(
      "The treated arm has nothing to shift. To shift the controls' missing outcomes, swap the",
      "arms with `treated`."
    ))
  }
  trial <- x$fit$trial
  shifts <- c(x$given$missing, x$tipping$value[x$tipping$kind == "missing"])
  c(
    tipping_sentence(x, "missing", "a shift", digits) %||%
      "The outcomes are too few or too tied to find a tipping point.",
    if (!all(is_possible_shift(trial, shifts), na.rm = TRUE)) {
      paste0("A risk lies between 0 and 1, so only shifts from ",
             paste(format_numbers(shift_range(trial), digits), collapse = " to "), " are possible.")
    },
    paste0("A shift is a large-sample analysis", if (ranks_outcomes(x$fit)) {
      ", which moves the whole arm by the change in its mean"
    }, ".")
  )
}

worst_note <- function(fit) {
  trial <- fit$trial
  if (has_binary_outcome(trial)) {
    return(paste0(
      "At worst, all the missing outcomes of one arm are events and none of the other's.",
      if (!corner_is_worst(fit)) {
        paste(" That moves the arms' difference most, but in a small trial other values could",
              "give a larger p-value.")
      }
    ))
  }
  adjusted <- trial$y - fit$options$null * (trial[["d"]] %||% trial$z)
  paste0(
    "At worst, the missing outcomes of one arm are below everybody and the other's above.",
    if (anyDuplicated(signif(adjusted, 12), incomparables = NA)) {
      " Some outcomes tie, so another placing could give a somewhat larger p-value."
    }
  )
}

# Rank and mean scores are linear in an outcome of 0 and 1. So a treated event that is taken away
# lowers the observed statistic at least as much as that of any other assignment. In a single
# two-by-two table, the studentized difference gives the same test.
corner_is_worst <- function(fit) {
  trial <- fit$trial
  linear <- inherits(fit, "iv_rank") && fit$options$scores != "studentized"
  all(
    fit$options$null == as.double(effect_scale(fit) == "ratio"), ncol(trial$x) == 0,
    is.null(trial$cluster), is.null(fit$options[["assignments"]]),
    linear || (is.null(trial$strata) && due_visits(trial) == 1)
  )
}

event_counts_note <- function(x) {
  counts <- x$counts
  rejected <- is_rejected(x, counts$p.value)
  higher <- counts$treated.higher[rejected]
  sides <- c(higher = sum(higher), lower = sum(!higher))
  sides <- sides[sides > 0]
  paste0(
    "Of ", if (nrow(counts) == prod(x$missing + 1)) "the " else "a grid of ",
    whole_number(nrow(counts)), " pairs of counts of events among the missing, ",
    if (any(rejected)) {
      paste("the treated arm's risk is significantly",
            listed(paste(names(sides), "at", whole_number(sides))))
    } else {
      "none rejects \"no effect\""
    },
    " (", distribution_words[counts$distribution[1]], "): see `plot()`."
  )
}

shifts_ranks <- function(x) {
  moved <- c(x$given$direct, if (isTRUE(x$missing[["treated"]] > 0)) x$given$missing)
  ranks_outcomes(x$fit) && any(moved != 0, na.rm = TRUE)
}

shifted_ties_note <- function(x) {
  if (shifts_ranks(x) && is_too_tied(x$fit$trial)) {
    paste(
      "Many outcomes tie, and the least shift of one arm breaks all those ties, so ranks react",
      "far too strongly to it. Use a fit from `iv_cace()`."
    )
  }
}

# Breaking the ties one way moves the statistic by about chance * sqrt(3 n) / 2 standard deviations.
# A half of one takes a p-value from 0.05 to 0.14.
noticeable_jump <- 0.5

sensitivity_ties_note <- function(x) {
  trial <- x$fit$trial
  jump <- tie_chance(trial) * sqrt(3 * nobs(x$fit)) / 2
  if (shifts_ranks(x) && jump >= noticeable_jump) {
    paste(
      "Ranks move in jumps where a shift makes or breaks ties, so a small one can look large. A",
      "fit from `iv_cace()` moves smoothly."
    )
  } else if (ranks_outcomes(x$fit)) {
    tied_note(x$fit)
  }
}
