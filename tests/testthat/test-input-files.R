# One simulated trial, saved as people save it and read by R's usual readers.
saved_trial <- data.frame(
  child = rep(c("Zo\u00e9", "Ann", "J\u00f6rg", "Bo"), each = 3),
  arm = rep(c("placebo", "Drug", "Drug", "placebo"), each = 3),
  visit = as.Date(c("2023-12-28", "2024-01-05", "2024-02-01")),
  pills = c(0, 0, 0, 1, 0.5, 0.75, 0.25, 1, 1, 0, 0, 0),
  change = c(1.5, 2, -0.25, -7, NA, -6.5, -3, -8.25, -5, 0, 3.5, 1)
)

read_saved <- function(data) {
  trial <- read_as_user(change ~ pills | arm, data, "child", "visit", missed_visits = TRUE)
  trial[c("y", "d", "z", "id", "time", "people", "left_out", "missed", "notes")]
}

expect_saved_trial <- function(data) {
  testthat::expect_identical(read_saved(data), list(
    y = saved_trial$change, d = saved_trial$pills, z = rep(c(0, 1, 1, 0), each = 3),
    id = rep(c(4L, 1L, 3L, 2L), each = 3), time = rep(1:3, 4), people = 4L, left_out = 0L,
    missed = 1L, notes = character()
  ))
}

csv_lines <- function(data = saved_trial, sep = ",", dec = ".", na = "") {
  cells <- lapply(data, function(x) {
    text <- if (is.numeric(x)) chartr(".", dec, x) else as.character(x)
    ifelse(is.na(x), na, text)
  })
  c(paste(names(data), collapse = sep), do.call(paste, c(cells, sep = sep)))
}

text_file <- function(lines, encoding = "UTF-8", env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  writeBin(iconv(paste0(lines, "\r\n", collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

test_that("every reader of CSV gives the same trial", {
  skip_if_not_installed("readr")
  skip_if_not_installed("data.table")
  lines <- csv_lines()
  files <- c(
    text_file(lines),
    text_file(lines, "latin1"),
    text_file(c(paste0("\ufeff", lines[1]), lines[-1])),
    text_file(c(lines[1:4], ",,,,", lines[-(1:4)], ",,,,", " , ,,,")),
    text_file(c(lines[1], sub("placebo", " PLACEBO ", lines[2]), tolower(lines[3:5]), lines[6:13]))
  )
  for (file in files) {
    expect_saved_trial(utils::read.csv(file))
    expect_saved_trial(readr::read_csv(file, show_col_types = FALSE, progress = FALSE))
    expect_saved_trial(data.table::fread(file))
  }
})

test_that("dates are ordered alike in every spelling", {
  withr::local_locale(LC_TIME = "C")
  for (spelling in c("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%Y", "%d %B %Y")) {
    data <- transform(saved_trial, visit = format(visit, spelling))
    expect_saved_trial(utils::read.csv(text_file(csv_lines(data))))
  }
})

test_that("a file read the wrong way gets an error that names the column and the cause", {
  semicolons <- text_file(csv_lines(sep = ";", dec = ","))
  expect_saved_trial(utils::read.csv2(semicolons))
  expect_input_error(read_saved(utils::read.csv(semicolons, sep = ";")), "`change`.*read.csv2")
  expect_input_error(
    read_saved(utils::read.csv(text_file(csv_lines(sep = ";")))), "no column `change`.*separator"
  )
  titled <- text_file(c("Heart trial,,,,", ",,,,", csv_lines()))
  expect_input_error(read_saved(utils::read.csv(titled)), "Row 2 seems to hold the column names")
  expect_saved_trial(utils::read.csv(titled, skip = 2))
  units <- text_file(append(csv_lines(), ",,,share,g/cm2", 1))
  expect_input_error(read_saved(utils::read.csv(units)), "`change`.*\"g/cm2\".*row of units")
  dotted <- text_file(csv_lines(na = "."))
  expect_input_error(read_saved(utils::read.csv(dotted)), "`change`.*row 5 is \".\".*na.strings")
})

test_that("an Excel file gives the same trial", {
  skip_if_not_installed("openxlsx")
  skip_if_not_installed("readxl")
  path <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::write.xlsx(saved_trial[c(1:3, NA, 4:12), ], path)
  expect_saved_trial(readxl::read_excel(path))
  expect_saved_trial(openxlsx::read.xlsx(path))
})

test_that("Stata and SPSS files give the same trial, with their labels and missing values", {
  skip_if_not_installed("haven")
  path <- withr::local_tempfile()
  coded <- saved_trial
  coded$arm <- haven::labelled(1 + (coded$arm == "placebo"), c(Drug = 1, Placebo = 2))

  coded$change[5] <- haven::tagged_na("a")
  haven::write_dta(coded, path)
  expect_saved_trial(haven::read_dta(path))

  coded$change[5] <- -99
  coded$change <- haven::labelled_spss(coded$change, c(Refused = -99), na_values = -99)
  haven::write_sav(coded, path)
  expect_saved_trial(haven::read_sav(path))
  expect_saved_trial(haven::read_sav(path, user_na = TRUE))
})
