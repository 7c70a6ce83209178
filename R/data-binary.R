#' Survival after a ruptured aneurysm in the IMPROVE trial
#'
#' The IMPROVE trial assigned 501 patients with a ruptured aortic aneurysm to emergency
#' endovascular repair (EVAR) or to open surgery. Some in each arm had the other operation.
#'
#' @format A list of three 2 x 2 x 2 tables of counts: `all`, `men` (403) and `women` (98). Their
#'   dimensions are:
#' \describe{
#'   \item{`arm`}{The operation assigned: open or EVAR.}
#'   \item{`dose`}{The operation received: open or EVAR.}
#'   \item{`outcome`}{At 30 days: dead or alive.}
#' }
#' @source Collected by the IMPROVE trial's investigators. The counts are from Tables 5 to 7 of
#'   Keele, L., Small, D. and Grieve, R. (2015). Randomization based instrumental variables methods
#'   for binary outcomes with an application to the IMPROVE trial. Manuscript of 28 August 2015.
#' @examples
#' ftable(improve$all)
"improve"

#' Cholestyramine and cholesterol in the Lipid Research Clinics trial
#'
#' A double-blind trial assigned 337 people to cholestyramine or to a placebo. The placebo arm could
#' not get the drug. The amount taken and the cholesterol level were each cut into two classes.
#'
#' @format A 2 x 2 x 2 table of counts, with the dimensions:
#' \describe{
#'   \item{`arm`}{placebo or cholestyramine.}
#'   \item{`dose`}{Whether the person took the drug: no or yes.}
#'   \item{`outcome`}{Whether cholesterol improved: no or yes.}
#' }
#' @source Collected by the Lipid Research Clinics Program, analysed by Efron and Feldman (1991,
#'   *Journal of the American Statistical Association*, 86, 9-17) and dichotomized by Pearl (2009,
#'   *Causality*). The counts are from Table 4 of Loh, W. W. and Richardson, T. S. (2015). A finite
#'   population likelihood ratio test of the sharp null hypothesis for compliers. *Proceedings of
#'   the 31st Conference on Uncertainty in Artificial Intelligence*.
#' @examples
#' ftable(lipid)
"lipid"

#' A psychology experiment with soda and water
#'
#' The experiment offered 153 people, at random, a cup of soda or of water, and recorded whether
#' they cleared the cup away afterwards. Those offered water could not get soda.
#'
#' @format A 2 x 2 x 2 table of counts, with the dimensions:
#' \describe{
#'   \item{`arm`}{The drink offered: water or soda.}
#'   \item{`dose`}{Whether the person drank soda: no or yes.}
#'   \item{`outcome`}{Whether the person threw the cup away: no or yes.}
#' }
#' @source Table 3 of Loh, W. W. and Richardson, T. S. (2015). A finite population likelihood ratio
#'   test of the sharp null hypothesis for compliers. *Proceedings of the 31st Conference on
#'   Uncertainty in Artificial Intelligence*.
#' @examples
#' ftable(psychology)
"psychology"
