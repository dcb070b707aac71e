# %% [markdown]
# # Lab 13. Why does the ocean bloom in spring?
#
# Every spring a wave of green moves north across the Atlantic, large enough to be seen from space.
# It feeds the year's young fish, and what sinks out of it carries carbon to the deep sea. In 1953
# Harald Sverdrup explained its timing by comparing two depths. In this lab you leave the bottle for
# the open sea. You make Sverdrup's forecast, and then put it to the test in a model with grazers.
#
# **You will learn to**
#
# - work out what a deepening or shoaling mixed layer does to the water in it;
# - average the light over a layer, and find the critical depth;
# - explain a bloom by the small difference between growth and loss;
# - close the nitrogen budget of an open system, and turn its export into carbon.
#
# **Time:** about 130 minutes, in two sittings of 65 and 65. **Before this:** labs 01 and 02. New
# words are in the [glossary](glossary.md).

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab

lab = plab.Lab("13_spring_bloom")

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. When should the bloom begin?
#
# ## 1. A bottle whose floor moves
#
# Wind and cooling stir the top of the ocean so well that we can treat it as one bottle, the *mixed
# layer*. Below it lies still, dark water, rich in nutrient. Winter storms and cold make the layer
# deep. In spring the sun warms the surface, the warm water floats, and the layer *shoals*: it
# becomes shallow.
#
# Our station is an idealised one in the Atlantic at 47° N. We know the layer's depth $H$, in
# metres, in the middle of each month, and count the time $t$ in days from New Year. A `plab.Forcing`
# joins such a table by straight lines, and repeats it every year.

# %%
mid_months = (np.arange(12) + 0.5) * 365 / 12
mixed_layer = plab.Forcing(mid_months, [250, 400, 500, 400, 50, 30, 25, 25, 30, 50, 90, 150])

for day in (30, 120, 365 + 120):
    print(f"Day {day}: H = {mixed_layer(day):.0f} m, dH/dt = {mixed_layer.slope(day):+.1f} m/day")

# %% jupyter={"source_hidden": true}
# Draws the year's sunlight and mixed layer.
days = (np.arange(1440) + 0.5) * 365 / 1440  # four times a day, and never on a corner of the table
station = plab.SlabNPZD()
fig, (sky, sea) = plt.subplots(2, figsize=(7, 4.6), sharex=True, height_ratios=(1, 2))
sky.plot(days, [station.sunlight(day)[0] for day in days], color="#E69F00")
sky.set(ylabel="noon light\n(W/m²)", ylim=(0, 300))
sea.fill_between(days, mixed_layer(days), color="0.5", alpha=0.25, linewidth=0)
sea.plot(days, mixed_layer(days), color="0.5")
sea.plot(mid_months, mixed_layer(mid_months), "o", color="0.5")
sea.text(65, 200, "mixed layer", ha="center")
sea.text(240, 330, "deep water: dark, and rich in nutrient", ha="center")
sea.set(xlabel="day of the year", ylabel="depth (m)", xlim=(0, 365), ylim=(550, 0))
plt.show()

# %% [markdown]
# The sea lags behind the sun. The light has been growing for nearly three months when the layer is
# at its deepest, in the middle of March. Then, between the middles of April and May, the layer
# shrinks from 400 m to 50 m.
#
# What does this do to the things in it? Let $C$ be the concentration of anything in the layer, and
# $C_b$ its concentration below. Under one square metre of surface, the layer holds the amount $HC$.
# Three things happen at its base:
#
# - When the layer deepens by a small step $\Delta H$, it stirs in a slice of deep water, and so
#   gains the amount $C_b\,\Delta H$. This is *entrainment*.
# - When it shoals, it leaves a slice of its own water behind.
# - Whatever $H$ does, eddies swap $w$ metres of its water for deep water each day.
#
# Together, these change the concentration at the rate
#
# $$\frac{dC}{dt} = M\,(C_b - C),$$
#
# where $M$ is the share of the layer's water that is replaced by deep water in a day.
#
# ### Exercise 1: the exchange with the deep
#
# Find $M$. Try it with numbers first. A layer of 100 m deepens by 2 m in a day: about what share of
# its water is new? It shoals by 2 m: what share is new now? Then add the eddies. $M$ is the rate at
# one instant, so measure against the present depth.


