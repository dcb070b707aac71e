RELEASED = {
    "names": "wiener_paths euler_maruyama strong_error strong_order mean_square_rate my_critical_noise "
    "typical_and_average risk_interval milstein 12.A 12.B 12.C",
    "waters": "9d9aae4a99da",
}

WALK = """
W = [np.zeros(draws.shape[1])]
for row in draws:
    W.append(W[-1] + {})
return W
"""
LOOP = "x = x0\nfor k in range(len(dW)):\n    x += {}\nreturn x"
ORDER = """
n = np.array([16, 32, 64, 128, 256])
fine = rng.normal(0, {size}, (256, 1000))
exact = np.exp({drift} + fine.sum(0))
coarse = [fine.reshape(k, -1, 1000).sum(1) for k in n]
gaps = np.array([solver(lambda y: y, lambda y: y, 1, 1 / len(w), w) - exact for w in coarse])
error = {error}
return {sign}np.log2(error[0] / error[-1]) / 4
"""
SOUND = {"size": 1 / 16, "drift": 0.5, "error": "abs(gaps).mean(1)", "sign": ""}
DRIFT = "M = np.kron(np.eye(3), V) + np.kron(V, np.eye(3))\n"
MINE = "m = plab.HarvestedNPZ(**vars(water))\n"
SUMMARY = "s = squares\nabove = sum(s > np.nanmean(s))\n"
SHARE = "n = Z.shape[1]\np = sum(min(path) < threshold for path in Z.T) / n\n"
ENDS = "half = {}\nreturn [p, p - half, p + half]"
EULER = "f(x) * dt + g(x) * dW[k]"

RIGHT = {
    "wiener_paths": [WALK.format("row * dt**0.5")],
    "euler_maruyama": [
        LOOP.format(EULER),
        "ends = []\nfor path in dW.T:\n    x = x0\n    for w in path:\n"
        "        x += dt * f(x) + w * g(x)\n    ends.append(x)\nreturn ends",
    ],
    "strong_error": [
        "return np.mean([abs(x - np.exp(sum(w) + 0.5)) for x, w in zip(computed, dW.T)])"
    ],
    "strong_order": [ORDER.format(**SOUND)],
    "mean_square_rate": [
        DRIFT + "M[[0, 4, 8], [0, 4, 8]] += sigma**2\nreturn max(np.linalg.eigvals(M).real)"
    ],
    "my_critical_noise": [MINE + "my_critical_noise = float(f'{plab.critical_noise(m):.4g}')"],
    "typical_and_average": [
        SUMMARY + "return [np.nanmedian(s), np.nanmean(s), above / np.isfinite(s).sum()]"
    ],
    "risk_interval": [
        SHARE + ENDS.format("2 * (p * (1 - p) / (n - 1)) ** 0.5"),
        SHARE + "return p, *binomtest(round(p * n), n).proportion_ci(method='wilson')",
        SHARE + "return p, tuple(binomtest(round(p * n), n).proportion_ci())",
        SHARE + "w = 1.96 * (p * (1 - p) / n) ** 0.5\nreturn {'low': p - w, 'high': p + w, 'p': p}",
    ],
    "milstein": [LOOP.format("f(x) * dt + g(x) * (dW[k] + dg(x) * (dW[k] ** 2 - dt) / 2)")],
}

