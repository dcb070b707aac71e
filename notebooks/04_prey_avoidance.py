# %% [markdown]
# # Lab 04. Can a slow alga win by tasting bad?
#
# Many of the algae behind harmful blooms, which close shellfish beds and kill fish, are poor
# growers. In a flask, an ordinary diatom leaves them far behind. How can they take over a whole bay,
# and why so often a polluted one? One answer is that grazers avoid them. In this lab, the lecture's
# second experiment, you put a fast, tasty alga and a slow, inedible one in the same bottle.
#
# **You will learn to**
#
# - predict the winner when two species compete for one nutrient;
# - use an invasion rate to derive the condition for coexistence;
# - test a theory with a sensitivity experiment;
# - explain why added nitrogen can feed a harmful bloom and nothing else.
#
# **Time:** about 120 minutes, in two sittings of 65 and 55. **Before this:** labs 02 and 03. The
# [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("04_prey_avoidance")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. When can the slow alga get in?
#
# ## 1. Four boxes
#
# Take the sealed bottle of lab 02, with tidy grazers, and call its alga $P_1$. Add a second alga,
# $P_2$, which lives on the same nutrient, and which the zooplankton never eat.

# %% jupyter={"source_hidden": true}
# Draws the four boxes and the fluxes between them.
plab.box_diagram(
    {"P2": (-1.2, 0), "N": (0, 0), "P1": (0.8, 1), "Z": (1.6, 0)},
    [
        ("N", "P1", "$U_1P_1$"),
        ("P1", "N", "$\\sigma_1 P_1$"),
        ("N", "P2", "$U_2P_2$"),
        ("P2", "N", "$\\sigma_2 P_2$"),
        ("P1", "Z", "$GZ$"),
        ("Z", "N", "$\\xi Z$"),
    ],
)
plt.show()

# %% [markdown]
# Each alga has its own mortality and its own Monod curve. The grazing rate depends only on the food
# that the grazers accept:
#
# $$U_1 = U_{\max,1}\frac{N}{N + k_{N,1}}, \qquad U_2 = U_{\max,2}\frac{N}{N + k_{N,2}}, \qquad
#   G = R_m\left(1 - e^{-\Lambda P_1}\right).$$
#
# The lecture gives no values for this model, so these are ours. $P_1$ and $Z$ are as in lab 02, and
# $P_2$ pays for its defence by growing half as fast.
#
# | meaning | $P_1$ | $P_2$ | $Z$ |
# |:--|:--|:--|:--|
# | top rate of uptake or grazing (per day) | `u_max1` = 1 | `u_max2` = 0.5 | `r_m` = 0.5 |
# | half-saturation (µM N) | `k_n1` = 1 | `k_n2` = 1 | |
# | Ivlev constant (per µM N) | | | `ivlev` = 1 |
# | mortality (per day) | `sigma1` = 0.1 | `sigma2` = 0.1 | `xi` = 0.15 |
#
# ### Exercise 1: the equations
#
# Write the four rates from the diagram. In all of this lab's exercises the parameters come in
# `model`, under the names in the table: `model.u_max1`, `model.sigma2` and so on.


# %%
def avoidance_rates(N, P1, P2, Z, model):
    """Return dN/dt, dP1/dt, dP2/dt and dZ/dt, in that order."""
    return ...  # replace this line with your answer


# %%
lab.check("avoidance_rates")

# %% [markdown]
# **Question 04.A** (2 points). This is the lecture's first question. What is the key difference
# between the equations of $P_1$ and $P_2$? Divide each by its population, and say what each alga's
# growth per head depends on.

# %% [markdown]
# **Answer 04.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 2. Without the grazer
#
# First leave the zooplankton out. **Predict:** if the slow alga starts a hundred times as abundant
# as the fast one, which will hold the bottle in the end, or will they share it?

# %%
model = plab.PreyAvoidance()
run = plab.simulate(model, {"N": 1.0, "P1": 0.001, "P2": 0.1, "Z": 0.0}, t_end=200)
plab.plot(run, states=["N", "P1", "P2"])
plt.show()
print(f"On day 200: N = {run.final['N']:.3f} µM N")

