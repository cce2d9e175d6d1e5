# %% [markdown]
# # Lesson 4: Changing behaviour: Gaussian transitions
#
# In March 2020, reported cases in the United States were doubling every few days. By mid-April they had stopped
# rising, far short of herd immunity. People had begun to keep apart. **How much did it matter exactly when they
# did so?**
#
# By the end (about 90 minutes) you will be able to
#
# - model a change in behaviour, and fit it to real data;
# - tell the two forms of the normal distribution apart;
# - say which fitted numbers deserve your trust;
# - answer a "what if?" question, and state what the answer assumes.

# %% setup

# %% [markdown]
# ## 1. A sudden change (10 minutes)
#
# We keep the SIR model, but let $k_i$ depend on time: fewer contacts mean a smaller $k_i$.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and recovered | people |
# | $N$, $s$ | model population; susceptible fraction $N_s/N$ | people; none |
# | $N_0$ | number infectious on day 0, here 5 | people |
# | $R_i$, $R_r$ | infection rate and recovery rate | people per day |
# | $\tau_i$ | mean infectious time, here 8 | days |
# | $k_1$, $k_2$ | the infection rate constant $k_i$ before and after the change | per day |
# | $t_{12}$, $\sigma_{12}$ (`sigma_12`) | day and width of the change from period 1 to period 2 | days |
# | $p$, $F$ | share of people changing per day; share changed so far | per day; none |
#
# Day 0 is 26 February 2020, and we compare $R_i$ with the cases reported each day. Many infections were never
# reported, so the model has only a quarter of the country's people: $N$ = 82.5 million.
#
# **Predict.** Suppose that everyone changes on the same day, and $k_i$ drops from 0.51 to 0.118 per day. The
# model's daily cases will
#
# - **a.** bend over smoothly and level off;
# - **b.** climb for about another week, until those already infected recover;
# - **c.** plunge overnight.

# %% answer="predict_step"
predict_step = "c"

# %% [markdown]
# **Explore.** Move each slider, and watch the model against the dots.

# %%
lesson.show("step")

# %% [markdown]
# Press **Reset**. Which day of the change brings the model's mean for May closest to the reported mean?

# %% answer="step_day"
from courseware.models.transitions import step_change


def may_gap(day):
    table = step_change(N=82_500_000, tau_i=8, N_0=5, k_1=0.51, k_2=0.118, t_12=day, steps=89)
    return abs(table.R_i[65:].mean() - lesson.cases.values[65:90].mean())


step_day = min(range(28, 38), key=may_gap)

# %% [markdown]
# With the change on that day, what is the model's worst fault?
#
# - **a.** It is several times too high all through May.
# - **b.** It never climbs as high as the reported cases did.
# - **c.** For a few days it is far above anything that was reported.

# %% answer="step_fault"
step_fault = "c"

# %% [markdown]
# **Name it.** This is a **step change**. Since $R_i$ is proportional to $k_i$, a cliff in one makes a cliff in the
# other. The failure tells us something: a country does not change its habits in a day.
#
# ## 2. A gradual change (15 minutes)
#
# A few people change early, most around day $t_{12}$, and a few late. Suppose that their days of change follow a
# bell curve, and that those who have changed stay changed.
#
# **Predict.** The graph of $k_i$ against time will be
#
# - **a.** a slide that starts gently, steepens and flattens out;
# - **b.** an upside-down bell, which dips and comes back;
# - **c.** a straight ramp with a corner at each end.

# %% answer="predict_shape"
predict_shape = "a"

# %% [markdown]
# **Explore.** Here $k_1$ = 0.6 and $k_2$ = 0.12 per day. Slide the chosen day through the change. What is $F$ doing
# when $p$ is highest? What does the width do to each panel?

# %%
lesson.show("transition")

# %% [markdown]
# What share of people have changed by day $t_{12} + \sigma_{12}$? Check with a second width, then give a fraction
# between 0 and 1, to two decimal places.

# %% answer="share_changed"
from courseware.models.transitions import gaussian_k

