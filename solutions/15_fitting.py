# %% [markdown]
# # Lab 15. Does the model fit?
#
# So far, every parameter was handed to you. In research you have a few noisy counts, and must work
# back from them to the rates. A computer will always find a best fit. Whether that fit means
# anything is for you to find out. In this lab you meet three good-looking fits that mislead, and the
# test that unmasks each. It ends with a project on a model and data of your own.
#
# **You will learn to**
#
# - measure the misfit between a model and counts that have gaps;
# - try a method on data whose true parameters you know;
# - recognise parameters that the data cannot separate;
# - judge a fit by its parameters and its forecast, and not by its misfit alone.
#
# **Time:** about 95 minutes, in two sittings of 55 and 40. **Before this:** labs 02 and 03. New
# words are in the [glossary](glossary.md). All the data in the two sittings are *synthetic*: the
# notebook makes them.

# %%
import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("15_fitting")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. Can the data tell us the parameters?
#
# ## 1. How far off is a model?
#
# Plankton counts range over powers of ten, and their errors grow with them. To give 2 where 1 was
# counted is as bad as to give 0.02 for 0.01. So we compare by ratios. The *residual* of one count is
# $\ln(\text{modelled}/\text{observed})$, and the *misfit* is the root mean square of the residuals:
#
# $$\text{rms} = \sqrt{\frac{1}{n}\sum_{i=1}^{n}
#   \left(\ln\frac{\text{modelled}_i}{\text{observed}_i}\right)^2}.$$
#
# An rms of 0.2 means that the model is typically off by about 20%.
#
# ### Exercise 1: the misfit
#
# Samples get spilt. A missing count is `np.nan`, and $n$ is the number of counts that are there.
# `np.isnan(observed)` is true at the gaps, and `np.nanmean` takes a mean that skips them.


# %%
def log_misfit(modelled, observed):
    """Return the rms of the residuals. Both are arrays, and `observed` may hold np.nan."""
    ### BEGIN SOLUTION
    residuals = np.log(modelled / observed)  # nan wherever the count is missing
    # Square first, so that misses above and below cannot cancel.
    return np.sqrt(np.nanmean(residuals**2))
    ### END SOLUTION


# %%
lab.check("log_misfit")

# %% [markdown]
# ## 2. A twin experiment
#
# Before you trust a method with real data, try it where you know the answer. Run the model with
# chosen parameters, spoil the result with noise, and see whether a fit gets those parameters back.
# This is a *twin experiment*. If it fails, real data will do no better.
#
# Noise that suits our misfit multiplies each true value by $e^{\sigma\epsilon}$. Here $\sigma$ is
# its strength, and $\epsilon$ is a fresh standard normal number for each count.
#
# ### Exercise 2: make some data
#
# `rng` is a random generator, and `rng.standard_normal(5)` gives five such numbers.


# %%
def noisy_counts(truth, sigma, rng):
    """Return the array `truth` as it would be counted, with noise of strength sigma."""
    ### BEGIN SOLUTION
    # One number for each count. The exponential is positive, so no count can be negative.
    return truth * np.exp(sigma * rng.standard_normal(len(truth)))
    ### END SOLUTION


# %%
lab.check("noisy_counts")

# %% [markdown]
# Our twin is the bottle of lab 02, whose grazers have the top rate $R_m = 0.5$ per day and the Ivlev
# constant $\Lambda = 1$. We count $P$ and $Z$ every second day, with $\sigma = 0.2$. A
# `plab.Observations` holds the times and the counts.


# %% jupyter={"source_hidden": true}
# Makes twin_data(N), the synthetic counts of a bottle that starts with the nutrient N.
def twin_data(N):
    days = np.arange(2.0, 61, 2)
    truth = plab.simulate(plab.NPZ(), {"N": N, "P": 0.01, "Z": 0.01}, times=days)
    spoilt = np.random.default_rng(0).lognormal(0, 0.2, (2, len(days))) * [truth["P"], truth["Z"]]
    data = plab.Observations(days, P=spoilt[0], Z=spoilt[1])
    data.labels = {"t": "time (days)", "P": "P (µM N)", "Z": "Z (µM N)"}
    return data


