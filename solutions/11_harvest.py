# %% [markdown]
# # Lab 11. Can harvesting calm a bloom?
#
# A lagoon is fed by a river that is rich in nutrient, and every few weeks its water turns green.
# Boats net its zooplankton. Would the right catch break the cycle of boom and bust, and at what
# price? You will answer with a model from a talk by Pal, Chatterjee and Venturino (2017), and then
# check the talk's numbers as a referee would.
#
# **You will learn to**
#
# - derive an open system's invasion numbers and Jacobian, and test its stability;
# - explain why a stock that has collapsed may not come back;
# - trace a disagreement with a published result to its cause.
#
# **Time:** about 155 minutes, in two sittings of 85 and 70.
# **Before this:** labs 01 to 04. The [glossary](glossary.md) has the terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("11_harvest")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. At which harvests is the lagoon steady?
#
# ## 1. An open box
#
# Our first bottles were sealed. A lagoon is *open*. River water with the nutrient concentration $N_0$
# flows through it at the *dilution rate* $D$. Not all food becomes flesh, most of the dead sink, and
# the boats take their catch. The model washes out only nutrient, as if the plankton could hold their
# place in the current.

# %% jupyter={"source_hidden": true}
# Draws the boxes and arrows of the lagoon.
plab.box_diagram(
    {
        "river": (-1.1, 1.1),
        "sea": (-1.1, 0),
        "N": (0, 0),
        "P": (0.9, 1.1),
        "Z": (1.8, 0),
        "boats": (2.8, 0),
        "lost": (2.3, 1.1),
    },
    [
        ("river", "N", "inflow"),
        ("N", "sea", "outflow"),
        ("N", "P", "uptake"),
        ("P", "N", "recycling"),
        ("P", "Z", "grazing"),
        ("Z", "N", "recycling"),
        ("Z", "boats", "harvest"),
        ("P", "lost", "waste, death"),
        ("Z", "lost", "waste, death"),
    ],
)
plt.show()

# %% [markdown]
# Holling's *type II* feeding curve is the Monod curve that you know. *Type III* is S-shaped: the
# grazer all but ignores scarce food. Here uptake is of type II and grazing of type III, each written
# as a share of its top rate:
#
# $$u = \frac{N}{K_1 + N}, \qquad g = \frac{P^2}{K_2^2 + P^2}.$$
#
# The catch, $hZ/(E + Z)$, is of type II: it levels off at $h$ when the boats are full.

# %% jupyter={"source_hidden": true}
# Draws both types of curve, and the risk that each means for one prey.
amount = np.linspace(0.001, 1.5, 300)
curves = {"type II": amount / (0.3 + amount), "type III": amount**2 / (0.3**2 + amount**2)}
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
for (name, curve), style in zip(curves.items(), ["--", "-"], strict=True):
    left.plot(amount, curve, style, color="0.5", label=name)
    right.plot(amount, curve / amount, style, color="0.5")
left.set(xlabel="prey (mg/ml)", ylabel="share of the top rate", title="What the hunter takes")
right.set(xlabel="prey (mg/ml)", ylabel="that share ÷ prey (ml/mg)", title="The risk to each prey")
left.legend()
plt.show()

# %% [markdown]
# Look at the right panel. Under type III, rare prey are safe. Under type II they are in the
# *greatest* danger, so the boats press hardest on a stock that is already small.
#
# Because of the waste, an arrow need not deliver all that it takes:
#
# | process | takes | gives |
# |:--|:--|:--|
# | water exchange | $DN$ from $N$ | $DN_0$ to $N$ |
# | uptake | $\alpha_1 uP$ from $N$ | $\alpha_2 uP$ to $P$ |
# | grazing | $\gamma_1 gZ$ from $P$ | $\gamma_2 gZ$ to $Z$ |
# | death of phytoplankton | $\mu_1 P$ from $P$ | $\mu_3 P$ to $N$ |
# | death of zooplankton | $\mu_2 Z$ from $Z$ | $\mu_4 Z$ to $N$ |
# | harvest | $hZ/(E + Z)$ from $Z$ | |
#
# Amounts are in mg/ml and time is in days. Your functions get the parameters in one model, `m`:
#
# | symbol | in code | the talk's value |
# |:--|:--|:--|
# | $N_0, D$ | `m.n0`, `m.dilution` | 2, 0.5 |
# | $\alpha_1, \alpha_2$ | `m.alpha1`, `m.alpha2` | 1.6, 1.2 |
# | $\gamma_1, \gamma_2$ | `m.gamma1`, `m.gamma2` | 1, 0.9 |
# | $\mu_1, \mu_2, \mu_3, \mu_4$ | `m.mu1` to `m.mu4` | 0.6, 0.4, 0.1, 0.1 |
# | $K_1, K_2$ | `m.k1`, `m.k2` | 0.3, 0.3 |
# | $h, E$ | `m.h`, `m.effort` | 0.4, 1 |
#
# ### Exercise 1: the lagoon's equations
#
# Write the three equations on paper, and keep the sheet. Then code them.


