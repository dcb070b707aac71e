# %% [markdown]
# # Lab 07. Can the rare one grow?
#
# A litre of seawater can hold dozens of kinds of phytoplankton. All of them need the same light and
# the same few nutrients, in water that is stirred too well to offer a place to hide. Theory says
# that the best competitor should oust the rest, and Hutchinson (1961) called its failure to do so
# *the paradox of the plankton*.
#
# Climate modellers meet the paradox from the other side. They divide the plankton into *functional
# types* (PFTs), such as diatoms that build shells of glass and coccolithophores that build them of
# chalk, because each carries carbon to the deep sea in its own way. But a type that is in the
# equations need not stay in the simulation. In this lab you learn to tell, from two numbers, whether
# a model will keep its types.
#
# **You will learn to**
#
# - write a model as growth per head, and read its state space one face at a time;
# - compute invasion rates, and classify a community by their signs;
# - recognise three traps: a cycle, a slow extinction, and a winner chosen by the start.
#
# **Time:** about 160 minutes, in two sittings of 75 and 85.
# **Before this:** labs 00 to 04. The [glossary](glossary.md) has the terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("07_pft_invasion")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. How can two types share one nutrient?
#
# ## 1. Two types and one grazer
#
# Our sealed bottle now holds two types of phytoplankton, $P_1$ and $P_2$, which take up one
# nutrient $N$. Unlike in lab 04, the zooplankton $Z$ eat both. They spill part of each catch, and
# everything that is spilt or dies returns to the nutrient.
#
# The method is that of Cropp and Norbury (2009). **The equations are our reconstruction of their
# example, made from the paper's prose, and every parameter set is our own.** Expect the same
# lessons as in the paper, but not the same numbers.

# %% jupyter={"source_hidden": true}
# Draws the boxes and arrows of the model.
plab.box_diagram(
    {"N": (0, 0), "P1": (1.2, 0.8), "P2": (1.2, -0.8), "Z": (2.4, 0)},
    [
        ("N", "P1", "uptake\n$U_1P_1$"),
        ("P1", "N", "death\n$\\sigma_1P_1$"),
        ("N", "P2", "uptake\n$U_2P_2$"),
        ("P2", "N", "death\n$\\sigma_2P_2$"),
        ("P1", "Z", "grazing\n$g_1P_1Z$"),
        ("P2", "Z", "grazing\n$g_2P_2Z$"),
        ("Z", "N", "death $\\sigma_ZZ$, and the share\n$\\psi_i$ of the grazing on $P_i$"),
    ],
)
plt.show()

# %% [markdown]
# We measure every amount as a share of the total nitrogen, so the nutrient needs no equation of its
# own: it is what the plankton leave, $N = 1 - P_1 - P_2 - Z$. We measure time in units of
# $1/\mu_1$, where $\mu_1$ (mu) is the top growth rate of $P_1$. That makes $\mu_1 = 1$, and one unit
# of time roughly a day. For type $i$, which is 1 or 2,
#
# $$U_i = \mu_i \frac{N}{N + k_i}, \qquad g_i = \frac{\phi_i}{1 + \varepsilon_i P_i}.$$
#
# $U_i$ is Monod's uptake again. $g_i$ is the risk to one cell from one unit of grazers. It starts
# at the attack rate $\phi_i$ (phi) and falls as the type becomes plentiful, because the grazers'
# intake of it levels off; $\varepsilon_i$ (epsilon) says how fast. Notice an assumption: **each $g$
# saturates with its own type only**, as if the grazer had a separate appetite for each. A glut of
# $P_1$ does not distract it from $P_2$. Lab 08 shows how much rests on that.
#
# | symbol | in code | meaning | $P_1$ | $P_2$ |
# |:--|:--|:--|--:|--:|
# | $\mu_i$ | `mu2` (there is no `mu1`) | top growth rate | 1 | 1.12 |
# | $k_i$ | `k1`, `k2` | half-saturation of uptake | 0.78 | 0.06 |
# | $\phi_i$ | `phi1`, `phi2` | attack rate of the grazer | 0.9 | 3.8 |
# | $\varepsilon_i$ | `eps1`, `eps2` | saturation of grazing | 0.4 | 0.3 |
# | $\sigma_i$ | `sigma1`, `sigma2` | mortality | 0.18 | 0.19 |
# | $\psi_i$ (psi) | `psi1`, `psi2` | share of the catch that is spilt | 0.36 | 0.63 |
#
# The grazer's mortality is $\sigma_Z = 0.26$, or `sigma_z`. Read the two columns as characters:
# $P_2$ is far better at finding scarce nutrient, and $P_1$ is far harder to catch.
#
# Every arrow that enters or leaves a population is proportional to that population. So each
# equation can be written as the population times its growth per head, $f$:
#
# $$\frac{dP_1}{dt} = P_1 f_1, \qquad \frac{dP_2}{dt} = P_2 f_2, \qquad \frac{dZ}{dt} = Z f_Z.$$
#
# This is called *Kolmogorov form*. It says that nothing is born from nothing: a population at zero
# stays at zero. Yet its $f$ still has a value there, the growth that a first arrival would have.
#
# ### Exercise 1: growth per head
#
# Read $f_1$, $f_2$ and $f_Z$ off the diagram. The argument `m` is a model that carries the
# parameters, as `m.k1`, `m.mu2`, `m.sigma_z` and so on. Your function must work when a population
# is zero, so cancel it on paper and do not divide by it.


