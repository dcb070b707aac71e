# %% [markdown]
# # Lab 08. How rare is coexistence?
#
# To put a functional type into a climate model you need its growth rate, its half-saturation, its
# mortality and its appeal to grazers. Each is known from the laboratory to within a factor of
# several. Suppose that you picked every value honestly from its plausible range. How likely is it
# that the model would keep its types?
#
# In lab 07, two invasion rates told you the fate of a community without a simulation. That makes
# the test so cheap that you can put it to five million communities, as Cropp and Norbury (2009) did.
# Then you will try to improve the odds, and build a community of your own.
#
# **You will learn to**
#
# - measure how finely a parameter must be tuned;
# - estimate a probability by random sampling, and say how far to trust the estimate;
# - replace a loop by arithmetic on whole arrays;
# - tell a mechanism that lets types coexist from a trick that only hides their loss.
#
# **Time:** about 150 minutes, in two sittings of 80 and 70.
# **Before this:** lab 07. The [glossary](glossary.md) has the terms.

# %%
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("08_pft_rarity")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What are the odds of guessing a community that lasts?
#
# ## 1. One parameter at a time
#
# The bottle is that of lab 07: two types of phytoplankton share a nutrient and a grazer. **The
# equations are our reconstruction of the paper's example, and the parameter sets and their ranges
# are our own.**

# %% jupyter={"source_hidden": true}
# Draws the boxes and arrows of the model.
plab.box_diagram(
    {"N": (0, 0), "P1": (1, 0.5), "P2": (1, -0.5), "Z": (2, 0)},
    [
        *[("N", name, "uptake") for name in ("P1", "P2")],
        *[(name, "N", "death") for name in ("P1", "P2")],
        *[(name, "Z", "grazing") for name in ("P1", "P2")],
        ("Z", "N", "death, spillage"),
    ],
)
plt.show()

# %% [markdown]
# Recall that $\lambda_D$ is the growth per head of a rare $P_2$ at D, where $P_1$ lives with the
# grazer, and $\lambda_F$ that of a rare $P_1$ at F. A set of parameters is *bona fide* if both are
# positive, *pseudo* if both are negative, and *non-PFT* otherwise. It is *valid* if D and F exist at all.
#
# The default set is bona fide, with an attack rate $\phi_2$ of 3.8. **Predict:** by what percentage
# can that value be wrong before a type is lost?

# %% jupyter={"source_hidden": true}
# Draws both invasion rates against the attack rate on P2.
attack_rates = np.linspace(2.5, 6, 200)
rates = np.array([plab.PFT(phi2=value).invasion_rates() for value in attack_rates])
fig, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(attack_rates, rates[:, 0], color=plab.COLOURS["P2"], label="$\\lambda_D$, rare P2")
ax.plot(attack_rates, rates[:, 1], color=plab.COLOURS["P1"], label="$\\lambda_F$, rare P1")
inside = rates.min(axis=1) > 0
ax.fill_between(attack_rates, -0.2, 0.4, inside, color="0.5", alpha=0.2, lw=0, label="bona fide")
ax.axhline(0, color="0.5", linewidth=1)
ax.set(xlabel="attack rate on P2, $\\phi_2$ (μ₁/total N)", ylabel="invasion rate (μ₁)")
ax.legend()
plt.show()

# %% [markdown]
# A change in $\phi_2$ that helps one type harms the other, so both rates are positive only in a
# window. At its lower edge $\lambda_F$ is zero, and `brentq` can find where. We hold the parameter's
# name in a variable: when `name` is `"phi2"`, `replace(**{name: value})` means `replace(phi2=value)`.

# %%
model = plab.PFT()
name = "phi2"


def rare_p1(value):
    lambda_D, lambda_F = model.replace(**{name: value}).invasion_rates()
    return lambda_F


# Search between a value that is too low and the present one.
print(f"The lower edge is at {brentq(rare_p1, 2.5, model.parameters[name]):.2f}.")


# %% jupyter={"source_hidden": true}
# Prints the same edge, found with P1's rate averaged over the residents' cycle.
def rare_p1_on_cycle(phi2):
    return plab.mean_invasion_rate(plab.PFT(phi2=phi2), "P1", {"P2": 0.3, "Z": 0.05})


print(f"Averaged over the cycle, it is at {brentq(rare_p1_on_cycle, 3.4, 3.6, xtol=1e-3):.2f}.")