# %%
poor_start, poor_data = {"N": 1.0, "P": 0.01, "Z": 0.01}, twin_data(1.0)
plab.plot(poor_data, log=True)
plt.show()

# %% [markdown]
# ## 3. Searching for the best value
#
# Now forget $R_m$. The plainest way to find it again is to try many values, and keep the best.
#
# ### Exercise 3: a search
#
# You are given a function `misfit`, which takes one value of a parameter and returns the rms, and an
# array of `values` to try.


# %%
def best_value(misfit, values):
    """Return the one of `values` that has the lowest misfit."""
    ### BEGIN SOLUTION
    scores = [misfit(value) for value in values]
    # argmin gives the place of the lowest score. We want the value in that place.
    return values[np.argmin(scores)]
    ### END SOLUTION


# %%
lab.check("best_value")


# %% jupyter={"source_hidden": true}
# Draws the misfit of the twin against r_m, with every other parameter at its true value.
def twin_misfit(data, N, **parameters):
    run = plab.simulate(
        plab.NPZ(**parameters), {"N": N, "P": 0.01, "Z": 0.01}, times=data.t, tolerance=1e-5
    )
    gaps = [run.log10(name) - np.log10(data[name]) for name in "PZ"]
    return np.log(10) * np.linalg.norm(gaps) / np.sqrt(np.size(gaps))


rates = np.linspace(0.3, 1.0, 141)
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.plot(rates, [twin_misfit(poor_data, 1.0, r_m=r) for r in rates], color=plab.COLOURS["Z"])
ax.axhline(0.2, color="0.5", linestyle=":", label="the noise")
ax.set(xlabel="top grazing rate r_m (1/day)", ylabel="misfit (rms)", ylim=(0, None))
ax.legend(loc="upper right")
plt.show()
if lab.passed("best_value"):
    found = lab.answer("best_value")(lambda r: twin_misfit(poor_data, 1.0, r_m=r), rates)
    print(f"Your search finds r_m = {found:.3f}.")

# %% [markdown]
# The valley is sharp, and lies close to the true 0.5. Its floor is near the noise, which no right model
# can get much below.
#
# ## 4. Two parameters at once
#
# A grid of 141 values for each of five parameters would take 56 billion runs. `plab.fit` walks
# downhill instead. It does so from several starting points, since there may be more than one valley.
# You give each unknown parameter its lowest and highest plausible value.
#
# **Predict:** with 60 counts, how closely will it find $R_m$ and $\Lambda$ together?

# %%
unknown = {"r_m": (0.1, 5), "ivlev": (0.1, 5)}
poor_fit = plab.fit(plab.NPZ(), poor_start, poor_data, parameters=unknown, starts=6)
poor_fit

# %% [markdown]
# The warning above is part of the result. The misfit is as low as before, but $R_m$ is now anywhere from
# 0.38 to 0.99. That is its *95% interval*: one made in this way holds the truth in about 19
# experiments of 20. The two estimates have a correlation of almost $-1$, so an error in one is made
# good by an opposite error in the other. The data do not *identify* them.
#
# ### Exercise 4: two grazers that look alike
#
# A grazer eats at the rate $R_m (1 - e^{-\Lambda P})$. For small $x$, $1 - e^{-x}$ is nearly $x$.
# A second grazer has the Ivlev constant `other_ivlev`. Which top rate makes it eat just as fast as
# the first, as long as food is scarce?


# %%
def look_alike_rate(r_m, ivlev, other_ivlev):
    """Return the top rate of the second grazer."""
    ### BEGIN SOLUTION
    # On scarce food the rate is r_m * ivlev * P, so only the product shows. Keep it the same.
    return r_m * ivlev / other_ivlev
    ### END SOLUTION


# %%
lab.check("look_alike_rate")

# %% [markdown]
# Try it in the explorer, where the dots are counts and the lines are your model. At `N = 1`, set
# `ivlev` to 0.5, and move `r_m` until the lines fit. Then raise the bottle's nutrient to 4, which
# makes new counts with the same true grazer. Can any `r_m` fit them as well as the truth does?