# %% [markdown]
# The head start buys $P_2$ a bloom, and no more. Watch the nutrient. At the peak of that bloom it
# has fallen to the break-even level of $P_2$. That is still enough for $P_1$, which goes on growing
# and draws the nutrient down to 0.111 µM N, where $P_2$ starves. In steady surroundings, two
# species that are limited by the same single resource cannot share it for long. This is
# *competitive exclusion*.
#
# ### Exercise 2: who wins?
#
# Name the winner for any pair of algae, without a simulation. Each could live in the bottle alone.
# They may differ in all three of their traits, so think about what decided the contest above.


# %%
def winner_without_grazers(model):
    """Return "P1" or "P2": the alga that excludes the other when Z = 0."""
    return ...  # replace this line with your answer


# %%
lab.check("winner_without_grazers")

# %% [markdown]
# ## 3. The grazer opens a door
#
# Now put the zooplankton back, and ask our usual question: can $P_2$ grow when it is rare? While it
# is rare it changes nothing, so the rest of the bottle is just the NPZ model at its equilibrium.
# The growth per head of a rare newcomer in such a settled community is its *invasion rate*. Here it
# is $U_2(N) - \sigma_2$, at whatever $N$ the residents leave.

# %% jupyter={"source_hidden": true}
# Draws the nutrient that P1 and Z leave, and the invasion rate of P2 on it.
model = plab.PreyAvoidance()
totals = np.linspace(0.12, 1.5, 47)
left_over = np.array([plab.equilibria(plab.NPZ(), total=t)[-1].state["N"] for t in totals])
invasion_rate = model.u_max2 * left_over / (left_over + model.k_n2) - model.sigma2

fig, axes = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
axes[0].plot(totals, left_over, color=plab.COLOURS["N"])
axes[0].axhline(0.25, color=plab.COLOURS["P2"], linestyle=":", label="break-even level of P2")
axes[0].legend()
axes[0].set(xlabel="total nitrogen (µM N)", ylabel="N left by P1 and Z (µM N)")
axes[1].plot(totals, invasion_rate, color=plab.COLOURS["P2"])
axes[1].axhline(0, color="0.5", linewidth=1)
axes[1].set(xlabel="total nitrogen (µM N)", ylabel="invasion rate of P2 (1/day)")
plt.show()

# %% [markdown]
# On the flat stretch the water is too poor for grazers, and $P_1$ keeps the nutrient low. Once the
# grazers can live, they pin $P_1$ at their own break-even level $P_1^*$, and it can no longer use up
# what is added. The nutrient rises with the total, until it is enough for $P_2$.
#
# We can find that total exactly. At the threshold $P_2$ is still too rare to count, and each of the
# three populations just breaks even. That gives three conditions:
#
# | this population breaks even | so | which fixes |
# |:--|:--|:--|
# | $P_2$ | $U_2(N) = \sigma_2$ | $N$ |
# | $Z$ | $G(P_1) = \xi$ | $P_1$ |
# | $P_1$ | $U_1(N)\,P_1 - \sigma_1 P_1 - G(P_1)\,Z = 0$ | $Z$ |
#
# ### Exercise 3: the state at the threshold
#
# Solve them in that order. You have solved one like each before: in labs 01, 02 and 03.


# %%
def state_at_threshold(model):
    """Return the N, P1 and Z at which all three populations break even."""
    return ...  # replace this line with your answer


# %%
lab.check("state_at_threshold")

# %% [markdown]
# ### Exercise 4: the size of the bloom
#
# Those three conditions do not mention the total, or $P_2$. So they must also hold at any
# equilibrium where $P_2$ is plentiful. You are handed the three values of exercise 3. Use the
# conservation of nitrogen to predict $P_2$ at equilibrium. Your function must also be right for a
# bottle below the *coexistence threshold*, the least total at which $P_2$ can live.


# %%
def predicted_bloom(total, N, P1, Z):
    """Return P2 at equilibrium, given the N, P1 and Z at which all three break even."""
    return ...  # replace this line with your answer


# %%
lab.check("predicted_bloom")

