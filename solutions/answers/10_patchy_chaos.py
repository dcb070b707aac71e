RELEASED = {
    "names": "no_flux_laplacian lattice_step habitat_lengths gap_exponent benettin chaos_onset "
    "my_drift_time lagged_lattice 10.A 10.B 10.C",
    "waters": "236018e44c20",
}

STEP = """
M = model
g = M.a / (1 / p + M.b)
dp = M.r * (p - p * p) - g * h + {d} * laplacian(p)
h += dt * (({gain} - M.m - {fish} * M.n * h / (M.n**2 + h**2)) * h + {d} * laplacian(h))
p += dt * dp
"""
TWINS = """
twin, logs = state.copy(), []
twin[0] += 1e-6
for _ in range(rounds):
    state, twin = advance(state), advance(twin)
    size = np.sqrt(sum((twin - state) ** 2))
    logs.append(np.log(size / 1e-6))
    {}
"""
BACK = "twin = state + 1e-6 * (twin - state) / size"
BISECT = """
for _ in range({}):
    middle = (low + high) / 2
    low, high = (low, middle) if exponent_at(middle) > {} else (middle, high)
return high
"""
PERIODS = """
models = [plab.FishPlankton(f=f, delay=water.delay) for f in (0, water.f)]
a, b = (round(plab.limit_cycle(m, {"p": 0.5, "h": 0.5}).period, 3) for m in models)
"""


def step(d="M.d", gain="mean_g", fish="fish"):
    return STEP.format(d=d, gain=gain, fish=fish) + "return [p, h]"


def lagged(gain="past[max(i - lag, 0)]", fish="M.fish"):
    lines = STEP.format(d="M.d", gain=gain, fish=fish).replace("\ndp", "\npast[i] = g\ndp")
    return "past = {}\nfor i in range(steps):" + lines.replace("\n", "\n    ") + "\nreturn h"


RIGHT = {
    "no_flux_laplacian": [
        "last = len(u) - 1\n"
        "return [u[max(i - 1, 0)] - 2 * u[i] + u[min(i + 1, last)] for i in range(len(u))]",
        "return np.convolve(np.r_[u[0], u, u[-1]], [1, -2, 1], 'valid')",
    ],
    "lattice_step": [step()],
    "habitat_lengths": [
        "return np.linalg.norm(h.reshape(len(h), 2, -1), axis=2).T",
        "left, right = (np.linalg.norm(a, axis=1) for a in np.hsplit(h, 2))\n"
        "return {'right': right, 'left': left}",
    ],
    "gap_exponent": [
        "i = np.argmax(gap > 0.001) - 1\nreturn np.log(gap[i] / gap[0]) / (t[i] - t[0])",
        "s = gap < 1e-4\nreturn np.polyfit(t[s], np.log10(gap[s]), 1)[0] * np.log(10)",
    ],
    "benettin": [
        TWINS.format(BACK) + "return np.mean(logs) / span",
        TWINS.format(BACK) + "return np.mean(logs[rounds // 2 :]) / span",
        "for _ in range(51): state = advance(state)"
        + TWINS.format(BACK)
        + "return np.mean(logs) / span",
    ],
    "chaos_onset": [
        BISECT.format(10, 0.008),
        "from scipy.optimize import bisect\n"
        "return bisect(lambda T: exponent_at(T) - 0.005, low, high, xtol=0.01)",
    ],
    "my_drift_time": [PERIODS + "my_drift_time = a * b / (b - a)"],
    "lagged_lattice": [lagged()],
}

