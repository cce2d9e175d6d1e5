# %% [markdown] data="usual"
# # Lesson 1: Unlimited growth
#
# In late February 2020, the United States was reporting a handful of COVID-19 cases a day. Three weeks later,
# schools were closing across the country.

# %% [markdown] data="own"
# # Lesson 1: Unlimited growth
#
# Your instructor has chosen an outbreak: **{{place}}**. Within {{days}} days of {{first}}, its new {{kind}} had
# climbed to {{most}}.

# %% [markdown]
# **How does a handful become an emergency?** By the end (about 90 minutes) you will be able to
#
# - build an epidemic in a spreadsheet, one row at a time;
# - recognise its kind of growth, and say how fast it is;
# - fit your model to real reports.
#
# This page is a *notebook*: text, with grey *cells* of Python in between. You cannot break anything. If you come
# back another day, choose **Run > Run All Cells**.

# %% setup

# %% [markdown]
# ## 1. Old row, new row (12 minutes)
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
# | $N_i$, $N_0$ | number infectious, now and at the start | people |
# | $R_i$ | infection rate, or new cases per day | people per day |
# | $k_i$ | infection rate constant: how many people one case infects in a day | per day |
#
# Take $k_i$ = 0.25 per day: each case infects someone every four days. These are averages, so do not be alarmed by a
# quarter of a person.
#
# **Predict.** One person is infectious on day 0. How many are infectious on day 30? Just guess.

# %% answer="predict_month"
predict_month = "c"

# %% [markdown]
# Each **new row** of our table comes from the **old row** above it. Here is the complete recipe, or **algorithm**, shuffled.
#
# 1. Work out this row's number infectious.
# 2. Start a new row, one time step later.
# 3. Choose $k_i$, $N_0$ and $\delta t$.
# 4. Unless time is up, go back to starting a new row.
# 5. Fill row 0: at time 0, $N_0$ people are infectious.
# 6. Work out this row's infection rate.
#
# **Apply.** Put them in order. Type the six digits as one number, such as 123456.

# %% answer="algorithm"
algorithm = 352614

# %% [markdown]
# **Apply.** Now the arithmetic. This *function* is handed the old `N_i`, `k_i` and `dt`.
# Replace the dots with a formula for the new number infectious, using only those names. Multiply with `*`.

# %% [markdown] hints=true
# Suppose that 100 people are infectious, and each infects 0.25 others a day. How many new cases is that per day? How
# many in half a day? How many people are infectious then?
#
# The rate is what one case does, times the number of cases. The rest is like a journey: where you are now is where you
# were, plus your speed times the time.


# %% answer="next_row"
def next_row(N_i, k_i, dt):
    """The number infectious one step later."""
    return N_i + k_i * N_i * dt


# %% [markdown]
# ## 2. Build it (15 minutes)
#
# In a spreadsheet you write each rule just once. Run the next cell to open yours, and try it with time:
#
# 1. Click the top yellow cell under `t`. Type `=`, click the cell above, type `+dt`, and press Enter.
# 2. Click your cell again, and press **Fill down**. The lamp above the column turns green.
# 3. Click any cell that you filled. Its formula points to *its own* old row, while `dt` stays put.
#
# Do the same for `R_i` and `N_i`, whose lamps turn green together. Type an input's name, such as `k_i`, never its
# number. Columns have no names: for `N_i`, click its cell. Leave the other yellow cells for now.

# %% sheet="Growth" parts="t R_i N_i"

# %% [markdown]
# In your table, how many people are infectious on day 30?

# %% answer="day_30"
from courseware.models.sir import doubling_time, unlimited_growth

day_30 = unlimited_growth(k_i=0.25, N_0=1, steps=30).N_i[-1]

# %% [markdown] reveal="What happened" prediction="predict_month"
# One person alone would infect seven or eight in a month. But the newly infected infect too, so the rate itself keeps
# growing. Your two formulas, one multiplication and one addition, are the model's **update rules**.

# %% [markdown]
# ## 3. Does the step matter? (20 minutes)
#
# We chose one row a day, but a virus keeps no calendar.
#
# **Predict.** We follow the same days in steps of half a day. The number infectious on a given day will be

