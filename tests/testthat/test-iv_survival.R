skip_if_not_installed("survival")

trial <- two_way_trial()
fit <- fit_survival(trial, strata = stratum, distribution = "normal")
by_arm <- survival_formula(Surv(time, event) ~ z + strata(stratum))
cox_row <- function(model) {
  unname(c(exp(c(coef(model), confint(model))), sqrt(vcov(model))))
}
compared_row <- function(table, method) {
  columns <- c("estimate", "conf.low", "conf.high", "std.error")
  unlist(table[table$method == method, columns], use.names = FALSE)
}

test_that("every reference test is reproduced", {
  reference <- utils::read.csv(test_path("fixtures", "survival_tests.csv"))
  for (case in split(reference, reference$case)) {
    people <- survival_case(case$case[1])
    for (side in c("two.sided", "less", "greater")) {
      small <- fit_survival(people, strata = stratum, alternative = side, null = case$psi[2])
      expected <- case[[if (side == "two.sided") "p.value" else side]]
      expect_equal(p_value(small, case$psi), expected, tolerance = 1e-12)
    }
    expect_equal(glance(small)$statistic, case$statistic[2], tolerance = 1e-12)
    expect_identical(glance(small)$error.bound, 1e-9)
  }
})

test_that("the statistic is the observed less expected of survdiff()", {
  for (psi in c(-1.3, log(0.5), 0, 0.2, log(3))) {
    peer <- survival::survdiff(by_arm, recensored(trial, psi))
    own <- fit_survival(trial, strata = stratum, distribution = "normal", null = psi)
    expect_equal(glance(own)$statistic, sum(peer$obs[2, ] - peer$exp[2, ]))
  }
})

test_that("the exact log-rank test needs no censoring times, and gives no more than the test", {
  people <- survival_case(1)
  plain <- iv_survival(Surv(time, event) ~ z, people)
  expect_equal(tidy(plain)$p.value, 0.443722943722944)
  expect_identical(tidy(plain)$estimate, NA_real_)
  expect_output(print(plain), "Only the test of no effect")
  expect_input_error(conf_set(plain), "censor_time")
  expect_input_error(p_value(plain, 1), "censor_time")
  expect_input_error(iv_survival(Surv(time, event) ~ z, people, null = 1), "censor_time")
})

test_that("intention to treat is the fit in which each arm did as assigned", {
  assigned <- update(fit, . ~ I(z * time) | ., data = trial, censor_time = censor_time,
                     strata = stratum, distribution = "normal")
  expect_identical(conf_set(assigned), conf_set(fit, term = "itt"))
  expect_identical(coef(assigned)[["iv"]], coef(fit)[["itt"]])
  expect_equal(coef(assigned)[["hazard_ratio"]], exp(coef(survival::coxph(by_arm, trial)))[[1]])
})

test_that("the hazard ratio is that of coxph(), with limits that keep the p-value of no effect", {
  psi <- coef(fit)[["iv"]]
  unswitched <- recensored(trial, ifelse(trial$z == 1, -psi, psi), trial$time - trial$kept)
  b <- coef(survival::coxph(by_arm, unswitched))[[1]]
  row <- tidy(fit)[3, ]
  expect_equal(row$estimate, exp(b))
  reach <- qnorm(0.975) * abs(b / qnorm(tidy(fit)$p.value[1] / 2))
  expect_equal(c(row$conf.low, row$conf.high), exp(b + c(-1, 1) * reach))
  expect_equal(confint(fit, "hazard_ratio", 1 - row$p.value)[[2]], 1)
})

test_that("an arm without switching is left as observed, and its ratio is not called exact", {
  one_way <- transform(trial, exposed = ifelse(z == 1, time, exposed))
  own <- fit_survival(one_way[1:30, ], strata = stratum)
  unswitched <- recensored(one_way, coef(own)[["iv"]] * (1 - trial$z))[1:30, ]
  expect_equal(coef(own)[[3]], exp(coef(survival::coxph(by_arm, unswitched)))[[1]])
  expect_identical(tidy(own)$distribution, c("exact", "exact", "normal"))
})

