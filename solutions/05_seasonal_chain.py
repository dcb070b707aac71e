# %% [markdown]
# # Lab 05. When does the spring bloom come?
#
# Every spring a temperate lake turns green, and some weeks later, although the sun is higher than
# ever, it turns clear again. The light came back well before the bloom did, and the food was there
# well before the grazers. What were they waiting for? In this lab you give a food chain a winter,
# and find that both dates can be worked out with a pencil.
#
# **You will learn to**
#
# - write a *forced* model, one whose rates depend on the time of year;
# - catch a solver that reports success and is wrong, and mend it with logarithms;
# - predict the dates of the bloom and of the clear water, and test where the prediction fails;
# - give the NPZ model of lab 02 a year of sunlight.
#
# **Time:** about 145 minutes, in two sittings of 70 and 75. **Before this:** labs 01 to 03. The
# [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import plankton_lab as plab

lab = plab.Lab("05_seasonal_chain")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What does a winter do to a food chain?
#
# ## 1. The lake's year
#
# In spring the sun warms the surface of a lake, and the warm water floats on the cold as a lid.
# Algae in that layer stay in the light, and can grow. In autumn the lid cools and sinks, the lake
# turns over, and the algae are mixed down into the dark. Bjornstad and Dachevski (2005) cut this
# story to the bone. Their year starts on the first day of the growing season. For a share $p$ of
# the year the phytoplankton $P$ can use a resource $R$, and for the rest they cannot. Zooplankton
# $Z$ graze, and everything dies, all the year round.

# %% jupyter={"source_hidden": true}
# Draws the lake's three boxes and the fluxes between them.
plab.box_diagram(
    {"R": (0, 0), "P": (0.8, 1), "Z": (1.6, 0)},
    [
        ("R", "P", "uptake,\nin season\n$c_1RP$"),
        ("P", "R", "death $m_PP$\nand spill"),
        ("P", "Z", "grazing: P loses $c_2PZ$,\nZ gains $c_3PZ$"),
        ("Z", "R", "death $m_ZZ$"),
    ],
)
plt.show()

# %% [markdown]
# The lake is closed, so the free resource needs no equation of its own. It is what the plankton
# leave of the total: $R = R_{\rm tot} - P - Z$. Uptake and grazing are straight lines that never
# saturate, called *type I* responses. The part of the catch that a grazer does not keep,
# $(c_2 - c_3)PZ$, is spilt back into $R$, so $c_3$ cannot be above $c_2$.
#
# There are two clocks. The plankton live and die on a fast one, whose unit we call a *tick*; think
# of some hours. The year lasts $T$ ticks, and $T$ is called the *period*. We count the time $t$ in
# years, so every rate per tick is multiplied by $T$:
#
# $$\frac{dP}{dt} = T\,P\,\big(s(t)\,c_1 R - m_P - c_2 Z\big), \qquad
#   \frac{dZ}{dt} = T\,Z\,\big(c_3 P - m_Z\big).$$
#
# The switch $s(t)$ stands for the light. It is 1 (on) during the first share $p$ of *every* year, and 0
# (off) for the rest of it.
#
# | symbol | in code | meaning | value |
# |:--|:--|:--|:--|
# | $T$ | `lake.period` | length of the year | 1250 ticks |
# | $p$ | `lake.season` | length of the growing season | 0.5 of the year |
# | $R_{\rm tot}$ | `lake.r_total` | total resource | 8 resource units |
# | $c_1$ | `lake.c1` | uptake | 0.7 per tick per unit |
# | $c_2$ | `lake.c2` | loss to grazing | 0.79 per tick per unit |
# | $c_3$ | `lake.c3` | gain from grazing | 0.7 per tick per unit |
# | $m_P$ | `lake.m_p` | phytoplankton mortality | 1.1 per tick |
# | $m_Z$ | `lake.m_z` | zooplankton mortality | 1.1 per tick |
#
# ### Exercise 1: a lake with seasons
#
# Code the two rates. The argument `lake` carries the eight parameters, under the names in the table.
# The time `t` is one number, and may lie in any year. Python's remainder operator will help:
# `2.25 % 1` is `0.25`.


