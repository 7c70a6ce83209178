# One small fit of each class, as the saved fixtures hold them.
example_fits <- function() {
  visits <- heart_trial[heart_trial$month %in% c(6, 12, 18) & !is.na(heart_trial$pills), ]
  visits$dose <- visits$pills * (visits$arm == "drug")
  rank <- iv_rank(wall_stress ~ dose | arm, visits, id = "child", time = "month",
                  conf.level = c(0.95, 2 / 3))
  withr::with_seed(1, list(
    iv_rank = rank,
    iv_rank_drawn = iv_rank(wall_stress ~ dose | arm, visits[visits$month == 6, ],
                            scores = "studentized", draws = 999),
    iv_check = iv_check(rank),
    iv_attributable = iv_attributable(counts = improve$women),
    iv_glr = iv_glr(counts = c(5, 2, 1, 1, 2, 1, 2, 5)),
    iv_bounds = iv_bounds(counts = lipid),
    iv_power = iv_power(c(40, 80), replicates = 50),
    iv_smm = iv_smm(change ~ pills | arm, bp_trial, error_instrument = "run_in",
                    error_bounds = c(-0.25, 0.25))
  ))
}
