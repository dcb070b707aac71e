# %% [markdown]
# # Lab 02. Who survives when a grazer joins?
#
# The clear blue water of the subtropical ocean holds a thin soup of algae and few animals. The
# green water of an upwelling coast swarms with copepods, and with the fish that eat them. Can the
# supply of one nutrient decide how long a food chain is? In this lab you add zooplankton to the
# model of lab 01, and run the same community in four bottles that differ only in their nitrogen.
#
# **You will learn to**
#
# - turn a box-and-arrow diagram into the nutrient-phytoplankton-zooplankton (NPZ) equations;
# - run the lecture's first experiment, and read its results;
# - write a model of your own, with grazers that waste part of their food;
# - predict who survives without running anything.
#
# **Time:** about 115 minutes, in two sittings of 55 and 60. **Before this:** lab 01. The
# [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("02_npz")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What becomes of four bottles?
#
# ## 1. A third box
#
# Picture a sealed, stirred bottle of seawater in steady light. We count everything in it by its
# nitrogen, in micromoles per litre (µM N): dissolved nutrient $N$, phytoplankton $P$ and now
# zooplankton $Z$. Phytoplankton take up nutrient, zooplankton graze phytoplankton, and the dead of
# both decay to nutrient at once. Nothing enters or leaves, so the total $N_T = N + P + Z$ is fixed.

# %% jupyter={"source_hidden": true}
# Draws the three boxes and the fluxes between them.
plab.box_diagram(
    {"N": (0, 0), "P": (0.8, 1), "Z": (1.6, 0)},
    [
        ("N", "P", "uptake\n$UP$"),
        ("P", "N", "death\n$\\sigma P$"),
        ("P", "Z", "grazing\n$GZ$"),
        ("Z", "N", "death $\\xi Z$"),
    ],
)
plt.show()

# %% [markdown]
# Each arrow is a flux of nitrogen, in µM N per day: a rate per head, times the population that
# does the taking or the dying. The two arrows on the left are those of lab 01, with the uptake rate
# $U = U_{\max} N/(N + k_N)$ and the mortality $\sigma$ (sigma). The zooplankton die at the rate
# $\xi$ (xi), and graze at the rate $G$.
#
# A copepod in thin water eats all that it finds, so twice the food gives twice the meal. In thick
# water it is limited by its gut, and more food makes no difference. Ivlev's curve joins the two:
#
# $$G = R_m \left(1 - e^{-\Lambda P}\right).$$
#
# $R_m$ is the top grazing rate, and the Ivlev constant $\Lambda$ (capital lambda) says how soon a
# grazer is full. These are the lecture's values:
#
# | symbol | in code | meaning | value |
# |:--|:--|:--|:--|
# | $U_{\max}$ | `u_max` | top uptake rate | 1 per day |
# | $k_N$ | `k_n` | half-saturation of uptake | 1 µM N |
# | $\sigma$ | `sigma` | phytoplankton mortality | 0.1 per day |
# | $R_m$ | `r_m` | top grazing rate | 0.5 per day |
# | $\xi$ | `xi` | zooplankton mortality | 0.15 per day |
# | $\Lambda$ | `ivlev` | Ivlev constant | 1 per µM N |
#
# ### Exercise 1: Ivlev grazing
#
# Write the grazing rate $G$ as a function. NumPy writes $e^x$ as `np.exp(x)`.


# %%
def ivlev_grazing(P, r_m, ivlev):
    """Return the grazing rate G, per day, when the phytoplankton concentration is P."""
    ### BEGIN SOLUTION
    # The bracket rises from 0 (no food) towards 1 (a full gut).
    return r_m * (1 - np.exp(-ivlev * P))
    ### END SOLUTION


# %%
lab.check("ivlev_grazing")

# %% [markdown]
# Always draw a response curve before you run a model with it.

# %% jupyter={"source_hidden": true}
# Draws Ivlev's curve for three grazers, with your values as dots once exercise 1 passes.
food = np.linspace(0, 4, 201)
fig, ax = plt.subplots(figsize=(7, 3.5))
for steepness, style in [(3.0, ":"), (1.0, "-"), (0.3, "--")]:
    curve = -0.5 * np.expm1(-steepness * food)
    ax.plot(food, curve, style, color=plab.COLOURS["Z"], label=f"Λ = {steepness:g} per µM N")
