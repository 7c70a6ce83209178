visits <- function(time = 1:3) {
  data.frame(
    id = rep(c("p1", "p2", "p3", "p4"), each = length(time)), time = rep(time, 4),
    z = rep(0:1, each = 2 * length(time)), site = rep(c(1, 2, 1, 2), each = length(time)),
    y = seq_len(4 * length(time)), d = 1
  )
}

test_that("visits are coded in time order, whatever the order of the rows", {
  times <- list(
    c(-1, 0.5, 10), as.Date("2024-01-31") + 0:2, as.POSIXct("2024-01-31", tz = "UTC") + 0:2,
    factor(c("K", "1", "2"), c("K", "1", "2")), c("baseline", "week 2", "Week 10"),
    c("day -7", "day 0.25", "day 0.5"), c("-2", "1.5", "10"), c("pre", "post"),
    c("2023-12-31", "2024-1-5", "2024-01-10"), c("31/12/2023", "05/01/2024", "01/02/2024"),
    c("12/31/2023", "1/5/2024", "2/1/2024"), c("31DEC2023", "Jan 5, 2024", "1 February 2024"),
    c("2024-01-05 9:00 AM", "2024-01-05 12:30 PM", "2024-01-05 1:00 PM"), c("Jan", "Feb", "April"),
    c("12/2023", "01/2024"), c("Dec 2023", "January 2024", "Feb 2024"), c("Q4 2023", "Q1 2024")
  )
  for (time in times) {
    data <- visits(time)
    trial <- read_as_user(y ~ z, data[rev(seq_len(nrow(data))), ], id, time)
    expect_identical(rev(trial$time), rep(seq_along(time), 4))
    expect_equal(trial$labels$time, if (is.factor(time)) levels(time) else time)
    expect_identical(rev(trial$id), rep(1:4, each = length(time)))
    expect_identical(trial$arms$size, c(2L, 2L))
    expect_identical(trial$notes, character())
  }
})

test_that("an order that text does not settle is refused or noted", {
  read <- function(time) read_as_user(y ~ z, visits(time), id, "time")
  expect_input_error(read(c("01/02/2024", "02/01/2024")), "`time` holds dates whose order")
  expect_input_error(read(c("0,5", "1")), "read.csv2")
  expect_match(read(c("6 weeks", "3 months"))$notes, "taken in the order")
})

test_that("codes agree with sorting and matching", {
  withr::local_seed(1)
  pools <- list(-3:9, c(2, 4, 7), 1:3 / 2, c(1, 1e12), c(-1L, 1L) * 2000000000L, c(TRUE, FALSE))
  for (pool in pools) {
    x <- sample(c(pool, NA), 30, replace = TRUE)
    values <- sort(unique(x))
    expect_identical(dense_codes(x), list(codes = match(x, values), values = values))
  }
})

test_that("people, visits and clusters must nest", {
  changed <- function(column, row, value) {
    data <- visits()
    data[row, column] <- value
    data
  }
  expect_input_error(
    read_as_user(y ~ z, changed("z", 5, 1), id, time), "person is in two arms.*\"p2\".*row 5"
  )
  expect_input_error(read_as_user(y ~ z, changed("site", 2, 2), id, time, site), "two strata")
  expect_input_error(
    read_as_user(y ~ z, changed("site", 2, 2), id, time, cluster = site), "two clusters"
  )
  expect_input_error(read_as_user(y ~ z, visits(), cluster = site), "cluster is in two arms")
  expect_input_error(
    read_as_user(y ~ z, visits(), strata = time, cluster = id), "cluster is in two strata"
  )
  expect_input_error(
    read_as_user(y ~ z, changed("time", 6, 1), id, time), "visit is repeated.*rows 4 and 6"
  )
  expect_input_error(read_as_user(y ~ z, visits(), id), "person is repeated")
  expect_input_error(read_as_user(y ~ z, visits(), time = time), "`time` needs `id`")
})

test_that("empty rows are ignored, missed visits kept and other incomplete rows announced", {
  data <- visits()
  data[1:3, c("y", "d", "time")] <- NA
  data$d[5] <- NA
  data[13, "id"] <- " "
  expect_warning(
    trial <- read_as_user(y ~ d | z, data, id, time, missed_visits = TRUE),
    "1 incomplete row was left out: `d` is missing in row 5", class = "exactiv_warning_incomplete"
  )
  expect_identical(trial$rows, c(1:4, 6:12))
  expect_identical(trial[c("people", "left_out", "missed")],
                   list(people = 4L, left_out = 1L, missed = 3L))
  expect_match(trial$notes, "can bias")
  expect_warning(trial <- read_as_user(y ~ d | z, data, id, time), "4 incomplete rows")
  expect_identical(trial[c("people", "left_out", "missed")],
                   list(people = 3L, left_out = 4L, missed = 0L))
})

test_that("a trial with nothing to analyse says why", {
  expect_input_error(read_as_user(y ~ z, six_people(y = NA)), "`y` is missing in every row")
  data <- six_people(y = c(1:3, NA, NA, NA), d = c(NA, NA, NA, 1:3))
  expect_input_error(read_as_user(y ~ d | z, data), "No row is complete")
})

test_that("tibbles and data tables give what a data frame gives", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  read <- function(data) read_as_user(y ~ d | z, data, id, time, site)
  expect_identical(read(dplyr::group_by(visits(), site)), read(visits()))
  expect_identical(read(data.table::as.data.table(visits())), read(visits()))
})
