# %% [markdown]
# # Lab 06. Who follows whom?
#
# Tow a net through the same lake in May and in August, and you catch different animals. Next year
# they come again, in the same order. Yet in a steady world two species that live on one food cannot
# both stay: the one that needs less of it starves the other out. How does a calendar let them share?
# In this lab you put a second grazer into the lake of lab 05, and work out the whole timetable.
#
# **You will learn to**
#
# - tell a fast grower from a good competitor by their response curves;
# - build a table of invasion rates, and read from it the paths that a year can take;
# - derive the dates on which one grazer hands over to the other;
# - map the succession over all lengths of season, and test the map against simulations.
#
# **Time:** about 120 minutes, in two sittings of 65 and 55. **Before this:** labs 03 to 05. The
# [glossary](glossary.md) explains the course's terms.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("06_seasonal_succession")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. How can two grazers share one food?
#
# ## 1. Two ways to be a grazer
#
# The lake is that of lab 05. The year lasts $T$ ticks, the switch $s$ is on for the first share $p$
# of it, and whatever dies or is spilt returns to $R$. Now two zooplankton, $Z_1$ and $Z_2$, eat the
# same phytoplankton. They never meet or fight. Each harms the other only by eating.

# %% jupyter={"source_hidden": true}
# Draws the lake's four boxes and the fluxes between them.
plab.box_diagram(
    {"R": (1, 0), "P": (1, 1.1), "Z1": (-0.2, 0.55), "Z2": (2.2, 0.55)},
    [
        ("R", "P", "uptake,\nin season"),
        ("P", "R", "death"),
        ("P", "Z1", "grazing $g_1Z_1$"),
        ("P", "Z2", "grazing $g_2Z_2$"),
        ("Z1", "R", "death and spill"),
        ("Z2", "R", "death and spill"),
    ],
)
plt.show()

# %% [markdown]
# These grazers can be full. Grazer $i$ (1 or 2) catches food at the rate
#
# $$g_i(P) = \frac{v_i P}{P + k_i},$$
#
# which is Monod's curve again, and in an animal is called a *type II* response. The grazer turns a
# share $e_i$ of its catch into its own body, and dies at the rate $m_i$. The phytoplankton obey
#
# $$\frac{dP}{dt} = T\,\big(s(t)\,c_1 R P - m_P P - g_1 Z_1 - g_2 Z_2\big), \qquad
#   R = R_{\rm tot} - P - Z_1 - Z_2.$$
#
# The values are those of Bjornstad and Dachevski (2005): $T = 2900$, $p = 0.65$, $R_{\rm tot} = 17$,
# $c_1 = 0.22$ and $m_P = 0.14$, named in code as in lab 05, and for the grazers:
#
# | symbol | in code | meaning | $Z_1$ | $Z_2$ |
# |:--|:--|:--|--:|--:|
# | $v_i$ | `v1`, `v2` | top grazing rate, per tick | 1 | 1 |
# | $k_i$ | `k1`, `k2` | half-saturation, in resource units | 3.9 | 20 |
# | $e_i$ | `e1`, `e2` | efficiency | 0.3 | 0.7 |
# | $m_i$ | `m_z1`, `m_z2` | mortality, per tick | 0.1 | 0.1 |
#
# **Predict** from the table: which grazer does better when food is scarce, and which in a bloom?
#
# ### Exercise 1: a grazer's growth
#
# Write a grazer's growth per head: what it gains less what it loses. All rates in this lab are per
# tick, so leave out the period.


# %%
def grazer_growth(P, e, v, k, m):
    """Return the growth per head, per tick, of a grazer whose food is at the level P."""
    return ...  # replace this line with your answer


# %%
lab.check("grazer_growth")

# %% [markdown]
# ### Exercise 2: the least food that will do
#
# Solve for the break-even level $P^*$, at which that growth is zero. Some grazers could not make up
# for their mortality even with unlimited food. For them return `np.inf`, NumPy's infinity.


# %%
def least_food(e, v, k, m):
    """Return the grazer's break-even food level P*, or np.inf if no amount is enough."""
    return ...  # replace this line with your answer


# %%
lab.check("least_food")