# %% [markdown]
# So the default is less than 10% above the edge. But that wall cycles, and lab 07 told you to use
# the average, which moves the edge from 3.46 to 3.50. Each average needs a simulation, and we want
# millions. So, like the paper, **we take a short cut, and use the rates at D and F**. It can misjudge
# a set whose rate is close to zero.
#
# ### Exercise 1: the edges of the window
#
# Find both edges, to four significant figures, for any parameter `name`. The model is bona fide as it
# stands, and is not at `low` or at `high`. Start from the worked edge, and put your version of
# `rare_p1` inside your function. One thing is new: you cannot know beforehand which of the two rates
# fails on which side.


# %%
def window_edges(model, name, low, high):
    """Return the lowest and the highest value of the parameter at which the model is bona fide."""

    return ...  # replace this line with your answer


# %%
lab.check("window_edges")

# %% [markdown]
# ## 2. Every parameter at once
#
# A window describes the surroundings of one set, which we chose because it works. To judge the model
# we must vary all twelve parameters together. A grid will not do: ten values of each would make
# $10^{12}$ sets. Instead we draw sets at random, as a poll draws voters.
#
# ### A primer on random sampling
#
# A *random generator* gives numbers that behave like independent throws of a die. Its *seed* fixes
# the sequence, so that a result can be repeated. A *uniform* draw is equally likely to fall anywhere
# in its range.

# %%
generator = np.random.default_rng(seed=1)
print(generator.uniform(0.5, 1.5, size=4))  # four draws between 0.5 and 1.5
print(generator.uniform(0.5, 1.5, size=4))  # the next four

# %% [markdown]
# Suppose that a share $p$ of all possible sets has some property. If you draw $n$ sets and count the
# hits, then hits$/n$ estimates $p$. Another seed would give another estimate. The typical size of the
# miss is called the *standard error*, and it is
#
# $$\mathrm{SE} = \sqrt{\frac{p\,(1-p)}{n}}.$$
#
# Once there are a few dozen hits, about 19 estimates in 20 fall within two standard errors of the
# truth. Notice what is *not* in the formula: the number of parameters. The next cell tries it where
# we know the answer, by polling 40 times at each $n$ for a property that 5% of draws have.

# %% jupyter={"source_hidden": true}
# Draws the estimates of many polls against their size.
generator = np.random.default_rng(seed=2)
sizes = np.array([100, 300, 1000, 3000, 10_000, 30_000])
fig, ax = plt.subplots(figsize=(7, 3.3))
for size in sizes:
    polls = [np.mean(generator.uniform(0, 1, size) < 0.05) for _ in range(40)]
    ax.plot([size] * 40, polls, ".", color="0.5", alpha=0.6)
smooth = np.geomspace(80, 40_000)
error = np.sqrt(0.05 * 0.95 / smooth)
ax.fill_between(
    smooth, 0.05 - 2 * error, 0.05 + 2 * error, fc="0.5", alpha=0.2, label="truth ± 2 SE"
)
ax.set(xscale="log", xlabel="draws in one poll, n", ylabel="estimated share")
ax.legend()
plt.show()

# %% [markdown]
# The funnel narrows slowly: a hundred times the work buys one more digit.
#
# ### Exercise 2: how many sets?
#
# An error of 0.01 is fine for a share of 0.5, and useless for a share of 0.005. What matters is the
# *relative* error, $\mathrm{SE}/p$. How many draws bring it down to a given value?


# %%
def sets_needed(p, relative_error):
    """Return the number of draws n at which SE / p equals relative_error (such as 0.01)."""
    return ...  # replace this line with your answer


# %%
lab.check("sets_needed")

# %% [markdown]
# The rarer the thing, the more draws it takes, so we had better draw millions.
# These are the ranges that we shall draw from, our *box*:

# %%
box = {
    "mu2": (0.5, 1.5),
    "k1": (0.05, 1.0), "k2": (0.05, 1.0),
    "phi1": (0.5, 4.0), "phi2": (0.5, 4.0),
    "eps1": (0.0, 3.0), "eps2": (0.0, 3.0),
    "sigma1": (0.01, 0.2), "sigma2": (0.01, 0.2),
    "psi1": (0.2, 0.7), "psi2": (0.2, 0.7),
    "sigma_z": (0.05, 0.4),
}  # fmt: skip

# %% [markdown]
# ### Exercise 3: draw the sets
#
# Return a dictionary with the same names as `box`, and under each name an array of `n` uniform draws
# from its range. Set number 7 is then entry 7 of every array. Draw from the generator `rng` that you
# are given. `for name, (low, high) in box.items():` visits each range in turn.


