# One call of the core: the request, progress, interrupts, errors and the reply.

# Calls the static `method` of a class in org.exactiv.bridge and returns its reply as a named list.
# `request` is a named list of plain vectors or matrices, in which NULL stands for an absent one.
# Java must read every name that is sent.
call_core <- function(class, method, request, call = rlang::caller_env()) {
  threads <- thread_count(call)
  request <- request[!vapply(request, is.null, NA)]
  # An interrupt inside rJava or cli would leave them half set up, so only `run_job()` takes one.
  suspendInterrupts({
    if (!identical(jvm$pid, Sys.getpid())) {
      start_java(call)
    }
    reply <- withCallingHandlers(
      run_job(class, method, request, threads, call),
      Throwable = function(thrown) abort_thrown(thrown, call)
    )
  })
  if (!is.null(reply[["error.kind"]])) {
    abort_core(reply$error.kind, reply$error.message, call)
  }
  reply
}

# The columns of a trial from `read_trial()`, as Java's `TrialRequests` reads them.
trial_request <- function(trial) {
  outcome <- if (isTRUE(trial[["undosed"]] > 0)) replace(trial$y, is.na(trial[["d"]]), NA)
  list(
    assigned = trial$z, dose = trial[["d"]], outcome = outcome %||% trial$y,
    covariates = trial$x, person = trial$id, visit = trial$time,
    stratum = trial$strata, cluster = trial$cluster
  )
}

# The options that Java's `TestRequests` reads.
test_request <- function(options) {
  c(options[c("alternative", "distribution", "draws", "seed", "levels", "null")],
    assignments_request(options[["assignments"]]))
}

# A call to Java takes about as long as copying this many numbers. So shorter vectors travel packed
# together, and each longer one alone and uncopied.
longest_packed <- 1e4

# Only bare vectors are passed: rJava frees the array that it makes from one when the call returns,
# whereas one from `.jarray()` stays until R collects.
new_job <- function(class, method, request, call) {
  types <- vapply(request, typeof, "", USE.NAMES = FALSE)
  sizes <- lengths(request, use.names = FALSE)
  bytes <- sum(sizes * ifelse(types == "double", 8, 4))
  if (bytes > jvm$heap / 2) {
    abort_core("memory", sprintf(
      "The data take %.0f MB, too much for a Java heap of %.0f MB.", bytes / 2^20, jvm$heap / 2^20
    ), call)
  }
  text <- types == "character"
  packed <- text | sizes <= longest_packed
  texts <- c(names(request)[packed], types[packed], unlist(request[text], use.names = FALSE))
  numbers <- c(sum(packed), sizes[packed], unlist(request[packed & !text], use.names = FALSE))
  job <- rJava::.jcall(
    "org/exactiv/bridge/Job", "Lorg/exactiv/bridge/Job;", "of", class, method, texts,
    as.double(numbers)
  )
  list(job = job, unsent = names(request)[!packed])
}

# R's thread waits in Java for a tenth of a second at a time, and takes interrupts in between.
run_job <- function(class, method, request, threads, call) {
  made <- new_job(class, method, request, call)
  job <- made$job
  finished <- FALSE
  on.exit(if (!finished) rJava::.jcall(job, "V", "cancel"))
  for (name in made$unsent) {
    rJava::.jcall(job, "V", "attach", name, request[[name]])
  }
  finished <- rJava::.jcall(job, "Z", "start", threads, 100L)
  # A progress bar costs a tenth of a new R's first fit, and would not be shown so soon.
  waits <- if (isTRUE(getOption("cli.progress_show_after") < 0.5)) 0 else 4
  bar <- NULL
  while (!finished) {
    allowInterrupts(Sys.sleep(0))
    if (waits > 0) {
      waits <- waits - 1
    } else {
      bar <- bar %||% cli::cli_progress_bar("Computing", total = 100)
      cli::cli_progress_update(set = floor(99 * rJava::.jcall(job, "D", "progress")), id = bar)
    }
    finished <- rJava::.jcall(job, "Z", "await", 100L)
  }
  if (!is.null(bar)) {
    cli::cli_progress_done(bar)
  }
  values <- rJava::.jcall(job, "[D", "takeValues")
  jvm$pinned <- jvm$pinned + 8 * length(values)
  if (jvm$pinned > jvm$heap / 16) {
    gc()
    jvm$pinned <- 0
  }
  read_reply(rJava::.jcall(job, "[S", "header"), values)
}

