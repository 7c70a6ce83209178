# Makes data/star.rda from AER::STAR (GPL-2 | GPL-3). Run it from the package's root.

utils::data("STAR", package = "AER")
grades <- c(K = "k", `1` = "1", `2` = "2", `3` = "3")
scored <- rowSums(!is.na(STAR[paste0("math", grades)])) > 0
pupils <- STAR[STAR$stark %in% c("small", "regular") & scored, ]

star <- do.call(rbind, lapply(names(grades), function(grade) {
  data.frame(
    pupil = as.integer(rownames(pupils)),
    school = as.integer(as.character(pupils$schoolidk)),
    grade = factor(grade, names(grades)),
    assigned = as.integer(pupils$stark == "small"),
    small = as.integer(pupils[[paste0("star", grades[[grade]])]] == "small"),
    math = pupils[[paste0("math", grades[[grade]])]]
  )
}))
star <- star[order(star$pupil, star$grade), ]
rownames(star) <- NULL

save(star, file = "data/star.rda", compress = "xz", version = 3)
