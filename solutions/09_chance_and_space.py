# %% [markdown]
# # Lesson 9: Chance and space
#
# Lesson 6 forecast Michigan's deaths with a single curve, as if nothing were left to luck and anyone could meet
# anyone. Real people have lucky weeks, and mostly meet their neighbours. **How much do chance and place change
# what a model says?**
#
# By the end (about 90 minutes) you will be able to
#
# - build many random runs, and sum them up as one forecast;
# - test such a forecast against what happened;
# - follow an epidemic person by person on a map, and compare it with one in boxes.

# %% setup

# %% [markdown]
# ## 1. A hundred futures (20 minutes)
#
# Here again is the model of lesson 6, fitted to Michigan's deaths up to day 365, which is 14 February 2021.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Value and unit |
# |---|---|---|
# | $S$, $I$, $SS$, $Rec$, $D$, $V$ | the six boxes, which add up to the population $N$ | people |
# | $p_s$, $p_{ir}$ | shares of the infectious who fall sick, and who recover | 0.05 and 0.2 per day |
# | $p_r$, $p_d$ | shares of the sick who recover, and who die | 0.05 and 0.002 per day |
# | $g$ | $p_s + p_{ir}$ | 0.25 per day |
# | $R$ | people whom one case would infect if all were susceptible | none |
# | $s$ | the susceptible fraction, $S/N$ | none |
# | $A$ | full width of the noise in $R$ | none |
#
# On that day about 8,800 people are infectious, $s$ is 0.74, and $R$ is near 1.2. But nobody knows $R$ exactly. So we
# **draw** a random number, spread evenly between 0 and 1, and nudge $R$. A draw of 0 lowers it by $A/2$, and a draw of
# 1 raises it by $A/2$, with a straight line in between.
#
# **Derive.** Return the nudged $R$.

# %% [markdown] hints=true
# Which draw leaves $R$ alone? By how much does $R$ change as the draw goes from 0 to 1?


# %% answer="noisy_R"
def noisy_R(R, A, draw):
    """The reproduction number after one random nudge."""
    return R + A * (draw - 0.5)


# %% [markdown]
# **Derive.** Over a few weeks $s$ hardly changes, so the box $I$ is all that we need. If $R$ stays fixed too, how many
# are infectious after `days` steps of one day? In Python, a power is written `x**2`.

# %% [markdown] hints=true
# Write the diagram's rule for one day of the box $I$. Can you take the old $I$ outside a bracket?
#
# Every day multiplies $I$ by that same bracket. What do several days do?


# %% answer="infectious_after"
def infectious_after(days, I_start, R, s, g):
    """The number infectious after that many days."""
    return I_start * (1 + g * R * s - g) ** days


# %% [markdown]
# **Build.** On the sheet Runs, each **row** is a whole possible future, 20 days long. It makes one draw, its `luck`,
# and keeps it. Turn your two functions into the columns `R_kept` and `I_kept`, and watch the dots appear. On the sheet,
# $R$ is `R_model` and $s$ is `s_start`. Expect the numbers to fall, since $R \times s$ is below 1.
#
# To sum up a hundred endings, sort them. The **5th percentile** is the value that 5% of runs fall below, and the 50th
# is the **median**. In a sheet, `PERCENTILE(cells, 0.05)` gives the 5th; select a range in place of `cells`.
# Fill `width_kept`: the width of the **band** from the 5th percentile of `I_kept` to its 95th.

# %% sheet="Runs" parts="R_kept I_kept width_kept"

# %% [markdown]
# ## 2. A new draw every day (20 minutes)
#
# A kept draw imitates getting $R$ slightly wrong. But perhaps $R$ jitters instead, with the weather and the weekends.
#
# **Predict.** Keep the same $A$, and give each run 20 fresh draws in place of one. What will the band be like?

# %% answer="predict_fresh"
predict_fresh = "c"

# %% [markdown]
# **Build.** Now the days go from left to right. The draws are at the far right, from cell BA7.
#
# 1. Write one formula at the top of `Rt_0`, using that run's `draw_0`. Fill it down, then across to `Rt_19`.
# 2. Write one at the top of `I_1`, and fill down and across to `I_20`. The column `I_end` copies that last day.
# 3. Fill the results `low`, `middle` and `high` from `I_end`.

# %% sheet="Runs" parts="Rt I"

