quick <- analysis_calls("quick")
fits <- withr::with_preserve_seed(lapply(quick, attempt))

test_that("each analysis gives the same fit on any number of threads", {
  for (name in names(fits)) {
    expect_s3_class(fits[[name]], "exactiv_fit")
  }
  withr::local_preserve_seed()
  for (threads in 1:2) {
    withr::local_options(exactiv.threads = threads)
    expect_identical(lapply(quick, attempt), fits)
  }
})

test_that("Java starts at first use, with room for a million people", {
  result <- in_fresh_r(quick = quick, list(
    loaded = isNamespaceLoaded("rJava"),
    fits = lapply(quick, attempt),
    heap = rJava::J("java.lang.Runtime")$getRuntime()$maxMemory()
  ))
  expect_false(result$loaded)
  expect_identical(result$fits, fits)
  expect_gt(result$heap, 2^30)
})

test_that("a Java that another package started is shared, but not across a fork", {
  skip_on_os("windows")
  result <- in_fresh_r(quick = quick, {
    rJava::.jinit()
    fork <- function() parallel::mccollect(parallel::mcparallel(lapply(quick, attempt)))[[1]]
    list(before = fork(), fits = lapply(quick, attempt), after = fork())
  })
  expect_identical(result$fits, fits)
  expect_refusals(result$before, "fork", "multisession")
  expect_refusals(result$after, "fork", "multisession")
})

test_that("a fork works if Java has not started", {
  skip_on_os("windows")
  result <- in_fresh_r(quick = quick, {
    parallel::mclapply(1:2, function(i) lapply(quick, attempt), mc.cores = 2)
  })
  expect_identical(result, list(fits, fits))
})

test_that("without Java, analyses say what to install and saved fits still work", {
  # An rJava that cannot load, as when Java is missing.
  broken <- file.path(withr::local_tempdir(), "rJava")
  dir.create(broken)
  file.copy(system.file(c("DESCRIPTION", "Meta"), package = "rJava"), broken, recursive = TRUE)
  libraries <- c(dirname(broken), fresh_libraries())
  result <- in_fresh_r(quick = quick, fits = fits, libraries = libraries, {
    grDevices::pdf(NULL)
    lapply(fits, plot)
    list(
      refusals = lapply(quick, attempt), tidied = lapply(fits, tidy),
      printed = lapply(fits, function(fit) utils::capture.output(print(fit)))
    )
  })
  expect_refusals(result$refusals, "java", "Install Java 17")
  expect_identical(result$tidied, lapply(fits, tidy))
  expect_true(all(lengths(result$printed) > 2))
})

test_that("an old Java is named", {
  result <- in_fresh_r(quick = quick, {
    rJava::.jinit()
    rJava::.jcall("java/lang/System", "S", "setProperty", "java.specification.version", "1.8")
    lapply(quick, attempt)
  })
  expect_refusals(result, "java", "Java 1.8, which is too old")
})

test_that("a small heap refuses large work, names the option, and stays usable", {
  result <- in_fresh_r(quick = quick, large = analysis_calls("large"), {
    options(java.parameters = "-Xmx32m")
    refusals <- lapply(large, attempt)
    # Together these calls pass the heap several times over.
    trial <- simulated_trial(5e4)
    for (i in 1:60) iv_smm(y ~ d | z, trial)
    list(refusals = refusals, fits = lapply(quick, attempt))
  })
  expect_refusals(result$refusals, "memory", "options(java.parameters = \"-Xmx")
  expect_identical(result$fits, fits)
})

test_that("a time to an event with a rare arm is told at once what heap it needs", {
  skip_if_not_installed("survival")
  result <- in_fresh_r({
    options(java.parameters = "-Xmx64m")
    fit <- function(treated) {
      trial <- data.frame(days = 1:20000, died = TRUE, z = 0, cutoff = 30000)
      trial$z[seq(1, 20000, length.out = treated)] <- 1
      trial$exposed <- trial$z * trial$days
      iv_survival(survival::Surv(days, died) ~ exposed | z, trial, censor_time = "cutoff")
    }
    list(rare = attempt(bquote(.(fit)(50))), equal = glance(fit(10000))$distribution)
  })
  expect_refusals(result["rare"], "memory", "needs a Java heap of about 77 MB")
  expect_identical(result$equal, "exact")
})

test_that("data that a crowded heap cannot take are refused in the same way", {
  result <- in_fresh_r({
    options(java.parameters = c("-Xmx64m", "-XX:+UseG1GC"))
    rJava::.jinit()
    held <- lapply(1:110, function(i) rJava::.jarray(raw(5e5)))
    list(iv_smm = attempt(quote(iv_smm(y ~ d | z, simulated_trial(1e6)))))
  })
  expect_refusals(result, "memory", "what is free of the Java heap")
})

for (name in names(analysis_calls("long"))) {
  test_that(paste(name, "shows progress, stops at Ctrl-C and leaves R usable"), {
    skip_on_os("windows")
    withr::local_envvar(CLI_TICK_TIME = "100")
    process <- in_fresh_r(calls = analyses[[name]], launch = callr::r_bg, settings = list(), {
      options(cli.progress_show_after = 1)
      stopped <- tryCatch(attempt(calls$long), interrupt = function(e) Sys.time())
      Sys.sleep(1)
      traces <- rJava::.jcall("java/lang/Thread", "Ljava/util/Map;", "getAllStackTraces")
      keys <- rJava::.jcall(traces, "Ljava/util/Set;", "keySet")
      threads <- rJava::.jcall(keys, "[Ljava/lang/Object;", "toArray")
      states <- unlist(lapply(threads, function(thread) {
        if (grepl("^(exactiv|ForkJoin)", rJava::.jcall(thread, "S", "getName"))) {
          rJava::.jstrVal(rJava::.jcall(thread, "Ljava/lang/Thread$State;", "getState"))
        }
      }))
      list(stopped = stopped, states = states, fit = attempt(calls$quick))
    })
    withr::defer(process$kill())
    shown <- ""
    deadline <- Sys.time() + 120
    while (!grepl("Computing.*%", shown) && process$is_alive() && Sys.time() < deadline) {
      process$poll_io(100)
      shown <- paste0(shown, process$read_error())
    }
    expect_match(shown, "Computing.*%")
    sent <- Sys.time()
    process$interrupt()
    process$wait(60000)
    result <- process$get_result()
    expect_lt(as.double(result$stopped - sent, units = "secs"), 1)
    expect_match(result$states, "WAITING")
    expect_identical(result$fit, fits[[name]])
  })
}
