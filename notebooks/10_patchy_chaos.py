# %% [markdown]
# # Lab 10. Is it chaos?
#
# Tow a net through the sea and the catch jumps about from one kilometre to the next, and from one
# week to the next. It is tempting to blame the weather. But Medvinsky and colleagues (2004) found the
# same disorder in a model with no weather and no chance in it: the plankton of lab 09, in a strip of
# sea with fish at one end. In this lab you rebuild their model, learn to tell chaos from a
# complicated cycle, and repeat their experiments at full size. One of their results will not come out.
#
# **You will learn to**
#
# - put a model into space, with mixing between neighbouring cells;
# - read space-time pictures;
# - measure a Lyapunov exponent, the test for chaos;
# - investigate and report a failure to replicate.
#
# **Time:** about 145 minutes, in two sittings of 60 and 85. **Before this:** lab 09. New words are in
# the [glossary](glossary.md). A few cells compute for some seconds. A browser is slower, so there the
# two largest experiments try only every third value, and their figures are coarser.

# %%
import sys

import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("10_patchy_chaos")
every = 3 if sys.platform == "emscripten" else 1  # that is a browser's name for itself

# %%
student = ""  # type your name or student number between the quotes
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What happens when two habitats are mixed?
#
# ## 1. A row of stirred cells
#
# Cut a strip of sea into a row of 64 cells, called a *lattice*, each about 2 km long. Every cell is a
# copy of the stirred model of lab 09, with its own phytoplankton $p$ and zooplankton $h$. Fish live
# in the left half only, as they might on one side of a front between warm and cold water. The two
# halves are the *habitats*.
#
# Eddies swap water between neighbours. The net flow of any amount $u$ runs from the fuller cell to
# the emptier one, at $d$ times their difference. This is *diffusion*, and $d$ is the diffusivity.
# Cell number $i$ has two neighbours, so it gains $d\,\Delta u_i$, where
#
# $$\Delta u_i = (u_{i-1} - u_i) + (u_{i+1} - u_i).$$
#
# $\Delta u$ is called the *Laplacian* of $u$. It is positive in a hollow and negative on a peak. The
# strip is closed at both ends: nothing flows through them, which is a *no-flux* boundary.
#
# ### Exercise 1: the Laplacian
#
# Write the Laplacian of a whole row, of any length from 2 up. Think about what an end cell can gain
# or lose. You may use a loop, but slices are much faster: `u[1:]` is every cell but the first,
# `u[:-1]` every cell but the last, and `np.zeros(len(u))` makes a new row to fill. Leave `u` unchanged.


# %%
def no_flux_laplacian(u):
    """Return an array with the Laplacian of the array u in each cell."""
    return ...  # replace this line with your answer


# %%
lab.check("no_flux_laplacian")

# %% [markdown]
# Mixing carries both kinds of plankton alike, so each equation of lab 09 gains one term. Here is the
# model with the paper's values. Remember that $g$ is the meal, $\langle g \rangle$ its mean over the
# delay $T$, and that one unit of time is a little under twelve days. On the right half $f$ is 0.

# %%
plab.TwoHabitats()

# %% [markdown]
# ### Exercise 2: one step of the lattice
#
# Take one Euler step for all cells at once. Arithmetic on arrays works cell by cell, so you need no
# loop. You are handed four arrays: `p`, `h`, the mean meal `mean_g`, and `fish`, which is the $f$ of
# each cell. The other parameters are `model.r`, `model.d` and so on, and `laplacian(u)` is a working
# version of exercise 1. As ever, compute both rates before you change either population.


# %%
def lattice_step(p, h, mean_g, fish, model, dt, laplacian):
    """Return the two arrays p and h, one Euler step of length dt later."""
    return ...  # replace this line with your answer


# %%
lab.check("lattice_step")

# %% [markdown]
# The paper starts every cell alike, with $p = 0.35$, and takes steps of 0.01. So does the library. We
# shall start $h$ at 1. Once both exercises pass, the next cell races your lattice against the
# library's, without delay, for 5000 steps.

# %% jupyter={"source_hidden": true}
# Draws the profile at t = 50, by the library and by your two functions.
from time import perf_counter