test_that("the usual analyses are those of coxph()", {
  table <- iv_compare(fit)
  stayed <- trial$kept == trial$time
  cut <- transform(trial, event = event & stayed, time = kept)
  expect_equal(compared_row(table, "itt"), cox_row(survival::coxph(by_arm, trial)))
  expect_equal(compared_row(table, "censored_at_switch"), cox_row(survival::coxph(by_arm, cut)))
  peer <- survival::coxph(by_arm, trial[stayed, ])
  expect_equal(compared_row(table, "without_switchers"), cox_row(peer))
  expect_equal(table$p.value[c(1, 2, 4)], c(tidy(fit)$p.value[1:2], coef(summary(peer))[[5]]))
  expect_equal(compared_row(table, "rpsft")[1:3], unname(c(coef(fit)[3], confint(fit)[3, ])))
  expect_identical(table$randomization, c(TRUE, TRUE, FALSE, FALSE))
  expect_equal(table$n, c(120, 120, 120, sum(stayed)))
  expect_output(print(table), "Censored at the switch")
  expect_output(print(table[1:2, ]), "rpsft")

  wards <- fit_survival(trial, strata = stratum, cluster = ward, distribution = "normal")
  peer <- survival::coxph(by_arm, trial, cluster = ward)
  expect_equal(compared_row(iv_compare(wards), "itt"), cox_row(peer))
})

test_that("a comparison says why a row is missing", {
  untimed <- iv_survival(Surv(time, event) ~ exposed | z, trial, distribution = "normal")
  expect_identical(is.na(iv_compare(untimed)$estimate), c(FALSE, TRUE, FALSE, FALSE))
  expect_output(print(iv_compare(untimed)), "needs `censor_time`")
  expect_output(print(iv_compare(update(untimed, . ~ z))), "no time on treatment")
  spared <- fit_survival(transform(survival_case(1), event = event * (1 - z)))
  expect_identical(iv_compare(spared)$estimate[1], 0)
  expect_match(iv_compare(spared)$note[1], "Only one arm")
  expect_output(print(spared), "one arm had no")
})

test_that("the counts and the untreated times are those of the definitions", {
  untreated <- recensored(trial, coef(fit)[["iv"]])
  expect_equal(augment(fit, trial)[c(".time", ".event")], untreated[c("time", "event")],
               ignore_attr = TRUE)
  expect_equal(
    unlist(glance(fit)[c("n.events", "n.switchers", "n.dropouts", "n.recensored")]),
    with(trial, c(sum(event), sum(kept < time), sum(!event & time < censor_time),
                  sum(event & !untreated$event))),
    ignore_attr = TRUE
  )
  printed <- paste(trimws(capture.output(fit)), collapse = " ")
  expect_match(printed, paste("an estimated", signif(exp(-coef(fit)[["iv"]]), 3)), fixed = TRUE)
  expect_match(printed, paste(glance(fit)$n.dropouts, "people were censored before .* assume"))
  expect_input_error(residuals(fit), "augment")
})

test_that("the curves are those of survfit()", {
  psi <- coef(fit)[["iv"]]
  panels <- list(trial, recensored(trial, ifelse(trial$z == 1, -psi, psi), trial$time - trial$kept))
  steps <- survival_curves(fit, NULL)
  for (panel in 1:2) {
    peer <- survival::survfit(survival_formula(Surv(time, event) ~ z), panels[[panel]])
    own <- steps[as.integer(steps$panel) == panel, ]
    expect_equal(own[c("time", "at.risk", "survival")], unclass(peer)[c("time", "n.risk", "surv")],
                 ignore_attr = TRUE)
  }
  layers <- ggplot2::ggplot_build(autoplot(fit, "survival"))$data
  shown <- layers[[4]][layers[[4]]$PANEL == 1, ]
  at_risk <- mapply(\(x, arm) sum(trial$time >= x & trial$z == arm), shown$x, shown$group - 1)
  expect_equal(as.numeric(shown$label), at_risk)
  expect_s3_class(ggplot2::ggplot_build(autoplot(fit))$plot, "ggplot")
})

test_that("the drawn p-values are within 0.004 of the exact ones", {
  exact <- fit_survival(trial)
  curve <- autoplot(exact, beta = c(-1, -0.4, 0.1))$data
  expect_gt(nrow(curve), 3)
  expect_lt(max(abs(curve$p.value - p_value(exact, curve$beta))), 0.004)
})