# %%
def draw_parameter_sets(box, n, rng):
    """Return a dictionary: for each name in `box`, an array of n independent uniform draws."""
    return ...  # replace this line with your answer


# %%
lab.check("draw_parameter_sets")

# %% [markdown]
# ## 3. Millions of sets without a loop
#
# ### A primer on vectorising
#
# Python spends far longer deciding what a line means than doing its arithmetic. In a loop it decides
# again on every pass. With arrays it decides once, and NumPy does the arithmetic for all the entries
# in fast compiled code. Writing a calculation that way is called *vectorising* it. Here are both ways
# of asking how many of 300,000 random phytoplankton have a break-even level $N^*$ between 0.1 and 0.2.

# %%
halves, deaths = generator.uniform(0.05, 1, 300_000), generator.uniform(0.01, 0.2, 300_000)

began = time.perf_counter()
count = 0
for half, death in zip(halves, deaths, strict=True):
    level = death * half / (1 - death)
    if level > 0.1 and level < 0.2:
        count += 1
print(f"with a loop: {count} in {time.perf_counter() - began:.4f} s")

began = time.perf_counter()
levels = deaths * halves / (1 - deaths)
in_range = (levels > 0.1) & (levels < 0.2)
print(f"with arrays: {in_range.sum()} in {time.perf_counter() - began:.4f} s")

# %% [markdown]
# The formula is unchanged. What changes is the `if`: a comparison of arrays gives a *mask*, an array
# of `True` and `False`, and you calculate with that.
#
# | for one set | for arrays |
# |:--|:--|
# | `a > 0 and b > 0` | `(a > 0) & (b > 0)`, and the brackets are needed |
# | `a > 0 or b > 0` | `(a > 0) \| (b > 0)` |
# | `not good` | `~good` |
# | `if good: count += 1` | `good.sum()` |
# | `math.sqrt(a)` | `np.sqrt(a)` |
#
# You cannot skip the bad entries, so compute them all and mask them afterwards. An impossible entry
# comes out as nonsense or as `nan` ("not a number"), perhaps with a warning, and any comparison of
# `nan` by `<` or `>` is `False`.
#
# One obstacle remains: `brentq` takes one problem at a time. Luckily the walls have a closed form.
# Drop the subscripts, as in lab 07. The grazer breaks even where $(1-\psi)\,gP = \sigma_Z$, with
# $g = \phi/(1 + \varepsilon P)$, and that gives you $P$ and so $g$. The prey breaks even where
# $\mu N/(N + k) = gZ + \sigma$. Put in $Z = 1 - P - N$ and multiply by $N + k$, and you have a quadratic:
#
# $$g N^2 + (\mu - L + gk)\,N - kL = 0, \qquad \text{where } L = g\,(1 - P) + \sigma.$$
#
# ### Exercise 4: every wall at once
#
# Each argument is an array with one entry for each set. Return three arrays: $N$, $Z$, and a mask
# that is `True` where the point is feasible, which means that $P$ and $Z$ are both positive. Only one
# root of the quadratic can be a concentration. Use no loop; the check will notice.


# %%
def grazed_walls(mu, k, phi, eps, sigma, psi, sigma_z):
    """Return the arrays N, Z and feasible. Where a point is not feasible, any N and Z will do."""
    return ...  # replace this line with your answer


# %%
lab.check("grazed_walls")

# %% [markdown]
# ### Exercise 5: count the classes
#
# Now finish the survey. `sets` is a dictionary of arrays as in exercise 3, so `sets["k1"]` holds every
# $k_1$. `D` and `F` are what exercise 4 returns for the two walls: `N, Z, feasible = D` unpacks one.
# Compute both invasion rates for all the sets, and count the *valid* sets in each class, with no loop.


# %%
def count_classes(sets, D, F):
    """Return three counts: the valid sets that are bona fide, pseudo and non-PFT."""
    return ...  # replace this line with your answer


# %%
lab.check("count_classes")

# %% [markdown]
# ## 4. Five million communities
#
# **Predict** the share of valid sets that are bona fide. If the two signs were like two tossed coins,
# it would be a quarter.
#
# Once your three functions pass, the next cell runs them on a million sets, in batches so that it
# needs little memory. Then the library draws the paper's full five million.

