# The only file that talks to rJava.

jvm <- new.env(parent = emptyenv())

start_java <- function(call) {
  if (is.null(jvm$pid)) {
    rJava::.jpackage("exactiv", lib.loc = dirname(system.file(package = "exactiv")))
    jvm$pid <- Sys.getpid()
  }
}

# Calls the static `method` of a class in org.exactiv.bridge and returns its reply as a named list.
# A plain vector arrives as a Java array whatever its length; wrap a single value in `scalar()`.
call_core <- function(class, method, ..., call = rlang::caller_env()) {
  start_java(call)
  arguments <- lapply(list(...), function(x) {
    if (inherits(x, "exactiv_scalar")) x[[1]] else rJava::.jarray(x)
  })
  job <- do.call(rJava::.jcall, c(
    list(paste0("org/exactiv/bridge/", class), "Lorg/exactiv/bridge/Job;", method), arguments
  ))
  if (!rJava::.jcall(job, "Z", "start", as.integer(getOption("exactiv.threads", 0L)), 100L)) {
    on.exit(rJava::.jcall(job, "V", "cancel"))
    while (!rJava::.jcall(job, "Z", "await", 100L)) Sys.sleep(0)
  }
  reply <- read_reply(rJava::.jcall(job, "[S", "header"), rJava::.jcall(job, "[D", "takeValues"))
  if (!is.null(reply[["error.kind"]])) {
    rlang::abort(
      reply$error.message,
      class = c(paste0("exactiv_error_", reply$error.kind), "exactiv_error"), call = call
    )
  }
  reply
}

scalar <- function(x) {
  structure(list(x), class = "exactiv_scalar")
}

read_reply <- function(header, values) {
  count <- as.integer(header[1])
  layout <- matrix(header[1 + seq_len(3 * count)], nrow = 3)
  sizes <- as.integer(layout[3, ])
  is_text <- layout[2, ] == "character"
  before <- ifelse(is_text, 1 + 3 * count + cumsum(sizes * is_text), cumsum(sizes * !is_text)) - sizes
  values[is.nan(values)] <- NA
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
