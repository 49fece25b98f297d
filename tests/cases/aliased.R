# Writes aliased.json: fits with empty cells and dependent columns. Needs the package jsonlite.
set.seed(4)
d <- expand.grid(a = c("p", "q", "r"), b = c("u", "v", "w"), copy = 1:5, stringsAsFactors = FALSE)
d <- d[!(d$a == "q" & d$b == "w") & !(d$a == "p" & d$b == "u"), c("a", "b")]
n <- nrow(d)
d$block <- ifelse(d$a == "r", "two", "one")  # a tells the block
d$x <- round(runif(n, 0, 4), 1)
d$z <- round(rnorm(n), 1)
d$total <- d$x + d$z
d$count <- rnbinom(n, size = 4, mu = exp(1.5 + 0.3 * d$x))
d$size <- round(rgamma(n, 5, 5 / (2 + d$x)), 2)
d$hits <- rbinom(n, 12, plogis(0.3 * d$x - 0.5))

sides <- c(
  "a * b", "b * a + x", "a:b", "0 + a:b + block", "block + a + x", "a + block + x", "x + z + total",
  "total + a + x + z", "a * b * x", "a / b", "a + a:b + block:x", "0 + x + a * b", "x + I(2 * x) + b"
)
responses <- c(poisson = "count", quasipoisson = "count", binomial = "cbind(hits, 12 - hits)",
               gamma = "size", gaussian = "size")
laws <- list(poisson = poisson(), quasipoisson = quasipoisson(), binomial = binomial(),
             gamma = Gamma("log"), gaussian = gaussian())

one <- function(side, family, subset) {
  formula <- paste(responses[[family]], "~", side)
  rows <- if (is.null(subset)) rep(TRUE, n) else eval(parse(text = subset), d)
  arguments <- list(as.formula(formula), laws[[family]], d, subset = rows)
  fit <- do.call(glm, arguments)
  # A smaller epsilon would also stop R from seeing the dependence, so start again from the end.
  for (again in 1:8) {
    fit <- do.call(glm, c(arguments, list(start = ifelse(is.na(coef(fit)), 0, coef(fit)))))
  }
  chisq <- anova(fit, test = "Chisq")
  f <- suppressWarnings(anova(fit, test = "F"))
  dropped <- drop1(fit)[-1, ]
  list(
    formula = formula, family = family, link = laws[[family]]$link, subset = subset,
    names = I(names(coef(fit))),
    coef = I(unname(coef(fit))), se = I(unname(summary(fit)$coefficients[, 2])),
    deviance = deviance(fit), df_resid = fit$df.residual, aic = AIC(fit), bic = BIC(fit),
    anova = list(df = I(chisq$Df[-1]), change = I(chisq$Deviance[-1]), Chisq = I(chisq[-1, 5]),
                 F = I(f[-1, 6])),
    drop1 = list(terms = I(rownames(dropped)), df = I(dropped$Df), deviance = I(dropped$Deviance))
  )
}

fits <- list()
for (k in seq_along(sides)) {
  families <- names(laws)[(k + 0:2) %% 5 + 1]
  fits <- c(fits, list(
    one(sides[k], families[1], NULL), one(sides[k], families[2], "z > -1"),
    one(sides[k], families[3], "b != 'u'")
  ))
}
text <- jsonlite::toJSON(list(data = as.list(d), fits = fits), digits = I(9), auto_unbox = TRUE,
                         na = "null", null = "null")
writeLines(text, "tests/cases/aliased.json")
