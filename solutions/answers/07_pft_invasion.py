RELEASED = {
    "names": "pft_growth_per_head grazed_equilibrium wall_invasion_rates pft_fate "
    "cycle_invasion_rate my_fading_time basin_border slowest_newcomer 07.A 07.B 07.C",
    "waters": "abcd6db37516",
}

GROWTH = """
N = 1 - (P1 + P2 + Z)
a, b = m.phi1 / (1 + m.eps1 * P1), m.phi2 / (1 + m.eps2 * P2)
f1, f2 = N / (m.k1 + N) - m.sigma1 - a * Z, N * m.mu2 / (m.k2 + N) - m.sigma2 - b * Z
"""
GRAZER = "fZ = (1 - m.psi1) * a * P1 + (1 - m.psi2) * b * P2 - m.sigma_z\n"
WALL = """
P = sigma_z / ({})
f = lambda Z: mu * (1 - P - Z) / (1 - P - Z + k) - phi * Z / (1 + eps * P) - sigma
"""
RIGHT_WALL = WALL.format("phi - psi * phi - eps * sigma_z")
RARE = """
def f(s, mu, k, phi, sigma, shelter=0):
    N = 1 - sum(s.values())
    return mu / (1 + k / N) - phi * s["Z"] / (1 + shelter) - sigma
one, two = (1, m.k1, m.phi1, m.sigma1), (m.mu2, m.k2, m.phi2, m.sigma2)
"""
SIGNS = (
    "return {{(1, 1): {!r}, (0, 0): {!r}, (0, 1): {!r}, (1, 0): {!r}}}[lambda_D > 0, lambda_F > 0]"
)
F1 = "f = lambda P2, Z: 1 / (1 + m.k1 / (1 - P2 - Z)) - m.phi1 * Z - m.sigma1\n"
BAY = "bay = plab.PFT(**vars(water))\nd, f = bay.invasion_rates()\n"
LEAD = """
def lead(P2, t=250):
    end = plab.simulate(model, dict(P1=P1, P2=P2, Z=Z), times=[t], tolerance=1e-6).final
    return end["P2"] - end["P1"]
"""

HALVING = """
low, high = 0, {}
for _ in range(10):
    middle = (low + high) / 2
    low, high = (middle, high) if lead(middle) < 0 else (low, middle)
return {}
"""

RIGHT = {
    "pft_growth_per_head": [
        GROWTH
        + "return np.array([f1, f2, np.dot([a*P1, b*P2], [1-m.psi1, 1-m.psi2]) - m.sigma_z])",
        GROWTH + GRAZER + "return {'fZ': fZ, 'f1': f1, 'f2': f2}",
        GROWTH + GRAZER + "return dict(P1=f1, P2=f2, Z=fZ)",
    ],
    "grazed_equilibrium": [
        RIGHT_WALL + "from scipy.optimize import fsolve\nreturn [P, fsolve(f, 0.3)[0]]",
        RIGHT_WALL + "g = phi / (1 + eps * P)\nc = g * (1 - P) + sigma\n"
        "return P, 1 - P - np.roots([g, mu - c + g * k, -c * k]).max()",
        RIGHT_WALL + "return {'Z': brentq(f, 1e-9, 1 - P), 'P': P}",
    ],
    "wall_invasion_rates": [
        RARE + "return [f(D, *two), f(F, *one)]",
        RARE + "return {'lambda_F': f(F, *one), 'lambda_D': f(D, *two)}",
        "return pft_growth_per_head(**D, m=m)[1], pft_growth_per_head(**F, m=m)[0]",
    ],
    "pft_fate": [
        SIGNS.format("Bona fide", "Pseudo", "P1 wins", "P2 wins"),
        SIGNS.format("bona fide", "pseudo-PFT", "P1 wins", "P2 wins"),
        SIGNS.format("bona-fide", "pseudo", "p1 wins", "P2_wins"),
    ],
    "cycle_invasion_rate": [
        F1 + "return sum(f(p, z) for p, z in zip(P2, Z)) / len(Z)",
        F1 + "from scipy.integrate import trapezoid\nreturn trapezoid(f(P2, Z)) / (len(Z) - 1)",
        F1 + "return np.array([f(P2, Z).mean()])",
    ],
    "my_fading_time": [
        BAY + "start = plab.simulate(bay, dict(P1=0.3, P2=0, Z=0.1), 500).final\n"
        "run = plab.simulate(bay, {**start, 'P2': 1e-4}, 600)\n"
        "my_fading_time = np.interp(10, -run.log10('P2'), run.t)"
    ],
    "basin_border": [
        LEAD + "return brentq(lead, 0.001, 1 - P1 - Z, xtol=0.001)",
        LEAD + HALVING.format("1 - P1 - Z", "[middle]"),
    ],
    "slowest_newcomer": [
        "N = 1 - sum(E.values())\n"
        "return brentq(lambda mu: mu * N / (N + k3) - phi3 * E['Z'] - sigma3, 0, 100)"
    ],
}

