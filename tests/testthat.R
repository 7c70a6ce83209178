library(testthat)
library(exactiv)

test_check("exactiv")
