# %% [markdown]
# # Lab 03. Why does rich water swing?
#
# You might expect that fertilising the sea would give more of everything, and a safer life for all.
# Yet in lab 02 it was the richest bottle that would not settle: on day 100 its plankton were still
# rising and falling, in steady light and with nothing to disturb them. Will they swing for ever? In
# this lab you learn the tool that answers such questions without waiting, and find the amount of
# nitrogen at which a quiet community starts to boom and bust.
#
# **You will learn to**
#
# - find an equilibrium, and linearise a model about it;
# - read stability, period and damping from eigenvalues;
# - locate a Hopf bifurcation, and tell a limit cycle from a slowly dying swing;
# - explain the paradox of enrichment.
#
# **Time:** about 135 minutes, in two sittings of 80 and 55. **Before this:** lab 02, and the
# product and chain rules. Matrices and eigenvalues are explained here; if they are new to you,
# allow longer for part 1. The [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("03_oscillations")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. Will a bottle come to rest?
#
# ## 1. Two swinging bottles
#
# We keep the NPZ model of lab 02, with tidy grazers ($\gamma = 0$) throughout. A model shows its
# equations and values when it is the last line of a cell. In the exercises you will be handed a
# model like this one, and can read its parameters as `model.u_max`, `model.xi` and so on.

# %%
plab.NPZ()


# %%
def bottle(total):
    """A start with this much nitrogen in all, nearly all of it dissolved."""
    return {"N": total - 0.02, "P": 0.01, "Z": 0.01}


# %% jupyter={"source_hidden": true}
# Draws 100 days of two rich bottles.
fig, axes = plt.subplots(1, 2, figsize=(10, 3.4), sharey=True, layout="constrained")
for amount, ax in zip([2.02, 3.0], axes, strict=True):
    plab.plot(plab.simulate(plab.NPZ(), bottle(amount), t_end=100), ax=ax)
    ax.set_title(f"total nitrogen {amount:g} µM N")
plt.show()

# %% [markdown]
# On the left is the lecture's richest bottle, with $N(0) = 2$; on the right, a richer one. In both,
# the grazers eat the bloom down and starve, which lets the phytoplankton bloom again, and in both each
# peak is lower than the last. **Predict:** which will still be swinging after three years?
#
# ## 2. The point of balance
#
# Swings go round a state at which everything would balance. To find it, set each rate to zero. The
# zooplankton are steady when they gain what they lose, $G(P) = \xi$. That fixes the phytoplankton
# at the break-even level $P^*$ of lab 02. The phytoplankton are steady when
#
# $$U(N)\,P^* - \sigma P^* - G(P^*)\,Z = 0.$$
#
# ### Exercise 1: the grazers that hold the bloom in check
#
# Solve this equation for $Z$, as a function of the nutrient $N$.


# %%
def steady_grazers(N, model):
    """Return the Z at which phytoplankton stay at P* when the nutrient concentration is N."""
    p_star = -np.log(1 - model.xi / model.r_m) / model.ivlev
    return ...  # replace this line with your answer


# %%
lab.check("steady_grazers")

# %% [markdown]
# One unknown is left, and one condition: the three boxes must add up to the total,
# $N + P^* + Z(N) = N_T$. A *root-finder* solves such an equation for you. Give `brentq` a function
# and two values between which its sign changes, and it returns the place where the function is
# zero. That function must take the unknown alone. So we define it *inside* another function, where
# it can use the outer one's arguments too. For example, to solve $x^3 + x = c$ for any positive $c$:


# %%
def solve_cubic(c):
    def excess(x):
        return x**3 + x - c

    # Whatever c is, the excess is negative at x = 0 and positive at x = c.
    return brentq(excess, 0, c)


print(f"For c = 5, x = {solve_cubic(5):.6f}")