start = {"p": 0.35, "h": 1.0}
sea = plab.TwoHabitats(f=0.18)
ax = plab.plot(plab.simulate(sea, start, times=[50]))

if lab.passed("no_flux_laplacian") and lab.passed("lattice_step"):
    began = perf_counter()
    fast = plab.simulate(sea, start, times=[50]).final["h"]
    between = perf_counter()
    p, h, fish = np.full(64, 0.35), np.full(64, 1.0), np.repeat([sea.f, 0.0], 32)
    step, laplacian = lab.answer("lattice_step"), lab.answer("no_flux_laplacian")
    for _ in range(5000):
        meal = sea.a * p / (1 + sea.b * p)
        p, h = step(p, h, meal, fish, sea, 0.01, laplacian)
    print(f"The library took {between - began:.3f} s, and yours {perf_counter() - between:.3f} s.")
    print(f"The largest difference in h is {np.abs(h - fast).max():.0e}.")
    ax.plot(np.arange(64) + 0.5, h, "ko", markerfacecolor="none", label="yours")
    ax.legend()
plt.show()

# %% [markdown]
# This is a *profile*: the whole strip at one instant. Far from the border each habitat is still
# uniform, and the one with fish happens to be at a higher point of its cycle. Near the border, the
# plankton feel the other side. Your circles should sit on the line, to within the computer's rounding.
# The library does just what you wrote, only faster, and we shall need hundreds of runs of 250,000 steps.
#
# ## 2. Patterns in space and time
#
# A *space-time picture* stacks such profiles on top of each other, with time running upward and dark
# shades for many zooplankton. A level stripe is a peak that happens everywhere at once. A slanted one
# is a peak that travels: a wave.

# %% jupyter={"source_hidden": true}
# Draws two space-time pictures, and measures each habitat's own period.
fig, axes = plt.subplots(1, 2, figsize=(10, 4.4), layout="constrained")
for delay, ax in zip([0, 1], axes, strict=True):
    run = plab.simulate(plab.TwoHabitats(f=0.05, delay=delay), start, t_end=500)
    plab.plot(run, ax=ax).set_title(f"f = 0.05, T = {delay}")
    periods = [
        plab.limit_cycle(plab.FishPlankton(f=f, delay=delay), start).period for f in (0.05, 0)
    ]
    print(
        f"T = {delay}: unmixed, the period is {periods[0]:.1f} with fish, {periods[1]:.1f} without"
    )
plt.show()

# %% [markdown]
# Each habitat is a clock, and the fish make theirs run at another speed. Without delay the periods
# are close, 12.0 against 11.9, and mixing keeps the clocks in step by bending the stripes into a
# gentle wave. With $T = 1$ they are 18.9 and 18.1. The stripes bend until they tear, and disorder
# spreads through both habitats.
#
# **Predict** what you will see with no fish at all, and with so many that they hold the grazers down.
# Then try it. At $f = 0.05$, roughly what is the shortest delay that tears the stripes?


# %% jupyter={"source_hidden": true}
# Draws the explorer: the zooplankton over space and time.
shades = plt.matplotlib.colors.LinearSegmentedColormap.from_list("h", ["w", plab.COLOURS["h"], "k"])


def empty_strip(figure):
    ax = figure.add_axes((0.09, 0.14, 0.78, 0.82), xlim=(0, 64), ylim=(0, 600))
    ax.set(xlabel="position x (cells); fish on the left", ylabel="time (scaled)")
    scale = plt.cm.ScalarMappable(plt.Normalize(0, 2.7), shades)
    figure.colorbar(scale, figure.add_axes((0.89, 0.14, 0.02, 0.82)), label="h (scaled)")


def draw_strip(figure, model):
    run = plab.simulate(model, {"p": 0.35, "h": 1.0}, times=np.arange(0.5, 600))
    figure.axes[0].pcolorfast((0, 64), (0, 600), run["h"], cmap=shades, vmin=0, vmax=2.7)
    figure.axes[0].axvline(32, color="black", linestyle="--", linewidth=1)


plab.explore(
    plab.TwoHabitats(f=0.05), draw=draw_strip, backdrop=empty_strip, f=(0, 0.8), delay=(0, 4.5)
)