# 0 stands for every processor.
thread_count <- function(call) {
  threads <- getOption("exactiv.threads")
  threads <- if (is.null(threads)) {
    0
  } else {
    check_number(threads, 1, whole = TRUE, arg = "options(exactiv.threads)", call = call)
  }
  if ((threads == 0 || threads > 2) && in_check()) 2L else as.integer(min(threads, 256))
}

in_check <- function() {
  nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) ||
    !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
}

# An exception that Java threw outside a job, while the arguments or the reply were copied.
abort_thrown <- function(thrown, call) {
  if (inherits(thrown, "OutOfMemoryError")) {
    abort_core("memory", "The data do not fit in what is free of the Java heap.", call)
  }
  if (inherits(thrown, "ExactivException")) {
    abort_core("input", sub("^[^ ]*: ", "", conditionMessage(thrown)), call)
  }
  abort_core("internal", conditionMessage(thrown), call)
}

abort_core <- function(kind, message, call) {
  hints <- switch(kind,
    memory = paste0(
      "Restart R, and before anything uses Java run `options(java.parameters = \"-Xmx",
      max(4, ceiling(2 * jvm$heap / 2^30), needed_gigabytes(message)), "g\")`."
    ),
    fork = c(
      "Use separate processes: `future::plan(\"multisession\")` or `parallel::makeCluster()`.",
      "Or use `lapply()`: each analysis already runs on several threads."
    ),
    java = c(
      "Install Java 17 or later: `apt install default-jdk`, or a JDK from <https://adoptium.net>.",
      "Then run `R CMD javareconf` in a terminal (on Windows, set JAVA_HOME), and restart R.",
      "If Java is installed, check `options(java.parameters)` and `library(rJava)`."
    ),
    internal = "This is a fault in exactiv, not in the data. Please report it."
  )
  rlang::abort(
    c(message, rlang::set_names(as.character(hints), "i")),
    class = c(paste0("exactiv_error_", kind), "exactiv_error"), call = call
  )
}

# A heap with room to spare over the largest size that a refusal names.
needed_gigabytes <- function(message) {
  megabytes <- regmatches(message, gregexpr("[0-9]+(?= MB)", message, perl = TRUE))[[1]]
  ceiling(1.25 * max(0, as.double(megabytes)) / 1024)
}

# A seed for the core from R's generator, so that its draws follow `set.seed()`. It is a whole
# number below 2^51, which a double carries exactly.
draw_seed <- function() {
  as.double(sample.int(2^51, 1))
}

read_reply <- function(header, values) {
  count <- as.integer(header[1])
  layout <- matrix(header[1 + seq_len(3 * count)], nrow = 3)
  sizes <- as.integer(layout[3, ])
  is_text <- layout[2, ] == "character"
  before <- cumsum(sizes * !is_text) - sizes
  before[is_text] <- 1 + 3 * count + cumsum(sizes[is_text]) - sizes[is_text]
  if (anyNA(values)) {
    values[is.nan(values)] <- NA
  }
  reply <- lapply(seq_len(count), function(i) {
    at <- before[i] + seq_len(sizes[i])
    switch(layout[2, i], character = header[at], double = values[at], logical = values[at] != 0)
  })
  names(reply) <- layout[1, ]
  reply
}

# The columns of a reply that are named "<prefix>.<column>", as a data frame.
reply_table <- function(reply, prefix) {
  columns <- reply[startsWith(names(reply), paste0(prefix, "."))]
  names(columns) <- substring(names(columns), nchar(prefix) + 2)
  list2DF(columns)
}
