# %% [markdown]
# # Lesson 8: Drift and diffusion
#
# A weather forecast is good for tomorrow and useless for next month. **How far ahead can an epidemic be
# predicted?** To find out, we turn the epidemic into something that you can watch: a ball on a hillside.
# Then we shake the hill.
#
# By the end (about 90 minutes) you will be able to
#
# - read how an epidemic ends from the shape of a landscape;
# - say what noise does to a forecast;
# - follow a whole cloud of possible futures in a spreadsheet.
#
# You need not solve any equation of motion. The pictures come first.

# %% setup

# %% [markdown]
# ## 1. A ball in syrup (15 minutes)
#
# Here are the boxes of lesson 3, as fractions of the population. In **SIR**, recovery makes you immune. In
# **SIS** it makes you susceptible again, as after many colds.

# %%
lesson.show("boxes")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $s$, $f$ | fractions susceptible and infectious | none |
# | $t$ | time | days |
# | $\tau_0$ | one over the infection rate constant $k_i$; here 10 | days |
# | $\beta$ (`beta`) | $1/\mathcal{R}_0$: small means very contagious | none |
# | $U$ | height of the landscape | none |
# | $D$ | strength of the noise | per day |
# | $\sigma$, $\sigma_0$ (`sigma_0`) | spread (standard deviation) of $s$, now and at the start | none |
# | $p$ | probability that $s$ lies in one small cell | none |
#
# **Predict.** Two diseases are equally contagious. One follows SIR and the other SIS. After a year, the
# susceptible fraction is
#
# - **a.** zero for both;
# - **b.** the same for both, but above zero;
# - **c.** larger for SIS.

# %% answer="predict_rest"
predict_rest = "c"

# %% [markdown]
# **Explore.** The ball's position from left to right is $s$. Drag the day back to 0, when almost everyone is
# susceptible, and press the play button (the triangle). Where is the ball fastest? Where does it stop?
# Then try other values of $\beta$, with each model.

# %%
lesson.show("ball")

# %% [markdown]
# In SIR with $\beta$ = 0.4, what fraction of people is never infected?

# %% answer="spared"
from courseware.models.potentials import final_size

spared = final_size(0.4)

# %% [markdown]
# **Name it.** The landscape is called a **potential**, its valley a **well**, and the motion downhill **drift**.
# The ball moves as if through syrup: its speed is the slope divided by $\tau_0$, so it never rolls past the bottom.
#
# The SIS well is at $s = \beta$, where infections and recoveries balance for ever. The SIR well lies further left,
# because of the overshoot. Its position $s^*$ solves $s^* = e^{-(1 - s^*)/\beta}$. Ordinary algebra cannot untangle
# that, but a function called **Lambert's W** can, much as a logarithm undoes an exponential:
# $s^* = -\beta\, W(-e^{-1/\beta}/\beta)$. The explorer uses it to find the lowest point.
#
# **Apply.** A handy rule of thumb is the power law $s^* \approx \beta^{2.5}$, in Python `beta ** 2.5`. At
# $\beta$ = 0.2, how many times too large is it? Divide the rule's value by the explorer's, for SIR.

# %% answer="rule_error"
rule_error = 0.2**2.5 / final_size(0.2)

# %% [markdown]
# ## 2. Shake the hill (15 minutes)
#
# Real epidemics have lucky and unlucky days. So each day, after the ball has drifted, we give it a small random
# kick to the left or right. We release 500 such balls near $s$ = 0.8 on an SIR landscape with $\beta$ = 0.556. Their
# spread measures how unsure our forecast is.
#
# **Predict.** The kicks never stop. Over 300 days, the spread will
#
# - **a.** keep growing;
# - **b.** grow, then shrink somewhat and level off;
# - **c.** shrink to zero, as every ball reaches the bottom.

# %% answer="predict_spread"
predict_spread = "b"

# %% [markdown]
# **Explore.** Follow one thin line, then the whole bundle. On the right, compare the runs with balls that get the
# same kicks on flat ground. Try weaker and stronger noise.

# %%
lesson.show("paths")

# %% [markdown]
# **Name it.** Each run is a **Langevin path**, and spreading by random kicks is **diffusion**. On flat ground the
# balls form a bell curve that widens by a simple law:
#
# $$\sigma^2 = \sigma_0^2 + 2 D t .$$
#
# Suppose that a forecast is useless once $\sigma$ reaches some limit, `epsilon`. The time that takes is the
# **prediction horizon**.
#
# **Apply.** Rearrange the law, so that the function returns that time in days.