# %%
def lagoon_rates(N, P, Z, m):
    """Return dN/dt, dP/dt and dZ/dt, in that order. The parameters are m.n0, m.k1 and so on."""
    ### BEGIN SOLUTION
    u = N / (m.k1 + N)
    g = P**2 / (m.k2**2 + P**2)
    # For each box: all that the table gives to it, less all that the table takes from it.
    dN = m.dilution * (m.n0 - N) - m.alpha1 * u * P + m.mu3 * P + m.mu4 * Z
    dP = m.alpha2 * u * P - m.gamma1 * g * Z - m.mu1 * P
    dZ = m.gamma2 * g * Z - m.mu2 * Z - m.h * Z / (m.effort + Z)
    return dN, dP, dZ
    ### END SOLUTION


# %%
lab.check("lagoon_rates")

# %%
lagoon = plab.HarvestedNPZ()  # the library's copy of these equations
print(*plab.equilibria(lagoon), sep="\n")

# %% [markdown]
# The talk calls these $E_0$ (river water), $E_1$ (a bloom with no grazers) and $E^*$ (coexistence).
#
# ## 2. Who can invade?
#
# A rare population's *invasion number* $R$ is its gain per head divided by its loss per head. One
# over the loss is the average lifetime, so $R$ counts the offspring that a newcomer leaves. It
# invades if $R > 1$.
#
# ### Exercise 2: the phytoplankton's number
#
# A few cells arrive at $E_0$, where there are no plankton at all. What nutrient concentration do
# they find? Derive their number, $R_0$.


# %%
def phytoplankton_r0(m):
    """Return R0: gain per head over loss per head, for rare phytoplankton at E0."""
    ### BEGIN SOLUTION
    # Without plankton, dN/dt = D (N0 - N), so the nutrient settles at N0. Nothing grazes.
    gain = m.alpha2 * m.n0 / (m.k1 + m.n0)
    return gain / m.mu1
    ### END SOLUTION


# %%
lab.check("phytoplankton_r0")

# %% [markdown]
# ### Exercise 3: the zooplankton's number
#
# A few grazers arrive at $E_1 = (N_1, P_1, 0)$. Derive their number, $R_1$, in three steps. Find
# $N_1$ from $dP/dt = 0$. Find $P_1$ from $dN/dt = 0$. Then divide $dZ/dt$ by $Z$, and let $Z$
# shrink to zero. You may assume that $E_1$ exists.


# %%
def zooplankton_r1(m):
    """Return R1: gain per head over loss per head, for rare zooplankton at E1."""
    ### BEGIN SOLUTION
    # With Z = 0, dP/dt = 0 says alpha2 u = mu1. That fixes u, and so N1.
    u = m.mu1 / m.alpha2
    N1 = m.k1 * u / (1 - u)
    # dN/dt = 0: the net inflow must match the uptake less the recycling.
    P1 = m.dilution * (m.n0 - N1) / (m.alpha1 * u - m.mu3)
    gain = m.gamma2 * P1**2 / (m.k2**2 + P1**2)
    # The harvest per head is h / (E + Z), which becomes h / E when Z is rare.
    return gain / (m.mu2 + m.h / m.effort)
    ### END SOLUTION


# %%
lab.check("zooplankton_r1")

# %%
lagoon = plab.HarvestedNPZ()
print(f"R0 = {lagoon.r0():.3f} and R1 = {lagoon.r1():.3f}")

