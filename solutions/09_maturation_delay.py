# %% [markdown]
# # Lab 09. What does growing up do to stability?
#
# In every model so far, a grazer's meal has turned into new grazers on the spot. A real copepod
# hatches from an egg and moults about eleven times, which takes weeks. The grazers that appear today
# were paid for by last month's algae, which may be long gone. Anyone who has fought a shower with a
# slow tap knows what acting on old news can do. In this lab you give the zooplankton a memory, add
# fish that eat them, and find out when the community can still hold steady.
#
# **You will learn to**
#
# - scale a model, so that it has fewer parameters and no units;
# - explain how fish give the same water two stable states, and why a flip is hard to undo;
# - write a moving average, and a time stepper that remembers;
# - test stability with the characteristic equation, the eigenvalue problem of a model with a delay.
#
# **Time:** about 150 minutes, in two sittings of 85 and 65.
# **Before this:** Euler's method (lab 01), eigenvalues and the Hopf point (lab 03), and the integral
# of $e^{x}$. New words are in the [glossary](glossary.md).

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq, newton

import plankton_lab as plab

lab = plab.Lab("09_maturation_delay")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What do fish and a memory do to clear water?
#
# ## 1. Algae, grazers and fish
#
# Scheffer's model (1991) has two populations: phytoplankton $P$, and the zooplankton that graze
# them, here called $H$ for herbivores. It does not follow the nutrient. In its place the algae have
# a *carrying capacity* $K$, the most that the water can support. Fish live for years, so on the
# plankton's time scale they are a fixed pressure, and need no equation of their own. The
# diagram has the lower-case names that we shall shortly give to the two populations.

# %% jupyter={"source_hidden": true}
# Draws the model's boxes and flows.
plab.box_diagram(
    {"nutrient": (0, 0), "p": (1, 0), "h": (2, 0), "fish": (3, 0.3), "dead": (3, -0.3)},
    [
        ("nutrient", "p", "growth"),
        ("p", "h", "grazing"),
        ("h", "fish", "predation"),
        ("h", "dead", "mortality"),
    ],
)
plt.show()

# %% [markdown]
# With $\tau$ (tau) for the time in days, the equations are
#
# $$\frac{dP}{d\tau} = R P \left(1 - \frac{P}{K}\right) - A\,\frac{C_1 P}{C_2 + P}\,H, \qquad
#   \frac{dH}{d\tau} = \frac{C_1 P}{C_2 + P}\,H - M H - F\,\frac{H^2}{C_3^2 + H^2}.$$
#
# | symbol | meaning |
# |:--|:--|
# | $R$, $K$ | the algae's top growth rate, and their carrying capacity |
# | $C_1$, $C_2$ | the grazers' top growth rate, and the food at which they reach half of it |
# | $A$ | the amount of algae that it takes to make one unit of grazer |
# | $M$ | the grazers' mortality |
# | $F$, $C_3$ | the top catch of the fish, and the $H$ at which they reach half of it |
#
# Some of these eight numbers only reflect our choice of units. *Scaling* removes them. We measure
# algae as a share of their capacity, grazers by the algae that went into them, and time by a typical
# growth rate $R_0$:
#
# $$p = \frac{P}{K}, \qquad h = \frac{A H}{K}, \qquad t = R_0\,\tau.$$
#
# Take the growth term as an example. Put $P = Kp$ into it, and it is $RKp(1-p)$. To turn $dP/d\tau$
# into $dp/dt$ we divide by $K$ and by $R_0$, which leaves $rp(1-p)$ with $r = R/R_0$. Doing the same
# to every term gives
#
# $$\frac{dp}{dt} = r p (1 - p) - g h, \qquad
#   \frac{dh}{dt} = g h - m h - f\,\frac{n h^2}{n^2 + h^2}, \qquad g = \frac{a p}{1 + b p}.$$
#
# We shall call $g$ the *meal*: the rate at which one unit of zooplankton feeds. The stock of
# fish is $f = F/(C_3 R_0)$, the mortality is $m = M/R_0$, and $n = A C_3/K$. (These are the paper's
# letters. Its $a$, $b$, $f$ and $g$ have nothing to do with those of lab 03.)
#
# ### Exercise 1: scale the grazing
#
# The meal is the grazers' growth rate in the new unit of time, $g = \dfrac{1}{R_0}\,\dfrac{C_1
# P}{C_2 + P}$. Bring it into the form $ap/(1 + bp)$ on paper, and read off $a$ and $b$.