# %%
def exchange_rate(H, dH_dt, w_mix):
    """Return M, per day. H is in m. Its slope dH_dt and the eddies' w_mix are in m/day."""
    return ...  # replace this line with your answer


# %%
lab.check("exchange_rate")

# %% [markdown]
# Deep water has much nutrient and no plankton. So the same exchange that feeds the algae also thins
# them out. By the end of winter the layer is full of nutrient and still nearly empty of algae.
# Something else must be holding them back.
#
# ## 2. Light in a stirred layer
#
# Each metre of water takes away the same share of the light that reaches it. So the light $I$ at
# the depth $z$ follows *Beer's law*,
#
# $$I(z) = I_0\, e^{-kz},$$
#
# where $I_0$ is the light just under the surface. The *attenuation* $k$ is 0.04 per metre in our
# clear water, and more when algae shade each other.
#
# A cell in the mixed layer cannot stay near the top. The eddies carry it up and down, and it spends
# equal time at every depth from 0 to $H$. What it lives on is the mean light,
#
# $$\bar I = \frac{1}{H} \int_0^H I(z)\,dz.$$
#
# ### Exercise 2: the light that a cell sees
#
# Do the integral on paper, and code the result.


# %%
def mean_light(surface, k, H):
    """Return the mean light from 0 to H metres, where the light at the top is `surface`."""
    return ...  # replace this line with your answer


# %%
lab.check("mean_light")

# %% jupyter={"source_hidden": true}
# Draws the light at each depth, and its mean over a layer that reaches that depth.
slices = np.arange(0.25, 500, 0.5)
light = 100 * np.exp(-0.04 * slices)
mean_above = np.cumsum(light) / np.arange(1, len(light) + 1)
fig, ax = plt.subplots(figsize=(7, 3.8))
ax.plot(light, slices, "--", color="#E69F00", label="the light at this depth")
ax.plot(mean_above, slices, color="#E69F00", label="the mean light of a layer this deep")
if lab.passed("mean_light"):
    floors = [10.0, 25.0, 50.0, 100.0, 200.0, 300.0, 400.0]
    yours = [lab.answer("mean_light")(100.0, 0.04, H) for H in floors]
    ax.plot(yours, floors, "wo", mec="k", label="yours")
ax.set(xlabel="light (% of that at the surface)", ylabel="depth (m)", ylim=(500, 0))
ax.legend(loc="lower right")
plt.show()
print(
    f"Mean light: {mean_above[49]:.0f}% in a layer of 25 m, {mean_above[-1]:.0f}% in one of 500 m."
)

# %% [markdown]
# Hardly any light gets below 100 m. A deeper layer therefore catches no more light: it only shares
# the same light among more water. A cell gets 63% of the surface light in summer's layer of 25 m,
# and 5% in the 500 m of March.
#
# ## 3. The critical depth
#
# Sverdrup saw that growth needs light, whereas losses go on at every depth. Cells are eaten, or die,
# in the dark as well. So the deeper the layer, the worse the balance, and there is one depth of the
# layer at which the mean growth just equals the loss. He called it the *critical depth*.
#
# We need the growth rate per head, $J$, when nutrient is plentiful. In dim light it is proportional
# to the light, as Sverdrup assumed, and in bright light it levels off. The library's model of our
# station, `plab.SlabNPZD`, averages it over the layer, as you did for the light, and over day and
# night. It allows for the height of the sun, for clouds and for the temperature.

# %%
station = plab.SlabNPZD()
for H in (25, 100, 500):
    print(f"On day 75, in a layer of {H} m, J = {station.light_growth(75, H):.3f} per day.")

# %% [markdown]
# No formula gives the depth at which $J$ has a chosen value, but a root-finder does.
# `brentq(f, low, high)` returns the point between `low` and `high` at which the function `f` is
# zero. Here it finds the depth at which 1% of the light is left:


# %%
def light_to_spare(z):
    return np.exp(-0.04 * z) - 0.01


