RELEASED = {
    "names": "log_misfit noisy_counts best_value look_alike_rate my_uptake_rate best_constant "
    "15.A 15.B 15.C",
    "waters": "3b22022a50dd",
}

RESIDUALS = "r = np.log(modelled) - np.log(observed)\n"
SCORES = "scores = [misfit(value) for value in values]\n"
FIT = """
mine = plab.Observations([2, 3, 5, 6], P=np.array([water.P2, water.P3, water.P5, water.P6]))
found = plab.fit(plab.NP(), dict(P=0.01, N=water.N), mine, {"u_max": (0.2, 3)}, starts=2, seed=4)
my_uptake_rate = """

RIGHT = {
    "log_misfit": [
        RESIDUALS + "r = r[~np.isnan(r)]\nreturn (r @ r / len(r)) ** 0.5",
        "import math\npairs = zip(modelled, observed)\n"
        "squares = [math.log(o / m) ** 2 for m, o in pairs if not math.isnan(o)]\n"
        "return math.sqrt(sum(squares) / len(squares))",
    ],
    "noisy_counts": [
        "return rng.lognormal(np.log(truth), sigma)",
        "return [x / np.exp(rng.normal(0, sigma)) for x in truth]",
    ],
    "best_value": ["return min(values, key=misfit)", SCORES + "return min(zip(scores, values))[1]"],
    "look_alike_rate": [
        "return ivlev / other_ivlev * r_m",
        "return r_m * np.expm1(-ivlev * 1e-6) / np.expm1(-other_ivlev * 1e-6)",
    ],
    "my_uptake_rate": [FIT + "round(found.model.u_max, 3)", FIT + "found.parameters"],
    "best_constant": [
        "there = counts[np.isfinite(counts)]\nreturn there.prod() ** (1 / len(there))",
        "return 10 ** np.nanmean(np.log10(counts))",
    ],
}

WRONG = {
    "log_misfit": [
        (RESIDUALS + "return np.sqrt(np.mean(r**2))", "missing count"),
        (RESIDUALS + "return np.sqrt(np.nansum(r**2) / len(r))", "count the gaps"),
        (RESIDUALS + "return np.nanmean(r**2)", "Take its root"),
        (RESIDUALS + "return np.sqrt(np.nanmean(r) ** 2)", "misses cancel"),
        (RESIDUALS + "return np.nanstd(r)", "standard deviation"),
    ],
    "noisy_counts": [
        ("return truth * np.exp(sigma * rng.standard_normal())", "same factor"),
        ("return truth * (1 + sigma * rng.standard_normal(len(truth)))", "negative"),
        ("return truth + np.exp(sigma * rng.standard_normal(len(truth)))", "too high"),
        (
            "return truth * sigma * np.exp(rng.standard_normal(len(truth)))",
            "inside the exponential",
        ),
        ("return truth * np.exp(sigma * np.random.randn(len(truth)))", "that is given"),
    ],
    "best_value": [
        (SCORES + "return min(scores)", "lowest misfit"),
        (SCORES + "return np.argmin(scores)", "its place"),
        ("return values[np.argmin(misfit(values))]", "one value at a time"),
    ],
    "look_alike_rate": [
        ("return r_m * other_ivlev / ivlev", "upside down"),
        ("return r_m * ivlev", "slope"),
    ],
    "my_uptake_rate": [
        (FIT + "found.rms", "the misfit"),
        (FIT + "found", "whole fit"),
        (FIT.replace("N=water.N", "N=1") + "found.model.u_max", "began with N = 1"),
    ],
    "best_constant": [
        ("return np.nanmean(counts)", "best for differences"),
        ("return np.nanmean(np.log(counts))", "back into a count"),
        ("return np.exp(np.mean(np.log(counts)))", "missing count"),
    ],
}
