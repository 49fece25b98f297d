# Makes the files in this folder, but for the two .xls files: Rscript make.R
# The data are made up, but for the counts in R's help for glm (Dobson, 1990, page 93).
# The Python library xlwt wrote trial.xls, with a title, dates and a hidden sheet, and merged.xls,
# with A2 and A3 merged and with formulas in column C.
trial <- data.frame(
  dose = factor(c("low", "high", "medium", "low", NA, "medium", "high", "low"),
                c("low", "medium", "high", "unused")),
  site = c("Z\u00fcrich", "Bern", "NA", "Bern", "Bern", NA, "Z\u00fcrich", "Bern"),
  mass = c(1.234, 2.5, NA, 4.125, 5, 6.75, 7.5, 8),
  n = c(10L, 12L, 20L, NA, 25L, 22L, 30L, 28L),
  ok = c(TRUE, FALSE, TRUE, TRUE, NA, FALSE, TRUE, FALSE),
  y = c(2, 9, 6, 3, 8, 7, 12, 1)
)
saveRDS(trial, "trial.rds")
saveRDS(trial, "text.rds", ascii = TRUE, compress = FALSE)
save(trial, file = "trial.RData")
save(trial, file = "bzip2.rda", compress = "bzip2", version = 2)
save(trial, file = "xz.rda", compress = "xz")
foreign::write.dta(trial[c("dose", "mass", "n", "y")], "trial.dta")

dobson <- data.frame(treatment = gl(3, 3), outcome = gl(3, 1, 9),
                     counts = c(18, 17, 15, 20, 10, 20, 25, 13, 12))
write.csv(dobson, "dobson.csv")
write.csv2(dobson, "dobson2.csv", row.names = FALSE)
write.table(dobson, "dobson.txt")
write.table(dobson, "dobson_commas.txt", sep = ",")
print(deviance(glm(counts ~ outcome + treatment, poisson, dobson)), digits = 10)
fit <- lm(counts ~ outcome, dobson)
square <- compiler::cmpfun(function(x) x^2)
save(fit, square, dobson, file = "workspace.RData")
save(trial, dobson, file = "two.RData")
save(square, file = "none.RData")
saveRDS(xtabs(counts ~ outcome + treatment, dobson), "table.rds")
saveRDS(cbind(x = 1:3, y = c(4L, NA, 6L)), "matrix.rds")

odd <- data.frame(day = as.Date("2020-03-01") + c(0, NA, 2), row.names = c("a", "b", "c"))
odd$grade <- ordered(c("b", "c", "a"), c("c", "b", "a"))
odd$z <- scale(c(1, 2, 3))
odd$pair <- cbind(yes = 1:3, no = 4:6)
odd$sex <- structure(c(2, 1, 2), labels = c(man = 1, woman = 2),
                     class = c("haven_labelled", "vctrs_vctr", "double"))
odd$parts <- list(1, 1:2, "a")
class(odd) <- c("tbl_df", "tbl", "data.frame")
saveRDS(odd, "odd.rds")
saveRDS(data.frame(x = 1:2, x = 3:4, check.names = FALSE), "twice.rds")
saveRDS(data.frame(town = c("Z\xfcrich", "Gen\xe8ve"), y = 1:2), "latin.rds", version = 2)

# Each of these tables has one unusual column or class, and is saved beside an ordinary one.
pilot <- data.frame(y = 7:8)
with_v <- function(v) { made <- data.frame(y = 1:3); made$v <- v; made }
infinite_date <- with_v(as.Date(c(Inf, 1, NA), origin = "1970-01-01"))
infinite_time <- with_v(.POSIXct(c(-Inf, 86400, NA), "UTC"))
counted <- with_v(table(c("a", "b", "c", "c")))
crossed <- with_v(table(1:3, c("p", "p", "q")))
words <- with_v(matrix(letters[1:6], 3))
level_na <- with_v(addNA(factor(c("NA", NA, "b"), c("NA", "b"))))
level_twice <- with_v(structure(1:3, levels = c("a", "a", "b"), class = "factor"))
with_function <- with_v(structure(4:6, transform = function(x) x))
s4 <- setClass("Trial", contains = "data.frame")(with_v(4:6))
unusual <- c("infinite_date", "infinite_time", "counted", "crossed", "words", "level_na",
             "level_twice", "with_function", "s4")
save(list = c("pilot", unusual), file = "unusual.RData")
save(pilot, level_na, file = "pilot_and_trial.RData")
study <- list(seed = 1, arms = list(with_v(4:6)))
save(pilot, study, file = "buried.RData")
saveRDS(table(c("a", "a", NA), c("u", "v", "v"), useNA = "ifany"), "unnamed_table.rds")
