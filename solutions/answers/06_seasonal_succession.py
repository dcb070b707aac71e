RELEASED = {
    "names": "grazer_growth least_food invasion_table next_phases newcomer_growth handover_times "
    "my_fair_season growth_over_swings 06.A 06.B",
    "waters": "28bfc4bd4e9b",
}

TABLE = """
x = lake
one = lambda P: x.e1 * x.v1 / (1 + x.k1 / P) - x.m_z1
two = lambda P: x.e2 * x.v2 / (1 + x.k2 / P) - x.m_z2
hat, star1, star2 = x.r_total - x.m_p / x.c1, brentq(one, 0.01, 99), brentq(two, 0.01, 99)
"""
FOLLOW = "return [{} for name, rate in table[phase].items() if {}]"
NEWCOMER = "return np.diff([0, t1, t2, season, 1]) @ [-m, c_bloom, c_under_f, -m]"
PHASE = "'P' if name == 'P' else 'P+' + name"


def handovers(debt="m * (1 - season + t1)", under_c="f_under_c", result="t2, t3"):
    """By substitution: F's account gives t2 from t3, and C's is then linear in t3."""
    return f"""
second = lambda t3: t1 + ({debt} - {under_c} * (season - t3)) / f_bloom
t3 = brentq(lambda t3: c_bloom * (second(t3) - t1) + c_under_f * (t3 - second(t3)) - {debt}, -9, 9)
t2 = second(t3)
return {result}
"""


SORTED = """
debt = m * (1 - season + t1)
rows = [[f_bloom, -f_under_c], [c_bloom - c_under_f, c_under_f]]
return np.linalg.solve(rows, [debt + f_bloom * t1 - f_under_c * season, debt + c_bloom * t1])
"""
WINDOW = """
w = water
mine = plab.SeasonalWeb(r_total=w.r_total, k1=w.k1, e2=w.e2, m_z1=w.m, m_z2=w.m)
def window(lake):
    return plab.succession_diagram(lake, "season", (0, 1)).boundaries[-2:]
def fair(lake):
    def gap(season):
        times = lake.replace(season=season).predicted_times()
        return 2 * times["Z1"] - times["Z2"] - season
    opens, closes = window(lake)
    return round(brentq(gap, opens + 1e-4, closes - 1e-4), 4)
"""

RIGHT = {
    "grazer_growth": ["return e * v * (1 - k / (k + P)) - m"],
    "least_food": [
        "return k / (e * v / m - 1) if e * v > m else float('inf')",
        "return np.where(e * v > m, m * k / (e * v - m), np.inf)",
    ],
    "invasion_table": [
        TABLE + "return np.array([(one(hat), two(hat)), (0, two(star1)), (one(star2), 0)])",
        TABLE + "foods = {'P+Z2': star2, 'P+Z1': star1, 'P': hat}\n"
        "return {phase: {'Z2': two(P), 'Z1': one(P)} for phase, P in foods.items()}",
    ],
    "next_phases": [
        "return {p for p in ('P+Z2', 'P+Z1', 'P') if table[phase][p.split('+')[-1]] > 1e-12}",
        FOLLOW.format(PHASE, "rate > 0").replace("return", "found =") + "\nreturn tuple(found)",
    ],
    "newcomer_growth": [NEWCOMER],
    "handover_times": [
        handovers(result="[t2, t3]"),
        SORTED,
        handovers(result="{'t3': t3, 't2': t2}"),
    ],
    "my_fair_season": [WINDOW + "my_fair_season = fair(mine)"],
    "growth_over_swings": ["return sum(e * v * p / (p + k) for p in P) / len(P) - m"],
}

