RELEASED = {
    "names": "chain_rates grazed_lake log_rates bloom_time clear_water_time my_period SunlitNPZ "
    "shortest_grazer_season 05.A 05.B 05.C",
    "waters": "a9d3f7f3ceb0",
}

NAMES = "T, p, total, c1, c2, c3, mp, mz = (lake.period, lake.season, lake.r_total, lake.c1, "
NAMES += "lake.c2, lake.c3, lake.m_p, lake.m_z)\n"


def chain(on="t % 1 < p", R="total - P - Z", result="T * P * a, T * Z * b", first=""):
    return f"{NAMES}{first}\na, b = ({on}) * c1 * ({R}) - mp - c2 * Z, c3 * P - mz\nreturn {result}"


def logs(first="P, Z = np.exp([x, y])", result="T * a, T * b", **changes):
    return chain(first=first, result=result, **changes)


LATE = """
def late(T, level=None):
    w = water
    m = plab.SeasonalChain(period=T, season=w.season, r_total=w.r_total, m_p=w.m_p, m_z=w.m_z)
    level = level or plab.equilibria(m)[1].state["P"] / 2
    found = plab.emergence_times(plab.yearly_cycle(m), {"P": level})["P"]
    return 365 * (found - m.predicted_times()["P"])
"""


def sunlit(light="(1 - a * np.cos(t / 365 * 2 * np.pi)) / (1 + a)", dN="-L * U + dP + dZ"):
    return f"""
a = self.swing
L = {light}
U, G = self.u_max * P / (1 + self.k_n / N), -self.r_m * np.expm1(-self.ivlev * P) * Z
dP, dZ = self.sigma * P, self.xi * Z
return [{dN}, L * U - dP - G, G - dZ]
"""


RIGHT = {
    "chain_rates": [
        chain(on="np.where(t - np.floor(t) <= p, 1, 0)", result="T * np.array([P * a, Z * b])"),
        chain(result="{'dZ': T * Z * b, 'dP': T * P * a}"),
    ],
    "grazed_lake": [
        NAMES + "return np.linalg.solve([[c3, 0], [c1, c1 + c2]], [mz, c1 * total - mp])",
        "return plab.equilibria(plab.SeasonalChain(**vars(lake)))[-1].state",
    ],
    "log_rates": [
        logs(first="import math\nP, Z = math.exp(x), math.e**y", result="[a*T, b*T]"),
        logs(result="{'dy': T * b, 'dx': T * a}"),
    ],
    "bloom_time": [NAMES + "return (1 - p) / (total / (mp / c1) - 1)"],
    "clear_water_time": [
        NAMES + "gain = c3 * (total - mp / c1)\nreturn (mz * (1 - p) + gain * t1) / (gain - mz)",
        NAMES + "return (1 - p) * (mz * c1 + c3 * mp) / (c3 * (c1 * total - mp) - mz * c1)",
    ],
    "my_period": [
        LATE + "from scipy.optimize import brentq\n"
        "my_period = round(brentq(lambda T: late(T) - water.days_late, 50, 1500, rtol=1e-3))"
    ],
    "SunlitNPZ": [
        sunlit(light="1 - 2 * a / (1 + a) * np.cos(np.pi * (t % 365) / 365) ** 2"),
        sunlit().replace("return", "N, P, Z =") + "return dict(Z=Z, P=P, N=N)",
    ],
    "shortest_grazer_season": [
        NAMES
        + "from scipy.optimize import brentq\nt1 = lambda s: mp * (1 - s) / (c1 * total - mp)\n"
        "return brentq(lambda s: c3 * (total - mp / c1) * (s - t1(s)) - mz, 0, 1)",
        "def spare(season):\n    x = lake.replace(season=season)\n"
        "    t1 = x.m_p * (1 - x.season) / (x.c1 * x.r_total - x.m_p)\n"
        "    return x.c3 * (x.r_total - x.m_p / x.c1) * (x.season - t1) - x.m_z\n"
        "from scipy.optimize import brentq\nreturn brentq(spare, 0, 1)",
    ],
}