share_changed = float(gaussian_k(40, k_1=0, k_2=1, t_12=30, sigma_12=10))

# %% [markdown]
# **Name it.** The bell $p$ is the normal, or Gaussian, **density**, with mean $t_{12}$ and standard deviation
# $\sigma_{12}$. The area under it so far is the **cumulative distribution** $F$, so $p$ is the slope of $F$. A
# spreadsheet gives both: `NORM.DIST(t, t_12, sigma_12, FALSE)` is the density, and with `TRUE` it is cumulative.
# (For `t`, click the cell that holds the day.) A change in $k_i$ that follows $F$ is a **Gaussian transition**.
#
# **Apply.** Complete the function. It should give `k_1` when `F` is 0, `k_2` when `F` is 1, and move in proportion
# between them.


# %% answer="blend"
def blend(k_1, k_2, F):
    """The infection rate constant when a share F of people have changed."""
    return k_1 + (k_2 - k_1) * F


# %% [markdown]
# ## 3. Fitting the spring (15 minutes)
#
# As in lesson 1, a **residual** is the reported count less the model's, and the best fit has the least sum of
# squared residuals. Spend three minutes making that sum small by hand. A long run of residuals on one side of
# zero means that you can do better.

# %%
lesson.show("by_hand")

# %% [markdown]
# Now let the computer search; `held` lists the values that it may not change. Run this cell, and set the sliders
# as near as they go to its first four values.

# %%
from datetime import date
from courseware.fitting.transitions import fit_transitions

spring = lesson.cases.between(date(2020, 2, 26), date(2020, 5, 25))
fit = fit_transitions(spring, held={"N": 82_500_000, "tau_i": 8, "N_0": 5})
fit.parameters

# %% [markdown]
# That fit took five people to be infectious on day 0, which was only a guess.
#
# **Predict.** If we guess 100 instead, and fit again, the new fit will be
#
# - **a.** much worse, since it starts twenty times too high;
# - **b.** about as good, with some quite different values;
# - **c.** about as good, with nearly the same four values.

# %% answer="predict_refit"
predict_refit = "b"

# %% [markdown]
# **Explore.** Each choice of $N_0$ makes a fresh fit. Watch both panels, and the numbers below them.

# %%
lesson.show("refit")

# %% [markdown]
# Which value hardly depends on the guess?
#
# - **a.** $k_1$
# - **b.** $k_2$
# - **c.** $t_{12}$
# - **d.** $\sigma_{12}$

# %% answer="pinned_down"
pinned_down = "b"

# %% [markdown]
# **Name it.** Parameters that can make up for each other are **correlated**. A few first cases spreading fast look
# much like more cases spreading slowly for longer, and the small early counts barely affect the sum of squares.
# Try it on the sliders above: can you undo a change in $k_1$ by moving $t_{12}$?
#
# **Apply.** A report says: "The model fits well, so it has measured this virus's $\mathcal{R}_0 = k_1 \tau_i$."
# Work out $\mathcal{R}_0$ for two choices of $N_0$, and reply in two or three sentences.

# %% [markdown] written="report" points=2
# With 2 first cases the fit gives an $\mathcal{R}_0$ above 5, and with 100 it gives about 3. The two sums of squares
# differ by only a few per cent, so these data cannot choose between them. The value mostly reflects our guess.
#
# Rubric: 1 point for two values of $k_1 \tau_i$ from the explorer; 1 point for arguing from the nearly equal fits.

# %% [markdown]
# ## 4. What if? (15 minutes)
#
# **Predict.** Suppose that exactly the same change had come three days earlier. Of all the cases up to 25 May
# (day 89), how many would the model avoid?
#
# - **a.** About 3%: three days out of 89.
# - **b.** About a fifth.
# - **c.** More than half.

# %% answer="predict_sooner"
predict_sooner = "c"

# %% [markdown]
# **Explore.** Move the change earlier. Switch to the logarithmic axis, and find where the gap opens. Does it ever
# close?

