# %% [markdown]
# # Lab 01. What ends a bloom?
#
# Winter storms stir nutrients up to the surface of the sea. When the light returns, the algae there
# double day after day, until the water is green enough to see from space. Then they stop. What
# decides how large the bloom gets, and how much nutrient it leaves behind? In this lab you build
# the smallest model that can answer, and learn how a computer solves it, and how it can fail to.
#
# **You will learn to**
#
# - turn a story about nutrient and phytoplankton into two differential equations;
# - use conservation and a break-even point to predict the end of a bloom;
# - write Euler's method, and recognise when it goes wrong;
# - use a real solver, and ask it for the accuracy that you need.
#
# **Time:** about 115 minutes, in two sittings of 50 and 65. **Before this:** lab 00, derivatives,
# and Python's `for` loop. The [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import plankton_lab as plab

lab = plab.Lab("01_nutrient_phytoplankton")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. How large does a bloom get?
#
# ## 1. Two boxes
#
# Picture a sealed, stirred bottle of seawater in steady light. We assume that nitrogen is the only
# thing that the algae can run short of, and that it has two forms: dissolved nutrient $N$, and
# nitrogen built into living phytoplankton $P$. We measure both in micromoles of nitrogen per litre
# (µM N), so that they can be added. Living cells take up nutrient, and dead ones decay to nutrient
# at once.

# %% jupyter={"source_hidden": true}
# Draws the two boxes and the fluxes between them.
plab.box_diagram(
    {"N": (0, 0), "P": (1.3, 0)},
    [("N", "P", "uptake $UP$"), ("P", "N", "death $\\sigma P$")],
)
plt.show()

# %% [markdown]
# Each arrow is a *flux* of nitrogen, in µM N per day. Twice as many cells take up twice as much,
# and twice as many of them die, so each flux is a *rate per head* times $P$. The mortality $\sigma$
# (sigma) is a constant. The uptake rate $U$ depends on the nutrient: in poor water a cell takes
# every molecule that reaches it, and in rich water its pumps are all busy. Monod's curve has both
# properties:
#
# $$U = U_{\max}\,\frac{N}{N + k_N}.$$
#
# | symbol | in code | meaning | value |
# |:--|:--|:--|:--|
# | $U_{\max}$ | `u_max` | top uptake rate | 1 per day |
# | $k_N$ | `k_n` | half-saturation: the $N$ at which $U$ is half of $U_{\max}$ | 1 µM N |
# | $\sigma$ | `sigma` | phytoplankton mortality | 0.1 per day |
#
# ### Exercise 1: Monod uptake
#
# Write the uptake rate $U$ as a function. Use its arguments, not the values in the table: the check
# will try other algae.


# %%
def monod_uptake(N, u_max, k_n):
    """Return the uptake rate U, per day, when the nutrient concentration is N."""
    ### BEGIN SOLUTION
    # The fraction rises from 0 towards 1, and is one half at N = k_n.
    return u_max * N / (N + k_n)
    ### END SOLUTION


# %%
lab.check("monod_uptake")

# %% jupyter={"source_hidden": true}
# Draws Monod's curve for three algae, with your values as dots once exercise 1 passes.
levels = np.linspace(0, 5, 301)
fig, ax = plt.subplots(figsize=(7, 3.5))
for half, style in [(0.2, ":"), (1.0, "-"), (3.0, "--")]:
    curve = 1 - half / (levels + half)
    ax.plot(levels, curve, style, color=plab.COLOURS["P"], label=f"$k_N$ = {half:g} µM N")
if lab.passed("monod_uptake"):
    yours = [lab.answer("monod_uptake")(level, 1.0, 1.0) for level in levels[15::30]]
    ax.plot(levels[15::30], yours, "wo", mec="k", label="yours")
