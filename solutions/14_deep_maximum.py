# %% [markdown]
# # Lab 14. Why does chlorophyll peak far below the surface?
#
# Lower a sensor into the clear blue water of the subtropics, and at first it finds almost no algae.
# Then, some 100 m down and in near darkness, it passes through a green layer. This *deep chlorophyll
# maximum* spans much of the ocean, and satellites cannot see it. In this lab you give a model depth,
# find out what holds the layer there, and learn when a computed answer should not be believed.
#
# **You will learn to**
#
# - compute the light and the growth rate in each layer of a water column;
# - write mixing and sinking as fluxes between layers, so that nothing is lost;
# - explain the depth of the peak, its size, and why weak mixing makes it swing;
# - test a result by refining the grid.
#
# **Time:** about 120 minutes, in two sittings of 70 and 50. **Before this:** labs 01 and 13. New
# words are in the [glossary](glossary.md).

# %%
import matplotlib.pyplot as plt
import numpy as np

import plankton_lab as plab

lab = plab.Lab("14_deep_maximum")

# %%
### BEGIN SOLUTION
student = "Example"
### END SOLUTION
water = lab.my_water(student)

# %% [markdown]
# ## Part 1. What holds the peak at its depth?
#
# ## 1. Light from above
#
# Warm water lies on cold here all year, so no storm stirs the column into one bottle. We cut it
# into a stack of thin layers, each $\Delta z$ thick. A state is now an *array*, with one value for
# each layer, top first. The depth $z$ points down, and belongs to a layer's centre.

# %%
small = plab.DeepMaximum(depth=40, layers=4)
print(f"Layers {small.dz} m thick, with centres at {small.z} m")

# %% [markdown]
# Light fades by Beer's law, as in lab 13. The water takes the share $k_w$ in each metre. The algae
# shade it too, in proportion to all of them that lie above:
#
# $$I(z) = I_0 \exp\left(-k_w z - k_c \int_0^z P\,dz\right).$$
#
# A layer with the concentration $P$ holds the amount $P\,\Delta z$ under a square metre. Above its
# centre lie all the higher layers, and the upper half of that layer itself.
#
# ### Exercise 1: light under algae
#
# Find the light at each centre. `np.cumsum` gives running totals: it turns `[1, 2, 3]` into
# `[1, 3, 6]`.


# %%
def shaded_light(P, z, dz, surface, k_w, k_c):
    """Return the light at each centre. P and z are arrays, and the others are numbers."""
    ### BEGIN SOLUTION
    # The running total counts the whole of a layer, and only half of it is above its centre.
    above = (np.cumsum(P) - P / 2) * dz
    return surface * np.exp(-k_w * z - k_c * above)
    ### END SOLUTION


# %%
lab.check("shaded_light")

# %% [markdown]
# ## 2. Nutrient from below
#
# Dead cells sink and decay, so the deep water is rich in nutrient, and the sunlit water is stripped
# of it. A cell needs both, and plenty of one cannot make up for a lack of the other. By *Liebig's
# law of the minimum*, the scarcer one alone sets the growth rate per head:
#
# $$\mu = \mu_{\max} \min\left(\frac{N}{k_N + N},\ \frac{I}{k_I + I}\right).$$
#
# ### Exercise 2: the scarcer resource
#
# The parameters are `model.mu_max`, `model.k_n` and `model.k_i`. Each layer makes its own choice,
# and Python's `min` cannot compare two arrays place by place. Look for NumPy's function that does.


# %%
def liebig_growth(N, light, model):
    """Return the growth rate per head in each layer. N and light are arrays."""
    ### BEGIN SOLUTION
    by_nutrient = N / (model.k_n + N)
    by_light = light / (model.k_i + light)
    # np.minimum compares place by place. np.min would give one number for the whole column.
    return model.mu_max * np.minimum(by_nutrient, by_light)
    ### END SOLUTION


# %%
lab.check("liebig_growth")