# %% jupyter={"source_hidden": true}
# Prints the shares that your own three functions find.
steps = ["draw_parameter_sets", "grazed_walls", "count_classes"]
if all(lab.passed(step) for step in steps):
    draw_sets, find_walls, count_sets = [lab.answer(step) for step in steps]
    generator, traits = np.random.default_rng(seed=3), ("mu", "k", "phi", "eps", "sigma", "psi")
    tally, drawn, began = np.zeros(3), 0, time.perf_counter()
    while drawn < 1_000_000 and time.perf_counter() - began < 5:  # slow draws make do with fewer
        batch = draw_sets(box, 25_000, generator) | {"mu1": np.ones(25_000)}
        with np.errstate(all="ignore"):  # no warnings about the sets that will be masked
            walls = [find_walls(*(batch[t + i] for t in traits), batch["sigma_z"]) for i in "12"]
            tally += count_sets(batch, *walls)
        drawn += 25_000
    print(f"Your survey of {drawn:,} sets found {tally.sum():,.0f} valid. Of those,")
    print("{:.2%} are bona fide, {:.2%} pseudo and {:.2%} non-PFT.".format(*tally / tally.sum()))

# %%
survey = plab.pft_survey(5_000_000, seed=1)

# %% jupyter={"source_hidden": true}
# Prints the library's shares, and draws where its sets fall.
print(f"{survey.valid / survey.n:.1%} of the sets are valid. Of those,")
for kind in ("bona fide", "pseudo", "non-PFT"):
    share, error = survey.share(kind)
    print(f"{kind:>12} {survey.counts[kind]:9,} sets, {share:7.3%} ± {error:.3%}")
plab.plot(survey)
plt.show()

# %% [markdown]
# About one valid set in 200 is bona fide. The figure shows why the share is so far below a quarter:
# the two rates are not independent coins. The cloud runs from upper left to lower right, because a
# type that invades easily is usually hard to invade, and only its fringe reaches the quadrant where
# both are positive. (Mind the logarithmic colours. The outermost cells also hold the sets beyond
# the frame.)
#
# **End of part 1.** A modeller who guesses from our box will almost always lose a type, and you found
# that out with hardly a simulation. Save your notebook. This is the place to stop.
#
# ## Part 2. What would improve the odds?
#
# If you are coming back, first run all the cells above this one (*Run > Run All Above Selected Cell*).
#
# ## 5. What the survey does and does not say
#
# Of the valid sets in our survey, 0.510% ± 0.004% were bona fide.
#
# **Question 08.A** (3 points). A report says: "In the ocean, 0.510% ± 0.004% of plankton communities
# can coexist." What does the ± measure, and what would it become with 500 million sets? Give two
# reasons why the sentence would still be wrong.

# %% [markdown]
# **Answer 08.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# Our equations let each type saturate the grazing on itself alone. Suppose instead that the grazer
# has one appetite, so that time spent on either type is lost to both. Then the two risks share one
# denominator, $g_i = \phi_i/(1 + \varepsilon_1P_1 + \varepsilon_2P_2)$. D and F stay where they were.
# **Predict:** does that help an invader, or harm it?


# %% jupyter={"source_hidden": true}
# Prints the shares of the classes under both assumptions, for the same million sets.
def resident(sets, i):
    """N, Z, the saturation 1 + eps P and feasibility, where type i lives with the grazer."""
    mu, k, phi, eps, sigma, psi = (sets[t + i] for t in ("mu", "k", "phi", "eps", "sigma", "psi"))
    P = sets["sigma_z"] / ((1 - psi) * phi - sets["sigma_z"] * eps)
    g = phi / (1 + eps * P)
    losses = g * (1 - P) + sigma
    b = mu - losses + g * k
    N = (np.sqrt(np.abs(b**2 + 4 * g * k * losses)) - b) / (2 * g)
    return N, 1 - P - N, 1 + eps * P, (P > 0) & (P < 1) & (P + N < 1)


def invaders(sets, shared):
    """For each valid set, how many of the two types can invade."""
    count, valid = 0, True
    for i, rare in ["12", "21"]:
        N, Z, saturation, feasible = resident(sets, i)
        risk = sets["phi" + rare] / (saturation if shared else 1)
        gain = sets["mu" + rare] * N / (N + sets["k" + rare])
        count, valid = count + (gain > risk * Z + sets["sigma" + rare]), valid & feasible
    return count[valid]


generator, tallies = np.random.default_rng(seed=4), np.zeros((2, 3))
for _ in range(40):
    batch = {trait: generator.uniform(*span, 25_000) for trait, span in box.items()} | {"mu1": 1}
    tallies += [np.bincount(invaders(batch, shared), minlength=3) for shared in (False, True)]