# %% jupyter={"source_hidden": true}
# Draws each grazer's growth against its food, with your values as dots once exercise 1 passes.
web = plab.SeasonalWeb()
_, bloom, *grazed = plab.equilibria(web)
p_hat = bloom.state["P"]
p_star = {max(["Z1", "Z2"], key=point.state.get): point.state["P"] for point in grazed}
print(f"The bloom holds P = {p_hat:.2f}.")
print(f"Z1 breaks even at P = {p_star['Z1']:.2f}, and Z2 at {p_star['Z2']:.2f}.")

food = np.linspace(0, 18, 91)
fig, ax = plt.subplots(figsize=(7, 3.8))
for i, name in enumerate(["Z1", "Z2"], start=1):
    # The rate of change of one unit of grazers is their growth per head.
    growth = [web.rates(0, [P, 1, 1])[i] / web.period for P in food]
    ax.plot(food, growth, color=plab.COLOURS[name], label=name)
    ax.plot(p_star[name], 0, "o", color=plab.COLOURS[name], zorder=3)
if lab.passed("grazer_growth"):
    yours = [lab.answer("grazer_growth")(P, 0.3, 1.0, 3.9, 0.1) for P in food[5::10]]
    ax.plot(food[5::10], yours, "wo", mec="k", ms=4, label="yours, for Z1")
ax.axhline(0, color="0.5", linewidth=1)
ax.axvline(p_hat, color=plab.COLOURS["P"], linestyle=":", label="the bloom")
ax.set(xlabel="phytoplankton P (resource units)", ylabel="growth per head (1/tick)")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# The curves cross, and all that follows comes from that. In the bloom, at $\hat P = 16.36$, $Z_2$
# grows faster: it is the **fast grower**. But $Z_1$ breaks even at $P_1^* = 1.95$, where $Z_2$,
# which needs $P_2^* = 3.33$, is starving: $Z_1$ is the **good competitor**. Where the food is
# steady, $Z_1$ wins.
#
# ## 2. Who can invade whom?
#
# With a long period the lake is nearly always at an equilibrium, with everybody else too rare to
# matter. We name each *phase* after those who are present: `"empty"`, `"P"` (the bloom), `"P+Z1"` and
# `"P+Z2"`. A rare population's growth per head in a phase is its *invasion rate*, as in lab 04.
# For a grazer it depends on one thing only: how much food that phase leaves.
#
# ### Exercise 3: the table of invasion rates
#
# Work out the invasion rate of each grazer in the three phases that have food. First ask what sets $P$
# in each; the bloom is as in lab 05. Return three rows of two numbers, laid out like this:
#
# | | rate of $Z_1$ | rate of $Z_2$ |
# |:--|:--|:--|
# | in `"P"` | | |
# | in `"P+Z1"` | | |
# | in `"P+Z2"` | | |
#
# `lake` carries `r_total`, `c1`, `m_p` and the grazers' values (`lake.e1`, `lake.m_z2` and so on).
# Both break-even levels are finite. You may call your functions from exercises 1 and 2.


# %%
def invasion_table(lake):
    """Return [[Z1, Z2 in "P"], [Z1, Z2 in "P+Z1"], [Z1, Z2 in "P+Z2"]], as rates per tick."""
    return ...  # replace this line with your answer


# %%
lab.check("invasion_table")

# %% [markdown]
# The library's table adds the phytoplankton, the empty lake and the winter. It is a dictionary of
# dictionaries: `table["P+Z2"]["Z1"]` is the rate of $Z_1$ in the phase `"P+Z2"`.

# %%
table = plab.SeasonalWeb().invasion_rates()
print("phase           P       Z1       Z2")
for phase, row in table.items():
    print(f"{phase:8}", *(f"{rate:8.4f}" for rate in row.values()))

# %% [markdown]
# A phase ends when an invader becomes common. Phytoplankton turn the empty lake into `"P"`. A grazer
# that invades takes the food down to its own break-even level, and so replaces any grazer that was
# there before: the new phase is `"P+Z1"` or `"P+Z2"`.
#
# ### Exercise 4: what can come next?
#
# Turn that into a function. It gets a table like the one above, perhaps of another lake, and the name
# of a phase of the growing season. Return a list of the phases that could follow it directly, in any
# order; the list may be empty. Leave winter out, since it can follow anything.