# %%
def chain_rates(t, P, Z, lake):
    """Return dP/dt and dZ/dt, per year, at the time t in years."""
    ### BEGIN SOLUTION
    # t % 1 is the time of year, whichever year it is.
    switch = 1 if t % 1 < lake.season else 0
    R = lake.r_total - P - Z
    # The switch stops uptake only. Death and grazing go on through the winter.
    dP = lake.period * P * (switch * lake.c1 * R - lake.m_p - lake.c2 * Z)
    dZ = lake.period * Z * (lake.c3 * P - lake.m_z)
    return dP, dZ
    ### END SOLUTION


# %%
lab.check("chain_rates")

# %% [markdown]
# ## 2. An endless summer
#
# A season of hundreds of ticks is, to a cell, as good as for ever. So first leave the switch on, and
# ask where the lake would settle. As in lab 02 there are three candidates:
#
# 1. the empty lake, $P = Z = 0$;
# 2. phytoplankton alone. They draw the resource down to their break-even level $R^* = m_P/c_1$ and
#    hold the rest, $\hat P = R_{\rm tot} - R^*$ (say "P hat"). This is the *bloom*;
# 3. both together, at $P^*$ and $Z^*$.
#
# ### Exercise 2: the grazed lake
#
# Find the third equilibrium on paper, with $s = 1$. Neither population is zero there, so the
# long bracket in each equation must be. You may assume that the lake is rich enough for both.


# %%
def grazed_lake(lake):
    """Return P* and Z*, at which both populations rest while the switch is on."""
    ### BEGIN SOLUTION
    # The grazers' bracket fixes their food: c3 P = m_z.
    P = lake.m_z / lake.c3
    # The other is c1 (r_total - P - Z) - m_p - c2 Z = 0. Z appears twice: grazers eat
    # phytoplankton, and they also lock up resource.
    Z = (lake.c1 * (lake.r_total - P) - lake.m_p) / (lake.c1 + lake.c2)
    return P, Z
    ### END SOLUTION


# %%
lab.check("grazed_lake")

# %% [markdown]
# The library has this model as `plab.SeasonalChain()`. For it, `plab.equilibria` describes the
# growing season.

# %%
for point in plab.equilibria(plab.SeasonalChain()):
    print(point)

# %% [markdown]
# Only the grazed lake is stable. The empty lake and the bloom, at $\hat P = 6.429$, are not,
# because somebody can invade each. You might think that unstable states do not matter. This lake
# will spend most of its growing season in them.
#
# ## 3. A solver that is sure, and wrong
#
# Now bring back the winter. We seed the lake with $P = Z = 0.01$, run two years with `solve_ivp` as in
# lab 01, and note when the second year's bloom passes half of $\hat P$.
#
# **Predict**, with a pencil: in winter $P$ falls at least as fast as $e^{-m_P T t}$. How much of it
# is left after half a year?

# %%
chain = plab.SeasonalChain()
plain = solve_ivp(chain.rates, (0, 2), [0.01, 0.01])
print(plain.message)

# %% jupyter={"source_hidden": true}
# Draws that run, as it is and in logarithms, and dates its second bloom.
blooming = plain.t[(plain.t > 1) & (plain.y[0] > plab.equilibria(chain)[1].state["P"] / 2)]
print(f"The second bloom comes {blooming.min(initial=np.inf) - 1:.3f} years into the season.")
winter_loss = chain.m_p * chain.period * (1 - chain.season) / np.log(10)
print(f"By pencil, winter divides P by 10 to the power of {winter_loss:.0f}.")

fig, (ax, log_ax) = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
for name, amounts in zip("PZ", plain.y, strict=True):
    ax.plot(plain.t, amounts, color=plab.COLOURS[name], label=name)
    log_ax.plot(plain.t, np.log10(np.abs(amounts)), color=plab.COLOURS[name])
ax.set(xlabel="time (years)", ylabel="concentration (resource units)")
log_ax.set(xlabel="time (years)", ylabel="log₁₀ concentration (resource units)")
ax.legend()
plt.show()

# %% [markdown]
# The solver reports success, and the left panel looks believable: life returns as soon as the light
# does, at 0.004 years. The right panel gives the game away. Winter should divide $P$ by $10^{299}$,
# yet both populations stop falling near one millionth or a little below. That is `solve_ivp`'s
# *absolute tolerance*, `atol=1e-6`: any error smaller than that counts as no error.
#
# A smaller `atol` only moves the floor. And there is a second floor below it: a computer's floats
# end near $10^{-308}$, so a somewhat longer winter would round $P$ to zero, for good.
#
# The cure is to follow the *logarithms*, $x = \ln P$ and $y = \ln Z$. The logarithm of $10^{-299}$ is
# an ordinary number of three digits, and a small error in $x$ is a small *percentage* error in $P$,
# however rare $P$ may be. By the chain rule,
#
# $$\frac{dx}{dt} = \frac{1}{P}\frac{dP}{dt},$$
#
# which is the growth per head that you know from lab 02.
#
# ### Exercise 3: the equations in logarithms
#
# Write the rates of $x$ and $y$. They must still work at $x = -2000$, where `np.exp(x)` is exactly 0,
# so do any cancelling on paper.