print(f"{brentq(light_to_spare, 0, 1000):.0f} m")

# %% [markdown]
# ### Exercise 3: the critical depth
#
# You are given a function `growth`, so that `growth(H)` is $J$ in a layer of depth `H`, and the
# `loss` per head. Find the critical depth, to within a metre. It lies between 1 m and 5000 m. You
# may define a small function inside your own.


# %%
def critical_depth(growth, loss):
    """Return the depth of the mixed layer, in m, at which the algae just break even."""

    return ...  # replace this line with your answer


# %%
lab.check("critical_depth")

# %% [markdown]
# ## 4. Sverdrup's forecast
#
# Sverdrup took the loss to be the same all year, and so shall we, at 0.1 per day. His rule is that
# the bloom can begin once the mixed layer is shallower than the critical depth.
#
# **Predict** from the first figure: in which month will that be?
#
# ### Exercise 4: the first day of the bloom
#
# You are given three arrays of equal length: some `days` in rising order, and the `mixed` and the
# `critical` depth on each of them. Return the first of those days on which the rule allows a bloom.
# There always is one.


# %%
def first_bloom_day(days, mixed, critical):
    """Return the first of `days` on which Sverdrup's rule lets the algae increase."""
    return ...  # replace this line with your answer


# %%
lab.check("first_bloom_day")

# %% jupyter={"source_hidden": true}
# Draws the mixed layer and the critical depth through the year.
station = plab.SlabNPZD()
critical = np.array([station.critical_depth(day, loss=0.1) for day in days])
allowed = days[mixed_layer(days) < critical]
fig, ax = plt.subplots(figsize=(7, 4.2))
ax.axvspan(allowed[0], allowed[-1], color=plab.COLOURS["P"], alpha=0.12, linewidth=0)
ax.plot(days, mixed_layer(days), color="0.5", label="mixed layer")
ax.plot(days, critical, color=plab.COLOURS["P"], label="critical depth, loss 0.1 per day")
with_less_loss = [station.critical_depth(day, loss=0.05) for day in days[::10]]
ax.plot(
    days[::10], with_less_loss, ":", color=plab.COLOURS["P"], label="the same, loss 0.05 per day"
)
if lab.passed("critical_depth"):
    curves = [np.vectorize(lambda H, t=t: station.light_growth(t, H)) for t in mid_months]
    yours = [lab.answer("critical_depth")(growth, 0.1) for growth in curves]
    ax.plot(mid_months, yours, "wo", mec="k", label="yours")
ax.set(xlabel="day of the year", ylabel="depth (m)", xlim=(0, 365), ylim=(1200, 0))
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
plt.show()
print(
    f"At a loss of 0.1, the rule allows growth from day {allowed[0]:.0f} to day {allowed[-1]:.0f}."
)
if lab.passed("first_bloom_day"):
    forecast = lab.answer("first_bloom_day")(days, mixed_layer(days), critical)
    print(f"Your forecast: day {forecast:.0f}.")

# %% [markdown]
# In the shaded part of the year, the grey line lies above the solid green one. The forecast is that
# the algae dwindle all winter, and begin to increase on day 106, in the middle of April.
#
# **Question 13.A** (3 points). In March there is plenty of nutrient, and the top 25 m are bright
# enough for fast growth. Why does the rule still forbid a bloom? Which two changes bring that to an
# end? Last, look at the dotted line: how far would you trust the date, and why?

# %% [markdown]
# **Answer 13.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# You now have a forecast, day 106, that rests on light, mixing and one guessed number. This is a
# good place to stop.
#
# ## Part 2. Does the bloom wait for Sverdrup?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# ## 5. A model that works out its own losses
#
# In place of a guess, we now let grazers do the eating. The model is that of Anderson, Gentleman
# and Yool (2015). It adds a fourth box to lab 02: *detritus* $D$, the dead cells and faecal pellets
# that decay or sink. All four are in mmol N/m³, which is the same as µM N.

