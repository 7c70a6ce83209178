# The options with which Java starts, and the check that it can start with them.

java_variables <- c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")

# Java's defaults suit a server, which can interpret its loops for long and has cores to spare for
# the optimizing compiler. These bring the quick compiler forward, and keep the other for code ten
# times as hot. The code that a long fit ends with is the same.
early_compilation <- c(
  "-XX:+IgnoreUnrecognizedVMOptions", # a later Java may drop one of them
  "-XX:Tier3BackEdgeThreshold=4000", "-XX:Tier3InvocationThreshold=60",
  "-XX:Tier3MinInvocationThreshold=8", "-XX:Tier3CompileThreshold=500",
  "-XX:Tier0InvokeNotifyFreqLog=4", "-XX:Tier4InvocationThreshold=50000",
  "-XX:Tier4CompileThreshold=150000", "-XX:Tier4BackEdgeThreshold=400000"
)

# What the user put in `options(java.parameters)`. An old rJava fills it in when it loads.
chosen_parameters <- function() {
  parameters <- getOption("java.parameters")
  is_filled_in <- identical(parameters, "-Xmx512m") && isNamespaceLoaded("rJava") &&
    package_version(getNamespaceVersion("rJava")) < "1.0-13" &&
    !identical(parameters, jvm$parameters_before_rjava)
  if (!is_filled_in) parameters
}

variable_options <- function(variables = java_variables) {
  options <- unlist(strsplit(Sys.getenv(variables), "[[:space:]]+"), use.names = FALSE)
  options[nzchar(options)]
}

# The user's parameters, after those defaults that they leave open. Java refuses to start with a
# first heap above the largest. Its own choice of collector stands: the parallel one pauses for too
# long to take Ctrl-C within a second.
java_parameters <- function(parameters, call) {
  check_parameters(parameters, call)
  chosen <- c(parameters, variable_options())
  c(
    "-Xrs", # leaves Ctrl-C to R
    "-XX:-UsePerfData", # writes no file outside R's temporary folder
    if (!any(grepl("-Xm[sx]|HeapSize|RAM", chosen))) "-Xmx2g",
    if (in_check()) "-XX:ActiveProcessorCount=2",
    parameters,
    if (!all(is_ordinary(chosen))) c("-XX:-ExitOnOutOfMemoryError", "-XX:-CrashOnOutOfMemoryError")
  )
}

check_parameters <- function(parameters, call) {
  if (length(parameters) > 0 && (!is.character(parameters) || anyNA(parameters))) {
    abort_input(
      "`options(java.parameters)` must be text, with no missing value.",
      "Give one string for each option, such as `c(\"-Xmx4g\", \"-Xss4m\")`.", call
    )
  }
  sizes <- grep("^-xm[sx]", parameters, ignore.case = TRUE, value = TRUE)
  for (size in grep("^-Xm[sx][1-9][0-9]*([kKmMgGtT]|[0-9]{6})$", sizes, invert = TRUE)) {
    abort_input(
      paste0("`options(java.parameters)` has ", quoted(sizes[size]), ", which Java cannot read."),
      "Write a whole number and one letter, such as \"-Xmx4g\" or \"-Xmx1500m\".", call
    )
  }
  # Java reads this variable last, so no parameter can switch these off.
  fatal <- grep("[+](Exit|Crash)OnOutOfMemory", variable_options("_JAVA_OPTIONS"), value = TRUE)
  if (length(fatal) > 0) {
    abort_input(
      paste0("`_JAVA_OPTIONS` has ", quoted(fatal[1]), ", which ends R if Java's memory runs out."),
      "Take it out, or move it to `JAVA_TOOL_OPTIONS`, where exactiv switches it off.", call
    )
  }
}

# Options with which any Java starts, and which so need no trial: heaps of 20 MB to 99 GB, and what
# other R packages commonly set.
is_ordinary <- function(options) {
  grepl("^-Xmx([2-9][0-9][mM]|[1-9][0-9]{2,4}[mM]|[1-9][0-9]?[gG])$", options) |
    options %in% c("-Xrs", "-Djava.awt.headless=true", "-Dfile.encoding=UTF-8")
}

# A Java that cannot start ends its process or leaves rJava waiting for ever, and only Java knows
# which options it accepts. So unusual ones are tried in another R.
check_java_starts <- function(chosen, parameters, call) {
  # Under JRI, R runs inside a Java that has already started.
  if (commandArgs()[1] == "Rengine") {
    return(invisible())
  }
  reasons <- java_complaints(parameters)
  if (!is.null(reasons)) {
    settings <- c("options(java.parameters)" = paste(chosen, collapse = " "),
                  Sys.getenv(java_variables))
    settings <- settings[nzchar(settings)]
    places <- paste0("`", names(settings), "` is \"", settings, "\"", collapse = " and ")
    abort_input(
      paste0("Java does not start when ", places, "."),
      c(reasons, "Mend or remove the option and try again; R need not be restarted."), call
    )
  }
}

# NULL if Java starts with `parameters` in another R, and otherwise the first lines of why not.
java_complaints <- function(parameters) {
  log <- tempfile("java", fileext = ".log")
  crash <- tempfile("crash", fileext = ".log")
  process <- callr::r_bg(
    init_java, list(c(paste0("-XX:ErrorFile=", crash), parameters)), stdout = log, stderr = "2>&1",
    env = c(callr::rcmd_safe_env(), TMPDIR = tempdir(), R_DEFAULT_PACKAGES = "NULL"),
    user_profile = FALSE
  )
  on.exit({
    process$kill()
    unlink(c(log, crash))
  })
  # Java starts in about a second, and works all that time. One that is stuck still runs its
  # timers, but these take under 0.05 s of the processor in three seconds.
  worked <- numeric()
  is_stuck <- function() length(worked) > 30 && isTRUE(worked[1] - worked[31] < 0.05)
  deadline <- Sys.time() + 60
  while (process$is_alive() && !is_stuck() && Sys.time() < deadline) {
    process$wait(100)
    allowInterrupts(Sys.sleep(0))
    worked <- c(tryCatch(sum(process$get_cpu_times()[1:2]), error = function(e) NA), worked)
  }
  result <- if (!process$is_alive()) tryCatch(process$get_result(), error = function(e) NULL)
  if (!is.numeric(result)) {
    said <- trimws(iconv(readLines(log, 50, warn = FALSE), "", "ASCII", sub = "?"))
    said <- utils::head(grep("^(Picked up |at |#?$)", said, value = TRUE, invert = TRUE), 3)
    if (length(said) > 0) paste("Java said:", said) else "Java gave no reason."
  }
}