# %% [markdown]
# Both are above 1, which is why $E_0$ and $E_1$ are unstable. But the grazers have little to spare.
#
# ## 3. Is coexistence steady?
#
# That both can invade does not mean that they will settle down. For that we need lab 03's Jacobian,
# which the talk calls $V$. Its rows and columns are in the order $N, P, Z$, and $V_{ij}$ is the
# partial derivative of the rate of state $i$ with respect to state $j$. For example, $dP/dt$ depends
# on $N$ only through $u$, so the quotient rule gives $V_{21} = \alpha_2 P K_1/(K_1 + N)^2$.
#
# ### Exercise 4: the Jacobian
#
# Work out the other eight entries, for any state. It saves ink to find $dg/dP$ first.


# %%
def lagoon_jacobian(N, P, Z, m):
    """Return the Jacobian at (N, P, Z), as three rows of three numbers."""
    ### BEGIN SOLUTION
    u, du = N / (m.k1 + N), m.k1 / (m.k1 + N) ** 2
    g, dg = P**2 / (m.k2**2 + P**2), 2 * m.k2**2 * P / (m.k2**2 + P**2) ** 2
    # The catch has the same shape as u, so its slope has the same shape as du.
    dcatch = m.h * m.effort / (m.effort + Z) ** 2
    return [
        [-m.dilution - m.alpha1 * du * P, -m.alpha1 * u + m.mu3, m.mu4],
        [m.alpha2 * du * P, m.alpha2 * u - m.gamma1 * dg * Z - m.mu1, -m.gamma1 * g],
        [0, m.gamma2 * dg * Z, m.gamma2 * g - m.mu2 - dcatch],
    ]
    ### END SOLUTION


# %%
lab.check("lagoon_jacobian")

# %% [markdown]
# An equilibrium is stable if every eigenvalue has a negative real part. Routh and Hurwitz found how
# to tell without computing them. The eigenvalues are the three roots of a cubic in $y$,
#
# $$y^3 + A_1 y^2 + A_2 y + A_3 = (y - \lambda_1)(y - \lambda_2)(y - \lambda_3),$$
#
# and three facts of algebra tie them to $V$:
#
# - their sum is the *trace*, $V_{11} + V_{22} + V_{33}$, or `np.trace(V)`;
# - their product is the *determinant*, `np.linalg.det(V)`;
# - $\lambda_1\lambda_2 + \lambda_1\lambda_3 + \lambda_2\lambda_3$ is the sum of
#   $V_{ii}V_{jj} - V_{ij}V_{ji}$ over the pairs $(i, j) = (1, 2), (1, 3), (2, 3)$.
#
# ### Step (no points): the coefficients
#
# Multiply out the right-hand side, and find $A_1, A_2, A_3$ from $V$. Python counts from 0, so
# $V_{12}$ is `V[0, 1]`.


# %%
def cubic_coefficients(V):
    """Return A1, A2 and A3 for a 3 × 3 array V."""
    ### BEGIN SOLUTION
    # Multiplying out gives y³ - (sum) y² + (sum of pairs) y - (product).
    A2 = sum(V[i, i] * V[j, j] - V[i, j] * V[j, i] for i, j in [(0, 1), (0, 2), (1, 2)])
    return -np.trace(V), A2, -np.linalg.det(V)
    ### END SOLUTION


# %%
lab.check("cubic_coefficients")

# %% [markdown]
# ### Exercise 5: the Routh-Hurwitz test
#
# Stability can be lost across only two borders.
#
# 1. A real root passes through zero. Put in $y = 0$: which coefficient vanishes?
# 2. A pair passes through $y = \pm i\omega$, at a Hopf point. As $i^2 = -1$, the cubic becomes
#    $(A_3 - A_1\omega^2) + i\omega(A_2 - \omega^2)$. Set both brackets to zero, and eliminate $\omega$.
#
# Find the stable side of each border by trying $(y + 1)^3$, whose roots are all $-1$. The test is
# your two inequalities together with $A_1 > 0$. You may call your function from the step.


# %%
def hurwitz_test(V):
    """Return A1, A2, A3 and whether V is stable (True or False), for a 3 × 3 array V."""
    ### BEGIN SOLUTION
    A1, A3 = -np.trace(V), -np.linalg.det(V)  # as in the step above
    A2 = sum(V[i, i] * V[j, j] - V[i, j] * V[j, i] for i, j in [(0, 1), (0, 2), (1, 2)])
    # y = 0 is a root when A3 = 0. y = iω is one when ω² = A2 and A1 ω² = A3, so A1 A2 = A3.
    # (y + 1)³ has A1 = A2 = 3 and A3 = 1, which shows the stable side of both borders.
    return A1, A2, A3, A1 > 0 and A3 > 0 and A1 * A2 > A3
    ### END SOLUTION


