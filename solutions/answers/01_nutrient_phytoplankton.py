RELEASED = {
    "names": "monod_uptake np_rates nutrient_break_even euler_path accurate_end my_longest_step "
    "recovery_rate heun_step 01.A 01.B",
    "waters": "dd1c737f0ec4",
}

U = "U = u_max / (1 + k_n / N)\n"
LOOP = "y, path = start, [start]\nfor i in range(steps):\n    {}\n    path.append(y)\nreturn path"
RATE = """
w = water
n = w.k_n * w.sigma / (w.u_max - w.sigma)
r = (w.u_max - w.sigma) ** 2 / (w.u_max * w.k_n) * (w.total - n)
"""

RIGHT = {
    "monod_uptake": [U + "return U"],
    "np_rates": [
        U + "return np.array([-1, 1]) * (U - sigma) * P",
        U + "return {'dP': (U - sigma) * P, 'dN': (sigma - U) * P}",
    ],
    "nutrient_break_even": ["return k_n / (u_max / sigma - 1)"],
    "euler_path": [
        "y, t = np.zeros((steps + 1, len(start))), 0\ny[0] = start\nfor i in range(steps):\n"
        "    y[i + 1] = y[i] + rates(t, y[i]) * dt\n    t += dt\nreturn y",
        "path = [start.copy()]\nfor i in range(steps):\n    start += dt * rates(i * dt, start)\n"
        "    path.append(start.copy())\nreturn path",
        "N, P = [start[0]], [start[1]]\nfor i in range(steps):\n"
        "    dN, dP = rates(i * dt, [N[-1], P[-1]])\n"
        "    N, P = [*N, N[-1] + dt * dN], [*P, P[-1] + dt * dP]\nreturn {'N': N, 'P': P}",
    ],
    "accurate_end": [
        "return list(solve_ivp(rates, [0, t_end], start, 'LSODA', rtol=1e-10, atol=1e-16).y.T[-1])",
        "return solve_ivp(rates, [0, t_end], start, t_eval=[t_end], rtol=1e-8, atol=1e-12).y",
        "N, P = solve_ivp(rates, (0, t_end), start, rtol=1e-9, atol=1e-15).y[:, -1]\nreturn dict(P=P, N=N)",
    ],
    "my_longest_step": [RATE + "my_longest_step = round(2 / r, 4)"],
    "heun_step": [
        "guess = state + dt * rates(t, state)\n"
        "return (state + guess + dt * rates(t + dt, guess)) / 2",
        "state += dt / 2 * ((k := rates(t, state)) + rates(t + dt, state + dt * k))\n"
        "return list(state)",
    ],
    "recovery_rate": [
        "n = k_n / (u_max / sigma - 1)\nreturn (u_max - sigma) ** 2 / (u_max * k_n) * (total - n)"
    ],
}

WRONG = {
    "monod_uptake": [
        ("return u_max * N / N + k_n", "needs brackets"),
        ("return N / (N + k_n)", "levels off at 1"),
    ],
    "np_rates": [
        (U + "return -U * P, U * P - sigma * P", "dead cells"),
        (U + "return -U + sigma * P, U - sigma * P", "per head"),
        (U + "return -U * P + sigma * P, U * P + sigma * P", "not conserved"),
    ],
    "nutrient_break_even": [
        ("return sigma * k_n / u_max", "straight line"),
        ("return sigma * k_n / (sigma - u_max)", "negative"),
        ("return round(sigma * k_n / (u_max - sigma), 3)", "do not round"),
    ],
    "euler_path": [
        (LOOP.format("y += dt * rates(i * dt, y)"), "`state += ...`"),
        (LOOP.format("y = y + rates(i * dt, y)"), "whole day"),
        (LOOP.format("y = y + dt * rates(0, y)"), "stands still"),
        (LOOP.format("y = y + dt * rates(dt, y)"), "stands still"),
        (LOOP.format("y = y + dt * rates(y)"), "the time, then the state"),
        (LOOP.format("y = y + dt * rates(y, i * dt)"), "the time, then the state"),
        (LOOP.format("y = y + dt * rates"), "used as if it were a number"),
        (LOOP.format("y = y + dt * rates(i, y)"), "number of the step"),
        (LOOP.format("y = y + dt * rates(i * dt, y)") + "[1:]", "One state is missing"),
        (
            LOOP.format("y = y + dt * rates(i * dt, y)").replace("    path.", "path."),
            "inside the loop",
        ),
        (
            LOOP.format("y = y + dt * rates(i * dt, y)").replace("return", "    return"),
            "`return` is inside",
        ),
    ],
    "accurate_end": [
        ("return solve_ivp(rates, (0, t_end), start).y[:, -1]", "default tolerances"),
        ("return solve_ivp(rates, (0, t_end), start, rtol=1e-9, atol=1e-8).y[:, -1]", "`atol`"),
        ("return solve_ivp(rates, (0, t_end), start).y[-1]", "row for each state"),
        ("return solve_ivp(rates, t_end, start).y[:, -1]", "as a pair"),
    ],
    "my_longest_step": [
        (RATE + "my_longest_step = 1 / r", "starts to overshoot"),
        (RATE + "my_longest_step = 2 / (w.sigma * (w.total - n))", "its slope"),
    ],
    "heun_step": [
        ("k = rates(t, state)\nreturn state + dt * (k + rates(t, state + dt * k)) / 2", "t + dt"),
        ("k = rates(t, state)\nreturn state + dt * (k + rates(t + dt, state + dt * k))", "mean"),
    ],
    "recovery_rate": [
        (
            "n = sigma * k_n / (u_max - sigma)\nreturn u_max * k_n / (n + k_n) ** 2 * total",
            "stays dissolved",
        ),
        ("return sigma * (total - sigma * k_n / (u_max - sigma))", "its slope"),
    ],
}