print("                   bona fide   pseudo")
for label, tally in zip(["separate appetites", "one appetite"], tallies, strict=True):
    print(f"{label:18}{tally[2] / tally.sum():10.1%}{tally[0] / tally.sum():9.1%}")

# %% [markdown]
# A grazer that is busy with the resident spares the invader. The bona fide share rises from 0.5% to
# 3.4%, and the pseudo share falls from 17.5% to 0.7%. One assumption has moved our result by hundreds
# of standard errors, and has changed which class is the rarest. The paper, with its own equations and
# box, found 0.6% bona fide and 7.4% pseudo. Separate appetites come within a factor of 3 of both,
# and a shared one does not, so we keep them.
# In all three surveys, coexistence is rare.
#
# What do the lucky sets have in common? All were drawn uniformly, so any pattern among the bona fide
# ones was put there by Kolmogorov's test and the two signs. **Predict:** are coexisting types alike,
# or different?

# %% jupyter={"source_hidden": true}
# Draws, for the bona fide sets, three traits of P1 against the same traits of P2.
lucky = survey.sets("bona fide")
fig, axes = plt.subplots(1, 3, figsize=(10.5, 3.4), layout="constrained")
titles = {"phi": "attack rate", "k": "half-saturation", "eps": "saturation of grazing"}
units = {"phi": "μ₁/total N", "k": "total N", "eps": "1/total N"}
for ax, (trait, title) in zip(axes, titles.items(), strict=True):
    first, second = trait + "1", trait + "2"
    frame = [box[first], box[second]]
    cells = ax.hist2d(lucky[first], lucky[second], bins=10, range=frame, vmin=0, vmax=600)
    ax.set(xlabel=f"{first} ({units[trait]})", ylabel=f"{second} ({units[trait]})", title=title)
fig.colorbar(cells[3], ax=axes, label="bona fide sets", extend="max")
plt.show()
print(f"{np.mean(abs(lucky['mu2'] - 1) < 0.25):.0%} of them have mu2 within 0.25 of mu1.")

# %% [markdown]
# The strongest pattern is in the attack rates: one type is easy prey and the other is not, and the
# diagonal is nearly empty. The half-saturations also tend to differ. Weak saturation of grazing helps,
# because strong saturation shelters the common type and not the rare one. The tendency to be alike in
# top growth rate is only slight: 54%, where chance would give 50%. None of this is a recipe, for the
# lucky sets are scattered over most of the box.
#
# ## 6. A remedy: crowding
#
# A virus spreads best through a dense host, and cells that collide stick together and sink. Such
# losses grow with the square of the population, $c_i P_i^2$, so they are called *quadratic mortality*.
# In the library the coefficient $c_i$ is `crowding1` or `crowding2`. The paper reports that quadratic
# mortality more than doubled its bona fide sets. We can measure that in two ways: by adding it to the
# ordinary mortality, or by putting it in its place. A keyword changes the box, and the same seed keeps
# all the other draws.
#
# **Predict:** per head the new loss is $c_i P_i$. Who feels it, the resident or the invader?

# %%
mild = {"crowding1": (0.01, 0.2), "crowding2": (0.01, 0.2)}  # the same range as sigma
experiments = {
    "linear mortality only": {},
    "quadratic in its place": {**mild, "sigma1": 0, "sigma2": 0},
    "quadratic added": mild,
    "strong quadratic added": {"crowding1": 0.5, "crowding2": 0.5},
}

# %% jupyter={"source_hidden": true}
# Prints what plab.pft_survey(1_000_000, seed=1, **changes) finds in each experiment.
print("of a million sets           valid  bona fide   share of the valid   pseudo")
for label, changes in experiments.items():
    trial = plab.pft_survey(1_000_000, seed=1, **changes)
    share = "{:.2%} ± {:.2%}".format(*trial.share("bona fide"))
    found, pseudo = trial.counts["bona fide"], trial.share("pseudo")[0]
    print(f"{label:24}{trial.valid:9,}{found:11,}{share:>21}{pseudo:9.1%}")