if lab.passed("ivlev_grazing"):
    yours = [lab.answer("ivlev_grazing")(level, 0.5, 1.0) for level in food[10::20]]
    ax.plot(food[10::20], yours, "wo", mec="k", label="yours")
ax.axhline(0.15, color="0.5", linewidth=1, label="mortality ξ")
ax.set(xlabel="phytoplankton P (µM N)", ylabel="grazing rate G (1/day)")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# All three curves head for $R_m$, and a larger $\Lambda$ gets there on less food. Notice where each
# crosses the grey line. To the left of that point a grazer loses more than it eats. This crossing
# will turn out to decide the whole experiment.
#
# ## 2. The equations
#
# A box changes at the rate of the arrows that enter it, less the arrows that leave. For the
# phytoplankton that gives
#
# $$\frac{dP}{dt} = UP - \sigma P - GZ.$$
#
# ### Exercise 2: the NPZ equations
#
# Read $dN/dt$ and $dZ/dt$ off the diagram in the same way, on paper first. Then code all three.
# Compute each flux once and give it a name, so that what one box loses is exactly what another
# gains. Each lab starts afresh, so to use a function from an earlier one, copy it across.


# %%
def npz_rates(N, P, Z, u_max, k_n, sigma, r_m, xi, ivlev):
    """Return the three rates of change dN/dt, dP/dt and dZ/dt, in that order."""
    ### BEGIN SOLUTION
    # One line for each arrow of the diagram.
    uptake = u_max * N / (N + k_n) * P
    grazing = r_m * (1 - np.exp(-ivlev * P)) * Z
    p_death = sigma * P
    z_death = xi * Z
    # Each flux appears once with a plus and once with a minus, so the rates add up to zero.
    dN = -uptake + p_death + z_death
    dP = uptake - p_death - grazing
    dZ = grazing - z_death
    return dN, dP, dZ
    ### END SOLUTION


# %%
lab.check("npz_rates")

# %% [markdown]
# ## 3. Four bottles
#
# The library has the same equations as `plab.NPZ()`, with the lecture's values. Here is the
# lecture's experiment: seed four bottles with $P = Z = 0.01$ µM N, give them 0.01, 0.2, 1 and 2 µM N
# of nutrient, and wait 100 days.
#
# **Predict** before you go on. Will every bottle end with some of each kind of plankton? Will the
# last bottle, with twice the nitrogen of the third, end with twice the phytoplankton?
#
# ### Exercise 3: the lecture's experiment
#
# Write a function that runs one bottle. The library does the solving: look back at section 2 of lab
# 01 to see how a model is run from a start, and how the last values are read from the run. Here
# there are three states, named `"N"`, `"P"` and `"Z"`.


# %%
def after_100_days(model, N0):
    """Run `model` for 100 days from N = N0 and P = Z = 0.01. Return the final N, P and Z."""
    ### BEGIN SOLUTION
    run = plab.simulate(model, {"N": N0, "P": 0.01, "Z": 0.01}, t_end=100)
    return run.final["N"], run.final["P"], run.final["Z"]
    ### END SOLUTION


# %%
lab.check("after_100_days")

# %% jupyter={"source_hidden": true}
# Draws the four bottles, and prints where each ends.
bottles = [{"N": nutrient, "P": 0.01, "Z": 0.01} for nutrient in (0.01, 0.2, 1.0, 2.0)]
fig, axes = plt.subplots(2, 2, figsize=(9, 6), layout="constrained")
print(" N(0)    N(100)    P(100)    Z(100)   total at start and end")
for bottle, ax in zip(bottles, axes.flat, strict=True):
    run = plab.simulate(plab.NPZ(), bottle, t_end=100)
    plab.plot(run, ax=ax).set_title(f"N(0) = {bottle['N']:g} µM N")
    row = "".join(f"{value:10.3g}" for value in run.final.values())
    print(f"{bottle['N']:5}{row}   {sum(bottle.values()):.6f}  {sum(run.final.values()):.6f}")
