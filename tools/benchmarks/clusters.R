# Whole exact fits of trials that randomize clusters of about 100 people. Each has a new
# process, whose first call includes Java's start.

# Unequal clusters have 50 to 150 people. The correlation within a cluster is about 0.08.
clustered <- function(clusters, share = 1 / 2, unequal = FALSE, strata = 1, effect = 0.25) {
  sizes <- if (unequal) sample(50:150, clusters, replace = TRUE) else rep(100, clusters)
  ward <- rep(seq_len(clusters), sizes)
  z <- as.numeric(ward <= round(share * clusters))
  d <- z * round(runif(length(ward)), 2)
  y <- effect * d + rnorm(clusters, sd = 0.3)[ward] + rnorm(length(ward))
  data.frame(ward, block = ward %% strata, z, d, y)
}

time_fit <- function(case, rows, scores = "rank") {
  first_five(
    case, target = 1,
    iv_rank(y ~ d | z, rows, strata = "block", cluster = "ward", scores = scores),
    rows = rows, scores = scores, limit = 60, check = is_exact
  )
}

set.seed(1)
for (count in c(20, 24, 30, 36, 44, 52, 64, 80, 120, 200, 500)) {
  time_fit(paste(count, "equal clusters, 1:1"), clustered(count))
  time_fit(paste(count, "unequal clusters, 2:1"), clustered(count, 2 / 3, unequal = TRUE))
}
for (count in c(24, 48, 80, 200)) {
  time_fit(paste(count, "unequal clusters in 4 strata"), clustered(count, 1 / 2, TRUE, strata = 4))
  time_fit(paste(count, "unequal clusters in pairs"), clustered(count, 1 / 2, TRUE, count / 2))
}
time_fit("80 clusters in pairs, aligned ranks", clustered(80, strata = 40), "aligned")
time_fit("52 clusters, a large effect", clustered(52, effect = 1))
for (count in c(48, 72)) {
  time_fit(paste(count, "unequal clusters, 1:3"), clustered(count, 1 / 4, unequal = TRUE))
}
for (design in list(c(14, 80), c(12, 100), c(6, 150), c(10, 250))) {
  time_fit(
    paste(design[1], "treated of", design[2], "unequal clusters"),
    clustered(design[2], design[1] / design[2], unequal = TRUE)
  )
}
