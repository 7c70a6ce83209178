# The results of a report as Markdown. An `analysis` is the list that `iv_report()` makes.

report_text <- function(analysis, title) {
  fit <- analysis$fit
  number <- counter("Table")
  list(
    title = as_markdown(title), outcome = as_markdown(fit$trial$names$outcome),
    summary = summary_text(fit), participants = participants_text(fit, analysis$enrolled, number),
    adherence = adherence_text(fit, analysis$adherence, number),
    estimates = estimates_text(fit, number),
    comparison = comparison_text(analysis$comparison, number),
    check = check_text(analysis$checks, number), methods = methods_text(analysis)
  )
}

# A function that puts the next number before a caption.
counter <- function(noun) {
  count <- 0
  function(...) {
    count <<- count + 1
    paste0(noun, " ", count, ". ", ...)
  }
}

report_figures <- function(fit) {
  names <- fit$trial$names
  by <- if (glance(fit)$n.visits > 1) ", by arm and visit." else ", by arm."
  captions <- list(
    dose = paste0(called("The dose received", names$dose), by),
    outcome = paste0(called("The outcome", names$outcome), by),
    p_value = "The p-value of each possible effect, with the confidence sets below.",
    residuals = paste0(
      "The outcome less the estimated effect", by, " If the model holds, the arms look alike."
    )
  )
  captions <- captions[lengths(lapply(names(captions), plot_obstacle, fit = fit)) == 0]
  list(
    plots = lapply(rlang::set_names(names(captions)), autoplot, object = fit),
    captions = lapply(captions, counter("Figure"))
  )
}

p_is <- function(p) {
  paste(if (p < 1e-4) "p" else "p =", report_p(p))
}

report_p <- function(p) {
  ifelse(p < 1e-4, "< 0.0001", format_numbers(signif(p, 3), 3))
}

summary_text <- function(fit) {
  trial <- fit$trial
  graded <- nrow(trial$arms) > 2
  p_values <- unique(vapply(fit$effects$p.value, p_is, ""))
  arms <- as_markdown(levels(banded_arms(trial)))
  sentences(
    "The analysis of", as_markdown(trial$names$outcome),
    if (graded) {
      paste0(
        "covers ", whole_number(trial$people), " people, assigned to ",
        whole_number(nrow(trial$arms)), " values of ", as_markdown(trial$names$arm), "."
      )
    } else {
      paste0(
        "compares ", counted(trial$arms$size[2], "person", "people"), " assigned to ", arms[2],
        " with ", whole_number(trial$arms$size[1]), " assigned to ", arms[1], "."
      )
    },
    if (!trial$ordinal) {
      effect_sentence(fit, "itt", c(if (graded) "one unit of", "assignment (intention to treat)"))
    },
    if (!trial$ordinal && !is.null(trial$d)) {
      effect_sentence(fit, "iv", called("one unit of the dose received", trial$names$dose))
    },
    paste0(
      "The test of ", if (fit$options$null == 0) "no effect" else "an effect of ",
      if (fit$options$null != 0) with_minus(format_numbers(fit$options$null, 15)), " gave ",
      listed(p_values), if (length(p_values) > 1) " respectively", " (",
      if (fit$options$alternative == "two.sided") "two" else "one", "-sided, ",
      distribution_names[[fit$options$distribution]], ")."
    )
  )
}

effect_sentence <- function(fit, term, cause) {
  estimate <- coef(fit)[[term]]
  set <- conf_set(fit, term = term)
  sentences(
    "The effect of", cause,
    if (is.na(estimate)) {
      "could not be estimated;"
    } else {
      paste0("was estimated at ", with_minus(format_numbers(estimate, 3)), ";")
    },
    "its", format_level(fit$options$levels[1]), "confidence set is",
    if (any(is.infinite(c(set$low, set$high)))) "unbounded:",
    paste0(with_minus(format_set(set, 3)), ".")
  )
}

