RELEASED = {
    "names": "avoidance_rates winner_without_grazers state_at_threshold predicted_bloom "
    "sensitivity_experiment my_nitrogen_limit slowest_invader 04.A 04.B 04.C",
    "waters": "df906486ba67",
}

RATES = """
m = model
net1 = (m.u_max1 * N / (N + m.k_n1) - m.sigma1) * P1
net2 = (m.u_max2 * N / (N + m.k_n2) - m.{sigma}) * P2
eaten = m.r_m * Z * (1 - np.exp(-m.ivlev * ({food})))
return [m.xi * Z - net1 - net2, net1 - eaten, net2, eaten - m.xi * Z]
"""
STATE = """
m = {}
N = m.k_n{i} / (m.u_max{i} / m.sigma{i} - 1)
P1 = np.log(m.r_m / (m.r_m - m.xi)) / m.ivlev
Z = P1 * (m.u_max1 / (1 + m.k_n1 / N) - m.sigma1) / m.xi
"""
SWEEP = """
runs = [plab.simulate(model, dict(N=t - {}, P1=0.01, P2=0.01, Z=0.01), {}) for t in totals]
return np.array([[run['P1'][-1], run['P2'][-1]] for run in runs]).T
"""

RIGHT = {
    "avoidance_rates": [
        RATES.format(sigma="sigma2", food="P1"),
        RATES.format(sigma="sigma2", food="P1").replace("return", "r =")
        + "return dict(zip(['Z', 'P2', 'P1', 'N'], r[::-1]))",
    ],
    "winner_without_grazers": [
        "m = model\nN = m.sigma1 * m.k_n1 / (m.u_max1 - m.sigma1)\n"
        "return 'p2' if m.u_max2 * N / (N + m.k_n2) > m.sigma2 else 'p1'"
    ],
    "state_at_threshold": [
        STATE.format("model", i=2) + "return np.array([N, P1, Z])",
        STATE.format("model", i=2) + "return {'P1': P1, 'N': N, 'Z': Z}",
    ],
    "predicted_bloom": ["if total < N + P1 + Z:\n    return 0\nreturn total - N - P1 - Z"],
    "sensitivity_experiment": [
        SWEEP.format(0.03, 2000),
        SWEEP.format(0.03, 2000).replace("return", "P1, P2 =")
        + "return {'P2': P2, 'P1': list(P1)}",
    ],
    "my_nitrogen_limit": [
        STATE.format("water", i=2) + "my_nitrogen_limit = round(N + P1 + Z + m.safe_p2, 3)"
    ],
    "slowest_invader": [
        "points = plab.equilibria(model, total=total)\n"
        "N = next(p.state['N'] for p in points if p.state['Z'] and not p.state['P2'])\n"
        "return model.sigma2 * (1 + model.k_n2 / N)"
    ],
}

WRONG = {
    "avoidance_rates": [
        (RATES.format(sigma="sigma2", food="P1 + P2"), "P1 alone"),
        (RATES.format(sigma="sigma1", food="P1"), "own mortality"),
    ],
    "winner_without_grazers": [
        ("return 'P1' if model.u_max1 > model.u_max2 else 'P2'", "faster grower"),
        ("return 'P1' if model.k_n1 < model.k_n2 else 'P2'", "all three traits"),
    ],
    "state_at_threshold": [
        (STATE.format("model", i=1) + "return N, P1, Z", "break-even of P1"),
        (STATE.format("model", i=2) + "return N, P1, Z * m.xi", "at Z; the rest"),
    ],
    "predicted_bloom": [
        ("return total - N - P1 - Z", "negative"),
        ("return max(0, total - N - P1)", "zooplankton hold"),
    ],
    "sensitivity_experiment": [
        (SWEEP.format(0, 2000), "too much"),
        (SWEEP.format(0.03, 100), "not over"),
        (
            "one, two = [], []\nfor t in totals:\n"
            "    run = plab.simulate(model, dict(N=t - 0.03, P1=0.01, P2=0.01, Z=0.01), 2000)\n"
            "one.append(run.final['P1'])\ntwo.append(run.final['P2'])\nreturn one, two",
            "inside the loop",
        ),
    ],
    "my_nitrogen_limit": [
        (STATE.format("water", i=2) + "my_nitrogen_limit = N + P1 + Z", "first appears"),
        ("my_nitrogen_limit = 0.8445 + water.safe_p2", "lab's bottle"),
    ],
    "slowest_invader": [
        ("return model.sigma2 * (total + model.k_n2) / total", "left over"),
        (
            "N = plab.equilibria(model, total=total)[-1].state['N']\n"
            "return model.sigma2 * (N + model.k_n2) / N",
            "already holds P2",
        ),
        (STATE.format("model", i=1) + "return m.sigma2 * (N + m.k_n2) / N", "without grazers"),
    ],
}