# %% [markdown]
# The paper's Figure 2 sums up many such runs. It keeps only the last profile of each, at $t = 2500$,
# and stacks the profiles by $f$ instead of time. `plab.sweep` calls a function for every combination
# of the values that you name, and returns the results as one array.


# %%
def last_profile(delay, f):
    return plab.simulate(plab.TwoHabitats(f=f, delay=delay), start, times=[2500]).final["h"]


delays, stocks = [0, 2.5, 3.5, 4.5], np.linspace(0, 0.8, 65)[::every]
patterns = plab.sweep(last_profile, delay=delays, f=stocks)

# %% jupyter={"source_hidden": true}
# Draws the last profiles, stacked by f, for each delay.
fig, axes = plt.subplots(1, 4, figsize=(11, 4.2), sharey=True, layout="constrained")
for delay, pattern, ax in zip(delays, patterns, axes, strict=True):
    picture = ax.pcolormesh(np.arange(64) + 0.5, stocks, pattern, cmap=shades, vmin=0, vmax=2.7)
    ax.axvline(32, color="black", linestyle="--", linewidth=1)
    ax.set(title=f"T = {delay}", xlabel="position x (cells)")
axes[0].set_ylabel("fish predation f in the left half (scaled)")
fig.colorbar(picture, ax=axes, label="h at t = 2500 (scaled)")
plt.show()

# %% [markdown]
# Each row is a separate sea. Read the first panel from the bottom up. With few fish the patterns are
# broad and smooth; with more they break into small patches. Higher still, the left half turns evenly
# dark, and at last evenly pale, while the right half stays patchy. With a delay the small patches
# reach almost to the bottom, and at the longer delays evenly spaced bands appear at the top right. The
# paper describes all of this.
#
# **Question 10.A** (2 points). Use the last figure of section 4 in lab 09 to explain the two even blocks
# in the left half of the first panel. Why does the dark block shrink and then vanish as the delay grows?
# Bear in mind that every run starts at $h = 1$, well below the clear state's 1.6 to 1.8.

# %% [markdown]
# **Answer 10.A**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 3. One number for each habitat
#
# To follow a habitat through time, the paper boils its cells down to one number, the *length* of
# their list of values. It is Pythagoras' rule with more than two sides:
#
# $$|h| = \sqrt{h_1^2 + h_2^2 + \dots + h_{32}^2}.$$
#
# ### Exercise 3: the habitats' time series
#
# `run["h"]` is a table with a row for each time and a column for each cell. Return both habitats'
# lengths at every time, for any even number of cells. `h[:, :5]` is the first five columns,
# `h.shape[1]` the number of columns, and `np.sum(table, axis=1)` adds up each row. A slice needs whole
# numbers, so divide with `//`: `10 // 2` is `5`, where `10 / 2` is `5.0`.


# %%
def habitat_lengths(h):
    """Return two arrays over time: the length of h in the left half, and in the right half."""
    return ...  # replace this line with your answer


# %%
lab.check("habitat_lengths")


# %% jupyter={"source_hidden": true}
# Draws both habitats' lengths in two seas, long after the start.
def draw_habitats(ax, model, h0=1.0, one_cell=False):
    """Draw both habitats' lengths, long after the start."""
    run = plab.simulate(model, {"p": 0.35, "h": h0}, times=np.linspace(5000, 5400, 1601))
    lengths = np.hypot.reduce(run["h"].reshape(-1, 2, 32), axis=2)
    ax.plot(run.t, lengths[:, 1], color="0.45", linewidth=0.8, label="without fish")
    ax.plot(run.t, lengths[:, 0], color=plab.COLOURS["h"], linewidth=1.3, label="with fish")
    if one_cell:  # times the root of 32, which is the length of a habitat of such cells
        ax.plot(
            run.t,
            32**0.5 * run["h"][:, 16],
            ":",
            color=plab.COLOURS["h"],
            label="cell 16, to scale",
        )
    ax.set(xlabel="time (scaled)", ylabel="|h| (scaled)")
    ax.label_outer()
    return run