# %%
def scaled_grazing(C1, C2, K, R0):
    """Return the two scaled parameters a and b, in that order."""
    ### BEGIN SOLUTION
    # With P = K p the meal is C1 K p / (R0 (C2 + K p)). Divide top and bottom by C2.
    return C1 * K / (C2 * R0), K / C2
    ### END SOLUTION


# %%
lab.check("scaled_grazing")

# %% [markdown]
# We follow Medvinsky and colleagues (2004), who take $R_0 = 0.0864$ per day. The library's
# `FishPlankton` has their values. Ignore the brackets $\langle g \rangle$ and the parameter `delay`
# until section 3: while `delay` is 0, $\langle g \rangle$ is just $g$.

# %%
days_per_unit = 1 / 0.0864
print(f"One unit of scaled time is {days_per_unit:.1f} days.")
plab.FishPlankton()

# %% [markdown]
# ## 2. Fish make two worlds
#
# The meal $g$ rises in proportion to the food at first and then levels off. Ecologists call that a
# *type II* response. The fish have a *type III* response, with $h^2$ in place of $h$. They hunt by
# sight, and turn to other prey when zooplankton are scarce. Here are the two shapes.

# %% jupyter={"source_hidden": true}
# Draws the catch and the risk under two kinds of predator.
amount = np.linspace(1e-6, 2, 300)
fig, axes = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
for power, style, label in [(1, "--", "type II"), (2, "-", "type III (the fish)")]:
    catch = 0.4 * amount**power / (0.4**power + amount**power)
    axes[0].plot(amount, catch, style, color=plab.COLOURS["h"], label=label)
    axes[1].plot(amount, catch / amount, style, color=plab.COLOURS["h"])
axes[0].set(xlabel="zooplankton h (scaled)", ylabel="total catch at f = 1 (scaled)")
axes[1].set(xlabel="zooplankton h (scaled)", ylabel="risk: catch / h (scaled)")
axes[0].legend()
plt.show()

# %% [markdown]
# The catches look alike, but the risk to one animal, on the right, does not. Under type III it peaks
# at $h = n = 0.4$. There are two ways to be safe: be so rare that the fish ignore you, or so common
# that they are full. **Predict** what two ways of being safe might do to the number of equilibria.
#
# ### Exercise 2: the equilibria, backwards
#
# Finding the equilibrium for a given $f$ needs a root-finder. The reverse question needs only
# algebra: *how many fish would hold the algae steady at a given $p$?* Set both rates to zero:
#
# $$rp(1 - p) = gh, \qquad (g - m)\,h = f\,\frac{n h^2}{n^2 + h^2}.$$
#
# Solve the first for $h$, and then the second for $f$. The parameters are `model.r`, `model.a`,
# `model.b`, `model.m` and `model.n`.


# %%
def balancing_fish(p, model):
    """Return the h and the f, in that order, that make p (between 0 and 1) an equilibrium."""
    ### BEGIN SOLUTION
    g = model.a * p / (1 + model.b * p)
    # The grazers must eat all that the algae produce,
    h = model.r * p * (1 - p) / g
    # and the fish must catch all that the grazers gain beyond their mortality.
    f = (g - model.m) * h / (model.n * h**2 / (model.n**2 + h**2))
    return h, f
    ### END SOLUTION


# %%
lab.check("balancing_fish")