# %%
def log_rates(t, x, y, lake):
    """Return dx/dt and dy/dt, per year, where x = ln P and y = ln Z."""
    ### BEGIN SOLUTION
    # If these round to zero no harm is done: they are only added to much larger terms.
    P, Z = np.exp(x), np.exp(y)
    switch = 1 if t % 1 < lake.season else 0
    # Dividing each equation by its own population leaves just the period times the bracket.
    dx = lake.period * (switch * lake.c1 * (lake.r_total - P - Z) - lake.m_p - lake.c2 * Z)
    dy = lake.period * (lake.c3 * P - lake.m_z)
    return dx, dy
    ### END SOLUTION


# %%
lab.check("log_rates")

# %% [markdown]
# `plab.simulate` has been using logarithms all along. It also stops at each switch, so that no step
# straddles a jump in the rates, and `run.log10("P")` is right even where `run["P"]` rounds to zero.
# Here are the same two years. Once your function passes, the same `solve_ivp` runs it too.

# %% jupyter={"source_hidden": true}
# Draws the logarithms over two years, with your solution as dots once exercise 3 passes.
chain = plab.SeasonalChain()
ax = plab.plot(plab.simulate(chain, {"P": 0.01, "Z": 0.01}, t_end=2), states=["P", "Z"], log=True)
ax.plot(plain.t, np.log10(np.abs(plain.y[0])), "--", color="0.5", label="P, without logarithms")
if lab.passed("log_rates"):
    from plankton_lab.workbook.authoring import Parameters

    names = ["period", "season", "r_total", "c1", "c2", "c3", "m_p", "m_z"]
    yours = lab.answer("log_rates")
    usual = Parameters(**{name: getattr(chain, name) for name in names})
    # Short steps, so that the solver cannot stride past the bloom.
    mended = solve_ivp(
        lambda t, logs: yours(t, *logs, usual),
        (0, 2),
        np.log([0.01, 0.01]),
        t_eval=np.linspace(0, 2, 41),
        max_step=0.001,
        rtol=1e-6,
    )
    ax.plot(mended.t, mended.y[0] / np.log(10), "wo", mec="k", ms=4, label="P, from your log_rates")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
plt.show()

# %% [markdown]
# Now the logarithms fall in straight lines all winter (one hides the other, since $m_P = m_Z$), and
# have to climb all the way back. The dashed line had almost no way to go.
#
# The first year is special, because we seeded it. `plab.yearly_cycle(model)` runs years until they
# repeat, and returns the settled one. `plab.emergence_times(run, levels)` then says when each
# population *emerges*, that is, first rises through a level. We use half of $\hat P$ and half of $Z^*$,
# and call the two times $t_1$ and $t_2$.

# %%
chain = plab.SeasonalChain()
empty, bloom, grazed = plab.equilibria(chain)
half_way = {"P": bloom.state["P"] / 2, "Z": grazed.state["Z"] / 2}

year = plab.yearly_cycle(chain)
measured = plab.emergence_times(year, half_way)
print(f"t1 = {measured['P']:.4f} and t2 = {measured['Z']:.4f} years")
print(f"At the end of winter, log10 P = {year.log10('P')[-1]:.1f}")

# %% jupyter={"source_hidden": true}
# Draws the settled year, against time and in the phase plane.
fig, (ax, plane) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
plab.plot(year, ax=ax).axvspan(chain.season, 1, color="0.5", alpha=0.15, linewidth=0)
ax.set_title("The settled year (winter is grey)")
# The spiral is over in a few days, so it takes closely spaced times to draw it.
close_up = plab.simulate(chain, year.final, times=np.linspace(0, 1, 40001))
plab.plot(close_up, phase=("P", "Z"), ax=plane).set_title("The same year in the phase plane")
plt.show()