# %%
def next_phases(table, phase):
    """Return a list of the phases that can follow `phase`, such as ["P+Z1"]."""
    return ...  # replace this line with your answer


# %%
lab.check("next_phases")

# %% jupyter={"source_hidden": true}
# Draws the phases, and the invasions that lead from one to the next.
table = plab.SeasonalWeb().invasion_rates()
plab.box_diagram(
    {"empty": (0, 0.5), "P": (1, 0.5), "P+Z2": (2.1, 1), "P+Z1": (2.1, 0)},
    [
        ("empty", "P", f"P invades\n{table['empty']['P']:.3f}"),
        ("P", "P+Z2", f"Z2 invades\n{table['P']['Z2']:.3f}"),
        ("P", "P+Z1", f"Z1 invades\n{table['P']['Z1']:.3f}"),
        ("P+Z2", "P+Z1", f"Z1 invades\n{table['P+Z2']['Z1']:.3f}"),
    ],
)
plt.show()

# %% [markdown]
# Here the boxes are phases, and each arrow carries its invasion rate per tick. Either grazer can invade
# the bloom. The good competitor can follow the fast grower, but nobody can follow the good competitor.
# So a year may stop anywhere along these arrows when winter comes, and there is just one route that
# gives both grazers a turn.
#
# **Predict:** which route will our lake take? The rates out of the bloom say who climbs faster. Is
# that enough to say who gets to the top first?

# %%
web = plab.SeasonalWeb()
year = plab.yearly_cycle(web)
for name, date in plab.emergence_times(year, {"P": 8, "Z2": 3, "Z1": 3}).items():
    print(f"{name} emerges at {date:.4f} years")

# %% jupyter={"source_hidden": true}
# Draws that year, as it is and in logarithms.
fig, (ax, log_ax) = plt.subplots(2, 1, figsize=(8, 6), sharex=True, layout="constrained")
plab.plot(year, ax=ax).set(xlabel="", ylabel="concentration\n(resource units)")
plab.plot(year, states=["P", "Z1", "Z2"], log=True, ax=log_ax)
log_ax.set_ylabel("log₁₀ concentration\n(resource units)")
for panel in (ax, log_ax):
    panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    panel.axvspan(web.season, 1, color="0.5", alpha=0.15, linewidth=0)
plt.show()

# %% [markdown]
# This is a *seasonal succession*. The phytoplankton emerge at $t_1 = 0.0159$, the fast grower at
# $t_2 = 0.2329$, and the good competitor takes over at $t_3 = 0.3688$. Each handover is a
# step down in $P$, to the break-even level of the newcomer.
#
# The lower panel shows the race behind the scenes, and its slopes follow the rates in your table.
# Speed alone does not decide it: each grazer also has its own debt to repay. $Z_1$ starts the year
# ahead, because it was the last to be common. In this lake its lead is small enough for $Z_2$ to
# overtake it. From then on $Z_1$ has less food and climbs slowly, but it does climb. In part 2 you
# will meet lakes with the very same rates in which $Z_2$ never gets there.
#
# **Question 06.A** (3 points). Suppose that both grazers had type I responses, as in lab 05, so that
# the growth per head of each was $a_i P - m_i$. Average this over a year: what must the yearly mean of
# $P$ be for grazer $i$ to return each year? Why can two such grazers not take turns in one lake, and
# what do type II curves change?

# %% [markdown]
# **Answer 06.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# So the two grazers share one food by taking turns: one lives on the spring's plenty, and the other
# on the lean summer. This is a good place to stop.

# %% [markdown]
# ## Part 2. Which lakes have room for both?
#
# If you are coming back after a break, click this cell and choose **Run > Run All Above Selected
# Cell** first (in Colab, **Runtime > Run before**).
#
# ## 3. The timetable
#
# The rule of lab 05 still holds: over a year, the *rate × duration* of a lasting population adds up to
# zero. The phytoplankton's account has not changed, so neither has the formula for $t_1$. For the
# grazers we need five rates. Call the fast grower F (here $Z_2$) and the good competitor C (here $Z_1$):
#
# | in code | meaning | in our lake |
# |:--|:--|:--|
# | `m` | the mortality of both, which is their rate of loss without food | 0.1 |
# | `f_bloom` | F's invasion rate in the bloom | 0.2150 |
# | `c_bloom` | C's invasion rate in the bloom | 0.1423 |
# | `c_under_f` | C's invasion rate while F rules | 0.0382 |
# | `f_under_c` | F's invasion rate while C rules; it is negative | −0.0378 |
#
# ### Exercise 5: can the competitor get in?
#
# Begin with a lake in which F lives alone. It emerges at $t_2$ and rules until the season ends. Now
# add a trace of C, too little to change anything. What is C's growth per head, averaged over the whole
# year? If that is positive, C is commoner each spring than the last, and will one day emerge.


