# %% [markdown]
# # Lab 12. What does noise change?
#
# At its usual harvest, the lagoon of lab 11 settles on an equilibrium for ever. No real lagoon does.
# Clouds pass, the river rises and falls, a shoal of fish wanders in. We cannot forecast these
# things, but we can put their *randomness* into the equations. Does it merely blur the picture, or
# can it change the story? In this lab you build the tools for noisy equations from scratch, and
# find that the answer depends on how the noise gets in.
#
# **You will learn to**
#
# - build a Wiener process, and explain why its steps scale with the square root of time;
# - write the Euler-Maruyama method, and measure its order;
# - decide whether an equilibrium withstands noise, and how much;
# - tell the typical path from the average one, and estimate a risk with a confidence interval.
#
# **Time:** about 165 minutes, in two sittings of 80 and 85. **Before this:** lab 11. No statistics
# is assumed. New words are in the [glossary](glossary.md).

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq
from scipy.stats import binomtest

import plankton_lab as plab

lab = plab.Lab("12_stochastic_npz")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. How do you compute with chance?
#
# ## 1. A primer on random variables
#
# A *random variable* is a number that comes out differently each time that you draw it. We describe
# it by what many draws look like.
#
# - The **mean** is their average. The **median** is the middle one when they are sorted.
# - The **variance** is the mean of the squared distance from the mean. Its square root, the
#   **standard deviation**, is the typical size of that distance.
# - A **standard normal** variable follows the bell curve, with mean 0 and variance 1. It lies
#   between -1.96 and 1.96 in 95% of draws.
# - Draws are **independent** if one tells you nothing about another.
#
# A computer's random numbers come from a formula, which starts from a **seed**. The same seed gives
# the same numbers, so a random experiment can be repeated exactly.

# %%
rng = np.random.default_rng(seed=1)
normals = rng.standard_normal((4, 10_000))  # 4 rows of 10,000 independent draws

# %% jupyter={"source_hidden": true}
# Draws histograms of one draw, of a multiple of it, and of a sum of draws.
samples = {
    "one draw": normals[0],
    "4 times one draw": 4 * normals[0],
    "the sum of 4 draws": normals.sum(axis=0),  # axis=0 works down each column
}
fig, ax = plt.subplots(figsize=(7, 3.2))
for (name, values), style in zip(samples.items(), ["-", ":", "--"], strict=True):
    ax.hist(values, np.linspace(-12, 12, 61), histtype="step", color="0.2", ls=style, label=name)
    print(f"{name:20} mean {values.mean():5.2f}   variance {values.var():5.2f}")
ax.set(xlabel="value", ylabel="number of draws")
ax.legend()
plt.show()

# %% [markdown]
# The figure shows the two rules on which this whole lab rests.
#
# 1. Multiplying a variable by $c$ multiplies its variance by $c^2$: here, by 16.
# 2. Adding independent variables adds their variances: here, to 4. They partly cancel, so the sum
#    of four draws is only *twice* as wide as one.
#
# Together they say how far to trust an average. The mean of $n$ draws, each with the standard
# deviation $s$, has the variance $ns^2/n^2$. So its own standard deviation, called the **standard
# error**, is $s/\sqrt{n}$. For large $n$ an average follows the bell curve, so the range from 1.96
# standard errors below it to 1.96 above holds the true mean in 95% of such experiments. That range
# is a 95% **confidence interval**. To halve it you need four times the draws.
#
# ## 2. The Wiener process
#
# Let a patch of water receive a small, independent, normal kick in every time step $\Delta t$, and
# call the sum of its kicks so far $W(t)$. How large should a kick be? The step is our choice and not
# nature's, so the spread of $W$ after one day must not depend on it.
#
# **Predict.** Euler's method multiplies every rate by $\Delta t$, so the obvious kick is $\Delta t$
# times a standard normal draw. The next cell tries that size, and two others. Which of the three
# keeps the variance of $W(1)$ the same as the step shrinks? Try the two rules before you run it.

