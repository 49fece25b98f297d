# Writes from_r.json. Needs the packages MASS, sandwich and jsonlite.
library(MASS)
read <- function(name) read.csv(file.path("data", paste0(name, ".csv")))
exact <- glm.control(epsilon = 1e-15, maxit = 200)
fit <- function(formula, data, family, link, weights = NULL) {
  law <- c(gamma = "Gamma", inverse_gaussian = "inverse.gaussian")[family]
  law <- do.call(if (is.na(law)) family else law, list(link = link))
  table <- read(data)
  if (!is.null(weights)) weights <- eval(parse(text = weights), table)
  arguments <- list(as.formula(formula), law, table, weights = weights, control = exact)
  suppressWarnings(do.call(glm, arguments))
}

inference <- function(small, large, data, family, link) {
  a <- fit(small, data, family, link)
  b <- fit(large, data, family, link)
  known <- family %in% c("poisson", "binomial")
  lr <- anova(a, b, test = if (known) "Chisq" else "F")
  rao <- anova(a, b, test = "Rao")$Rao[2] / summary(b)$dispersion
  extra <- setdiff(names(coef(b)), names(coef(a)))
  new <- read(data)[c(2, 5), ]
  eta <- predict(b, new, se.fit = TRUE)
  mu <- predict(b, new, type = "response", se.fit = TRUE)
  quantile <- if (known) qnorm(0.95) else qt(0.95, b$df.residual)
  list(
    small = small, large = large, data = data, family = family, link = link, extra = I(extra),
    profile = suppressMessages(confint(profile(b, alpha = 0.001, maxsteps = 100, del = 0.1))),
    wald_90 = coef(b) + outer(sqrt(diag(vcov(b))), c(-1, 1) * quantile),
    wald = drop(coef(b)[extra] %*% solve(vcov(b)[extra, extra], coef(b)[extra])),
    lr = if (known) lr$Deviance[2] else lr$F[2], lr_p = lr[2, ncol(lr)], rao = rao,
    cov = vcov(b), sandwich = sandwich::sandwich(b),
    eta = eta$fit, eta_se = eta$se.fit, mu = mu$fit, mu_se = mu$se.fit,
    working = residuals(b, "working"), response = residuals(b, "response")
  )
}

weighted <- function(formula, data, family, link, weights) {
  b <- fit(formula, data, family, link, weights)
  list(
    formula = formula, data = data, family = family, link = link, weights = weights,
    aic = b$aic, null_deviance = b$null.deviance, se = sqrt(diag(vcov(b))),
    ml = if (family == "gamma") gamma.dispersion(b) else NA
  )
}

design <- function(terms) {
  X <- model.matrix(as.formula(paste("duration ~", terms)), read("hospital"))
  list(terms = terms, names = I(colnames(X)), X = unname(X[1:9, , drop = FALSE]))
}

killed <- "cbind(killed, exposed - killed) ~"
deaths <- "deaths ~ offset(log(person_years)) +"
jsonlite::write_json(list(
  inference = list(
    inference(paste(killed, 1), paste(killed, "log_dose"), "beetles", "binomial", "logit"),
    inference(paste(killed, 1), paste(killed, "log_dose"), "beetles", "binomial", "cloglog"),
    inference(paste(deaths, "smoker"), paste(deaths, "smoker + factor(age)"), "doctors", "poisson", "log"),
    inference("y ~ 1", "y ~ x", "counts", "poisson", "identity"),
    inference("cases ~ 1", "cases ~ time", "polio", "quasipoisson", "log"),
    inference("duration ~ 1", "duration ~ age + temp1", "hospital", "gamma", "log"),
    inference("duration ~ age", "duration ~ age + sex", "hospital", "gaussian", "identity"),
    inference("time ~ log(conc)", "time ~ log(conc) * lot", "clotting", "gamma", "inverse")
  ),
  weighted = list(
    weighted("duration ~ age", "hospital", "gaussian", "log", "wbc1"),
    weighted("duration ~ age", "hospital", "gamma", "log", "wbc1 / 3"),
    weighted("duration ~ age + offset(log(wbc1))", "hospital", "inverse_gaussian", "log", "wbc1"),
    weighted("duration ~ age + offset(log(wbc1))", "hospital", "poisson", "log", "wbc1"),
    weighted("duration ~ 0 + age", "hospital", "poisson", "log", "wbc1 / 7"),
    weighted("I(killed / exposed) ~ log_dose", "beetles", "binomial", "probit", "exposed"),
    weighted(paste(killed, "log_dose"), "beetles", "binomial", "logit", "exposed - 50")
  ),
  designs = lapply(c(
    "1", "age + I(age^2)", "I(-age^2/2^2)", "cos(2 * pi * age/12)", "0 + sex", "sex * service - 1",
    "age * sex", "sex/age", "sex:age + temp1", "(age + temp1 + sex)^2", ". - id", "poly(age, 2)",
    "poly(age, 2, raw = TRUE) * sex", "scale(age) + log(wbc1, 2)", "I(age - mean(age))",
    "I(age > 30 & !sex == \"male\" | wbc1 > 12)", "factor(id%%3) + sqrt(age)",
    "relevel(factor(service), ref = \"surgical\")", "ifelse(sex == \"male\", age, 0)",
    "I((age > 30) + (age > 50))", "I(wbc1 %in% c(5, 6))", "factor(id%%3) * factor(id%/%10)"
  ), design)
), "tests/cases/from_r.json", digits = 12, auto_unbox = TRUE)