# %% [markdown]
# ### Exercise 2: close the budget
#
# Find the nutrient at equilibrium. You are handed the result of exercise 1 as a function of $N$
# alone, `grazers(N)`. Follow the example, and choose two ends that enclose the answer for any
# total at which grazers can live.


# %%
def steady_nutrient(total, p_star, grazers):
    """Return the N at which N, p_star and grazers(N) add up to the total."""

    return ...  # replace this line with your answer


# %%
lab.check("steady_nutrient")

# %% [markdown]
# `plab.equilibria` does this for any model, and also finds the equilibria in which some populations
# are absent. We can see them all in one picture. Since $N = N_T - P - Z$, the pair $(P, Z)$ fixes the
# whole state, and a run is a curve in the *phase plane* of $Z$ against $P$.

# %%
model = plab.NPZ()
for point in plab.equilibria(model, total=2.02):
    print(point)
plab.plot(plab.simulate(model, bottle(2.02), t_end=100), phase=("P", "Z"))
plt.show()

# %% [markdown]
# The dashed curves are *nullclines*, on which one population is for a moment not changing. Below
# the green one the phytoplankton increase, and to the right of the orange one the zooplankton do.
# The equilibrium with all three boxes is where they cross. Follow the run from its start: along the
# bottom as the algae bloom, up and to the left as the grazers catch up, and then round the
# crossing. Will it reach the centre, or stop short on a loop? The library has filled the dot in and
# called it *stable*, without running anything. The next two sections show how it can know.
#
# ## 3. Small disturbances, and the Jacobian
#
# An equilibrium is *stable* if every small disturbance dies away. You met the one-variable case in
# lab 01: a small surplus $x$ obeyed $dx/dt = \lambda x$, where $\lambda$ (lambda) was the slope of
# the rate, there $-r$. The solution, $e^{\lambda t}$, shrinks if $\lambda$ is negative and grows if
# it is positive.
#
# With two variables there are four slopes. Write the model as $dP/dt = f(P, Z)$ and
# $dZ/dt = g(P, Z)$, and let $x$ and $y$ be small surpluses of $P$ and $Z$. Then
#
# $$\frac{dx}{dt} \approx a\,x + b\,y, \quad \frac{dy}{dt} \approx c\,x + d\,y, \qquad
#   J = \begin{pmatrix} a & b \\ c & d \end{pmatrix} =
#   \begin{pmatrix} \partial f/\partial P & \partial f/\partial Z \\
#   \partial g/\partial P & \partial g/\partial Z \end{pmatrix}.$$
#
# A *partial derivative* such as $\partial f/\partial P$ is the ordinary derivative with respect to
# $P$, with $Z$ held fixed. The table $J$ is the *Jacobian matrix*. Its first row says how the
# phytoplankton's rate responds to each population, and its second row how the zooplankton's does.
#
# ### Step (no points): a first Jacobian
#
# Practise on a simpler pair, prey that crowd each other and a predator that is never full:
#
# $$f = P - P^2 - PZ, \qquad g = PZ - \tfrac12 Z.$$
#
# Treat $Z$ as a constant, and the three terms of $f$ give $\partial f/\partial P = 1 - 2P - Z$.
# Find the other three slopes. Python writes the table as a list of rows, `[[a, b], [c, d]]`.


# %%
def pair_jacobian(P, Z):
    """Return the simple pair's Jacobian as two rows: [[df/dP, df/dZ], [dg/dP, dg/dZ]]."""
    return ...  # replace this line with your answer


# %%
lab.check("pair_jacobian")

# %% [markdown]
# ### Exercise 3: the Jacobian of the NPZ model
#
# With the nutrient written as $N = N_T - P - Z$, our model is
#
# $$f = U(N)\,P - \sigma P - G(P)\,Z, \qquad g = G(P)\,Z - \xi Z.$$
#
# Work out the four partial derivatives on paper, for any $P$ and $Z$. Take care with $U$: at a
# fixed total, more $P$ or more $Z$ means less $N$. You will need the slopes of the two response
# curves,
#
# $$U'(N) = \frac{U_{\max}\,k_N}{(N + k_N)^2}, \qquad G'(P) = R_m \Lambda\, e^{-\Lambda P}.$$