ax.axhline(0.1, color="0.5", linewidth=1, label="mortality σ")
ax.set(xlabel="nutrient N (µM N)", ylabel="uptake rate U (1/day)")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# All three algae have the same top rate, but the one with a small $k_N$ comes close to it in much
# poorer water. Where a curve lies above the grey line, uptake beats death and the algae multiply.
#
# ## 2. The equations
#
# A box changes at the rate of the arrows that enter it, less the arrows that leave. For the
# nutrient, death comes in and uptake goes out:
#
# $$\frac{dN}{dt} = -UP + \sigma P.$$
#
# This is a *differential equation*. It does not say how much nutrient there is, but how fast the
# amount is changing, given the present *state* $(N, P)$.
#
# ### Exercise 2: the NP equations
#
# Read $dP/dt$ off the diagram, and code both rates. A function returns two values when you put a
# comma between them: `return a, b`. For $U$, write the formula again or call your
# `monod_uptake(N, u_max, k_n)`.


# %%
def np_rates(N, P, u_max, k_n, sigma):
    """Return the two rates of change dN/dt and dP/dt, in that order."""
    ### BEGIN SOLUTION
    # Compute each arrow once. What one box loses, the other gains.
    uptake = u_max * N / (N + k_n) * P
    death = sigma * P
    return -uptake + death, uptake - death
    ### END SOLUTION


# %%
lab.check("np_rates")

# %% [markdown]
# The two rates add up to zero, so the total $N_T = N + P$ never changes. We say that nitrogen is
# *conserved*. This is the first thing to test in any run of a closed model.
#
# The library has the same equations as `plab.NP()`, and `plab.simulate` solves them from a start
# that you give as a dictionary. **Predict** before you run the next cell: a trace of phytoplankton
# meets 2 µM N of nutrient. Will the nutrient fall to zero?

# %%
model = plab.NP()
run = plab.simulate(model, {"N": 2.0, "P": 0.01}, t_end=30)
print(f"On day 30: N = {run.final['N']:.4f} and P = {run.final['P']:.4f} µM N")

ax = plab.plot(run)
ax.plot(run.t, run["N"] + run["P"], ":", color="0.5", label="N + P")
ax.legend(loc="center right")
plt.show()

# %% [markdown]
# The bloom starts slowly, takes nearly all the nutrient within a few days, and stops. The dotted
# total stays flat, as it must. But 0.1111 µM N of nutrient is left over, and stays. Why?
#
# ## 3. Breaking even
#
# Divide the phytoplankton's equation by $P$ to get their *growth per head*, which is $U - \sigma$.
# It is positive in rich water and negative in poor water. In between lies one concentration, the
# *break-even nutrient* $N^*$, at which a cell just replaces itself.
#
# ### Exercise 3: the break-even nutrient
#
# Solve $U(N^*) = \sigma$ for $N^*$ on paper, and code the result. Assume that $U_{\max} > \sigma$.


# %%
def nutrient_break_even(u_max, k_n, sigma):
    """Return the nutrient concentration N* at which phytoplankton neither grow nor decline."""
    ### BEGIN SOLUTION
    # u_max N / (N + k_n) = sigma, so u_max N = sigma N + sigma k_n. Collect the terms in N.
    return sigma * k_n / (u_max - sigma)
    ### END SOLUTION


# %%
lab.check("nutrient_break_even")

# %% [markdown]
# A state in which nothing changes is an *equilibrium*. A bloom ends in one: the nutrient is at
# $N^*$, and conservation puts all the rest, $N_T - N^*$, into phytoplankton. Test this with the
# sliders. Which of them move the final $N$, and which only the final $P$? Can you find two ways to
# prevent the bloom? (Close to that border, 60 days are too few for the bottle to settle.)

# %%
plab.explore(
    plab.NP(), {"N": 2.0, "P": 0.01}, t_end=60, N=(0.05, 4), k_n=(0.1, 3), sigma=(0.02, 0.8)
)

# %% [markdown]
# **Question 01.A** (3 points). A survey finds the same low nutrient concentration in two bays in
# summer, and concludes that they receive the same amount of nitrogen. Use the model to say why this
# does not follow, and what the survey should measure as well. Has uptake stopped in these bays?

# %% [markdown]
# **Answer 01.A**
#
# ### BEGIN SOLUTION
# After a bloom the nutrient sits at $N^*$, which depends on the algae ($U_{\max}$, $k_N$ and
# $\sigma$) and not on the supply. Two bays with the same algae show the same $N$ however much
# their totals differ, as long as both are above $N^*$. The difference is in the phytoplankton,
# $P = N_T - N^*$, so the survey should measure those too, or total nitrogen. Uptake has not
# stopped: it goes on at just the rate at which dead cells return their nitrogen.
# ### RUBRIC
# - Says that N settles at N*, which depends on the algae and not on the total.
# - Says that extra nitrogen ends up in P, so that P or the total should be measured.
# - Says that uptake continues, in balance with death and recycling.
# ### END SOLUTION