# %% jupyter={"source_hidden": true}
# Draws the model's boxes and flows.
plab.box_diagram(
    {
        "N": (0, 0), "P": (0, 1), "Z": (1.4, 1), "D": (1.4, 0),
        "predators": (2.5, 1), "the deep": (2.5, 0), "deep water": (-1.05, 0),
    },
    [
        ("deep water", "N", "mixing"),
        ("N", "P", "uptake"),
        ("P", "Z", "grazing"),
        ("P", "D", ""),
        ("Z", "N", ""),
        ("Z", "D", "pellets,\ndeath"),
        ("D", "Z", "grazing"),
        ("D", "N", "decay"),
        ("Z", "predators", "eaten"),
        ("D", "the deep", "sinking"),
    ],
)  # fmt: skip
ground = plt.gcf().get_facecolor()
plt.text(0.38, 0.73, "death", ha="center", va="center", fontsize=9.5, backgroundcolor=ground)
plt.text(0.38, 0.27, "excretion", ha="center", va="center", fontsize=9.5, backgroundcolor=ground)
plt.show()

# %% [markdown]
# Besides these arrows, the exchange $M$ of exercise 1 thins out $P$, $Z$ and $D$. For the bloom we
# need only the algae's equation:
#
# $$\frac{dP}{dt} = J\,\frac{N}{k_N + N}\,P - G_P - m_P P - m_{P2} P^2 - MP, \qquad
#   G_P = \frac{I_{\max}\,\phi_P P^2}{k_Z^2 + \phi_P P^2 + \phi_D D^2}\,Z.$$
#
# Growth is the $J$ of part 1, slowed by Monod's factor when nutrient is short. The grazing $G_P$
# rises as $P^2$ at first, because grazers overlook scarce food, and it levels off when they are
# full, of algae or of detritus. The term in $m_{P2}$ stands for deaths that crowding brings, as by
# viruses.
#
# | symbol | in code | meaning | value |
# |:--|:--|:--|:--|
# | $I_{\max}$ | `i_max` | top grazing rate | 1 per day |
# | $k_Z$ | `k_z` | half-saturation of grazing | 0.6 mmol N/m³ |
# | $\phi_P$, $\phi_D$ | `phi_p`, `phi_d` | preference for algae, and for detritus | 0.67, 0.33 |
# | $m_P$ | `m_p` | mortality | 0.015 per day |
# | $m_{P2}$ | `m_p2` | its rise with crowding | 0.025 per day per mmol N/m³ |
#
# The first year of a run still remembers its made-up start. This is the *spin-up*, and we throw it
# away and keep the second.

# %%
station = plab.SlabNPZD()
start = {"N": 8.0, "P": 0.1, "Z": 0.1, "D": 0.1}
year = plab.simulate(station, start, times=365 + days)  # `days` runs through one year

# %% jupyter={"source_hidden": true}
# Draws the second year, with Sverdrup's day.
sverdrup_day = allowed[0]
lowest, highest = year["P"].argmin(), year["P"].argmax()
fig, (top, bottom) = plt.subplots(2, figsize=(7, 5.2), sharex=True, height_ratios=(1, 2))
top.plot(days, year["N"], color=plab.COLOURS["N"])
top.set(ylabel="N (mmol N/m³)", ylim=(0, 8))
for name, style in zip("PZD", ("-", "-", "--"), strict=True):
    bottom.plot(days, year[name], style, color=plab.COLOURS[name], label=name)
bottom.plot(days[lowest], year["P"][lowest], "o", color=plab.COLOURS["P"], label="lowest P")
for ax in (top, bottom):
    ax.axvline(sverdrup_day, color="0.5", linestyle=":", label="Sverdrup's day")
bottom.set(xlabel="day of the year", ylabel="P, Z, D (mmol N/m³)", xlim=(0, 365), ylim=(0, 1.2))
bottom.legend(loc="upper right", ncols=2)
plt.show()
rise = np.interp(sverdrup_day, days, year["P"]) / year["P"][lowest]
print(f"P is lowest on day {days[lowest]:.0f}, and {rise:.1f} times as high on Sverdrup's day.")
print(f"P peaks on day {days[highest]:.0f}, and Z on day {days[year['Z'].argmax()]:.0f}.")
stock = year["P"] * mixed_layer(days)
print(f"The algae under one square metre, P times H, peak on day {days[stock.argmax()]:.0f}.")