# %% jupyter={"source_hidden": true}
# Draws the equilibria against the stock of fish.
no_delay = plab.bifurcations(plab.FishPlankton(), "f", (0, 0.8))
ax = plab.plot(no_delay, states="h")
if lab.passed("balancing_fish"):
    yours = lab.answer("balancing_fish")
    pairs = np.array([yours(p, plab.FishPlankton()) for p in np.linspace(0.3, 0.97, 25)])
    ax.plot(pairs[:, 1], pairs[:, 0], "k.")
plt.show()
print(sorted(no_delay.points, key=lambda point: point.value))

# %% [markdown]
# The curve of equilibria doubles back on itself. (Once exercise 2 passes, your points lie on it as
# black dots.) On the upper branch many grazers keep the water *clear*. On the lower branch the fish
# hold the grazers down, and the water is *green* with algae. At each triangle a stable and an
# unstable equilibrium meet and vanish, which is called a *fold*. Between the folds, from $f = 0.445$
# to $0.658$, both states are stable: the water is *bistable*, and its past decides which we find. With
# few fish, left of the Hopf point at 0.340, the clear state gives way to a cycle like that of lab 03.
# The dashed line along the bottom is water with no grazers, which a few can always invade.
#
# Now stock the water with fish a little at a time, letting it settle after each addition, and then
# take them out again in the same way. **Predict** the path of the algae.

# %% jupyter={"source_hidden": true}
# Draws the algae as fish are added step by step, and then removed.
stocks = np.linspace(0.36, 0.76, 41)
state = {"p": 0.4, "h": 1.8}
fig, ax = plt.subplots(figsize=(7, 3.6))
for order, style, label in [(stocks, ">-", "adding fish"), (stocks[::-1], "<--", "removing fish")]:
    algae = []
    for stock in order:
        state = plab.simulate(plab.FishPlankton(f=stock), state, times=[300]).final
        algae.append(state["p"])
    colour = plab.COLOURS["p"] if label == "adding fish" else "0.3"
    ax.plot(order, algae, style, color=colour, markevery=(1, 4), label=label)
ax.set(xlabel="fish predation f (scaled)", ylabel="phytoplankton p (scaled)")
ax.legend()
plt.show()

# %% [markdown]
# The way back is not the way there. Such a loop is called *hysteresis*.
#
# **Question 09.A** (2 points). A clear bay turned green when its fish stock crept up from $f = 0.65$
# to $0.67$. The council proposes to fish it back to $f = 0.6$, "where the water was always clear".
# Will that work, and what would you advise? Use the risk curve to explain why.

# %% [markdown]
# **Answer 09.A**
#
# ### BEGIN SOLUTION
# It will not work. At $f = 0.6$ both states are stable, and the bay is now in the green one. The
# stock must go below the lower fold, $f = 0.445$, until the water clears; after that it may return to
# 0.6. (Adding enough zooplankton to pass the dashed branch would also do.) In the clear bay the
# grazers were so many that the fish were full, and each ran little risk. Now they are few, and any
# increase carries them up towards the peak of the risk curve, where the same fish eat them back down.
# ### RUBRIC
# - Says no: the bay stays green until f falls below the lower fold, about 0.445.
# - Explains that many grazers saturate the fish, while a few meet a rising risk as they increase.
# ### END SOLUTION

