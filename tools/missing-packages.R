# Prints the Debian names of those R packages that are not installed. Each argument is a package,
# or a field of DESCRIPTION that lists packages.

description <- read.dcf("DESCRIPTION")[1, ]
wanted <- commandArgs(trailingOnly = TRUE)
is_field <- wanted %in% names(description)
listed <- unlist(strsplit(description[wanted[is_field]], ","))
packages <- c(wanted[!is_field], trimws(sub("[(].*", "", listed)))
absent <- Filter(function(package) !nzchar(system.file(package = package)), packages)
writeLines(sprintf("r-cran-%s", tolower(absent)))