# %%
def pft_growth_per_head(P1, P2, Z, m):
    """Return f1, f2 and fZ: the growth per head of P1, P2 and Z, in that order."""
    ### BEGIN SOLUTION
    N = 1 - P1 - P2 - Z
    g1 = m.phi1 / (1 + m.eps1 * P1)
    g2 = m.phi2 / (1 + m.eps2 * P2)
    # Each arrow, divided by the population whose equation it is in.
    f1 = N / (N + m.k1) - g1 * Z - m.sigma1
    f2 = m.mu2 * N / (N + m.k2) - g2 * Z - m.sigma2
    # The grazer keeps the share 1 - psi of each catch.
    fZ = (1 - m.psi1) * g1 * P1 + (1 - m.psi2) * g2 * P2 - m.sigma_z
    return f1, f2, fZ
    ### END SOLUTION


# %%
lab.check("pft_growth_per_head")

# %% [markdown]
# ## 2. The state space
#
# A state of the bottle is a point $(P_1, P_2, Z)$. No amount is negative and together they cannot
# exceed 1, so the possible states fill a pyramid. Each of its two walls, and its floor, is a *face*
# on which one population is zero. A run that starts on a face never leaves it, so each face is a
# smaller model that you already know: the walls are NPZ models, and the floor is pure competition.
#
# At an equilibrium, which the paper calls a *critical point*, each population is either absent or
# has $f = 0$. Grazers cannot live alone, which leaves seven, and they have letters:
#
# | point | O | A | C | B | D | F | E |
# |:--|:--|:--|:--|:--|:--|:--|:--|
# | who is there | nobody | $P_1$ | $P_2$ | $P_1, P_2$ | $P_1, Z$ | $P_2, Z$ | everybody |
#
# The library has the model as `plab.PFT()`. **Predict** which one of the seven will be missing from
# the table below. (What did lab 04 say about two competitors for one nutrient?)

# %%
model = plab.PFT()
points = plab.critical_points(model)
points

# %% jupyter={"source_hidden": true}
# Draws the pyramid with its critical points and two runs, and then its three faces.
starts = [{"P1": 0.3, "P2": 0.01, "Z": 0.05}, {"P1": 0.01, "P2": 0.3, "Z": 0.05}]
plab.plot(points, runs=[plab.simulate(points.model, start, t_end=300) for start in starts])
plt.show()

fig, axes = plt.subplots(1, 3, figsize=(10.5, 3.6), layout="constrained")
faces = {"P2": ("P1", "Z"), "P1": ("P2", "Z"), "Z": ("P1", "P2")}
for ax, (absent, face) in zip(axes, faces.items(), strict=True):
    run = plab.simulate(points.model, {"P1": 0.15, "P2": 0.15, "Z": 0.05, absent: 0}, t_end=400)
    plab.plot(points, ax=ax, face=face, runs=run).set_title(f"without {absent}")
plt.show()