# %% [markdown]
# The bloom comes at $t_1 = 0.1229$, or 45 days into the season: about thirty times later than the
# plain solver said. On the left, the year has four phases with sudden changes between them: an empty
# lake, the bloom, the grazed lake from $t_2 = 0.3242$ (the *clear-water phase*), and winter.
#
# On the right, the same year is a tour of the three equilibria. The lake waits at the origin,
# dashes along the axis to the bloom, waits again, and spirals into the grazed state. In winter it
# falls back to the origin. The markers and nullclines are those of the growing season.
#
# **Question 05.A** (3 points). In winter the plain solver's errors were never much above a
# millionth. Explain how they moved the bloom so far, and why in that direction. Then be sceptical
# of the mended answer too: what does $P = 10^{-299}$ mean in a real lake, and would you expect a
# real bloom earlier or later?

# %% [markdown]
# **Answer 05.A**
#
# ### BEGIN SOLUTION
# A rare population grows exponentially, so the wait for the bloom depends on the *logarithm* of the
# stock that is left in spring. An error of a millionth is tiny beside the bloom, but huge beside the
# true stock: the solver had some 8 powers of ten to climb in place of 299, and so arrived far too
# early. The true figure is right for the equations, but it is much less than one cell in the whole
# lake, so taken literally the algae are extinct. Real ones survive as resting stages in the mud, or
# are washed in by streams. Such a refuge is a floor, much like the solver's, and would bring the
# bloom earlier than the model says.
# ### RUBRIC
# - Says that the wait depends on how many powers of ten the population must climb.
# - Says that the solver's floor left far too large a stock in spring, hence an early bloom.
# - Notes that the true value is below one cell, and that a refuge or inflow would advance the bloom.
# ### END SOLUTION

# %% [markdown]
# So winter does not merely pause the lake. It leaves the plankton so rare that they spend much of
# the growing season climbing back, unseen. That is what the bloom and the grazers were waiting for.
# This is a good place to stop.

# %% [markdown]
# ## Part 2. Can a pencil date the bloom?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 4. The dates, by pencil
#
# The figure of the logarithms in section 3 is made of straight lines, and the slope of $\ln P$ is
# the growth per head. On the settled cycle each logarithm ends the year where it began. So **a
# population that returns every year has a growth per head that averages to zero**:
#
# $$\int_0^1 \frac{1}{P}\frac{dP}{dt}\,dt = \ln P(1) - \ln P(0) = 0.$$
#
# If the period is long, the changes between phases take next to no time, and within a phase the growth
# per head is constant. The integral is then a sum of *rate × duration* over the four phases. Think of
# an account: a population runs up a debt while it declines, and emerges on the day that it is repaid.
#
# | phase | from | to | $P$ | $Z$ | switch |
# |:--|:--|:--|:--|:--|:--|
# | empty | 0 | $t_1$ | almost 0 | almost 0 | on |
# | bloom | $t_1$ | $t_2$ | $\hat P$ | almost 0 | on |
# | clear water | $t_2$ | $p$ | $P^*$ | $Z^*$ | on |
# | winter | $p$ | 1 | almost 0 | almost 0 | off |
#
# ### Exercise 4: the date of the bloom
#
# For each row, work out the growth per head of $P$. (A population at rest at an equilibrium has a
# growth of zero.) Set the sum over the year to zero, and solve for $t_1$. You may assume that the
# season is long enough for a bloom.
#
# **Predict** first: will $t_1$ depend on the grazers? On the period?


# %%
def bloom_time(lake):
    """Return t1, the time in years at which the phytoplankton emerge."""
    ### BEGIN SOLUTION
    # P gains only in the empty lake, where all of the resource is free, and loses only in winter:
    # (c1 r_total - m_p) t1 - m_p (1 - season) = 0. The period multiplies both terms and cancels.
    return lake.m_p * (1 - lake.season) / (lake.c1 * lake.r_total - lake.m_p)
    ### END SOLUTION


# %%
lab.check("bloom_time")

# %% [markdown]
# ### Exercise 5: the date of the clear water
#
# Now keep the grazers' account, through all four phases, and solve for $t_2$. The function is given
# $t_1$. You may assume that the grazers emerge before the season ends.


