# What the suites share. Each other file here but trials.R is a suite, which `tools/bench NAME` runs
# in a process of its own with exactiv attached. Data are simulated unless a case names a data set.
# Set EXACTIV_DATA to a folder with angrist_krueger.csv and opt.csv to use those, not likenesses.
#
# Times, in seconds:
#   first_calls(call, ...)  a whole call among a fresh process's first: what a user waits for
#   median_seconds(run)     a function once Java has compiled it; label such a case "warm"
#   seconds(run)            a function, once
#   yardstick()             one exact wilcox.test() interval for 270 people, about 2 s
# Rows of the table:
#   compare(case, ours, peer, peer_name, target)  the peer must take `target` times as long as ours
#   in_yardsticks(case, ours, target)             ours may take `target` yardsticks
#   first_five(case, target, call, ...)           two such rows: the first call, and the first five
#
#   in_yardsticks("100,000 people", target = 1, first_calls(
#     iv_rank(y ~ d | z, trial), trial = one_visit(1e5), heap = "1g", limit = 30,
#     check = is_exact))
#
# All suites together must take under 15 minutes on two cores, so keep one to a few minutes.
# `median_seconds()` costs twice its budget, or four calls if that is more.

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

time_yardstick <- function() {
  people <- data.frame(y = withr::with_seed(1, stats::rnorm(270)), z = rep_len(0:1, 270))
  seconds(function() stats::wilcox.test(y ~ z, people, exact = TRUE, conf.int = TRUE))
}

# The latest time, which `again` renews.
yardstick <- local({
  time <- NULL
  function(again = FALSE) {
    if (is.null(time)) {
      time <<- stats::median(replicate(3, time_yardstick()))
    } else if (again) {
      time <<- time_yardstick()
    }
    time
  }
})

# The median time of the first `times` evaluations of `call` in a new R with exactiv attached, or
# Inf if that process passes `limit` seconds. The first evaluation includes Java's start.
#   ...    named values that the code needs; it sees nothing else of the suite
#   setup  code to run before, untimed, such as the fit that `call` plots
#   check  a function that must give TRUE for the call's value
#   heap   the largest Java heap, such as "1g"; NULL leaves the package's default
#   summary  what to make of the times in place of their median
first_calls <- function(call, ..., setup = NULL, check = NULL, times = 1, heap = NULL,
                        limit = 120, summary = stats::median) {
  code <- list(setup = substitute(setup), call = substitute(call), check = check)
  run <- function(code, values, times, heap, seconds) {
    options(cli.progress_show_after = Inf)
    if (!is.null(heap)) {
      options(java.parameters = paste0("-Xmx", heap))
    }
    library(exactiv)
    scope <- list2env(values, globalenv())
    set.seed(1)
    eval(code$setup, scope)
    taken <- replicate(times, seconds(function() scope$result <- eval(code$call, scope)))
    if (!is.null(code$check) && !isTRUE(code$check(scope$result))) {
      stop("The result fails its check: ", deparse1(code$check))
    }
    taken
  }
  summary(tryCatch(
    callr::r(run, list(code, list(...), times, heap, seconds), timeout = limit),
    callr_timeout_error = function(e) Inf
  ))
}

is_exact <- function(fit) {
  fit$options$distribution == "exact"
}

# Prints one row: the two times, the peer's over ours, and whether that reaches `target`.
# `ours` and `peer` are times in seconds, or functions of no arguments for `median_seconds()`.
compare <- function(case, ours, peer, peer_name, target) {
  times <- vapply(list(ours, peer), function(x) if (is.function(x)) median_seconds(x) else x, 1)
  shown <- ifelse(is.finite(times), sprintf("%.3g s", times), "stopped")
  ratio <- times[2] / times[1]
  cat(sprintf(
    "| %s | %s | %s | %s | %.3g | %.3g | %s |\n",
    case, shown[1], peer_name, shown[2], ratio, target, if (ratio >= target) "met" else "MISSED"
  ))
  invisible(times)
}

# A shared machine's speed changes within a minute, so the yardstick is timed on both sides.
in_yardsticks <- function(case, ours, target) {
  before <- yardstick()
  ours <- if (is.function(ours)) median_seconds(ours) else ours
  compare(case, ours, (before + yardstick(again = TRUE)) / 2, "yardstick", 1 / target)
}

# The arguments after `target` are those of `first_calls()`.
first_five <- function(case, target, ...) {
  before <- yardstick()
  taken <- first_calls(..., times = 5, summary = identity)
  peer <- (before + yardstick(again = TRUE)) / 2
  compare(paste0(case, ", first call"), taken[1], peer, "yardstick", 1 / target)
  compare(paste0(case, ", median of the first five"), stats::median(taken), peer, "yardstick",
          1 / target)
}
