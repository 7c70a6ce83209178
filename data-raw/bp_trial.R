# Simulates data/bp_trial.rda. Run it from the package's root.
# Only the setting follows Vansteelandt, Babanezhad and Goetghebeur (2007); no value is real.

set.seed(2007, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
people <- 300
effect <- -7.5
mean_error <- 0.15

arm <- factor(sample(rep(c("placebo", "drug"), people / 2)), c("placebo", "drug"))
age <- as.integer(round(stats::rnorm(people, 55, 8)))
baseline <- as.integer(round(95 + stats::rgamma(people, shape = 3, scale = 2.5)))

# One habit drives adherence before and after randomization.
habit <- stats::rnorm(people) + (age - 55) / 40
run_in <- stats::plogis(1.4 + habit + stats::rnorm(people, sd = 0.5))
taken <- stats::plogis(1.1 + 1.2 * habit + stats::rnorm(people, sd = 0.7))

# Discarded pills count as taken. Placebo pills are no dose.
pills <- (arm == "drug") * (taken + stats::rgamma(people, shape = 3, scale = mean_error / 3))
untreated <- -6 + 4 * taken - 0.4 * (baseline - 102) + stats::rnorm(people, sd = 5)

bp_trial <- data.frame(
  patient = seq_len(people), arm, age, baseline, run_in = round(run_in, 2), pills = round(pills, 2),
  change = round(untreated + effect * (arm == "drug") * taken, 1)
)
save(bp_trial, file = "data/bp_trial.rda", compress = "xz", version = 3)