seas = [plab.TwoHabitats(f=0.05), plab.TwoHabitats(f=0.3)]
fig, axes = plt.subplots(2, 1, figsize=(9, 4.4), sharex=True, layout="constrained")
for sea, ax in zip(seas, axes, strict=True):
    run = draw_habitats(ax, sea, one_cell=sea.f > 0.1)
    ax.set_title(f"f = {sea.f}, no delay")
    if lab.passed("habitat_lengths"):
        yours = lab.answer("habitat_lengths")(run["h"])[0]
        ax.plot(run.t[::20], yours[::20], "k.", markersize=3, label="yours")
axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# The upper sea repeats itself. In the lower one, the length of the habitat with fish is nearly flat,
# but a flat length is not a still sea. The dotted line shows one of its cells, which swings as waves
# pass: their crests and troughs cancel in the sum. The other habitat never seems to do the same thing
# twice.
#
# So mixing two regular clocks can make patches that look like disorder. This is a good place to stop.
#
# ## Part 2. Is the disorder chaos, and when does it begin?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# The eye is a poor judge: that could be a very long cycle, or several cycles added together.
#
# ## 4. The test for chaos
#
# A system is *chaotic* if it stays within bounds, yet the tiniest disturbance grows exponentially. So
# make a twin of each sea, add $10^{-10}$ to the zooplankton of a single cell, and follow the *gap*
# between the twins: the length of the difference in $h$. **Predict** its course in each sea.

# %% jupyter={"source_hidden": true}
# Draws the gap between twins in the two seas.
t, start = np.linspace(0, 1500, 1501), {"p": 0.35, "h": 1.0}
seas = [plab.TwoHabitats(f=0.05), plab.TwoHabitats(f=0.3)]
fig, ax = plt.subplots(figsize=(7, 3.8))
for sea, shade in zip(seas, ["0.7", "black"], strict=True):
    settled = plab.simulate(sea, start, times=[3000]).final
    nudged = {"p": settled["p"], "h": settled["h"] + 1e-10 * (np.arange(64) == 40)}
    one, other = (plab.simulate(sea, state, times=t)["h"] for state in (settled, nudged))
    gap = np.linalg.norm(one - other, axis=1)
    ax.semilogy(t, gap, color=shade, linewidth=1, label=f"f = {sea.f}")
ax.set(xlabel="time since the nudge (scaled)", ylabel="gap between the twins (scaled)")
ax.legend()
plt.show()

# %% [markdown]
# In the regular sea the gap stays tiny. In the other it climbs along a roughly straight line, which on
# this logarithmic axis means that it grows as $e^{\lambda t}$. It levels off only when the twins are
# as different as two seas can be. The rate $\lambda$ is the largest *Lyapunov exponent*. It does for
# a whole run what the leading eigenvalue did for an equilibrium:
#
# | the run settles on | a small disturbance | $\lambda$ |
# |:--|:--|:--|
# | an equilibrium | dies away | negative |
# | a cycle | leaves the twin a little ahead or behind for ever | zero |
# | chaos | grows | positive |
#
# ### Exercise 4: a first estimate
#
# Estimate $\lambda$, to within 10%, from a record like the black one. Use only the part where the gap
# is below 0.001: `t[gap < 0.001]` picks out those times. `np.polyfit(x, y, 1)` fits a straight line,
# and returns its slope and then its intercept.


# %%
def gap_exponent(t, gap):
    """Return the exponential rate at which the gap grows while it is small."""
    return ...  # replace this line with your answer


# %%
lab.check("gap_exponent")

# %% [markdown]
# One climb is a small sample, since the gap grows faster at some times than at others. *Benettin's
# method* gets as long a sample as we like, by never letting the gap become large:
#
# 1. Make a twin of the state, a tiny distance away, such as $10^{-8}$. Note that distance.
# 2. Advance both by a time `span`. Note the *stretch*: the new distance over the first one.
# 3. Move the twin back towards the state, along the line between them, until the distance is what it
#    was at first. Keeping the direction matters: the gap has turned to where it grows fastest.
# 4. Repeat from 2. In the end $\lambda$ is the sum of the stretches' logarithms, over the total time.
#
# ### Exercise 5: Benettin's method
#
# The state is one array of any length. `advance(state)` returns the state one `span` later, and the
# distance between two states is `np.linalg.norm(twin - state)`. The check tries your method on small
# systems whose exponents are known, and allows 10%.


# %%
def benettin(advance, state, span, rounds):
    """Return the largest Lyapunov exponent, from this many rounds of steps 2 and 3."""
    return ...  # replace this line with your answer