# %%
lab.check("hurwitz_test")


# %% jupyter={"source_hidden": true}
# Draws how far E* is from the Hopf border at each harvest, with your test's verdicts.
def hopf_margin(jacobians):
    """A smooth curve through the margins of these Jacobians, which are listed by harvest."""
    margins = [plab.routh_hurwitz(V).determinants[1] for V in jacobians.values()]
    return CubicSpline(list(jacobians), margins, extrapolate=False)


fished = [plab.HarvestedNPZ(h=h) for h in np.linspace(0.1, 0.4, 10)]
jacobians_by_harvest = {m.h: plab.jacobian(m, plab.equilibria(m)[-1].state) for m in fished}
margin = hopf_margin(jacobians_by_harvest)

fig, ax = plt.subplots(figsize=(7, 3.3))
smooth = np.linspace(0.1, 0.4, 200)
ax.plot(smooth, margin(smooth), color="0.5")
ax.axhline(0, color="0.5", linewidth=1)
if lab.passed("hurwitz_test"):
    stable = np.array([lab.answer("hurwitz_test")(V)[3] for V in jacobians_by_harvest.values()])
    for verdict, marker, label in [(True, "o", "stable"), (False, "x", "unstable")]:
        chosen = margin.x[stable == verdict]
        ax.plot(chosen, margin(chosen), marker, c=plab.COLOURS["N"], label=f"{label} by your test")
    ax.legend(loc="upper center")
ax.set(xlabel="top harvest h (mg/ml/day)", ylabel="margin of stability (1/day³)")
plt.show()
print("The margin is zero at h = {:.3f} and {:.3f}.".format(*margin.roots()))

# %% [markdown]
# The curve is the margin by which $E^*$ clears the second border. It dips below zero and comes back,
# so there are *two* Hopf points, at $h = 0.149$ and $0.357$. The talk's 0.4 lies just beyond them.
#
# **End of part 1.** With no simulation, you have found the harvests at which the lagoon cannot rest.
# Save your notebook. This is the place to stop.
#
# ## Part 2. What does the calm cost, and is the talk right?
#
# If you are coming back, first run all the cells above this one (*Run > Run All Above Selected Cell*).
#
# ## 4. The talk's experiments
#
# The talk changes one thing at a time. It speeds up the water exchange to $D = 0.55$; it halves the
# harvest; and it raises the harvest to 0.5. Last, it keeps that high harvest but gives the
# phytoplankton extra food, a vitamin that adds 0.14 per day to their growth. That is the same as
# lowering $\mu_1$ to 0.46.
#
# **Predict** each outcome: steady coexistence, recurring blooms, or the loss of the grazers?

# %%
experiments = {
    "faster exchange, D = 0.55": plab.HarvestedNPZ(dilution=0.55),
    "light harvest, h = 0.2": plab.HarvestedNPZ(h=0.2),
    "heavy harvest, h = 0.5": plab.HarvestedNPZ(h=0.5),
    "h = 0.5 with extra food": plab.HarvestedNPZ(h=0.5, mu1=0.46),
}

# %% jupyter={"source_hidden": true}
# Draws a run of each experiment.
fig, axes = plt.subplots(2, 2, figsize=(9, 6), sharex=True, sharey=True, layout="constrained")
for (title, experiment), ax in zip(experiments.items(), axes.flat, strict=True):
    run = plab.simulate(experiment, {"N": 0.7, "P": 0.6, "Z": 0.25}, t_end=300)
    plab.plot(run, ax=ax).set(title=title, ylim=(-0.05, 1.7))
    ax.legend(loc="upper right", ncols=3)
    ax.label_outer()
plt.show()

# %% [markdown]
# Faster exchange brings more nutrient, and sets off blooms: lab 03's enrichment again. Halving the
# harvest sets them off too. The heavy harvest fishes the grazers out, and the bloom becomes permanent,
# unless extra food comes to their rescue. A bifurcation diagram shows all harvests at once.

# %%
by_harvest = plab.bifurcations(plab.HarvestedNPZ(), "h", (0, 0.6))
plab.plot(by_harvest, states="P")
plt.show()