# %% jupyter={"source_hidden": true}
# Prints the variance of W(1), for three steps and three sizes of kick.
print("          variance of W(1), with kicks of size")
print(f"{'Δt':>6}{'Δt':>12}{'√Δt':>12}{'1':>12}")
for steps in [10, 100, 1000]:
    step, totals = 1 / steps, rng.standard_normal((steps, 2000)).sum(axis=0)
    print(f"{step:6}" + "".join(f"{np.var(size * totals):12.3f}" for size in [step, step**0.5, 1]))

# %% [markdown]
# With the obvious choice the noise vanishes: small kicks cancel too well. The two rules say why. Up
# to the time $t$ there are $t/\Delta t$ kicks. If each is $c$ times a standard normal draw, their sum
# has the variance $c^2t/\Delta t$. The step drops out only if $c^2$ is proportional to $\Delta t$. So
# **a kick scales with the square root of the step**. With $c = \sqrt{\Delta t}$ the variance of $W(t)$
# is just $t$, and $W$ is called the *Wiener process*, or Brownian motion.
#
# ### Exercise 1: a Wiener process
#
# Build its whole history, from $W(0) = 0$, out of the draws that you are given. As everywhere in this
# lab, an array has one row for each time and one column for each *path*, that is, each repeat of the
# experiment. So `draws[k]` is the row for step `k`, and `steps, paths = draws.shape` gives the sizes.


# %%
def wiener_paths(draws, dt):
    """Turn standard normal draws, of shape (steps, paths), into W, of shape (steps + 1, paths)."""
    return ...  # replace this line with your answer


# %%
lab.check("wiener_paths")

# %% [markdown]
# Once your function passes, the next cell draws 40 of its paths with a coarse and a fine step.

# %% jupyter={"source_hidden": true}
# Draws 40 of your paths, with a coarse and a fine step.
fig, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
days = np.linspace(0, 4, 200)
for steps, ax in zip([16, 1000], axes, strict=True):
    ax.fill_between(days, -1.96 * days**0.5, 1.96 * days**0.5, color="0.88")
    if lab.passed("wiener_paths"):
        draws = np.random.default_rng(2).standard_normal((steps, 40))
        walks = lab.answer("wiener_paths")(draws, 4 / steps)
        ax.plot(np.linspace(0, 4, steps + 1), walks, color="0.2", linewidth=0.5)
    ax.set(xlabel="time (days)", title=f"Δt = {4 / steps:g} days")
axes[0].set_ylabel("W (√days)")
plt.show()

# %% [markdown]
# At any time, 95% of paths lie in the grey band, $\pm 1.96\sqrt{t}$, whichever the step. A finer
# step makes the paths rougher, not narrower. A kick $\Delta W$ is about $\sqrt{\Delta t}$ in size,
# so the slope $\Delta W/\Delta t$ grows without limit: $W$ has no derivative.
#
# ## 3. Equations with noise
#
# That is why a *stochastic differential equation* is written with small changes, not with rates:
#
# $$dX = f(X)\,dt + g(X)\,dW.$$
#
# The *drift* $f$ is the ordinary rate of change, and $g$ says how hard the noise strikes. (The usual
# letters clash with ours: in this lab $g$ is not grazing, and $\sigma$ will not be a mortality.) Read
# the equation as a recipe. In each step $X$ changes by $f$ times the step, plus $g$ times that step's
# kick, with both $f$ and $g$ taken at the *start* of the step. Taking them at the start is Itô's
# convention, and the recipe is the *Euler-Maruyama* method.
#
# ### Exercise 2: Euler-Maruyama
#
# Step all the paths together. Each row of `dW` holds one step's kicks, already of the right size.
# The functions `f(x)` and `g(x)` take a number or an array, and every path starts at the number `x0`.


# %%
def euler_maruyama(f, g, x0, dt, dW):
    """Return the last value of each path. dW has the shape (steps, paths)."""
    return ...  # replace this line with your answer


# %%
lab.check("euler_maruyama")