# %%
lab.check("benettin")

# %% [markdown]
# `plab.lyapunov` uses the same method, after a *transient*: a first stretch of time that it leaves
# out, so that the run can forget its start. With a delay the remembered meals are part of the state,
# so it rescales the gap in those too. Here are the estimates for our two seas.

# %% jupyter={"source_hidden": true}
# Prints each sea's exponent, by the library and by your functions.
for sea in seas:
    print(f"f = {sea.f}: library {plab.lyapunov(sea, start, t_end=7000, transient=3000):z.3f}")
    if lab.passed("benettin"):

        def advance(state, sea=sea):
            end = plab.simulate(sea, {"p": state[:64], "h": state[64:]}, times=[20]).final
            return np.append(end["p"], end["h"])

        settled = plab.simulate(sea, start, times=[3000]).final
        mine = lab.answer("benettin")(advance, np.append(settled["p"], settled["h"]), 20, 200)
        print(f"    your Benettin {mine:z.3f}")
if lab.passed("gap_exponent"):
    print(f"    your slope of the black line {lab.answer('gap_exponent')(t, gap):.3f}")

# %% [markdown]
# The first sea has an exponent of zero, and the second one of about 0.03. Yours may be up to 0.005
# lower, since a new gap first shrinks while it turns. Any two samples also differ a little, so we
# shall call a run chaotic only if $\lambda > 0.005$.
#
# ## 5. Two fates or one?
#
# What a run settles on, be it a point, a cycle or chaos, is called an *attractor*. In lab 09 one water
# had two. The paper's Figure 3 looks for attractors at $f = 0.18$, by trying many values of $h_0$,
# the $h$ with which every cell starts.


# %%
def exponent(delay, h0=1.0, f=0.05, t_end=5000, step=0.01, **others):
    """The Lyapunov exponent over the last 2000 units of one run."""
    model = plab.TwoHabitats(f=f, delay=delay, **others)
    return plab.lyapunov(model, {"p": 0.35, "h": h0}, t_end, transient=t_end - 2000, step=step)


starts = np.linspace(0.1, 3, 30)[::every]
exponents = plab.sweep(lambda delay, h0: exponent(delay, h0, f=0.18), delay=[0, 3.5], h0=starts)

# %% jupyter={"source_hidden": true}
# Draws the exponent of each start, and two runs for each delay.
fig, axes = plt.subplots(3, 2, figsize=(10, 6.8), sharey="row", layout="constrained")
for delay, found, column in zip([0, 3.5], exponents, axes.T, strict=True):
    for index, ax in zip([np.abs(found).argmin(), found.argmax()], column[1:], strict=True):
        draw_habitats(ax, plab.TwoHabitats(f=0.18, delay=delay), starts[index])
        ax.set_title(f"h₀ = {starts[index]:.1f}, λ = {found[index]:z.3f}", fontsize=10)
    column[0].plot(starts, found, "o", color=plab.COLOURS["h"])
    column[0].axhline(0, color="0.5", linewidth=1)
    column[0].set(title=f"T = {delay}", xlabel="start h₀ (scaled)")
    chaotic = found[found > 0.005]
    print(
        f"T = {delay:3}: {len(chaotic)} of {len(starts)} starts are chaotic, λ near {chaotic.mean():.3f}"
    )
axes[0, 0].set_ylabel("exponent λ (scaled)")
axes[1, 1].legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# The top row has one dot for each start. Below it are the runs whose exponents are nearest to zero
# and largest. Without delay the dots lie on two levels: a cycle and chaos exist side by side, and starts
# that are close together can end on either. With $T = 3.5$ every start is chaotic. Both findings are
# the paper's. Notice that the delay makes chaos more common, but not faster: $\lambda$ is halved.
#
# **Question 10.B** (2 points). A colleague runs the chaotic sea with $T = 3.5$ in another program, and
# her $h$ at $t = 5000$ is nothing like yours. Use $\lambda$ to estimate how long a rounding error of
# $10^{-16}$ takes to grow to 1. Must one of you have a bug, and what should you compare instead?