# %% [markdown]
# ## 3. Growing up takes time
#
# An animal that matures today has been feeding for its whole youth, a time $T$. So we let the
# zooplankton grow according to their *mean* meal over the last $T$ units of time:
#
# $$\frac{dh}{dt} = \langle g \rangle\, h - m h - f\,\frac{n h^2}{n^2 + h^2}, \qquad
#   \langle g \rangle = \frac{1}{T} \int_{t-T}^{t} g(t')\,dt'.$$
#
# The algae's equation does not change: a cell is gone the moment that it is eaten. A mean over a
# window that slides along with $t$ is a *moving average*, and $T$ is the *delay*.
#
# The present $p$ and $h$ are no longer enough to tell what happens next. We need the recent past as
# well, even at the start. We shall suppose that before $t = 0$ nothing ever changed.
#
# ### Exercise 3: the moving average
#
# A stepper knows the meals only at its steps, as a list with the newest last. Let the delay be `lag`
# steps long. Then the window holds the last `lag + 1` meals, with `lag` intervals between them. Take
# their mean by the *trapezoid rule*: add them up, counting the oldest and the newest only half, and
# divide by `lag`. If the list is too short, the missing meals are all equal to its first.
#
# For example, `[9, 1, 2, 5]` with `lag = 2` gives $(1/2 + 2 + 5/2)/2 = 2.5$. In Python, `meals[-3:]`
# is the last three items of a list (or all of them, if it has fewer), and `[x] * 4` is four copies.


# %%
def mean_meal(meals, lag):
    """Return the trapezoid mean of the list `meals` over its last `lag` (1 or more) intervals."""
    ### BEGIN SOLUTION
    window = meals[-(lag + 1) :]
    # Early in a run the window reaches back before the start, when the meal never changed.
    window = [meals[0]] * (lag + 1 - len(window)) + window
    return (sum(window) - window[0] / 2 - window[-1] / 2) / lag
    ### END SOLUTION


# %%
lab.check("mean_meal")

# %% [markdown]
# ### Exercise 4: a stepper that remembers
#
# Write Euler's method for the model with a delay. In each step, work out the present meal and add it
# to the list `meals`. Then get the mean meal from `average(meals)`, a function that you are handed.
# Compute both rates from the old $p$ and $h$ before you change either. The fish are `model.f`.


# %%
def run_with_memory(model, p, h, dt, steps, average):
    """Take Euler steps of length dt. Return the steps + 1 values of h, the starting one first."""
    meals = []
    grazers = [h]
    ### BEGIN SOLUTION
    for _ in range(steps):
        g = model.a * p / (1 + model.b * p)
        meals.append(g)
        caught = model.f * model.n * h**2 / (model.n**2 + h**2)
        # The algae lose today's meal. The grazers gain the remembered one.
        dp = model.r * p * (1 - p) - g * h
        dh = average(meals) * h - model.m * h - caught
        p, h = p + dt * dp, h + dt * dh
        grazers.append(h)
    return grazers
    ### END SOLUTION


# %%
lab.check("run_with_memory")

# %% [markdown]
# Copepods commonly take 30 to 50 days to mature. Here is clear water with $f = 0.5$, slightly
# disturbed, with no delay and with each of those. **Predict** first: can a delay move an equilibrium?

# %% jupyter={"source_hidden": true}
# Draws the same disturbance at three delays.
nudged = {"p": 0.48, "h": 1.7}
delays = [0, round(30 / days_per_unit, 1), round(50 / days_per_unit, 1)]
fig, axes = plt.subplots(1, 3, figsize=(10, 3.3), sharey=True, layout="constrained")
for delay, ax in zip(delays, axes, strict=True):
    model = plab.FishPlankton(f=0.5, delay=delay)
    plab.plot(plab.simulate(model, nudged, t_end=200), ax=ax).set_title(f"T = {delay}")
    if lab.passed("mean_meal") and lab.passed("run_with_memory"):
        lag = max(round(delay / 0.01), 1)
        mean = lab.answer("mean_meal")
        mine = lab.answer("run_with_memory")(
            model, 0.48, 1.7, 0.01, 20_000, lambda g, k=lag, mean=mean: mean(g[-k - 1 :], k)
        )
        ax.plot(np.linspace(0, 200, 101), mine[::200], "k.", markersize=3, label="your h")
    ax.get_legend().remove()
    ax.label_outer()
axes[0].legend(loc="center")
plt.show()