# %% [markdown]
# The shaded bubble spans the lowest and the highest $P$ of the cycle at each harvest.
#
# **Question 11.A** (3 points). Use this diagram to answer the lab's title. What does raising the
# harvest do to the *swings* of the phytoplankton, starting from $h = 0.3$ and starting from
# $h = 0$? What does it do to their *level*, and why?

# %% [markdown]
# **Answer 11.A**
#
# ### BEGIN SOLUTION
# From $h = 0.3$ it does calm the lagoon: the swings shrink, and end at the Hopf point at 0.357.
# From $h = 0$ it does the opposite. The unfished lagoon is already steady, and a harvest above 0.149
# is what starts the blooms. In both cases the mean level of phytoplankton rises. A fished grazer has
# greater losses to make up, so it breaks even only on denser food, and it is that break-even level
# at which the grazers hold the phytoplankton. Harvesting buys calm at the price of greener water;
# the clearest steady water comes with no harvest at all.
# ### RUBRIC
# - Says that from 0.3 more harvest ends the swings, at the upper Hopf point.
# - Says that from 0 harvest starts them, so that the effect depends on where one begins.
# - Explains that P rises with harvest because fished grazers need more food to break even.
# ### END SOLUTION

# %% [markdown]
# ## 5. A cliff
#
# Something new happens at the right of that diagram. Here it is enlarged, and drawn for the grazers.

# %% jupyter={"source_hidden": true}
# Draws the grazers' equilibria at heavy harvests, and prints the two marked points.
heavy = plab.bifurcations(plab.HarvestedNPZ(), "h", (0.43, 0.48))
plab.plot(heavy, states="Z")
plt.show()
print(*(f"{point.kind} at h = {point.value:.3f}" for point in heavy.points), sep="\n")

# %% [markdown]
# The triangle marks a *fold*, where a stable and an unstable equilibrium meet and both vanish. To read
# such a diagram, lay a ruler upright at one harvest. Each crossing is an equilibrium, and the stock
# moves away from the dashed ones and towards the solid ones.
#
# Test your reading with the sliders, leaving `mu1` at 0.6. Choose a harvest to the left of the square,
# one between the two marks, and one to the right of the triangle. For each, **predict** the fate of a
# large and of a tiny starting stock `Z`. `plab.HarvestedNPZ(h=...).r1()` gives $R_1$ at any harvest.

# %%
start = {"N": 0.5, "P": 0.9, "Z": 0.15}
plab.explore(plab.HarvestedNPZ(), start, t_end=600, h=(0.1, 0.55), Z=(0.002, 0.3), mu1=(0.4, 0.8))

# %% [markdown]
# **Question 11.B** (3 points). The talk sums up its model in a table. If $R_1 < 1$, it says,
# coexistence is not possible; if $R_1 > 1$, coexistence is stable. Give a harvest at which each
# statement fails. Then advise a manager who has fished the talk's lagoon at $h = 0.46$ for years
# without trouble, and has just seen a storm kill nearly all the zooplankton.

# %% [markdown]
# **Answer 11.B**
#
# ### BEGIN SOLUTION
# Between $h = 0.448$ and the fold at 0.464, for instance at 0.455, $R_1 < 1$ and yet coexistence
# exists and is stable. Between the Hopf points, for instance at $h = 0.2$, $R_1 > 1$ and yet
# coexistence is unstable and the plankton cycle. The manager has been working where there are two
# stable states. The storm has pushed the stock below the unstable one between them, where the
# harvest per head is too high for it to grow, so the catch that was safe for years will now finish
# it off. The harvest must be cut below 0.448, and well below for a quick recovery, until the stock
# has rebuilt.
# ### RUBRIC
# - Gives a harvest between 0.448 and 0.464, with stable coexistence although R1 < 1.
# - Gives a harvest between 0.149 and 0.357, with cycles although R1 > 1.
# - Advises a cut to below 0.448, because a small stock cannot recover at the old harvest.
# ### END SOLUTION

# %% [markdown]
# When you have answered, look again at the talk's rescue by extra food. Here are two runs of that same
# lagoon, which differ only in their first stock of grazers.

