# Prints the hardware and the versions behind a benchmark run, as a Markdown list.

system_field <- function(file, field) {
  lines <- if (file.exists(file)) grep(paste0("^", field), readLines(file), value = TRUE)
  sub("^[^:]*:\\s*", "", c(lines, "unknown")[1])
}

java_property <- function(name) {
  rJava::.jcall("java/lang/System", "S", "getProperty", name)
}

invisible(rJava::.jinit())
runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
packages <- c("exactiv", "rJava", "coin", "AER", "sandwich", "lpSolve")
versions <- vapply(packages, function(name) format(utils::packageVersion(name)), "")
writeLines(c(
  paste0(
    "- Processor: ", system_field("/proc/cpuinfo", "model name"), ", ",
    rJava::.jcall(runtime, "I", "availableProcessors"), " cores"
  ),
  paste("- Memory:", system_field("/proc/meminfo", "MemTotal")),
  paste("- System:", utils::osVersion),
  paste0("- R ", getRversion(), ", ", java_property("java.vm.name"), " ",
         java_property("java.version")),
  paste("- Packages:", paste(packages, versions, collapse = ", "))
))
