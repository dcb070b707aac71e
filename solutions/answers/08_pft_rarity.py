RELEASED = {
    "names": "window_edges sets_needed draw_parameter_sets grazed_walls count_classes "
    "my_least_crowding designed_community wall_cycles 08.A 08.B 08.C",
    "waters": "8887dd8697c1",
}

LESSER = (
    "f = lambda v: min({}.replace(**{{name: v}}).invasion_rates())\nv0 = getattr(model, name)\n"
)
WALLS = """
P = 1 / ((1 - psi) * phi / sigma_z - eps)
g = (1 - psi) ** -1 * sigma_z / P
L = g - g * P + sigma
half = (mu - L) / g / 2 + k / 2
root = (half**2 + k * L / g) ** 0.5
N = root - half
Z = 1 - N - P
"""
RATES = """
s, valid = sets, np.logical_and(D[2], F[2])
d = s["mu2"] / (1 + s["k2"] / D[0]) - s["sigma2"] - s["phi2"] * D[1]
f = 1 / (1 + s["k1"] / F[0]) - s["sigma1"] - s["phi1"] * F[1]
up = (d > 0) * 1 + (f > 0)
"""
BAY = "bay = plab.PFT(**vars(water))\n"
DESIGN = """
works = plab.PFT(mu2=0.76, k1=0.08, k2=0.32, phi1=3.87, phi2=0.77, eps1=2.62, eps2=1.13,
    sigma1=0.09, sigma2=0.19, psi1=0.22, psi2=0.28, sigma_z=0.22)
# The default community with the two characters exchanged, and then adjusted by hand.
reasoned = plab.PFT(mu2=0.8, k1=0.06, k2=0.35, phi1=3.8, phi2=0.9, eps1=1, eps2=1,
    psi1=0.63, psi2=0.36)
only_at_rest = reasoned.replace(k2=0.43)
designed_community = """
SLOPES = "up, down = phi * eps * Z / (1 + eps * P) ** 2, mu * k / (1 - P - Z + k) ** 2\n"

RIGHT = {
    "window_edges": [
        "from scipy.optimize import bisect\n"
        + LESSER.format("model")
        + "return [bisect(f, end, v0, rtol=1e-5) for end in (low, high)]",
        LESSER.format("model") + "return {'high': brentq(f, v0, high), 'low': brentq(f, low, v0)}",
    ],
    "sets_needed": ["return int(np.ceil((1 / p - 1) / relative_error**2))"],
    "draw_parameter_sets": [
        "return {k: a + (b - a) * rng.random(n) for k, (a, b) in box.items()}",
        "return dict(zip(box, rng.uniform(*np.array([*box.values()]).T, (n, len(box))).T))",
        "return {k: rng.uniform(*box[k], n).tolist() for k in sorted(box)}",
    ],
    "grazed_walls": [
        WALLS + "ok = np.minimum(P, Z) > 0\nreturn np.array([np.where(ok, N, np.nan), Z, ok])",
        WALLS + "return {'feasible': np.where((P > 0) & (Z > 0), 1, 0), 'N': N, 'Z': Z}",
        WALLS + "return [N.tolist(), Z.tolist(), ((P > 0) & (Z > 0)).tolist()]",
    ],
    "count_classes": [
        RATES + "return np.bincount(up[valid], minlength=3)[[2, 0, 1]]",
        RATES + "kinds = enumerate(['pseudo', 'non-PFT', 'bona fide'])\n"
        "return {kind: sum(up[D[2] & F[2]] == ups) for ups, kind in kinds}",
        RATES.replace("f = 1 /", "f = s['mu1'] /") + "return np.bincount(up[valid])[[2, 0, 1]]",
    ],
    "my_least_crowding": [
        BAY + "cs = np.linspace(0, 0.25, 100)\n"
        "ds = [bay.replace(crowding1=c).invasion_rates()[0] for c in cs]\n"
        "my_least_crowding = np.interp(0, ds, cs)"
    ],
    "designed_community": [
        DESIGN + "works",
        DESIGN + "reasoned",
        DESIGN + "{k: works.parameters[k] for k in box}",
    ],
    "wall_cycles": [
        "f = lambda P: mu * (1 - P - Z) / (1 - P - Z + k) - phi * Z / (1 + eps * P)\n"
        "return f(P + 1e-7) > f(P - 1e-7)"
    ],
}

