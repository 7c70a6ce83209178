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

# The target of these cases is to finish. Each runs once.
large <- alist(
  `attributable effects with harm, 20,000 people, 1% outcome` =
    iv_attributable(counts = c(8910, 90, 990, 10, 1980, 20, 7890, 110), harm = TRUE),
  `attributable effects with harm, 20,040 people, common outcome` =
    iv_attributable(counts = 40 * improve$all, harm = TRUE),
  `likelihood-ratio test, 1,000 people, no always-takers` =
    iv_glr(counts = c(275, 225, 0, 0, 75, 75, 150, 200)),
  `likelihood-ratio test, 200 people, always-takers` =
    iv_glr(counts = c(56, 24, 8, 12, 16, 12, 28, 44))
)
for (case in names(large)) {
  compare(case, seconds(function() eval(large[[case]])), 600, "ten minutes", 1)
}