WRONG = {
    "no_flux_laplacian": [
        ("return np.roll(u, 1) + np.roll(u, -1) - 2 * u", "a ring"),
        ("return np.diff(np.r_[0, u, 0], 2)", "leak out"),
        ("return np.r_[0, np.diff(u, 2), 0]", "never change"),
        ("return np.diff(np.r_[u[1], u, u[-2]], 2)", "twice"),
        ("return np.r_[u[1] - u[0], np.diff(u, 2), u[-1] - u[-2]]", "last cell"),
        ("u[:] = np.diff(np.r_[u[0], u, u[-1]], 2)\nreturn u", "changes `u`"),
    ],
    "lattice_step": [
        (step(fish="M.f"), "every cell"),
        (step(gain="g"), "present meal"),
        (step(d="1"), "ignores the diffusivity"),
        (step(d="-M.d"), "uphill"),
        (step(fish="fish / M.n"), "above the line"),
    ],
    "habitat_lengths": [
        ("return [np.sum(a**2, axis=1) for a in np.hsplit(h, 2)]", "sum of the squares"),
        ("return [np.sqrt(np.sum(a, axis=1) ** 2) for a in np.hsplit(h, 2)]", "plain total"),
        ("return [np.linalg.norm(a, axis=0) for a in np.hsplit(h, 2)]", "for every time"),
        ("return [np.sqrt(np.sum(a, axis=1)) for a in np.hsplit(h, 2)]", "Square each"),
        ("return [np.linalg.norm(a, axis=1) for a in (h[:, :32], h[:, 32:])]", "need not be 64"),
    ],
    "gap_exponent": [
        ("return np.polyfit(t, np.log(gap), 1)[0]", "level part"),
        ("s = gap < 0.001\nreturn np.polyfit(t[s], np.log10(gap[s]), 1)[0]", "base-10"),
        ("s = gap < 0.001\nreturn np.polyfit(t[s], gap[s], 1)[0]", "the gap itself"),
        ("s = gap < 0.001\nreturn np.polyfit(t[s], np.log(gap[s]), 1)[1]", "intercept"),
        ("s = gap < 0.001\nreturn np.polyfit(np.log(gap[s]), t[s], 1)[0]", "times first"),
    ],
    "benettin": [
        (TWINS.format(BACK) + "return np.mean(logs)", "per unit of time"),
        (TWINS.format(BACK) + "return sum(logs) / span", "one span only"),
        (TWINS.format(BACK) + "return sum(logs) / span * rounds", "brackets"),
        (TWINS.format(BACK) + "return sum(logs) / rounds * span", "brackets"),
        (TWINS.format(BACK) + "return logs[-1] / (rounds * span)", "almost zero"),
        (TWINS.format(BACK) + "return np.mean(np.exp(logs)) / span", "logarithms of the"),
        (TWINS.format(BACK).replace(".copy()", "") + "return np.mean(logs) / span", "second name"),
        (TWINS.format("") + "return logs[-1] / (rounds * span)", "drift apart"),
        (TWINS.format("") + "return np.mean(logs) / span", "drift apart"),
        (TWINS.format(BACK.replace("state + ", "")) + "return np.mean(logs) / span", "drift apart"),
        (TWINS.format("twin = state + [1e-6, 0]") + "return np.mean(logs) / span", "direction"),
        (TWINS.format("twin = state + [0, 1e-6]") + "return np.mean(logs) / span", "direction"),
        ("return advance(state, span)", "state alone"),
    ],
    "chaos_onset": [
        (BISECT.format(10, 0), "scatter about zero"),
        (BISECT.format(40, 0.005), "more than 15"),
        (BISECT.format(3, 0.005), "within 0.02"),
        (BISECT.format(40, 0.005).replace("low + high", "high - low"), "midway"),
        ("while exponent_at(low) < 0.005: pass", "more than 15"),
    ],
    "my_drift_time": [
        (PERIODS + "my_drift_time = b - a", "in one cycle"),
        (PERIODS + "my_drift_time = a / (b - a)", "number of cycles"),
        (PERIODS + "my_drift_time = b * b / (b - a)", "the other's period"),
    ],
    "lagged_lattice": [
        (lagged(gain="g"), "present meal"),
        (lagged(gain="past[max(i - lag + 1, 0)]"), "off by one"),
        (lagged(fish="M.f"), "every cell"),
    ],
}
