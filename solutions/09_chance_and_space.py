# %% [markdown]
# # Lesson 9: Chance and space
#
# Lesson 6 forecast Michigan's deaths with a single curve, as if nothing were left to luck and anyone could meet
# anyone. Real people have lucky weeks, and mostly meet their neighbours. **How much do chance and place change
# what a model says?**
#
# By the end (about 85 minutes) you will be able to
#
# - turn many random runs into a forecast with percentiles;
# - test such a forecast against what happened;
# - follow an epidemic person by person on a map, and compare it with one in boxes.

# %% setup

# %% [markdown]
# ## 1. A thousand futures (15 minutes)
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
# | $A$ | full width of the noise in $R$ | none |
#
# On each day of the forecast, the computer now **draws** a random number, spread evenly between 0 and 1, and nudges
# $R$. A draw of 0 lowers $R$ by $A/2$, a draw of 0.5 leaves it alone, and a draw of 1 raises it by $A/2$, with a
# straight line in between. Complete the function.


# %% answer="noisy_R"
def noisy_R(R, A, draw):
    """The reproduction number after one random nudge."""
    return R + A * (draw - 0.5)


# %% [markdown]
# **Predict.** Without noise, the model adds about 1,100 deaths by 1 June (day 472), with $R$ near 1.2. We run it
# 1,000 times with $A$ = 0.1. Most runs will end within a range of
#
# - **a.** a few dozen deaths;
# - **b.** a few hundred;
# - **c.** a few thousand.

# %% answer="predict_spread"
predict_spread = "a"

# %% [markdown]
# **Explore.** Move $A$, and watch the scale of the close-up. Leave the menu alone for now.

# %%
lesson.show("noise")

# %% [markdown]
# **Name it.** Running a model many times with random draws is a **Monte Carlo simulation**, and the runs together
# are an **ensemble**. Sort them by their deaths. The **5th percentile** is the value that 5% of runs fall below, the
# 50th is the **median**, and the shaded band from the 5th to the 95th holds 90% of the runs.
#
# **Apply.** Press **Reset**. How wide is the band on 1 June, in deaths?

# %% answer="width"
from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.models.noisy_forecasts import noisy_forecasts
from courseware.models.oscillators import reproduction_number
from courseware.models.six_compartments import Community

fitted = fit_oscillators(state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)).parameters
R_t, michigan = reproduction_number(range(473), fitted), Community.from_parameters(fitted)
low, high = noisy_forecasts(R_t, michigan, t_noise=365, runs=1000).percentiles([5, 95])[:, -1]
width = high - low

# %% [markdown]
# ## 2. One draw, kept (15 minutes)
#
# Perhaps $R$ does not jitter from day to day. Perhaps we have simply got it slightly wrong. To imitate that, let each
# run make just one draw, and keep it until June.
#
# **Predict.** With the same $A$, one kept draw in place of about a hundred fresh ones makes the band
#
# - **a.** narrower, because there is less randomness;
# - **b.** about the same, because the nudges are the same size;
# - **c.** wider.

# %% answer="predict_kept"
predict_kept = "c"

# %% [markdown]
# **Explore.** Change the menu in the explorer above. With $A$ = 0.1, divide the new width by the old one. What do
# you get?

# %% answer="widening"
low, high = noisy_forecasts(R_t, michigan, t_noise=365, runs=1000, daily=False).percentiles([5, 95])[:, -1]
widening = (high - low) / width

# %% [markdown]
# **Name it.** Fresh draws are **independent**, so good and bad days mostly cancel. A kept draw is a **systematic**
# error: it pushes the same way every day, and the effect compounds like interest.
#
# **Apply.** Here is the wider of your two bands, beside what happened. On this scale it is barely thicker than the
# line. The paper that proposed this model used fresh draws, and its ten runs gave 17,130 to 17,197 deaths in all. That
# is more than twice as wide as your band with fresh draws, and we cannot say why. It misses by about as much.

# %%
lesson.show("outcome")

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
# It is February 2021, and a hospital planner is pleased that your band is so narrow. In two or three sentences, say
# what it leaves out, and what you would run to give the planner a more useful range.

# %% [markdown] written="planner" points=2
# The band shows only small nudges to R around one fitted curve. It leaves out anything that the model lacks, such as
# a more contagious variant or a reopening. I would also run scenarios in which R rises by a lot and stays there, and
# show how far earlier forecasts missed.
#
# Rubric: 1 point for a source of error outside the noise; 1 point for a sensible remedy (scenarios, other models or
# past errors, but not merely more runs).

# %% [markdown]
# ## 3. Neighbours (20 minutes)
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
# **Predict.** With the same $R$ and ten first cases, the lattice will infect
#
# - **a.** more people than the well-mixed model, because neighbours meet so often;
# - **b.** far fewer;
# - **c.** about as many, because each case makes as many contacts.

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

# %% [markdown]
# **Apply.** Our block reaches 3 sites in each direction. Return the number of neighbours for any `reach`. In Python,
# a square is written `x**2`.


# %% answer="neighbours"
def neighbours(reach):
    """The number of other people in the square block around a person."""
    return (2 * reach + 1) ** 2 - 1


# %% [markdown]
# ## 4. Twenty counties (15 minutes)
#
# Next we run the county 20 times, with new draws each time.
#
# **Predict.** Start each run from just **one** case. With $R$ = 3 at first,
#
# - **a.** every run takes off, since $R$ is well above 1;
# - **b.** no run takes off, since one case is too few;
# - **c.** some runs take off and others die out.

# %% answer="predict_one_case"
predict_one_case = "c"

# %% [markdown]
# **Explore.** Set the first cases to 1. How many runs never reach 100 infections? Each new setting takes a moment.

# %%
lesson.show("ensemble")

# %% [markdown]
# **Name it.** An outbreak that could grow but dies out by luck suffers **chance extinction**. $R$ is only an
# average, and the first case may recover before infecting anyone. The well-mixed model, also called the **mean
# field**, deals in fractions of people and cannot show this.
#
# **Apply.** Press **Reset**, for 48 neighbours and ten first cases. What is the mean number of deaths at the end?

# %% answer="mean_deaths"
from courseware.models.lattice import lattice_ensemble

mean_deaths = lattice_ensemble(R_t, michigan.resized(N=90_000, I_0=10), runs=20).D[-1].mean()

# %% [markdown]
# Keep ten first cases. Which kind of contact comes closest to the well-mixed model?
#
# - **a.** 8 neighbours.
# - **b.** 48 neighbours.
# - **c.** 440 neighbours.
# - **d.** Anyone in the county.

# %% answer="closest"
closest = "d"

# %% [markdown]
# **Name it.** What holds the lattice back is **local depletion**. A case lives beside the person who infected it, and
# beside that person's other victims. Each patch builds up its own herd immunity and can grow only at its rim, while
# most of the county is untouched. When the spring lockdown takes $R$ below 1, the last cases recover and nobody is left
# to start a second wave.
#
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
# ## 5. Build it yourself (20 minutes)
#
# The workbook makes 100 short forecasts of the number infectious, from a fixed table of draws. This time each **row**
# is a whole run, and the days go from left to right. Your own challenge uses those same draws, so work it out there.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Runs")

# %% challenge
from courseware.lessons.lesson_09_chance_and_space import solve

challenge = solve({"s": 0.74, "g": 0.25, "I_start": 8800, **lesson.numbers})["high"]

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