# %% [markdown]
# A point is stable, and is drawn filled, only if all three of its eigenvalues have negative real
# parts. In the pyramid O is the far corner, the green wall lacks $P_2$, and the pink wall lacks $P_1$.
# Two runs start at the small squares. Both leave the walls and spiral into E, which floats inside.
#
# Below it are the three faces, each with a dashed edge where no nutrient is left. Without $P_2$ the
# run settles at D. Without $P_1$ it circles F for ever, on a limit cycle. Without the grazer it ends
# at C: $P_2$ draws the nutrient below the break-even level $N^*$ of $P_1$, which starves. D and C
# attract within their faces, but are drawn open because the missing population could invade them.
#
# So B is missing. Two types can share the floor only if their values of $N^*$ are exactly equal,
# and the slightest change to a parameter would end that.
#
# The paper asks only about parameter sets in which each wall is a working food chain:
# each type can live alone (A and C exist) and can feed the grazer (D and F exist). We call this
# *Kolmogorov's test*, and a set that passes it *valid*.
#
# ### Exercise 2: the equilibrium on a wall
#
# D and F solve the same problem with different parameters, so drop the subscripts: one type $P$
# lives with the grazer, and $N = 1 - P - Z$. Find the $P$ and $Z$ at which both growths per head are
# zero. One of the two conditions holds only one unknown, and yields to pencil and paper. For the
# other use `brentq(function, low, high)`, as in lab 03. You may assume that the point exists.


# %%
def grazed_equilibrium(mu, k, phi, eps, sigma, psi, sigma_z):
    """Return P and Z at the equilibrium of one type with the grazer."""
    ### BEGIN SOLUTION
    # The grazer breaks even when (1 - psi) phi P / (1 + eps P) = sigma_z. That fixes P.
    P = sigma_z / ((1 - psi) * phi - sigma_z * eps)

    def prey_growth(Z):
        N = 1 - P - Z
        return mu * N / (N + k) - phi / (1 + eps * P) * Z - sigma

    # The prey grows if there are no grazers, and shrinks if they hold all the other nitrogen.
    return P, brentq(prey_growth, 0, 1 - P)
    ### END SOLUTION


# %%
lab.check("grazed_equilibrium")

# %% [markdown]
# ## 3. Two numbers
#
# Let the bottle settle at D, and add a few cells of $P_2$. They are too few to change anything, so
# they grow at the constant rate $f_2$ that they find there: $P_2 \propto e^{\lambda_D t}$. This
# *invasion rate* $\lambda_D$ (lambda) is also one of the three eigenvalues at D. The other two
# describe the spiral within the wall, and this one the motion away from it. In the same way
# $\lambda_F$ is the growth per head of a few cells of $P_1$ at F.
#
# ### Exercise 3: the invasion rates
#
# `D` and `F` are dictionaries, such as `{"P1": 0.55, "P2": 0.0, "Z": 0.14}`, and `m` carries the
# parameters. Keep track of who is resident and who is rare, and count the rare type's amount as
# exactly zero. You may call your function from exercise 1.


# %%
def wall_invasion_rates(D, F, m):
    """Return lambda_D and lambda_F, in that order."""
    ### BEGIN SOLUTION
    # The residents set the nutrient and the grazers. The invader brings its own parameters.
    # Its g saturates with its own amount, which is zero, so g is the full attack rate phi.
    N_D = 1 - D["P1"] - D["Z"]
    N_F = 1 - F["P2"] - F["Z"]
    lambda_D = m.mu2 * N_D / (N_D + m.k2) - m.phi2 * D["Z"] - m.sigma2
    lambda_F = N_F / (N_F + m.k1) - m.phi1 * F["Z"] - m.sigma1
    return lambda_D, lambda_F
    ### END SOLUTION


# %%
lab.check("wall_invasion_rates")

# %%
model = plab.PFT()
for letter in "DF":
    state = plab.critical_points(model)[letter].state
    print(f"At {letter} an invader finds N = {state['N']:.3f} and Z = {state['Z']:.3f}.")
print("lambda_D = {:.4f} and lambda_F = {:.4f}".format(*model.invasion_rates()))

# %% [markdown]
# The library's `model.invasion_rates()` gave those two rates. Find them among the eigenvalues in the
# table of section 2. Both are positive: whichever type becomes rare, it recovers. Each wall pushes
# away the runs that come near it.
#
# **Question 07.A** (3 points). On the floor of the pyramid $P_2$ excludes $P_1$, and yet at F a rare
# $P_1$ can grow. Use the two characters of section 1, and the values of $N$ and $Z$ just printed, to
# explain in ecological words why each type can invade the other. Why does this not break the rule
# that one resource supports only one competitor?