# %%
def npz_jacobian(P, Z, total, model):
    """Return the Jacobian as two rows: [[df/dP, df/dZ], [dg/dP, dg/dZ]]."""
    N = total - P - Z
    U = model.u_max * N / (N + model.k_n)
    G = model.r_m * (1 - np.exp(-model.ivlev * P))
    return ...  # replace this line with your answer


# %%
lab.check("npz_jacobian")

# %% [markdown]
# ## 4. Eigenvalues
#
# Does a disturbance die away? Look for one that keeps its shape, so that $x$ and $y$ both change as
# $e^{\lambda t}$. Then $\lambda x = ax + by$ and $\lambda y = cx + dy$. The first says that
# $y = (\lambda - a)\,x/b$. Put that into the second, and $x$ cancels, which leaves
#
# $$\lambda^2 - (a + d)\,\lambda + (ad - bc) = 0.$$
#
# The two roots are the *eigenvalues* of $J$. The sum $a + d$ is called its *trace*, and $ad - bc$
# its *determinant*. The simple pair rests at $P = Z = \tfrac12$, where its trace is $-0.5$ and its
# determinant $0.25$. So $\lambda = -0.25 \pm \sqrt{-0.1875}$.
#
# The root of a negative number is no cause for alarm. We write $\sqrt{-1}$ as $i$, so that here
# $\lambda = -0.25 \pm 0.433\,i$. Such a *complex* pair, $\alpha \pm i\omega$, simply means a swing:
# the disturbance goes as $e^{\alpha t}\cos\omega t$. The *real part* $\alpha$ says whether it
# grows, and the *imaginary part* $\omega$ how fast it turns. Here are all four possibilities:

# %% jupyter={"source_hidden": true}
# Draws how a disturbance goes for four eigenvalues.
elapsed = np.linspace(0, 60, 400)
fig, axes = plt.subplots(1, 4, figsize=(10, 2.5), layout="constrained")
for value, ax in zip([-0.06, 0.03, -0.04 + 0.4j, 0.03 + 0.4j], axes, strict=True):
    ax.plot(elapsed, np.exp(value * elapsed).real, color=plab.COLOURS["P"])
    ax.axhline(0, color="0.5", linewidth=0.8)
    turning = f" ± {value.imag}i" if value.imag else ""
    ax.set(title=f"λ = {value.real}{turning}", xlabel="time (days)")
axes[0].set_ylabel("disturbance / its start")
plt.show()

# %% [markdown]
# The first and third disturbances die away, and the others grow. The rule holds for any number of
# variables: **an equilibrium is stable when every eigenvalue has a negative real part.**
#
# ### Exercise 4: eigenvalues by hand
#
# Solve that quadratic. `np.sqrt` of a negative number is `nan`, but `np.sqrt(complex(x))` gives its
# imaginary root. (Python writes $i$ as `j`.)


# %%
def two_eigenvalues(trace, determinant):
    """Return both eigenvalues, in either order, of a 2 by 2 matrix."""
    return ...  # replace this line with your answer


# %%
lab.check("two_eigenvalues")

# %% [markdown]
# `np.linalg.eigvals(J)` does the same job for a matrix of any size, and `plab.equilibria` attaches
# the eigenvalues to each point that it finds. Here they are for our two bottles, with yours beside
# them once exercises 3 and 4 pass.

# %%
model = plab.NPZ()
for amount in [2.02, 3.0]:
    point = plab.equilibria(model, total=amount)[-1]  # the last has the most populations
    print(f"total {amount:4}: library {point.eigenvalues.round(4)} per day")
    if lab.passed("npz_jacobian") and lab.passed("two_eigenvalues"):
        J = lab.answer("npz_jacobian")(point.state["P"], point.state["Z"], amount, model)
        yours = lab.answer("two_eigenvalues")(np.trace(J), np.linalg.det(J))
        print(f"            yours   {yours.round(4)}")