plt.show()

# %% [markdown]
# Look at the last two columns first: no bottle has gained or lost nitrogen. Then look at the
# panels, whose vertical scales differ. There are three fates. In the poorest bottle both
# populations fade, and all the nitrogen ends up dissolved. In the second the phytoplankton live,
# but the grazers starve. In the two rich bottles the phytoplankton bloom, the grazers catch up and
# eat the bloom down, and both stay. The richest bottle is still swinging on day 100; lab 03 asks
# whether it ever stops.
#
# **Question 02.A** (3 points). Compare the two rich bottles on day 100. Which boxes hold the extra
# nitrogen, and which hardly changed? Explain why, in terms of who eats whom. Then say why each
# peak of $Z$ comes after a peak of $P$.

# %% [markdown]
# **Answer 02.A**
#
# ### BEGIN SOLUTION
# The extra nitrogen is in the zooplankton and the dissolved nutrient, each of which more than
# doubled. The phytoplankton hardly changed (0.356 against 0.395 µM N, and the second is still
# swinging). They do grow faster in the richer bottle, but whenever they rise above the level at
# which grazers break even, the grazers multiply and eat the surplus. The grazers, not the nutrient,
# set the stock of phytoplankton. The peak of $Z$ comes later because food sets the grazers' *rate
# of growth*, not their number: they go on increasing for as long as $P$ is above their break-even
# level, which it still is well after its own peak.
# ### RUBRIC
# - Finds the extra nitrogen in Z and N, with P almost unchanged.
# - Explains that grazers multiply until they have eaten any surplus of P.
# - Explains the lag: Z keeps growing as long as there is enough food, even while P falls.
# ### END SOLUTION

# %% [markdown]
# So the supply of nitrogen does decide the length of the food chain: no links in the poorest
# bottle, one in the next, and two in the rich ones. But so far you have had to run a bottle to
# learn its fate. This is a good place to stop.

# %% [markdown]
# ## Part 2. Can you foretell a bottle's fate?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 4. Sloppy feeding
#
# Copepods have poor table manners. They tear cells open and lose part of the contents, and they
# excrete part of what they swallow. Suppose that grazing still removes $GZ$ from the phytoplankton,
# but that a share $\gamma$ (gamma) of it dissolves straight away, and only the rest becomes
# zooplankton.
#
# This time, write the equations as a *model*, which all of the library's tools can use. A model is
# a Python class. It lists its states, gives each parameter a default, and has one function, `rates`.
# Inside that function a parameter is written with `self.` in front: `self.gamma`, `self.k_n`.
#
# ### Exercise 4: sloppy feeding
#
# Add the new arrow to the diagram on paper. Then finish `rates`.


# %%
class SloppyNPZ(plab.Model):
    states = ("N", "P", "Z")
    unit, time_unit = "µM N", "days"  # for the axes of figures

    u_max = 1.0
    k_n = 1.0
    sigma = 0.1
    r_m = 0.5
    xi = 0.15
    ivlev = 1.0
    gamma = 0.3

    def rates(self, t, state):
        """Return dN/dt, dP/dt and dZ/dt. Nothing here depends on the time t."""
        N, P, Z = state
        ### BEGIN SOLUTION
        uptake = self.u_max * N / (N + self.k_n) * P
        grazing = self.r_m * (1 - np.exp(-self.ivlev * P)) * Z
        # P loses all that is grazed. That flux then splits between N and Z.
        dN = -uptake + self.sigma * P + self.xi * Z + self.gamma * grazing
        dP = uptake - self.sigma * P - grazing
        dZ = (1 - self.gamma) * grazing - self.xi * Z
        return dN, dP, dZ
        ### END SOLUTION


# %%
lab.check("SloppyNPZ")

# %% [markdown]
# The sliders below drive your own model once it passes, and the library's until then. Try two
# things. With `gamma` at 0, lower the starting nutrient and find roughly where the grazers vanish,
# and then the phytoplankton. With the nutrient back at 1, raise `gamma`: **predict** first whether
# the phytoplankton will gain or lose.