# %% [markdown]
# So a bloom ends when it has drawn the nutrient down to the level at which its cells just break
# even. If the total is below $N^*$, there is no bloom at all. This is a good place to stop.

# %% [markdown]
# ## Part 2. Can you trust the computer's curve?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 4. How a computer solves it
#
# The equations give only rates. How did `simulate` get a curve from them? The oldest idea is
# Euler's: pretend that the rates stay as they are for a short step $\Delta t$, move the state on,
# and then work out the rates afresh.
#
# $$\text{state}(t + \Delta t) \approx \text{state}(t) + \Delta t \times
#   \text{rates}\big(t, \text{state}(t)\big).$$
#
# If the state is a NumPy *array*, one line of arithmetic moves $N$ and $P$ together, because arrays
# add and multiply entry by entry. Lists do not:

# %%
print("a list: ", 2 * [1.0, 5.0])
print("an array:", 2 * np.array([1.0, 5.0]))

# %% [markdown]
# Solvers expect a model as one function, `rates(t, state)`, that takes the time and the state and
# returns all the rates. Here is our bottle in that form, and its first step of half a day, by hand:


# %%
def bottle_rates(t, state):
    return np.array(plab.NP().rates(t, state))


seeded = np.array([2.0, 0.01])  # N and P at t = 0
print("rates at t = 0:  ", bottle_rates(0, seeded))
print("state at t = 0.5:", seeded + 0.5 * bottle_rates(0, seeded))

# %% [markdown]
# ### Exercise 4: Euler's method
#
# Repeat that step in a loop, for any model. Python can hand a function to another function just like
# a number: the argument `rates` is a function like `bottle_rates`, and `start` an array like `seeded`.
# Collect the states in a list (`path.append(...)` adds one), beginning with the start itself. The
# check's rates change with time, as if the light flickered, so keep track of $t$, which starts at 0.


# %%
def euler_path(rates, start, dt, steps):
    """Take `steps` Euler steps of length dt. Return all the steps + 1 states, the start first."""
    ### BEGIN SOLUTION
    state = start
    path = [state]
    for step in range(steps):
        t = step * dt
        # This makes a new array. `state += ...` would also change those already in the list.
        state = state + dt * rates(t, state)
        path.append(state)
    return path
    ### END SOLUTION


# %%
lab.check("euler_path")

# %% [markdown]
# **Predict:** with longer steps, will Euler's bloom come too early or too late? (During a step it
# uses the growth from the step's start.) The next cell runs your stepper if it has passed, and a
# stand-in if not.


# %% jupyter={"source_hidden": true}
# Draws 30 days of Euler steps of three lengths, over the accurate solution.
def euler_bloom(dt, days):
    """The N and P after each step."""
    steps = round(days / dt)
    if lab.passed("euler_path"):
        return lab.answer("euler_path")(bottle_rates, np.array([2.0, 0.01]), dt, steps).T
    # A stand-in for this one bottle, which moves each step's net growth from N to P.
    N, P = np.full(steps + 1, 2.0), np.full(steps + 1, 0.01)
    for i in range(steps):
        moved = dt * (0.9 - 1 / (N[i] + 1)) * P[i]
        N[i + 1], P[i + 1] = N[i] - moved, P[i] + moved
    return np.array([N, P])


accurate = plab.simulate(plab.NP(), {"N": 2.0, "P": 0.01}, t_end=30)
fig, axes = plt.subplots(1, 3, figsize=(10, 3.4), sharey=True, layout="constrained")
for length, ax in zip([0.1, 1.0, 1.5], axes, strict=True):
    stepped = euler_bloom(length, 30)
    for name, row in zip("NP", stepped, strict=True):
        ax.plot(accurate.t, accurate[name], color="0.5", alpha=0.5, linewidth=4, zorder=1)
        ax.plot(length * np.arange(len(row)), row, ".-", ms=3, color=plab.COLOURS[name], label=name)
    ax.axhline(0, color="0.5", linewidth=0.6)
    ax.set(title=f"Δt = {length} d", xlabel="time (days)")
    lowest, drift = stepped[0].min(), np.abs(stepped.sum(axis=0) - 2.01).max()
    print(f"Δt = {length}: lowest N = {lowest:6.3f}, largest error in the total = {drift:.0e} µM N")