# %%
def newcomer_growth(season, t1, t2, m, c_bloom, c_under_f):
    """Return the yearly average of a rare competitor's growth per head, per tick."""
    return ...  # replace this line with your answer


# %%
lab.check("newcomer_growth")

# %% [markdown]
# Once C does emerge, at $t_3$, it cuts F's reign short. F then starts the winter already rare, and
# is late next spring, which in turn gives C a longer bloom. So $t_2$ and $t_3$ depend on each
# other, and must be found together. That takes two linear equations, one account for each grazer.
#
# NumPy solves such equations if you sort them into a table of coefficients and a list of right-hand
# sides. Take $2(x - 1) + y = 3$ and $x + 3(1 - y) = 2$. Multiplied out, with only the unknowns on the
# left, they are $2x + y = 5$ and $x - 3y = -1$:

# %%
np.linalg.solve([[2, 1], [1, -3]], [5, -1])

# %% [markdown]
# ### Exercise 6: the two handovers
#
# The year now has five phases: empty until $t_1$, the bloom until $t_2$, F's reign until $t_3$, C's
# reign until $p$, and winter. Write each grazer's account on paper and set it to zero. Then solve the
# two equations for $t_2$ and $t_3$, by hand or with NumPy. You may assume that both grazers emerge.


# %%
def handover_times(season, t1, m, f_bloom, c_bloom, c_under_f, f_under_c):
    """Return t2 and t3, when the fast grower and then the good competitor emerge."""
    return ...  # replace this line with your answer


# %%
lab.check("handover_times")

# %%
web = plab.SeasonalWeb()
measured = plab.emergence_times(plab.yearly_cycle(web), {"P": 8, "Z1": 3, "Z2": 3})
for name in web.regime():
    print(f"{name:>2}: theory {web.predicted_times()[name]:.4f}, simulation {measured[name]:.4f}")

# %% [markdown]
# The theory gives 0.0136, 0.2318 and 0.3708: all three dates to within a day, from a table of rates.
#
# ## 4. Every length of season
#
# Lakes differ in their seasons, from a few ice-free weeks in the Arctic to most of the year in the
# lowlands. The next figure is the theory for all of them. Each dot is measured from a simulation that
# knows nothing of the theory's equations for $t_2$ and $t_3$.
#
# **Predict:** does a longer season always support more species?

# %%
diagram = plab.succession_diagram(plab.SeasonalWeb(), "season", (0, 1))
print(diagram)

# %% jupyter={"source_hidden": true}
# Draws that diagram, with the dates of 13 simulated lakes as dots.
ax = plab.plot(diagram)
for share in [0.1, 0.2, 0.3, 0.37, 0.45, 0.53, 0.6, 0.62, 0.64, 0.66, 0.73, 0.8, 0.9]:
    seeds = {"P": 0.01, "Z1": 0.01, "Z2": 0.01}
    settled = plab.yearly_cycle(plab.SeasonalWeb(season=share), seeds, spin_up=10)
    for name, date in plab.emergence_times(settled, {"P": 8, "Z1": 3, "Z2": 3}).items():
        if date is not None:
            ax.plot(share, date, "o", color=plab.COLOURS[name], markeredgecolor="k", zorder=3)
plt.show()