# %% [markdown]
# ## 3. Fluxes at the faces
#
# Weak eddies still mix neighbouring layers. Think of what crosses the *face* between two of them.
# The downward flux, under one square metre, is
#
# $$F = \kappa\,\frac{u_\text{upper} - u_\text{lower}}{\Delta z},$$
#
# where $u$ is any concentration and $\kappa$ is the *diffusivity*, in m²/day. A layer gains what
# comes in through its top face and loses what goes out through its bottom face:
#
# $$\frac{du}{dt} = \frac{F_\text{top} - F_\text{bottom}}{\Delta z}.$$
#
# One layer's loss is exactly the next one's gain, so this way of writing it cannot lose anything.
# Four layers have five faces. Three lie inside, and slices give the layers on either side of them:

# %%
u = np.array([1.0, 4.0, 2.0, 2.0])
print("above each inner face:", u[:-1], " below it:", u[1:])

# %% [markdown]
# ### Exercise 3: mixing
#
# Find $du/dt$ in every layer. Nothing crosses the surface or the floor.


# %%
def mixing_change(u, diffusivity, dz):
    """Return an array of du/dt, one value for each layer of u, from mixing alone."""
    ### BEGIN SOLUTION
    flux = np.zeros(len(u) + 1)  # the first and the last stay zero: the surface and the floor
    flux[1:-1] = diffusivity * (u[:-1] - u[1:]) / dz
    # Layer i has face i on top of it, and face i + 1 below.
    return (flux[:-1] - flux[1:]) / dz
    ### END SOLUTION


# %%
lab.check("mixing_change")

# %% [markdown]
# ## 4. The whole column
#
# Here is the model of Huisman and others (2006). Algae grow, are lost at the rate $m$, mix, and sink
# at the speed $v$. The share $\varepsilon$ of their losses dissolves on the spot. The rest falls out
# of the column.
#
# $$\begin{aligned}
#   \frac{\partial P}{\partial t} &= \mu P - mP + \text{mixing} + \text{sinking}, \\
#   \frac{\partial N}{\partial t} &= -\mu P + \varepsilon m P + \text{mixing}.
#   \end{aligned}$$
#
# No living algae cross the floor, at 300 m. There the deep sea holds $N$ at a fixed value. A
# `plab.Column` does the chores that you have just done by hand:
#
# - `self.above(P)` is the integral of exercise 1.
# - `self.transport(u, diffusivity)` is exercise 3. Add `sinking=` a speed for what sinks, and
#   `bottom=` a value for what is held fixed at the floor.
#
# ### Exercise 4: write the model
#
# Finish the rates. You may call your own `liebig_growth(N, light, self)`.


# %%
class ClearSea(plab.Column):
    states = ("P", "N")  # both in mmol N/m³
    depth, layers = 300.0, 300
    diffusivity, sinking = 4.32, 1.008  # m²/day, m/day
    mu_max, loss, recycling = 0.96, 0.24, 0.5  # the first two per day
    k_n, n_bottom = 0.025, 10.0
    i_in, k_i = 600.0, 20.0  # µmol photons/m²/s
    k_w, k_c = 0.045, 0.6

    def rates(self, t, state):
        P, N = state
        light = self.i_in * np.exp(-self.k_w * self.z - self.k_c * self.above(P))
        ### BEGIN SOLUTION
        mu = self.mu_max * np.minimum(N / (self.k_n + N), light / (self.k_i + light))
        growth, lost = mu * P, self.loss * P
        # Only the cells sink, and only the nutrient is held at the floor.
        dP = growth - lost + self.transport(P, self.diffusivity, sinking=self.sinking)
        supply = self.transport(N, self.diffusivity, bottom=self.n_bottom)
        return [dP, -growth + self.recycling * lost + supply]
        ### END SOLUTION


# %%
lab.check("ClearSea")

# %% [markdown]
# The library's `plab.DeepMaximum` is the same model, so you can go on either way. We start with
# algae spread evenly, and with nutrient below 60 m only. **Predict** where the algae will gather.

