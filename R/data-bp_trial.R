#' A simulated blood-pressure trial whose pill counts overstate the dose
#'
#' These data are simulated: no value is a real patient's. After a run-in period on placebo, 150
#' patients get a drug and 150 a placebo, one pill a day. The setting follows the trial in the paper
#' cited in [iv_smm()], whose data it does not print.
#'
#' Taking every pill lowers diastolic pressure by 7.5 mmHg. The pill count exceeds the share of
#' pills truly taken by 0.15 on average. Adherence in the run-in predicts later adherence and does
#' not modify the effect, so it is a valid error instrument. Patients who take more pills
#' would have done worse untreated, so a comparison by pills taken is biased.
#'
#' @format A data frame with 300 rows, one for each patient:
#' \describe{
#'   \item{`patient`}{Integer from 1 to 300.}
#'   \item{`arm`}{A factor with the levels placebo and drug.}
#'   \item{`age`}{Integer: years.}
#'   \item{`baseline`}{Integer: diastolic pressure at randomization, in mmHg.}
#'   \item{`run_in`}{Number from 0 to 1: the share of placebo pills taken before randomization.}
#'   \item{`pills`}{Number: active pills gone from the pack, as a share of those prescribed. It is
#'     0 under placebo, and can exceed 1.}
#'   \item{`change`}{Number: the change in diastolic pressure from baseline, in mmHg.}
#' }
#' @source Simulated by `data-raw/bp_trial.R` in the package's repository.
#' @examples
#' aggregate(cbind(pills, change) ~ arm, bp_trial, mean)
"bp_trial"