# %%
def clear_water_time(t1, lake):
    """Return t2, the time in years at which the zooplankton emerge."""
    ### BEGIN SOLUTION
    # Grazers starve through the winter, and go on starving in spring until the bloom comes.
    debt = lake.m_z * (1 - lake.season + t1)
    # They repay it in the bloom, which holds all of the resource but R*.
    p_hat = lake.r_total - lake.m_p / lake.c1
    return t1 + debt / (lake.c3 * p_hat - lake.m_z)
    ### END SOLUTION


# %%
lab.check("clear_water_time")

# %% [markdown]
# The library knows this *long-period theory* too:

# %%
plab.SeasonalChain().predicted_times()

# %% [markdown]
# The theory's 0.1222 and 0.3235 are within a thousandth of a year of the simulation. It also says
# who can live: a population that has not repaid its debt by the end of the season starts each year
# rarer than the last, and dies out.
#
# In the explorer, the dotted lines are the theory. Three things to try:
#
# - Shorten the season until the grazers vanish, and then the bloom. Watch the right panel as you
#   go.
# - Enrich the lake. **Predict** first whether the bloom will last longer.
# - Lower the period towards 10. What happens to the sharp changes, and to the theory?


# %% jupyter={"source_hidden": true}
# Draws the explorer: a lake's settled year, as it is and in logarithms.
def two_panels(figure):
    amounts, logs = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.14, top=0.9, wspace=0.3)
    for name in "PZR":
        amounts.plot([], [], color=plab.COLOURS[name], label=name)
    amounts.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    amounts.set(ylim=(-0.3, 14.5), ylabel="concentration (resource units)")
    logs.set(ylim=(-0.04, 1.04), yticks=[0, 1], yticklabels=[], ylabel="log₁₀ concentration")
    for ax in (amounts, logs):
        ax.set(xlim=(0, 1), xlabel="time (years)")


def draw_year(figure, model):
    run = plab.yearly_cycle(model, spin_up=25, tolerance=1e-6)
    amounts, logs = figure.axes
    for name in "PZR":
        amounts.plot(run.t, run[name], color=plab.COLOURS[name])
    alive = {name: run.log10(name) for name in "PZ" if np.isfinite(run.log10(name)).all()}
    if alive:
        # The axis is labelled here, which is quicker than drawing a new one for each lake.
        low, high = np.floor(np.min([*alive.values()])), np.ceil(np.max([*alive.values()]))
        for name, values in alive.items():
            logs.plot(run.t, (values - low) / (high - low), color=plab.COLOURS[name])
        for height, value in enumerate([low, high]):
            logs.text(-0.03, height, f"{int(value)}".replace("-", "−"), ha="right", va="center")
    else:
        logs.text(0.5, 0.5, "nothing survives", ha="center")
    for ax in (amounts, logs):
        ax.axvspan(model.season, 1, color="0.5", alpha=0.15, linewidth=0)
        for name in model.regime():
            ax.axvline(model.predicted_times()[name], color=plab.COLOURS[name], linestyle=":")


plab.explore(
    plab.SeasonalChain(),
    draw=draw_year,
    backdrop=two_panels,
    season=(0.05, 0.95),
    r_total=(1, 14),
    period=(10, 5000),
)

# %% [markdown]
# Once a lake has grazers, enriching it makes the bloom earlier, higher and *shorter*, because it
# repays their debt so much faster.
#
# ## 5. Where the theory fails
#
# We assumed a long period, and a season that ends in an instant. Test both. First, the same lake at
# periods from 5 to 5000 ticks:

# %% jupyter={"source_hidden": true}
# Draws the simulated dates, and their distance from the theory, against the period.
chain = plab.SeasonalChain()
empty, bloom, grazed = plab.equilibria(chain)
half_way = {"P": bloom.state["P"] / 2, "Z": grazed.state["Z"] / 2}
predicted = chain.predicted_times()
periods = np.array([5, 10, 20, 50, 100, 250, 500, 1250, 5000])
dates = [
    plab.emergence_times(plab.yearly_cycle(chain.replace(period=T)), half_way) for T in periods
]

fig, (ax, error_ax) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
for name, label in [("P", "t₁"), ("Z", "t₂")]:
    times = np.array([date[name] for date in dates])
    ax.semilogx(periods, times, "o", color=plab.COLOURS[name], label=f"{label}, simulated")
    ax.axhline(predicted[name], color=plab.COLOURS[name], linestyle=":", label=f"{label}, theory")
    error_ax.loglog(periods, 365 * (times - predicted[name]), "o-", color=plab.COLOURS[name])