# %% [markdown]
# To test a method we need a case with a known answer. A population with the growth rate $a$, jostled
# in proportion to its size with the *noise strength* $\sigma$, is called *geometric Brownian motion*:
#
# $$dX = aX\,dt + \sigma X\,dW, \qquad X(t) = X(0)\,e^{(a - \sigma^2/2)\,t + \sigma W(t)}.$$
#
# The term $-\sigma^2/2$ is a surprise. It is there because a gain and a loss of the same percentage
# do not cancel: $(1 + \epsilon)(1 - \epsilon) = 1 - \epsilon^2$. Ordinary calculus drops such
# squares, but the square of a kick is about $\Delta t$, as large as the drift, and must be kept.
#
# ### Step (no points): the error of one run
#
# The *strong error* is the mean, over many paths, of the absolute difference between a computed
# $X(1)$ and the exact one *for the same kicks*. Take $a = \sigma = X(0) = 1$. A path's $W(1)$ is the
# sum of its kicks, down its column of `dW`.


# %%
def strong_error(computed, dW):
    """Return the strong error of `computed`, the X(1) of each path, whose kicks were dW."""
    return ...  # replace this line with your answer


# %%
lab.check("strong_error")

# %% [markdown]
# ### Exercise 3: the order of the method
#
# If that error is $C\,\Delta t^{\,q}$, the method has the *strong order* $q$. Without noise, Euler's
# is 1. **Predict** it with noise, and then measure it.
#
# 1. For 16, 32, 64, 128 and 256 steps to $t = 1$, draw the kicks of 1000 paths from `rng`. Give them
#    to `solver`, which is called like your `euler_maruyama`, and find the strong error. Here `f` and
#    `g` are both `lambda x: x`, a function that returns what it is given.
# 2. Take logarithms, so that $q$ is the slope of a line. `np.polyfit(x, y, 1)[0]` is the best slope.


# %%
def strong_order(solver, rng):
    """Return the strong order of solver(f, g, x0, dt, dW), measured on geometric Brownian motion."""
    return ...  # replace this line with your answer


# %%
lab.check("strong_order")

# %%
if lab.passed("euler_maruyama") and lab.passed("strong_order"):
    order = lab.answer("strong_order")(lab.answer("euler_maruyama"), np.random.default_rng(3))
    print(f"Your method's order is {order:.2f}.")

# %% [markdown]
# The order is only about one half: to halve the error of a path takes four times the steps. Happily
# we seldom care about one particular path. The error in *averages* over paths, the *weak* error,
# still has order 1.
#
# ## 4. Noise in the lagoon
#
# Pal, Chatterjee and Venturino (2017) give each state of lab 11's model a Wiener process of its own:
#
# $$\begin{aligned}
# dN &= F_1\,dt + \sigma_1 (N - N^*)\,dW_1, \\
# dP &= F_2\,dt + \sigma_2 (P - P^*)\,dW_2, \\
# dZ &= F_3\,dt + \sigma_3 (Z - Z^*)\,dW_3.
# \end{aligned}$$
#
# $F_1$, $F_2$ and $F_3$ are the rates of lab 11, and $(N^*, P^*, Z^*)$ is its coexistence equilibrium
# $E^*$. Each strength $\sigma_i$ is in units of $1/\sqrt{\text{day}}$. The talk's Figure 7 tries a
# weak and a strong set. `plab.ensemble` runs your method on many paths at once, an *ensemble*, and
# `about=` names the state at which the noise vanishes. We start 5% above $E^*$.
#
# **Predict.** Look at the noise terms. Will the paths go on jittering for ever?

# %%
lagoon = plab.HarvestedNPZ()
rest = plab.equilibria(lagoon)[-1]
start = {name: 1.05 * value for name, value in rest.state.items()}
weak, strong = np.array([0.09, 0.08, 0.09]), np.array([0.25, 0.15, 0.12])