# %% [markdown]
# Pick a season on the horizontal axis, and read its year upwards; each coloured line is a date of
# emergence. Below 0.037 nothing lives, and up to 0.343 there are only phytoplankton. Then the fast
# grower has time to emerge. From 0.590 the good competitor has time too, and the dots follow its
# steep line down as it takes over earlier and earlier. At 0.685 it catches up with the fast grower,
# which vanishes. The two share the lake only in that narrow window. (The bar along the top is
# explained after the summary.)
#
# **Question 06.B** (3 points). Explain why $Z_1$ is missing from a lake with a season of 0.5, although
# it could invade at any moment after the bloom begins. Why is $Z_2$ missing at 0.8, although it still
# grows faster in the bloom? What might a warming climate do to a lake that has both?

# %% [markdown]
# **Answer 06.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# In the explorer, the dotted lines are the theory's dates. To be quick it runs only a few years, so
# close to a boundary a loser may still be fading. Things to try:
#
# - Move the season slowly from 0.55 to 0.72, and watch $Z_2$'s reign open and close. The quick
#   swings that appear on the way are lab 03's paradox of enrichment.
# - With the season back at 0.65, lower the total resource. **Predict** first which grazer goes:
#   look at what a thinner bloom does in the figure of the two curves.
# - Lower the period. How short a year still has a clear succession?


# %% jupyter={"source_hidden": true}
# Draws the explorer: a lake's year, with the theory's dates as dotted lines.
def one_panel(figure):
    ax = figure.add_axes((0.09, 0.14, 0.79, 0.77))
    for name in ["P", "Z1", "Z2"]:
        ax.plot([], [], color=plab.COLOURS[name], label=name)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    ax.set(xlim=(0, 1), ylim=(-0.4, 18))
    ax.set(xlabel="time (years)", ylabel="concentration (resource units)")


def draw_year(figure, model):
    regime, (ax,) = model.regime(), figure.axes
    years = 1 + int(1000 / model.period)  # short years are quick to run, and slow to settle
    # After a gentle handover in a long year, a solver's errors could start swings too early.
    gentle = len(regime) == 3 and model.period > 1000
    run = plab.yearly_cycle(model, spin_up=years, tolerance=1e-9 if gentle else 1e-5)
    for name in model.states:
        ax.plot(run.t[::2], run[name][::2], color=plab.COLOURS[name], linewidth=1.2)
    ax.axvspan(model.season, 1, color="0.5", alpha=0.15, linewidth=0)
    for name in regime:
        ax.axvline(model.predicted_times()[name], color=plab.COLOURS[name], linestyle=":")
    ax.text(0.5, 18.7, "in theory: " + (", then ".join(regime) or "nothing"), ha="center", size=12)


plab.explore(
    plab.SeasonalWeb(),
    draw=draw_year,
    backdrop=one_panel,
    season=(0.02, 0.8),
    r_total=(2, 18),
    period=(30, 3000),
)

# %% [markdown]
# ## 5. Your own lake

# %%
water

# %% [markdown]
# ### Exercise 7: a fair share of the summer
#
# According to the theory, at what length of season do your lake's two grazers reign for *equally
# long*? Give four decimal places. Any method will do.
# `my_lake.replace(season=0.6).predicted_times()` gives the dates at one season, with `None` for a
# grazer that does not emerge, and Python cannot do arithmetic with `None`. So first find the window
# in which your lake has both, as in section 4, and search only inside it.

# %%
my_lake = plab.SeasonalWeb(
    r_total=water.r_total, k1=water.k1, e2=water.e2, m_z1=water.m, m_z2=water.m
)


# %%
my_fair_season = ...  # replace the dots with your answer

# %%
lab.check("my_fair_season")

# %% [markdown]
# ## Summary
#
# - Two grazers can share one food if their growth curves bend and cross, and the food swings
#   between plenty and scarcity. Straight, type I responses never allow it.
# - The signs of the invasion rates say which successions are possible. Their sizes, with the rule
#   that growth averages to zero, give the dates.
# - If the bloom reaches beyond the point where the two curves cross, the shortest seasons that can
#   feed a grazer belong to the fast grower, long ones to the good competitor, and a window in
#   between to both, the fast grower first. With a thinner bloom the good competitor is the faster
#   one too, and has no rival.

# %%
lab.progress()

# %% [markdown]
# ## Going further: a crack in the theory (optional)
#
# In lab 05 the theory's error shrank steadily as the period grew. Check that here, for $t_3$, in our
# lake and in a slightly poorer one.