ax.set(xlabel="period T (ticks)", ylabel="time of year (years)")
error_ax.set(xlabel="period T (ticks)", ylabel="later than the theory by (days)")
ax.legend(fontsize="small")
plt.show()
for T, date in zip(periods, dates, strict=True):
    print(f"period {T:4}: the bloom is {365 * (date['P'] - predicted['P']):5.2f} days late")

# %% [markdown]
# At a period of 1250 the bloom is 0.23 days later than predicted; at 10 it is more than a month
# late. On the right, both axes are logarithmic, and from a period of 50 upwards the points lie on
# a straight line. Remember that for exercise 6.
#
# Second, the switch. The source offers two smooth ones, built from an arctangent and from a logistic
# curve. Each falls from 1 to 0 around $t = p$, and most of the fall takes only a day or two.
#
# **Predict:** will rounding the corner move the bloom by about a day, a week or a month?

# %% jupyter={"source_hidden": true}
# Draws the three switches around the end of the season, and prints the dates under each.
chain = plab.SeasonalChain()
empty, bloom, grazed = plab.equilibria(chain)
half_way = {"P": bloom.state["P"] / 2, "Z": grazed.state["Z"] / 2}
times = np.linspace(0.48, 0.54, 601)
fig, (ax, log_ax) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
for switch, style in [("abrupt", "-"), ("arctan", "--"), ("logistic", ":")]:
    variant = chain.replace(switch=switch)
    on = [variant.availability(t) for t in times]
    ax.plot(times, on, style, color=plab.COLOURS["R"], label=switch)
    log_ax.semilogy(times, on, style, color=plab.COLOURS["R"])
    date = plab.emergence_times(plab.yearly_cycle(variant), half_way)
    print(f"{switch:>8}: t1 = {date['P']:.4f}, t2 = {date['Z']:.4f}")
ax.set(xlabel="time (years)", ylabel="switch s")
log_ax.set(xlabel="time (years)", ylabel="switch s, logarithmic scale", ylim=(1e-5, 2))
ax.legend()
plt.show()

# %% [markdown]
# All three give nearly the same year, so a switch that takes a day or two may as well be sharp.
# But the arctangent's bloom, at 0.1203, is earlier than the others, at 0.1229 and 0.1222.
#
# **Question 05.B** (3 points). Which assumption of the theory breaks down at short periods, and why
# does the error shrink as the period grows? Then use the right panel above to explain the early bloom
# under the arctangent switch.

# %% [markdown]
# **Answer 05.B**
#
# ### BEGIN SOLUTION
# The theory takes the changes between phases to be instant, so that the lake is always at an
# equilibrium. In truth each change takes a few ticks: the grazers go on eating for a while after
# the season ends, for instance, which deepens the debt of the phytoplankton. A few ticks are a
# share of the year that is proportional to $1/T$, negligible when $T$ is 1250 but most of the
# season when it is 10. The arctangent has a long tail, and never quite switches off. A little
# growth all through the winter makes the debt smaller, so it is repaid sooner. The logistic tail
# dies away exponentially, and leaks almost nothing.
# ### RUBRIC
# - Names the assumption that the changes between phases take no time.
# - Says that they take a fixed number of ticks, which is a smaller share of a longer year.
# - Says that the arctangent's tail allows some growth in winter, which leaves less to make up.
# ### END SOLUTION

# %% [markdown]
# ## 6. Your own lake

# %%
water

# %% [markdown]
# ### Exercise 6: how long a year does the theory need?
#
# Find the period, in ticks, at which your lake's simulated bloom comes exactly `water.days_late` days
# later than the theory predicts. Count 365 days to the year, and date the bloom by when $P$ passes half
# of *your* lake's $\hat P$ on the settled cycle. Any method will do, and you need to be within 1%. The
# answer lies between 50 and 1500. Here is your lake; `my_lake.replace(period=200)` is a copy of it with
# another period.

# %%
my_lake = plab.SeasonalChain(
    season=water.season, r_total=water.r_total, m_p=water.m_p, m_z=water.m_z
)

# %%
### BEGIN SOLUTION
my_level = (my_lake.r_total - my_lake.m_p / my_lake.c1) / 2
my_t1 = plab.emergence_times(plab.yearly_cycle(my_lake.replace(period=200)), {"P": my_level})["P"]
my_days_late = 365 * (my_t1 - my_lake.predicted_times()["P"])
# The straight line in the figure has a slope of -1: twice the period, half the error. So one
# measurement on it is enough. Trial and error, or brentq, gets there too.
my_period = 200 * my_days_late / water.days_late
### END SOLUTION