# %% jupyter={"source_hidden": true}
# Draws the explorer: the twin's counts, and a model to fit to them by hand.
def empty_bottle(figure):
    ax = figure.add_axes((0.09, 0.14, 0.8, 0.76), xlim=(0, 61), ylim=(1e-3, 6), yscale="log")
    ax.set(xlabel="time (days)", ylabel="concentration (µM N)")
    for name in "PZ":
        ax.plot([], [], color=plab.COLOURS[name], label=name)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_bottle(figure, model, N):
    (ax,), data = figure.axes, twin_data(N)
    run = plab.simulate(model, {"N": N, "P": 0.01, "Z": 0.01}, t_end=60, tolerance=1e-5)
    for name in "PZ":
        ax.plot(data.t, data[name], "o", color=plab.COLOURS[name], markersize=4)
        ax.plot(run.t, run[name], color=plab.COLOURS[name])
    ax.set_title(f"rms {twin_misfit(data, N, r_m=model.r_m, ivlev=model.ivlev):.2f}")


plab.explore(
    plab.NPZ(), draw=draw_bottle, backdrop=empty_bottle, r_m=(0.3, 1.2), ivlev=(0.3, 2), N=(1, 4, 1)
)

# %% [markdown]
# **Question 15.A** (3 points). Why can the poor bottle not separate $R_m$ from $\Lambda$? Why can
# the rich one? You have money either to count the poor bottle twice as often, or to run the rich one
# once. Which do you choose, and why?

# %% [markdown]
# **Answer 15.A**
#
# ### BEGIN SOLUTION
# In the poor bottle P stays below 1, on the nearly straight part of the grazing curve. There the
# rate depends mostly on the product of the two, so pairs with about the same product give about the
# same counts. In the rich bottle P climbs to nearly 4 and sates the grazers, which shows the top
# rate by itself. I would run the rich bottle. Twice as many counts narrow an interval only by the
# square root of 2, and still say little about a sated grazer. The rich bottle gives both to about 1%.
# ### RUBRIC
# - Says that on scarce food only the product of the two parameters matters.
# - Says that the rich bottle has enough food to saturate grazing, which shows the top rate.
# - Chooses the rich bottle, because more of the same data adds little of the missing information.
# ### END SOLUTION

# %% [markdown]
# A close fit does not mean well-known parameters. A twin experiment tells you so before you fill a
# single bottle. This is a good place to stop.
#
# ## Part 2. Can the fit forecast?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# ## 5. A fit of your own
#
# Your name has given you a bottle with nutrient and algae but no grazers, as in lab 01. It began
# with the nutrient `water.N` and with $P = 0.01$. Its algae were counted on days 2, 3, 5 and 6.

# %%
water

# %% [markdown]
# ### Exercise 5: how fast do your algae take up nutrient?
#
# Put your counts into `plab.Observations(days, P=counts)`. Fit `u_max` of `plab.NP()`, between 0.1
# and 5, after the pattern of section 4. The result's `.parameters` is a dictionary. Keep at least
# three significant figures.

# %%
### BEGIN SOLUTION
my_data = plab.Observations([2, 3, 5, 6], P=[water.P2, water.P3, water.P5, water.P6])
my_fit = plab.fit(plab.NP(), {"N": water.N, "P": 0.01}, my_data, parameters={"u_max": (0.1, 5)})
my_uptake_rate = my_fit.parameters["u_max"]
### END SOLUTION

# %%
lab.check("my_uptake_rate")

# %% [markdown]
# ## 6. When the model is not the truth
#
# In a twin experiment the model is right by design. Real data are never so kind. The next record is
# synthetic too, but it was made with one process that the model lacks. You will be told which.
#
# A *chemostat* is a vessel through which fresh medium is pumped. This one holds nitrogen $N$, algae
# $P$, and rotifers $Z$, which are tiny animals that live for a week or two.

# %%
plab.Chemostat()