# %% jupyter={"source_hidden": true}
# Draws two runs of the lagoon with extra food, and prints its equilibria.
fed = plab.HarvestedNPZ(h=0.5, mu1=0.46)
_, bloom, ridge, stocked = sorted(plab.equilibria(fed), key=lambda e: (e.state["Z"], e.state["P"]))
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.axhline(ridge.state["Z"], color="0.5", linestyle="--", linewidth=1, label="unstable equilibrium")
for stock, style in [(0.08, "-"), (0.05, "-.")]:
    run = plab.simulate(fed, {"N": 0.21, "P": 1.6, "Z": stock}, t_end=400)
    ax.plot(run.t, run["Z"], style, color=plab.COLOURS["Z"], label=f"Z(0) = {stock}")
ax.set(xlabel="time (days)", ylabel="Z (mg/ml)")
ax.legend()
plt.show()
print(bloom, ridge, stocked, sep="\n")

# %% [markdown]
# A system with two stable states is *bistable*, and its history decides which one you find. Think of a
# ball in a landscape with two valleys. The unstable equilibrium is the ridge between them. The cause
# here is the type II harvest. In a large stock the catch is shared among many, and each grazer can
# outbreed its risk. In a small stock it cannot.
#
# At a fold the valley and the ridge meet, and the stock does not dwindle in proportion to the harvest:
# it falls off a cliff. Nor does a small step back restore it. That the way back differs from the way
# out is called *hysteresis*.
#
# ### Exercise 6: reopening your own fishery
#
# Your name has given you a lagoon that differs from the talk's in these values:

# %%
water

# %% [markdown]
# `plab.HarvestedNPZ(**vars(water))` makes its model. Its grazers have been fished almost to nothing.
# Below what top harvest $h$, in mg/ml per day, can the few survivors recover? Compute it, or give
# it to four significant figures.

# %%
### BEGIN SOLUTION
mine = plab.HarvestedNPZ(**vars(water))
# The survivors are rare, so they recover just when R1 > 1. Your function from exercise 3 would do
# as well as the library's. So would algebra: R1 = 1 means that the gain per head is mu2 + h / E.
my_recovery_harvest = brentq(lambda h: mine.replace(h=h).r1() - 1, 0, 2)
### END SOLUTION

# %%
lab.check("my_recovery_harvest")

# %% [markdown]
# ## 6. You are the referee
#
# We agree with the talk on $E^*$, (0.7297, 0.6331, 0.1941), to every digit. But it puts the Hopf
# points at $h = 0.135$ and $0.368$, where we found 0.149 and 0.357. Its eigenvalues
# at $E^*$ differ from ours too:

# %%
coexistence = plab.equilibria(plab.HarvestedNPZ())[-1]
published = np.array([-0.5081, -0.0327 + 0.3106j, -0.0327 - 0.3106j])
print("the talk:", np.sort_complex(published))
print("ours:    ", np.sort_complex(coexistence.eigenvalues).round(4))

# %% [markdown]
# That is too much for rounding. A referee's first suspect should be the referee, so we need a
# witness that uses no Jacobian at all. Simulation is one. At $h = 0.14$ and $0.363$ the talk's
# Hopf points imply lasting cycles, and ours a steady state. At 0.152 and 0.355 both imply cycles,
# which makes those two a control. We nudge each lagoon off its equilibrium, and measure the range
# of $P$ in each 100 days.
#
# **Predict** what the four curves will look like if the talk is right, and if we are.

# %% jupyter={"source_hidden": true}
# Draws the size of the swings through time, at four harvests.
fig, ax = plt.subplots(figsize=(7, 3.8))
for h, style in [(0.14, "-"), (0.363, "--"), (0.152, "-."), (0.355, ":")]:
    witness = plab.HarvestedNPZ(h=h)
    rest = plab.equilibria(witness)[-1].state
    run = plab.simulate(witness, {**rest, "P": 1.05 * rest["P"]}, times=np.arange(0, 2000, 0.5))
    swings = np.ptp(run["P"].reshape(20, -1), axis=1)  # highest less lowest, in each 100 days
    shade = "0.5" if h in (0.152, 0.355) else plab.COLOURS["P"]
    ax.semilogy(np.arange(50, 2000, 100), swings, style, color=shade, label=f"h = {h}")
ax.set(xlabel="time (days)", ylabel="range of P (mg/ml)")
ax.legend()
plt.show()