# %% [markdown]
# Either way the share rises from 0.5% to over 1.5%, far beyond the sampling error, and strong crowding
# takes it to 12.6%. Crowding costs the rare invader nothing. Oddly, it does not thin the resident
# either, whose amount at D or F is fixed by what the grazer needs to break even. But cells that die of
# crowding cannot be eaten, so the resident feeds fewer grazers, and their nitrogen goes back to the
# water. Adding crowding has a price: fewer sets are valid, because the grazer may starve altogether.
#
# The explorer surveys 20,000 sets each time that you move a slider. **Predict**, then try:
#
# 1. Raise `crowding`, for both types. Which way does the cloud move, and which class all but vanishes?
# 2. With no crowding, lower `top_eps`, the top of the range of both $\varepsilon_i$. Why does it help?
# 3. Change only the `seed`. Does the bona fide share jump by about its standard error?


# %% jupyter={"source_hidden": true}
# Draws the explorer: one dot for each valid set of a small survey.
def survey_axes(figure):
    ax = figure.add_axes((0.09, 0.14, 0.6, 0.82))
    ax.axhline(0, color="0.5", linewidth=1)
    ax.axvline(0, color="0.5", linewidth=1)
    ax.set(xlim=(-2, 1.4), xlabel="$\\lambda_D$, growth of rare P2 (μ₁)")
    ax.set(ylim=(-2, 1), ylabel="$\\lambda_F$, growth of rare P1 (μ₁)")


def draw_survey(figure, _, crowding, top_eps, seed):
    (ax,) = figure.axes
    changes = {"crowding1": crowding, "crowding2": crowding}
    small = plab.pft_survey(20_000, seed=seed, eps1=(0, top_eps), eps2=(0, top_eps), **changes)
    shades = {"bona fide": "#0072B2", "pseudo": "#D55E00", "non-PFT": "0.5"}
    for row, (kind, shade) in enumerate(shades.items()):
        sets, share = small.sets(kind), "{:.2%} ± {:.2%}".format(*small.share(kind))
        ax.plot(sets["lambda_D"], sets["lambda_F"], ".", color=shade, markersize=2, mew=0)
        ax.text(1.5, 0.6 - 0.6 * row, f"{kind}\n{share}", color=shade)


sliders = {"crowding": (0, 1, 0), "top_eps": (0.1, 3, 3), "seed": [2, 3, 4, 5]}
plab.explore(plab.PFT(), draw=draw_survey, backdrop=survey_axes, **sliders)

# %% [markdown]
# Your name has given you a bay in which $P_2$ loses. These parameters differ from the defaults:

# %%
water

# %% [markdown]
# ### Exercise 6: a virus in your own water
#
# A virus of $P_1$ arrives in your bay. What is the least `crowding1` that makes the community bona
# fide? It is below 0.25. Your bay is `plab.PFT(**vars(water))`. Give four significant figures.

# %%
my_least_crowding = ...  # replace the dots with your answer

# %%
lab.check("my_least_crowding")

# %% [markdown]
# ## 7. A false remedy: the floor
#
# Some large models keep their types by decree: when a population falls to a *floor*, its losses are
# switched off. Here is such a model. We start it with a poor $P_2$ (`mu2` = 0.7), which loses. After
# 300 time units the climate changes, and `mu2` returns to the default, at which $P_2$ can invade.
#
# **Predict:** every floor that we try is at most a ten-thousandth of the nitrogen. Can its value
# matter?


# %%
class FlooredPFT(plab.PFT):
    floor = 1e-6

    def rates(self, t, state):
        dP1, dP2, dZ = super().rates(t, state)  # the rates of the ordinary model
        if dP2 < 0:  # a decline fades out as P2 comes down to the floor
            dP2 *= max(1 - self.floor / state[1], 0)
        return dP1, dP2, dZ


# %% jupyter={"source_hidden": true}
# Draws P2 before and after the change of climate, for three floors and for none.
fig, ax = plt.subplots(figsize=(7.5, 3.8))
for floor, style in [(1e-4, ":"), (1e-8, "-."), (1e-12, "--"), (0, "-")]:
    poor = FlooredPFT(mu2=0.7, floor=floor)
    before = plab.simulate(poor, {"P1": 0.3, "P2": 0.1, "Z": 0.1}, t_end=300)
    after = plab.simulate(poor.replace(mu2=1.12), before.final, t_end=300)
    history = np.append(before.t, 300 + after.t), np.append(before["P2"], after["P2"])
    ax.semilogy(*history, style, color=plab.COLOURS["P2"], label=f"floor {floor:g}")
    wait = after.t[np.argmax(after["P2"] > 0.01)]
    print(f"floor {floor:<7g} after the change, P2 takes {wait:3.0f} time units to reach 0.01")
