RELEASED = {
    "names": "lagoon_rates phytoplankton_r0 zooplankton_r1 lagoon_jacobian hurwitz_test "
    "my_recovery_harvest suspect_entry holding_harvest 11.A 11.B 11.C cubic_coefficients",
    "waters": "78e9023b6ab5",
}

RATES = """
up, eat = P / (1 + m.k1 / N), Z / (1 + (m.k2 / P) ** 2)
a = m.dilution * m.n0 - m.dilution * N - m.alpha1 * up + m.mu3 * P + m.mu4 * Z
b = m.alpha2 * up - m.gamma1 * eat - m.mu1 * P
c = m.gamma2 * eat - Z * (m.mu2 + m.h / (m.effort + Z))
"""
GAIN = """
n = m.mu1 * m.k1 / (m.alpha2 - m.mu1)
p = m.dilution * m.alpha2 * (m.n0 - n) / (m.alpha1 * m.mu1 - m.mu3 * m.alpha2)
gain = m.gamma2 / (1 + (m.k2 / p) ** 2)
"""
MINE = "m = plab.HarvestedNPZ(**vars(water))\n"
JACOBIAN = """
x = np.array([N, P, Z])
V = np.array([np.subtract(m.rates(0, x + d), m.rates(0, x - d)) / 2e-5 for d in 1e-5 * np.eye(3)]).T
"""
POLY = "_, a, b, c = np.poly(V)\n"
SEARCH = """
for i, j in np.ndindex(3, 3):
    W = {copy}
    W[i, j] = -W[i, j]
    if np.allclose(np.poly(W), np.poly(published), rtol=0, atol={atol}):
        return {entry}
"""
HOLD = """
from scipy.optimize import fsolve
N, Z = fsolve(lambda x: {model}.rates(0, [x[0], P, x[1]])[:2], [0.7, 0.2])
spare = m.gamma2 * P**2 / (m.k2**2 + P**2) - m.mu2
"""

RIGHT = {
    "lagoon_rates": [
        RATES + "return np.array([a, b, c])",
        RATES + "return {'dZ': c, 'dN': a, 'dP': b}",
    ],
    "phytoplankton_r0": ["return m.alpha2 / m.mu1 / (1 + m.k1 / m.n0)"],
    "zooplankton_r1": [GAIN + "return gain * m.effort / (m.mu2 * m.effort + m.h)"],
    "lagoon_jacobian": [
        JACOBIAN + "return V",
        JACOBIAN + "return {'Z': V[2], 'N': V[0], 'P': V[1]}",
    ],
    "cubic_coefficients": [
        "return np.poly(V)[1:]",
        "x, y, z = np.linalg.eigvals(V)\nreturn -x - y - z, x * y + x * z + y * z, -x * y * z",
    ],
    "hurwitz_test": [
        POLY + "return [a, b, c, min(a, c, a * b - c) > 0]",
        POLY + "return a, b, c, b > 0 and 0 < c < a * b",
        POLY + "return (a, b, c), min(a, c, a * b - c) > 0",
        POLY + "return {'stable': min(a, c, a * b - c) > 0, 'A1': a, 'A2': b, 'A3': c}",
    ],
    "my_recovery_harvest": [
        MINE + "my_recovery_harvest = m.effort * (m.r1() * (m.mu2 + m.h / m.effort) - m.mu2)",
        MINE + GAIN + "my_recovery_harvest = float(f'{(gain - m.mu2) * m.effort:.4g}')",
    ],
    "suspect_entry": [
        SEARCH.format(copy="np.array(V)", atol=0.005, entry="[i + 1, j + 1]"),
        SEARCH.format(copy="V.copy()", atol=0.001, entry="{'column': j + 1.0, 'row': i + 1.0}"),
    ],
    "holding_harvest": [HOLD.format(model="m") + "return spare * (m.effort + Z)"],
}