# %% answer="horizon"
def horizon(epsilon, sigma_0, D):
    """The days until the spread on flat ground reaches epsilon."""
    return (epsilon**2 - sigma_0**2) / (2 * D)


# %%
horizon(0.2, 0.05, 0.0002)

# %% [markdown]
# That is the day on which the law expects our runs to reach a spread of 0.2. Do they? Press **Reset** above, and
# use the shape of the landscape to explain what happens.

# %% [markdown] written="held_back" points=2
# No. The law gives about 94 days, but the spread peaks near 0.14 and falls back to about 0.09. The law assumes flat
# ground. In a well, both sides push stray balls back to the bottom, and that balances the kicks.
#
# Rubric: 1 point for evidence that 0.2 is never reached; 1 point for the well pushing back against the noise.

# %% [markdown]
# Where do kicks come from? Perhaps the infection rate varies from day to day, or perhaps the recovery rate does.
# Below, each in turn varies by the same amount. The left panel shows how strong the kicks then are, and the right
# where the balls end up.

# %%
lesson.show("rates")

# %% [markdown]
# When does a noisy rate kick the ball hardest?
#
# - **a.** At the start, when nearly everyone is susceptible.
# - **b.** When almost nobody is susceptible.
# - **c.** When between a third and a half are susceptible.
# - **d.** Equally hard at every stage.

# %% answer="noisiest"
noisiest = "c"

# %% [markdown]
# ## 3. All the futures at once (15 minutes)
#
# Go back to kicks of one strength everywhere. Instead of following 500 balls, cut the line from 0 to 1 into
# cells, and keep the probability that the ball is in each. Picture it as a cloud.
#
# **Predict.** One cloud starts at $s$ = 0.8 and another at $s$ = 0.1. After 300 days they will be
#
# - **a.** practically identical;
# - **b.** alike in shape, but still apart;
# - **c.** spread evenly over all the cells.

# %% answer="predict_memory"
predict_memory = "a"

# %% [markdown]
# **Explore.** In the heat map, bright means likely. The right panel is one vertical slice through it. Play through
# the days. Then stay on day 300, and change first the start and then the noise.

# %%
lesson.show("cloud")

# %% [markdown]
# Press **Reset**. What is the spread on day 300?

# %% answer="settled"
from courseware.models.fokker_planck import evolve, gaussian_start, make_grid
from courseware.models.potentials import sir_potential

grid = make_grid(sir_potential(0.556), tau_0=10, D=0.0002, cells=50)
settled = evolve(grid, gaussian_start(grid, s_0=0.8, sigma_0=0.05), [300]).spread[0]

# %% [markdown]
# Compare that with the 500 runs: two methods, one answer.
#
# **Name it.** The rule that moves the cloud is the **Fokker-Planck equation**. The cloud forgets its start and
# settles into the **Boltzmann state**, with $p$ proportional to $e^{-U/(\tau_0 D)}$: low ground is likely, and high
# ground is not. The same law makes the air thinner on a mountain.
#
# On cells, the equation is only bookkeeping. In each time step, some probability hops next door, more readily
# downhill than up.

# %%
lesson.show("hops")

# %% [markdown]
# **Apply.** A cell holds probability `p`. In one step it loses the *share* `leave` of that, both ways together
# (0.25 means a quarter), and receives the *amounts* `from_left` and `from_right`. Return its new probability.


# %% answer="next_p"
def next_p(p, leave, from_left, from_right):
    """The probability in one cell, one step later."""
    return p * (1 - leave) + from_left + from_right


# %% [markdown]
# A longer time step makes `leave` larger. Below it is 1.3: could the result be a probability? The longest time step
# that keeps `leave` at most 1 in every cell is the **stability limit**.

# %%
next_p(0.1, 1.3, 0.01, 0.01)

# %% [markdown]
# ## 4. Over the hill (10 minutes)
#
# SIR and SIS have one well each. But imagine a society with two stable habits, careful and careless, and so two
# wells. This landscape is invented, and the kicks are stronger ($D$ = 0.001). Drift alone would keep the ball on its
# own side, but a streak of lucky kicks can carry it across.
#
# **Predict.** If the hill between the wells becomes twice as high, the mean wait for a crossing will be
#
# - **a.** about the same, since it is all luck;
# - **b.** twice as long;
# - **c.** many times as long.