# %% [markdown]
# **Answer 10.B**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 6. A result that does not replicate
#
# The paper's last figure, Figure 4, is for few fish, $f = 0.05$. It reports a regular sea for short
# delays, and chaos once $T$ passes **2.25**. Let us measure that onset ourselves.
#
# ### Exercise 6: find the onset
#
# Exponents are costly, so search by *bisection*: try the middle of a range that holds the onset, keep
# the half that still holds it, and repeat. You are handed `exponent_at(delay)`. The sea is regular at
# `low` and chaotic at `high`, which are at most 5 apart. Find the onset to within 0.02, with no more
# than 15 calls. An estimate of zero is never exactly zero, so use the rule that ends section 4.


# %%
def chaos_onset(exponent_at, low, high):
    """Return the delay at which the sea turns chaotic."""
    return ...  # replace this line with your answer


# %%
lab.check("chaos_onset")

# %% [markdown]
# Bisection trusts that there is just one onset, so we check it against a plain scan, from two starts.

# %% jupyter={"source_hidden": true}
# Draws the exponent against the delay, and three of the runs.
scanned = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 1.75, 2, 2.25, 2.5, 3]
scan = plab.sweep(exponent, h0=[1.0, 3.0], delay=scanned)

fig, axes = plt.subplot_mosaic("AB;AC;AD", figsize=(11, 5), layout="constrained")
ax = axes["A"]
ax.plot(scanned, scan[0], "o-", color=plab.COLOURS["h"], label="h₀ = 1")
ax.plot(scanned, scan[1], "s:", color="0.3", markerfacecolor="none", label="h₀ = 3")
ax.axvline(2.25, color="black", linestyle="--", label="published onset")
if lab.passed("chaos_onset"):
    my_onset = lab.answer("chaos_onset")(exponent, 0, 3)
    ax.axvline(my_onset, color=plab.COLOURS["N"], label=f"your onset, {my_onset:.2f}")
ax.set(xlabel="delay T (scaled)", ylabel="exponent λ (scaled)", title="f = 0.05")
ax.legend(loc="lower center")
for delay, name in zip([0.2, 1, 2.5], "BCD", strict=True):
    draw_habitats(axes[name], plab.TwoHabitats(f=0.05, delay=delay))
    axes[name].set(title=f"T = {delay}", ylabel="|h| (scaled)", ylim=(0, 13))
    axes[name].tick_params(labelleft=True)
axes["B"].legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()
for h0, row in zip([1, 3], scan, strict=True):
    first = np.argmax(row > 0.005)
    print(f"From h₀ = {h0}, chaos begins between T = {scanned[first - 1]} and {scanned[first]}.")

# %% [markdown]
# We agree with the paper that a short delay leaves the sea regular and a long one makes it chaotic.
# But our onset is near 0.3, a little earlier or later according to the start, and not 2.25. At
# $T = 1$, which should be regular, both habitats are plainly not. (At $T = 0.2$ the flat length again
# hides a regular wave.)
#
# When a replication fails, suspect yourself first. Is our chaos an error of Euler's method? A long
# transient that would die away? An unlucky start, which the paper does not state? An effect of cells
# that are too coarse? Each suspect can be tested, by changing that one thing at delays where we and
# the paper disagree. (Halving the cells takes four times the $d$ for the same mixing.) **Predict**
# which, if any, will bring the exponent to zero.

# %%
suspects = {
    "nothing changed": {},
    "a quarter of the step": {"step": 0.0025},
    "a run five times as long": {"t_end": 25_000},
    "a start of h = 0.1": {"h0": 0.1},
    "cells half as long": {"cells": 128, "d": 0.2},
}
verdicts = plab.sweep(lambda name, T: exponent(T, **suspects[name]), name=list(suspects), T=[1, 2])
print(f"{'exponent at':26}T = 1   T = 2")
for name, row in zip(suspects, verdicts, strict=True):
    print(f"{name:26}{row[0]:.3f}   {row[1]:.3f}")

# %% [markdown]
# None does. Finer cells do change the size of the exponent, a warning that 64 cells are a coarse
# picture of a smooth sea, but the chaos stays. So the result belongs to the equations and values as
# printed, and not to our way of solving them.
#
# Could the paper's figure have been made with values other than the printed ones? Section 2 suggests
# where to look. Chaos came when mixing could not keep two clocks in step, so fewer fish or stronger
# mixing should put it off. We tried several values, and picked the two below for what they give.