# %% [markdown]
# **Answer 07.A**
#
# ### BEGIN SOLUTION
# $P_2$ is easy to catch, so where it is resident it feeds many grazers (0.230 at F, against 0.140
# at D). They keep it sparse, and much nutrient is left unused (0.575). That suits $P_1$, which needs
# rich water but is seldom caught. Where $P_1$ is resident, grazers are fewer and the nutrient is
# lower (0.309). That suits $P_2$, whose small half-saturation lets it grow at nearly full speed
# there, and whose weakness is the grazer. Each type makes the conditions that favour the other. The
# rule is not broken, because there are two limiting factors, nutrient and grazing, and the types
# trade skill at one against skill at the other.
# ### RUBRIC
# - Explains P1's invasion: P2 supports many grazers and leaves much nutrient, and P1 resists grazing.
# - Explains P2's invasion: P1 supports few grazers, and P2 grows well on little nutrient.
# - Says that the grazer is a second limiting factor, or names the trade-off between the two.
# ### END SOLUTION

# %% [markdown]
# **End of part 1.** You have taken a model of three populations apart into smaller ones, and reduced
# the question of coexistence to one asked twice: can the rare one grow? Save your notebook. This is
# the place to stop.
#
# ## Part 2. Will this model keep its types?
#
# If you are coming back, first run all the cells above this one (*Run > Run All Above Selected Cell*).
# Recall that $\lambda_D$ is the growth per head of a rare $P_2$ where $P_1$ lives with the grazer, and
# $\lambda_F$ that of a rare $P_1$ where $P_2$ does.
#
# ## 4. Six communities
#
# The paper sorts models into three classes by those two signs. As a rule (section 5 has the
# exceptions),
#
# - a **bona fide** PFT model keeps both types, from any start that has some of each;
# - a **pseudo**-PFT model loses one type, and the start decides which;
# - a **non-PFT** model loses the same type, whatever the start.
#
# ### Exercise 4: the classifier
#
# Work out which signs give which fate: for each wall, ask whether it attracts or repels the runs
# that come near it. For a non-PFT model, name the winner. Neither rate will be exactly zero.


# %%
def pft_fate(lambda_D, lambda_F):
    """Return "bona fide", "pseudo", "P1 wins" or "P2 wins"."""
    ### BEGIN SOLUTION
    p2_invades = lambda_D > 0  # at D the resident is P1
    p1_invades = lambda_F > 0
    if p1_invades and p2_invades:
        return "bona fide"
    if p1_invades:  # and cannot be invaded in return
        return "P1 wins"
    if p2_invades:
        return "P2 wins"
    return "pseudo"  # whoever is established keeps the other out
    ### END SOLUTION


# %%
lab.check("pft_fate")

# %% [markdown]
# Here are the invasion rates of six communities of our own making. Each will be run twice, once
# with $P_1$ ahead at the start and once with $P_2$ ahead. **Predict** all twelve endings on paper
# before you run the cell after this one.

# %% jupyter={"source_hidden": true}
# Prints the two invasion rates of each community.
communities = [plab.PFT.case(plab.PFT.cases[i]) for i in (4, 0, 3, 5, 1, 2)]
print("community  lambda_D  lambda_F")
for number, community in enumerate(communities, 1):
    print(f"{number:9}", *(f"{rate:9.3f}" for rate in community.invasion_rates()))

# %% jupyter={"source_hidden": true}
# Draws the twelve runs, and sets their endings beside what your classifier said.
starts = {"P1": {"P1": 0.3, "P2": 0.01, "Z": 0.05}, "P2": {"P1": 0.01, "P2": 0.3, "Z": 0.05}}
classifier = lab.answer("pft_fate") if lab.passed("pft_fate") else lambda *_: "(exercise 4)"
fig, axes = plt.subplots(6, 2, figsize=(9, 10), sharex=True, sharey=True, layout="constrained")
for number, (community, row) in enumerate(zip(communities, axes, strict=True), 1):
    alive = []
    for (ahead, start), ax in zip(starts.items(), row, strict=True):
        run = plab.simulate(community, start, times=[*np.arange(0, 600, 0.5), 3000], tolerance=1e-6)
        for name in ("Z", "P2", "P1"):
            ax.plot(run.t[:-1], run[name][:-1], color=plab.COLOURS[name], linewidth=1, label=name)
        ax.set_title(f"community {number}, {ahead} ahead", fontsize="medium")
        alive.append(" and ".join(name for name in ("P1", "P2") if run.final[name] > 1e-6))
    yours = classifier(*community.invasion_rates())
    print(f"{number}: at t = 3000 the runs hold {alive[0]:>9} | {alive[1]:<9}   You said: {yours}")
