# The fits that the student's own loops must give in lessons 20 and 21. Writes beyond.json.
# Needs VGAM, MASS, gee and jsonlite.
suppressMessages(library(VGAM))
miners <- read.csv("data/miners.csv")
categories <- function(family) {
  fit <- vglm(cbind(normal, mild, severe) ~ log(years), family, miners, epsilon = 1e-11)
  list(coef = unname(coef(fit)), se = unname(sqrt(diag(vcov(fit)))), deviance = deviance(fit))
}
long <- data.frame(
  years = miners$years, count = unlist(miners[-1]), grade = gl(3, nrow(miners), ordered = TRUE)
)
polr <- MASS::polr(grade ~ log(years), long, count, Hess = TRUE, control = list(reltol = 1e-14))

seizures <- read.csv("data/seizures.csv")
formula <- seizures ~ log(baseline / 4) + treatment + log(age) + I(visit == 4)
equations <- function(correlation, data = seizures) {
  fit <- gee::gee(formula, patient, data, family = poisson, corstr = correlation, tol = 1e-12)
  list(
    coef = unname(coef(fit)), phi = fit$scale, alpha = fit$working.correlation[1, 2],
    model = unname(sqrt(diag(fit$naive.variance))),
    sandwich = unname(sqrt(diag(fit$robust.variance)))
  )
}
found <- list(
  baseline = categories(multinomial(refLevel = 1)),
  proportional = categories(cumulative(parallel = TRUE, reverse = TRUE)),
  separate = categories(cumulative(reverse = TRUE)),
  polr = list(coef = unname(c(coef(polr), polr$zeta)), se = unname(sqrt(diag(vcov(polr))))),
  independence = equations("independence"),
  exchangeable = equations("exchangeable"),
  without_49 = equations("exchangeable", seizures[seizures$patient != 49, ])
)
jsonlite::write_json(found, "tests/cases/beyond.json", digits = I(9), auto_unbox = TRUE)