axes[0].set_ylabel("concentration (µM N)")
axes[0].legend()
plt.show()

# %% [markdown]
# The thick grey curves are the accurate solution. With a step of 0.1 day, Euler follows them well.
# With 1 day, the bloom is late, because each step misses the growth of the cells born during it.
# With 1.5 days the result is nonsense: a step takes more nutrient than the bottle holds, the next
# overcorrects, and the zigzag never dies down. Yet the total is right to rounding error in all
# three runs.
#
# **Question 01.B** (2 points). A colleague's model shows a nutrient that jumps up and down at every
# time step, and they announce a new kind of plankton cycle. "It can't be a numerical error," they
# say, "because nitrogen is conserved." Why does Euler's method conserve nitrogen even when its
# result is nonsense? What test would settle whether the cycle is real?

# %% [markdown]
# **Answer 01.B**
#
# ### BEGIN SOLUTION
# Each Euler step adds to one box exactly what it takes from the other, however wrong that amount
# is, so the total is conserved even in a useless run. The test is to repeat the run with half the
# step, or with a better solver. A real cycle keeps its period and its size. A numerical one changes
# with the step, and vanishes when the step is short enough.
# ### RUBRIC
# - Explains that a stepper conserves the total even when its fluxes are wrong.
# - Proposes a shorter step or a better solver, under which a real cycle would not change.
# ### END SOLUTION

# %% [markdown]
# ## 5. A real solver
#
# A real solver looks at the rates several times in each step, estimates its own error, and shortens
# the step wherever that error is too large. SciPy's is `solve_ivp`. Here it solves $dy/dt = -y$
# from $y = 1$, whose exact solution is $e^{-t}$:


# %%
def decay(t, state):
    return -state


result = solve_ivp(decay, (0, 5), [1.0])  # the rates, the first and last time, the start
print("times that it chose:", result.t.round(2))
print("shape of result.y:  ", result.y.shape, "= one row for each state, one column for each time")
print("the last state:     ", result.y[:, -1])  # : means every row, and -1 the last column
print("the exact value:    ", np.exp(-5))  # np.exp(x) is e to the power x

# %% [markdown]
# It needed only a handful of steps, but its third digit is not to be trusted. By default it allows
# each step a relative error `rtol=1e-3` and an absolute error `atol=1e-6`. You can pass smaller
# *tolerances* under those names. The absolute one matters for plankton, since a population far
# below `atol` is, to the solver, as good as zero.
#
# ### Exercise 5: ask for accuracy
#
# Use `solve_ivp` to find the state at `t_end`, correct to one part in 100,000. The check starts
# some of its blooms from as little as $10^{-6}$ µM N of phytoplankton.


# %%
def accurate_end(rates, start, t_end):
    """Solve from `start` at time 0, and return the state (all of its entries) at t_end."""
    ### BEGIN SOLUTION
    # Errors add up over the steps, so ask for much more than is needed in the end.
    # atol must be far below the smallest population, or its early growth is not controlled.
    result = solve_ivp(rates, (0, t_end), start, rtol=1e-9, atol=1e-15)
    return result.y[:, -1]  # every row (state) of the last column (time)
    ### END SOLUTION


# %%
lab.check("accurate_end")

# %% [markdown]
# From now on `plab.simulate` will do this chore. It uses such a solver with tight tolerances, and
# never lets a population go negative.
#
# ## 6. How long may a step be?
#
# Large ocean models still take fixed steps, so it pays to know why the step of 1.5 days failed.
# Near the end of the bloom, let $x = N - N^*$ be the small surplus of nutrient. Over so short a
# stretch Monod's curve is nearly straight, so the surplus raises the growth per head, $U - \sigma$,
# from zero to $x$ times the curve's slope. By the quotient rule, that slope is
#
# $$U'(N) = \frac{U_{\max}\,k_N}{(N + k_N)^2}.$$
#
# The phytoplankton, at about $P = N_T - N^*$, then use the surplus up:
#
# $$\frac{dx}{dt} = -(U - \sigma)\,P \approx -r\,x, \qquad r = U'(N^*)\,(N_T - N^*).$$
#
# ### Step (no points): the rate of recovery
#
# Code $r$, the rate per day at which a small surplus disappears. You may call your
# `nutrient_break_even`.


