# A data frame with a row for each person of eight counts.
binary_rows <- function(counts) {
  cells <- expand.grid(y = 0:1, d = 0:1, z = 0:1)
  cells[rep(1:8, counts), ]
}

# What a fit prints, on one line.
binary_text <- function(fit) {
  gsub(" +", " ", paste(utils::capture.output(print(fit)), collapse = " "))
}