WRONG = {
    "pft_growth_per_head": [
        (GROWTH + "return f1, f2, m.psi1*a*P1 + m.psi2*b*P2 - m.sigma_z", "share that it spills"),
        (GROWTH + "return f1, f2, a*P1 + b*P2 - m.sigma_z", "keeps all"),
        (GROWTH + "return f1, f2, (1 - m.psi1)*a*P1 - m.sigma_z", "Look again at fZ"),
        (GROWTH + "return f1, f2, (1 - m.psi1)*a*P1 + (1 - m.psi2)*b*P2", "never die"),
        (
            GROWTH.replace("* Z", "* Z * {}").format("P1", "P2")
            + "return f1, f2, (1 - m.psi1)*a*P1 + (1 - m.psi2)*b*P2 - m.sigma_z",
            "still the whole arrow",
        ),
        (
            GROWTH.replace("m.eps1 * P1", "m.eps1 * P1 + m.eps2 * P2").replace(
                "(1 + m.eps2 * P2)", "(1 + m.eps1 * P1 + m.eps2 * P2)"
            )
            + GRAZER
            + "return f1, f2, fZ",
            "one denominator",
        ),
        ("return m.mu1, m.mu2, 0", "top growth rate is 1"),
        ("return m.rates(0, (P1, P2, Z))", "whole populations"),
        ("return [r / x for r, x in zip(m.rates(0, (P1, P2, Z)), (P1, P2, Z))]", "on paper"),
    ],
    "grazed_equilibrium": [
        (WALL.format("phi - eps * sigma_z") + "return P, brentq(f, 0, 1 - P)", "keeps all"),
        (RIGHT_WALL + "return brentq(f, 0, 1 - P), P", "P first"),
        (RIGHT_WALL + "return P, brentq(f, 0, 0.01)", "opposite signs"),
        (RIGHT_WALL + "return P, brentq(f, 0, 1)", "before N turns negative"),
        (RIGHT_WALL + "return P, 1 - P - brentq(f, 0, 1 - P)", "is the nutrient"),
        (RIGHT_WALL + "eps = 0\nreturn P, brentq(f, 0, 1 - P)", "full attack rate"),
        (
            RIGHT_WALL + "return P, (mu * (1 - P) / (1 - P + k) - sigma) * (1 + eps * P) / phi",
            "hold nitrogen too",
        ),
    ],
    "wall_invasion_rates": [
        (RARE + "return f(F, *one), f(D, *two)", "lambda_D first"),
        ("return D['N'], F['N']", "only the plankton"),
        ("return m.invasion_rates()", "that you are given"),
        (RARE.replace("m.", "model.") + "return f(D, *two), f(F, *one)", "notebook's `model`"),
        (RARE + "return f(D, *two, m.eps2 * D['P1']), f(F, *one, m.eps1 * F['P2'])", "sheltered"),
        (RARE + "return f(D, *one, m.eps1 * D['P1']), f(F, *two, m.eps2 * F['P2'])", "residents"),
    ],
    "pft_fate": [
        (SIGNS.format("bona fide", "pseudo", "P2 wins", "P1 wins"), "winners are swapped"),
        (SIGNS.format("pseudo", "bona fide", "P1 wins", "P2 wins"), "stable wall"),
        (SIGNS.format("bona fide", "bona fide", "P1 wins", "P2 wins"), "neither type"),
        (SIGNS.format("bona fide", "pseudo", "non-PFT", "non-PFT"), "name the winner"),
        (SIGNS.format("both", "either", "P1", "P2"), "Return one of"),
        (
            "if lambda_D and lambda_F > 0:\n    return 'bona fide'\n"
            + SIGNS.format("bona fide", "pseudo", "P1 wins", "P2 wins"),
            "its own comparison",
        ),
    ],
    "cycle_invasion_rate": [
        (F1 + "return f(P2.mean(), Z.mean())", "average conditions"),
        (F1 + "return f(P2, Z)", "every moment"),
        (F1 + "return f(P2, Z).sum()", "the sum"),
    ],
    "my_fading_time": [
        (BAY + "my_fading_time = -6 / d", "powers of ten"),
        (BAY + "my_fading_time = np.log(1e6) / d", "negative"),
        (BAY + "my_fading_time = np.log(1e6) / f", "lambda_F"),
        (BAY + "my_fading_time = np.log(1e-6) / bay.replace(k2=0.06).invasion_rates()[0]", "`k2`"),
    ],
    "basin_border": [
        ("return P1", "too low"),
        (LEAD + "return brentq(lead, 0.001, 1 - P1 - Z, args=(1,), xtol=0.001)", "long enough"),
        (LEAD + HALVING.format(1, "middle"), "at most 1 - P1 - Z"),
        ("return (1 - P1 - Z) / 2", "too high"),
        ("return 1 - P1 - Z", "which end you move"),
        (
            "for P2 in np.linspace(0.01, 1 - P1 - Z, 4):\n"
            "    if plab.simulate(model, dict(P1=P1, P2=P2, Z=Z), 200).final['P1'] == 0:\n"
            "        break\nreturn P2",
            "not exactly zero",
        ),
    ],
    "slowest_newcomer": [
        ("N = 1 - sum(E.values())\nreturn sigma3 * (N + k3) / N", "never grazed"),
        ("N = 1 - E['P1'] - E['Z']\nreturn (phi3 * E['Z'] + sigma3) * (N + k3) / N", "both types"),
    ],
}
