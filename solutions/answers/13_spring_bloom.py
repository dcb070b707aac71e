RELEASED = {
    "names": "exchange_rate mean_light critical_depth first_bloom_day loss_per_head nitrogen_flows "
    "my_carbon_export milder_winter 13.A 13.B 13.C",
    "waters": "a23bc43f9a4d",
}

GRAZING = """
m = model
G = m.i_max * m.phi_p * P * P * Z / (m.k_z**2 + m.phi_p * P * P + m.phi_d * D * D)
"""
FLOWS = """
w, total = model.w_mix, N + P + Z + D
came = (w + dH_dt * (dH_dt > 0)) * model.n_deep
went = (w - min(dH_dt, 0)) * total
sunk, eaten = model.v_d * D, model.m_z2 * Z * Z * H
"""
FOUR = "return [came, went, sunk, eaten]"
STATION = "D = plab.simulate(plab.SlabNPZD(**water.parameters), start, times=365 + days)['D']\n"
EXPORT = STATION + "my_carbon_export = water.v_d * "

RIGHT = {
    "exchange_rate": [
        "if dH_dt > 0:\n    return (dH_dt + w_mix) / H\nreturn w_mix / H",
        "return np.where(dH_dt < 0, 0, dH_dt / H) + w_mix / H",
    ],
    "mean_light": [
        "import math\nreturn surface / k / H * (1 - math.e ** (-k * H))",
        "from scipy.integrate import quad\nreturn quad(lambda z: surface * np.exp(-k * z), 0, H)[0] / H",
        "return np.mean(surface * np.exp(-k * np.linspace(0, H, 100_000)))",
    ],
    "critical_depth": [
        "return brentq(lambda H: loss - growth(H), 1, 5000)",
        "H = 1\nwhile growth(H) > loss:\n    H += 1\nreturn H",
        "H = np.arange(1, 5001)\nreturn H[np.argmin(abs(growth(H) - loss))]",
    ],
    "first_bloom_day": [
        "for day, H, limit in zip(days, mixed, critical):\n    if H <= limit:\n        return int(day)",
        "return days[np.argmax(critical > mixed)]",
        "return min(days[np.where(mixed < critical)])",
    ],
    "loss_per_head": [GRAZING + "return (G + m.m_p * P + m.m_p2 * P**2 + M * P) / P"],
    "nitrogen_flows": [
        FLOWS + "return np.array([came, went, sunk, eaten])",
        FLOWS + "return {'eaten': eaten, 'sunk': sunk, 'mixed_in': came, 'mixed_out': went}",
    ],
    "my_carbon_export": [
        EXPORT + "D.sum() * (days[1] - days[0]) * 0.0795",
        "run = plab.simulate(plab.SlabNPZD(**vars(water)), start, t_end=730)\n"
        "my_carbon_export = round(365 * np.mean(water.v_d * run['D'][run.t >= 365]) * 0.0795, 1)",
    ],
    "milder_winter": [
        "return plab.Forcing(layer.times, [min(H, deepest) for H in layer.values], layer.period)"
    ],
}

WRONG = {
    "exchange_rate": [
        ("return (w_mix + dH_dt) / H", "only leaves some"),
        ("return (w_mix + abs(dH_dt)) / H", "only leaves some"),
        ("return max(w_mix + dH_dt, 0) / H", "does not cancel"),
        ("return max(dH_dt, 0) / H", "Add the eddies"),
        ("return w_mix + max(dH_dt, 0) / H", "divided by H"),
        ("return (w_mix + dH_dt) / H if dH_dt > 0 else 0", "go on swapping"),
    ],
    "mean_light": [
        ("return surface * (1 - np.exp(-k * H)) / k", "divide it by H"),
        ("return surface * (1 - np.exp(-k * H)) / H", "1/k"),
        ("return surface * (1 - np.exp(-k * H)) / k * H", "multiply by H"),
        ("return surface * np.exp(-k * H / 2)", "halfway"),
        ("return surface / (k * H)", "not to infinity"),
    ],
    "critical_depth": [
        ("return brentq(growth, 1, 5000)", "growth less loss"),
        ("return brentq(lambda H: growth(H) - loss, 1, 1000)", "whole range"),
        ("return brentq(lambda H: growth(H) - loss, 0, 5000)", "at 1 m"),
        ("return brentq(growth - loss, 1, 5000)", "is a function"),
    ],
    "first_bloom_day": [
        ("return days[mixed > critical][0]", "right way round"),
        ("return np.argmax(mixed < critical)", "place in the array"),
        ("return days[mixed < critical]", "several values"),
        ("return days[mixed < critical][-1]", "Stop at the first"),
        ("return days[np.argmin(abs(mixed - critical))]", "closest"),
    ],
    "loss_per_head": [
        (GRAZING + "return G + m.m_p * P + m.m_p2 * P**2 + M * P", "whole flux"),
        (GRAZING + "return G + m.m_p + m.m_p2 * P + M", "divide it by P too"),
        (GRAZING + "return G / P + m.m_p + m.m_p2 * P", "exchange M"),
        (GRAZING + "return G / P + m.m_p + m.m_p2 + M", "keeps one P"),
        (GRAZING + "return -G / P - m.m_p - m.m_p2 * P - M", "positive"),
    ],
    "nitrogen_flows": [
        (FLOWS + "eaten /= H\n" + FOUR, "whole layer"),
        (FLOWS + "sunk *= H\n" + FOUR, "needs no H"),
        (FLOWS + "went *= N / total\n" + FOUR, "all four"),
        (FLOWS + "went = w * total\n" + FOUR, "leaves behind"),
        (FLOWS + "came, went = (w + dH_dt) * model.n_deep, (w - dH_dt) * total\n" + FOUR, "zero"),
    ],
    "my_carbon_export": [
        (EXPORT + "365 * D.mean()", "mmol of nitrogen"),
        (EXPORT + "365 * D.mean() * 79.5", "in mg"),
        (EXPORT + "D.mean() * 0.0795", "one day"),
        (EXPORT + "D.sum() * 0.0795", "plain sum"),
        (EXPORT + "365 * D.mean() * 0.012", "106/16"),
    ],
    "milder_winter": [
        ("return np.minimum(layer.values, deepest)", "not just the values"),
        ("return plab.Forcing(layer.times, np.maximum(layer.values, deepest))", "the summer"),
    ],
}
