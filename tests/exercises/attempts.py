"""Answers to the sheets that are not the solutions.

OTHER_WAYS has a right answer, written differently, for each exercise. SLIPS has an edit of the
solution's code for each mistake that the checker claims to recognise, in the checker's order:
pieces of "old => new", joined by " && ".
"""

OTHER_WAYS = {
    "1.1": "loglik = round(stats.poisson.logpmf(moths, np.exp(1.5 + 0.4 * warmth)).sum(), 1)",
    "1.2": "poisson_score = lambda X, y, b: sum((v - np.exp(x @ b)) * x for x, v in zip(X, y))",
    "1.3": "b, V = sp.log(1 / (1 - sp.E**theta)), 'mu^2 + mu'",
    "1.4": "two_betas = sp.Matrix([sp.log(5), sp.log(sp.Rational(12, 5))])",
    "1.5": "two_groups = lambda a, b, g: np.linalg.solve([[1, 0], [1, 1]], g(np.r_[a.mean(), b.mean()]))",
    "1.6": "U_identity, U_sqrt = (sp.diff(-(y - (x*beta)**k)**2 / 2 / phi, beta) for k in (1, 2))",
    "1.7": "raw_score = [[17.3], [33.8]]",
    "1.8": """def glm_score(X, y, m, offset, beta, phi, family, link):
        eta = X.dot(beta) + offset
        Sigma = np.diag(phi * family.variance(link.h(eta)) / m)
        return X.T @ np.diag(link.h_prime(eta)) @ np.linalg.inv(Sigma) @ (y - link.h(eta))[:, None]""",
    "1.10": """rate = 1
for _ in range(200):
    rate = 128 / 76 * (1 - np.exp(-rate))
never_seen = round(128 / rate - 76)""",
    "2.1": "U_one, J_one, I_one = (y - sp.exp(eta)) / sp.exp(eta), y / sp.exp(eta), sp.Integer(1)",
    "2.2": "variance_of_score = pd.DataFrame([[4, 8], [8, 26]])",
    "2.3": """def rate_model(X, y, t, beta):
        mu = t * np.exp(X @ beta)
        I = sum(w * np.outer(x, x) for w, x in zip(mu, X))
        return {"eta": np.log(mu), "U": (y - mu) @ X, "J": I, "I": I.tolist()}""",
    "2.4": "U_table, I_table = (Fraction(7, 3), 1.67), sp.Matrix([[48, 64], [64, 120]])",
    "2.5": """scores = sp.Matrix([m*d*(y - mu) / phi / V for V in (1, mu, mu - mu**2, mu*mu, mu**3)])
informations = (scores * d / (y - mu)).T""",
    "2.6": """mu, m = sp.symbols("mu m", positive=True)
canonical_score = m * y / phi - m * mu / phi
canonical_informations = np.array([1, mu, mu - mu**2, mu**2, mu**3]) * m / phi""",
    "2.7": """def observed_information(X, y, m, beta, family, link):
        U = gt.GLM(X, y, family, link, m).score
        return [(U(beta - e) - U(beta + e)) / 2e-6 for e in 1e-6 * np.eye(len(beta))]""",
    "2.8": """def score_moments(X, d, s, gap, C):
        D, inverse = np.diag(d), np.diag(1 / s)
        half = X.T @ D @ inverse
        return [half @ gap, half @ C @ inverse @ D @ X, half @ D @ X]""",
    "2.10": """X, W = sp.Matrix([[1, 0], [1, d]]), sp.diag(n * (1 - q) * c, n * q * c * sp.exp(-k * d))
variance = (X.T * W * X).inv()[1, 1]
best_share, best_dose = "1 - 1 / (1 + sqrt(e^(k*d)))", 2.56 / k""",
    "3.1": """def newton(model, beta):
        beta -= np.linalg.inv(-model.observed_information(beta)) @ model.score(beta)
        return beta""",
    "3.2": """def scoring(X, y, m, b, family, link):
        model = gt.GLM(X, y, family, link, m)
        return b + np.linalg.inv(model.expected_information(b)).dot(model.score(b))""",
    "3.3": "z_hand, w_hand, beta_hand = [1.19, 0.886, 2.33], (2, 4, 8), [0.655, 0.770]",
    "3.4": """def irls(X, y, m, o, b, family, link):
        mu, d = link.h(X @ b + o), link.h_prime(X @ b + o)
        W = np.diag(m * d * d / family.variance(mu))
        return list(np.linalg.inv(X.T @ W @ X) @ X.T @ W @ (X @ b + (y - mu) / d))""",
    "3.5": """def iterate(step, beta, tol, max_iter):
        if max_iter == 0:
            return [beta]
        new = step(beta)
        done = sum(abs(new - beta)) < tol
        return [beta, new] if done else [beta, *iterate(step, new, tol, max_iter - 1)]""",
    "3.6": "new_third = (-1.2 + 20 * 0.15, 5 * 0.15)",
    "3.7": "order = lambda e: np.polyfit(np.log10(e[-3:-1]), np.log10(e[-2:]), 1)[0]",
    "3.8": """def mended_irls(X, y, m, link):
        z, w = link.g(y), m
        for _ in range(10):
            beta = np.linalg.solve(X.T * w @ X, X.T * w @ z)
            mu, d = link.h(X @ beta), link.h_prime(X @ beta)
            z, w = X @ beta + (y - mu) / d, m * d**2 / (mu - mu**2)
        return beta""",
    "3.10": """U = sp.diff(-t - sp.exp(-t), t)
after_newton, after_scoring, scoring_order = t - U / U.diff(t), t + U, 2.0""",
    "4.1": "deviances, predictions = pd.Series([2.5, 6.2]), (68.9, 207)",
    "4.3": """after = polio.assign(early=polio["time"] <= 36)
small, large = (gt.glm(working + extra, after) for extra in ("", " + early"))
fall, yearly_change = gt.lr_test(small, large).statistic, 3.09""",
    "4.5": """def pearson_dispersion(y, mu, m, p, family):
        r = (y - mu) / np.sqrt(family.variance(mu) / m)
        return r @ r / (y.size - p)""",
    "4.6": "phi_clot, se_clot = clot.dispersion, clot.se.iloc[[-1]]",
    "4.7": """two = gt.load("clotting").query("lot == 'two'")
a, b = gt.glm("time ~ log(conc)", two, "gamma").coef
concentration = optimize.brentq(lambda c: a + b * np.log(c) - 1 / 30, 5, 100)""",
    "4.8": """rates = doctors.assign(rate=doctors["deaths"] / doctors["person_years"])
fit = gt.glm("rate ~ smoker + poly(age, 2)", rates, weights="person_years")
rate_ratio = np.exp([fit.coef["smokeryes"], *fit.conf_int().loc["smokeryes"]]).round(2)""",
    "4.9": "ratios = fit.fitted.values[[5, 9]] / fit.fitted.values[[0, 4]] * [18790/52407, 1462/5317]",
    "4.10": "age_aics = {k: round(2 * len(f.coef) - 2 * f.loglik, 1) for k, f in enumerate(fits)}",
    "4.11": """spread, median = np.sqrt(logged.deviance / 25), np.exp(logged.fitted)
fair_aic = 8 - 2 * stats.lognorm.logpdf(hospital["duration"], spread, scale=median).sum()
advantage = round(gamma.aic, 1) - round(fair_aic, 1)""",
    "5.1": "replicates = 11_900",
    "5.2": """def summarise(estimates, errors, truth):
        z = pd.Series((estimates - truth) / errors)
        rate = z.dropna().between(-1.96, 1.96).mean()
        return [rate, (rate * (1 - rate) / z.count()) ** 0.5, len(z) - z.count()]""",
    "5.3": """s = np.random.default_rng(5).binomial(10, special.expit([-1, 1.5]), (100_000, 2))
fine = s[(s % 10 > 0).all(axis=1)]
error = np.diff(np.log(fine / (10 - fine))).ravel() - 2.5
no_estimate = 1 - len(fine) / len(s)
covered = np.mean(error**2 < 1.96**2 * (10 / fine / (10 - fine)).sum(axis=1))""",
    "5.5": "factor = 'sqrt(n * ybar) / sqrt(n * mu)'",
    "5.6": """def wald(beta, C, A, zeta):
        root = np.linalg.cholesky(A @ C @ A.T)
        return np.sum(np.linalg.solve(root, A @ beta - zeta) ** 2)""",
    "5.7": """test = bands.wald_test([[0, 2, -1, 0, 0, 0], [0, 3, 0, -1, 0, 0], [0, 4, 0, 0, -1, 0]])
statistic, df = test.statistic, test.df""",
    "5.8": "half_lengths = np.sqrt(-2 * np.log(0.05) * np.linalg.svd(C)[1])",
    "5.9": """def median_dose(beta, C):
        x = -beta[0] / beta[1]
        se = np.sqrt(C[0, 0] + 2 * x * C[0, 1] + x**2 * C[1, 1]) / abs(beta[1])
        return x + se * stats.norm.ppf([0.5, 0.025, 0.975])""",
    "5.10": """def three_tests(total, n, mu0):
        fall = stats.poisson.logpmf(total, total) - stats.poisson.logpmf(total, n * mu0)
        return np.log(total / n / mu0) ** 2 * total, 2 * fall, n * (total / n - mu0) ** 2 / mu0""",
    "5.11": """m, slope = np.arange(2, 8, 0.005)[:, None, None], np.arange(0.01, 2, 0.005)[:, None]
profile = stats.binom.logpmf(killed, 10, special.expit(slope * (dose - m))).sum(-1).max(-1)
profile_ends = m[profile > profile.max() - 1.92].ravel()[[0, -1]]""",
    "6.5": """def halve(deviance, beta, delta):
        for k in range(50):
            new = deviance(beta + delta / 2**k)
            if np.isfinite(new) and new <= deviance(beta):
                return beta + delta / 2**k""",
    "6.6": "threshold = (sp.sqrt(37) - 3) / 2",
    "6.7": """def cut_exists(x, y):
        return any(all(side * (2 * y - 1) * (x - c) >= 0) for c in x for side in (1, -1))""",
    "6.8": "separated = lambda X, y: gt.GLM(X, y, 'binomial').fit().status == 'no_mle'",
    "6.9": """def sandwich(X, y, m, beta, family, link):
        model = gt.GLM(X, y, family, link, m)
        w, residual = model.working_weights(beta), model.working_response(beta) - X @ beta
        moves = np.linalg.pinv(np.sqrt(w)[:, None] * X) * np.sqrt(w) * residual
        return np.sqrt((moves**2).sum(axis=1))""",
    "6.10": """def cluster_sandwich(X, y, beta, cluster):
        mu = np.exp(X @ beta)
        A = np.linalg.solve(X.T * mu @ X, X.T)
        return np.diag(A @ (np.outer(y - mu, y - mu) * (cluster == cluster[:, None])) @ A.T) ** 0.5""",
    "6.11": """def no_poisson_mle(X, y):
        # The MLE exists just when some positive means have the observed sufficient statistics.
        n = len(y)
        best = optimize.linprog(np.r_[np.zeros(n), -1], A_eq=np.c_[X.T, X.sum(0)], b_eq=X.T @ y)
        return -best.fun < 1e-9""",
    "7.1": "odds_ratio, risk_difference, risk_ratio = np.exp(0.04) ** 10, 0.525 - 0.310, 0.525 / 0.310",
    "7.2": """def average_difference(X, beta, j):
        eta = np.delete(X, j, axis=1) @ np.delete(beta, j)
        return sum(1 / (1 + np.exp(-eta - beta[j])) - 1 / (1 + np.exp(-eta))) / len(X)""",
    "7.3": """w1, w0 = a * b / (a + b), c * d / (c + d)
log_odds_ratio, variance = 'log(a*d/(b*c))', sp.Matrix([[w0 + w1, w1], [w1, w1]]).inv()[1, 1]""",
    "7.4": "f_values, p_interaction = (45.3 / 9.6, 32.5 / 3.2, 9.3 / 9.6), 1 - stats.f.cdf(0.969, 3, 32)",
    "7.6": """def joint_independence(y):
        flat = y.reshape(-1, y.shape[2])
        test = stats.chi2_contingency(flat, correction=False)
        return test.expected_freq.reshape(y.shape), test.dof""",
    "7.7": """def proportional_fit(start, rows, columns, cycles):
        b = np.ones(len(columns))
        for _ in range(cycles):
            a = rows / (start @ b)
            b = columns / (a @ start)
        return np.outer(a, b) * start""",
    "7.8": "soaking, soaking_se, deviance = np.exp(logistic.coef.iloc[-1]), logistic.se.iloc[-1], logistic.deviance",
    "7.10": "f_variety, denominator, p_variety = 6.84, 8, special.betainc(4, 2, 8 / (8 + 4 * 6.84))",
    "7.11": """terms = "count ~ soil * (seed + result)"
test = gt.lr_test(gt.glm(terms, seedlings), gt.glm(terms + " + result:seed", seedlings))
fall, fall_df = test.statistic, test.df""",
    "7.12": """def corrected_residual(X, y, mu, inside):
        wider = np.c_[X, inside]
        U, I = wider.T @ (y - mu), wider.T * (mu * (1 - mu)) @ wider
        return np.sign(U[-1]) * np.sqrt(U @ np.linalg.solve(I, U))""",
    "8.1": """V = 1 / sp.log(mu / (mu + k)).diff(mu)
u, w = (y * sp.log(mu / (mu + k)) - k * sp.log(mu + k)).diff(mu) * 2 * sp.sqrt(mu), 4 * k / (k + mu)""",
    "8.2": """def derivatives(X, y, offset, beta, k):
        U = lambda b, y: k * X.T @ ((y + k) / (np.exp(X @ b + offset) + k) - 1)
        J = lambda y: [(U(beta - e, y) - U(beta + e, y)) / 2e-6 for e in 1e-6 * np.eye(len(beta))]
        return U(beta, y), J(y), J(np.exp(X @ beta + offset))""",
    "8.3": """def shape_step(y, mu, k):
        a, b, c = (stats.nbinom.logpmf(y, s, s / (s + mu)).sum() for s in k * np.exp([-1e-3, 0, 1e-3]))
        return k * np.exp(-1e-3 * (c - a) / 2 / (a - 2 * b + c))""",
    "8.4": """shape, statistic = 7.7, poisson.aic - wider.aic + 2
p_value = stats.norm.sf(statistic**0.5)""",
    "8.5": """adjusted_score = (T * beta - t * sp.exp(beta) + sp.log(t * sp.exp(beta)) / 2).diff(beta)
rate = sp.solve(adjusted_score, sp.exp(beta))[0]""",
    "8.6": """def firth_step(X, y, m, beta):
        model = gt.GLM(X, y, "binomial", weights=m)
        f = lambda b: np.linalg.slogdet(model.expected_information(b))[1] / 2
        extra = [(f(beta + e) - f(beta - e)) / 2e-6 for e in 1e-6 * np.eye(len(beta))]
        return beta + np.linalg.solve(model.expected_information(beta), model.score(beta) + extra)""",
    "8.7": """fit = gt.GLM([[1, 0], [1, 1]], ill / m, "binomial", weights=m).fit(penalty="firth")
slope, slope_se = fit.coef.iloc[1], fit.se.iloc[1]""",
    "8.11": """def firth_table(y):
        R, C = y.shape
        X = np.c_[np.kron(np.eye(R), np.ones((C, 1))), np.kron(np.ones((R, 1)), np.eye(C))[:, 1:]]
        mu = y.ravel() + 0.5
        for _ in range(30):
            A = np.linalg.solve(X.T * mu @ X, X.T * mu)
            mu = np.exp(X @ A @ (np.log(mu) + (y.ravel() + np.diag(X @ A) / 2 - mu) / mu))
        return mu.reshape(R, C)""",
    "9.1": "diagonal, corner = sp.Matrix([[mu1 - mu1**2, -mu1 * mu2], [-mu1 * mu2, mu2 - mu2**2]]).inv()[0, :]",
    "9.2": """def multinomial(X, counts, B):
        mu, m = special.softmax(np.c_[np.zeros(len(X)), X @ B.T], axis=1), counts.sum(1)
        grades = range(1, len(B) + 1)
        U = [X.T @ (counts[:, j] - m * mu[:, j]) for j in grades]
        I = [[X.T * (m * mu[:, j] * ((j == k) - mu[:, k])) @ X for k in grades] for j in grades]
        return np.concatenate(U), np.block(I)""",
    "9.3": "p_car, odds_ratio = special.softmax([0, 0.8, 0.7])[2], 1.22",
    "9.4": """diet["food"] = pd.Categorical(diet["food"], ["insects", "fish", "birds"])
fit = gt.glm("count ~ factor(length) + food * length", diet, aliased="drop")
(fish_slope, birds_slope), deviance = fit.coef.iloc[-2:], fit.deviance""",
    "9.5": "place, height = 'tau1 / gamma + (tau2 - tau1) / 2 / gamma', sp.tanh((tau2 - tau1) / 4)",
    "9.6": """def ordered_step(X, counts, beta):
        q = counts.shape[1] - 1
        chances = lambda b: np.diff(special.expit(np.r_[-np.inf, b[:q], np.inf] - (X @ b[q:])[:, None])).ravel()
        slopes = np.array([chances(beta + e) - chances(beta - e) for e in 1e-6 * np.eye(len(beta))]) / 2e-6
        mu, m = chances(beta), np.repeat(counts.sum(1), q + 1)
        return beta + np.linalg.solve(slopes * m / mu @ slopes.T, slopes @ (counts.ravel() / mu))""",
    "9.7": """fit = gt.GLM(np.ones((12, 1)), ticks.ravel()).fit()
poisson_se, by_pup, by_litter = fit.se.iloc[0], fit.cov("sandwich").iloc[0, 0] ** 0.5, 0.301""",
    "9.8": """def jackknife(X, y, mu, cluster):
        same = np.unique(cluster)[:, None] == cluster
        d = np.array([np.linalg.inv(X.T * (mu * ~s) @ X) @ X.T @ (s * (y - mu)) for s in same])
        return np.sqrt(np.diag(d.T @ d) * (1 - 1 / len(d)))""",
    "9.9": """def gee_step(X, y, cluster, beta, alpha):
        mu = 1 / (1 + np.exp(-X @ beta))
        sd, R = np.sqrt(mu - mu**2), alpha * (cluster[:, None] == cluster) + (1 - alpha) * np.eye(len(y))
        L = np.linalg.inv(np.linalg.cholesky(R))
        return np.linalg.lstsq(L * sd @ X, L @ (sd * (X @ beta) + (y - mu) / sd))[0]""",
    "9.11": """weight = 1 / (alpha + (1 - alpha) / q)
limit = sp.limit(weight, q, sp.oo)""",
}