test_that("results do not depend on the unit of time, or on a share in place of a time", {
  in_years <- trial
  in_years[c("time", "censor_time")] <- trial[c("time", "censor_time")] / 365.25
  in_years$rx <- trial$exposed / trial$time
  other <- fit_survival(in_years, strata = stratum, distribution = "normal",
                        formula = Surv(time, event) ~ I(rx * time) | z)
  expect_equal(tidy(other), tidy(fit))
  expect_equal(conf_set(other), conf_set(fit))
  expect_equal(glance(other), glance(fit))
})

test_that("the help page's way from a day of switching gives the bundled exposure", {
  as_assigned <- with(switch_trial, pmin(crossover, days, na.rm = TRUE))
  exposed <- with(switch_trial, ifelse(arm == "drug", as_assigned, days - as_assigned))
  expect_identical(exposed, switch_trial$exposed)
})

test_that("a saved fit answers again, and exponentiates only psi", {
  drawn <- fit_survival(trial, distribution = "monte_carlo", draws = 499)
  saved <- unserialize(serialize(drawn, NULL))
  expect_identical(p_value(saved, 0), tidy(drawn)$p.value[2])
  expect_equal(conf_set(saved, 0.95 + 1e-12), conf_set(drawn))
  ratios <- tidy(saved, exponentiate = TRUE)
  expect_equal(ratios$conf.low, c(exp(confint(drawn)[1:2, 1]), confint(drawn)[3, 1]),
               ignore_attr = TRUE)
  expect_equal(formula(saved), Surv(time, event) ~ exposed | z, ignore_attr = TRUE)
})

test_that("the matrix of all assignments is the built-in design", {
  people <- survival_case(1)
  all <- utils::combn(12, 6, function(chosen) 1:12 %in% chosen)
  levels <- c(0.8, 0.5)
  built_in <- fit_survival(people, conf.level = levels)
  listed <- fit_survival(people, conf.level = levels, assignments = all, distribution = "exact")
  expect_equal(tidy(listed), tidy(built_in))
  expect_equal(listed$pieces, built_in$pieces)
})

test_that("a constrained set of assignments is enumerated", {
  people <- survival_case(1)
  all <- utils::combn(12, 6, function(chosen) 1:12 %in% chosen)
  kept <- all[, abs(colSums((2 * all - 1) * people$censor_time)) <= 12]
  constrained <- fit_survival(people, assignments = kept, distribution = "exact")
  for (psi in c(-0.9, 0, 0.45)) {
    model <- survival::coxph(survival_formula(Surv(time, event) ~ 1), recensored(people, psi),
                             ties = "breslow")
    excess <- colSums((kept - people$z) * residuals(model))
    expect_equal(p_value(constrained, psi), 2 * min(mean(excess < 1e-9), mean(excess > -1e-9)))
  }
})

test_that("a function and minimization are replayed, also by a saved fit", {
  people <- survival_case(5)
  draws <- withr::with_seed(1, replicate(199, sample(people$z)))
  drawn <- withr::with_seed(1, local({
    column <- 0
    fit_survival(people, draws = 199, assignments = function() draws[, column <<- column + 1])
  }))
  expect_equal(tidy(drawn), tidy(fit_survival(people, assignments = draws)))
  scheme <- minimization("stratum", probability = 1)
  minimized <- fit_survival(trial, assignments = scheme, draws = 499)
  saved <- unserialize(serialize(minimized, NULL))
  expect_identical(p_value(saved, 0), glance(minimized)$p.value)
  expect_output(print(saved), "replay the minimization")
})

test_that("control and subset pick the rows", {
  people <- survival_case(3)
  expected <- tidy(fit_survival(people))
  three <- rbind(transform(people, z = c("b", "c")[z + 1]), transform(survival_case(1), z = "a"))
  expect_equal(tidy(fit_survival(three, treated = "c", control = "b")), expected)
  expect_input_error(fit_survival(three), "control")
  both <- rbind(survival_case(1), people)
  expect_equal(tidy(fit_survival(both, subset = case == 3)), expected)
})