# %% [markdown]
# At first sight Sverdrup is right. The spike comes after his day, as the layer shoals, and peaks on
# day 140. The grazers follow and end it, with nutrient still to spare. That is used up in the weeks
# after, and a lean summer sets in.
#
# But look at the dot. The algae begin to increase on day 35, while the layer is still *deepening*,
# and they have doubled by the day on which they were supposed to start. Counted under a square
# metre, they are most plentiful on day 102, before the sea looks green at all. Satellite records of
# the North Atlantic suggest such a winter start too (Behrenfeld 2010).
#
# ## 6. Why so early?
#
# The rule's logic is sound: algae increase when growth exceeds loss. So let us look at the loss.
#
# ### Exercise 5: the loss per head
#
# Sverdrup's 0.1 per day stood for everything that removes algae. Find what takes its place in the
# equation above. The parameters are `model.i_max`, `model.k_z` and so on.


# %%
def loss_per_head(P, Z, D, M, model):
    """Return the share of the algae that is lost per day, from all causes together."""
    return ...  # replace this line with your answer


# %%
lab.check("loss_per_head")

# %% jupyter={"source_hidden": true}
# Draws the algae's growth and losses per head, from New Year to midsummer.
station = plab.SlabNPZD()
states = np.transpose([year[name] for name in "NPZD"])


def net_per_head(**changes):
    changed = station.replace(**changes)
    return np.array([changed.rates(t, x)[1] / x[1] for t, x in zip(days, states, strict=True)])


all_losses, ungrazed = -net_per_head(alpha=0), -net_per_head(alpha=0, i_max=0)
gains, exchange = net_per_head() + all_losses, -net_per_head(alpha=0, i_max=0, m_p=0, m_p2=0)
fig, ax = plt.subplots(figsize=(7, 4.2))
ax.plot(days, gains, color=plab.COLOURS["P"], label="growth")
ax.plot(days, all_losses, color=plab.COLOURS["Z"], label="all losses")
ax.plot(days, all_losses - ungrazed, "--", color=plab.COLOURS["Z"], label="grazing alone")
ax.axhline(0.1, color="0.5", linestyle=":", label="the loss that we guessed")
if lab.passed("loss_per_head"):
    some = range(20, 720, 40)
    yours = [lab.answer("loss_per_head")(*states[i, 1:], exchange[i], station) for i in some]
    ax.plot(days[some], yours, "wo", mec="k", markersize=4, label="yours")
ax.set(xlabel="day of the year", ylabel="rate per head (1/day)", xlim=(0, 180), yscale="log")
ax.set_yticks([0.01, 0.02, 0.05, 0.1, 0.2, 0.5], ["0.01", "0.02", "0.05", "0.1", "0.2", "0.5"])
ax.legend(loc="upper left")
plt.show()
for day in (5, 60, 135, 145):
    gain, lost, Z = (np.interp(day, days, values) for values in (gains, all_losses, year["Z"]))
    print(f"Day {day:3}: growth {gain:.3f} and loss {lost:.3f} per day, with Z = {Z:.3f} mmol N/m³")

# %% [markdown]
# The scale is logarithmic. The algae increase wherever the green line is above the solid orange one.
# Growth changes tenfold from winter to May, and yet the two lines are never far apart. (The small
# steps come from the corners of our table of $H$, at which the entrainment jumps.)
#
# The explorer shows the second year of other stations. `winter_depth` cuts off the deepest mixing.
# Where Sverdrup's rule allows growth at New Year already, his line lies on the left edge.
# **Predict** before you move each slider: will it change the start of the rise, the day of the
# peak, or its height? Be sure to try `i_max` at 0, a sea without grazing.