WRONG = {
    "wiener_paths": [
        (WALK.format("row * dt"), "noise vanishes"),
        (WALK.format("row"), "ignore dt"),
        (WALK.format("np.random.default_rng().normal(0, dt**0.5, len(row))"), "of its own"),
        ("return np.sqrt(dt) * draws.cumsum(axis=0)", "one row short"),
    ],
    "euler_maruyama": [
        (LOOP.format(EULER + " * np.sqrt(dt)"), "second time"),
        (LOOP.format("f(x) + g(x) * dW[k]"), "f is a rate"),
        (LOOP.format("f(x) * dt; x += g(x) * dW[k]"), "start of the step"),
        (LOOP.format(EULER).replace("len(dW)", "len(dW) - 1"), "one step early"),
        ("return x0 + np.cumsum(dW, axis=0)", "whole paths"),
        ("dW = dW.T\n" + LOOP.format(EULER), "along the columns"),
    ],
    "strong_error": [
        ("return abs(computed - np.exp(1 + dW.sum(0))).mean()", "-sigma²/2"),
        ("return np.mean(computed - np.exp(0.5 + dW.sum(0)))", "errors cancel"),
    ],
    "strong_order": [
        (ORDER.format(**SOUND | {"drift": 1}), "hardly shrinks"),
        (ORDER.format(**SOUND | {"size": 1 / 256}), "wrong size"),
        (ORDER.format(**SOUND | {"error": "abs(gaps.mean(1))"}), "weak error"),
        (ORDER.format(**SOUND | {"error": "(gaps**2).mean(1)"}), "squared error"),
        (ORDER.format(**SOUND | {"sign": "-"}), "wrong sign"),
        ("return 0.5", "Measure the `solver`"),
    ],
    "mean_square_rate": [
        (DRIFT + "return np.linalg.eigvals(M).real.max()", "no effect"),
        (
            DRIFT + "B = np.diag(sigma)\nreturn np.linalg.eigvals(M + np.kron(B, B)).real.max()",
            "B of its own",
        ),
        (
            DRIFT + "B = np.zeros((3, 3))\nfor i in range(3):\n    B[i, i] = sigma[i]\n"
            "    M += np.kron(B, B)\nreturn np.linalg.eigvals(M).real.max()",
            "earlier entries",
        ),
    ],
    "my_critical_noise": [
        ("my_critical_noise = 0.213", "talk's lagoon"),
        (MINE + "my_critical_noise = (-plab.mean_square_exponent(m, 0)) ** 0.5", "one state"),
    ],
    "typical_and_average": [
        ("s = squares\nreturn np.median(s), s.mean(), np.mean(s > s.mean())", "stopped path has"),
        (
            "s = np.nan_to_num(squares)\nreturn np.median(s), s.mean(), np.mean(s > s.mean())",
            "as zero",
        ),
        (SUMMARY + "return np.nanmedian(s), np.nanmean(s), above / len(s)", "in its total"),
        (SUMMARY + "return np.nanmedian(s), np.nanmean(s), above", "number of paths above"),
        (
            SUMMARY
            + "n = np.isfinite(s).sum()\nreturn np.sort(s)[n // 2], np.nanmean(s), above / n",
            "middle two",
        ),
    ],
    "risk_interval": [
        (SHARE + ENDS.format("(p * (1 - p) / n) ** 0.5"), "only 68%"),
        (SHARE + ENDS.format("1.96 * p * (1 - p) / n"), "square root of a variance"),
        (
            "p = np.mean(Z.min(axis=1) < threshold)\n"
            + ENDS.format("1.96 * (p * (1 - p) / len(Z.T)) ** 0.5"),
            "A path is a column",
        ),
        (SHARE + ENDS.format("1.96 * (p * (1 - p)) ** 0.5"), "does not narrow"),
        (SHARE + ENDS.format("1.96 * (p * (1 - p) / len(Z)) ** 0.5"), "number of columns"),
        (
            "p = np.mean(Z[-1] < threshold)\n"
            + ENDS.format("1.96 * (p * (1 - p) / len(Z.T)) ** 0.5"),
            "last day",
        ),
        (
            "p = np.mean(Z < threshold)\n" + ENDS.format("1.96 * (p * (1 - p) / len(Z.T)) ** 0.5"),
            "share of the time",
        ),
    ],
    "milstein": [
        (LOOP.format(EULER), "That is Euler-Maruyama"),
        (LOOP.format(EULER + " + g(x) * dg(x) * dW[k] ** 2 / 2"), "Subtract dt"),
    ],
}
