# The binary analyses. IMPROVE and lipid are published tables; the other counts are invented.

# Plain enumeration is the tests' slow twin, in a JVM of its own, whose start is not counted.
plain_enumeration <- function(counts) {
  classes <- file.path("java", "target", "test-classes")
  built <- system2("mvn", c("-B", "-q", "-f", "java/pom.xml", "test-compile"), stdout = FALSE)
  stopifnot(built == 0)
  main <- "org.exactiv.binary.PlainLikelihoodRatio"
  printed <- system2("java", c("-Xmx2g", "-cp", classes, main, counts), stdout = TRUE)
  as.list(stats::setNames(scan(text = printed, quiet = TRUE), c("p.value", "seconds")))
}

# The adjusted table of 109 compliers, of whom 77 survived and 69 would have under open surgery.
adjusted <- rbind(c(79, 131, 8, 24), c(82, 137, 10, 30))
once <- compare(
  "IMPROVE with harm, whole analysis",
  function() iv_attributable(counts = improve$all, harm = TRUE),
  function() for (i in 1:300) stats::fisher.test(adjusted),
  "300 x fisher.test, 2 x 4", 1
)[1]
compare(
  "IMPROVE with harm, ten times the counts",
  function() iv_attributable(counts = 10 * improve$all, harm = TRUE),
  150 * once, "150 x IMPROVE", 1
)

lipid_fit <- iv_glr(counts = lipid)
plain <- plain_enumeration(lipid_fit$counts)
stopifnot(abs(plain$p.value / tidy(lipid_fit)$p.value - 1) < 1e-10)
compare(
  "likelihood-ratio test, lipid", function() iv_glr(counts = lipid),
  plain$seconds, "plain enumeration in Java", 100
)

# Controls first. The cost grows with the treated arm and with how evenly the cells are filled.
large_trials <- list(
  `IMPROVE's shares` = c(1650, 2710, 160, 480, 1620, 2630, 1620, 4130),
  `30% and 70% uptake` = c(1750, 1750, 750, 750, 1500, 1500, 3000, 4000),
  `a 10% outcome` = c(4050, 450, 440, 60, 1800, 200, 6800, 1200),
  `more controls` = c(4000, 4000, 1000, 1000, 500, 500, 1750, 2250)
)
for (case in names(large_trials)) {
  first_five(
    paste("attributable effects with harm, 15,000 people at 2:1,", case), target = 1,
    iv_attributable(counts = counts, harm = TRUE), counts = large_trials[[case]]
  )
}

with_always_takers <- list(
  `p = 0.027` = c(56, 24, 8, 12, 16, 12, 28, 44),
  `p = 1e-5` = c(60, 30, 5, 5, 10, 8, 22, 60),
  `a 22% outcome` = c(70, 10, 16, 4, 25, 5, 45, 25)
)
for (case in names(with_always_takers)) {
  first_five(
    paste("likelihood-ratio test, 200 people with always-takers,", case), target = 1,
    iv_glr(counts = counts), counts = with_always_takers[[case]]
  )
}
in_yardsticks(
  "likelihood-ratio test, all 501 of IMPROVE, whose G is 1", target = 30,
  first_calls(iv_glr(counts = improve$all), check = \(fit) tidy(fit)$statistic == 1)
)

# The target of these cases is to finish. Each runs once.
large <- alist(
  `attributable effects with harm, 20,000 people, 1% outcome` =
    iv_attributable(counts = c(8910, 90, 990, 10, 1980, 20, 7890, 110), harm = TRUE),
  `likelihood-ratio test, 1,000 people, no always-takers` =
    iv_glr(counts = c(275, 225, 0, 0, 75, 75, 150, 200))
)
for (case in names(large)) {
  compare(case, seconds(function() eval(large[[case]])), 600, "ten minutes", 1)
}
