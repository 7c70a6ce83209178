# Checks by simulation two claims in section 1.2 of Greevy, Silber, Cnaan and Rosenbaum (2004): with
# a weak instrument the rank sets keep their coverage and two-stage least squares does not, and with
# heavy tails the rank test has more power. Prints Markdown, with the installed package:
#
#   Rscript tools/validation/power-claim.R [replicates]

library(exactiv)

replicates <- as.integer(c(commandArgs(trailingOnly = TRUE), 10000)[1])
people <- 200

# The two analyses' `measure` with its Monte Carlo error, and the share of weak first stages.
simulate <- function(measure, seed, ...) {
  rows <- tidy(iv_power(people, ..., replicates = replicates, seed = seed))
  rows <- rows[match(c("rank_iv", "tsls"), rows$term), ]
  cells <- sprintf("%.3f (%.3f)", rows[[measure]], rows[[paste0(measure, ".mc.error")]])
  data.frame(
    `F < 10` = sprintf("%.0f%%", 100 * rows$weak[1]), `rank IV` = cells[1],
    `two-stage least squares` = cells[2],
    check.names = FALSE
  )
}

show <- function(title, settings, run) {
  results <- do.call(rbind, do.call(Map, c(run, list(seq_len(nrow(settings))), unname(settings))))
  table <- knitr::kable(cbind(settings, results), row.names = FALSE, align = "r")
  writeLines(c(title, "", table, ""))
}

writeLines(c(paste0(
  people, " people, ", format(replicates, big.mark = ","),
  " simulated trials a row, Monte Carlo standard errors in brackets."
), ""))

show(
  "Coverage of 95% sets. Partial doses, with mean 0.5 among the controls; normal errors.",
  expand.grid(`extra dose` = c(0.01, 0.03, 0.05, 0.1, 0.4), confounding = c(0.95, 0.5)),
  function(seed, extra, confounding) {
    simulate("coverage", seed, adherence = c(0.5 + extra, 0.5), dose = "partial",
             confounding = confounding)
  }
)

show(
  "Power at 5%. Effect 0.5, taken by 80% of the treated and no control; t has 3 df.",
  data.frame(errors = c("normal", "t", "lognormal", "cauchy")),
  function(seed, errors) simulate("power", seed, effect = 0.5, adherence = 0.8, errors = errors)
)