# %% [markdown]
# The equilibrium is the same in all three, but its stability is not. With no delay the disturbance
# dies. At $T = 2.6$ it grows into a cycle. At $T = 4.3$ the swings grow until one trough drops the
# grazers into the trap of the green state, and they never get out. Your stepper's dots should follow
# the library's line, which comes from a more accurate method, closely but not exactly.
#
# Use the sliders to find the delay at which the swings stop dying away at $f = 0.5$. Then try more
# fish, and fewer. Which lets the clear water stand a longer delay?

# %%
plab.explore(plab.FishPlankton(f=0.5), nudged, t_end=150, delay=(0, 5), f=(0.2, 0.7))

# %% [markdown]
# Fish give the water two stable states, and a slow youth can swing it out of the clear one. This is a
# good place to stop.
#
# ## Part 2. How long a delay is too long?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# ## 4. The characteristic equation
#
# As in lab 03, we can do better than hunt with a slider. Let $x$ and $y$ be small surpluses of $p$
# and $h$, and let $J$ be the Jacobian of the model *without* delay, with $J_{12}$ in row 1 and column
# 2. The delay touches one link only, the effect of food on the grazers, which now acts through the
# mean surplus:
#
# $$\frac{dx}{dt} = J_{11}\,x + J_{12}\,y, \qquad
#   \frac{dy}{dt} = J_{21}\,\langle x \rangle + J_{22}\,y.$$
#
# Again we try disturbances that change as $e^{\lambda t}$. A time $s$ ago, such a disturbance was
# $e^{-\lambda s}$ times its present size. So its mean is its present size times a *memory factor* $W$:
#
# $$\langle x \rangle = W x, \qquad W(\lambda) = \frac{1}{T} \int_0^T e^{-\lambda s}\,ds.$$
#
# ### Exercise 5: the memory factor
#
# Do the integral. The usual rules hold for a complex $\lambda$. `np.exp` accepts one, but `math.exp`
# does not. Neither $\lambda$ nor $T$ will be zero. (We write `lam` because Python reserves `lambda`.)


# %%
def memory_factor(lam, delay):
    """Return W, the mean of exp(-lam * s) over s from 0 to `delay`."""
    ### BEGIN SOLUTION
    # The integral is -exp(-lam s) / lam, taken from 0 to T. For a short delay W is close to 1.
    return (1 - np.exp(-lam * delay)) / (lam * delay)
    ### END SOLUTION


# %%
lab.check("memory_factor")

# %% [markdown]
# The two equations become $\lambda x = J_{11} x + J_{12} y$ and $\lambda y = J_{21} W x + J_{22} y$.
# Eliminating $y$ leaves the *characteristic equation*,
#
# $$(\lambda - J_{11})(\lambda - J_{22}) = J_{12}\,J_{21}\,W(\lambda).$$
#
# With $W = 1$ this is the quadratic of lab 03. With a delay it has infinitely many roots, and there
# is no formula for them. The rule is the same, though: the equilibrium is stable if every root has a
# negative real part. The one with the largest real part is the *leading* root.
#
# `brentq` cannot find a complex root, but `newton` can. Give it a function and one complex guess, and
# it returns a zero nearby. For example, to solve $z^2 = -4$:


# %%
def square_plus_four(z):
    return z**2 + 4


print(np.round(newton(square_plus_four, 0.5 + 1.5j), 6))

# %% [markdown]
# ### Exercise 6: find a root
#
# You are handed the Jacobian as an array, and the memory factor as a function of $\lambda$ alone,
# `factor(lam)`. Python counts from 0, so $J_{12}$ is `J[0, 1]`.


# %%
def characteristic_root(J, factor, guess):
    """Return the complex root of the characteristic equation that lies near `guess`."""

    ### BEGIN SOLUTION
    def mismatch(lam):
        # The left side less the right side, which is zero at a root.
        return (lam - J[0, 0]) * (lam - J[1, 1]) - J[0, 1] * J[1, 0] * factor(lam)

    return newton(mismatch, guess)
    ### END SOLUTION


# %%
lab.check("characteristic_root")