# %%
model = lab.answer("SloppyNPZ")(gamma=0) if lab.passed("SloppyNPZ") else plab.NPZ()
plab.explore(model, {"N": 1.0, "P": 0.01, "Z": 0.01}, t_end=300, N=(0.01, 1.5), gamma=(0, 0.8))

# %% [markdown]
# ## 5. Why three fates?
#
# Ask of each population: *can it grow when it is rare?* Dividing its equation by its own size
# gives its growth per head:
#
# $$\frac{1}{P}\frac{dP}{dt} = U(N) - \sigma - \frac{GZ}{P}, \qquad
#   \frac{1}{Z}\frac{dZ}{dt} = (1-\gamma)\,G(P) - \xi.$$
#
# You met the first in lab 01. Without grazers, phytoplankton grow when the nutrient is above their
# break-even level
#
# $$N^* = \frac{\sigma k_N}{U_{\max} - \sigma},$$
#
# and they go on growing until they have drawn it down to exactly that level. The zooplankton have a
# break-even level too: the amount of food $P^*$ at which their growth per head is zero.
#
# ### Exercise 5: the food that a grazer needs
#
# Solve for $P^*$ on paper, and code the result. You may assume that a grazer with unlimited food
# could live. NumPy's natural logarithm is `np.log`.


# %%
def grazer_break_even(r_m, xi, ivlev, gamma):
    """Return the phytoplankton concentration P* at which zooplankton neither grow nor decline."""
    ### BEGIN SOLUTION
    # (1 - gamma) r_m (1 - exp(-ivlev P)) = xi
    # so exp(-ivlev P) = 1 - xi / ((1 - gamma) r_m). Take logarithms and divide by -ivlev.
    return -np.log(1 - xi / ((1 - gamma) * r_m)) / ivlev
    ### END SOLUTION


# %%
lab.check("grazer_break_even")

# %% [markdown]
# ### Exercise 6: three fates
#
# Now build the food chain one link at a time. A few phytoplankton arrive in a lifeless bottle: how
# much nutrient do they find? They settle, and later a few grazers arrive: how much food do *they*
# find? Turn your two answers into a rule that needs only the total $N_T$, $N^*$ and $P^*$.


# %%
def fate(total, n_star, p_star):
    """Return "nothing", "phytoplankton" or "coexistence": what lives in the end."""
    ### BEGIN SOLUTION
    # In a lifeless bottle all the nitrogen is nutrient.
    if total < n_star:
        return "nothing"
    # Phytoplankton alone leave n_star dissolved and hold the rest. Is that enough food?
    if total - n_star < p_star:
        return "phytoplankton"
    return "coexistence"
    ### END SOLUTION


# %%
lab.check("fate")

# %% [markdown]
# Test the rule against the model. The next cell runs 60 bottles for 3000 days each, and draws where
# each one ends.

# %% jupyter={"source_hidden": true}
# Draws where each of 60 bottles ends, against its total nitrogen.
totals = np.linspace(0.03, 1.2, 60)
starts = [{"N": total - 0.02, "P": 0.01, "Z": 0.01} for total in totals]
ends = [plab.simulate(plab.NPZ(), start, times=[3000]).final for start in starts]
thresholds = [point.value for point in plab.bifurcations(plab.NPZ(), "total", (0.03, 1.2)).points]

fig, ax = plt.subplots(figsize=(7, 3.8))
for name in "NPZ":
    ax.plot(totals, [end[name] for end in ends], ".-", color=plab.COLOURS[name], label=name)
for threshold in thresholds:
    ax.axvline(threshold, color="0.5", linewidth=1)
ax.set(xlabel="total nitrogen (µM N)", ylabel="after 3000 days (µM N)")
ax.legend()
plt.show()
print("The fate changes at totals of {:.3f} and {:.3f} µM N.".format(*thresholds))
print(f"In the richest bottle, P ends at {ends[-1]['P']:.3f} µM N.")