# %%
sea = lab.answer("ClearSea")() if lab.passed("ClearSea") else plab.DeepMaximum()
start = {"P": 0.01, "N": np.interp(sea.z, [60, 300], [0, 10])}
settled = plab.simulate(sea, start, t_end=30 * 365).final

peak = sea.z[settled["P"].argmax()]
print(f"After 30 years the peak is at {peak} m.")
print(f"The stock, all algae under a square metre, is {settled['P'].sum() * sea.dz:.2f} mmol N/m².")

# %% jupyter={"source_hidden": true}
# Draws the settled profiles, and the growth that each resource would allow.
sea = plab.DeepMaximum()
light = sea.light(0, settled["P"])
allows = sea.mu_max * np.array([settled["N"] / (sea.k_n + settled["N"]), light / (sea.k_i + light)])
fig, (left, middle, right) = plt.subplots(1, 3, figsize=(9, 4.2), sharey=True, layout="constrained")
left.plot(settled["P"], sea.z, color=plab.COLOURS["P"])
left.set(xlabel="algae P (mmol N/m³)", ylabel="depth (m)", ylim=(160, 0))
middle.plot(settled["N"], sea.z, color=plab.COLOURS["N"])
middle.set(xlabel="nutrient N (mmol N/m³)", xlim=(-0.15, 4))
right.plot(allows[0], sea.z, color=plab.COLOURS["N"], label="by nutrient")
right.plot(allows[1], sea.z, "--", color="#E69F00", label="by light")
right.axvline(sea.loss, color="0.5", linestyle=":", label="loss")
right.set(xlabel="growth allowed (1/day)")
right.legend(loc="lower center", bbox_to_anchor=(0.6, 0))
gaining = sea.z[allows.min(axis=0) > sea.loss]
for panel in (left, middle, right):
    panel.axhspan(gaining[0], gaining[-1], color=plab.COLOURS["P"], alpha=0.12, linewidth=0)
plt.show()
print(f"Growth exceeds loss from {gaining[0]} to {gaining[-1]} m, the shaded band.")
print(f"At the peak, {100 * np.interp(peak, sea.z, light) / sea.i_in:.1f}% of the light is left.")

# %% [markdown]
# In the right panel, growth follows whichever curve is further left. The depth at which nutrient
# begins to rise, in the middle panel, is the *nutricline*.
#
# **Question 14.A** (3 points). Why are there so few algae above the band, and why so few below it?
# Why does the nutrient not mix on up to the surface? And why does the peak lie near the bottom of
# the band, not where growth is fastest?

# %% [markdown]
# **Answer 14.A**
#
# ### BEGIN SOLUTION
# Above the band there is light but next to no nutrient, and below it there is nutrient but too
# little light. In both, growth is less than the loss. The nutrient gets no higher because the algae
# take it up on its way: they settle as deep as the light allows, and starve everything above them.
# The cells sink about a metre a day while they grow, so they pile up below their birthplace, near the
# depth at which growth stops exceeding loss.
# ### RUBRIC
# - Says that nutrient limits above and light below, so that growth is under the loss in both.
# - Says that the algae of the peak use up the nutrient that comes from below.
# - Explains that sinking carries the cells below the depth of fastest growth.
# ### END SOLUTION

# %% [markdown]
# The peak sits where light from above meets nutrient from below, and it keeps the two apart itself.
# This is a good place to stop.
#
# ## Part 2. Does the peak stay still?
#
# If you are starting afresh, first run all the cells above (*Run > Run All Above Selected Cell*).
#
# ## 5. How many algae can the column feed?
#
# At rest, the nitrogen that enters the column must equal the nitrogen that leaves it.
#
# - **In.** Below the nutricline the nutrient lies on a straight line. It runs from zero there to
#   `model.n_bottom` at the floor, at `model.depth`. The flux up that slope is the one of section 3:
#   `model.diffusivity` times the difference, over the distance.
# - **Out.** The stock loses the share `model.loss` a day. Of that, the share `model.recycling`
#   stays in the water.
#
# ### Exercise 5: the stock from a budget
#
# Set the two equal, and solve for the stock.