# %% answer="predict_step"
predict_step = "b"

# %% [markdown]
# On your sheet, note `N_i` where `t` is 3. Set `dt` to 0.5 and then to 0.1, and find that time again. Put `dt` back to 1.
#
# **Explore.** This is your table with as many rows as 30 days need. Does the result go on changing without limit?

# %%
lesson.show("steps")

# %% [markdown]
# As the steps shrink, the change in $N_i$ divided by $\delta t$ becomes a derivative, and your rules become
#
# $$\frac{dN_i}{dt} = k_i \, N_i .$$
#
# **Apply.** Find the **exact solution**: a formula in $t$ that obeys this equation, and equals $N_0$ at the start. Show on
# paper that it does both, then complete the function. In Python, $e^x$ is `exp(x)` or `e**x`.

# %% [markdown] hints=true
# Which function do you know that is its own derivative?
#
# Try $N_i = A \, e^{bt}$. Differentiate it: what must $b$ be? Put $t = 0$: what must $A$ be?

# %% answer="exact_solution"
from math import e, exp


def exact_solution(t, k_i, N_0):
    """The number infectious at time t, with vanishingly short steps."""
    return N_0 * exp(k_i * t)


# %% [markdown]
# Put your formula in the column `N_exact`, where $e^x$ is written `EXP(x)`. Then fill the yellow cell `reached`: the
# last row's `N_i` as a fraction of its `N_exact`.

# %% sheet="Growth" parts="N_exact reached"

# %% [markdown] reveal="Name it" prediction="predict_step"
# Shorter steps give more cases, and close in on the exact solution, which is **exponential growth**. The gap is the
# **step error**. With steps of a day, your table reaches only 45% of the exact number on day 30.

# %% [markdown]
# **Apply.** Why does your table differ from the exact solution, and why in that direction? Think of someone who is
# infected at breakfast. Write two or three sentences, then press **Shift+Enter**.

# %% [markdown] written="falling_short" points=2
# The table uses the old number infectious for the whole step, so someone infected at breakfast infects nobody
# until the next row. In the exact solution they start at once. Shorter steps shorten the wait, so fewer
# infections are missed.
#
# Rubric: 1 point for saying that the rate is held at its old value during a step; 1 point for saying that the
# true rate rises meanwhile, or that shorter steps catch up sooner.

# %% [markdown]
# ## 4. Twice as many (13 minutes)
#
# **Predict.** On the exact curve, going from 1 case to 2 takes nearly three days. Going from 500 to 1,000 takes

# %% answer="predict_doubling"
predict_doubling = "a"

# %% [markdown]
# Pick a late row of `N_exact`: about how many days later has it doubled?
# Then look at your second chart, where equal distances up the axis stand for equal
# *factors*: 1, 10, 100. Change $k_i$, then $N_0$, and put both back. On that chart, what does raising $N_0$ do?
#
# - **a.** It makes the curve steeper.
# - **b.** It lifts it, and leaves its slope alone.
# - **c.** It bends it upwards.

# %% answer="more_at_start"
more_at_start = "b"

# %% [markdown]
# **Explore.** Which of these sliders change the time that your model takes to double?

# %%
lesson.show("doubling")

# %% [markdown]
# **Apply.** The news says that an outbreak has doubled in 5 days. Use your exact solution to work out its $k_i$, per day.

# %% [markdown] hints=true
# Write the exact solution with $t$ = 5 and $N_i = 2 N_0$. What cancels?
#
# The natural logarithm, ln, undoes $e^x$. Take it of both sides; $\ln 2$ is about 0.693.

# %% answer="k_from_doubling"
k_from_doubling = doubling_time(1) / 5

# %% [markdown] reveal="Name it" prediction="predict_doubling"
# $N_0$ cancelled, so every doubling takes the same **doubling time**, $t_d = \ln 2 / k_i$ days. Equal factors in equal
# times make a straight line on a **semi-log plot**, one with a logarithmic axis. That is how to spot exponential growth.

# %% [markdown] data="usual"
# ## 5. Real cases (25 minutes)
#
# Day 0 is now 26 February 2020, and we take the US reports for days 1 to 19.
#
# **Predict.** In those weeks, reported cases were doubling about every