# %% jupyter={"source_hidden": true}
# Prints the error in t3 at three periods for two lakes, and draws the longest year of each.
web, levels = plab.SeasonalWeb(), {"Z1": 3}
print("total  period  theory  simulation   error")
fig, axes = plt.subplots(1, 2, figsize=(10, 3.4), sharey=True, layout="constrained")
for total, ax in zip((15, 17), axes, strict=True):
    for period in (1000, 3000, 10000):
        variant = web.replace(r_total=total, period=period)
        # What we are after grows from a tiny disturbance, so the solver's errors must be tinier.
        settled = plab.yearly_cycle(variant, spin_up=5, tolerance=1e-11)
        found, theory = plab.emergence_times(settled, levels)["Z1"], variant.predicted_times()["Z1"]
        print(f"{total:5}{period:8}{theory:8.4f}{found:12.4f}{found - theory:+8.4f}")
    plab.plot(settled, states=["P", "Z1", "Z2"], ax=ax).axvspan(
        web.season, 1, color="0.5", alpha=0.15
    )
    ax.set_title(f"total {total}, period {period}")
plt.show()

(hopf,) = (b for b in plab.bifurcations(web, "r_total", (10, 20)).points if b.kind == "hopf")
print(f"\nP and Z1 have a Hopf point at a total of {hopf.value:.2f}.")

# %% [markdown]
# At a total of 15 the error melts away. At 17 it changes sign and *grows*, so the close match at a
# period of 2900 was partly luck. The right panel shows why: the thick bands are swings, too quick to
# tell apart. This is lab 03's paradox of enrichment. Above the Hopf point at 15.97, the equilibrium of
# $P$ and $Z_1$ is unstable. A gentle handover leaves the lake so close to it that, at a period of
# 2900, winter comes before the swings can be seen. A longer year gives them time to build up. The fast
# grower profits from each small bloom in the cycle, and so declines more slowly than our table says.
#
# The bar along the top of the succession diagram marks the seasons to which this warning applies.
# The rule that growth averages to zero is exact. It is the table of constant rates that is
# approximate: a theory built on equilibria needs them to be stable.
#
# You can mend the crack. While $P$ and $Z_1$ cycle, the rate that matters to $Z_2$ is its growth
# per head *averaged over the cycle*. Write that average. `P` is an array of food levels at evenly
# spaced times through one cycle.


# %%
def growth_over_swings(P, e, v, k, m):
    """Return a grazer's mean growth per head, per tick, when its food takes the values in P."""
    return ...  # replace this line with your answer


# %%
lab.check("growth_over_swings")

# %% [markdown]
# The next cell finds the cycle in an endless summer, and puts your average into your
# `handover_times`. Compare the new $t_3$ with the simulations above: is it where they are heading?

# %%
if lab.passed("growth_over_swings") and lab.passed("handover_times"):
    web = plab.SeasonalWeb()
    table = web.invasion_rates()
    swings = plab.limit_cycle(web.replace(season=1, period=1), {"P": 2, "Z1": 8, "Z2": 0}).run
    slower = lab.answer("growth_over_swings")(swings["P"][1:], web.e2, web.v2, web.k2, web.m_z2)
    rates = table["P"]["Z2"], table["P"]["Z1"], table["P+Z2"]["Z1"], slower
    mended = lab.answer("handover_times")(web.season, web.predicted_times()["P"], web.m_z1, *rates)
    print(f"Z2's rate under Z1 is {slower:.4f}, not {table['P+Z1']['Z2']:.4f}.")
    print("That gives t2 = {:.4f} and t3 = {:.4f}.".format(*mended))

# %% [markdown]
# ## References
#
# - Bjornstad, J. M. and Dachevski, A. I. (2005). *A dynamical systems approach to modeling plankton
#   food web.* Report, Georgia Institute of Technology. The model and its values are from its section 4;
#   our figures of the curves, the transitions, the year and the seasons follow its Figs. 5, 4, 6 and 7.
#   Its text calls $Z_1$ the fast grower and puts the efficiencies above 1, but its values do neither,
#   and we follow the values. Its text also has saturating uptake, for which it gives no values; try ours
#   with `plab.SeasonalWeb(uptake="saturating")`. The equations for $t_2$ and $t_3$, and the crack in the
#   theory, are our additions.