# %%
def fed_stock(nutricline, model):
    """Return the stock of algae at rest, in mmol N/m², for a nutricline at this depth in m."""
    ### BEGIN SOLUTION
    supply = model.diffusivity * model.n_bottom / (model.depth - nutricline)
    # Only what is lost and not recycled has to be replaced from below.
    return supply / ((1 - model.recycling) * model.loss)
    ### END SOLUTION


# %%
lab.check("fed_stock")

# %%
if lab.passed("fed_stock"):
    stock = lab.answer("fed_stock")(80.0, plab.DeepMaximum())
    print(f"With the nutricline at 80 m, your budget gives {stock:.2f} mmol N/m².")

# %% [markdown]
# We read the 80 m from the figure in section 4, where the straight part of $N$ points to zero. With it,
# the budget gives the stock of the 30-year run to within 1%. So mixing and losses set the size of the
# peak. Light and the growth rate matter only as far as they move the nutricline.
#
# ## 6. Weaker mixing
#
# A warmer ocean is more firmly layered, and mixes less. The budget says that the stock will shrink,
# if it comes to rest. We take the settled column and cut its diffusivity from 4.32 to 1.73 m²/day.
# **Predict** how the peak will respond.

# %%
calm = plab.DeepMaximum(diffusivity=1.728)
run = plab.simulate(calm, settled, t_end=3 * 365, tolerance=1e-5)
plab.plot(run, states="P").set_ylim(130, 50)
plt.show()

# %% [markdown]
# It does not come to rest. Each streak is a bloom that starts high, sinks into the dark and dies,
# about 105 days after the one before. Nothing outside drives this, and there is no grazer.
#
# The explorer starts from the same settled column, on a coarser grid of 100 layers to keep it quick.
# Above roughly which diffusivity do the swings fade? Then go back to 1.7, and turn the sinking down.


# %% jupyter={"source_hidden": true}
# Draws the explorer: the peak and its stock for 500 days after a change.
def empty_panels(figure):
    top = figure.add_axes((0.1, 0.47, 0.87, 0.5), ylabel="depth (m)", xlim=(0, 500), ylim=(130, 40))
    top.tick_params(labelbottom=False)
    figure.add_axes(
        (0.1, 0.14, 0.87, 0.28), xlabel="days since the change", ylabel="stock\n(mmol N/m²)",
        xlim=(0, 500), ylim=(0, 2.5),
    )  # fmt: skip


def draw_column(figure, model):
    (top, bottom), fine = figure.axes, plab.DeepMaximum().z
    begin = {name: np.interp(model.z, fine, settled[name]) for name in "PN"}
    run = plab.simulate(model, begin, times=np.arange(0.0, 501, 4), tolerance=1e-4)
    top.pcolorfast((0, 500), (0, model.depth), run["P"].T, cmap="Greens", vmin=0)
    top.set(xlim=(0, 500), ylim=(130, 40))
    bottom.plot(run.t, run["P"].sum(axis=1) * model.dz, color=plab.COLOURS["P"])


plab.explore(
    plab.DeepMaximum(layers=100, diffusivity=1.7),
    draw=draw_column,
    backdrop=empty_panels,
    diffusivity=(1.4, 6),
    sinking=(0, 1.1),
)

# %% [markdown]
# **Question 14.B** (3 points). Tell the story of one swing: why does a bloom die, and why does the
# next one start? What does stronger mixing do that prevents this? Give evidence from the explorer
# that sinking is needed.

