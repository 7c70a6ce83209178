# A report's methods as Markdown, written from the fit. The citation keys are the template's.

methods_text <- function(analysis) {
  fit <- analysis$fit
  paragraphs(
    sentences(design_methods(fit), model_methods(fit), score_methods(fit), weight_methods(fit)),
    sentences(
      distribution_methods(fit), missing_methods(fit),
      if (is.list(analysis$checks)) {
        c(
          "The model was checked with the visits' rank statistics, in an omnibus test and a test",
          "of linear trend, each at the 0.05 level by its large-sample distribution [@greevy2004]."
        )
      },
      if (is.data.frame(analysis$comparison)) comparison_methods(analysis$comparison),
      paste0(
        "The analysis used the R package exactiv, version ", getNamespaceVersion("exactiv"),
        ", in R ", getRversion(), "."
      )
    )
  )
}

comparison_methods <- function(rows) {
  ran <- function(names) listed(names[names(names) %in% rows$method[!is.na(rows$p.value)]])
  regrouped <- ran(c(per_protocol = "per-protocol", as_treated = "as-treated"))
  linear <- ran(c(tsls = "two-stage least squares", anderson_rubin = "Anderson-Rubin"))
  c(
    sprintf("The %s results, given for comparison, use the same scores.", regrouped),
    sprintf(
      "The %s results use sandwich variances, clustered on the unit of randomization.", linear
    )
  )
}

design_methods <- function(fit) {
  names <- fit$trial$names
  size <- glance(fit)
  c(
    "We used randomization inference, taking", called("the assignment", names$arm),
    "to be random among",
    if (!is.null(names$cluster)) {
      c(called(counted(size$n.clusters, "cluster"), names$cluster), "of")
    },
    paste0(
      counted(size$n.people, "person", "people"),
      if (size$n.strata > 1) {
        paste(", within", called(paste(whole_number(size$n.strata), "strata"), names$strata))
      },
      "."
    ),
    if (size$idle.strata > 0) {
      c("Only one arm was present in", counted(size$idle.strata, "stratum,", "strata,"),
        "which therefore added nothing.")
    },
    called("The outcome", names$outcome), "was measured",
    if (size$n.visits > 1) paste("at up to", whole_number(size$n.visits), "visits.") else "once."
  )
}

model_methods <- function(fit) {
  trial <- fit$trial
  if (trial$ordinal) {
    return("It has an order but no units, so only the hypothesis of no effect was tested.")
  }
  c(
    if (is.null(trial$d)) {
      "The intention-to-treat analysis takes the assignment to shift the outcome by a constant."
    } else {
      c(
        "The assignment served as an instrument for", called("the dose received", trial$names$dose),
        "[@greevy2004; @imbens2005]. It is taken to change the outcome in proportion to the change",
        "that it makes in the dose, and in no other way; nothing is assumed about who adheres. The",
        "intention-to-treat analysis puts the assignment in place of the dose."
      )
    },
    "Each possible effect was tested by removing it from the outcomes and comparing the arms.",
    paste(
      "A confidence set holds the effects that were not rejected, and the estimate is the effect",
      "at which the test statistic crosses its null expectation [@hodges1963]."
    ),
    if (ncol(trial$x) > 0) {
      paste0(
        "The tests used least-squares residuals on ",
        listed(as_markdown(trial$names$covariates), most = Inf), " [@rosenbaum2002]."
      )
    }
  )
}

score_methods <- function(fit) {
  size <- glance(fit)
  within <- c(if (size$n.strata > 1) "stratum", if (size$n.visits > 1) "visit")
  within <- if (length(within) > 0) paste(" within each", listed(within))
  c(
    switch(fit$options$scores,
      rank = paste0("The outcomes were scored by their ranks", within, "."),
      aligned = paste0(
        "The outcomes were scored by aligned ranks: centred", within, ", and then ranked",
        if (size$n.strata > 1) " across strata", "."
      ),
      mean = paste0("The scores were the outcomes themselves, centred", within, "."),
      studentized = "The statistic was the difference in means over its Neyman standard error."
    ),
    if (!is.na(size$n.clusters)) "The scores of a cluster's people were summed."
  )
}

weight_methods <- function(fit) {
  if (glance(fit)$n.visits == 1) {
    return(NULL)
  }
  weights <- fit$options$weights
  used <- sort(unique(fit$trial$time[!is.na(fit$trial$y)]))
  paste0(
    "A person's scores were summed over the visits",
    if (fit$options$scores == "rank") " [@wei1984]", " with ",
    if (is.numeric(weights)) {
      paste("the weights", listed(format_numbers(weights[used], 3), most = Inf))
    } else if (weights == "equal") {
      "equal weights"
    } else {
      paste0(
        "the weights of @wei1985, found anew for each effect",
        if (any(fit$visit_weights < 0)) "; some of these were negative at the effect tested"
      )
    },
    "."
  )
}

distribution_methods <- function(fit) {
  options <- fit$options
  sides <- switch(options$alternative,
    two.sided = "two-sided (twice the smaller tail)",
    less = "one-sided, against a lesser effect", greater = "one-sided, against a greater effect"
  )
  paste0(
    "The p-values are ", sides, ", and come from ",
    switch(options$distribution,
      exact = "the exact randomization distribution.",
      normal = "the normal approximation to the randomization distribution.",
      monte_carlo = paste0(
        whole_number(options$draws), " Monte Carlo draws from the randomization distribution, ",
        "with a standard error of ", listed(unique(format_numbers(fit$effects$mc.error, 2))), "."
      )
    )
  )
}

missing_methods <- function(fit) {
  size <- glance(fit)
  possible <- as.double(size$n.people) * size$n.visits
  c(
    if (size$nobs < possible) {
      c(
        "Of", whole_number(possible), if (size$n.visits > 1) "person-visits," else "people,",
        whole_number(size$nobs), "had an outcome. Nothing was imputed: a missing outcome added",
        "nothing to the test statistic, and the person stayed in the analysis as assigned. This",
        "assumes that the assignment did not decide which outcomes are missing."
      )
    } else {
      "No outcome was missing among the people analysed."
    },
    if (size$left.out > 0) {
      paste0(
        "We left out ", counted(size$left.out, "row"), " of data with some other value missing, ",
        "which can bias the result."
      )
    }
  )
}