# %% [markdown]
# For a model with a delay, `plab.equilibria` gives these roots as the `eigenvalues`, leading root
# first. The next cell follows the leading root of the clear state at $f = 0.5$ as the delay grows.


# %% jupyter={"source_hidden": true}
# Draws the real part of the leading root against the delay.
def clear_state(model):
    """The equilibrium with the most zooplankton."""
    return max(plab.equilibria(model), key=lambda point: point.state["h"])


lengths = np.linspace(0.01, 5, 21)
leading = np.array([clear_state(plab.FishPlankton(f=0.5, delay=T)).eigenvalues[0] for T in lengths])
hopf = plab.bifurcations(plab.FishPlankton(f=0.5), "delay", (0, 5)).points[0]
J = plab.jacobian(plab.FishPlankton(f=0.5), hopf.state)

fig, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(lengths, leading.real, color=plab.COLOURS["h"], label="library")
if lab.passed("memory_factor") and lab.passed("characteristic_root"):
    root, mine = leading[0], []
    for T in lengths:  # each root is the guess for the next
        root = lab.answer("characteristic_root")(
            J, lambda lam, T=T: lab.answer("memory_factor")(lam, T), root
        )
        mine.append(np.real(root))
    ax.plot(lengths, mine, "k.", label="yours")
ax.axhline(0, color="0.5", linewidth=1)
ax.set(xlabel="delay T (scaled)", ylabel="real part of the leading root (scaled)")
ax.legend()
plt.show()
print(f"Hopf point at T = {hopf.value:.2f}, or {hopf.value * days_per_unit:.0f} days.")
print(f"The swings there have a period of {hopf.period:.1f}.")

# %% [markdown]
# The real part climbs through zero at $T = 2.15$: a Hopf point, reached by changing nothing but the
# time that it takes to grow up. Doing the same along $f$, for our three delays, gives Figure 1 of
# Medvinsky and colleagues.

# %% jupyter={"source_hidden": true}
# Draws the Hopf point along f for three delays.
ax = plab.plot(no_delay, states="h", cycles=False)
folds = sorted(point.value for point in no_delay.points if point.kind == "fold")
ax.axvspan(*folds, color="0.93", zorder=0)
for delay, offset in zip(delays, [(-15, 12), (-20, 12), (4, 8)], strict=True):
    points = plab.bifurcations(plab.FishPlankton(delay=delay), "f", (0, 0.8)).points
    (point,) = (point for point in points if point.kind == "hopf")
    place = point.value, point.state["h"]
    ax.plot(*place, "ko", markerfacecolor="white", markersize=5, zorder=6)
    ax.annotate(f"T = {delay}", place, offset, textcoords="offset points")
    print(f"T = {delay:3}: Hopf point at f = {point.value:.3f}, period {point.period:.1f}")
ax.set(ylim=(-0.1, 2.05), title="Lines show the stability without delay")
plt.show()

# %% [markdown]
# One curve serves all three delays, and the folds stay where they were. For each delay, the clear
# state is stable only from its own circle to the fold on the right. The Hopf point moves from
# $f = 0.340$ to $0.517$ and then $0.562$, into the grey range of bistability, as the paper reports.
#
# **Question 09.B** (3 points). Why does the delay move no equilibrium? Explain in ecological words
# why it makes the swings grow. Why is a swing more dangerous inside the grey range than left of it?

# %% [markdown]
# **Answer 09.B**
#
# ### BEGIN SOLUTION
# At an equilibrium the meal never changes, so its mean equals its present value and the equations
# are those without delay. Away from it, grazers respond to food that is no longer there: they go on
# multiplying after they have eaten the bloom down, and go on declining after the algae have
# recovered. Each correction comes late and overshoots. Left of the grey range the grazers always
# come back from a trough, since there is no other stable state. Inside it, a deep trough can carry
# them into the green state, and by hysteresis they stay there.
# ### RUBRIC
# - Says that the mean of a constant meal is that meal.
# - Explains overshoot: grazers keep growing (or declining) on the strength of past food.
# - Says that in the bistable range a trough can tip the water into the green state for good.
# ### END SOLUTION