# %% answer="predict_us" data="usual"
predict_us = "c"

# %% [markdown] data="own"
# ## 5. Your outbreak (25 minutes)
#
# Day 0 is now {{first}}, and we take the {{quantity}} that followed, up to {{last}}. {{caveats}}
#
# **Predict.** In that period, the time that new {{kind}} took to double was

# %% answer="predict_pace" data="own"
predict_pace = "b"

# %% [markdown]
# The counts are *new ones per day*, so we compare them with the model's rate. This sheet has its own $k_i$ and $N_0$.
#
# 1. Fill `R_i`, by putting your exact solution into your rule for the rate.
# 2. Fill `residual`, the report minus the model, and `square`, its square (`^2`). Squares stop misses above and below
#    from cancelling. Add them up in `SS`, with `SUM`.
# 3. Once the lamps are green, steer the curve through the dots with the sliders. How small can you make `SS`?
# 4. Press **Fit**, which plays the same game faster. In Excel, that tool is called Solver.

# %% sheet="Fit"

# %% [markdown]
# **Apply.** According to your fit, how many days did the counts take to double? Give three significant figures.

# %% answer="us_doubling" data="usual"
from courseware.fitting.exponential import fit_exponential

us_doubling = doubling_time(fit_exponential(lesson.cases).parameters["k_i"])

# %% answer="fitted_doubling" data="own"
from courseware.fitting.exponential import fit_exponential

fitted_doubling = doubling_time(fit_exponential(lesson.cases).parameters["k_i"])

# %% [markdown] reveal="Name it" prediction="predict_pace" data="own"
# Making the **sum of squares** as small as possible is a **least-squares fit**. Take care: yours says how fast the
# *reports* doubled. If the search for cases was growing too, the disease itself spread more slowly.

# %% [markdown] reveal="Name it" prediction="predict_us" data="usual"
# Making the **sum of squares** as small as possible is a **least-squares fit**. Yours says that reports doubled every two
# or three days. Take care: testing was growing too, so the virus itself may have spread at a different rate.

# %% [markdown]
# A spreadsheet offers a short cut, the *exponential trendline*: a straight line through the logarithms of the counts,
# leaving out days with none. Your sheet shows its result as `k_trend` and `N_trend`. Compare them with your fit. Here are
# both curves, on both kinds of axis.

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
# **Apply.** A friend thinks that if a trendline and a fit disagree, one of them must be a mistake.
# Explain how they can differ, in two or three sentences. Which days steer each fit?

# %% [markdown] written="two_fits" points=2
# Neither is a mistake: they make different things small. My fit counts misses in cases, so the last days, with
# their large counts, steer it. The trendline counts misses as factors, so the first days, with a few cases
# each, pull just as hard as the last.
#
# Rubric: 1 point for misses in cases against misses as factors (or in logarithms); 1 point for saying that the
# large counts steer least squares, while the small ones have more say in the trendline.

# %% [markdown]
# ## 6. Finish (5 minutes)

# %% challenge
challenge = unlimited_growth(steps=30, **lesson.numbers).N_i[-1]

# %% [markdown]
# ### Your workbook
#
# Put your name, id and challenge answer on the first sheet.
# Its questions are for a class with no notebook, unless your instructor asks for them.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - An old row and two rules make a new row. Shorter steps bring the table closer to the exact solution.
# - When cases cause cases, growth is exponential: a straight line on a semi-log plot, doubling every
#   $\ln 2 / k_i$ days.
# - Least squares finds the inputs that bring a model closest to the data. "Best" depends on how you keep score.

# %% [markdown] data="own"
# Left alone, the curve that you fitted infects {{everyone}} by day {{day_of_everyone}}, and goes on growing.

# %% [markdown] data="usual"
# Left alone, the curve that you fitted infects more people than live in the United States before day 70, early
# in May.

# %% [markdown]
# That did not happen, and it could not. **What has the model forgotten?**
#
# *This way of teaching the model follows P. H. Nelson, "Introductory models of COVID-19 in the United States",
# arXiv:2104.08856.*
