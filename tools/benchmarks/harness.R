# Each other file here but trials.R is a suite of `compare()` calls. All data in them are simulated
# unless a case names a data set.

options(cli.progress_show_after = Inf)

seconds <- function(run) {
  start <- Sys.time()
  run()
  as.numeric(Sys.time() - start, units = "secs")
}

# The median of repeated calls: at least three, and as many as fit in `budget` seconds. A first
# round of the same length is not counted; it lets the JIT compile.
median_seconds <- function(run, budget = 2) {
  for (round in 1:2) {
    times <- numeric()
    while (length(times) < c(1, 3)[round] || (sum(times) < budget && length(times) < 2000)) {
      times <- c(times, seconds(run))
    }
  }
  stats::median(times)
}

# Prints one row: the two medians, the peer's over ours, and whether that reaches `target`.
# `ours` and `peer` are functions of no arguments, or times in seconds.
compare <- function(case, ours, peer, peer_name, target) {
  times <- vapply(list(ours, peer), function(x) if (is.function(x)) median_seconds(x) else x, 1)
  ratio <- times[2] / times[1]
  cat(sprintf(
    "| %s | %.3g s | %s | %.3g s | %.3g | %.3g | %s |\n",
    case, times[1], peer_name, times[2], ratio, target, if (ratio >= target) "met" else "MISSED"
  ))
  invisible(times)
}