# %% [markdown]
# Both pairs are complex, so both bottles swing. But the real parts differ in sign. The lecture's
# bottle will come to rest, and the richer one never can, although its first peaks were shrinking
# too. You have answered a question about for ever without running a single day. This is a good
# place to stop.

# %% [markdown]
# ## Part 2. How much nitrogen is too much?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 5. Swings that die, and swings that last
#
# ### Exercise 5: what an eigenvalue foretells
#
# With the eigenvalues $\alpha \pm i\omega$, a small disturbance goes as
# $e^{\alpha t}\cos\omega t$. How many days pass from one peak to the next? And by what factor does
# a peak's height above the equilibrium change in that time (below 1 if the swings shrink)? In
# Python, $\alpha$ is `eigenvalue.real`, $\pi$ is `np.pi`, and $\omega$ is `eigenvalue.imag`, which
# here is positive.


# %%
def swing_forecast(eigenvalue):
    """Return the period in days, and the ratio of each peak to the one before."""
    return ...  # replace this line with your answer


# %%
lab.check("swing_forecast")

# %% [markdown]
# Now test the forecast. The next cell runs both bottles for three years. It also runs the richer
# one from its equilibrium, after moving just 0.001 µM N from $N$ to $P$. In each it measures the
# ninth peak's height above the equilibrium, against the eighth's.


# %% jupyter={"source_hidden": true}
# Draws three years of three bottles, and compares their peaks with your forecast.
def compare_with_forecast(title, total, start, ax):
    point = plab.equilibria(plab.NPZ(), total=total)[-1]
    run = plab.simulate(plab.NPZ(), start, times=np.linspace(0, 1095, 21901))
    ax.plot(run.t, run["P"], color=plab.COLOURS["P"])
    ax.axvspan(0, 100, color="0.5", alpha=0.2, linewidth=0)
    ax.set(title=title, ylabel="P (µM N)")
    surplus = run["P"] - point.state["P"]
    is_peak = (surplus[1:-1] > surplus[:-2]) & (surplus[1:-1] > surplus[2:])
    days, heights = run.t[1:-1][is_peak], surplus[1:-1][is_peak]
    found = {"measured": (days[8] - days[7], heights[8] / heights[7])}
    if lab.passed("swing_forecast"):
        found["your forecast"] = lab.answer("swing_forecast")(point.eigenvalues[0])
    print(title)
    for name, (gap, ratio) in found.items():
        print(f"{name:>17}: peaks {gap:.1f} days apart, each {ratio:.2f} times the one before")


rest = plab.equilibria(plab.NPZ(), total=3.0)[-1].state
nudged = {"N": rest["N"] - 0.001, "P": rest["P"] + 0.001, "Z": rest["Z"]}
fig, axes = plt.subplots(3, 1, figsize=(9, 6.5), sharex=True, sharey=True, layout="constrained")
compare_with_forecast("total 2.02 µM N, from a bloom", 2.02, bottle(2.02), axes[0])
compare_with_forecast("total 3 µM N, from a bloom", 3.0, bottle(3.0), axes[1])
compare_with_forecast("total 3 µM N, from a nudge", 3.0, nudged, axes[2])
axes[2].set_xlabel("time (days)")
plt.show()

# %% [markdown]
# The grey band is all that the lecture's 100 days showed. Its bottle, at the top, is not cycling:
# it comes to rest, as its eigenvalue foretold. In the richer bottle the nudge grows by the
# forecast's factor of 1.30 every 21.5 days, until it is no longer small. Large swings shrink, small
# ones grow, and from either side the run settles on one swing of fixed size and period: a *limit
# cycle*. The forecast fails there, since the Jacobian knows only about *small* disturbances.
#
# Here is a harder case, between the two:

# %%
model = plab.NPZ()
plab.plot(plab.simulate(model, bottle(2.55), t_end=300), states=["P"])
plt.show()
print("eigenvalues:", plab.equilibria(model, total=2.55)[-1].eigenvalues.round(4), "per day")

# %% [markdown]
# **Question 03.A** (2 points). A classmate sees this run, with a total of 2.55 µM N, and reports that
# it is settling on a limit cycle. What do the eigenvalues say, and why is the figure so slow to show
# it? Describe a run that would decide the matter, and what you would measure in it.

# %% [markdown]
# **Answer 03.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 6. The Hopf point
#
# Somewhere between the two bottles the real part of the eigenvalues passes through zero. A value at
# which a model's behaviour changes in kind is a *bifurcation*. This kind, where a dying swing turns
# into a growing one, is a *Hopf bifurcation*. Hunt for it with the slider (the total is the
# starting $N$ plus 0.02). Then **predict** whether a higher mortality of the grazers, `xi`, calms the
# swings or feeds them, and try it.

# %%
plab.explore(plab.NPZ(), bottle(2.02), t_end=600, N=(1, 5), xi=(0.1, 0.3))

# %% [markdown]
# Across this slider's range, grazers that die faster calm the swings: it takes more nitrogen to
# start them. But near the Hopf point the swings change so slowly that a run can hardly decide.
# Eigenvalues have no such trouble.
#
# ### Exercise 6: find the Hopf point
#
# You are handed a function: `jacobian_at(total)` returns the 2 by 2 Jacobian, as an array, at the
# equilibrium for that total. The equilibrium is stable at `low` and unstable at `high`. Find the
# Hopf point between them, to at least four significant figures.


# %%
def hopf_total(jacobian_at, low, high):
    """Return the total nitrogen at which the equilibrium loses its stability."""

    return ...  # replace this line with your answer


# %%
lab.check("hopf_total")

# %% [markdown]
# `plab.bifurcations` follows every equilibrium along a range of totals, and watches its eigenvalues
# on the way. Its *bifurcation diagram* sums up all the bottles that you could ever fill.

# %%
diagram = plab.bifurcations(plab.NPZ(), "total", (0.05, 5))
for point in diagram.points:
    print(f"{point.kind} at a total of {point.value:.4f} µM N")

fig, axes = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
plab.plot(diagram, states=["P"], ax=axes[0])
plab.plot(diagram, states=["Z"], ax=axes[1])
plt.show()

# %% [markdown]
# Solid lines are stable equilibria and dashed ones unstable. The squares are the two thresholds of
# lab 02. At each, a new population can just enter, and the old equilibrium hands its stability to a
# new one; that is a *transcritical* bifurcation. At the circle, 2.6008 µM N, the last stable
# equilibrium gives way to a limit cycle. The shading shows the range that the cycle covers.
#
# ## 7. The paradox of enrichment
#
# The lower edge of the green shading soon comes too close to zero to be read. `plab.limit_cycle`
# runs a model until it repeats itself, and measures the cycle:

# %%
print("total   period (days)   lowest P   highest P (µM N)")
for amount in [3, 4, 6, 8]:
    cycle = plab.limit_cycle(plab.NPZ(), bottle(amount))
    print(f"{amount:5} {cycle.period:12.1f} {cycle.low['P']:13.2g} {cycle.high['P']:10.2f}")

# %% [markdown]
# Why does more nitrogen set the bottle swinging? The real part of a complex pair is half the trace,
# as your quadratic formula shows, so **swings grow exactly when the trace is positive**. At the
# equilibrium the Jacobian's last entry is zero, and the trace is $\partial f/\partial P$ alone.
# With $U - \sigma = GZ/P$ it becomes
#
# $$\text{trace} = \underbrace{-\,U'(N)\,P}_{\text{competition for nutrient}}
#   + \underbrace{\left(\frac{G}{P} - G'(P)\right) Z}_{\text{safety in numbers}}.$$
#
# The first term is negative: extra algae draw the nutrient down, which slows their growth. The
# second is positive: grazers fill up, so among extra algae each cell is less likely to be eaten.