# %% [markdown]
# **Answer 14.B**
#
# ### BEGIN SOLUTION
# A bloom uses up the nutrient where there is light, and sinks after the rest, into water too dark
# for growth. There it dies. With few algae left to catch it, nutrient creeps back up into the light,
# where the survivors start the next bloom. Stronger mixing keeps carrying cells back up, and nutrient
# with them, so the lit water is never emptied: above about 2 m²/day the swings fade. At 1.7 m²/day
# they fade too if the sinking is halved, so it is the contest of sinking with mixing that counts.
# ### RUBRIC
# - Says that the bloom sinks into the dark, and that nutrient then rises to feed the next.
# - Says that mixing returns cells or nutrient to the lit water fast enough to offset sinking.
# - Reports that the swings fade with slower sinking at the same diffusivity.
# ### END SOLUTION

# %% [markdown]
# ## 7. Is it the sea, or the grid?
#
# A surprising result may be a fault of the method. We have not yet looked at how sinking is
# computed. Its flux is $F = v\,u$, but $u$ is known at the centres and is needed at the faces. The
# simplest choice is the value of the layer that the cells come from. This is the *upwind* scheme.
#
# ### Exercise 6: sinking
#
# Write it with fluxes at the faces, as in exercise 3. Again nothing crosses the surface or the floor.


# %%
def upwind_change(u, speed, dz):
    """Return an array of du/dt, one value for each layer of u, from sinking at a positive speed."""
    ### BEGIN SOLUTION
    flux = np.zeros(len(u) + 1)
    flux[1:-1] = speed * u[:-1]  # each inner face takes the value of the layer above it
    return (flux[:-1] - flux[1:]) / dz
    ### END SOLUTION


# %%
lab.check("upwind_change")

# %% [markdown]
# This scheme loses nothing, and makes nothing negative. The library's estimates the value at a face
# from three layers. The figure repeats the calm run with both, each on two grids. Yours is used if
# it has passed.

# %% jupyter={"source_hidden": true}
# Draws the stock of the calm column by two schemes, each on two grids.
if lab.passed("upwind_change"):
    sink = lab.answer("upwind_change")
else:

    def sink(u, speed, dz):
        return -speed / dz * np.diff(u[:-1], prepend=0, append=0)


class Upwind(plab.DeepMaximum):
    def transport(self, u, diffusivity, sinking=0.0, bottom=None):
        mixed = super().transport(u, diffusivity, bottom=bottom)
        return mixed + sink(u, sinking, self.dz) if sinking else mixed


fig, panels = plt.subplots(2, figsize=(7.5, 5), sharex=True, sharey=True, layout="constrained")
schemes = {"the library's scheme": plab.DeepMaximum, "the upwind scheme": Upwind}
for panel, (title, kind) in zip(panels, schemes.items(), strict=True):
    for layers, look in ((150, {"color": "0.5", "linestyle": "--"}), (600, {"color": "#009E73"})):
        grid = kind(diffusivity=1.728, layers=layers)
        begin = {name: np.interp(grid.z, plab.DeepMaximum().z, settled[name]) for name in "PN"}
        run = plab.simulate(grid, begin, times=np.arange(0.0, 1096, 2), tolerance=1e-5)
        panel.plot(run.t, run["P"].sum(axis=1) * grid.dz, label=f"{layers} layers", **look)
    panel.set(title=title, ylabel="stock (mmol N/m²)", xlim=(0, 1095))
    panel.legend(loc="upper right", ncols=2)
panels[1].set_xlabel("days since the change")
plt.show()

# %% [markdown]
# With the library's scheme, four times as many layers change little. The upwind scheme has erased
# the swings, and a finer grid brings only some of them back. The reason takes one line. The upwind
# value is the mean of the two layers plus half of their difference, so
#
# $$v\,u_\text{upper} = v\,\frac{u_\text{upper} + u_\text{lower}}{2}
#   + \frac{v\,\Delta z}{2}\cdot\frac{u_\text{upper} - u_\text{lower}}{\Delta z}.$$
#
# Compare the last term with section 3. It is a flux by mixing, which nobody asked for. With 150
# layers this *numerical diffusion* adds 1.0 m²/day to the algae's 1.73.
#
# ### Exercise 7: how fine must your grid be?
#
# Your name has given you a column of your own, with the depth in m, the sinking in m/day and the
# diffusivity in m²/day. How many equal layers does the upwind scheme need there, if its false
# diffusivity is to be no more than 5% of the true one?