# %% jupyter={"source_hidden": true}
# Makes `record`, 65 days of synthetic counts, and its `vessel_start`. Unfold it after section 7.
class Weakening(plab.Chemostat):
    def rates(self, t, state):
        today = plab.Chemostat(**self.parameters | {"u_max": self.u_max * (1 - 0.004 * t)})
        return today.rates(t, state)


vessel_start, counted = {"N": 40.0, "P": 0.23, "Z": 7.8}, np.arange(65.0)
secret = Weakening(u_max=2.3, r_max=2.2, k_p=0.8, q_p=47, y_z=36)
truth = plab.simulate(secret, vessel_start, times=counted)
errors = np.random.default_rng(0).lognormal(0, 0.2, (2, 65))
record = plab.Observations(counted, P=truth["P"] * errors[0], Z=truth["Z"] * errors[1])
record.labels = {"P": "P (10⁶ cells/ml)", "Z": "Z (per ml)"}

# %% [markdown]
# We fit five parameters to the first half of the record, and lock the second half away.

# %%
early, late = record[record.t <= 32], record[record.t > 32]
bounds = {"u_max": (1, 6), "r_max": (0.5, 5), "k_p": (0.05, 5), "q_p": (10, 200), "y_z": (5, 200)}
five = plab.fit(plab.Chemostat(), vessel_start, early, parameters=bounds, starts=6)
plab.plot(five)
plt.show()
five

# %% [markdown]
# The lines follow the cycles, and the rms of 0.20 is that of the counting noise. We held the
# rotifers' death rate `m_z` at 0.15 per day, a mean life of about a week. What if the data may choose
# that too?

# %%
freed = bounds | {"m_z": (0.001, 3)}
six = plab.fit(five.model, vessel_start, early, parameters=freed, starts=6)
print(f"Five parameters: rms {five.rms:.3f}. Six: rms {six.rms:.3f}.")
print(f"The rotifers now live for {1 / six.parameters['m_z']:.0f} days.")

# %% [markdown]
# **Question 15.B** (2 points). The fit with six parameters has the lower misfit. Why is that no
# evidence that it is the better model? Which of the two would you report, and why?

# %% [markdown]
# **Answer 15.B**
#
# ### BEGIN SOLUTION
# The six-parameter model can always do what the five-parameter one does, by leaving `m_z` at 0.15. So
# its best misfit can only be equal or lower, whether or not the new value is true. Here it bends
# `m_z` to imitate noise, or some process that the model lacks. The value ends on its bound, and gives
# years of life to an animal that lives a week or two. I would report the fit with `m_z` held at a
# value known from elsewhere, and say that the data pull against it.
# ### RUBRIC
# - Says that freeing a parameter can never raise the best misfit, so a fall proves little.
# - Rejects the six-parameter fit because its death rate is impossible, or lies on its bound.
# ### END SOLUTION

# %% [markdown]
# ## 7. The forecast
#
# The hardest test is on data that the fit has never seen. To judge the score we need a rival, and
# the simplest knows no biology. It forecasts that each series will stay at one constant level: the
# one with the lowest misfit to the past counts.
#
# ### Exercise 6: the rival
#
# A sum of squared differences is least at the mean. But our misfit takes differences of
# *logarithms*. Which constant is best, then?


# %%
def best_constant(counts):
    """Return the one level with the lowest misfit to `counts`, an array that may hold np.nan."""
    ### BEGIN SOLUTION
    # The best logarithm is the mean logarithm. Undoing it gives the geometric mean.
    return np.exp(np.nanmean(np.log(counts)))
    ### END SOLUTION


# %%
lab.check("best_constant")

# %% [markdown]
# **Predict** the winner on days 33 to 64: five fitted parameters and three equations, or two flat lines?

# %% jupyter={"source_hidden": true}
# Draws both forecasts against the half of the record that was locked away.
from scipy.stats import gmean