participants_text <- function(fit, enrolled, number) {
  trial <- fit$trial
  arms <- banded_arms(trial)
  seen <- observed_rows(trial)
  person <- trial$id %||% seq_along(arms)
  counts <- rbind(
    # Bands of a graded instrument can differ once rows are left out.
    `People in the data` = if (identical(levels(enrolled), levels(arms))) table(enrolled),
    `People analysed` = table(arms[!duplicated(person)]),
    `People with an outcome` = table(seen$arm[!duplicated(person[seen$row])]),
    `Clusters analysed` = if (!is.null(trial$cluster)) table(arms[!duplicated(trial$cluster)])
  )
  if (nlevels(seen$visit) > 1) {
    by_visit <- table(seen$visit, seen$arm)
    rownames(by_visit) <- paste("Outcomes at", trial$names$time, rownames(by_visit))
    counts <- rbind(counts, by_visit, `Outcomes in all` = table(seen$arm))
  }
  cells <- whole_number(cbind(counts, Total = rowSums(counts)))
  paragraphs(
    markdown_table(cells, number(called("Participants by arm", trial$names$arm), ".")),
    sentences(as_markdown(trial$notes))
  )
}

adherence_text <- function(fit, adherence, number) {
  trial <- fit$trial
  paragraphs(
    if (is.null(trial$d)) {
      "No dose was given to the analysis, so it is by intention to treat alone."
    } else {
      c(
        sentences(
          if (nrow(trial$arms) == 2) "Assignment to the treated arm" else "One unit of assignment",
          if (fit$uptake < 0) "lowered" else "raised", called("the dose", trial$names$dose), "by",
          format_numbers(abs(fit$uptake), 3), "on average."
        ),
        values_table(fit, trial$d, called("The dose received", trial$names$dose), number)
      )
    },
    if (!is.null(adherence)) {
      name <- adherence$trial$names$outcome
      c(
        paste0(
          "The rank test of whether ", called("adherence", name), " differed between the arms ",
          "gave ", p_is(adherence$effects$p.value), " (",
          distribution_names[[adherence$options$distribution]], ")."
        ),
        values_table(adherence, adherence$trial$y, called("Adherence", name), number)
      )
    }
  )
}

values_table <- function(fit, values, subject, number) {
  rows <- observed_rows(fit$trial)
  values <- values[rows$row]
  by_arm <- function(describe) {
    vapply(split(values, rows$arm), function(x) if (length(x) > 0) describe(x) else "-", "")
  }
  cells <- if (is_binary(values)) {
    rbind(`Yes (1)` = by_arm(function(x) {
      sprintf("%s of %s (%.1f%%)", whole_number(sum(x)), whole_number(length(x)), 100 * mean(x))
    }))
  } else {
    rbind(
      Mean = by_arm(function(x) format_numbers(mean(x), 3)),
      `Median (quartiles)` = by_arm(function(x) {
        quartiles <- format_numbers(stats::quantile(x, 1:3 / 4), 3)
        paste0(quartiles[2], " (", quartiles[1], " to ", quartiles[3], ")")
      })
    )
  }
  markdown_table(cells, number(subject, if (nlevels(rows$visit) > 1) ", over all visits", "."))
}

or_dash <- function(text, values) {
  ifelse(is.na(values), "-", text)
}

estimates_text <- function(fit, number) {
  effects <- fit$effects
  levels <- if (!fit$trial$ordinal) unique(fit$options$levels)
  sets <- lapply(levels, function(level) {
    vapply(effects$term, function(term) format_set(conf_set(fit, level, term), 3, most = 4), "")
  })
  names(sets) <- if (length(levels) > 0) paste(format_level(levels), "confidence set")
  cells <- rbind(
    Estimate = or_dash(format_numbers(effects$estimate, 3), effects$estimate),
    do.call(rbind, sets), `p-value` = report_p(effects$p.value)
  )
  colnames(cells) <- term_titles[effects$term]
  # The methods say what the other notes would.
  notes <- if (!fit$trial$ordinal) c(no_estimate_note(fit), set_notes(fit))
  paragraphs(
    markdown_table(cells, number(
      "Effects on ", as_markdown(fit$trial$names$outcome), ". ", describe_test(fit)
    )),
    sentences(
      if (!fit$trial$ordinal) {
        paste(
          "A confidence set is read as a confidence interval, but may be unbounded or in pieces.",
          "A square bracket marks an end that belongs to it."
        )
      },
      if (nrow(effects) == 2 && fit$options$null == 0) {
        "The two analyses share one test of no effect, so their p-values are the same."
      },
      as_markdown(sub(": see `conf_set()`", "", notes, fixed = TRUE))
    )
  )
}

