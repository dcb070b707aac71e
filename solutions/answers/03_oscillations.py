RELEASED = {
    "names": "steady_grazers steady_nutrient npz_jacobian two_eigenvalues swing_forecast "
    "hopf_total my_hopf_total lowest_on_cycle 03.A 03.B pair_jacobian",
    "waters": "d9ff1af20456",
}

U = "m = model\nU = m.u_max * N / (N + m.k_n)\n"
SLOPES = """
m = model
u, g = U * m.k_n / (N * (N + m.k_n)), m.ivlev * (m.r_m - G)
"""
BUDGET = "f = lambda N: N + p_star + grazers(N) - total\n"
BAY = "bay = plab.NPZ(**vars(water))\n"
RUN = "run = plab.simulate(model, dict(N=total - 0.02, P=0.01, Z=0.01), 900)\n"

RIGHT = {
    "steady_grazers": [
        U + "return (U * p_star - m.sigma * p_star) / (m.r_m * (1 - np.exp(-m.ivlev * p_star)))"
    ],
    "steady_nutrient": [
        "from scipy.optimize import fsolve\n"
        "return fsolve(lambda N: total - N - p_star - grazers(N), 0.5)",
        BUDGET + "return brentq(f, 0, total - p_star)",
    ],
    "npz_jacobian": [
        "f = lambda P, Z: np.array(model.rates(0, [total - P - Z, P, Z])[1:])\n"
        "return np.column_stack([f(P + 1e-7, Z) - f(P, Z), f(P, Z + 1e-7) - f(P, Z)]) / 1e-7",
        SLOPES + "return {'f': [U - u*P - m.sigma - g*Z, -u*P - G], 'g': [g*Z, G - m.xi]}",
        SLOPES + "return dict(a=U - u*P - m.sigma - g*Z, b=-u*P - G, c=g*Z, d=G - m.xi)",
    ],
    "two_eigenvalues": [
        "half = trace / 2\nroot = (half**2 - determinant) ** 0.5\n"
        "return [half - root, half + root]",
        "return set(np.roots([1, -trace, determinant]))",
        "r = np.emath.sqrt(trace**2 / 4 - determinant)\n"
        "return dict(a=trace / 2 - r, b=trace / 2 + r)",
    ],
    "swing_forecast": [
        "T = 6.2832 / eigenvalue.imag\nreturn [T, abs(np.exp(eigenvalue * T))]",
        "T = 2 * np.pi / eigenvalue.imag\nreturn T, np.exp(eigenvalue * T)",
        "T = 2 * np.pi / eigenvalue.imag\n"
        "return {'ratio': np.exp(eigenvalue.real * T), 'period': T}",
    ],
    "hopf_total": [
        "for _ in range(30):\n    middle = (low + high) / 2\n"
        "    low, high = (middle, high) if np.trace(jacobian_at(middle)) < 0 else (low, middle)\n"
        "return middle"
    ],
    "my_hopf_total": [
        BAY + "my_hopf_total = plab.bifurcations(bay, 'total', (1, 10)).points[-1].value"
    ],
    "lowest_on_cycle": ["return plab.limit_cycle(model, dict(N=total - 1, P=0.5, Z=0.5)).low['P']"],
    "pair_jacobian": [
        "return np.array([[1 - 2 * P - Z, -P], [Z, P - 1 / 2]])",
        "return {'g': (Z, P - 0.5), 'f': (1 - Z - 2 * P, -P)}",
    ],
}

WRONG = {
    "steady_grazers": [
        (U + "return U * p_star / m.xi", "die uneaten"),
        (U + "return (U - m.sigma) * p_star / m.r_m", "top rate"),
        (U + "return (U - sigma) * p_star / xi", "in front of its name"),
    ],
    "steady_nutrient": [
        ("return brentq(lambda N: N + grazers(N) - total, 0, total)", "phytoplankton out"),
        ("return total - p_star - grazers(total)", "root-finder is needed"),
        (BUDGET + "return brentq(f, p_star, total)", "enclose the answer"),
        (BUDGET + "return brentq(f, 0, 5)", "enclose the answer"),
        (BUDGET + "return brentq(f(total), 0, total)", "the function itself"),
    ],
    "npz_jacobian": [
        (SLOPES + "return [[U - m.sigma - g*Z, -G], [g*Z, G - m.xi]]", "nutrient fixed"),
        (SLOPES + "return [[U + u*P - m.sigma - g*Z, u*P - G], [g*Z, G - m.xi]]", "sign of dN/dP"),
        (SLOPES + "return [[U - u*P - m.sigma - g*Z, -G], [g*Z, G - m.xi]]", "at df/dZ; the rest"),
        (
            SLOPES + "J = np.array([[0, 0], [0, 0]])\n"
            "J[:] = [U - u*P - m.sigma - g*Z, -u*P - G], [g*Z, G - m.xi]\nreturn J",
            "integers",
        ),
    ],
    "two_eigenvalues": [
        ("r = np.sqrt(trace**2 - 4 * determinant)\nreturn (trace + r) / 2, (trace - r) / 2", "nan"),
        ("return np.roots([1, trace, determinant])", "minus the trace"),
    ],
    "swing_forecast": [
        ("T = 1 / eigenvalue.imag\nreturn T, np.exp(eigenvalue.real * T)", "radians"),
        ("return 2 * np.pi / eigenvalue.imag, np.exp(eigenvalue.real)", "one day"),
        (
            "T = 2 * np.pi / eigenvalue.imag\n"
            "return round(T, 3), round(np.exp(eigenvalue.real * T), 3)",
            "do not round",
        ),
    ],
    "hopf_total": [
        ("return brentq(lambda x: np.linalg.det(jacobian_at(x)), low, high)", "same sign"),
        ("return brentq(jacobian_at, low, high)", "must return one number"),
        (
            "return next(x for x in np.linspace(low, high, 50) if np.trace(jacobian_at(x)) > 0)",
            "too coarse",
        ),
    ],
    "my_hopf_total": [
        ("my_hopf_total = 2.6008", "lecture's Hopf point"),
        (
            BAY + "my_hopf_total = plab.bifurcations(bay, 'total', (0.01, 1)).points[-1].value",
            "grazers enter",
        ),
        (
            BAY + "my_hopf_total = plab.bifurcations(bay, 'total', (0.05, 10)).points[0].value",
            "enter, a transcritical",
        ),
    ],
    "lowest_on_cycle": [
        (RUN + "return run['P'].min()", "start of the run"),
        (RUN + "return run['P'][-500:].max()", "peak"),
    ],
    "pair_jacobian": [
        ("return [[1 - 2 * P - Z, Z], [-P, P - 0.5]]", "swapped"),
        ("return [[1 - 2 * P - Z, -P], [Z, P]]", "at dg/dZ; the rest"),
    ],
}