# %% [markdown]
# ## 5. A mean is not a lag
#
# Many models use a simpler memory, a *fixed lag*: growth depends on the meal at the one instant
# $t - T$. Our moving average is a *distributed delay*, spread over the whole window. To see how they
# differ, feed each a meal that swings slowly, and one that swings fast.

# %% jupyter={"source_hidden": true}
# Draws a slow and a fast swing as each memory sees it.
t = np.linspace(0, 16, 400)
ages = np.linspace(0, 2.6, 200)
fig, axes = plt.subplots(1, 2, figsize=(10, 3.4), sharey=True, layout="constrained")
for period, ax in zip([12, 3.2], axes, strict=True):
    # Row i holds the meal of ages[i] ago.
    past = 0.6 + 0.1 * np.sin(2 * np.pi * (t - ages[:, None]) / period)
    ax.plot(t, past[0], color=plab.COLOURS["p"], linewidth=1, label="present meal")
    ax.plot(t, past[-1], "--", color="0.3", linewidth=1, label="fixed lag, T = 2.6")
    ax.plot(t, past.mean(axis=0), color=plab.COLOURS["h"], linewidth=2.5, label="mean, T = 2.6")
    ax.set(xlabel="time (scaled)", title=f"period {period}")
    share = np.ptp(past.mean(axis=0)) / np.ptp(past[0])
    print(f"period {period:3}: the mean keeps {share:.0%} of the swing")
axes[0].set_ylabel("meal g (scaled)")
axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# Compare the times of the peaks on the left, and their heights on the right. The left panel has about
# the period of our plankton's own swings.
#
# **Question 09.C** (2 points). Name the two ways in which the mean differs from a fixed lag of the
# same $T$. Which of the two memories will upset the clear state at the shorter $T$? Roughly what fixed
# lag would act like our mean?

# %% [markdown]
# **Answer 09.C**
#
# ### BEGIN SOLUTION
# The mean is late by only $T/2$, the average age of the meals in its window, and it smooths: it keeps
# 92% of the slow swing and 21% of the fast one. A fixed lag is late by all of $T$ and keeps the whole
# of any swing. Lateness is what causes overshoot, so the fixed lag upsets the clear state sooner.
# Our plankton swing slowly enough for the smoothing to matter little, so the mean acts much like a
# fixed lag of $T/2$.
# ### RUBRIC
# - Says that the mean is half as late, and that it also damps swings, fast ones most.
# - Concludes that the fixed lag destabilises sooner, and that the mean is like a lag of about T/2.
# ### END SOLUTION

# %% [markdown]
# Your stepper takes any memory, so once exercises 3 and 4 pass it can test your answer. Look for the
# panel in which the two lines agree.

# %% jupyter={"source_hidden": true}
# Draws your stepper with the mean, and with four fixed lags.
if lab.passed("mean_meal") and lab.passed("run_with_memory"):
    setting = plab.FishPlankton(f=0.5), 0.48, 1.7, 0.01, 6000
    t = np.linspace(0, 60, 6001)
    stepper, mean = lab.answer("run_with_memory"), lab.answer("mean_meal")
    with_mean = stepper(*setting, lambda meals: mean(meals[-121:], 120))
    fig, axes = plt.subplots(1, 4, figsize=(11, 3), sharey=True, layout="constrained")
    for lag, ax in zip([30, 60, 90, 120], axes, strict=True):
        with_lag = stepper(*setting, lambda meals, k=lag: meals[max(len(meals) - 1 - k, 0)])
        ax.plot(t, with_mean, color=plab.COLOURS["h"], linewidth=2.5, label="mean over 1.2")
        ax.plot(t, with_lag, "--", color="0.2", linewidth=1, label="fixed lag")
        ax.set(xlabel="time (scaled)", title=f"fixed lag of {lag / 100}")
    axes[0].legend(loc="lower right")
    axes[0].set_ylabel("zooplankton h (scaled)")
    plt.show()