# %% jupyter={"source_hidden": true}
# Draws the explorer: algae and grazers in the second year, with Sverdrup's day.
def empty_year(figure):
    ax = figure.add_axes((0.09, 0.14, 0.66, 0.82))
    ax.set(xlabel="day of the year", ylabel="concentration (mmol N/m³)", xlim=(0, 365))
    for name in "PZ":
        ax.plot([], [], color=plab.COLOURS[name], label=name)
    ax.plot([], [], "o", color=plab.COLOURS["P"], label="lowest P of winter")
    ax.plot([], [], ":", color="0.5", label="Sverdrup's day")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_year(figure, model, winter_depth):
    (ax,), t = figure.axes, np.arange(366.0)
    layer = plab.Forcing(mid_months, np.minimum(mixed_layer.values, winter_depth))
    run = plab.simulate(model.replace(mixed_layer=layer), start, times=365 + t, tolerance=1e-4)
    for name in "PZ":
        ax.plot(t, run[name], color=plab.COLOURS[name])
    ax.plot(run["P"][:140].argmin(), run["P"][:140].min(), "o", color=plab.COLOURS["P"])
    first = next(day for day in t if model.light_growth(day, layer(day)) > 0.1)
    ax.axvline(first, color="0.5", linestyle=":")
    ax.set_ylim(0, next((top for top in (1.5, 4.5) if run["P"].max() < top), 7))


plab.explore(
    plab.SlabNPZD(),
    draw=draw_year,
    backdrop=empty_year,
    i_max=(0, 2),
    winter_depth=(200, 500, 500),
    latitude=(40, 60),
)

# %% [markdown]
# **Question 13.B** (3 points). Why do the model's algae begin to increase ten weeks before
# Sverdrup's day? Why does the loss then climb along with the growth? And what do the grazers decide
# about the bloom: the day of its peak, or its height? Give your evidence from the explorer.

# %% [markdown]
# **Answer 13.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 7. Where does the nitrogen go?
#
# In a bottle our first check was that the total stays fixed. This layer is open, so the check
# becomes a *budget*: over a year that repeats, what comes in must equal what goes out. We count
# under one square metre, in mmol N/m² per day. Water that crosses the base at some speed, in m/day,
# carries that speed times its concentration. There are four flows:
#
# - **Mixed in.** The eddies (`model.w_mix`) and any deepening bring in deep water. It holds the
#   nutrient `model.n_deep`, and nothing else.
# - **Mixed out.** The eddies and any shoaling take away the layer's own water, with all that is in it.
# - **Sunk.** Detritus falls through the base at the speed `model.v_d`.
# - **Eaten.** Predators remove $m_{Z2} Z^2$ a day from each cubic metre of the layer (`model.m_z2`).
#
# ### Exercise 6: the nitrogen budget
#
# Write the four flows, each as a positive number. Check the unit of each.


# %%
def nitrogen_flows(N, P, Z, D, H, dH_dt, model):
    """Return the flows mixed in, mixed out, sunk and eaten, in that order, in mmol N/m²/day."""
    return ...  # replace this line with your answer


# %%
lab.check("nitrogen_flows")

# %% [markdown]
# Once your flows pass, the next cell adds them up over the second year. It splits what is mixed out
# into unused nutrient and *organic* nitrogen, which is $P + Z + D$.

# %% jupyter={"source_hidden": true}
# Draws up the year's budget from your flows.
station = plab.SlabNPZD()
depths, slopes = mixed_layer(days), mixed_layer.slope(days)
if lab.passed("nitrogen_flows"):
    moments = np.column_stack([states, depths, slopes])
    flows = np.array([lab.answer("nitrogen_flows")(*moment, station) for moment in moments])
    came_in, went_out, went_down, went_up = 365 * flows.mean(axis=0)
    unused = 365 * np.mean(flows[:, 1] * year["N"] / states.sum(axis=1))
    print(f"mixed in            {came_in:5.0f} mmol N/m² a year")
    print(f"mixed out, nutrient {unused:5.0f}\nmixed out, organic  {went_out - unused:5.0f}")
    print(f"sunk                {went_down:5.0f}\neaten               {went_up:5.0f}")
    print(f"all that goes out   {went_out + went_down + went_up:5.0f}")
    print(f"all that is organic {went_out - unused + went_down + went_up:5.0f}\n")
print(f"The algae take up {365 * np.mean(gains * year['P'] * depths):.0f} mmol N/m² a year.")