# %% jupyter={"source_hidden": true}
# Draws the sizes of the trace's two terms, against the total.
def terms_of_trace(model, total):
    N, P, Z = plab.equilibria(model, total=total)[-1].state.values()
    competition = model.u_max * model.k_n / (N + model.k_n) ** 2 * P
    return competition, (model.xi / P - model.r_m * model.ivlev * np.exp(-model.ivlev * P)) * Z


totals = np.linspace(0.6, 5, 23)
competition, safety = np.transpose([terms_of_trace(plab.NPZ(), amount) for amount in totals])
fig, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(totals, competition, color=plab.COLOURS["N"], label="competition for nutrient (damps)")
ax.plot(totals, safety, color=plab.COLOURS["Z"], label="safety in numbers (amplifies)")
hopf = plab.bifurcations(plab.NPZ(), "total", (1, 5)).points[-1]
ax.axvline(hopf.value, color="0.5", linewidth=1, label="Hopf point")
ax.set(xlabel="total nitrogen (µM N)", ylabel="size of the term (1/day)")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# The two curves cross exactly at the Hopf point, where the trace is zero.
#
# **Question 03.B** (3 points). A fish farm plans to fertilise a bay, to raise more zooplankton for
# its fish. Explain in ecological words why each curve in this figure slopes as it does. From the
# table above, what should the farm expect if it adds a great deal of nitrogen?

# %% [markdown]
# **Answer 03.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# That feeding a community can bring it closer to extinction is called the *paradox of enrichment*.
#
# ## 8. Your own water

# %%
water

# %% [markdown]
# ### Exercise 7: how much can your bay take?
#
# At what total nitrogen, in µM N, does your bay start to cycle? It lies between 1 and 10 µM N. Give
# at least four significant figures. Either hand the model below to `plab.bifurcations`, as in
# section 6, or chain your own functions from exercises 1, 2, 3 and 6.

# %%
my_bay = plab.NPZ(**vars(water))  # short for u_max=water.u_max, k_n=water.k_n, and so on

# %%
my_hopf_total = ...  # replace the dots with your answer

# %%
lab.check("my_hopf_total")

# %% [markdown]
# ## Summary
#
# - The Jacobian holds the slopes of the rates at an equilibrium. Its eigenvalues tell whether small
#   disturbances grow (the real part) and how fast they swing (the imaginary part).
# - A short run cannot tell a slowly dying swing from a cycle. The lecture's $N(0) = 2$ run is not a
#   cycle.
# - Past the Hopf point the community cycles by itself. From there to the richest bottle that we
#   tried, more nitrogen makes the peaks higher, and the troughs far deeper.

# %%
lab.progress()

# %% [markdown]
# ## Going further: how deep is the trough? (optional)
#
# Measure the lowest $P$ on the limit cycle yourself, to within 1%, with `plab.simulate`. The first
# crash after the bloom can be deeper than the later ones, so it must not count. To keep only part
# of a run, put a condition in the brackets: `run["P"][run.t < 50]` is $P$ in the first 50 days.


# %%
def lowest_on_cycle(model, total):
    """Return the lowest P on the limit cycle of `model` with this total nitrogen."""
    return ...  # replace this line with your answer


# %%
lab.check("lowest_on_cycle")

# %% [markdown]
# ## References
#
# - Choi, J.-G. (2025). *Ecosystem modeling III: adding zooplankton and biological oscillation.*
#   Lecture, University of New Hampshire. For the loss of stability in rich water it cites Busenberg
#   et al. (1990), The dynamics of a model of a plankton-nutrient interaction, *Bulletin of
#   Mathematical Biology* 52, 677-696.