WRONG = {
    "window_edges": [
        (LESSER.format("model") + "return brentq(f, low, high)", "opposite signs"),
        (
            LESSER.format("model") + "return [brentq(f, e, (low + high) / 2) for e in (low, high)]",
            "know to be inside",
        ),
        ("return brentq(rare_p1, low, 3.8), brentq(rare_p1, 3.8, high)", "notebook's `rare_p1`"),
        ("return model.replace(name=low).invasion_rates()", "To change the parameter"),
        ("return model.replace(phi2=low / 10).invasion_rates()", "called `name`"),
        (LESSER.format("model") + "return brentq(f, v0, high), brentq(f, low, v0)", "lower one"),
        (LESSER.format("plab.PFT()") + "return brentq(f, low, v0), brentq(f, v0, high)", "default"),
        (
            LESSER.format("model") + "ok = [v for v in np.linspace(low, high, 30) if f(v) > 0]\n"
            "return ok[0], ok[-1]",
            "not to four figures",
        ),
    ],
    "sets_needed": [
        ("return p * (1 - p) / relative_error**2", "SE itself"),
        ("return (1 - p) / p / relative_error", "square root"),
    ],
    "draw_parameter_sets": [
        ("return {k: np.linspace(a, b, n) for k, (a, b) in box.items()}", "one line"),
        ("return {k: rng.uniform(a, b) for k, (a, b) in box.items()}", "`size`"),
        ("return {k: a + b * rng.random(n) for k, (a, b) in box.items()}", "outside"),
        ("return {k: rng.triangular(a, a, b, n) for k, (a, b) in box.items()}", "evenly"),
        ("return {k: np.random.uniform(a, b, n) for k, (a, b) in box.items()}", "`rng`"),
        (
            "sets = {}\nfor k in box:\n    sets[k] = rng.uniform(*box[k], n)\n    return sets",
            "inside the loop",
        ),
    ],
    "grazed_walls": [
        (WALLS + "return -root - half, Z, (P > 0) & (Z > 0)", "other root"),
        (WALLS + "return P, Z, (P > 0) & (Z > 0)", "in that order"),
        (WALLS + "return N, Z, P > 0", "negative Z"),
        (WALLS + "N = root * np.sign(g) - half\nreturn N, 1 - N - P, N + P < 1", "negative P"),
        (WALLS + "return N, Z, P > 0 and Z > 0", "Join masks"),
        (WALLS + "return N, Z, P > 0 & Z > 0", "before `>`"),
        (WALLS + "return N, Z, [p > 0 and z > 0 for p, z in zip(P, Z)]", "one at a time"),
        (WALLS + "return N, Z, np.vectorize(lambda p, z: p > 0 < z)(P, Z)", "one at a time"),
    ],
    "count_classes": [
        (RATES + "return np.bincount(up, minlength=3)[[2, 0, 1]]", "more sets than are valid"),
        (RATES + "return np.bincount(up[valid])[[2, 0, 1]] / valid.sum()", "shares"),
        (RATES + "return [len(valid & (up == ups)) for ups in (2, 0, 1)]", "all the sets"),
        (RATES + "return np.bincount(up[valid])", "the order"),
        (
            RATES + "return [(m & valid).sum() for m in (up == 2, up == 0, (d > 0) & (f < 0))]",
            "none of your classes",
        ),
    ],
    "my_least_crowding": [
        (BAY + "my_least_crowding = -bay.invasion_rates()[0]", "size of lambda_D"),
        (
            BAY + "f = lambda s: bay.replace(sigma1=0.18 + s).invasion_rates()[0]\n"
            "my_least_crowding = brentq(f, 0, 0.15)",
            "extra death per head",
        ),
    ],
    "designed_community": [
        (DESIGN + "only_at_rest", "the residents cycle"),
        (DESIGN + "plab.PFT()", "Condition 2"),
        (DESIGN + "plab.PFT(mu2=0.8, eps1=1, eps2=1)", "`phi2` below `phi1`"),
        (DESIGN + "works.replace(eps1=0)", "Condition 3"),
        (DESIGN + "works.replace(k2=0.01)", "outside the box"),
        (DESIGN + "works.replace(crowding1=0.1)", "without crowding"),
        (DESIGN + "works.replace(sigma_z=0.4)", "not valid"),
        (DESIGN + "reasoned.replace(k2=0.5)", "rare P2 does not grow"),
    ],
    "wall_cycles": [
        (SLOPES + "return up < down", "stable walls"),
        (SLOPES + "return up + down > 0", "less nutrient"),
        (SLOPES + "return up - down", "True and False"),
    ],
}