# %% [markdown]
# The grey controls grow towards their cycles. In both disputed cases the swings die away, along the
# straight lines that mean exponential decay on this scale. The simulation sides with us.
#
# A helpful referee goes on to look for the cause. Since the equilibrium agrees, the equations and
# the parameters are surely the same, and the difference arises later, in the Jacobian. A common
# slip in a page of derivatives is a lost sign.
#
# ### Exercise 7: track down the sign
#
# Write a detective. It is given a correct Jacobian and three published eigenvalues, which are
# rounded to four decimals and come in any order. It must find the one entry whose sign, if changed,
# gives those eigenvalues. The method is yours. `V.copy()` makes a copy that you can change safely.


# %%
def suspect_entry(V, published):
    """Return the row and column of the suspect entry of V, counted from 1: (2, 1) for V21."""
    ### BEGIN SOLUTION
    misfits = {}
    for row in range(3):
        for column in range(3):
            changed = V.copy()
            changed[row, column] *= -1
            # Eigenvalues come in no fixed order, so sort both sets before comparing them.
            gaps = np.sort_complex(np.linalg.eigvals(changed)) - np.sort_complex(published)
            misfits[row + 1, column + 1] = np.abs(gaps).max()
    # Rounding means that no fit is exact. Take the best.
    return min(misfits, key=misfits.get)
    ### END SOLUTION


# %%
lab.check("suspect_entry")

# %% [markdown]
# Once it passes, the next cell sets it to work on the talk. A good explanation should also account
# for something that it was not fitted to, so the cell then makes the same slip at every harvest,
# and finds where the Hopf points would be.

# %% jupyter={"source_hidden": true}
# Prints your detective's suspect, and what the same slip does to the Hopf points.
if lab.passed("suspect_entry"):
    at_rest = plab.jacobian(plab.HarvestedNPZ(), coexistence.state)
    row, column = lab.answer("suspect_entry")(at_rest, published)
    slip = np.ones((3, 3))
    slip[int(row) - 1, int(column) - 1] = -1
    changed = np.sort_complex(np.linalg.eigvals(slip * at_rest))
    print(f"The suspect is V{row:.0f}{column:.0f}.")
    print("With its sign changed:", changed.round(4))
    print("The talk:             ", np.sort_complex(published))
    if np.allclose(changed, np.sort_complex(published), atol=1e-3):
        slipped = hopf_margin({h: slip * V for h, V in jacobians_by_harvest.items()})
        print("Hopf points at h = {:.3f} and {:.3f}.".format(*slipped.roots()))
    else:
        print("These differ. The real case is a close one: make your detective take the best fit.")
else:
    print('Finish exercise 7, or copy lab.solution("suspect_entry"), and run this cell again.')

# %% [markdown]
# One sign gives the talk's eigenvalues to every digit, and brings the Hopf points near its 0.135
# and 0.368, though not onto them. That is evidence, not proof. The Jacobian printed on its slides is
# correct, and we have not seen the authors' calculation. That a sign slipped somewhere in it is our
# *inference*. Such slips happen to everyone, and we could look for this one only because the
# authors gave their equations, values and results in full.
#
# **Question 11.C** (3 points). Write the authors a short report. Say what differs and why you trust
# your own values; what you think happened, and how sure you are; and whether it changes their
# finding that the harvest can both start and stop the blooms. Write the report that you would like
# to receive.

# %% [markdown]
# **Answer 11.C**
#
# ### BEGIN SOLUTION
# Thank you for giving the model so completely; I reproduce $E^*$ to every digit. I obtain slightly
# different eigenvalues, $-0.4967$ and $-0.0384 \pm 0.3019i$, and Hopf points at $h = 0.149$ and
# 0.357. Simulations, which do not use the Jacobian, settle at $h = 0.14$ and 0.363, in line with
# these values. I recover your eigenvalues to all four decimals if I give the recycling entry
# $V_{13} = \mu_4$ a minus sign. That also moves the Hopf points to 0.136 and 0.365, close to yours
# though not identical. Your printed Jacobian is right, so may I suggest checking this entry in the
# numerical work? I can only infer the cause. Your finding stands: there are two Hopf points with
# cycles between them, and only their positions shift a little.
# ### RUBRIC
# - States the difference, and cites the simulations as independent evidence.
# - Names the sign of V13 as the likely cause, courteously, and as an inference and not a fact.
# - Says that the qualitative finding, two Hopf points with cycles between, still stands.
# ### END SOLUTION

