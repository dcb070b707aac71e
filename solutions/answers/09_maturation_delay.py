RELEASED = {
    "names": "scaled_grazing balancing_fish mean_meal run_with_memory memory_factor "
    "characteristic_root my_critical_delay fixed_lag_limit 09.A 09.B 09.C",
    "waters": "e1b19e4cd9d9",
}

BALANCE = """
r, a, b, m, n = model.r, model.a, model.b, model.m, model.n
g, h = a * p / (1 + b * p), r * (1 - p) * (1 + b * p) / a
"""
STEPPER = """
M = model
while len(grazers) <= steps:
    g = M.a / (1 / p + M.b)
    meals += [g]
    mean = average(meals)
    p += dt * (M.r * (p - p * p) - {} * h)
    h *= 1 + dt * ({} - M.m - M.f * M.n * h / (M.n**2 + h**2))
    grazers += [h]
return np.array(grazers)
"""
ROOT = "return newton(lambda z: (z - J[0, 0]) * (z - J[1, 1]) - J[0, 1] * J[1, 0] * {}, guess)"
HOPF = (
    "my_critical_delay = plab.bifurcations(plab.FishPlankton({}), 'delay', (0, 5)).points[0].value"
)
LAG = """
left = lambda w: (1j * w - J[0, 0]) * (1j * w - J[1, 1]) / (J[0, 1] * J[1, 0])
w = brentq(lambda w: abs(left(w)) - 1, 0, 5)
"""

RIGHT = {
    "scaled_grazing": ["b = K / C2\nreturn np.array([b * C1 / R0, b])"],
    "balancing_fish": [BALANCE + "return [h, (g - m) * (n / h + h / n)]"],
    "mean_meal": [
        "at = lambda k: meals[max(len(meals) - 1 - k, 0)]\n"
        "return np.mean([(at(k) + at(k + 1)) / 2 for k in range(lag)])",
        "from scipy.integrate import trapezoid\n"
        "return trapezoid(np.pad(meals, (lag, 0), 'edge')[-lag - 1 :]) / lag",
    ],
    "run_with_memory": [STEPPER.format("g", "mean")],
    "memory_factor": [
        "return np.exp(-lam * delay / 2) * np.sinh(lam * delay / 2) / (lam * delay / 2)",
        "return np.exp(-lam * delay * (np.arange(2000) + 0.5) / 2000).mean()",
    ],
    "characteristic_root": [
        """
        from scipy.optimize import fsolve
        def both(v):
            z = complex(*v)
            det = np.linalg.det(z * np.eye(2) - J * np.array([[1, 1], [factor(z), 1]]))
            return det.real, det.imag
        return complex(*fsolve(both, [guess.real, guess.imag]))
        """
    ],
    "my_critical_delay": [HOPF.format("f=water.f, m=water.m")],
    "fixed_lag_limit": [
        """
        def growth(T):
            loop = J[0, 1] * J[1, 0]
            return newton(lambda z: (z - J[0, 0]) * (z - J[1, 1]) - loop * np.exp(-z * T), 0.6j).real
        return brentq(growth, 0, 3)
        """
    ],
}

WRONG = {
    "scaled_grazing": [
        ("return C1 * K / C2, K / C2", "rate per day"),
        ("return C1 / R0, K / C2", "largest possible meal"),
        ("return C1 * K / C2 / R0, C2 / K", "upside down"),
        ("return C1 / R0, C2 / K", "must begin with 1"),
        ("return C1 / C2 / R0, 1 / C2", "P = K p"),
        ("return C1 * K / C2 * R0, K / C2", "whole denominator"),
        ("return C1 * K / C2 / R0, K / C2 / R0", "Look again at b"),
    ],
    "balancing_fish": [
        (BALANCE + "return h, g * (n**2 + h**2) / (n * h)", "other causes"),
        (BALANCE + "return h, (g - m) * (n**2 + h**2) / h", "above the line"),
        (BALANCE + "return h, (g - m) * (n**2 + h**2) / (n * h**2)", "powers of h"),
        (BALANCE + "return h, (g - m) * (n**2 + h**2) / n * h", "whole denominator"),
    ],
    "mean_meal": [
        ("return np.mean(meals[-lag:])", "only half"),
        ("w = meals[-lag:]\nreturn (sum(w) - w[0] / 2 - w[-1] / 2) / lag", "one meal short"),
        ("w = meals[-lag - 1 :]\nreturn (sum(w) - w[0] / 2 - w[-1] / 2) / lag", "In a short one"),
        ("return (sum(meals[-lag - 1 :]) - meals[0] / 2 - meals[-1] / 2) / lag", "window's first"),
        (
            "while len(meals) <= lag: meals.insert(0, meals[0])\n"
            "w = meals[-lag - 1 :]\nreturn (sum(w) - w[0] / 2 - w[-1] / 2) / lag",
            "changes the list",
        ),
    ],
    "run_with_memory": [
        (STEPPER.format("g", "g"), "present meal"),
        (STEPPER.format("mean", "mean"), "algae lose the mean"),
        (STEPPER.format("g", "np.mean(meals)"), "since the start"),
        (STEPPER.format("g", "average(g)"), "whole list"),
        (STEPPER.format("g", "mean").replace("[g]", "[p]"), "other than the meal"),
        (STEPPER.format("g", "mean").replace("[g]", "[g * h]"), "other than the meal"),
        ("return average(meals)", "still empty"),
    ],
    "memory_factor": [
        ("return (1 - np.exp(-lam * delay)) / lam", "divides by its length"),
        ("return (1 - np.exp(-lam * delay)) / lam * delay", "whole denominator"),
        ("return (np.exp(-lam * delay) - 1) / (lam * delay)", "near -1"),
        ("return np.exp(-lam * delay)", "one instant"),
    ],
    "characteristic_root": [
        (ROOT.format("1"), "without delay"),
        (ROOT.format("factor(guess)"), "afresh"),
        (ROOT.format("factor(z)") + ".real", "only the real part"),
        (ROOT.format("factor(z)").replace("guess", "0.5 + 1.5j"), "from `guess`"),
        (ROOT.format("factor(z, 2)"), "lambda alone"),
        ("return guess", "not the root"),
    ],
    "my_critical_delay": [
        (HOPF.format("f=water.f"), "paper's mortality"),
        (HOPF.format("f=water.f, m=water.m") + " * 11.574", "in days"),
    ],
    "fixed_lag_limit": [
        (LAG + "return np.angle(left(w)) / w", "negative"),
        (LAG + "return -np.angle(left(w))", "not yet the lag"),
    ],
}
