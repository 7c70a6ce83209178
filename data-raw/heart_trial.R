# Simulates data/heart_trial.rda. Run it from the package's root.
# Only the design follows Greevy, Silber, Cnaan and Rosenbaum (2004); no value is a real child's.

set.seed(2004, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
effect <- -7

# Each centre's children are randomized separately.
drug <- c(26, 18, 14, 11)
placebo <- c(25, 17, 14, 10)
children <- data.frame(
  centre = factor(rep(LETTERS[1:4], drug + placebo)),
  arm = factor(
    unlist(Map(function(d, p) sample(rep(c("drug", "placebo"), c(d, p))), drug, placebo)),
    c("placebo", "drug")
  ),
  # Children who entered late have had fewer visits when the trial ends.
  visits = sample(12, sum(drug, placebo), TRUE, prob = c(2, 3, 6, 12, 17, 18, 17, 9, 6, 4, 3, 3))
)

follow <- function(child) {
  reports <- 2 * children$visits[child]
  month <- 3L * seq_len(reports)
  # Frail children both skip more pills and do worse, in either arm.
  frailty <- stats::rnorm(1)
  skipping <- stats::plogis(-3.4 + 1.5 * frailty + 0.015 * month)
  pills <- 1 - stats::rbinom(reports, 1, sqrt(skipping)) *
    stats::rbinom(reports, 14, sqrt(skipping)) / 14
  pills[stats::runif(reports) < 0.02] <- NA
  pills <- round(pills, 2)

  # The drug acts through the pills taken, smoothed with weight 1/2 from a start of 1.
  smoothed <- Reduce(function(s, p) if (is.na(p)) s else (s + p) / 2, pills, 1, accumulate = TRUE)
  dose <- smoothed[-1] * (children$arm[child] == "drug")
  drift <- stats::filter(7 * stats::rt(reports, 3), 0.5, "recursive")
  wall_stress <- round(effect * dose + 5 * frailty + 8 * stats::rt(1, 4) + as.vector(drift), 1)
  wall_stress[month %% 6 != 0 | stats::runif(reports) < 0.04] <- NA
  data.frame(
    child, centre = children$centre[child], arm = children$arm[child], month, pills, wall_stress
  )
}
heart_trial <- do.call(rbind, lapply(seq_len(nrow(children)), follow))

save(heart_trial, file = "data/heart_trial.rda", compress = "xz", version = 3)