# %% [markdown]
# ## Summary
#
# - An open system has no fixed total: the inflow feeds it. $R_0$ and $R_1$ say who can invade.
# - The Routh-Hurwitz test reads stability off the Jacobian without its eigenvalues, and shows which
#   way it is lost.
# - In the talk's lagoon the harvest leads through two Hopf points to a fold, where the grazers are lost.
# - Being unable to invade is not the same as being unable to persist. In a bistable window history
#   decides, and the way back is not the way out.
# - When two calculations disagree, find a third that shares the steps of neither.

# %%
lab.progress()

# %% [markdown]
# ## Gentle or violent? (optional)
#
# At a *supercritical* Hopf point a small stable cycle grows from nothing, and shrinks again if you step
# back. At a *subcritical* one there is no small stable cycle, and the system leaps to something far
# away. The sign of one number, the *first Lyapunov coefficient*, tells them apart: negative means
# gentle. It is made from the second and third derivatives of the rates, a chore for the library.

# %%
for hopf in plab.hopf_directions(by_harvest):
    print(hopf, f"coefficient {hopf.lyapunov_coefficient:.2f}")

# %% [markdown]
# Both are gentle, so at either end of the bubble small swings give fair warning of larger ones.
#
# ## A richer river (optional)
#
# Would a harvest calm any lagoon? A *regime map* finds the stable equilibria for every pair of harvest
# and inflow.

# %%
ax = plab.plot(plab.regime_map(plab.HarvestedNPZ(), "h", (0, 0.7), "n0", (0.1, 3)))
ax.plot(0.4, 2, "*", color="white", markeredgecolor="black", markersize=13)
plt.show()

# %% [markdown]
# The star is the talk's lagoon, in a narrow passage between recurring blooms (grey) and the loss of
# the grazers (green). The dark wedge is bistable. Go up from the star and the passage closes: at
# $N_0 = 3$, the only heavy harvests that give steady coexistence lie in the wedge, close to the cliff.
# (The map knows only about equilibria. In the green patch left of the wedge, for example, a large
# stock of grazers can live on in cycles.)
#
# ## Find the fold yourself (optional)
#
# The coexistence equilibria have no formula in terms of $h$. But you can turn the question round:
# which harvest would hold the phytoplankton at a given level $P$? Use two of the three equations to
# find $N$ and $Z$ (you will need `brentq`, and $N$ lies between 0 and 10), and the third to find
# $h$. The cell after the check plots your function. Where is the fold on that curve?


# %%
def holding_harvest(P, m):
    """Return the h at which the lagoon m has a coexistence equilibrium with this P."""
    ### BEGIN SOLUTION
    g = P**2 / (m.k2**2 + P**2)

    def grazers(N):  # from dP/dt = 0
        return (m.alpha2 * N / (m.k1 + N) - m.mu1) * P / (m.gamma1 * g)

    def nutrient_rate(N):
        uptake = m.alpha1 * N / (m.k1 + N) * P
        return m.dilution * (m.n0 - N) - uptake + m.mu3 * P + m.mu4 * grazers(N)

    Z = grazers(brentq(nutrient_rate, 0, 10))
    # dZ/dt = 0 gives h. The fold is the curve's top: any lower h is met at two values of P.
    return (m.gamma2 * g - m.mu2) * (m.effort + Z)
    ### END SOLUTION


# %%
lab.check("holding_harvest")

# %% jupyter={"source_hidden": true}
# Draws your function.
if lab.passed("holding_harvest"):
    levels = np.linspace(0.6, 1.2, 61)
    holding = lab.answer("holding_harvest")
    needed = [holding(P, plab.HarvestedNPZ()) for P in levels]
    fig, ax = plt.subplots(figsize=(7, 3.3))
    ax.plot(levels, needed, color=plab.COLOURS["P"])
    ax.set(xlabel="phytoplankton P (mg/ml)", ylabel="top harvest h (mg/ml/day)")
    plt.show()
    print(f"The largest harvest on the curve is {max(needed):.3f}.")

# %% [markdown]
# ## References
#
# - Pal, S., Chatterjee, A. and Venturino, E. (2017). *A plankton-nutrient model with Holling type
#   III response function.* Talk at BIOMAT 2017, Moscow. The model, its values and the experiments
#   are theirs. The bistable window, the regime map and the story of the lagoon are ours.
# - Hassard, B. D., Kazarinoff, N. D. and Wan, Y. H. (1981). *Theory and Application of Hopf
#   Bifurcation.* Cambridge University Press, as cited in the talk.
