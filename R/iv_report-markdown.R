# Markdown for pandoc, in which a user's text stays text.

# All but plain letters and digits become character references, which mean nothing to Markdown,
# YAML, knitr or citeproc, in any locale. Backslashes would not do: rmarkdown reads "\(" as the
# start of mathematics.
as_markdown <- function(text) {
  text <- trimws(gsub("[[:cntrl:][:space:]]+", " ", as_utf8(text)))
  marks <- gregexpr("[^A-Za-z0-9 ]", text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, 1L))
  })
  text
}

# Word may end a line after a hyphen, and so part a number from its sign.
with_minus <- function(numbers) {
  as_markdown(chartr("-", "\u2212", numbers))
}

# A noun, and after it the names of its columns unless they only repeat a word of it.
called <- function(noun, names) {
  if (all(tolower(names) %in% strsplit(tolower(noun), " ")[[1]])) {
    return(noun)
  }
  paste0(noun, " (", listed(as_markdown(names), most = Inf), ")")
}

paragraphs <- function(...) {
  blocks <- c(...)
  paste(blocks[nzchar(blocks)], collapse = "\n\n")
}

sentences <- function(...) {
  paste(c(...), collapse = " ")
}

# A table of a text matrix with dimnames, all plain text, under a caption that is Markdown. `corner`
# heads the row names.
markdown_table <- function(cells, caption, corner = "") {
  cells <- rbind(c(corner, colnames(cells)), cbind(rownames(cells), cells))
  # pandoc shares the page's width as the dashes do, if a line is longer than 72 characters.
  widths <- pmin(apply(cells, 2, function(column) max(nchar(as_utf8(column)))), 22) + 4
  rule <- strrep("-", ceiling(widths * 100 / sum(widths)))
  rule <- c(paste0(":", rule[1]), paste0(rule[-1], ":"))
  cells[] <- as_markdown(cells)
  lines <- apply(rbind(cells[1, ], rule, cells[-1, ]), 1, paste, collapse = " | ")
  paragraphs(paste0("| ", lines, " |", collapse = "\n"), paste("Table:", caption))
}