# %% answer="predict_escape"
predict_escape = "c"

# %% [markdown]
# **Explore.** Raise and lower the hill. Does a run give any warning before it crosses?

# %%
lesson.show("escape")

# %% [markdown]
# How many times as long is the mean wait with a hill of 0.06 as with one of 0.03?

# %% answer="longer_wait"
from courseware.models.escape import mean_escape_time
from courseware.models.potentials import double_well

low, high = (mean_escape_time(double_well(hill), start=0.25, end=0.75, tau_0=10, D=0.001) for hill in (0.03, 0.06))
longer_wait = high / low

# %% [markdown]
# **Name it.** This is **escape over a barrier**. For a high hill of height $\Delta U$, the main factor in the wait is
# $e^{\Delta U/(\tau_0 D)}$. Chemists know that as the Arrhenius law.
#
# **Apply.** An official says: "The numbers have hovered around one level for a year, so they cannot change unless the
# disease does." Reply in two or three sentences, using this landscape.

# %% [markdown] written="quiet_year" points=2
# With two wells, noise alone can carry the ball across, though the landscape never changes. With a hill of 0.03 the
# mean wait is more than a year, so a quiet year is just what we expect before a sudden jump. We can predict the mean
# wait, but not the day.
#
# Rubric: 1 point for a crossing caused by noise alone; 1 point for comparing the year with the mean wait, or for
# saying that a crossing gives no warning.

# %% [markdown]
# ## 5. Averaging the noise away (10 minutes)
#
# Reports are noisy too, so we often replace each day's value by the mean over a window of days around it. In a
# simulation we know the truth, and can see how well that works.
#
# **Predict.** As the window grows from 1 day to 61, the mean will
#
# - **a.** get steadily closer to the truth;
# - **b.** get closer, and then further away;
# - **c.** look smoother, but be no closer.

# %% answer="predict_window"
predict_window = "b"

# %% [markdown]
# **Explore.** Lengthen the window. Watch the flat stretches and the peak separately.

# %%
lesson.show("window")

# %% [markdown]
# Which window, in days, misses the truth by the least?

# %% answer="best_window"
from courseware.lessons.lesson_08_drift_diffusion import window_error

best_window = min(range(1, 62, 2), key=window_error)

# %% [markdown]
# **Name it.** The **averaging window** trades noise for blur. And noise falls slowly: four times as many days only
# halve it. **Hoeffding's bound** makes that a guarantee. Average five independent values that lie between 0 and 1, and
# you are 95% sure to be within a margin of 0.61 of their true mean. That margin is proportional to one over the
# square root of the number of values.
#
# **Apply.** How many daily values would bring the margin down to 0.05?

# %% answer="days_needed"
from courseware.models.sampling import samples_needed

days_needed = samples_needed(epsilon=0.05)

# %% [markdown]
# ## 6. Build it yourself (25 minutes)
#
# Draw the SIS landscape, then make the heat map with one formula: your `next_p`, filled over a block. In the workbook
# $s$ runs down the rows, so a cell's neighbours are above and below it, and the three old probabilities are in the
# column to its left.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Potential")
lesson.sheet("Grid")

# %% challenge
from courseware.models.fokker_planck import step_through

own = make_grid(sir_potential(lesson.numbers["beta"]), tau_0=10, D=0.0002, cells=40)
challenge = step_through(own, gaussian_start(own, s_0=lesson.numbers["s_0"], sigma_0=0.05), steps=50).mean[-1]

# %% [markdown]
# ## What you found
#
# - An epidemic drifts down a potential, and ends at the bottom of its well.
# - Noise spreads the possible futures. On flat ground that sets a horizon, but a well limits the spread. The end can be
#   easier to predict than the middle.
# - With two wells, noise brings rare, sudden changes.
# - Averaging removes noise slowly, and blurs the wave.
#
# Our kicks were a shortcut: they go on moving $s$ both ways after an SIR epidemic is over, which real people cannot
# do. **What changes if chance acts on each person, and people meet only their neighbours?**
#
# *This picture follows C. Bender, A. Ghosh, H. Vakili, P. Ghosh and A. W. Ghosh, "A simplified drift-diffusion model
# for pandemic propagation" (2023), with some equations corrected.*
