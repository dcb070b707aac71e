# %% [markdown]
# # Lab 00. Start here
#
# Plankton feed nearly everything in the sea, and they live so fast that a bloom can rise and
# vanish between two visits of a research ship. To understand them we build models: a few equations
# that say who eats what. In this course you write those equations yourself, run them, and find
# out why blooms come, why they crash, and why so many kinds of plankton share one drop of water.
#
# **You will learn to** run a cell, answer an exercise, check it, ask for help, and hand in.
#
# **Time:** about 35 minutes. **Before this:** a little Python (numbers, lists and functions). The
# [glossary](glossary.md) explains the course's terms.
#
# ## 1. Run a cell
#
# This page is a *notebook*: a column of cells that hold text or code. Click the code cell below and
# press **Shift+Enter**. That runs it and moves on. While it works, the bracket to its left shows
# `[*]`, and then a number. Every lab starts with a cell like this one, which loads the tools.

# %%
import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("00_start_here")

# %% [markdown]
# Next, put your name or student number between the quotes, as in `student = "20261234"`, and run
# the cell. It gives you a water body of your own, which one exercise in each lab is about. Use the
# same name throughout: another name gives other water.

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## 2. Answer, and check
#
# A well-fed alga divides in two about once a day. If it divides $d$ times a day, then after $t$
# days each cell has become $2^{d\,t}$ cells. Python writes the power $2^x$ as `2**x`.
#
# The next cell is *folded*, so that only its first line shows. Code that merely draws a figure is
# folded throughout the course. Run it like any other cell; you need not read it, but a click opens
# it.

# %% jupyter={"source_hidden": true}
# Draws the descendants of one cell over a week.
week = np.linspace(0, 7, 100)
fig, ax = plt.subplots(figsize=(6, 3))
ax.plot(week, 2**week, color=plab.COLOURS["P"])
ax.set(xlabel="time (days)", ylabel="descendants of one cell")
plt.show()
print(f"After a week at one division a day: {2**7} cells")

# %% [markdown]
# Little seems to happen for days, and then the curve shoots up. That is why blooms look sudden.
#
# ### Exercise 1: counting cells
#
# An exercise is a cell with `...` where your answer belongs. Replace the dots with a formula for
# the number of cells, and run the cell. Keep the `def` line as it is, because the check finds your
# function by its name. You may write as many lines before the `return` as you like. The numbers
# need not be whole, so do not round.


# %%
def cells_after(cells, divisions_per_day, days):
    """Return how many cells there are after `days`, if there are `cells` at the start."""
    ### BEGIN SOLUTION
    # Each division doubles the count. Python writes a power as **.
    return cells * 2 ** (divisions_per_day * days)
    ### END SOLUTION


# %% [markdown]
# Now run the check. It calls your function with numbers of its own, and tells you how it did.
# Checking is free, so try a wrong answer on purpose, such as `cells * 2 * divisions_per_day * days`,
# and read what it says. **After each change, run your answer's cell again**, and then the check.

# %%
lab.check("cells_after")

# %% [markdown]
# ## 3. When you are stuck
#
# `lab.hint("cells_after")` gives a nudge, and a stronger one each time you run it. After that,
# `lab.solution("cells_after")` shows a worked answer. Neither costs points. To try them, remove the
# `#` from a line below and run the cell. In the other labs, make a cell for them with the **+**
# button in the toolbar.
#
# A stuck exercise never blocks you: the rest of a lab works whether you have solved it or not.

# %%
# lab.hint("cells_after")
# lab.solution("cells_after")

# %% [markdown]
# ### Exercise 2: your own pond
#
# Here is a litre of your own water:

# %%
water

# %% [markdown]
# It turns visibly green at a million cells, which Python writes `1e6`. How many days does that take,
# with the fraction of a day? Some exercises, like this one, ask for a number in place of a function.
# Write a formula with `water.cells` and `water.divisions_per_day`, or type the number to four
# significant figures. `np.log2(x)` tells you how many doublings multiply something by `x`.

# %%
### BEGIN SOLUTION
# The count must grow by the factor 1e6 / cells, which takes log2 of that many divisions.
my_days_to_green = np.log2(1e6 / water.cells) / water.divisions_per_day
### END SOLUTION

# %%
lab.check("my_days_to_green")

# %% [markdown]
# ## 4. Explore, and explain
#
# Every lab has an *explorer*, a figure with sliders. This one is a preview of lab 01: phytoplankton
# $P$ grow in a sealed bottle on a dissolved nutrient $N$. Run the cell, then drag the sliders.
# `u_max` is the fastest that the phytoplankton can grow.