onward = plab.simulate(five.model, vessel_start, t_end=64)
fig, panels = plt.subplots(2, figsize=(8, 4.8), sharex=True, layout="constrained")
misses = {"model": [], "constant": []}
for name, unit, ax in zip("PZ", ("10⁶ cells/ml", "per ml"), panels, strict=True):
    level = gmean(early[name])
    ax.axvspan(32.5, 65, color="0.5", alpha=0.12, linewidth=0)
    ax.plot(record.t, record[name], "o", color=plab.COLOURS[name], markersize=4, label="counted")
    ax.plot(onward.t, onward[name], color=plab.COLOURS[name], label="model")
    ax.axhline(level, color="0.5", linestyle="--", label="constant")
    ax.set(ylabel=f"{name} ({unit})", yscale="log", xlim=(0, 65))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    misses["model"] += [*np.log(np.interp(late.t, onward.t, onward[name]) / late[name])]
    misses["constant"] += [*np.log(level / late[name])]
panels[0].set_title("fitted on the white half, forecast on the grey")
panels[1].set_xlabel("time (days)")
plt.show()
for rival, missed in misses.items():
    print(
        f"The {rival}'s forecast has an rms of {np.linalg.norm(missed) / len(missed) ** 0.5:.2f}."
    )

# %% [markdown]
# The flat lines win. Here is the secret: in this vessel the algae's top growth rate falls by 0.4% of
# its first value each day, as it might if they evolved a costly defence.
#
# **Question 15.C** (3 points). The model still draws cycles, and the constant has none. How can it
# lose? Why did the close fit to the first half not reveal the missing process? Name one thing for
# which you would still use the model.

# %% [markdown]
# **Answer 15.C**
#
# ### BEGIN SOLUTION
# The vessel's cycles slowly change their period, so the model drifts out of step. It then puts peaks
# where the troughs are, and misses by the whole swing, while the constant misses by only half of it.
# In the first half the change was small, and the fit hid it in parameters that suit the average of
# those days. The model still explains why algae and rotifers cycle, with the rotifers behind, and it
# can forecast the next few days.
# ### RUBRIC
# - Says that the forecast drifts out of phase, which costs more than having no cycle.
# - Says that fitted parameters absorb a slow change over the days that they are fitted to.
# - Names a fair use, such as a short forecast, or explaining the cycle and its rough period.
# ### END SOLUTION

# %% [markdown]
# ## Summary
#
# - Compare counts by their ratios, and try your method on a twin first.
# - Data fix only those combinations of parameters that the experiment puts to work.
# - Judge a fit by its parameters and their bounds, as well as by its misfit.
# - Keep data back, and make the forecast beat a simple rival.

# %%
lab.progress()

# %% [markdown]
# ## Project: your model and your data (optional)
#
# Allow an afternoon. The three cells below are a small project that works. Replace one piece at a
# time, and run it after each change.
#
# **Step 1. Read your file.** Put it beside this notebook, and give its name in place of `example`.
# It may be a `.csv`, a text table or an `.xlsx`. Read what the cell says it skipped, and look at the
# dots. Dates become days since the first.

# %%
import io

example = io.StringIO("""Synthetic counts from a flask
date;cells (1000/ml)
13.03.26;1,1
14.03.26;1,7
16.03.26;6,4
17.03.26;
18.03.26;15,2
20.03.26;31
22.03.26;44
24.03.26;46
27.03.26;53
""")
project_data = plab.read_observations(example, time="date", columns={"P": "cells"})
plab.plot(project_data)
plt.show()

# %% [markdown]
# **Step 2. Write the simplest model that could answer your question.** Draw its boxes and arrows
# first, and give every parameter a unit. Begin with no more than three unknown ones.


# %%
class Flask(plab.Model):
    states = ("P",)
    growth = 0.5  # per day
    capacity = 30.0  # 1000 cells/ml

    def rates(self, t, state):
        (P,) = state
        return [self.growth * P * (1 - P / self.capacity)]


# %% [markdown]
# **Step 3. Fit, and keep the end back.** A state that is named among the unknowns has its start
# fitted. If you measured something that is not a state, see `observe=` in `help(plab.fit)`.

# %%
fitted, kept = project_data[project_data.t <= 9], project_data[project_data.t > 9]
project_bounds = {"growth": (0.05, 5), "capacity": (5, 500), "P": (0.1, 10)}
project = plab.fit(Flask(), {"P": 1.0}, fitted, parameters=project_bounds, starts=6)
plab.plot(project)
plt.show()
print(project)
forecast = plab.simulate(project.model, project.start, times=kept.t)
print("Forecast:", forecast["P"].round(1), " counted:", kept["P"])