# %% jupyter={"source_hidden": true}
# Draws one path, and the fan of 500, for each set of strengths.
fig, axes = plt.subplots(2, 2, figsize=(9.5, 6), sharex=True, sharey="row", layout="constrained")
for sigma, (above, below) in zip([weak, strong], axes.T, strict=True):
    runs = plab.ensemble(lagoon, start, t_end=120, sigma=sigma, about=rest, paths=500, seed=1)
    plab.plot(runs.path(0), ax=above).set_title("one path, σ = {}, {}, {}".format(*sigma))
    plab.plot(runs, states="P", ax=below).set_title("500 paths of P")
    above.legend(loc="center right", ncols=3)
    above.label_outer()
    below.label_outer()
plt.show()

# %% [markdown]
# The lower panels are *fan charts*: at each time, the bands hold the middle 50% and 90% of the paths.
# Both fans close. This noise is proportional to the distance from $E^*$, so it can amplify a
# disturbance but never start one. It stands for a lagoon whose *rate of recovery* is uncertain. The
# stronger noise opens the fan wider.
#
# ### Exercise 4: median against mean
#
# Sum up one day's squared distances from $E^*$, one for each path. The library stops a path that
# crosses zero, and gives it the value `nan`, "not a number". Leave those out; `np.isnan` finds them.
# Of the rest, return the median (`np.median`), the mean, and the share that lie above the mean.


# %%
def typical_and_average(squares):
    """Return the median, the mean and the share (0 to 1) above the mean, ignoring nan."""
    return ...  # replace this line with your answer


# %%
lab.check("typical_and_average")

# %% [markdown]
# You can now run a noisy model and sum up its paths. This is a good place to stop.
#
# ## Part 2. How much noise can the lagoon take?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# ## 5. Mean-square stability
#
# An equilibrium is *mean-square stable* if the squared distance from it, averaged over all paths,
# dies away. Take one state first, at the distance $x$, with $dx = ax\,dt + \sigma x\,dW$. A step
# multiplies $x^2$ by $(1 + a\Delta t + \sigma\Delta W)^2$. Multiply that out and average it: the mean
# of $\Delta W$ is 0 and that of $\Delta W^2$ is $\Delta t$, which leaves
# $1 + (2a + \sigma^2)\Delta t$ for small steps. So the mean of $x^2$ has the growth rate
# $2a + \sigma^2$. A negative $a$ brings recovery, and the noise always works against it.
#
# With two states, the Jacobian $V$ takes the place of $a$, and we must follow the means of all four
# products $x_ix_j$. By the product rule, $x_1x_2$ changes as $(V_{11}x_1 + V_{12}x_2)\,x_2 +
# x_1(V_{21}x_1 + V_{22}x_2)$. Its two kicks are independent, so they add nothing on average. Only the
# squares gain a $\sigma_i^2$. The *Kronecker product* $A \otimes B$ does this bookkeeping: it replaces
# each entry of $A$ by that entry times $B$. Below, rows and columns stand for $x_1x_1$, $x_1x_2$,
# $x_2x_1$ and $x_2x_2$. The second row is our formula: $V_{21}$, then $V_{11} + V_{22}$, then 0, then
# $V_{12}$. $I$ is the identity matrix.

# %%
V, identity = np.array([[-1, 2], [3, -4]]), np.eye(2)
print(np.kron(V, identity) + np.kron(identity, V))

# %% [markdown]
# For three states, with their noise, the matrix is 9 × 9:
#
# $$M = V \otimes I + I \otimes V + B_1 \otimes B_1 + B_2 \otimes B_2 + B_3 \otimes B_3.$$
#
# $B_i$ is a 3 × 3 matrix of zeros, except for $\sigma_i$ in row $i$, column $i$.
# The largest real part of the eigenvalues of $M$ is the *mean-square exponent*. For small
# disturbances, $E^*$ is mean-square stable exactly when it is negative.
#
# ### Exercise 5: the mean-square exponent
#
# Build $M$ from a Jacobian and three strengths, and return its exponent. `np.linalg.eigvals` works
# on a matrix of any size.


# %%
def mean_square_rate(V, sigma):
    """Return the mean-square exponent, for a 3 × 3 array V and an array of three strengths."""
    return ...  # replace this line with your answer