# %% [markdown]
# ## 6. Your own water
#
# Your bay has its own fish stock and its own mortality of grazers. The other values are the paper's.

# %%
water

# %% [markdown]
# ### Exercise 7: how slowly may your grazers grow up?
#
# At what delay, in scaled time, does the clear state of your bay lose its stability? It lies between
# 0.1 and 5. The cell finds your clear state's Jacobian. Go on in two steps.
#
# 1. Write a function of the delay that returns the real part of the leading root. Exercises 5 and 6
#    do most of that, and `0.6j` is a good guess.
# 2. Find where that function is zero, with `brentq` as in lab 03. Keep four figures.

# %%
my_bay = plab.FishPlankton(f=water.f, m=water.m)
my_clear = max(plab.equilibria(my_bay), key=lambda point: point.state["h"])
my_J = plab.jacobian(my_bay, my_clear.state)

### BEGIN SOLUTION
# The library's short way is plab.bifurcations(my_bay, "delay", (0, 5)).points[0].value.
(j11, j12), (j21, j22) = my_J


def my_growth(T):
    # The real part of the leading root. A swing with a period near 10 is a good guess.
    def mismatch(lam):
        return (lam - j11) * (lam - j22) - j12 * j21 * (1 - np.exp(-lam * T)) / (lam * T)

    return newton(mismatch, 0.6j).real


my_critical_delay = brentq(my_growth, 0.1, 5)
### END SOLUTION

# %%
lab.check("my_critical_delay")

# %% [markdown]
# ## Summary
#
# - Scaling leaves only the combinations of parameters that matter.
# - Over a range of their numbers, predators with a type III response can hold their prey in either of
# two states. Past a fold the
#   water flips, and undoing the last change does not flip it back.
# - A delay moves no equilibrium, but it can turn a stable one into a cycle. The characteristic
#   equation says when.
# - A moving average and a fixed lag of the same length are different models.
#
# In lab 10 these cycles are set side by side in a patchy sea, and drift out of step.

# %%
lab.progress()

# %% [markdown]
# ## Going further: the limit for a fixed lag (optional)
#
# For a fixed lag the memory factor is $W = e^{-\lambda T}$, and the Hopf point can be found exactly.
# A complex number is a point in a plane, with a *size* (`abs`), its distance from zero, and an *angle*
# (`np.angle`). At the Hopf point $\lambda = i\omega$, so $W$ has size 1 and angle $-\omega T$. Solve the
# characteristic equation for $W$. Its size gives you $\omega$, and then its angle gives the shortest
# $T$. A numerical search will do too. Try your function on `my_J`, and compare the
# result with your answer to exercise 7.


# %%
def fixed_lag_limit(J):
    """Return the shortest fixed lag at which a clear state with Jacobian J loses its stability."""
    ### BEGIN SOLUTION
    loop = J[0, 1] * J[1, 0]

    def needed_factor(omega):
        return (1j * omega - J[0, 0]) * (1j * omega - J[1, 1]) / loop

    # Its size grows with omega, so it is 1 only once. There it must equal exp(-i omega T).
    omega = brentq(lambda omega: abs(needed_factor(omega)) - 1, 0, 10)
    return -np.angle(needed_factor(omega)) / omega
    ### END SOLUTION


# %%
lab.check("fixed_lag_limit")

# %% [markdown]
# ## References
#
# - Medvinsky, A. B., Tikhonova, I. A., Li, B.-L. and Malchow, H. (2004). Time delay as a key factor
#   of model plankton dynamics. *Comptes Rendus Biologies* 327, 277-282.
#   doi:10.1016/j.crvi.2003.11.013. The scaling, the delay, the values and Figure 1 are theirs.
# - They take the model without delay from Scheffer, M. (1991). Fish and nutrients interplay
#   determines algal biomass. *Oikos* 62, 271-282.