# %%
def recovery_rate(u_max, k_n, sigma, total):
    """Return r, per day, for a bottle that holds `total` nitrogen."""
    ### BEGIN SOLUTION
    n_star = sigma * k_n / (u_max - sigma)
    # The slope of Monod's curve at N*, times the phytoplankton that the bloom ends with.
    return u_max * k_n / (n_star + k_n) ** 2 * (total - n_star)
    ### END SOLUTION


# %%
lab.check("recovery_rate")

# %% [markdown]
# One Euler step turns $x$ into $x - \Delta t\,r\,x$, so it multiplies the surplus by
# $1 - r\,\Delta t$. If that factor is negative, the step overshoots. The zigzag still dies away, as
# long as each overshoot is smaller than the last. Here is your own water:

# %%
water

# %% [markdown]
# ### Exercise 6: the longest step for your own bloom
#
# What is the longest step, in days, for which Euler's method still shrinks a small surplus in your
# water? Compute it from `water.u_max` and the other values, or give it to four significant figures.
# To test your reasoning: the bottle above, with a total of 2.01 µM N, should give 1.300 days,
# between the step that settled and the one that did not.

# %%
### BEGIN SOLUTION
my_n_star = water.sigma * water.k_n / (water.u_max - water.sigma)
my_rate = water.u_max * water.k_n / (my_n_star + water.k_n) ** 2 * (water.total - my_n_star)
# The surplus shrinks as long as the factor 1 - r dt is above -1.
my_longest_step = 2 / my_rate
### END SOLUTION

# %%
lab.check("my_longest_step")

# %% [markdown]
# ## Summary
#
# - A model is bookkeeping: each box changes by what flows in less what flows out.
# - In a closed bottle with more nitrogen than $N^*$, a bloom ends when it has drawn the nutrient
#   down to that level. The algae set how much nutrient is left, and the total sets how many algae
#   there are.
# - Euler's method fails when its step is long compared with the model's fastest process. Trust a
#   result when a shorter step, or a tighter tolerance, no longer changes it.

# %%
lab.progress()

# %% [markdown]
# ## Going further: a better step (optional)
#
# Heun's method takes a trial Euler step, works out the rates at its end, and then takes the real
# step with the mean of the rates at both ends. Write one such step.


# %%
def heun_step(rates, t, state, dt):
    """Return the state at t + dt, after one step of Heun's method. `state` is an array."""
    ### BEGIN SOLUTION
    at_start = rates(t, state)
    at_end = rates(t + dt, state + dt * at_start)  # where an Euler step would land
    return state + dt * (at_start + at_end) / 2
    ### END SOLUTION


# %%
lab.check("heun_step")

# %% jupyter={"source_hidden": true}
# Prints the error of each method for ever shorter steps; Heun's once your step passes.
on_day_8 = plab.simulate(plab.NP(), {"N": 2.0, "P": 0.01}, times=[8]).final["P"]
print("Δt (days)   error in P on day 8 (µM N)")
for length in [0.08, 0.04, 0.02, 0.01]:
    line = f"{length:8}    Euler {abs(euler_bloom(length, 8)[1, -1] - on_day_8):.4f}"
    if lab.passed("heun_step"):
        reached = np.array([2.0, 0.01])
        for count in range(round(8 / length)):
            reached = lab.answer("heun_step")(bottle_rates, count * length, reached, length)
        line += f"    Heun {abs(reached[1] - on_day_8):.6f}"
    print(line)

# %% [markdown]
# Once the steps are this short, halving them only halves Euler's error. We call such a method
# *first order*: each further correct digit costs ten times the work. Heun's error falls to a
# quarter, so his method is *second order*.

# %% [markdown]
# ## References
#
# - Choi, J.-G. (2025). *Ecosystem modeling III: adding zooplankton and biological oscillation.*
#   Lecture, University of New Hampshire. The NP model is its recap, and the values are its own.