ax.axvline(300, color="0.5", linewidth=1)
ax.set(xlabel="time (1/μ₁)", ylabel="P2 (share of total N)")
ax.legend()
plt.show()

# %% [markdown]
# The grey line is the change of climate. Compare the four curves on each side of it: their heights,
# their slopes, and the times printed above. Floors are sometimes defended as a picture of resting
# spores. But a real spore can sink or be eaten, and under a floor nothing is ever lost.
#
# **Question 08.B** (3 points). Crowding and a floor both keep a loser in the model. Explain what each
# does to the loser's invasion rate. Then use the figure to say why a floor makes a forecast of the
# response to climate change untrustworthy.

# %% [markdown]
# **Answer 08.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 8. Design a community
#
# ### Exercise 7: coexistence to order
#
# A modelling group needs a pair of types that will last, and has conditions:
#
# 1. All twelve parameters lie in `box`. There is no crowding, and there are no seasons.
# 2. $P_2$ is slow but defended, as in lab 04: `mu2` is at most 0.8, and `phi2` is below `phi1`.
# 3. Grazing saturates on both types: `eps1` and `eps2` are each at least 1.
# 4. Each type, when rare, grows at a rate of at least 0.03, *averaged over what the residents really do*.
#
# Give your design as a model, `plab.PFT(mu2=..., k1=..., ...)`. Any set that meets the conditions
# passes, however you found it. You can reason from the trade-off of lab 07 and the patterns of section
# 5, and adjust one value at a time. Or search: `plab.pft_survey(n, seed=1, mu2=(0.5, 0.8))` narrows a
# range, its `.sets("bona fide")` holds arrays such as `"lambda_D"`, and its `.model("bona fide", i)`
# makes set number `i`. The check measures condition 4 with `plab.mean_invasion_rate`, as in lab 07.

# %%
designed_community = ...  # replace the dots with your answer

# %%
lab.check("designed_community")

# %% [markdown]
# Once it passes, watch your community recover from a near loss of each type.

# %% jupyter={"source_hidden": true}
# Draws your community from two starts, and prints its parameters.
if lab.passed("designed_community"):
    design = lab.answer("designed_community")
    fig, axes = plt.subplots(1, 2, figsize=(10, 3.5), sharey=True, layout="constrained")
    for ax, rare in zip(axes, ["P1", "P2"], strict=True):
        run = plab.simulate(design, {"P1": 0.3, "P2": 0.3, "Z": 0.05, rare: 1e-4}, 500)
        plab.plot(run, ax=ax, states=["P1", "P2", "Z"]).set(yscale="log", title=f"{rare} rare")
    plt.show()
    print(*(f"{trait} = {design.parameters[trait]:.3f}" for trait in box), sep=", ")

# %% [markdown]
# **Question 08.C** (2 points). Describe your two types as a naturalist would: what is each good at,
# and what does it pay for that? Suppose that your model also fitted a year of field data. Why would
# that not show that its parameters are the true ones?

# %% [markdown]
# **Answer 08.C**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## Summary
#
# - Coexistence holds in a window of a parameter, which can be narrower than our knowledge of it.
# - Random sampling measures a share however many parameters there are, with an error that you can
#   calculate. Arithmetic on whole arrays makes millions of draws cheap.
# - With our equations and box, about one valid set in 200 is bona fide. With one appetite for both
#   types it is about one in 30. The assumptions matter far more than the sampling error.
# - Crowding makes coexistence commoner. A floor only hides the loss.

# %%
lab.progress()

# %% [markdown]
# ## Can seasons save a loser? (optional)
#
# Hutchinson's own answer to his paradox was that the sea changes before any contest is finished. The
# paper suggests that seasons might rescue a loser, but does not try it. We can. Multiply both top
# growth rates by $1 + a \sin(2\pi t/T)$, with a year of $T = 365$ time units and an `amplitude` $a$.
# The residents now never rest, so we need the invasion rates averaged over whole years.
#
# We take two communities from near the edges of the window in section 1: one just outside it, where
# $P_2$ loses, and one just inside. **Predict:** both types get the same summers and winters. Can that
# change who survives?


# %%
def yearly_rate(community, invader, resident):
    start = {resident: 0.2, "Z": 0.2}
    return plab.mean_invasion_rate(community, invader, start, period=365, tolerance=0.002)