# %% jupyter={"source_hidden": true}
# Draws the same scan with fewer fish, and with stronger mixing.
changes = {"f = 0.01 instead of 0.05": {"f": 0.01}, "d = 0.5 instead of 0.05": {"d": 0.5}}
tried = [0, 0.5, 1, 1.5, 1.75, 2, 2.25, 2.5, 3]
others = plab.sweep(lambda name, T: exponent(T, **changes[name]), name=list(changes), T=tried)

fig, ax = plt.subplots(figsize=(7, 3.8))
ax.plot(scanned, scan[0], "o-", color=plab.COLOURS["h"], label="as printed")
for name, row, style in zip(changes, others, ["s--", "^:"], strict=True):
    ax.plot(tried, row, style, color="0.3", markerfacecolor="white", label=name)
ax.axvline(2.25, color="black", linestyle="--", linewidth=1, label="published onset")
ax.set(xlabel="delay T (scaled)", ylabel="exponent λ (scaled)")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# Either change, by itself, moves the onset close to the published one.
#
# **Question 10.C** (3 points). A classmate says: "So the paper has a misprint. Set $d = 0.5$ and report
# that we replicated it." What is wrong with that? Write the two or three sentences that you would put
# in a report instead. Does the disagreement threaten the paper's conclusion, that real maturation
# times ($T$ = 2.6 to 4.3) are long enough to make plankton chaotic?

# %% [markdown]
# **Answer 10.C**
#
# *Double-click this cell and replace this line with your answer.*

# %% [markdown]
# ## 7. Your own water
#
# Your strip of sea has its own fish stock and delay. The other values are the paper's.

# %%
water

# %% [markdown]
# ### Exercise 7: how soon do your clocks drift apart?
#
# Imagine a wall between your two habitats, so that each is a stirred `plab.FishPlankton` with your
# delay, one with your fish and one with none. Both settle on cycles. If they peak together today, how
# long is it, in scaled time, until the faster has made exactly one cycle more than the slower? The
# shorter this time, the harder it is for mixing to hold them together.
#
# `plab.limit_cycle(model, start).period` measures a period. Be right to within 1%. The answer rests on a
# small difference, so keep three decimals in each period.


# %%
my_drift_time = ...  # replace the dots with your answer

# %%
lab.check("my_drift_time")

# %% [markdown]
# ## Summary
#
# - Diffusion joins stirred cells into a sea. Habitats that cycle at different speeds send out waves,
#   and the waves can break into patches, with no help from the weather.
# - Chaos is a positive Lyapunov exponent. It limits any forecast, so compare chaotic runs by their
#   statistics.
# - With few fish ($f$ up to 0.18 here), a delay makes chaos more common.
# - When a result does not replicate, test your own work, report both values, and tune nothing.

# %%
lab.progress()

# %% [markdown]
# ## Going further: one more suspect (optional)
#
# Perhaps the paper's program used a fixed lag in place of the mean? The library cannot test that, but
# you can. Write the whole lattice, with grazers that grow on the meal of `lag` steps ago, or on the
# first meal while the run is younger than that. The $f$ of each cell is `model.fish`. Then run
# `plab.TwoHabitats(f=0.05)` from the start of section 1, for 100,000 steps of 0.01 with `lag = 100`, and
# plot the last profile: is it smooth? From lab 09, did you expect a fixed lag to move the onset towards
# the paper's, or away?


# %%
def lagged_lattice(model, p, h, dt, steps, lag, laplacian):
    """Return the array h after this many Euler steps from the arrays p and h."""
    return ...  # replace this line with your answer


# %%
lab.check("lagged_lattice")

# %% [markdown]
# ## References
#
# - Medvinsky, A. B., Tikhonova, I. A., Li, B.-L. and Malchow, H. (2004). Time delay as a key factor
#   of model plankton dynamics. *Comptes Rendus Biologies* 327, 277-282.
#   doi:10.1016/j.crvi.2003.11.013. The model and Figures 2 to 4 are theirs. They give an exponent for
#   each habitat; ours is for the whole sea.
# - In the course's manual, the page *Maturation delay and chaos* lists more suspects that were tested.