# %% [markdown]
# In theory, then, the slow alga can get in only with the grazers' help, and only if the water is
# rich enough. Part 2 puts that to the test. This is a good place to stop.

# %% [markdown]
# ## Part 2. What does added nitrogen feed?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 4. The sensitivity experiment
#
# A theory should be tested by a method that does not share its assumptions. In a *sensitivity
# experiment* you change one thing, hold all else fixed, and record the outcome. The lecture's second
# task is to do that for the total nitrogen, and to show that both algae can coexist.
#
# ### Exercise 5: vary the total
#
# For each total, run `model` for 2000 days. Start $P_1$, $P_2$ and $Z$ at 0.01 µM N each, with the
# rest of the total as nutrient. The states are named `"N"`, `"P1"`, `"P2"` and `"Z"`.


# %%
def sensitivity_experiment(model, totals):
    """Return two lists: the final P1 for each total, and the final P2 for each total."""
    return ...  # replace this line with your answer


# %%
lab.check("sensitivity_experiment")

# %% [markdown]
# In the next figure the lines are the stable equilibria, which the library finds from the equations
# without running them. Your simulations appear as dots once exercise 5 passes, and the threshold
# that follows from your exercise 3 as a grey line once that does.

# %% jupyter={"source_hidden": true}
# Draws the stable equilibria against the total, with your results on top.
model = plab.PreyAvoidance()
diagram = plab.bifurcations(model, "total", (0.05, 2))
fig, ax = plt.subplots(figsize=(8, 4.2))
for name in model.states:
    ax.plot([], [], color=plab.COLOURS[name], label=name)
    for branch in diagram.branches:
        ax.plot(branch.values[branch.stable], branch[name][branch.stable], color=plab.COLOURS[name])
if lab.passed("sensitivity_experiment"):
    totals = np.linspace(0.1, 2, 20)
    yours = lab.answer("sensitivity_experiment")(model, totals)
    for name, ends in zip(["P1", "P2"], yours, strict=True):
        ax.plot(totals, ends, "o", color=plab.COLOURS[name], label=f"{name}, your runs")
if lab.passed("state_at_threshold"):
    ax.axvline(
        lab.answer("state_at_threshold")(model).sum(),
        color="0.5",
        linewidth=1,
        label="your threshold",
    )
ax.set(xlabel="total nitrogen (µM N)", ylabel="concentration in the end (µM N)")
ax.legend(loc="upper left")
plt.show()

entries = [point.value for point in diagram.points if point.changes_stability]
print("P1 enters at a total of {:.3f}, Z at {:.3f} and P2 at {:.3f} µM N.".format(*entries))
print("At a total of 2:", plab.equilibria(model, total=2)[-1])

# %% [markdown]
# Each bend marks the entry of one more population. After the last, three of the lines are flat.
#
# **Question 04.B** (3 points). This is the lecture's second question. From the experiment, over
# what totals do the two algae coexist, and does that agree with your theory? Why does competitive
# exclusion not apply there? What would happen in such a bottle if a disease killed the zooplankton?

# %% [markdown]
# **Answer 04.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 5. A harmful bloom
#
# Watch a rich bottle below. The edible alga blooms first, and the harmful one takes over only after
# the grazers have cleared the way. Then try these, one at a time:
#
# - Kill the grazers faster, with `xi`. **Predict** first whether the harmful bloom gains or loses,
#   and the grazers themselves.
# - Slow the harmful alga down, with `u_max2`. How slow can it be and still take over?
# - Raise the nutrient past 5 µM N. Does the bottle still settle?

# %%
seeded = {"N": 2.0, "P1": 0.01, "P2": 0.01, "Z": 0.01}
model = plab.PreyAvoidance()
plab.explore(model, seeded, t_end=500, N=(0.2, 7), xi=(0.05, 0.45), u_max2=(0.15, 0.9))

# %% [markdown]
# The first of these has a surprise in it. Here are the equilibria, at a total of 2.03 µM N:

# %% jupyter={"source_hidden": true}
# Prints the equilibrium for four mortalities of the grazers.
print("  xi       N      P1      P2       Z")
for mortality in [0.15, 0.30, 0.35, 0.42]:
    points = plab.equilibria(plab.PreyAvoidance(xi=mortality), total=2.03)
    state = next(point.state for point in points if point.stable)
    print(f"{mortality:4.2f}", *(f"{amount:7.3f}" for amount in state.values()))

# %% [markdown]
# Killing the grazers harms the alga that they never eat, because it frees its rival. Stranger
# still, raising $\xi$ from 0.15 to 0.30 gives *more* grazers, 0.305 µM N in place of 0.238. Your
# $Z$ of exercise 3, with $P_1^*$ above the line and $\xi$ below it, shows why. $P_2$ pins the
# nutrient, so $U_1$ does not
# change. But a grazer is filling up: to eat twice as fast it needs more than twice the food, so
# $P_1^*$ rises faster than $\xi$. The nitrogen for both comes out of $P_2$. Once that is gone, the
# grazers decline.
#
# Very rich bottles swing, as in lab 03. Does $P_2$ bring the Hopf point nearer, or push it away?

# %%
for name, community in [("Without", plab.NPZ()), ("With", plab.PreyAvoidance())]:
    hopf = plab.bifurcations(community, "total", (1, 6)).points[-1]
    print(f"{name} P2, swings begin at a total of {hopf.value:.2f} µM N.")

# %% [markdown]
# The paradox of enrichment is still there, but with our values it comes later: at 4.72 µM N in
# place of 2.60. The inedible alga soaks up nitrogen that would have fuelled the swings, so a calm
# bay is not always a healthy one. (This is no law. With `u_max2` = 0.9 and `xi` = 0.3 the swings
# begin at 2.91 with it, and at 3.58 without.)
#
# **Question 04.C** (3 points). A bay with a harmful bloom has a total of 2 µM N. Its managers lower
# that a little each year, to 0.7 µM N, and judge their success by the dissolved nutrient alone. What
# will their record show? At what stage does the real benefit come, compared with that record? Name
# one assumption of the model that you would check before advising them.

# %% [markdown]
# **Answer 04.C**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 6. Your own water
#
# Your bay has its own plankton. Its shellfish beds must close if the harmful alga exceeds
# `water.safe_p2`, in µM N.

# %%
water

# %% [markdown]
# ### Exercise 6: set a limit for your bay
#
# What is the largest total nitrogen, in µM N, at which the beds can stay open once the bay has
# settled? Compute it from the values in `water`, or give it to four significant figures. (`water` has
# the same names as `model`, so you can pass it to your own functions.)

# %%
my_nitrogen_limit = ...  # replace the dots with your answer

# %%
lab.check("my_nitrogen_limit")

# %% [markdown]
# ## Summary
#
# - Of two ungrazed algae on one nutrient in a steady bottle, the one with the lower break-even
#   level excludes the other.
# - A grazer that eats only the better competitor lets both live, if the water is rich enough. The
#   threshold is where the newcomer's invasion rate passes zero.
# - From there until the bottle starts to swing, all further nitrogen goes to the inedible alga.

# %%
lab.progress()

# %% [markdown]
# ## Going further: the price of a defence (optional)
#
# How slowly can the harmful alga grow, and still invade? Find the lowest `u_max2` that will do, for
# a total at which $P_1$ and $Z$ live together at a stable equilibrium. Compare with the explorer.


# %%
def slowest_invader(model, total):
    """Return the u_max2 at which the invasion rate of P2 is zero. Ignore model.u_max2."""
    return ...  # replace this line with your answer


# %%
lab.check("slowest_invader")

# %% [markdown]
# ## References
#
# - Choi, J.-G. (2025). *Ecosystem modeling III: adding zooplankton and biological oscillation.*
#   Lecture, University of New Hampshire. The model and questions 04.A and 04.B are its Lab 2. We give
#   each alga its own mortality throughout, and write the grazing rate in $P_1$.
# - The lecture takes the model from Choi, Lippmann and Harvey (2023), Analytical population dynamics
#   underlying harmful algal blooms triggered by prey avoidance, *Ecological Modelling* 481, 110366.