# %% [markdown]
# **Work backwards.** Compare the two sets of dots on your chart, and note `width_kept` with `A` at 0.1. What `A` would
# make the band with fresh draws, `high` − `low`, as wide as that? Give two decimals, and put `A` back afterwards.

# %% [markdown] hints=true
# Double `A`. What happens to `high` − `low`? How far has it still to go?

# %% answer="matching_noise"
from scipy.optimize import brentq
from courseware.lessons.lesson_09_chance_and_space import solve

inputs = {"R_model": 1.2, "A": 0.1, "s_start": 0.74, "g": 0.25, "I_start": 8800}


def band(A):
    runs = solve({**inputs, "A": A})
    return runs["high"] - runs["low"]


matching_noise = brentq(lambda A: band(A) - solve(inputs)["width_kept"], 0, 1, xtol=1e-4)

# %% [markdown] reveal="Name it" prediction="predict_fresh"
# Fresh draws give the narrower band. They are **independent**, so good and bad days mostly cancel. A kept draw is a
# **systematic** error: it pushes the same way every day, and the effect compounds like interest.
#
# Running a model many times with random draws is a **Monte Carlo simulation**, and the runs together are an **ensemble**.

# %% [markdown]
# ## 3. Michigan's spring (15 minutes)
#
# The computer can do what you did for all six boxes, and 1,000 runs. Without noise, the model adds about 1,100 deaths
# by 1 June (day 472).
#
# **Predict.** With fresh draws and $A$ = 0.1, how wide will the band of deaths be on 1 June?

# %% answer="predict_spread"
predict_spread = "a"

# %% [markdown]
# **Explore.** Read the band's width, and try a kept draw too. The second picture sets the kept draw's band beside what
# happened.

# %%
lesson.show("noise")

# %%
lesson.show("outcome")

# %% [markdown] reveal="Compare with the paper" prediction="predict_spread"
# Fresh draws give a band about 25 deaths wide, and a kept draw five or six times that. The paper that proposed this
# model used fresh draws, and its ten runs gave 17,130 to 17,197 deaths in all. That is more than twice as wide as
# our band with fresh draws, and we cannot say why. All of them miss by about 3,000.

# %% [markdown]
# Which statement about the band is right?
#
# - **a.** The real count had a 90% chance of landing in it, and Michigan was unlucky.
# - **b.** It would have held the real count if we had made a million runs in place of a thousand.
# - **c.** It holds 90% of the outcomes, provided that the model and its noise are right.
# - **d.** It accounts for 90% of the people who died.

# %% answer="band_means"
band_means = "c"

# %% [markdown]
# **Apply.** It is February 2021, and a hospital planner wants to rely on your band. In two or three sentences, say what
# it leaves out, and what you would run to give the planner a more useful range.

# %% [markdown] written="planner" points=2
# The band shows only small nudges to R around one fitted curve. It leaves out anything that the model lacks, such as
# a more contagious variant or a reopening. I would also run scenarios in which R rises by a lot and stays there, and
# show how far earlier forecasts missed.
#
# Rubric: 1 point for a source of error outside the noise; 1 point for a sensible remedy (scenarios, other models or
# past errors, but not merely more runs).

# %% [markdown]
# ## 4. Neighbours (15 minutes)
#
# Boxes are **well mixed**: everyone is equally likely to meet everyone else. Now put a county of 90,000 people on a
# **lattice**, a grid of 300 by 300 sites with one person on each. A person can infect only 48 neighbours. The shares
# become chances: each day an infectious person has a 5% chance of falling sick and a 20% chance of recovering.
#
# The paper gives that much. To write a program, we had to decide the rest ourselves.
#
# | Left open | Our choice |
# |---|---|
# | Which 48 neighbours? | The 7 by 7 block around a person |
# | What happens at the edges? | They wrap round: right joins left, and top joins bottom |
# | How do contacts work? | Each case meets a random number of neighbours a day, $gR$ on average, and infects those who are susceptible |
# | Who is updated first? | Everyone at once, from yesterday's map |
# | How many first cases, and where? | Ten, at random sites |
# | Which $R$? | Michigan's fitted curve, which starts at 3 |
# | Who is vaccinated? | Susceptible people at random, at Michigan's rate per person, from day 319 |
# | For how long? | 472 days |
#
# **Derive.** Our block reaches 3 sites in each direction. Return the number of neighbours for any `reach`.

# %% [markdown] hints=true
# Sketch the block for a reach of 1. How many sites wide is it, and which site is not a neighbour?


