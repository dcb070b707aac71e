RELEASED = {
    "names": "ivlev_grazing npz_rates after_100_days SloppyNPZ grazer_break_even fate "
    "my_grazer_threshold sloppiest_grazer 02.A 02.B",
    "waters": "e069ded6801f",
}

RATES = "U = u_max * N / (k_n + N)\nG = r_m * (1 - np.e ** (-ivlev * P))\n"
SLOPPY = """
up = self.u_max * N * P / (self.k_n + N) - self.sigma * P
eat = self.r_m * Z * (1 - np.exp(-self.ivlev * P))
die, g = self.xi * Z, self.gamma
"""
RUN = "run = plab.simulate({}, dict(N=N0, P=0.01, Z=0.01), 100)\n"
STARS = """
w = water
n = w.k_n / (w.u_max / w.sigma - 1)
p = np.log(1 / (1 - w.xi / w.r_m / (1 - w.gamma))) / w.ivlev
"""

RIGHT = {
    "ivlev_grazing": ["import math\nreturn r_m - r_m / math.exp(ivlev * P)"],
    "npz_rates": [
        RATES
        + "dP, dZ = (U - sigma) * P - G * Z, (G - xi) * Z\nreturn np.array([-dP - dZ, dP, dZ])",
        RATES
        + "dP, dZ = (U - sigma) * P - G * Z, (G - xi) * Z\nreturn dict(P=dP, Z=dZ, N=-dP - dZ)",
    ],
    "after_100_days": [
        RUN.format("model") + "return run.final",
        RUN.format("model") + "return run.final.values()",
        "from scipy.integrate import odeint\n"
        "return odeint(model.rates, [N0, 0.01, 0.01], [0, 50, 100], tfirst=True)[-1]",
        RUN.format("model") + "return {name: run[name][-1] for name in 'ZPN'}",
    ],
    "SloppyNPZ": [
        SLOPPY + "return [die + g * eat - up, up - eat, eat - g * eat - die]",
        SLOPPY + "return dict(P=up - eat, Z=eat - g * eat - die, N=die + g * eat - up)",
    ],
    "grazer_break_even": [
        "from scipy.optimize import brentq\n"
        "return brentq(lambda P: (1 - gamma) * r_m * (1 - np.exp(-ivlev * P)) - xi, 0, 50)"
    ],
    "fate": [
        "words = ['Nothing', 'Phytoplankton', 'Coexistence']\n"
        "return words[(total > n_star) + (total > n_star + p_star)]",
        "if total <= n_star:\n    return 'nothing'\n"
        "return 'phytoplankton' if total <= n_star + p_star else 'coexistence'",
    ],
    "my_grazer_threshold": [STARS + "my_grazer_threshold = float(f'{n + p:.4g}')"],
    "sloppiest_grazer": ["return 1 + xi / (r_m * np.expm1(ivlev * (n_star - total)))"],
}

WRONG = {
    "ivlev_grazing": [
        ("return r_m * (1 - np.exp(ivlev * P))", "sign in the exponent"),
        ("return r_m * 1 - np.exp(-ivlev * P)", "whole bracket"),
        ("return r_m * (1 - e ** (-ivlev * P))", "`np.exp(x)`"),
        ("return r_m(1 - np.exp(-ivlev * P))", "needs a `*`"),
        ("return r_m * (1 - np.e ^ (-ivlev * P))", "a power is `**`"),
        ("print(r_m * (1 - np.exp(-ivlev * P)))", "returns nothing"),
    ],
    "npz_rates": [
        (RATES + "return -U*P + sigma*P, U*P - sigma*P - G*Z, G*Z - xi*Z", "when zooplankton die"),
        (RATES + "return -U*P + sigma*P + xi*Z, U*P - sigma*P - G, G - xi*Z", "no grazers"),
        (RATES + "return -U*P + sigma*P + xi*Z, U*P - G*Z, G*Z - xi*Z", "zero. Look again at dP"),
        (RATES + "return U*P - sigma*P - G*Z, G*Z - xi*Z", "should be 3 numbers"),
    ],
    "after_100_days": [
        (RUN.format("plab.NPZ()") + "return run.final", "the lecture's parameters"),
        (RUN.format("model") + "return run['N'], run['P'], run['Z']", "whole run"),
        (RUN.format("model") + "return run['N'][0], run['P'][0], run['Z'][0]", "day 0"),
        (RUN.format("model") + "return run.final('N'), 0, 0", "square brackets"),
        (RUN.format("model()") + "return run.final", "Drop the `()`"),
    ],
    "SloppyNPZ": [
        (SLOPPY + "return die - up, up - eat, (1 - g) * eat - die", "grazed but uneaten"),
        (SLOPPY + "return die - up + (1 - g) * eat, up - eat, g * eat - die", "share that they"),
        (SLOPPY + "return die - up, up - (1 - g) * eat, (1 - g) * eat - die", "torn cell"),
        ("return -u_max * N / (N + k_n) * P, 0, 0", "`self.` in front"),
    ],
    "grazer_break_even": [
        ("return -np.log(1 - xi / r_m) / ivlev", "keeps all"),
        ("return np.log(1 - xi / (1 - gamma) / r_m) / ivlev", "minus sign"),
        ("return -np.log(1 - xi / (gamma * r_m)) / ivlev", "share that it spills"),
    ],
    "fate": [
        (
            "if total < n_star: return 'nothing'\n"
            "return 'phytoplankton' if total < p_star else 'coexistence'",
            "stays dissolved",
        ),
        (
            "if total > n_star: return 'phytoplankton'\n"
            "return 'coexistence' if total > n_star + p_star else 'nothing'",
            "never says",
        ),
    ],
    "my_grazer_threshold": [
        (STARS + "my_grazer_threshold = p", "must also hold"),
        ("my_grazer_threshold = 0.4678", "lecture's threshold"),
    ],
    "sloppiest_grazer": [
        ("return xi / (r_m * (1 - np.exp(-ivlev * (total - n_star))))", "must keep"),
        ("return 1 - xi / (r_m * (1 - np.exp(-ivlev * total)))", "stays dissolved"),
    ],
}