axes[0, 0].legend(loc="center right", ncols=3)
fig.supxlabel("time (1/μ₁)")
fig.supylabel("share of total nitrogen")
plt.show()

# %% [markdown]
# In communities 1 and 4 both runs end with the same single type. In 3 and 6 the two panels differ:
# the type that was ahead stays ahead. Only 2 and 5 keep both, one at a steady state and one on a
# cycle. (In the right panel of 5, $P_1$ is strangely slow to rise. The next section says why.) The
# signs told you *who* survives, though not whether the survivors oscillate.
#
# The explorer starts from community 2, our default. Its left panel places the community by its two
# rates, and its right panel shows a run. **Predict** each result before you move a slider.
#
# 1. Make $P_2$ easier to catch by raising `phi2`, and then harder. Through which side does the dot
#    leave the shaded quadrant, and who is lost?
# 2. With `phi2` back at 3.8, lower `mu2` until $P_2$ is lost. Can you save it with `phi2` alone?


# %% jupyter={"source_hidden": true}
# Draws the explorer: a community's two invasion rates, and a run.
def community_axes(figure):
    figure.subplots_adjust(left=0.1, right=0.98, bottom=0.14, top=0.96, wspace=0.25)
    plane, series = figure.subplots(1, 2, width_ratios=[1, 1.5])
    plane.fill_between([0, 0.7], 0, 0.3, color="0.5", alpha=0.2)
    plane.axhline(0, color="0.5", linewidth=1)
    plane.axvline(0, color="0.5", linewidth=1)
    plane.set(xlim=(-0.5, 0.7), ylim=(-0.35, 0.3))
    plane.set(xlabel="$\\lambda_D$ (μ₁)", ylabel="$\\lambda_F$ (μ₁)")
    series.set(xlim=(0, 500), ylim=(0, 0.9), xlabel="time (1/μ₁)", ylabel="share of total N")
    for name in plab.PFT.states:
        series.plot([], [], color=plab.COLOURS[name], label=name)
    series.legend(loc="upper right", ncols=3)


def draw_community(figure, community):
    plane, series = figure.axes
    plane.plot(*community.invasion_rates(), "wo", markeredgecolor="k", markersize=8)
    plane.text(-0.47, -0.32, community.classify())
    run = plab.simulate(community, {"P1": 0.2, "P2": 0.2, "Z": 0.1}, t_end=500, tolerance=1e-6)
    for name in plab.PFT.states:
        series.plot(run.t, run[name], color=plab.COLOURS[name], linewidth=1)


plab.explore(
    plab.PFT(), draw=draw_community, backdrop=community_axes, phi2=(2.5, 6.0), mu2=(0.7, 1.4)
)

# %% [markdown]
# ## 5. First trap: the residents do not sit still
#
# We took $\lambda_F$ at the point F. But in section 2 the residents of that wall circled F and never
# reached it. An invader then has good days and bad ones. Since $d(\ln P_1)/dt = f_1$, over one turn of
# length $T$ its logarithm changes by $\int_0^T f_1\,dt$. What decides its fate is the *average* of
# $f_1$ over the cycle.
#
# ### Exercise 5: the average over a cycle
#
# `P2` and `Z` are arrays: the residents at many equally spaced times through exactly one turn.
# Return the average growth per head of a rare $P_1$. `np.mean` averages an array.


# %%
def cycle_invasion_rate(P2, Z, m):
    """Return one number: the growth per head of a rare P1, averaged over the residents' cycle."""
    ### BEGIN SOLUTION
    # First the growth at every moment, then the average. The other order gives another number,
    # because uptake is a curve and not a straight line.
    N = 1 - P2 - Z
    growth = N / (N + m.k1) - m.phi1 * Z - m.sigma1
    return np.mean(growth)
    ### END SOLUTION


# %%
lab.check("cycle_invasion_rate")

# %% [markdown]
# **Predict:** in community 5, will the average be above or below the value at F? The library's
# `plab.invasion_rate` gives the rate at one state, and `plab.mean_invasion_rate` runs the residents
# until they settle and then averages. Both work on any model, including your own.

# %%
cycling = plab.PFT.case("bona fide, cycling")
residents = {"P1": 0, "P2": 0.3, "Z": 0.05}
at_F = plab.invasion_rate(cycling, "P1", plab.critical_points(cycling)["F"])
on_cycle = plab.mean_invasion_rate(cycling, "P1", residents)
print(f"At F: {at_F:.4f}. Over the cycle: {on_cycle:.4f}. Their ratio: {at_F / on_cycle:.1f}.")