# %% [markdown]
# The budget closes: 4180 mmol N/m² come in, and 4180 go out. Most of it is nutrient that winter
# brings up and spring leaves behind, unused. The organic nitrogen that leaves, about 1180 mmol N/m²
# by three routes, is the layer's *export*.
#
# **Question 13.C** (2 points). The algae take up 1751 mmol N/m² a year, which is more than the
# export. How can they? Now suppose that the algae grew twice as fast, but that the nutrient mixed in
# and the nutrient mixed out stayed as they are. What would the export be, and why?

# %% [markdown]
# **Answer 13.C**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 8. Your own station
#
# Export matters to the climate because it takes carbon along. Plankton hold about 106 atoms of
# carbon for every 16 of nitrogen, the *Redfield ratio*, and a mole of carbon weighs 12 g. Your name
# has given you a station, which differs from ours in these parameters:

# %%
water

# %% [markdown]
# ### Exercise 7: the carbon that sinks
#
# How many grams of carbon **sink** out of your station's layer, as detritus, under one square metre
# in the second year? Make the model with `plab.SlabNPZD(latitude=water.latitude, ...)`, and run it
# from `start`, as in section 5. The total of a flow over a year is 365 times its mean. Be right to
# within 0.5%.

# %%
my_carbon_export = ...  # replace the dots with your answer

# %%
lab.check("my_carbon_export")

# %% [markdown]
# ## Summary
#
# - A deepening layer brings up nutrient and thins out the plankton. A shoaling one changes no
#   concentration, but leaves water behind.
# - Stirred algae live on the mean light of their layer. For a given loss, they can increase only if
#   the layer is shallower than a critical depth.
# - The loss is not given. At our station it is so low in late winter that the algae increase from
#   February on.
# - Over a year that repeats, a budget ties the export to the exchange with the deep.

# %%
lab.progress()

# %% [markdown]
# ## Going further: a warmer ocean (optional)
#
# A warmer surface floats more stubbornly, so winter mixing may not reach as deep. That brings up
# less nutrient, but gives the algae more light. **Predict** what happens to the export. Then write a
# function that makes the new forcing: a `plab.Forcing` keeps its table in the tuples `.times` and
# `.values`.


# %%
def milder_winter(layer, deepest):
    """Return a Forcing like the yearly `layer`, with each value above `deepest` cut down to it."""
    return ...  # replace this line with your answer


# %%
lab.check("milder_winter")

# %% jupyter={"source_hidden": true}
# Prints the year's export as the winter's mixing is cut off higher and higher.
if lab.passed("milder_winter"):
    station = plab.SlabNPZD()
    for deepest in (500, 300, 200, 100, 50):
        layer = lab.answer("milder_winter")(mixed_layer, deepest)
        run = plab.simulate(station.replace(mixed_layer=layer), start, times=365 + days)
        # The export is the net supply of nutrient: what is mixed in less what is mixed out.
        supply = (station.w_mix + np.maximum(layer.slope(days), 0)) * station.n_deep
        supply -= (station.w_mix + np.maximum(-layer.slope(days), 0)) * run["N"]
        print(f"Down to {deepest:3} m: export {365 * supply.mean():4.0f} mmol N/m² a year")

# %% [markdown]
# Down to a winter layer of 200 m the export falls by less than a tenth, since most of what deep
# mixing brings up is never used. Only in a shallower layer does the supply run short.
#
# ## References
#
# - Anderson, T. R., Gentleman, W. C. and Yool, A. (2015). EMPOWER-1.0. *Geoscientific Model
#   Development* 8, 2231. The equations and the biological values are theirs. The station is ours,
#   and our simpler light gives a third to a half more production than theirs.
# - Behrenfeld, M. J. (2010). Abandoning Sverdrup's critical depth hypothesis on phytoplankton
#   blooms. *Ecology* 91, 977.
# - Evans, G. T. and Parslow, J. S. (1985). A model of annual plankton cycles. *Biological
#   Oceanography* 3, 327. The exchange $M$ and the mean growth $J$ follow it.
# - Sverdrup, H. U. (1953). On conditions for the vernal blooming of phytoplankton. *Journal du
#   Conseil* 18, 287.