# %%
plab.explore(plab.NP(), {"N": 2.0, "P": 0.01}, t_end=30, N=(0.5, 4), u_max=(0.4, 2))

# %% [markdown]
# Some questions want words. Double-click the cell marked **Answer**, type below its label, and
# press Shift+Enter. Leave the label there, so that your instructor's tools can find what you wrote.
# If you are studying alone, write your answer first and then mark it yourself against
# `lab.solution("00.A")`.
#
# **Question 00.A** (1 point). With the sliders as you found them, the curve of $P$ starts like the
# doubling curve of section 2. Why does it level off?

# %% [markdown]
# **Answer 00.A**
#
# ### BEGIN SOLUTION
# The phytoplankton are made from the nutrient, so as $P$ rises $N$ falls. When little is left, they
# grow only as fast as they die.
# ### RUBRIC
# - Says that the nutrient runs low, which limits growth.
# ### END SOLUTION

# %% [markdown]
# ## 5. Finish, and hand in
#
# The last code cell of each lab sums up how you are doing.

# %%
lab.progress()

# %% [markdown]
# A notebook remembers whatever you have run, even from cells that you have since changed or
# deleted. Your instructor gets only the cells. So before you hand in:
#
# 1. Choose **Kernel > Restart Kernel and Run All Cells** (in Colab, **Runtime > Restart session and
#    run all**). The *kernel* is the Python behind the page. Then read the summary again.
# 2. Save, with **Ctrl+S**, or **Cmd+S** on a Mac.
# 3. Choose **File > Download**, and hand in that `.ipynb` file.
#
# If the course runs from a web page, with nothing installed, your browser may be the only place
# that holds your work, and browsers sometimes clear their storage. Download your notebook after
# every sitting.
#
# If it runs on your own computer or a JupyterHub, you can also see the very score that the grader
# will give. Open **File > New > Terminal** and type
# `python -m plankton_lab check 00_start_here.ipynb` (or `python3`, if `python` is not found).
# Without a terminal, step 1 serves the same purpose.
#
# | if | then |
# |:--|:--|
# | a cell shows `[*]` for minutes | press stop (■) or restart the kernel; look for an endless loop |
# | `NameError: name 'lab' is not defined` | run the cells above; a reopened notebook has forgotten them |
# | the sliders are missing, or do nothing | run the first cell, and then the explorer's cell |
# | you deleted a cell by mistake | choose **Edit > Undo Cell Operation** |
# | you want a fresh copy of a lab | rename yours; in the terminal, `python -m plankton_lab copy .` |
# | the same, without a terminal | rename yours; fetch the lab again from where you first got it |
#
# ## The course map
#
# Do labs 01 to 04 in order. They follow a university lecture (Choi 2025), called "the lecture" from
# here on; you do not need to have heard it. Labs 05 to 12 are four pairs, on seasons, coexistence,
# delay and noise. Each pair follows one research study, and you can take the pairs in any order.
# Labs 13 to 15 leave the bottle for the open sea, and for measurements. Each lab says at its top
# what it builds on, and a long one is divided into two sittings.
#
# | lab | the question | minutes |
# |:--|:--|--:|
# | [01](01_nutrient_phytoplankton.ipynb) | What ends a bloom? | 50 + 65 |
# | [02](02_npz.ipynb) | Who survives when a grazer joins? | 55 + 60 |
# | [03](03_oscillations.ipynb) | Why does rich water swing? | 80 + 55 |
# | [04](04_prey_avoidance.ipynb) | Can a slow alga win by tasting bad? | 65 + 55 |
# | [05](05_seasonal_chain.ipynb) | When does the spring bloom come? | 70 + 75 |
# | [06](06_seasonal_succession.ipynb) | Who follows whom? | 65 + 55 |
# | [07](07_pft_invasion.ipynb) | Can the rare one grow? | 75 + 85 |
# | [08](08_pft_rarity.ipynb) | How rare is coexistence? | 80 + 70 |
# | [09](09_maturation_delay.ipynb) | What does growing up do to stability? | 85 + 65 |
# | [10](10_patchy_chaos.ipynb) | Is it chaos? | 60 + 85 |
# | [11](11_harvest.ipynb) | Can harvesting calm a bloom? | 85 + 70 |
# | [12](12_stochastic_npz.ipynb) | What does noise change? | 80 + 85 |
# | [13](13_spring_bloom.ipynb) | Why does the ocean bloom in spring? | 65 + 65 |
# | [14](14_deep_maximum.ipynb) | Why does chlorophyll peak far below the surface? | 70 + 50 |
# | [15](15_fitting.ipynb) | Does the model fit? | 55 + 40 |