# %% answer="neighbours"
def neighbours(reach):
    """The number of other people in the square block around a person."""
    return (2 * reach + 1) ** 2 - 1


# %% [markdown]
# **Predict.** With the same $R$ and ten first cases, how many people will the lattice infect?

# %% answer="predict_lattice"
predict_lattice = "b"

# %% [markdown]
# **Explore.** First come three snapshots of one run. Below them, press the play button (the triangle) to watch its
# first 100 days. Where in each patch are the infectious people? Pause between days 20 and 40, and compare the two
# percentages under the picture.

# %%
lesson.show("snapshots")

# %%
lesson.show("animation")

# %% [markdown]
# Why does the lattice differ from the well-mixed model?
#
# - **a.** Many contacts of the infectious are with people who have already been infected.
# - **b.** The county as a whole runs out of susceptible people.
# - **c.** Each infectious person makes fewer contacts a day.
# - **d.** Vaccination stops the spread.

# %% answer="why_slower"
why_slower = "a"

# %% [markdown] reveal="Name it" prediction="predict_lattice"
# The lattice infects far fewer, because of **local depletion**. A case lives beside the person who infected it, and
# beside that person's other victims. Each patch builds up its own herd immunity and can grow only at its rim, while
# most of the county is untouched. When the spring lockdown takes $R$ below 1, the last cases recover and nobody is left
# to start a second wave.

# %% [markdown]
# ## 5. Twenty counties (15 minutes)
#
# Next we run the county 20 times, with new draws each time.
#
# **Predict.** Start each run from just **one** case, with $R$ = 3 at first. What happens?

# %% answer="predict_one_case"
predict_one_case = "c"

# %% [markdown]
# **Explore.** Set the first cases to 1. How many runs never reach 100 infections? Then go back to ten, and
# change the contacts. Which kind comes closest to the well-mixed model? Each new setting takes a moment.

# %%
lesson.show("ensemble")

# %% [markdown] reveal="Name it" prediction="predict_one_case"
# Some runs die out by luck: they suffer **chance extinction**. $R$ is only an average, and the first case may recover
# before infecting anyone. The well-mixed model, also called the **mean field**, deals in fractions of people and cannot
# show this. With ten first cases who can meet anyone, the runs come close to it. So it was local contact, and not
# chance, that held the lattice back.

# %% [markdown]
# **Apply.** The paper's lattice gave a mean of 88 deaths, and its well-mixed model 114. It does not say how many first
# cases they had. Try 1, 10 and 20, with 48 neighbours, and read both models. Have we confirmed the paper's result?
# Explain, with numbers.

# %% [markdown] written="confirmed" points=2
# No. The mean is about 10 deaths with one first case, about 80 with ten and about 140 with twenty. We can land near
# 88, but only by picking a number that the paper does not give, and that is tuning rather than an independent check.
# Even then our well-mixed model has about 590: seven times our lattice, where the paper's has only 1.3 times.
#
# Rubric: 1 point for evidence that the toll depends strongly on the first cases, or that the well-mixed tolls disagree;
# 1 point for saying that agreement reached by choosing the first cases confirms little.

# %% [markdown]
# ## 6. Your workbook (5 minutes)
#
# Put your name and id on the sheet Start. Its questions are for a class with no notebook, unless your instructor asks
# for them. Your challenge uses the sheet's own draws, so work it out there.

# %% workbook
lesson.sheet("Start")

# %% challenge
challenge = solve({**inputs, **lesson.numbers})["high"]

# %% [markdown]
# ## What you found
#
# - Percentiles sum up an ensemble. Independent noise mostly cancels, while a lasting error compounds.
# - A narrow band is not an accurate forecast: Michigan's real count lay far outside it.
# - Local contact slows an epidemic, because cases use up their own neighbours. It does so far more on our lattice
#   than on the paper's.
# - With few cases luck matters, and so do choices that a paper may not mention.
#
# In all of these models, immunity lasts for ever. **What happens when it fades, and how would you check a model that
# someone else has built?**
#
# *The noisy forecast and the lattice follow A. Ginzburg, V. Ginzburg, J. Ginzburg, A. Garcia Arias and L. Rakesh,
# "Modeling the dynamics of the coronavirus SARS-CoV-2 pandemic using modified SIR model with the 'damped-oscillator'
# dynamics of the effective reproduction number".*
