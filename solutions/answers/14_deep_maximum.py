RELEASED = {
    "names": "shaded_light liebig_growth mixing_change ClearSea fed_stock upwind_change "
    "my_upwind_layers time_between_peaks 14.A 14.B 14.C",
    "waters": "5e43c87aecc9",
}

LIGHT = "return surface * np.exp(-k_w * z - k_c * above)"
SHARES = "a, b = N / (model.k_n + N), light / (model.k_i + light)\n"
FACES = "\nreturn -np.diff(np.concatenate(([0], F, [0]))) / dz"
SEA = """
mu = self.mu_max * np.fmin(N / (self.k_n + N), light / (self.k_i + light))
dP = (mu - self.loss) * P + self.transport(P, self.diffusivity, self.sinking)
dN = (self.recycling * self.loss - mu) * P + self.transport(N, self.diffusivity, 0, self.n_bottom)
return dP, dN
"""
SUPPLY = "supply = model.n_bottom / (model.depth - nutricline) * model.diffusivity\n"
LAYERS = "my_upwind_layers = water.depth * water.sinking / water.diffusivity"
PEAKS = "from scipy.signal import find_peaks\npeaks = find_peaks(stock)[0]\n"

RIGHT = {
    "shaded_light": [
        "above = np.array([sum(P[:i]) + P[i] / 2 for i in range(len(P))]) * dz\n" + LIGHT,
        "light = []\nfor p in P:\n    half = np.exp(-(k_w + k_c * p) * dz / 2)\n"
        "    light.append(surface * half)\n    surface *= half**2\nreturn light",
    ],
    "liebig_growth": [
        SHARES + "return [model.mu_max * min(pair) for pair in zip(a, b)]",
        SHARES + "return np.where(a < b, a, b) * model.mu_max",
    ],
    "mixing_change": [
        "return diffusivity * np.diff(np.pad(u, 1, 'edge'), 2) / dz**2",
        "du = [0] * len(u)\nfor i in range(len(u) - 1):\n"
        "    F = diffusivity * (u[i] - u[i + 1]) / dz\n    du[i] -= F / dz\n    du[i + 1] += F / dz\n"
        "return du",
    ],
    "ClearSea": [SEA.replace("return dP, dN", "return {'N': dN, 'P': dP}")],
    "fed_stock": [SUPPLY + "return supply / (model.loss - model.recycling * model.loss)"],
    "upwind_change": ["F = speed * u[:-1]" + FACES + " + 0"],
    "my_upwind_layers": [LAYERS + " * 10", LAYERS + " // 0.1 + 1"],
    "time_between_peaks": [PEAKS + "return (t[peaks[-1]] - t[peaks[0]]) / (len(peaks) - 1)"],
}

WRONG = {
    "shaded_light": [
        ("above = np.cumsum(P) * dz\n" + LIGHT, "whole of each layer"),
        ("above = np.cumsum(P) - P / 2\n" + LIGHT, "needs `dz`"),
        ("above = P * z\n" + LIGHT, "layers above"),
        ("above = P.sum() * dz\n" + LIGHT, "no shade upward"),
    ],
    "liebig_growth": [
        (SHARES + "return model.mu_max * min(a, b)", "np.minimum"),
        (SHARES + "return model.mu_max * np.min(a, b)", "np.minimum"),
        (SHARES + "return model.mu_max * np.min([a, b])", "one number for the whole"),
        (SHARES + "return model.mu_max * a * b", "You multiply"),
    ],
    "mixing_change": [
        ("F = diffusivity * np.diff(u) / dz" + FACES, "reversed"),
        ("F = -diffusivity * np.diff(u)" + FACES, "twice"),
        ("return diffusivity * np.diff(u, 2) / dz**2", "Some layers"),
        ("return diffusivity * (np.roll(u, 1) + np.roll(u, -1) - 2 * u) / dz**2", "floor mixes"),
    ],
    "ClearSea": [
        (SEA.replace("return dP, dN", "return [dN * 1, dP]"), "order P, N"),
        (SEA.replace(", self.sinking", ""), "do not sink"),
        (SEA.replace(", 0, self.n_bottom", ""), "No nutrient comes in"),
        (SEA.replace(", 0,", ", self.sinking,"), "only the cells"),
        (SEA.replace("self.recycling * ", ""), "Only the share"),
    ],
    "fed_stock": [
        (SUPPLY + "return supply / model.loss", "Recycled"),
        (SUPPLY + "return supply / model.loss / model.recycling", "share that leaves"),
        (SUPPLY + "return supply", "one day"),
    ],
    "upwind_change": [
        ("F = speed * u[1:]" + FACES, "layer below"),
        ("F = speed * u[:-1] / dz" + FACES, "only once"),
        ("return -speed * np.diff(u, prepend=0) / dz", "pile up"),
    ],
    "my_upwind_layers": [
        (LAYERS + " * 20", "only half"),
        ("my_upwind_layers = 0.1 * water.diffusivity / water.sinking", "thickness"),
    ],
    "time_between_peaks": [
        (PEAKS + "return np.diff(peaks).mean()", "places in the array"),
        (PEAKS + "return np.ptp(t[peaks]) / len(peaks)", "one gap fewer"),
    ],
}