# %%
lab.check("mean_square_rate")

# %% [markdown]
# The library's version is `plab.mean_square_exponent(model, sigma)`. Scale up each of the talk's
# sets, and see where the exponent crosses zero.

# %% jupyter={"source_hidden": true}
# Draws the mean-square exponent as each set is scaled up.
factors = np.linspace(0, 3, 121)
fig, ax = plt.subplots(figsize=(7, 3.5))
for name, sigma, style in [("weak", weak, "--"), ("strong", strong, "-")]:
    exponents = [plab.mean_square_exponent(lagoon, c * sigma, about=rest) for c in factors]
    ax.plot(factors, exponents, style, color="0.2", label=f"{name} set")
    as_published, critical = np.interp(1, factors, exponents), np.interp(0, exponents, factors)
    print(f"{name:6} set: exponent {as_published:.3f} per day; zero when scaled by {critical:.2f}")
ax.axhline(0, color="0.5", linewidth=1)
ax.set(xlabel="factor on all three strengths", ylabel="mean-square exponent (1/day)")
ax.legend()
plt.show()

# %% [markdown]
# Both of the talk's sets are on the safe side. The *critical noise* is 2.53 times the weak set, or
# 1.43 times the strong one.
#
# The talk takes another route, and proves a *sufficient* condition: if all its clauses are true,
# then $E^*$ is mean-square stable. It assumes that the entries of $V$ are negative, and sets an upper
# limit for each $\sigma_i^2$. The first is $\sigma_1^2 < -2V_{11}$, which is our rule for one state.
# Here are $V$, in the order N, P, Z, and the three limits at the talk's own values.

# %% jupyter={"source_hidden": true}
# Prints the Jacobian at E*, and the theorem's limits.
print("V =", plab.jacobian(lagoon, rest.state).round(3), sep="\n")
limits = plab.sufficient_noise_condition(lagoon, weak, about=rest).variance_limits
print("\nlimits for σ² of N, P and Z:", np.round(limits, 3))

# %% [markdown]
# **Question 12.A** (3 points). Does the theorem's assumption about $V$ hold here? Pick an entry, and
# say in ecological words why it has its sign. Could any noise, however weak, meet the limit for $P$?
# Finally, does the failure of this condition contradict the talk's finding that $E^*$ withstands
# both sets of noise?

# %% [markdown]
# **Answer 12.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ### Exercise 6: the critical noise of your own lagoon
#
# Your name has given you a lagoon, `plab.HarvestedNPZ(**vars(water))`, with stable coexistence:

# %%
water

# %% [markdown]
# Give all three states the same strength $\sigma$. At what $\sigma$ does your lagoon lose its
# mean-square stability? Use your own function or the library's, and compute the answer or give it to
# four significant figures.

# %%
my_critical_noise = ...  # replace the dots with your answer

# %%
lab.check("my_critical_noise")

# %% [markdown]
# ## 6. The typical path and the average path
#
# Now go past the limit, to twice the strong set. **Predict** what the fan chart will do.

# %% jupyter={"source_hidden": true}
# Draws the fans at twice the strong set.
settings = {"t_end": 200, "about": rest, "paths": 2000, "dt": 0.02, "seed": 2, "warn": False}
wild = plab.ensemble(lagoon, start, sigma=2 * strong, **settings)
plab.plot(wild)
plt.show()
print(f"Exponent: {plab.mean_square_exponent(lagoon, 2 * strong, about=rest):.3f} per day.")
print(f"{wild.crossed.mean():.0%} of the paths crossed zero.")

# %% [markdown]
# Two surprises. The fan still closes, although the exponent is positive. And about 4% of the paths
# reached a *negative* concentration. That is no fault of the method: this noise vanishes at $E^*$, not
# at zero, so it goes on kicking a population that has nothing left. It is a flaw of the model, and
# quietly resetting such paths to zero would hide it. For the first surprise, follow the mean and the
# median of the squared distance.

