test_that("star has every pupil and score, and no incomplete row", {
  trial <- read_as_user(math ~ small | assigned, star, pupil, grade, school, missed_visits = TRUE)
  expect_identical(trial$arms$size, c(2131L, 1851L))
  expect_identical(sum(!is.na(trial$y)), 10959L)
  expect_identical(trial$labels$time, c("K", "1", "2", "3"))
  expect_identical(trial$left_out, 0L)
})

test_that("heart_trial has 69 against 66 children, and seven visits with 20 in each arm", {
  trial <- read_as_user(wall_stress ~ arm, heart_trial, child, month, centre, missed_visits = TRUE)
  expect_identical(trial$arms, data.frame(label = c("placebo", "drug"), size = c(66L, 69L)))
  measured <- with(heart_trial[!is.na(heart_trial$wall_stress), ], table(arm, month))
  expect_identical(colnames(measured), as.character(6 * 1:12))
  expect_identical(sum(apply(measured, 2, min) >= 20), 7L)
})