# %%
lab.check("my_period")

# %% [markdown]
# ## 7. A year of sunlight for the NPZ model
#
# Is all this a trick of the on-off switch? Go back to lab 02's bottle, in days and µM N, with its
# saturating uptake and Ivlev grazing, and put it out of doors. Let the light follow a smooth wave,
#
# $$L(t) = \frac{1 - a\cos(2\pi t/365)}{1 + a},$$
#
# where $t$ is in days from midwinter. The light is 1 at midsummer, and the *swing* $a$ sets how dark
# the winter is: 0 for no seasons at all, and 1 for a polar night.
#
# ### Exercise 7: the sunlit NPZ model
#
# Write the NPZ equations of lab 02, without sloppy feeding, and multiply photosynthesis by $L(t)$.
# Decide which of the four fluxes that is. As a reminder, they are the uptake
# $U_{\max} N P/(N + k_N)$, the grazing $R_m(1 - e^{-\Lambda P})Z$, and the deaths $\sigma P$ and
# $\xi Z$, both of which return to $N$. The swing is `self.swing`, and NumPy has `np.cos` and `np.pi`.


# %%
class SunlitNPZ(plab.Model):
    states = ("N", "P", "Z")
    unit, time_unit = "µM N", "days"

    u_max = 1.0
    k_n = 1.0
    sigma = 0.1
    r_m = 0.5
    xi = 0.15
    ivlev = 1.0
    swing = 0.8

    def rates(self, t, state):
        """Return dN/dt, dP/dt and dZ/dt on day t."""
        N, P, Z = state
        ### BEGIN SOLUTION
        light = (1 - self.swing * np.cos(2 * np.pi * t / 365)) / (1 + self.swing)
        # Light belongs inside the flux, so that N loses exactly what P gains.
        uptake = light * self.u_max * N / (N + self.k_n) * P
        grazing = self.r_m * (1 - np.exp(-self.ivlev * P)) * Z
        p_death, z_death = self.sigma * P, self.xi * Z
        return -uptake + p_death + z_death, uptake - p_death - grazing, grazing - z_death
        ### END SOLUTION


# %%
lab.check("SunlitNPZ")

# %% [markdown]
# The next cell draws your model's settled year, under a mild winter and a dark one. Until your
# model passes, a stand-in takes its place.
#
# **Predict:** in the mild climate, will the phytoplankton follow the light up and down?


# %% jupyter={"source_hidden": true}
# Draws the settled year under two climates, and dates its bloom.
class StandIn(plab.Model):
    """Lab 02's bottle, as a blend of its rates in full light and in the dark."""

    states = ("N", "P", "Z")
    unit, time_unit = "µM N", "days"
    swing = 0.8

    def rates(self, t, state):
        shade = 2 * self.swing / (1 + self.swing) * np.cos(np.pi * t / 365) ** 2
        return np.dot([1 - shade, shade], [in_light(t, state), in_dark(t, state)])


in_light, in_dark = plab.NPZ().rates, plab.NPZ(u_max=0).rates
outdoors = lab.answer("SunlitNPZ") if lab.passed("SunlitNPZ") else StandIn
fig, axes = plt.subplots(1, 2, figsize=(10, 3.6), sharey=True, layout="constrained")
for depth, ax in zip([0.5, 0.8], axes, strict=True):
    settled = plab.yearly_cycle(outdoors(swing=depth), {"N": 2.0, "P": 0.01, "Z": 0.01}, year=365)
    plab.plot(settled, ax=ax).set_title(f"swing = {depth}")
    print(f"{ax.get_title()}: P peaks at {settled['P'].max():.2f} µM N,", end=" ")
    print(f"and Z is never below {settled['Z'].min():.1e} µM N")
    days = plab.emergence_times(settled, {"P": 1.0, "Z": 0.5})
    if days["P"] is not None:
        print(
            f"    P passes 1 µM N on day {days['P']:.0f}, and Z passes 0.5 on day {days['Z']:.0f}"
        )
plt.show()