# %% jupyter={"source_hidden": true}
# Draws the yearly rates against the strength of the seasons, and four years of the strongest.
amplitudes = [0, 0.2, 0.4, 0.6]
fig, axes = plt.subplots(3, 2, figsize=(10, 7.6), height_ratios=[3, 3, 2], layout="constrained")
for (top, middle, bottom), phi2 in zip(axes.T, [5.5, 3.6], strict=True):
    seasonal = [plab.PFT(phi2=phi2, amplitude=a) for a in amplitudes]
    for invader, other in [("P1", "P2"), ("P2", "P1")]:
        means = [yearly_rate(community, invader, other) for community in seasonal]
        top.plot(amplitudes, means, "o-", color=plab.COLOURS[invader], label=f"rare {invader}")
        print(f"phi2 = {phi2}, rare {invader}:", *(f"{mean:7.3f}" for mean in means))
    top.axhline(0, color="0.5", linewidth=1)
    top.set(title=f"phi2 = {phi2}", xlabel="amplitude a", ylabel="yearly invasion rate (μ₁)")
    top.legend()
    run = plab.simulate(seasonal[-1], {"P1": 0.2, "P2": 0.2, "Z": 0.1}, t_end=4 * 365)
    plab.plot(run, ax=middle, states=["P1", "P2"]).set(yscale="log", ylim=(1e-10, 1))
    middle.set(title="a = 0.6, with the winters in grey", xlabel="", ylabel="share of total N")
    middle.legend(loc="lower left", ncols=2)
    plab.plot(run, ax=bottom, states="Z").set(ylim=(0, 0.5), ylabel="share of total N")
    for year in range(4):
        for ax in (middle, bottom):
            ax.axvspan(365 * (year + 0.5), 365 * (year + 1), color="0.5", alpha=0.2, linewidth=0)
plt.show()

# %% [markdown]
# Yes, and in both directions. On the left, strong seasons lift the loser's rate above zero while the
# winner's stays positive, and the run agrees: $P_2$ comes back every year, though from a great depth.
# On the right, the same seasons ruin a community that was bona fide. The swings do not cancel, because
# growth is a curved function of the conditions. The bottom row shows that winter thins out the
# grazers, and on the left that is when $P_2$, the easy prey, makes its comeback.
#
# Both of these were close contests. Seasons seldom rescue the typical loser of our survey, whose rate
# is far below zero.
#
# ## Which parameter must be known best? (optional)
#
# The paper's Table V finds a window for every parameter, by following the inner point E until it
# leaves the pyramid. To compare parameters with different units, it divides the length of each window
# by its midpoint: *range over mean*. Here is that table for our default set.

# %%
windows = plab.coexistence_ranges(plab.PFT())
plab.plot(windows)
plt.show()
windows

# %% [markdown]
# The narrowest windows belong to `mu2` and `phi2`. Most end in a transcritical bifurcation (a square),
# where E passes through D or F and one type is lost. Many hold a Hopf point (a circle) next to the end
# where $P_1$ is lost: E is then close to the wall that cycles, and starts to cycle too.
#
# For `eps2` and `psi2`, E outlasts the square and ends in a *fold* (a triangle): it meets a second
# inner point and both vanish. The other ends are the parameter's own limit, or that of the search at
# ten times the default. Any window that reaches down to zero scores exactly 2, so the order of the
# last four means nothing.
#
# ## Which walls cycle? (optional)
#
# The survey took its rates at D and F, which is safe only where those points are stable within their
# walls. On one wall, $dP/dt = P f_P$ and $dZ/dt = Z f_Z$. Write down the $2 \times 2$ Jacobian at the
# equilibrium. Its determinant is positive, so the point is unstable, and the wall cycles, just when
# the sum of the two diagonal entries is positive. Code that test for arrays of feasible points, and
# remember that $N$ depends on $P$.


# %%
def wall_cycles(P, Z, mu, k, phi, eps):
    """Return a mask: True where the equilibrium (P, Z) of one type with the grazer is unstable."""
    return ...  # replace this line with your answer


# %%
lab.check("wall_cycles")

# %% [markdown]
# ## References
#
# - Cropp, R. and Norbury, J. (2009). Parameterizing plankton functional type models: insights from
#   a dynamical systems perspective. *Journal of Plankton Research* 31, 939–963. The sensitivity table,
#   the survey and its two figures follow their Table V and Figs 8 and 9, and the remedies their
#   discussion. The equations are our reconstruction; the parameter sets and the box are ours.
# - Hutchinson, G. E. (1961). The paradox of the plankton. *American Naturalist* 95, 137–145. As cited
#   in Cropp and Norbury (2009).