test_that("impossible times are refused with their column and row", {
  people <- survival_case(1)
  changed <- function(column, value) replace(people, column, replace(people[[column]], 3, value))
  expect_input_error(fit_survival(changed("exposed", 17)), "`exposed` is longer.*row 3 is 17")
  expect_input_error(fit_survival(changed("exposed", -1)), "`exposed` has a negative.*row 3")
  expect_input_error(fit_survival(changed("censor_time", 15)), "`censor_time` is shorter.*row 3")
  expect_input_error(
    fit_survival(changed("exposed", 17), subset = time > 5), "`exposed` is longer.*row 3 is 17"
  )
  expect_input_error(fit_survival(people, formula = Surv(0 * time, time, event) ~ z), "truncated")
  expect_input_error(fit_survival(people, formula = Surv(time, factor(event)) ~ z), "multi-state")
  expect_input_error(fit_survival(people, formula = Surv(time, event) ~ z + exposed), "covariates")
})

test_that("a share of the time, and a censoring time that is the follow-up, get a warning", {
  people <- survival_case(1)
  expect_warning(
    fit_survival(transform(people, exposed = exposed / time)), "`I(exposed * time)`", fixed = TRUE
  )
  in_years <- transform(people, exposed = exposed / time, time = time / 12)
  expect_input_error(fit_survival(in_years), "If it is a share")
  expect_warning(fit_survival(transform(people, censor_time = time)), "own `censor_time`")
})

test_that("with no event, nothing is rejected and there is no estimate", {
  people <- transform(survival_case(1), event = 0)
  expect_warning(
    empty <- iv_survival(Surv(time, event) ~ exposed | z, people, censor_time = censor_time),
    "nobody had the event"
  )
  expect_identical(tidy(empty)$p.value, c(1, 1, 1))
  expect_identical(unname(confint(empty)[2, ]), c(-Inf, Inf))
  expect_s3_class(ggplot2::ggplot_build(autoplot(empty, "survival"))$plot, "ggplot")
})

test_that("rare events with one censoring time get an exact fit", {
  rare <- function(n, events, strata) {
    withr::local_seed(1)
    z <- rep_len(0:1, n)
    days <- sort(stats::runif(events, 1, 365))
    time <- replace(rep(365, n), sample(n, events, prob = 1.5 - z / 2), days)
    data.frame(z, time, event = time < 365, exposed = z * time, censor_time = 365,
               site = rep(seq_len(strata), each = n / strata))
  }
  trials <- list(rare(3000, 70, strata = 1), rare(12000, 38, strata = 4),
                 rare(6000, 100, strata = 3), rare(12000, 140, strata = 6))
  for (people in trials) {
    exact <- glance(fit_survival(people, strata = site))
    drawn <- glance(withr::with_seed(
      1, fit_survival(people, strata = site, distribution = "monte_carlo", draws = 20000)
    ))$p.value
    expect_identical(exact$distribution, "exact")
    expect_lt(abs(exact$p.value - drawn), 4 * sqrt(drawn * (2 - drawn) / 20000))
  }
})

test_that("fifty treated of thousands, with most times tied, get an exact fit", {
  withr::local_seed(1)
  z <- as.numeric(seq_len(5000) <= 50)
  share <- z * round(stats::runif(5000), 2)
  days <- exp(pmax(0, share / 4 + stats::rnorm(5000) - 0.5))
  people <- data.frame(z, time = pmin(days, 3), event = days < 3, censor_time = 3)
  people$exposed <- share * people$time
  exact <- fit_survival(people)
  drawn <- fit_survival(people, distribution = "monte_carlo", draws = 20000)
  expect_identical(glance(exact)$distribution, "exact")
  for (psi in c(0, confint(exact)["iv", ])) {
    p <- p_value(drawn, psi)
    expect_lt(abs(p_value(exact, psi) - p), 4 * sqrt(p * (2 - p) / 20000))
  }

  # Far tails are out of reach here, and each is below the least that 10,000 draws can give.
  expect_warning(p <- p_value(exact, c(0, NA, 1)), class = "exactiv_warning_monte_carlo")
  expect_lt(abs(p[1] - glance(exact)$p.value), 4 * sqrt(p[1] * (2 - p[1]) / 10000))
  expect_equal(p[-1], c(NA, 2 / 10001))
})
