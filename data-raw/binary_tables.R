# Makes data/improve.rda, data/lipid.rda and data/psychology.rda from published counts. Run it from
# the package's root.

# The counts run through the outcome fastest, and the arm slowest.
trial_table <- function(counts, arm, dose, outcome) {
  labels <- list(outcome = outcome, dose = dose, arm = arm)
  aperm(as.table(array(as.integer(counts), c(2, 2, 2), labels)))
}

# Keele, Small and Grieve (2015), Tables 5, 6 and 7.
improve <- lapply(
  list(
    all = c(79, 131, 8, 24, 42, 68, 42, 107),
    men = c(52, 114, 7, 21, 33, 51, 36, 89),
    women = c(27, 17, 1, 3, 9, 17, 6, 18)
  ),
  trial_table, arm = c("open", "EVAR"), dose = c("open", "EVAR"), outcome = c("dead", "alive")
)
stopifnot(improve$all == improve$men + improve$women)

# Loh and Richardson (2015), Tables 4 and 3.
no_yes <- c("no", "yes")
lipid <- trial_table(
  c(158, 14, 0, 0, 52, 12, 23, 78), c("placebo", "cholestyramine"), no_yes, no_yes
)
psychology <- trial_table(c(53, 23, 0, 0, 13, 17, 24, 23), c("water", "soda"), no_yes, no_yes)

for (name in c("improve", "lipid", "psychology")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz", version = 2)
}