# %% [markdown]
# With a swing of 0.8 the pattern of the lake is back. The phytoplankton bloom on day 70, early in
# March, and hold nearly all the nitrogen. The grazers emerge on day 112 and clear the water within
# two weeks. After a few smaller rebounds it stays fairly clear through the brightest months. With a
# swing of 0.5 there is no bloom at all: $P$ peaks at 0.40 µM N.
#
# **Question 05.C** (2 points). Both climates have the same midsummer light, and the mild one has more
# light on all other days. Why does only the dark one have a bloom? And where does the summer's extra
# growth go in the mild one?

# %% [markdown]
# **Answer 05.C**
#
# ### BEGIN SOLUTION
# In the mild climate the grazers are plentiful all winter, so they eat any extra growth as it appears
# and hold $P$ near their break-even level; the light shows up in $Z$ instead. The dark winter starves
# the grazers down by several powers of ten. In spring the phytoplankton recover first, and are free of
# grazing for as long as the grazers need to climb back. The bloom is that head start. It ends when the
# grazers have repaid their debt and eat it, although the light is still improving.
# ### RUBRIC
# - Says that a bloom needs the grazers to be rare in spring, which only the dark winter achieves.
# - Says that plentiful grazers hold P near their break-even level, so extra growth becomes Z.
# ### END SOLUTION

# %% [markdown]
# ## Summary
#
# - When the year is long compared with the plankton's lives, it is a tour of equilibria, most of
#   them unstable: empty lake, bloom, clear water, winter.
# - A solver's "success" means only that it met its tolerance. Where populations become very rare,
#   follow their logarithms.
# - On a yearly cycle, growth per head averages to zero. That one rule dates the bloom and the clear
#   water, with an error that shrinks as $1/T$ once the period is long.
# - The bloom and the clear water need no on-off switch. A smooth year of sunlight gives both, if
#   its winter is dark enough.

# %%
lab.progress()

# %% [markdown]
# ## Going further: who can live in which lake? (optional)
#
# The next figure stacks many lakes side by side, by the long-period theory. Pick one on the
# horizontal axis and read its year upwards: the empty lake is left blank, and the two coloured
# lines are $t_1$ and $t_2$.

# %% jupyter={"source_hidden": true}
# Draws the theory's year against the season and the total, and prints the regimes.
chain = plab.SeasonalChain()
fig, axes = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
for ax, name, span in zip(axes, ["season", "r_total"], [(0, 1), (0, 12)], strict=True):
    regimes = plab.succession_diagram(chain, name, span)
    plab.plot(regimes, ax=ax)
    print(regimes, "\n")
plt.show()
print("In an endless summer:")
print(plab.succession_diagram(chain.replace(season=1), "r_total", (0, 12)))

# %% [markdown]
# Phytoplankton need a season above 0.196, and grazers one above 0.393. In an endless summer they
# would need totals of $R^* = 1.571$ and $R^* + P^* = 3.143$, as in lab 02. With half a year of
# winter each needs twice as much.
#
# Grazers die out when the season ends before they emerge. Find the season at that limit as a
# formula, and compare it with the 0.393. It simplifies a long way. Can you see from it why half a
# year of winter doubled the resource that the grazers need?


# %%
def shortest_grazer_season(lake):
    """Return the shortest season in which grazers persist. Do not use lake.season."""
    ### BEGIN SOLUTION
    # At the limit t2 = season, so the grazers have food from t1 to the end of the season, and their
    # account reads c3 P_hat (season - t1) = m_z. Putting in t1 gives
    # season - t1 = (season r_total - R*) / P_hat, and P_hat cancels: season r_total = R* + P*.
    # That is the threshold of an endless summer, with the total replaced by its yearly average.
    return (lake.m_p / lake.c1 + lake.m_z / lake.c3) / lake.r_total
    ### END SOLUTION


# %%
lab.check("shortest_grazer_season")

# %% [markdown]
# ## References
#
# - Bjornstad, J. M. and Dachevski, A. I. (2005). *A dynamical systems approach to modeling plankton
#   food web.* Report, Georgia Institute of Technology. The model, its values, the smooth switches
#   and the formulas for $t_1$ and $t_2$ are from its section 3; our figures of the phase plane and
#   of the year follow its Figs. 1 and 3. It calls the empty lake stable, which is true only in
#   winter, and its arctangent switch needs 1 added to run from 1 to 0.
# - Choi, J.-G. (2025). *Ecosystem modeling III: adding zooplankton and biological oscillation.*
#   Lecture, University of New Hampshire. The NPZ model of section 7; the light cycle is our
#   addition.