WRONG = {
    "grazer_growth": [
        ("return v * P / (P + k) - m", "keeps all"),
        ("return e * v * P / (P + k)", "never dies"),
        ("return e * v * P / P + k - m", "brackets"),
    ],
    "least_food": [
        ("return m * k / (e * v - m)", "no amount of food"),
        ("return m * k / (v - m) if v > m else np.inf", "keeps all"),
        ("return m * k / (e * v + m)", "sign of `m`"),
        ("return m * k / (e * v - m) if v > m else np.inf", "the most that it can keep"),
        ("return m * k / (e * v - m) if e * v > m else None", "return `np.inf`"),
        ("return m * k / (e * v - m) if e * v > m else 'np.inf'", "without quotes"),
        ("return m * k / (e * v - m) if e * v < m else np.inf", "right way round"),
    ],
    "invasion_table": [
        (TABLE + "return [[one(P), two(P)] for P in (x.r_total, star1, star2)]", "whole total"),
        (TABLE + "return [[one(P), two(P)] for P in (hat, star2, star1)]", "rows are swapped"),
        (TABLE + "return [[two(P), one(P)] for P in (hat, star1, star2)]", "columns are swapped"),
        (TABLE + "return [[one(P), two(P)] for P in (x.m_p / x.c1, star1, star2)]", "left free"),
        (
            TABLE.replace("m_z2", "m_z1")
            + "return [[one(P), two(P)] for P in (hat, star1, star2)]",
            "the two rates differ",
        ),
    ],
    "next_phases": [
        (FOLLOW.format("name", "rate > 0"), "not the invader"),
        (FOLLOW.format(PHASE, "rate >= 0"), "zero is no invasion"),
        (FOLLOW.format(PHASE, "rate > 0") + "[:1]", "is missing"),
        (FOLLOW.format(PHASE, "rate > 0") + " + ['winter']", "Leave winter out"),
        (FOLLOW.format(PHASE, "rate > 0") + " or None", "[] for none"),
        (
            "return {'empty': ['P'], 'P': ['P+Z1', 'P+Z2'], 'P+Z2': ['P+Z1']}.get(phase, [])",
            "the `table` that is given",
        ),
        (
            "found = []\nfor name, rate in table[phase].items():\n    if rate > 0:\n"
            f"        found.append({PHASE})\n    return found",
            "`return` is inside",
        ),
    ],
    "newcomer_growth": [
        ("return np.diff([0, t1, t2, season, 1]) @ [0, c_bloom, c_under_f, -m]", "is missing"),
        ("return np.diff([t1, t2, season]) @ [c_bloom, c_under_f]", "only the gains"),
        ("return np.diff([t1, t2, season]) @ [c_bloom, c_under_f] - m", "mortality twice"),
        ("return np.diff([0, t1, t2, season]) @ [-m, c_bloom, c_under_f]", "no winter"),
        (
            "return np.diff([0, t1, t2, 1]) @ [-m, c_bloom, c_under_f] - m * (1 - season)",
            "reign ends",
        ),
        (NEWCOMER + " / 4", "Do not divide"),
        (NEWCOMER + " / season", "Do not divide"),
        (NEWCOMER + " > 0", "not True or False"),
    ],
    "handover_times": [
        (handovers(debt="m * (1 - season)"), "only in winter"),
        (handovers(under_c="0"), "loses nothing"),
        (handovers(under_c="-f_under_c"), "already negative"),
        (handovers(result="t3, t2"), "other order"),
        (SORTED.replace("c_bloom - c_under_f", "c_bloom + c_under_f"), "but not C's"),
        (SORTED.replace("- f_under_c * season", "+ f_under_c * season"), "but not F's"),
        (SORTED.replace("debt = m", "debt = -m"), "both accounts"),
        (SORTED.replace("solve(rows", "solve(np.transpose(rows)"), "on its side"),
    ],
    "my_fair_season": [
        (WINDOW + "my_fair_season = window(mine)[0]", "first gets in"),
        (WINDOW + "my_fair_season = fair(plab.SeasonalWeb())", "usual lake"),
        (WINDOW + "my_fair_season = sum(window(mine)) / 2", "middle of the window"),
    ],
    "growth_over_swings": [
        ("return e * v * P.mean() / (P.mean() + k) - m", "at the mean food"),
        ("return np.sum(e * v * P / (P + k) - m)", "the sum"),
    ],
}