# %% jupyter={"source_hidden": true}
# Draws the invader's growth through one turn, and its fate over many.
turn = plab.limit_cycle(cycling, residents).run
if lab.passed("cycle_invasion_rate"):  # the first and the last time are one moment of the cycle
    mine = lab.answer("cycle_invasion_rate")(turn["P2"][1:], turn["Z"][1:], cycling)
    print(f"Your function gives {mine:.4f}.")
moments = [{"P2": P2, "Z": Z} for P2, Z in zip(turn["P2"][::10], turn["Z"][::10], strict=True)]
run = plab.simulate(cycling, {**turn.final, "P1": 1e-8}, t_end=400)

fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.7), layout="constrained")
green = plab.COLOURS["P1"]
left.plot(turn.t[::10], [plab.invasion_rate(cycling, "P1", now) for now in moments], color=green)
right.semilogy(run.t, run["P1"], color=green, label="simulated")
for rate, style, label in [(at_F, ":", "rate at F"), (on_cycle, "--", "average over the cycle")]:
    left.plot([0, turn.t[-1]], [rate, rate], style, color="0.5")
    right.semilogy(run.t, 1e-8 * np.exp(rate * run.t), style, color="0.5", label=label)
left.set(xlabel="time through one turn (1/μ₁)", ylabel="growth per head of rare P1 (μ₁)")
right.set(xlabel="time (1/μ₁)", ylabel="P1 (share of total N)")
right.legend()
plt.show()

# %% [markdown]
# On the left, the invader's growth swings far above and below both grey lines. It loses while $P_2$
# blooms and strips the water of nutrient, and only just makes that up afterwards. On the right, the
# real invader follows the slope of the average, 0.0029, and not that of the value at F, which is 6.4
# times as steep. Here the two at least agree in sign. They need not, so **where a wall cycles, use
# the average.**
#
# Even averages speak only about rare types. Now and then a model that fails the test has a stable
# state or cycle inside the pyramid, where both types last as long as neither becomes rare. One bad
# year can end that kind of coexistence for good, so we do not count it as bona fide.
#
# ## 6. Second trap: trusting a run
#
# A modeller chooses two rather similar types, and runs the model for 365 time units, about a year.
# What would they conclude from the figure?

# %%
similar = plab.PFT(mu2=0.95, k2=0.72, phi2=0.9, eps1=0, eps2=0, sigma2=0.181, psi2=0.36)
seeding = {"P1": 0.02, "P2": 0.03, "Z": 0.02}
plab.plot(plab.simulate(similar, seeding, t_end=365), states=["P1", "P2", "Z"])
plt.show()

# %% [markdown]
# After the first bloom both types stay plentiful, and shift only a little for the rest of the year. Most
# people would call that coexistence. Now ask the two numbers, and let the same run go on.

# %% jupyter={"source_hidden": true}
# Prints the two rates, and draws the same run over a hundred years.
print("lambda_D = {:.5f}, lambda_F = {:.5f}:".format(*similar.invasion_rates()), similar.classify())
ax = plab.plot(plab.simulate(similar, seeding, t_end=36_500), states=["P1", "P2", "Z"])
ax.axvspan(0, 365, color="0.5", alpha=0.3, linewidth=0)
ax.set_yscale("log")
plt.show()

# %% [markdown]
# The thin grey band is all that the modeller saw. With $\lambda_D = -0.00044$, $P_2$ was on its way
# out, and the long run shows the mark of a constant rate of loss: a straight line on a logarithmic
# axis. The part of a run before it settles is called its *transient*. The nearer the loser's rate is
# to zero, the longer it takes to go.
#
# Your name has given you another bay in which $P_2$ loses. These parameters differ from the defaults:

# %%
water

# %% [markdown]
# ### Exercise 6: a slow death in your own water
#
# Your bay has settled at D, with a last trace of $P_2$ that holds $10^{-4}$ of the nitrogen. How many
# time units pass before it holds $10^{-10}$? Give the answer to within 0.5%. You can make your model
# with `plab.PFT(**vars(water))`, and use any function of yours or the library's.

# %%
### BEGIN SOLUTION
my_bay = plab.PFT(mu2=water.mu2, k2=water.k2, phi2=water.phi2, sigma_z=water.sigma_z)
my_lambda_D, my_lambda_F = my_bay.invasion_rates()
# A rare P2 at D follows P2(t) = P2(0) exp(lambda_D t). Take logarithms, and solve for t.
my_fading_time = np.log(1e-10 / 1e-4) / my_lambda_D
### END SOLUTION