# %% [markdown]
# **Step 4. Doubt it.** Make twin data from your fitted model, at your own times and with your own
# rms as the noise, and fit those. Then score your forecast against the best constant.
#
# **Step 5. Write a page.** The grader gives the project no points. You or your instructor can judge
# it by this rubric, with one point for each line. A model that fails, with the reason found, can earn
# all eight.
#
# | | the report |
# |:--|:--|
# | question | asks one thing about the plankton that the data could answer |
# | data | names their source and units, and says what is missing or was left out |
# | model | gives the equations, each parameter's unit, and the main assumptions |
# | twin | shows which parameters the method gets back from synthetic data |
# | fit | shows the data, the fit and the residuals, and gives the intervals |
# | sense | compares the values with known ones, and deals with every warning |
# | forecast | scores data that were kept back, against a simple rival |
# | answer | says what can be concluded, what cannot, and what to measure next |
#
# ## A real chemostat (optional)
#
# Blasius, Rudolf, Weithoff, Gaedke and Fussmann (2020) kept algae and rotifers cycling for a year,
# and published their counts. Set `download = True` to fetch their experiment C1. If you are offline,
# the cell says what to do.


# %% jupyter={"source_hidden": true}
# Makes public_file, which fetches one fixed version of a file and tests that it is unchanged.
def public_file(address, sha256):
    import hashlib
    import urllib.request
    from http.client import HTTPException
    from io import BytesIO
    from pathlib import Path

    copy = Path(address.rpartition("/")[2])
    try:
        if copy.is_file():
            content = copy.read_bytes()
        else:
            with urllib.request.urlopen(address, timeout=20) as reply:
                content = reply.read(5_000_000)
    except (OSError, HTTPException):
        print(f"The file could not be fetched. When you are online, save\n  {address}")
        return print(f"as {copy} beside this notebook, and run this again. Nothing else needs it.")
    if hashlib.sha256(content).hexdigest() != sha256:
        return print(
            f"That is not the published {copy}, so it was not used. Save it anew from\n  {address}"
        )
    return BytesIO(content)


# %%
download = False

real_file = download and public_file(
    "https://raw.githubusercontent.com/berndblasius/WaveletAnalysis/"
    "5424602a7e4552cc3d60427c14e61f67bcd9e09b/data/chemostat_experiments/C1.csv",
    sha256="93c7a7ad0833e5195b75050baa8f655fb73222008d322488efdcae0f41662a5e",
)
if real_file:
    real = plab.read_observations(real_file, time="time", columns={"P": "algae", "Z": "rotifers"})
    month, real_start = real.between(100, 132), {"N": 40, "P": 0.23, "Z": 7.83}
    real_fit = plab.fit(plab.Chemostat(), real_start, month, parameters=bounds)
    plab.plot(real_fit)
    plt.show()
    print(real_fit)

# %% [markdown]
# On days 100 to 132 the fit has an rms of 0.36, against 0.56 for a constant. The two traps of part 2
# are here too. Free `m_z`, and the rms falls to 0.33, with rotifers that live for less than a
# day. Restart the five-parameter fit on day 132, and its forecast for the next month scores 0.72,
# against 0.53 for a constant (one that, unlike our rival, is fitted to that month).
#
# ## References
#
# - Blasius, B., Rudolf, L., Weithoff, G., Gaedke, U. and Fussmann, G. F. (2020). Long-term cyclic
#   persistence in an experimental predator-prey system. *Nature* 577, 226. The data are theirs
#   (doi:10.6084/m9.figshare.10045976.v1), from Bernd Blasius's repository WaveletAnalysis. The
#   model is ours, and its dilution rate was not checked against their paper.
# - Yoshida, T., Jones, L. E., Ellner, S. P., Fussmann, G. F. and Hairston, N. G. (2003). Rapid
#   evolution drives ecological dynamics in a predator-prey system. *Nature* 424, 303.
