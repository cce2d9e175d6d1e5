# %% [markdown]
# # Lesson 1: Unlimited growth
#
# In late February 2020, the United States was reporting a handful of COVID-19 cases a day. Three weeks later,
# schools were closing across the country. **How does a handful become an emergency so quickly?** You can find
# out with one multiplication and one addition.
#
# By the end (about 90 minutes) you will be able to
#
# - build an epidemic one row at a time, here and in a spreadsheet;
# - recognise its kind of growth from a plot, and say how fast it is;
# - fit your model to real reports.
#
# You need no programming. This page is a *notebook*: text, with grey *cells* of Python in between. Click a
# cell to type in it. You cannot break anything. If you come back another day, choose **Run > Run All Cells**
# to pick up where you left off.

# %% setup

# %% [markdown]
# A cell is also a calculator: `*` multiplies and `/` divides. Run this one, change a number, and run it again.

# %%
100 + 0.25 * 100

# %% [markdown]
# ## 1. Old row, new row (15 minutes)
#
# Our first model has one box, which holds the infectious people, and one arrow, which brings in more. Nobody
# recovers, and there is no end of people to infect.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $t$ | time | days |
# | $\delta t$ (`dt`) | time step, from one row of a table to the next | days |
# | $N_i$ | number infectious | people |
# | $N_0$ | number infectious at the start | people |
# | $R_i$ | infection rate, or new cases per day | people per day |
# | $k_i$ | infection rate constant: how many people one case infects in a day | per day |
#
# Take $k_i$ = 0.25 per day, so that each infectious person infects someone every four days. These are averages,
# so do not be alarmed by a quarter of a person.
#
# **Predict.** One person is infectious on day 0. How many are infectious on day 30? Just guess.
#
# - **a.** About 8.
# - **b.** About 80.
# - **c.** About 800.
#
# Put your letter in place of the dots, keeping the quotation marks. Run that cell, and then the check.

# %% answer="predict_month"
predict_month = "c"

# %% [markdown]
# **Explore.** Move the chosen day forward, one day at a time, and follow the arithmetic under the picture.
# (Click the slider, then use the arrow keys.) Where does each day's answer turn up next? Then try a slightly
# larger $k_i$.

# %%
lesson.show("rows")

# %% [markdown]
# Press **Reset**. How many people are infectious on day 30? Type the number alone, with no unit.

# %% answer="day_30"
from courseware.models.sir import doubling_time, exponential, unlimited_growth

day_30 = unlimited_growth(k_i=0.25, N_0=1, steps=30).N_i[-1]

# %% [markdown]
# **Name it.** Each **new row** is made from the **old row** before it, by two **update rules**:
#
# $$R_i^\text{new} = k_i \, N_i^\text{old} \qquad\qquad N_i^\text{new} = N_i^\text{old} + R_i^\text{new} \, \delta t$$
#
# The second is like a journey: where you are now is where you were, plus your speed times the time.
#
# **Apply.** A *function* is a recipe with a name. This one is handed the old `N_i`, along with `k_i` and `dt`.
# Replace the dots after `return` with a formula for the new number infectious. Use only those three names, so
# spell out the rate, and write every multiplication with `*`. The check tries several sets of numbers.


# %% answer="next_row"
def next_row(N_i, k_i, dt):
    """The number infectious one step later."""
    return N_i + k_i * N_i * dt


# %% [markdown]
# ## 2. Does the step matter? (10 minutes)
#
# We chose one row a day, but a virus keeps no calendar.
#
# **Predict.** We follow the same 30 days in 60 steps of half a day. The number on day 30 will be
#
# - **a.** the same, since it is the same disease;
# - **b.** larger;
# - **c.** smaller, since each step adds less.

# %% answer="predict_step"
predict_step = "b"

# %% [markdown]
# **Explore.** Work down the list of time steps. Does the number on day 30 go on changing without limit?

# %%
lesson.show("steps")

# %% [markdown]
# **Name it.** As the steps shrink, the update rules become the equation $dN_i/dt = k_i N_i$, and the table
# closes in on its **exact solution**,
#
# $$N_i = N_0 \, e^{k_i t}.$$
#
# This is **exponential growth**. The gap between the table and the exact solution is the **step error**.
#
# **Apply.** With steps of 0.1 days, what fraction of the exact number does the table reach on day 30? You can
# type the division itself as your answer.

# %% answer="fraction"
fraction = unlimited_growth(k_i=0.25, N_0=1, dt=0.1, steps=300).N_i[-1] / exponential(30, k_i=0.25, N_0=1)

# %% [markdown]
# Why does the table always fall short? Think of someone who is infected at breakfast. Write two or three
# sentences, then press **Shift+Enter**.

# %% [markdown] written="falling_short" points=2
# The table uses the old number infectious for the whole step, so someone infected at breakfast infects nobody
# until the next row. In the exact solution they start at once. Shorter steps shorten the wait, so fewer
# infections are missed.
#
# Rubric: 1 point for saying that the rate is held at its old value during a step; 1 point for saying that the
# true rate rises meanwhile, or that shorter steps catch up sooner.

# %% [markdown]
# ## 3. Twice as many (10 minutes)
#
# **Predict.** On the exact curve, going from 1 case to 2 takes nearly three days. Going from 500 to 1,000 takes
#
# - **a.** just as long;
# - **b.** much less time, since the curve is steeper there;
# - **c.** much more time, since 500 people must be infected.

# %% answer="predict_doubling"
predict_doubling = "a"

# %% [markdown]
# **Explore.** Move each slider in turn. Which of them change the time that it takes to double? Then tick
# **logarithmic axis**. On that axis, equal distances stand for equal *factors*: 1, 10, 100, 1,000.

# %%
lesson.show("doubling")