# %%
lab.check("my_fading_time")

# %% [markdown]
# **Question 07.B** (3 points). A colleague says: "My model has two types and both are still there
# after a year's run, so it is bona fide. To be safe I also computed $\lambda_F$ at the equilibrium,
# and it is 0.01." Give a reason to doubt each of the two arguments, and say what you would compute.

# %% [markdown]
# **Answer 07.B**
#
# ### BEGIN SOLUTION
# A year is only some 365 time units. A type whose invasion rate is slightly negative takes several
# times $1/|\lambda|$ to fade, which can be many years, so it would still be there. The rate at the
# equilibrium is the right one only if the residents settle there. If they cycle, the invader feels
# the average over the cycle, and a value as small as 0.01 could turn negative. Besides, $\lambda_F$
# shows only that $P_1$ can recover. I would compute both invasion rates, each averaged over what
# the residents really do, and ask that both be positive.
# ### RUBRIC
# - Says that a slightly negative rate gives a transient that can outlast the run.
# - Says that on a cycle the average counts, and that it can differ in sign from the value at F.
# - Asks for both rates, λ_D as well as λ_F, to be positive.
# ### END SOLUTION

# %% [markdown]
# ## 7. Third trap: the start picks the winner
#
# In community 6, `plab.PFT.case("pseudo, two steady states")`, both D and F are stable. The set of
# starts that lead to one of them is called its *basin of attraction*. **Predict** where the border
# between the two basins runs. Does the type that starts with more always win?
#
# ### Exercise 7: find the border
#
# Fix the starting $P_1$ and $Z$. With very little $P_2$, $P_1$ wins. With all the remaining nitrogen
# in $P_2$, $P_2$ wins (for the values that you will be given). Find the starting $P_2$ at which the
# winner changes, to within 0.002.
#
# The method is up to you, but there is no formula: you will need `plab.simulate`. Decide how long a
# run must be, how to tell who has won, and how to get by with a dozen runs or so and not hundreds.
# (How would you guess a number, if each guess were answered only by "higher" or "lower"?)


# %%
def basin_border(model, P1, Z):
    """Return the starting P2 above which P2 wins, for a pseudo-PFT `model` and a starting P1 and Z."""
    ### BEGIN SOLUTION
    # Bisection: P1 wins from `low` and P2 from `high`. Each run halves the gap between them.
    low, high = 0.0, 1 - P1 - Z
    while high - low > 0.001:
        middle = (low + high) / 2
        # Near the border a run lingers at E, so give it ample time to make up its mind.
        end = plab.simulate(model, {"P1": P1, "P2": middle, "Z": Z}, t_end=300).final
        if end["P1"] > end["P2"]:
            low = middle
        else:
            high = middle
    return (low + high) / 2
    ### END SOLUTION


# %%
lab.check("basin_border")

# %% [markdown]
# The next cell maps the basins by brute force, with one run for each dot, and adds your border.

# %% jupyter={"source_hidden": true}
# Draws the winner from each start, your border, and two runs that start astride it.
pseudo = plab.PFT.case("pseudo, two steady states")
grid = [(x, y) for x in np.arange(0.02, 0.5, 0.06) for y in np.arange(0.02, 0.92 - x, 0.06)]
ends = [
    plab.simulate(pseudo, {"P1": x, "P2": y, "Z": 0.05}, times=[200], tolerance=1e-6).final
    for x, y in grid
]
p1_won = np.array([end["P1"] > end["P2"] for end in ends])

fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
left.plot(*np.array(grid)[p1_won].T, "o", color=plab.COLOURS["P1"], label="P1 wins")
left.plot(*np.array(grid)[~p1_won].T, "^", color=plab.COLOURS["P2"], label="P2 wins")
left.plot([0, 0.46], [0, 0.46], ":", color="0.5", label="equal starts")
if lab.passed("basin_border"):
    across = [0.04, 0.1, 0.17, 0.24]
    border = [lab.answer("basin_border")(pseudo, x, 0.05) for x in across]
    left.plot(across, border, color="0.5", linewidth=2, label="your border")
left.set(xlabel="starting P1 (share of total N)", ylabel="starting P2 (share of total N)")
left.set_title("starts with Z = 0.05")
left.legend(loc="upper right")
for P2, style in [(0.265, "-"), (0.266, "--")]:
    run = plab.simulate(pseudo, {"P1": 0.1, "P2": P2, "Z": 0.05}, t_end=150)
    for name in ("P1", "P2"):
        right.plot(run.t, run[name], style, color=plab.COLOURS[name], label=name)