WRONG = {
    "chain_rates": [
        (chain(on="t < p"), "winter without end"),
        (chain(on="1"), "on all year"),
        (chain(on="t % 1 < 0.5"), "always lasts half a year"),
        (chain(on="t % 1"), "between 0 and 1"),
        (chain(on="p"), "between 0 and 1"),
        (chain(on="t % 1 < lake.p"), "no such parameter"),
        (chain(on="t % 1 > p"), "swapped"),
        (chain(R="total - P"), "zooplankton hold part"),
        (chain(result="P * a, Z * b"), "per tick"),
        (chain(result="T * P * a, T * Z * (c2 * P - mz)"), "Look again at dZ/dt; the rest"),
    ],
    "grazed_lake": [
        (NAMES + "return mz / c3, (c1 * (total - mz / c3) - mp) / c2", "lock up resource"),
        (NAMES + "return mz / c3, total - mz / c3 - mp / c1", "leave the resource at R*"),
        (NAMES + "return mz / c3, (c1 * total - mp) / (c1 + c2)", "phytoplankton hold part"),
        (NAMES + "return mz / c2, (c1 * (total - mz / c2) - mp) / (c1 + c2)", "keep all"),
        (
            NAMES
            + "P = mz / c3\nreturn round(P, 3), round((c1 * (total - P) - mp) / (c1 + c2), 3)",
            "not round",
        ),
    ],
    "log_rates": [
        (logs(result="T * P * a, T * Z * b"), "still dP/dt"),
        (logs(result="T * x * a, T * y * b"), "They cancel"),
        (logs(R="total - x - y"), "takes the logarithms from the total"),
        (logs(on="t % 1 < 0.5"), "always lasts half a year"),
        (logs(first="P, Z = x, y"), "as if they were the populations"),
        (logs(first="P, Z = 10**x, 10**y"), "natural logarithms"),
        (
            logs(first="import math\nP, Z = math.exp(x), math.exp(y)", result="T*P*a/P, T*Z*b/Z"),
            "deep winter",
        ),
    ],
    "bloom_time": [
        (NAMES + "return mp * p / (c1 * total - mp)", "longer season delays"),
        (NAMES + "return mp * (1 - p) / (c1 * total)", "do not die in spring"),
        (NAMES + "return mp * (p - 1) / (c1 * total - mp)", "negative"),
        (NAMES + "return mp / (c1 * total - mp)", "lasts the whole year"),
        (NAMES + "return 365 * mp * (1 - p) / (c1 * total - mp)", "in days"),
    ],
    "clear_water_time": [
        (NAMES + "return t1 + mz * (1 - p) / (c3 * (total - mp / c1) - mz)", "only in winter"),
        (NAMES + "return mz * (1 - p + t1) / (c3 * (total - mp / c1) - mz)", "how long the bloom"),
        (NAMES + "return t1 + mz * (1 - p + t1) / (c3 * total - mz)", "whole total"),
        (NAMES + "return t1 + mz * (1 - p + t1) / (c2 * (total - mp / c1) - mz)", "keep all"),
        (NAMES + "return t1 + mz * t1 / (c3 * (total - mp / c1) - mz)", "only in spring"),
        (NAMES + "return t1 - mz * (1 - p + t1) / (c3 * (total - mp / c1) - mz)", "before the"),
    ],
    "my_period": [
        (LATE + "my_period = 300 * late(300) / 365 / water.days_late", "years with days"),
        (LATE + "my_period = 300 * late(300, 3.2143) / water.days_late", "the usual lake"),
        (LATE + "my_period = 300 * late(300, water.r_total / 2) / water.days_late", "of the total"),
        (LATE + "my_period = 5 * late(5) / water.days_late", "short period"),
    ],
    "SunlitNPZ": [
        (sunlit(light="1"), "same on every day"),
        (sunlit(dN="-U + dP + dZ"), "at the full rate"),
        (sunlit(dN="-L * U + dP"), "do not add up to zero"),
        (sunlit(light="(1 - a * np.cos(2 * np.pi * t)) / (1 + a)"), "whole year every day"),
        (sunlit(light="1 - a * np.cos(2 * np.pi * t / 365)"), "above 1"),
        (sunlit(light="(1 - 0.8 * np.cos(2 * np.pi * t / 365)) / 1.8"), "always 0.8"),
        (sunlit(light="(1 - a * np.cos(2 * 3.14 * t / 365)) / (1 + a)"), "too rough"),
        (sunlit(light="1 - a * np.cos(2 * np.pi * t / 365) / (1 + a)"), "top of the fraction"),
        (sunlit().replace("u_max * P", "u_max"), "that times P"),
        (sunlit().replace("P) * Z", "P)"), "that times Z"),
        (sunlit(light="(1 - a * np.cos(2 * 3.1416 * t / 365)) / (1 + a)"), "`np.pi`"),
    ],
    "shortest_grazer_season": [
        (NAMES + "return mp / (c1 * total)", "for the phytoplankton"),
        (NAMES + "return mz / (c3 * (total - mp / c1))", "must also cover the wait"),
    ],
}