SLIPS = {
    "1.1": [
        " - special.gammaln(moths + 1) => ",
        "moths * eta - np.exp(eta) => moths * np.log(eta) - eta",
    ],
    "1.2": [
        "(y - mu) => (mu - y)",
        "(y - mu) => ((y - mu) / mu)",
        "(y - mu) => ((y - mu) * (1 / mu) / mu)",
        "np.exp(X @ beta) => X @ beta",
    ],
    "1.3": [
        "b = -sp => b = sp",
        "mu * (1 + mu) => b.diff(theta, 2)",
        "1 - sp.exp(theta) => 1 / (1 + mu)",
        "(1 + mu) => (1 - mu)",
    ],
    "1.4": [
        "np.log(unlit.mean()), np.log(lit.mean() / unlit.mean()) => 5, 12",
        "np.log(lit.mean() / unlit.mean()) => np.log(12)",
        ".mean() => .sum()",
        "np.log(unlit.mean()) => np.log(unlit).mean() && np.log(lit.mean() / unlit.mean()) => np.log(lit).mean() - np.log(unlit).mean()",
    ],
    "1.5": [
        "second - first => second",
        "second - first => g(y1.mean() - y0.mean())",
        ".mean()) => ).mean()",
    ],
    "1.6": [
        "* (2 * x * beta) => / (2 * x * beta)",
        "** 2) * (2 * x * beta) => ** 0.5) / (2 * sp.sqrt(x * beta))",
        " * (2 * x * beta) => ",
        " / phi => ",
    ],
    "1.7": ["plots * (means => (means", "plots * (means => (plots * means"],
    "1.8": [
        "* link.h_prime => / link.h_prime",
        "h_prime(eta) => h_prime(mu)",
        " * link.h_prime(eta) / family.variance(mu) => ",
        "/ family.variance => * family.variance",
        " * link.h_prime(eta) => ",
        "m * (y => (y",
        " + offset => ",
        " / phi => ",
    ],
    "1.10": [
        "never_seen = => rate = mean; never_seen =",
        "/ (np.exp(rate) - 1) => * np.exp(-rate)",
        "(np.exp(rate) - 1) => (1 - np.exp(-rate))",
        "print( => rate = np.log(rate); print(",
    ],
    "2.1": [
        "J_one = y => J_one = -y && I_one = 1 => I_one = -1",
        "I_one = 1 => I_one = J_one",
        "I_one = 1 => m = sp.exp(eta); U_one, J_one, I_one = (y - m) / m**2, (2*y - m) / m**3, m**-2",
        "-eta => eta && y * sp.exp(eta) - 1 => 1 - y * sp.exp(eta)",
    ],
    "2.2": [
        "X.T @ X => X.T * (lifetime / np.exp(X @ beta)) @ X",
        "X.T @ X => X.T * np.exp(2 * X @ beta) @ X",
        "X.T @ X => np.linalg.inv(X.T @ X)",
    ],
    "2.3": [
        " + np.log(t) => ",
        "np.log(t) => t",
        "J = X => J = -X",
        "return eta => return X @ beta",
    ],
    "2.4": [
        "root**2 / m => root**2",
        "np.diag(2 * root) => np.diag(0.5 / root)",
        "X.T @ W @ X => X.T * (2 * m * (1 + means / root**2)) @ X",
        "X.T @ W @ X => X.T @ np.linalg.inv(W) @ X",
    ],
    "2.5": [
        "d**2 => d",
        "* d => / d",
        "/ (phi * V) => * V / phi",
        "[m * => [",
        "(phi * V) => V",
        "(phi * V) for V in variances => (f * V) for f, V in zip([phi, 1, 1, phi, phi], variances)",
        "(y - mu) * d => (y - mu)",
        "m * d**2 / (phi * V) => (m * d / phi)**2 / V",
        "mu * (1 - mu) => m * mu * (1 - mu)",
    ],
    "2.6": [
        "m * V / phi => m / V / phi",
        "m * (y => (y && m * V => V",
        "m * V / phi for V in (1, mu, mu * (1 - mu), => m * V / phi for V in (1, phi * mu, phi * mu * (1 - mu),",
        " / phi => ",
    ],
    "2.7": [
        " - (y - mu) * a_prime => ",
        "return X.T => return -X.T",
        "- (y - mu) => + (y - mu)",
        "family.variance_prime(mu) => 0",
        "curvature = m * => curvature =",
        "link.h_double_prime(eta) => 0",
        "- slope**2 * => - slope *",
        "/ V - slope => / V + slope",
        "V**2 => V",
        "(y - mu) * a_prime => (y - mu) * a_prime / m",
        "(slope**2 / V - => (-",
    ],
    "2.8": [
        "A @ true_cov @ => A @ np.diag(s) @",
        "A @ true_cov @ => A @ np.diag(np.diag(true_cov)) @",
        "A = X.T * d / s => s = 1 / s; A = X.T * d / s",
        "A @ gap => np.zeros(len(A))",
    ],
    "2.10": [
        "1 / (1 - q) + => ",
        " * d**2 => ",
        "(-k * d / 2) => (k * d / 2)",
        "d / 2) => d)",
        "2.557 => 2",
    ],
    "3.1": [
        "observed => expected",
        "beta + => beta -",
        "beta + np => np",
        "np.linalg.solve => np.dot",
    ],
    "3.2": [
        "X.T @ (w[:, None] * X) => gt.GLM(X, y, family, link, m).observed_information(beta)",
        "w[:, None] * X => X / w[:, None]",
        "(m * => ( && w = m * => w =",
        "beta + np => np",
        "link.h_prime(eta) => 1 / link.h_prime(eta)",
        "(y - mu) * slope => (y - mu)",
        "slope**2 => slope",
    ],
    "3.3": [
        "(y - mu) / mu => (y - mu) * mu",
        "/ mu, mu => / mu, 1 / mu",
        "np.log(mu) + => ",
        "solve(left, right) => lstsq(X, z_hand)[0]",
        "np.log(mu) + (y - mu) / mu => np.log(y)",
    ],
    "3.4": [
        "eta - offset => eta",
        " + offset =>  && eta - offset => eta",
        "root = np.sqrt => root = ",
        "/ slope => * slope",
        "(m * => (",
    ],
    "3.5": [
        "np.array(path) => path[1:]",
        "            break =>             return path[:-1]",
        "np.abs => ",
        ".sum() => .max()",
        "range(max_iter) => range(1, max_iter)",
        "range(max_iter) => range(max_iter + 1)",
        "np.array(path) => path[-1]",
        "break => pass",
        "np.abs(path[-1] - path[-2]).sum() => np.linalg.norm(path[-1] - path[-2])",
        ".sum() => .mean()",
        "np.abs(path[-1] - path[-2]).sum() => abs(sum(path[-1] - path[-2]))",
        "< tol => <= tol",
    ],
    "3.6": ["np.linalg.solve(A, third) => third", "np.linalg.solve => np.dot", "-20 / 5 => 0"],
    "3.7": [
        "[-3:] => [:3]",
        "np.log(last / second) / np.log(second / first) => last / second",
        "last / second => last && second / first => second",
    ],
    "3.8": [
        "link.h_prime(eta) ** 2 / => ",
        " ** 2 => ",
        "w = m * => w =",
        " ** 2 / (mu * (1 - mu)) => ",
        " / (mu * (1 - mu)) => ",
        " * link.h_prime(eta) ** 2 => ",
        "w = m * link.h_prime(eta) ** 2 / (mu * (1 - mu)) => w = mu * (1 - mu) / m / link.h_prime(eta) ** 2",
        "range(50) => range(1)",
        "range(50) => range(2)",
        "range(50) => range(3)",
        "range(50) => range(4)",
        "range(50) => range(5)",
    ],
    "3.10": [
        "order = 2 => order = 1",
        "scoring_order = => after_newton, after_scoring = after_scoring, after_newton; scoring_order =",
        "= t + => =",
    ],
    "4.1": [
        "[8]}) => [8]}, scale='link')",
        "fit.deviance => fit.aic",
        "fit.deviance => fit.null_deviance",
    ],
    "4.3": [
        "12 * stepped => stepped",
        "np.exp(12 * stepped.coef[\"time\"]) - 1 => 12 * stepped.coef['time']",
        "100 * (np.exp(12 *  => 1200 * (np.exp(",
        ">= 1973 => > 1973",
        "gt.glm(working => gt.glm('cases ~ time'",
        "100 * => ",
    ],
    "4.5": [
        "(len(y) - p) => len(y)",
        "(m * => (",
        "variance(mu) => variance(y)",
        " / family.variance(mu) => ",
        "len(y) - p => len(y) - 1",
        "len(y) - p => len(y) - p - 1",
        "len(y) => m.sum()",
        " / (len(y) - p) => ",
        "(m * => (1 / m *",
        "return np.sum => return np.sqrt(np.sum && - p) => - p))",
    ],
    "4.6": [
        "(n - p) => n",
        "np.sqrt(covariance => (covariance",
        "phi_clot * np => np",
        "np.linalg.inv => 1 / ",
        '"inverse" => "log" && mu[:, None] ** 2 * X => X',
        "np.sum((y - mu) ** 2 / mu**2) => clot.deviance",
        "np.sum((y - mu) ** 2 / mu**2) / (n - p) => clot.model.family.ml_dispersion(clot.deviance, np.ones(n))",
    ],
    "4.7": ["np.exp => ", "(b0 + b2) => b0 && (b1 + b3) => b1", "(b1 + b3) => b1"],
    "4.8": [
        " + offset(log(person_years)) => ",
        "np.exp(log_ratio) => log_ratio",
        "age + I(age^2) + => ",
        "np.exp(log_ratio) => np.exp(log_ratio[0]) * (1 + 1.96 * fit.se['smokeryes'] * np.r_[0, -1, 1])",
        "log_ratio = fit => log_ratio = -fit",
        " + I(age^2) => ",
        "offset(log(person_years)) => log(person_years)",
        "1.96 * => ",
    ],
    "4.9": ['fit.coef["smokeryes"] + => ', "np.exp => "],
    "4.10": [
        "fit.aic => fit.deviance",
        "fit.aic => fit.deviance + 2 * len(fit.coef)",
        "factor(age) => poly(age, 2)",
        " + offset(log(person_years)) => ",
    ],
    "4.11": [
        "+ 2 * => + 0 *",
        "+ 2 * => - 2 *",
        "+ 2 * => +",
        'log(duration) => duration && "gaussian" => "gaussian", "log" && + 2 * => + 0 *',
    ],
    "5.1": ["0.95 * 0.05 => 0.5 * 0.5", "**2 => ", "0.002** => (0.002 / 1.96)**"],
    "5.2": [
        "[~failed] => ",
        "np.abs => ",
        "np.sqrt => ",
        "len(hits) => len(estimates)",
        "1.96 => stats.norm.ppf(0.95)",
        "1.96 => 2",
        "1.96 * => ",
        "(np.abs(estimates - truth) <= 1.96 * errors)[~failed] => ~(np.abs(estimates - truth) > 1.96 * errors)",
        "failed.sum => failed.mean",
    ],
    "5.3": [
        '["coverage"] => ["of_all"]',
        "iloc[1] => iloc[0]",
        "sim.n_failed => sim.converged.sum()",
        'covered = sim.coverage()["coverage"].iloc[1] => covered = 1 - np.mean(abs(sim.coef[:, 1] - 2.5) > 1.96 * sim.se[:, 1])',
    ],
    "5.5": ["sp.sqrt => ", "ybar / mu => mu / ybar"],
    "5.6": [
        " - zeta => ",
        "np.linalg.solve => np.dot",
        "solve(A @ C @ A.T, gap) => inv(np.linalg.inv(A @ np.linalg.inv(C) @ A.T)) @ gap",
        "solve(A @ C @ A.T, => solve(np.diag(np.diag(A @ C @ A.T)),",
    ],
    "5.7": [
        "statistic, df = => A = np.eye(6)[1:5]; statistic, df =",
        "[0, -2, 1, 0, 0, 0], => ",
        "[0, -2, 1, 0, 0, 0] => [1, -2, 1, 0, 0, 0]",
        "len(A) => 4",
        "bands.wald_test(A).statistic => gt.lr_test(gt.glm('deaths ~ age + smoker + offset(log(person_years))', gt.load('doctors')), bands).statistic",
        ".statistic => .statistic / 3",
        "statistic, df = => A = np.diff(np.eye(6)[1:5], axis=0); statistic, df =",
    ],
    "5.8": [
        "stats.chi2(2) => stats.chi2(1)",
        "np.sqrt(c * => (np.sqrt(c) *",
        "np.sqrt => ",
        "np.linalg.eigvalsh(C) => np.diag(C)[::-1]",
        "eigvalsh(C) => eigvalsh(np.linalg.inv(C))",
    ],
    "5.9": ["d @ C @ d => d**2 @ np.diag(C)", "[-1 / => [1 /", "np.sqrt => "],
    "5.10": [
        "total * distance**2 => (total / n - mu0) ** 2 / (total / n**2)",
        "total * distance**2 => expected * distance**2",
        "ratio = 2 * => ratio =",
        "** 2 / expected => ** 2 / total",
    ],
    "5.11": [
        "print( => profile_ends = delta_ends; print(",
        "aphids(dose - x0).deviance => full.model.deviance(full.coef.iloc[1] * np.array([-x0, 1]))",
        "stats.chi2(1).ppf(0.95) => 1.92",
        "chi2(1) => chi2(2)",
    ],
    "6.5": [
        "while => if",
        "not deviance(beta + delta) <= => deviance(beta + delta) >",
        "<= => <",
        "    while =>     delta = delta / 2\n    while",
        "return beta + delta => return delta",
        "while not deviance(beta + delta) <= deviance(beta) => while not deviance(beta + delta) <= np.nanmin([deviance(beta + delta / 2**k) for k in range(30)])",
    ],
    "6.6": [
        "np.linalg.eigvalsh(J) => np.diag(J)",
        "-np.linalg.eigvalsh(J).min => np.linalg.eigvalsh(J).max",
    ],
    "6.7": [
        "<= => <",
        " or successes.max() <= failures.min() => ",
        "return failures => return not (failures && failures.min() => failures.min())",
        "return failures => return (failures.max() <= x.mean() <= successes.min() or successes.max() <= x.mean() <= failures.min())  #",
        ".max() => [-1] && .min() => [0]",
    ],
    "6.8": [
        "(-signed.sum => (signed.sum",
        "return -best.fun > 1e-7 => return any(cut_exists(x, y) for x in X.T[1:])",
        "(-1, 1) => (0, 1)",
        "np.zeros(len(y)) => np.full(len(y), -1e-5) && -best.fun > 1e-7 => best.success",
        "> 1e-7 => >= 0",
    ],
    "6.9": [
        "np.sqrt => ",
        "inverse @ u.T @ u @ inverse => inverse",
        "(y - mu) * slope / family.variance(mu) => (y - mu)",
        "u = (m * => u = (",
        "np.sqrt(np.diag(inverse @ u.T @ u @ inverse)) => inverse @ u.T @ u @ inverse",
        "u @ inverse => u",
        "w = m * => w =",
        "w = m * => w = && u = (m * => u = (",
        "u = (m * => u = (m**0.5 *",
        "u.T @ u => np.outer(u.sum(0), u.sum(0))",
        "X.T @ (w[:, None] * X) => gt.GLM(X, y, family, link, m).observed_information(beta)",
        "np.sqrt( => np.sqrt(len(y) / (len(y) - len(beta)) *",
    ],
    "6.10": ["totals.T @ totals => u.T @ u", ".sum(axis=0) => .mean(axis=0)", "np.sqrt => "],
    "6.11": [
        "X[y == 0], X[y > 0] => np.where(y[:, None] > 0, -X, X), X[:0]",
        "X[y > 0] => X[:0]",
        "best.fun < -1e-7 => not len(positive) or np.linalg.matrix_rank(positive) < X.shape[1]",
        "< -1e-7 => > -1e-7",
    ],
    "7.1": [
        "10 * 0.04 => 0.04",
        "np.exp(10 * 0.04) => 0.4",
        "np.exp(10 * 0.04) => 10 * np.exp(0.04)",
        "noisy / quiet => np.exp(0.9)",
        "special.expit => np.exp",
    ],
    "7.2": [
        "= 1, 0 => = X[:, j] + 1, X[:, j]",
        "exposed @ beta => exposed.mean(0) @ beta",
        "np.mean(special.expit(exposed @ beta) - special.expit(unexposed @ beta)) => np.diff([special.expit(X[X[:, j] == v] @ beta).mean() for v in (0, 1)])",
        "special.expit(exposed @ beta) - special.expit(unexposed @ beta) => beta[j] * stats.logistic.pdf(X @ beta)",
        "X.copy(), X.copy() => X, X",
    ],
    "7.3": [
        "sp.log(a / b) - sp.log(c / d) => a * d / b / c",
        " + 1 / c + 1 / d => ",
        "variance = 1 => variance = sp.sqrt(1 && 1 / d => 1 / d)",
    ],
    "7.4": [
        " / (pearson / left) => ",
        "(pearson / left) => (deviances[-1] / left)",
        "[3, 1, 3] => [1, 1, 1]",
        "stats.f(q[-1], left).sf(f_values[-1]) => stats.chi2(3).sf(falls[-1] / 3.2)",
        ".sf( => .cdf(",
        "[3, 1, 3] => [4, 1, 4]",
    ],
    "7.6": [
        "y.sum(axis=2)[:, :, None] => np.outer(y.sum((1, 2)), y.sum((0, 2)))[:, :, None] / y.sum()",
        "y.sum(axis=2)[:, :, None] * y.sum(axis=(0, 1)) => y.sum((1, 2))[:, None, None] * y.sum(0)",
        "/ y.sum() => / y.sum() ** 2",
        "(n_a * n_b - 1) * (n_c - 1) => n_a * n_b + n_c - 1",
        "(n_a * n_b - 1) * (n_c - 1) => y.size - n_a * n_b - n_c",
        "y.sum(axis=(0, 1)) / y.sum() => y.sum(1)[:, None] / y.sum((1, 2))[:, None, None]",
    ],
    "7.7": [
        "mu = start => mu, rows, columns = start.T, columns, rows && return mu => return mu.T",
        "mu = mu * (rows => sums = mu.sum(0); mu = mu * (rows && mu.sum(axis=0) => sums",
        "range(cycles) => range(1)",
        "mu = start => mu = np.ones(start.shape)",
    ],
    "7.8": [
        "np.exp => ",
        "soil * seed + soil * result + seed * result => seed * result + soil * result",
        " + soil * result => ",
        "soil * seed + soil * result + seed * result => soil * seed * result",
        "fit.se[term] => fit.se[term] ** 2",
    ],
    "7.10": [
        "(1 + 2 + 4) => (1 + 2)",
        "(1 + 2 + 4) => (2 + 4)",
        "(1 + 2 + 4) => (1 + 3 + 5) && / 4 / => / 5 / && f(4 => f(5",
        "(9.3 => (9.9",
    ],
    "7.11": [
        "soil * seed + => seed +",
        "seed:result => soil * seed * result",
        "len(large.coef) - len(small.coef) => 1",
    ],
    "7.12": [
        ".sum() - s @ => .sum() - 0 * s @",
        "s @ np.linalg.solve(X.T @ (w[:, None] * X), s) => inside @ (w**2 * np.diag(X @ np.linalg.solve(X.T * w @ X, X.T)))",
        ".sum() - s => .sum() + s",
        "np.sqrt => ",
    ],
    "8.1": [
        "2 * sp.sqrt(mu) => mu && 4 * mu => mu**2",
        "2 * sp.sqrt(mu) => 0.5 / sp.sqrt(mu) && 4 * mu => 0.25 / mu",
        "/ k => * k",
    ],
    "8.2": [
        "mu = np => k = 1e12; mu = np",
        " + offset => ",
        " * (y + k) / (mu + k) => ",
        "curvature[:, None] * X), X.T @ (w[ => w[:, None] * X), X.T @ (curvature[",
        "mu = np => k = 1 / k; mu = np",
    ],
    "8.3": [
        "k * np.exp(-s.sum() / (s.sum() + k * c.sum())) => k - s.sum() / c.sum()",
        "(s.sum() + k => (k",
        "k * np.exp => np.log(k) + ",
        "(-s.sum() => (s.sum()",
    ],
    "8.4": [
        " / 2 => ",
        "2 * (wider => (wider",
        "2 * (wider.loglik - poisson.loglik) => poisson.deviance - wider.deviance",
    ],
    "8.5": [
        "sp.Rational(1, 2) => 0",
        "sp.Rational(1, 2) => 1",
        "+ sp.Rational => - sp.Rational",
        "rate = ( => rate = sp.log(( && ) / t => ) / t)",
    ],
    "8.6": [
        " + leverage * (0.5 - mu) => ",
        "(0.5 - mu) => 0.5",
        "leverage = w * => leverage =",
        "+ leverage * => + m * leverage *",
        "w = m * => w = && (m * (y => ((y",
        "beta + inverse => inverse",
        "(m * (y => ((y",
    ],
    "8.7": [
        "(m * mu => ((m + 1) * mu",
        "(ill + 0.5) / (m + 1) => (ill + [0, 0.5]) / (m + [0, 1])",
        "(ill + 0.5) / (m + 1) => (ill + 1) / (m + 2)",
        "np.sqrt => ",
    ],
    "8.11": [
        " + 0.5 =>  && - 1) / 2 => - 1) * 0",
        " + 0.5 =>  && - 1) / 2 => - 1) * 0 && rows, columns = => y = y + 1 / 2; rows, columns =",
        "- 1) / 2 => - 1) * 0",
        "0.5 => 1 && - 1) / 2 => - 1)",
    ],
    "9.1": [
        "corner = 1 / (1 - mu1 - mu2) => corner = -mu1 * mu2 && 1 / mu1 + 1 / (1 - mu1 - mu2) => mu1 - mu1**2",
        "corner = 1 => corner = -1",
        "corner = 1 / (1 - mu1 - mu2) => corner = -1 / mu1 / mu2 && + 1 / (1 - mu1 - mu2) => / (1 - mu1)",
    ],
    "9.2": [
        "np.outer(mu, mu) => np.diag(mu**2)",
        "(row[1:] - m * mu) => (row[1:] / m - mu) && I += m * => I +=",
        "np.kron(np.eye(len(B)), x) => np.kron(x, np.eye(len(B)))",
        "I += => I -=",
    ],
    "9.3": [
        "1 + odds_bus + => 1 +",
        "1 + odds_bus => odds_bus",
        "car[1] - bus[1] => car[1]",
        "np.exp(car[1] - bus[1]) => car[1] - bus[1]",
    ],
    "9.4": ["factor(length) => length", "factor(length) + => ", "+ fish + birds + => +"],
    "9.5": ["(2 * gamma) => 2", "place = => place = -", "tau1) / 2)) => tau1)))"],
    "9.6": [
        "difference @ np.diag(Q * (1 - Q)) => np.diag(Q * (1 - Q)) @ difference.T",
        "difference @ np.diag => np.diag",
        "np.outer(mu, mu) => np.diag(mu**2)",
        "+= m * => +=",
        "beta + np.linalg => np.linalg",
    ],
    "9.7": [
        "residuals.sum => residuals.mean",
        "axis=1 => axis=0",
        "1 / np.sqrt(I) => 5 / np.sqrt(I) && ) / I => ) / 12",
        "np.sqrt =>  && ) / I => ) / I**2",
    ],
    "9.8": [
        "~rows => : && (N - 1) / N * => ",
        "~rows => :",
        "(N - 1) / N * => ",
        "moves = [] => moves, cluster = [], np.arange(len(y))",
        "np.sqrt => ",
    ],
    "9.9": [
        "1, alpha) => 1, 0)",
        "np.sqrt(np.outer(v, v)) => np.outer(v, v)",
        "np.linalg.solve(Sigma, => np.dot(Sigma,",
        "beta + np.linalg => np.linalg",
    ],
    "9.11": [
        "weight = q => weight = 1",
        "(q - 1) => q",
        "q / (1 + (q - 1) * alpha) => (1 + (q - 1) * alpha) / q && 1 / alpha => alpha",
    ],
}