comparison_text <- function(rows, number) {
  if (!is.data.frame(rows)) {
    return(paragraphs(if (!is.null(rows)) as_markdown(paste("No other analysis was run.", rows))))
  }
  limits <- paste(format_numbers(rows$conf.low, 3), "to", format_numbers(rows$conf.high, 3))
  cells <- cbind(
    or_dash(format_numbers(rows$estimate, 3), rows$estimate), or_dash(limits, rows$conf.low),
    or_dash(report_p(rows$p.value), rows$p.value), or_dash(whole_number(rows$n), rows$n)
  )
  titles <- replace(compared_titles, "rank_iv", "Dose received (rank IV)")[rows$method]
  level <- format_level(rows$conf.level[1])
  dimnames(cells) <- list(titles, c("Estimate", paste(level, "limits"), "p-value", "People"))
  sources <- split(titles, factor(rows$distribution, unique(rows$distribution)))
  fitted <- attr(rows, "fitted")
  notes <- c(
    justification_notes(rows, fitted), strength_notes(rows, fitted),
    paste0(titles, ": ", rows$note)[nzchar(rows$note) & !rows$randomization]
  )
  caption <- number(
    "The same data under the usual analyses. Intention to treat, per protocol and as treated give ",
    "a difference between groups; the others, the effect of one unit of dose. ",
    sentences(paste0(
      vapply(sources, toString, ""), ": ", distribution_names[names(sources)], "."
    ))
  )
  paragraphs(
    "## Other analyses", markdown_table(cells, caption, "Analysis"),
    sentences(as_markdown(gsub("`threshold`", "the threshold", notes, fixed = TRUE)))
  )
}

check_text <- function(checks, number) {
  if (is.character(checks)) {
    return(paste("The formal check of the model was not run.", as_markdown(checks)))
  }
  first <- checks[[1]]
  levels <- format_level(first$sets$conf.level)
  if (first$sets$conf.shape[1] == "empty") {
    return(paste("The check starts from the", levels[1], "confidence set.", check_notes(first)[1]))
  }
  cells <- vapply(checks, function(check) {
    omnibus <- check$test == "omnibus"
    statistic <- sentences(
      if (omnibus) "chi-squared" else "deviate", format_numbers(check$statistic, 3),
      if (omnibus) paste("on", check$df, "df")
    )
    c(statistic, report_p(check$p.value), format_set(conf_set(check), 3))
  }, character(3))
  dimnames(cells) <- list(
    c("Largest statistic", "Approximate p-value", paste(levels[2], "reinforced set")),
    c("Omnibus test", "Trend test")
  )
  verdicts <- vapply(checks, function(check) sentences(check_notes(check)), "")
  if (verdicts[1] != verdicts[2]) {
    verdicts <- paste(c("Omnibus test:", "Trend test:"), verdicts)
  }
  paragraphs(
    paste0(
      "If one effect holds at every visit, the arms differ only by chance once it is removed. ",
      "This was tested for each effect in the ", levels[1], " confidence set, ",
      with_minus(format_set(set_pieces(1, first$pieces), 3)), ", on the ", length(first$visits),
      " visits with at least ", whole_number(first$min_per_arm), " outcomes in each arm. ",
      "The omnibus test looks for any difference, and the trend test for one that grows or fades. ",
      "The effects that a test keeps form its reinforced set."
    ),
    markdown_table(cells, number("Checks of the model.")), sentences(as_markdown(unique(verdicts)))
  )
}
