# The structural mean model: all six terms against one two-stage fit, and growth with the trial.

local({
  simulate_trial <- function(n) {
    set.seed(1)
    trial <- data.frame(t = stats::rnorm(n, 0.83, 0.14), z = stats::rbinom(n, 1, 0.5))
    taken <- trial$t + stats::rnorm(n, sd = 0.32)
    trial$w <- trial$z * (taken + stats::rnorm(n, 0.15, 0.1))
    trial$y <- 6.8 * taken - 7.3 * trial$t - 7.5 * trial$z * taken + stats::rnorm(n, sd = 7.3)
    trial[paste0("x", 1:5)] <- stats::rnorm(5 * n)
    trial
  }
  fitting <- function(trial, formula = y ~ w | z) {
    force(trial)
    function() {
      suppressMessages(
        iv_smm(formula, trial, error_instrument = "t", error_bounds = c(-0.25, 0.25))
      )
    }
  }
  two_stage <- function(trial, formula) {
    function() sandwich::sandwich(AER::ivreg(formula, data = trial))
  }

  trial <- simulate_trial(1e5)
  times <- compare(
    "iv_smm, all terms, 100,000 people", fitting(trial), two_stage(trial, y ~ w + t | z * t),
    "one ivreg with sandwich", 1
  )
  compare(
    "iv_smm, all terms, 100,000 people, 5 covariates",
    fitting(trial, y ~ w + x1 + x2 + x3 + x4 + x5 | z + x1 + x2 + x3 + x4 + x5),
    two_stage(trial, y ~ w + t + x1 + x2 + x3 + x4 + x5 | z * t + x1 + x2 + x3 + x4 + x5),
    "one ivreg with sandwich", 1
  )

  # Linear growth gives a ratio of 1 and quadratic growth 0.1. Time is allowed a factor of two,
  # because the larger trial no longer fits in the processor's cache.
  large <- simulate_trial(1e6)
  compare("iv_smm, 1,000,000 people", fitting(large), 10 * times[1], "10 x 100,000 people", 0.5)

  # All that Java allocates, which is an upper bound on its peak, plus the growth of R's heap.
  megabytes <- function(run) {
    threads <- rJava::.jcall(
      "java/lang/management/ManagementFactory", "Ljava/lang/management/ThreadMXBean;",
      "getThreadMXBean"
    )
    ids <- rJava::.jarray(rJava::.jlong(rJava::.jcall(threads, "[J", "getAllThreadIds")))
    counter <- rJava::.jcast(threads, "com/sun/management/ThreadMXBean")
    allocated <- function() rJava::.jcall(counter, "[J", "getThreadAllocatedBytes", ids)
    java_before <- allocated()
    r_before <- gc(reset = TRUE)["Vcells", "used"]
    run()
    java <- sum(pmax(allocated() - java_before, 0))
    (java + 8 * (gc()["Vcells", "max used"] - r_before)) / 2^20
  }
  sizes <- c(megabytes(fitting(large)), 10 * megabytes(fitting(trial)))
  ratio <- sizes[2] / sizes[1]
  cat(sprintf(
    "| iv_smm, memory, 1,000,000 people | %.0f MB | 10 x 100,000 people | %.0f MB | %s |\n",
    sizes[1], sizes[2], paste(signif(ratio, 3), "| 0.9 |", if (ratio >= 0.9) "met" else "MISSED")
  ))
})