WRONG = {
    "lagoon_rates": [
        (RATES.replace("(m.k2 / P) ** 2", "m.k2 / P") + "return a, b, c", "type II"),
        (RATES.replace("(m.k2 / P) ** 2", "m.k2 / P**2") + "return a, b, c", "squared too"),
        (RATES + "return a + m.dilution * N, b, c", "none flows out"),
        (RATES + "return a, b - m.dilution * P, c - m.dilution * Z", "only nutrient"),
        (RATES.replace("mu3", "mu1").replace("mu4", "mu2") + "return a, b, c", "all of the dead"),
        (RATES.replace("m.h / (m.effort + Z)", "m.h") + "return a, b, c", "boats are full"),
        (RATES.replace("m.gamma2", "m.gamma1") + "return a, b, c", "Look again at dZ/dt;"),
        ("return m.rates(0, [N, P, Z])", "asks the library"),
    ],
    "phytoplankton_r0": [
        ("return m.alpha2 * m.n0 / (m.k1 + m.n0) - m.mu1", "their ratio"),
        ("return m.alpha1 * m.n0 / (m.k1 + m.n0) / m.mu1", "becomes cells"),
        ("return m.alpha2 / m.mu1", "top rate"),
        ("return m.alpha2 / (1 + m.k1 / m.n0) / (m.mu1 + m.dilution)", "only nutrient"),
        ("return m.alpha2 / (1 + m.k1 / m.n0) / (m.mu1 - m.mu3)", "all of mu1"),
        ("return m.alpha2 / (1 + m.k1 / (m.dilution * m.n0)) / m.mu1", "rate of supply"),
        ("return m.r0()", "asks the library"),
    ],
    "zooplankton_r1": [
        (GAIN + "return gain / m.mu2", "escape the boats"),
        (GAIN + "return gain / (m.mu2 + m.h)", "not a rate per head"),
        (GAIN.replace("m.mu3", "0") + "return gain / (m.mu2 + m.h / m.effort)", "too small"),
        (GAIN.replace("alpha1", "alpha2") + "return gain / (m.mu2 + m.h / m.effort)", "too large"),
        ("return m.r1()", "asks the library"),
    ],
    "lagoon_jacobian": [
        (JACOBIAN + "return V.T", "swapped"),
        (JACOBIAN.replace("m.rates", "lagoon.rates") + "return V", "notebook's `lagoon`"),
        (JACOBIAN + "V[2, 2] = m.rates(0, x)[2] / Z\nreturn V", "catch per head"),
        (
            JACOBIAN + "V[2, 1] /= 2\nV[1, 1] += V[2, 1] * m.gamma1 / m.gamma2\nreturn V",
            "dg/dP is half",
        ),
        (JACOBIAN + "V[0, 1] -= m.mu3\nreturn V", "Look again at V12;"),
    ],
    "cubic_coefficients": [
        (POLY + "return -a, b, -c", "A1 or A3"),
        (POLY + "return a, -b, c", "minus signs cancel"),
        (POLY + "return a, np.trace(V) ** 2 - np.sum(V * V.T), c", "pairs once"),
        (POLY + "return a, V[0, 0] * V[1, 1] - V[0, 1] * V[1, 0], c", "Look again at A2;"),
    ],
    "hurwitz_test": [
        (POLY + "return -a, b, -c, True", "wrong sign"),
        (POLY + "return a, b, c, a > 0 and c > 0", "swings that grow"),
        (POLY + "return a, b, c, a > 0 and a * b > c", "positive real eigenvalue"),
        (POLY + "return a, b, c, c > 0 and a * b > c", "positive sum"),
        (POLY + "return a, b, c, a > 0 and c > 0 and a * b < c", "Look again at the verdict"),
        (POLY + "return a, b, c, a > 0 and c > 0 and b > c", "Look again at the verdict"),
    ],
    "my_recovery_harvest": [
        (MINE + GAIN + "my_recovery_harvest = gain - m.mu2", "Your E is not 1"),
        ("my_recovery_harvest = 0.4482", "talk's lagoon"),
        (
            MINE + "my_recovery_harvest = plab.bifurcations(m, 'h', (0.2, 0.6)).points[-1].value",
            "That is the fold",
        ),
        (
            MINE + "my_recovery_harvest = plab.bifurcations(m, 'h', (0, 0.3)).points[0].value",
            "a Hopf point",
        ),
    ],
    "suspect_entry": [
        (SEARCH.format(copy="V.copy()", atol=0.005, entry="i, j"), "counted from 0"),
        (SEARCH.format(copy="V.copy()", atol=0.005, entry="j + 1, i + 1"), "row first"),
        (SEARCH.format(copy="V.copy()", atol=1e-9, entry="i + 1, j + 1"), "found no suspect"),
        (SEARCH.format(copy="V", atol=0.005, entry="i + 1, j + 1"), "fresh copy"),
        ("return 1, 3", "wrong entry"),
    ],
    "holding_harvest": [
        (HOLD.format(model="m") + "return spare * m.effort", "Z is not zero"),
        (HOLD.format(model="m.replace(mu4=0)") + "return spare * (m.effort + Z)", "dead zoo"),
    ],
}