# %%
lesson.show("sooner")

# %% [markdown]
# By 25 May, the European Centre for Disease Prevention and Control had counted 0.0595 US deaths for each reported
# US case. At that ratio, with $N_0$ = 5, how many fewer people die if the change comes three days earlier?

# %% answer="lives"
from courseware.models.transitions import gaussian_transitions

earlier = gaussian_transitions(**fit.parameters | {"t_12": fit.parameters["t_12"] - 3}, steps=89)
lives = 0.0595 * (fit.fitted.sum() - earlier.R_i[1:].sum())

# %% [markdown]
# **Name it.** A run of a history that did not happen is a **counterfactual**. Cutting exponential growth short
# divides every later count by about the same factor. No data can check the result, so its assumptions matter. We
# assumed that
#
# - the same change was possible earlier, and would have lasted;
# - deaths are a fixed fraction of reported cases;
# - the early rise was all spread, although testing was growing too;
# - the country mixes as one population, and nothing after day 89 counts.
#
# **Apply.** Repeat your estimate with $N_0$ = 100. Then report the finding to a newspaper reader in two or three
# sentences, with sensible rounding and one assumption that could change it.

# %% [markdown] written="estimate" points=2
# A simple model suggests that acting three days earlier would have saved tens of thousands of lives by late May.
# The estimate falls by about a fifth if there were 100 first cases rather than 5. It would be smaller still if part
# of the early rise came from more testing, since the true spread would then have been slower.
#
# Rubric: 1 point for a rounded figure or range that reflects both runs; 1 point for an assumption and its effect.

# %% [markdown]
# ## 5. The summer surge (10 minutes)
#
# In June people mixed more, and by mid-July daily cases had about tripled. Then they fell again. Each new period
# has its own level and its own transition: the third adds $(k_3 - k_2)\,F_{23}$ to $k_i$, where $F_{23}$ is the
# share who have made this second change.
#
# **Predict.** To triple daily cases, $k_i$ had to
#
# - **a.** rise by about half, or less;
# - **b.** triple;
# - **c.** return to its value in March.

# %% answer="predict_summer"
predict_summer = "a"

# %% [markdown]
# **Explore.** This model has four periods, and everything but $k_3$ is already fitted.

# %%
lesson.show("summer")

# %% [markdown]
# Find the $k_3$ with the least sum of squares. What is $k_3 / k_2$, to two decimal places?

# %% answer="summer_ratio"
summer = fit_transitions(lesson.cases, count=3, held={"N": 82_500_000, "tau_i": 8, "N_0": 5})
summer_ratio = summer.parameters["k_3"] / summer.parameters["k_2"]

# %% [markdown]
# Multiply $k_2$ and $k_3$ by $\tau_i$. Lesson 3's $\mathcal{R}_0$ had been just below 1, so a modest rise was
# enough to restart exponential growth.
#
# ## 6. Build it yourself (25 minutes)
#
# The workbook has the step and the Gaussian transition on separate sheets. Do your challenge before you press **Fit**
# (in Excel, run Solver), so that you save the fitted values. They should be the four that the cell in part 3 found.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Step")
lesson.sheet("Gaussian")

# %% challenge
challenge = (
    gaussian_transitions(N=82_500_000, tau_i=8, N_0=5, k_1=0.6, k_2=0.12, steps=89, **lesson.numbers).R_i[1:].sum()
)

# %% [markdown]
# ## What you found
#
# - A step in $k_i$ makes a spike that the data lack. A Gaussian transition follows them.
# - A good fit need not pin down every parameter.
# - During fast growth, a few days change the size of everything that follows.
# - Near the threshold, a modest change in behaviour makes a new wave.
#
# So far the model has only described days that it was shown. **Can it forecast days that it has never seen?**
#
# *The model and this way of teaching it follow P. H. Nelson, "Introductory models of COVID-19 in the United States",
# arXiv:2104.08856. He puts the lives lost at over 60,000, by a comparison with New York City; the three-day
# counterfactual is this course's own.*