# %% jupyter={"source_hidden": true}
# Draws the mean and the median of the squared distance from E*.
mild = plab.ensemble(lagoon, start, sigma=weak, **settings)
fig, axes = plt.subplots(1, 2, figsize=(9.5, 4), sharey=True, layout="constrained")
cases = [("weak set", mild, weak), ("twice the strong set", wild, 2 * strong)]
for (title, runs, sigma), ax in zip(cases, axes, strict=True):
    squared = sum((runs[name] - rest.state[name]) ** 2 for name in "NPZ")
    theory = squared[0, 0] * np.exp(plab.mean_square_exponent(lagoon, sigma, about=rest) * runs.t)
    ax.semilogy(runs.t, theory, ":", color="black", label="slope of the exponent")
    ax.semilogy(runs.t, np.nanmean(squared, axis=1), color="black", label="mean")
    ax.semilogy(runs.t, np.nanpercentile(squared, 50, axis=1), color="0.6", label="median")
    ax.set(xlabel="time (days)", title=title)
    if lab.passed("typical_and_average"):
        summary = "day 100: median {:.1e}, mean {:.1e}; {:.0%} of paths lie above the mean"
        print(
            f"{title:22}",
            summary.format(*lab.answer("typical_and_average")(squared[len(runs.t) // 2])),
        )
axes[0].set_ylabel("squared distance from E* (mg/ml)²")
axes[0].legend()
plt.show()

# %% [markdown]
# With weak noise the mean falls at about the slope that the exponent predicts, and the median only a
# little faster. Past the limit the three part company. Geometric Brownian motion shows why. Its
# median path has $W = 0$, so the median of $x^2$ grows at the rate $2a - \sigma^2$, while in section 5
# the mean grew at $2a + \sigma^2$. So in linear equations, and over infinitely many paths, the same
# noise pulls the typical path *in* and drives the average *out*. That is the dotted line. The mean of
# our own paths does not follow it for long.
#
# **Question 12.B** (3 points). In the right-hand panel, what does a typical lagoon do, and how can the
# mean lie so far above the median? Give a reason why even the mean of our 2000 paths stays far below
# the dotted line. So what does the loss of mean-square stability mean for someone who looks after
# one lagoon?

# %% [markdown]
# **Answer 12.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 7. Noise that never rests
#
# Weather does not stop when a lagoon reaches its equilibrium. A more natural choice is to let each
# state's growth rate fluctuate, which gives *proportional noise*, $\sigma X\,dW$. It vanishes at zero
# and not at $E^*$, so exact paths stay positive. Leave out `about=` to get it. The swings now last,
# and Euler's steps would inflate them, so we use the more accurate `method="split"`.
#
# The explorer shows a fan of 100 paths, and one of them as a thin line. Switch between the two kinds
# of noise. Then raise `h` to 0.46, into lab 11's bistable window, and turn up the proportional noise:
# watch the lower edge of the grazers' fan.


# %% jupyter={"source_hidden": true}
# Draws the explorer: fans of P and Z under two kinds of noise.
def empty_fan(figure):
    ax = figure.add_axes((0.09, 0.14, 0.7, 0.82), xlim=(0, 250), ylim=(0, 1.6))
    ax.set(xlabel="time (days)", ylabel="concentration (mg/ml)")
    for name in "PZ":
        ax.fill_between([], [], color=plab.COLOURS[name], alpha=0.3, label=f"{name}, middle 90%")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_fan(figure, model, noise, strength):
    steady = plab.equilibria(model)[-1].state
    runs = plab.ensemble(
        model,
        {name: 1.05 * value for name, value in steady.items()},
        sigma=strength,
        about=steady if noise == "about E*" else None,
        times=range(251),
        paths=100,
        method="split",
        dt=0.5,
        seed=1,
        warn=False,
    )
    for name in "PZ":
        edges = np.percentile(runs[name][:, ~runs.crossed], [5, 95], axis=1)
        figure.axes[0].fill_between(runs.t, *edges, color=plab.COLOURS[name], alpha=0.3, lw=0)
        figure.axes[0].plot(runs.t, runs[name][:, 0], color=plab.COLOURS[name], linewidth=0.8)
    if runs.crossed.any():
        figure.axes[0].text(5, 1.5, f"{runs.crossed.sum()} paths crossed zero, and are left out")


plab.explore(
    plab.HarvestedNPZ(),
    draw=draw_fan,
    backdrop=empty_fan,
    noise=["proportional", "about E*"],
    strength=(0, 0.3, 0.03),
    h=(0, 0.46),
)

# %% [markdown]
# ## 8. How risky is a harvest?
#
# In a noisy world a manager cannot ask "will the stock fall too low?", only "how likely is that?". Run
# $n$ paths and count the share $p$ that *ever* fall below a threshold. That share is an average, of a
# variable that is 1 for a path that falls and 0 for one that does not. Such a variable has the variance
# $p(1 - p)$, so the primer gives you a confidence interval.
#
# ### Exercise 7: a risk, with its uncertainty


# %%
def risk_interval(Z, threshold):
    """Return the share of paths that ever fall below threshold, and the low and high ends of its
    95% confidence interval. Z has one row for each time and one column for each path."""
    return ...  # replace this line with your answer


# %%
lab.check("risk_interval")

# %% [markdown]
# That simple interval has a weakness: if no path falls, it claims that the risk is exactly zero. The
# figure uses SciPy's exact interval, which stays honest at the ends.
#
# Say that young fish go hungry if $Z$ falls below 0.1 mg/ml. **Predict** how the risk of that within
# a year changes as the harvest rises from 0 to 0.46.

# %%
noise_strength, hunger, paths, dt = 0.03, 0.1, 400, 0.05  # change these, and run the next cell too

# %% jupyter={"source_hidden": true}
# Draws the risk against the harvest, and prints it with the catch at the equilibrium.
lagoon = plab.HarvestedNPZ()
harvests = [0, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.43, 0.45, 0.46]
one_year = {"times": [365], "method": "split", "dt": dt}

fig, ax = plt.subplots(figsize=(7, 3.8))
risks = []
print("   h    risk   95% interval     catch (mg/ml/day)")
for seed, h in enumerate(harvests):
    model = lagoon.replace(h=h)
    steady = plab.equilibria(model)[-1].state
    runs = plab.ensemble(model, steady, sigma=noise_strength, paths=paths, seed=seed, **one_year)
    falls = int((runs.lowest["Z"] < hunger).sum())
    low, high = binomtest(falls, paths).proportion_ci()
    catch = h * steady["Z"] / (model.effort + steady["Z"])
    risks.append(falls / paths)
    ax.plot([h, h], [low, high], "_-", color=plab.COLOURS["Z"])
    print(f"{h:4.2f}   {falls / paths:.3f}  {low:.3f} to {high:.3f}   {catch:.3f}")
ax.plot(harvests, risks, ".:", color=plab.COLOURS["Z"])
ax.axvspan(0.149, 0.357, color="0.9", label="cycles")
ax.axvspan(0.448, 0.464, color="0.7", label="bistable")
ax.set(xlabel="top harvest h (mg/ml/day)", ylabel=f"risk of Z < {hunger} mg/ml in a year")
ax.legend(title="without noise", loc="upper left")
plt.show()

# %% [markdown]
# The risk does not simply rise with the harvest. It has a hump, a valley and a wall. The bars cover
# only the luck of the draw. They know nothing of errors in the model, or of the step: a dip below the
# threshold between two steps goes unseen. Halve `dt` to test a risk before you rely on it.
#
# **Question 12.C** (3 points). This one is your own investigation. Explain the hump and the wall with
# what you know from lab 11. Then change the settings above the figure, to answer two questions.
# Does the valley survive a noise of 0.05? At that noise, is it the hump or the wall that threatens a
# real *collapse* (try half the threshold)? Recommend the harvest with the largest catch whose risk is
# below 5%, and support it with that risk, its interval and the settings that you used.

# %% [markdown]
# **Answer 12.C**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## Summary
#
# - Variances add, so a Wiener kick scales with $\sqrt{\Delta t}$, and Euler-Maruyama has only half of
#   Euler's order.
# - Noise that vanishes at the equilibrium dies out below a critical strength, which the mean-square
#   exponent gives exactly. Above it the typical path may
#   still settle, while rare ones carry the mean.
# - Proportional noise never rests, and turns a threshold into a risk.
# - A number from a random experiment needs its interval, and a model of noise needs as much thought as
#   the model that it disturbs.

# %%
lab.progress()

# %% [markdown]
# ## Cycles made by noise (optional)
#
# **Predict.** We start exactly at the stable equilibrium, and the kicks have no rhythm whatever. Will
# the phytoplankton have one?
#
# To find out we use a *spectrum*. It splits a record into waves of every period, and shows how much of
# the variance each contributes. A peak means a rhythm.

# %% jupyter={"source_hidden": true}
# Draws one path under weak proportional noise, and the mean spectrum of 200.
from scipy.signal import periodogram

runs = plab.ensemble(
    lagoon, rest.state, sigma=0.01, times=range(700), paths=200, method="split", dt=0.1, seed=3
)
frequency, power = periodogram(runs["P"][100:], axis=0)  # once the fan has opened
period, power = 1 / frequency[1:-1], power[1:-1].mean(axis=1)
damped_period = 2 * np.pi / rest.eigenvalues[0].imag

fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
plab.plot(runs.path(0), states="P", ax=left).set(xlim=(0, 400), title="one path")
right.loglog(period, power, color=plab.COLOURS["P"])
right.axvline(damped_period, color="0.5", linewidth=1)
right.set(
    xlabel="period (days)", ylabel="power ((mg/ml)² days)", title="mean spectrum of 200 paths"
)
plt.show()
print(f"The spectrum peaks at {period[power.argmax()]:.0f} days.")
print(f"The eigenvalues at E* give damped swings of {damped_period:.1f} days (grey line).")

# %% [markdown]
# The phytoplankton peak about every 21 days, with no limit cycle anywhere. Like a bell in a hailstorm,
# the lagoon is struck at random and rings at its own pitch, that of the damped swings at $E^*$. Such
# *quasi-cycles* wax, wane and drift out of step. So regular blooms in a record do not prove that the
# equilibrium is unstable.
#
# ## Going further: Milstein's method (optional)
#
# Euler-Maruyama holds $g$ fixed through a step, although the kick itself changes $X$, and so $g$.
# Milstein's method makes up for that by adding to each step
#
# $$\tfrac12\,g(X)\,g'(X)\left(\Delta W^2 - \Delta t\right),$$
#
# where $g'$ is the derivative of $g$. Write it, and let your `strong_order` say what the extra term buys.
# The library has it as `plab.ensemble(..., method="milstein")`.


# %%
def milstein(f, g, x0, dt, dW, dg):
    """Like euler_maruyama, by Milstein's method. The function dg is the derivative of g."""
    return ...  # replace this line with your answer


# %%
lab.check("milstein")


# %%
def milstein_with_slope_1(f, g, x0, dt, dW):  # in exercise 3, g(x) = x
    return lab.answer("milstein")(f, g, x0, dt, dW, np.ones_like)


if lab.passed("milstein") and lab.passed("strong_order"):
    order = lab.answer("strong_order")(milstein_with_slope_1, np.random.default_rng(3))
    print(f"Its order is {order:.2f}.")

# %% [markdown]
# ## References
#
# - Pal, S., Chatterjee, A. and Venturino, E. (2017). *A plankton-nutrient model with Holling type
#   III response function.* Talk at BIOMAT 2017, Moscow. The noise about $E^*$, the two sets of
#   strengths and the sufficient condition (its Theorem 3) are theirs. All from section 6 on is ours.
# - Gikhman, I. I. and Skorokhod, A. V. (1979). *The Theory of Stochastic Processes I.* Springer, as
#   cited in the talk.