right.set(xlabel="time (1/μ₁)", ylabel="share of total N")
right.set_title("starting P2 = 0.265 (solid) and 0.266 (dashed)")
right.legend(handles=right.lines[:2], loc="center right")
plt.show()

# %% [markdown]
# The border is not the line of equal starts: $P_1$ can win from well behind. The runs on the right
# both start with $P_1 = 0.1$, and their starting $P_2$ differs by 0.001. They travel together towards
# this model's point E, which is unstable, and for a while look like coexistence. Then they part for
# good. So near the border, no survey at sea could say which future is the real one.
#
# **Question 07.C** (2 points). In a pseudo-PFT model each type does better when it is common than
# when it is rare. Look at $g_i$, and find a mechanism in our equations that works this way. Why
# might such a model be more misleading, in a simulation of the whole ocean, than a non-PFT one?

# %% [markdown]
# **Answer 07.C**
#
# ### BEGIN SOLUTION
# There is safety in numbers. The grazers' intake of a common type levels off, so each of its cells
# runs the reduced risk $\phi_i/(1 + \varepsilon_i P_i)$, while a rare type meets the same grazers at
# the full rate $\phi_i$. (That rests on our assumption that each $g$ saturates with its own type only.
# Grazers that were simply busy would spare the rare type too.) In a model of the ocean, a region could
# keep one type or the other according to how it was started. The map would show both types, each with
# its own province, and would look like a result about their environments when it only remembers the
# modeller's starting guess. A non-PFT model at least loses a type where anyone can see it.
# ### RUBRIC
# - Finds the safety in numbers: saturated grazing lowers the risk per cell of the common type only.
# - Says that the result reflects the chosen start, while it looks like a real prediction.
# ### END SOLUTION

# %% [markdown]
# ## Summary
#
# - In Kolmogorov form each face of the state space is a smaller model, and the growth per head of
#   the missing population says whether runs leave that face.
# - Two types coexist if each can grow when rare. If neither can, the start picks the winner. If
#   only one can, the other cannot recover once it is rare.
# - Where the residents cycle, the rate that counts is the average over the cycle.
# - A run of any fixed length can mistake a slow extinction for coexistence. The signs of the
#   invasion rates do not.
#
# Two of our six communities were bona fide, but we chose them. Lab 08 asks how many there would be
# if we had not.

# %%
lab.progress()

# %% [markdown]
# ## A third type (optional)
#
# Our default community has settled at E, and a third type arrives, with a top growth rate $\mu_3$,
# a half-saturation `k3`, an attack rate `phi3` and a mortality `sigma3`. How large must $\mu_3$ be
# for it to invade? `E` is a dictionary of `"P1"`, `"P2"` and `"Z"`. Then think about what follows a
# success. At a new equilibrium each of the three types must break even. How many quantities can the
# bottle adjust to bring that about, and is it likely to keep all three?


# %%
def slowest_newcomer(E, k3, phi3, sigma3):
    """Return the top growth rate mu3 above which a third type can invade the state E."""
    ### BEGIN SOLUTION
    # The newcomer breaks even when mu3 N / (N + k3) = phi3 Z + sigma3.
    # Three residents would put three conditions on two factors, N and Z. Only the dependence of
    # each g on its own type gives more freedom, and that favours the common type. So a steady
    # state seldom holds all three, and the paradox is far from solved.
    N = 1 - E["P1"] - E["P2"] - E["Z"]
    return (phi3 * E["Z"] + sigma3) * (N + k3) / N
    ### END SOLUTION


# %%
lab.check("slowest_newcomer")

# %% [markdown]
# ## References
#
# - Cropp, R. and Norbury, J. (2009). Parameterizing plankton functional type models: insights from
#   a dynamical systems perspective. *Journal of Plankton Research* 31, 939–963. The lettered points,
#   the three classes and the six kinds of behaviour are theirs. The equations are our
#   reconstruction, and the parameter sets are ours.
# - Hutchinson, G. E. (1961). The paradox of the plankton. *American Naturalist* 95, 137–145; and
#   Kolmogorov, A. N. (1936), *Giornale dell'Istituto Italiano degli Attuari* 7, 74–80. Both as cited
#   in Cropp and Norbury (2009).