# %%
water

# %%
### BEGIN SOLUTION
# The false diffusivity is sinking * dz / 2. Set it to 5% of the true one, and solve for dz.
my_dz = 2 * 0.05 * water.diffusivity / water.sinking
my_upwind_layers = np.ceil(water.depth / my_dz)
### END SOLUTION

# %%
lab.check("my_upwind_layers")

# %% [markdown]
# **Question 14.C** (2 points). A colleague runs the upwind scheme on 150 layers. Their nitrogen
# budget closes exactly, the curves are smooth, and they report a steady peak. Why do those checks not
# show that they are right? What should they do, and what result would let them trust the answer?

# %% [markdown]
# **Answer 14.C**
#
# ### BEGIN SOLUTION
# Any scheme with fluxes at faces closes its budget, whether or not the fluxes are accurate, and
# false mixing makes curves smoother, not rougher. Theirs adds enough mixing to steady the peak. They
# should repeat the run with more layers, or with a better scheme, and trust it only once further
# refining no longer changes the result. Here the swings fade more slowly on the finer grid, which is
# the warning.
# ### RUBRIC
# - Says that conservation and smoothness do not show accuracy, since false mixing has both.
# - Asks for a finer grid or a better scheme, until the result stops changing.
# ### END SOLUTION

# %% [markdown]
# ## Summary
#
# - Where mixing is weak, algae gather between the light and the nutrient, and starve the water above.
# - At rest, their stock is the supply from below divided by the loss rate that is not recycled.
# - With cells that sink 1 m a day, our peak swings once the diffusivity is below about 2 m²/day.
# - Fluxes at faces conserve mass. Only a finer grid shows whether they are accurate.

# %%
lab.progress()

# %% [markdown]
# ## Going further: timing the swings (optional)
#
# Write a function that measures the period of a swinging series, as the mean time from one peak to
# the next. There are at least three peaks. The cell after it tries still weaker mixing.


# %%
def time_between_peaks(t, stock):
    """Return the mean time from one peak of `stock` to the next. Both are arrays."""
    ### BEGIN SOLUTION
    inner = stock[1:-1]
    peaks = t[1:-1][(inner > stock[:-2]) & (inner >= stock[2:])]
    return np.diff(peaks).mean()
    ### END SOLUTION


# %%
lab.check("time_between_peaks")

# %%
if lab.passed("time_between_peaks"):
    for diffusivity in (1.728, 1.4, 1.1):
        column = plab.DeepMaximum(diffusivity=diffusivity)
        run = plab.simulate(column, settled, times=np.arange(365.0, 4 * 365), tolerance=1e-5)
        period = lab.answer("time_between_peaks")(run.t, run["P"].sum(axis=1))
        print(f"At {diffusivity} m²/day the peaks are {period:.0f} days apart.")

# %% [markdown]
# The weaker the mixing, the longer the nutrient takes to come back. Near 1.04 m²/day, high and low
# peaks come in turn. At 0.69, with seasons in the light, no two years are alike: Huisman and others
# found chaos there. Those runs take decades to settle, and need 300 layers or more.
#
# ## References
#
# - Huisman, J., Pham Thi, N. N., Karl, D. M. and Sommeijer, B. (2006). Reduced mixing generates
#   oscillations and chaos in the oceanic deep chlorophyll maximum. *Nature* 439, 322. The model and
#   its values are theirs, in other units.
# - Cullen, J. J. (2015). Subsurface chlorophyll maximum layers: enduring enigma or mystery solved?
#   *Annual Review of Marine Science* 7, 207. In the real sea, part of the peak is no peak of
#   biomass: cells in dim light hold more chlorophyll. Our model leaves that out.
