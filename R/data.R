#' Class size and mathematics scores in Project STAR
#'
#' In 1985, Tennessee's Project STAR assigned kindergarten pupils at random, within their school, to
#' a small class (13 to 17 pupils) or a regular one (22 to 25). Some later changed class type, so
#' the assignment is an instrument for sitting in a small class.
#'
#' These are the 3,982 pupils of 79 schools who were assigned to a small class (1,851) or to a
#' regular class without an aide (2,131), and who have at least one mathematics score. Another 112
#' such pupils have no score and are not included. There are 10,959 scores.
#'
#' @format A data frame with 15,928 rows, one for each pupil and grade:
#' \describe{
#'   \item{`pupil`}{Integer: the pupil's row name in `AER::STAR`.}
#'   \item{`school`}{Integer: the kindergarten school, within which pupils were randomized.}
#'   \item{`grade`}{A factor with the levels K, 1, 2 and 3.}
#'   \item{`assigned`}{Integer: 1 if the kindergarten class was small, 0 if it was regular.}
#'   \item{`small`}{Integer: 1 if the pupil sat in a small class in that grade, 0 if in another,
#'     `NA` if in no class of the project.}
#'   \item{`math`}{Integer: the total mathematics scaled score, or `NA`.}
#' }
#' @source The Project STAR public access data, collected by the Tennessee State Department of
#'   Education. Taken from the data set `STAR` of the package AER by Christian Kleiber and Achim
#'   Zeileis (GPL-2 | GPL-3), which has them from the online complements to Stock, J. H. and
#'   Watson, M. W. (2007), *Introduction to Econometrics*, 2nd edition, Addison Wesley.
#' @examples
#' # The share of each arm in a small class, by grade
#' with(star, tapply(small, list(assigned, grade), mean, na.rm = TRUE))
"star"

#' A simulated trial of a heart drug in children
#'
#' These data are simulated: no value is a real child's. They have the shape of the trial in
#' Greevy et al. (2004), whose data are not public. At four centres, 69 children get a drug and 66
#' a placebo. They report their pills every three months and are measured every six, up to 12 times.
#' Children who entered late have fewer visits, and a few visits and reports are missed.
#'
#' The true effect is -7 for a full dose. The dose is 0 under placebo, and otherwise the share of
#' pills taken, smoothed with weight 1/2 from a start of 1. Errors are heavy-tailed and correlated
#' within a child. In both arms, children who skip more pills also do worse, so a comparison by
#' pills taken is biased.
#'
#' @format A data frame with 1,660 rows, one for each child and three-monthly report:
#' \describe{
#'   \item{`child`}{Integer from 1 to 135.}
#'   \item{`centre`}{A factor with the levels A to D. Children were randomized within it.}
#'   \item{`arm`}{A factor with the levels placebo and drug.}
#'   \item{`month`}{Integer: months since randomization, from 3 to 72.}
#'   \item{`pills`}{Number from 0 to 1: the share of the last week's pills taken, whether drug or
#'     placebo; `NA` if not reported.}
#'   \item{`wall_stress`}{Number: the change from baseline in the heart's wall stress, in grams per
#'     square centimetre. Lower is better. `NA` at months 3, 9, 15 and so on, and at missed visits.}
#' }
#' @source Simulated by the script `data-raw/heart_trial.R` in the package's repository.
#' @references Greevy, R., Silber, J. H., Cnaan, A. and Rosenbaum, P. R. (2004). Randomization
#'   inference with imperfect compliance in the ACE-inhibitor after anthracycline randomized trial.
#'   *Journal of the American Statistical Association*, 99, 7-15.
#' @examples
#' # Children measured at each visit
#' with(subset(heart_trial, !is.na(wall_stress)), table(arm, month))
"heart_trial"