# %% [markdown]
# On the logarithmic axis, what does raising $N_0$ do to your curve?
#
# - **a.** It makes it steeper.
# - **b.** It lifts it, and leaves its slope alone.
# - **c.** It bends it upwards.

# %% answer="more_at_start"
more_at_start = "b"

# %% [markdown]
# **Name it.** A plot with one logarithmic axis is a **semi-log plot**, and on it exponential growth is a straight
# line. The number keeps doubling, always in the same **doubling time** $t_d$ (in days). Setting
# $e^{k_i t_d} = 2$ gives
#
# $$t_d = \frac{\ln 2}{k_i} \approx \frac{0.693}{k_i}.$$
#
# **Apply.** The news says that an outbreak is doubling every 5 days. What is its $k_i$, per day?

# %% answer="k_from_doubling"
k_from_doubling = doubling_time(1) / 5

# %% [markdown]
# ## 4. Real cases (15 minutes)
#
# Day 0 is now 26 February 2020, and we take the US reports for days 1 to 19. They count *new cases per day*, so
# we compare them with the model's rate, $R_i = k_i N_0 \, e^{k_i t}$.
#
# **Predict.** In those weeks, reported cases were doubling about every
#
# - **a.** two weeks;
# - **b.** week;
# - **c.** two or three days.

# %% answer="predict_us"
predict_us = "c"

# %% [markdown]
# **Explore.** Steer the curve through the dots. Each grey stroke is one day's miss. The score squares the misses,
# so that those above and below cannot cancel, and adds them up. Can you get within 1.1 times the least possible?
# If you get stuck, move one slider the "wrong" way, and make up for it with the other.

# %%
lesson.show("fit")

# %% [markdown]
# **Name it.** A miss, report minus model, is a **residual**. Your score is the **sum of squares**, and making it as
# small as possible is a **least-squares fit**. A computer plays the same game, only faster. Here is its result,
# unrounded. You may need these two values for your spreadsheet later.

# %%
lesson.show("best")

# %% [markdown]
# **Apply.** According to this fit, what was the doubling time, in days?

# %% answer="us_doubling"
from courseware.fitting.exponential import fit_exponential

us_doubling = doubling_time(fit_exponential(lesson.cases).parameters["k_i"])

# %% [markdown]
# Take care: these are *reported* cases. Testing was growing in those weeks too, so the virus itself may have
# spread at a different rate.
#
# ## 5. A short cut? (10 minutes)
#
# A spreadsheet can add an *exponential trendline* to a chart. It takes the logarithm of each count, and fits a
# straight line through those. Days with no cases have no logarithm, so we leave them out.
#
# **Predict.** The data are the same and the curve is still an exponential. The trendline's $k_i$ will be
#
# - **a.** the same as ours, apart from rounding;
# - **b.** noticeably different.

# %% answer="predict_trendline"
predict_trendline = "b"

# %% [markdown]
# **Explore.** Both panels show the same dots and the same two curves. On which days can you see the misses best
# in each panel?

# %%
lesson.show("trendline")

# %% [markdown]
# Suppose that a curve says 10 on a day with 20 cases, and 1,000 on a day with 2,000. On the logarithmic axis,
# which miss is longer?
#
# - **a.** The second, by a hundred times.
# - **b.** The second, but only by a little.
# - **c.** Neither: they are equally long.

# %% answer="on_logarithms"
on_logarithms = "c"

# %% [markdown]
# **Name it.** Every way of fitting gives some days more **weight** than others. "Best" depends on how you keep score.
#
# **Apply.** A friend's trendline disagrees with your fit, and they think that one of you has made a mistake.
# Explain the difference in two or three sentences. Which days steer each fit?

# %% [markdown] written="two_fits" points=2
# Neither is a mistake: they make different things small. My fit counts misses in cases, so the last days, with
# their large counts, steer it. The trendline counts misses as factors, so the first days, with a few cases
# each, pull just as hard as the last.
#
# Rubric: 1 point for misses in cases against misses as factors (or in logarithms); 1 point for saying that the
# large counts steer least squares, while the small ones have more say in the trendline.

# %% [markdown]
# ## 6. Build it yourself (30 minutes)
#
# In a spreadsheet you write each rule just once. Try it with time, on the sheet **Growth**:
#
# 1. Click the top yellow cell under `t`. Type `=`, click the cell above (the old row), type `+dt`, and press Enter.
# 2. Click your cell again, and drag the small square at its corner down to the last yellow cell.
# 3. Click any cell that you filled. Its formula points to *its own* old row, while `dt` stays put.
#
# That is a **fill-down**, and the lamp above the column should now be green. Do the other columns in the same way.
# Use names such as `k_i` instead of typing their numbers, so that the table follows when an input changes. Columns
# have no such names: for `N_i`, click its cell. On the sheet **Fit**, the **Fit** button moves the sliders for
# you. In Excel, the tool that does so is called Solver.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Growth")
lesson.sheet("Fit")

# %% challenge
challenge = unlimited_growth(steps=30, **lesson.numbers).N_i[-1]

# %% [markdown]
# ## What you found
#
# - An old row and two rules make a new row. Shorter steps bring the table closer to the exact solution.
# - When cases cause cases, growth is exponential: a straight line on a semi-log plot, doubling every
#   $\ln 2 / k_i$ days.
# - Least squares finds the inputs that bring a model closest to the data. A trendline keeps score differently.
#
# Left alone, the curve that you fitted infects more people than live in the United States before day 70, early
# in May. That did not happen, and it could not. **What has the model forgotten?**
#
# Save this notebook and your workbook before you hand them in.
#
# *This way of teaching the model follows P. H. Nelson, "Introductory models of COVID-19 in the United States",
# arXiv:2104.08856.*