# %% [markdown]
# Read the figure from left to right. Below 0.111 µM N all the nitrogen stays dissolved. Between the
# grey lines the nutrient is pinned at $N^*$, and every addition becomes phytoplankton. Above 0.468
# µM N it is the phytoplankton that are pinned, at $P^* = 0.357$ µM N, and additions go to the
# grazers and the nutrient. Each new link in the chain takes control of the one below it. The
# lecture's bottles, with totals of 0.03, 0.22, 1.02 and 2.02 µM N, sample all three ranges. (The
# pinning lasts as long as the bottle settles. In lab 03 you will find that above 2.6 µM N it does
# not.)
#
# **Question 02.B** (2 points). At a given $P$, a sloppy grazer kills just as many cells as a tidy
# one. Yet in the explorer, raising $\gamma$ raised the level at which the phytoplankton settle,
# for as long as the grazers survived. Explain why. What happens to the least total nitrogen that
# supports grazers?

# %% [markdown]
# **Answer 02.B**
#
# ### BEGIN SOLUTION
# In a settled bottle with grazers, the phytoplankton settle at the grazers' break-even level
# $P^*$. A sloppy grazer keeps less of each catch, so it must catch more to make up for the same
# mortality, and that takes denser food: $P^*$ rises. (The spilt nitrogen does fertilise the
# phytoplankton, but that is not the reason: $P^*$ does not depend on their growth at all.) The
# grazers' threshold $N^* + P^*$ rises by the same amount, so a bottle that supports tidy grazers
# may be too poor for sloppy ones.
# ### RUBRIC
# - Says that P settles at P*, which rises because a sloppy grazer needs more food to break even.
# - Concludes that the threshold N* + P* rises, so that grazers need richer water.
# ### END SOLUTION

# %% [markdown]
# ## 6. Your own water
#
# Your name has given you a bay with its own plankton:

# %%
water

# %% [markdown]
# ### Exercise 7: grazers in your own water
#
# What is the least total nitrogen, in µM N, at which zooplankton can live in your bay? Compute it
# from `water.u_max` and the other values, or give it to four significant figures.

# %%
### BEGIN SOLUTION
# The total must cover the nutrient that phytoplankton leave and the food that grazers need.
my_n_star = water.sigma * water.k_n / (water.u_max - water.sigma)
my_p_star = -np.log(1 - water.xi / ((1 - water.gamma) * water.r_m)) / water.ivlev
my_grazer_threshold = my_n_star + my_p_star
### END SOLUTION

# %%
lab.check("my_grazer_threshold")

# %% [markdown]
# ## Summary
#
# - Every arrow of a diagram appears twice in the equations, with opposite signs. That is why the
#   total is conserved, and why the total is the first thing to check.
# - In this model a population persists if it can grow when rare. Each link needs more of its food
#   than its own break-even level, so richer water supports a longer food chain.
# - Where grazers live and the community is steady, they set the stock of phytoplankton, and extra
#   nitrogen does not make the water greener. Very rich water swings, and then it does get greener
#   on average. That is the subject of lab 03.

# %%
lab.progress()

# %% [markdown]
# ## Going further: the sloppiest grazer that can live (optional)
#
# In the explorer the grazers die out when $\gamma$ is too large. Find that limit as a formula, for
# a bottle rich enough to support tidy grazers. Then compare it with the explorer, and think about
# why grazers just inside the limit seem to be absent on day 300. (The solution says.)


# %%
def sloppiest_grazer(total, n_star, r_m, xi, ivlev):
    """Return the largest gamma at which zooplankton can live in a bottle with this total."""
    ### BEGIN SOLUTION
    # A rare grazer finds P = total - n_star, and needs (1 - gamma) G(P) = xi to break even.
    # Just inside this limit its growth is barely above zero, so it needs years to become visible.
    grazing_rate = r_m * (1 - np.exp(-ivlev * (total - n_star)))
    return 1 - xi / grazing_rate
    ### END SOLUTION


# %%
lab.check("sloppiest_grazer")

# %% [markdown]
# ## References
#
# - Choi, J.-G. (2025). *Ecosystem modeling III: adding zooplankton and biological oscillation.*
#   Lecture, University of New Hampshire. The equations, values and four bottles are its Lab 1. It
#   takes the form of sloppy feeding from Powell et al. (2006), *J. Geophys. Res. Oceans* 111 (C7).
