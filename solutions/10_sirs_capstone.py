# %% [markdown]
# # Lesson 10: Waning immunity, and a model to referee
#
# A project report lands on your desk. It models COVID-19 in the United States, its equations look sensible, and its
# curve has about the right size. **Should anyone rely on it?** Scientists ask this of each other's work before it
# is published. Today you are the referee.
#
# By the end (about 90 minutes, and 30 more for the two written answers) you will be able to
#
# - build a model in which immunity fades, and follow it for a year and more;
# - test someone else's model, and write a fair report on it;
# - fit an outbreak, and referee yourself.

# %% setup

# %% [markdown]
# ## 1. Immunity that fades (20 minutes)
#
# The report adds three things to SIR. People are born, people die, and the recovered become susceptible again. That
# last arrow gives the model its name, **SIRS**.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$, $N$ | the three boxes, and their sum | people |
# | $s$, $i$, $r$ | each box divided by $N$ | none |
# | $\beta$ (`beta`) | infection rate constant, our $k_i$ | per day |
# | $\gamma$ (`gamma`) | recovery rate constant, our $1/\tau_i$ | per day |
# | $\alpha$ (`alpha`) | rate constant for loss of immunity | per day |
# | $b$, $d$ | rate constants for birth, and for death from other causes | per day |
# | $d_1$ | extra death rate constant while infectious | per day |
# | $R_w$, $R_b$, $R_d$ | rates of waning, birth, and death from the disease | people per day |
#
# These are the report's Greek letters, not lesson 7's. Begin with a town without births or deaths, where $\beta$ = 0.3
# and $\gamma$ = 0.1, so that $\mathcal{R}_0$ = 3.
#
# **Predict.** Immunity lasts 100 days on average ($\alpha$ = 0.01). What becomes of the disease in the long run?

# %% answer="predict_waning"
predict_waning = "c"

# %% [markdown]
# **Build.** From the diagram, work out `R_w`, `N_s` and `N_r`. Then try `alpha` = 0, 0.02 and 0.04, and another `beta`.
# While immunity wanes, which of the two decides `s_end`? Press **Reset inputs** afterwards.

# %% sheet="Town"

# %% [markdown] reveal="Name it" prediction="predict_waning"
# When every box's inflow matches its outflow, the model is at an **equilibrium**. This one, with the disease always
# present, is called **endemic**. There is also a **disease-free** equilibrium, with everyone susceptible. At the
# endemic one, `beta` moves `s_end` and `alpha` does not: $s$ settles where each case infects just one other.

# %% [markdown]
# **Derive.** Find a formula for the infectious fraction in the long run, when $\beta$ is above $\gamma$. Test it
# against `i_end` on your sheet.

# %% [markdown] hints=true
# If a box has stopped changing, what is true of its arrows?
#
# The infectious box's balance gives $s$. The recovered box's gives $r$ in terms of $i$.
#
# Put both into $s + i + r = 1$, and solve for $i$.


# %% answer="endemic_share"
def endemic_share(beta, gamma, alpha):
    """The infectious fraction of the town in the long run."""
    return (1 - gamma / beta) * alpha / (alpha + gamma)


# %% [markdown]
# ## 2. Give it a push (10 minutes)
#
# **Predict.** Years later, a one-day campaign cures 90% of the town's infectious, who join the recovered. What does
# the number infectious do next?

# %% answer="predict_campaign"
predict_campaign = "a"

# %% [markdown]
# **Explore.** This is your town's model. The right panel plots $i$ against $s$. Follow the path from its start. What
# happens to $s$ while few are infectious?

# %%
lesson.show("nudge")

# %% [markdown] reveal="Name it" prediction="predict_campaign"
# An equilibrium is **stable** if small disturbances die away. The **eigenvalues** under the picture measure this; you
# need only read them. The number before ± is the disturbance's growth rate, so a negative one means a return. The part
# with $\sqrt{-1}$ means swings on the way, and a spiral path. The disease-free equilibrium has a positive eigenvalue:
# it is **unstable**, since one case is enough to leave it.

# %% [markdown]
# **Apply.** Which of these would rid the town of the disease, even if a traveller now and then brought it back?
# Test your choice on your sheet.
#
# - **a.** Curing 99% of the infectious, once.
# - **b.** Repeating the campaign a year later.
# - **c.** Making immunity last twice as long.
# - **d.** Holding $\beta$ below $\gamma$.

# %% answer="lasting_cure"
lasting_cure = "d"

# %% [markdown]
# ## 3. Rebuild the report (30 minutes)
#
# A careful referee repeats the calculation. The report starts with 327 million people, 9 of them infectious. Its
# constants, per day, are $\beta$ = 0.148, $\gamma$ = 0.071, $\alpha$ = 0.1, $b$ = 0.03/365, $d$ = 0.015/365 and
# $d_1$ = 0.03.
#
# It tuned $\beta$ to the reported cases: on day 300, its number infectious is near their running total. Its authors
# admit that they guessed $\alpha$, that they doubt this $\beta$, and that they get only one wave. A referee next tries
# something that was *not* tuned.
#
# **Predict.** About 250,000 deaths had been reported by day 300. How many will the model have?

# %% answer="predict_deaths"
predict_deaths = "c"

# %% [markdown]
# **Build.** Now use every arrow of the diagram. The column `N` comes from births and deaths alone, so your three boxes
# should add up to it. Read `N_d` on day 300. Then fill the results `R_0` and `fatality` with formulas of the inputs.

# %% sheet="Model"

# %% [markdown] reveal="Name it" prediction="predict_deaths"
# Your sheet has over 5 million deaths by day 300, and shorter steps give 7 million. Look at `fatality`, the
# **infection fatality ratio**. A $d_1$ of 0.03 looks like 3% of cases, but it strikes on each day of an illness of
# about ten days. A chance per illness and a rate per day are different things, and a **check of units** tells them
# apart.

# %% [markdown]
# **Apply.** Suppose that the authors meant 3% of those infected to die of the disease. What $d_1$ should they have
# used? Give three significant figures. (If you try it on your sheet, put 0.03 back afterwards.)

# %% [markdown] hints=true
# Which cell of your sheet should come to 0.03?
#
# Set its formula equal to 0.03. Take care: $d_1$ appears in it twice.

# %% answer="mended_d_1"
from courseware.models.sirs import REPORT_RATES, REPORT_START, sirs

mended_d_1 = 0.03 * (REPORT_RATES.gamma + REPORT_RATES.d) / (1 - 0.03)

# %% [markdown]
# **Derive.** The report says that the number infectious grows while $s$ is above $(\gamma - d - d_1)/\beta$, which is
# 0.277. Does `s_peak` on your sheet agree? Find the formula yourself.

# %% [markdown] hints=true
# Which arrows touch the infectious box, and what is true of them at the peak?
#
# Set the arrow in equal to the sum of the arrows out. Divide by $N_i$, and solve for $s$.


# %% answer="turning_point"
def turning_point(beta, gamma, d, d_1):
    """The susceptible fraction at which the number infectious stops growing."""
    return (gamma + d + d_1) / beta


# %% [markdown]
# **Explore.** This is your model with very short steps, beside the reported deaths. Test your formula at other values
# of $d_1$. Would lowering $d_1$ alone mend the report? (It also leaves people infectious for longer.)

# %%
lesson.show("report")

# %% [markdown] reveal="Try it, then open this"
# No. With $d_1$ = 0.002 a case lasts longer and infects more people, so the epidemic comes months sooner, and has
# killed 17 million by day 300. The authors tuned $\beta$ to suit their $d_1$, and must tune it again.

# %% challenge
from dataclasses import replace

challenge = sirs(replace(REPORT_RATES, **lesson.numbers), **REPORT_START, steps=450).N_i.max()

# %% [markdown]
# ## 4. The report's fractions (15 minutes)
#
# Your sheet follows head counts. The report goes on to fractions, by dividing each box's equation by $N$:
#
# $$\frac{ds}{dt} = b + \alpha r - \beta s i - d \times s, \qquad \frac{di}{dt} = \beta s i - (\gamma + d + d_1)\,i, \qquad
# \frac{dr}{dt} = \gamma i - (\alpha + d)\,r .$$
#
# **Predict.** If we follow these three equations to day 600, what will $s + i + r$ be?

# %% answer="predict_sum"
predict_sum = "b"

# %% [markdown]
# **Derive.** By these equations, with the report's constants, how fast is $s + i + r$ changing when $s$ = 0.7,
# $i$ = 0.2 and $r$ = 0.1? Give the change per day, with its sign.

# %% [markdown] hints=true
# The rate of change of a sum is the sum of the rates of change. Which terms appear twice, with opposite signs?

# %% answer="sum_slope"
sum_slope = REPORT_RATES.b - REPORT_RATES.d * (0.7 + 0.2 + 0.1) - REPORT_RATES.d_1 * 0.2

# %% [markdown]
# **Explore.** Compare the two panels as you move $d_1$ down to zero.

# %%
lesson.show("scaling")

# %% [markdown]
# What explains the sum's behaviour?
#
# - **a.** Nothing is wrong: the rest are the dead.
# - **b.** The division treated $N$ as a constant, but $N$ changes.
# - **c.** The computer's time step is too long.

# %% answer="sum_fault"
sum_fault = "b"

# %% [markdown] reveal="Name it" prediction="predict_sum"
# Shares of the living must add up to 1, and your sheet's do. Testing such a thing is a **consistency check**, which
# needs no data. By the quotient rule, the report's equation for $s$ lacks the term $-(s/N)\,dN/dt$, and likewise for
# $i$ and $r$. It is an easy slip, because in every earlier lesson that term was zero.

# %% [markdown]
# Now write to the authors, in about 150 words. Say what is sound. Then give three faults, the most serious first,
# each with your evidence and a remedy. Discuss the work, not the people, as you would wish your own referee to do.

# %% [markdown] written="referee_report" points=4
# The head-count equations are sound, and separating the two causes of death is a useful idea. Three changes are
# needed. First, the model has about 7 million deaths by day 300, 28 times those reported, because 0.03 per day makes
# 30% of infections fatal. Please derive the rate from a fatality ratio, refit, and compare with deaths. Second, the
# fractions add up to 0.595 on day 600. Please include the change in N, or keep to head counts. Third, the peak comes
# at s = 0.68, not 0.277: the death rates should be added to gamma, not subtracted. I would gladly read a revision.
#
# Rubric: 1 point for each of three faults, with evidence and a remedy; 1 point for a real strength and a fair tone.
# Other real faults count, such as immunity that lasts 10 days, or matching those infectious to a running total.

# %% [markdown] data="usual"
# ## 5. A place of your own (15 minutes)
#
# Now fit the model to deaths yourself. We keep the report's $\gamma$, $b$ and $d$, and assume that immunity lasts 200
# days. You choose $\beta$, the `toll` (daily deaths per 100,000 infectious) and the `seed`: a seed of 3 means $10^3$
# people infectious on 1 March 2020.
#
# **Predict.** We start with New York's first wave. By the end of June, about 2 in 100 residents had
# tested positive. How many infections per 100 residents will the fitted model have?

# %% answer="predict_new_york" data="usual"
predict_new_york = "c"

# %% [markdown] data="usual"
# **Explore.** Fit New York by hand: $\beta$ sets the steepness, the seed the timing, and the toll the height. A poor
# fit has $R^2$ below zero. When it passes 0.9, show the least-squares fit.

# %% data="usual"
lesson.show("state")

# %% [markdown] data="usual"
# For New York from March to June 2020, how many infections per 100 residents does the **least-squares** fit imply?

# %% answer="new_york_infections" data="usual"
from dataclasses import replace
from datetime import date
from courseware.data.bundled import state_deaths
from courseware.fitting.sirs import fit_sirs, run_for
from courseware.models.sirs import REPORT_RATES

deaths = state_deaths()["New York"].between(date(2020, 3, 1), date(2020, 6, 30))
rates = replace(REPORT_RATES, alpha=1 / 200)
new_york_infections = 100 * run_for(deaths, rates, **fit_sirs(deaths, rates).parameters).N_c[-1] / deaths.population

# %% [markdown] reveal="Name it" prediction="predict_new_york" data="usual"
# With constant rates, a wave can turn round only by running short of susceptible people. To stop so steep a
# rise, the fit must infect nearly everyone, some of them twice. New York had in fact locked down. Leaving that out is
# a **structural error**: no choice of constants can mend it.

# %% [markdown] data="usual"
# **Apply.** Now fit a place of your own. Either choose another state above, and fit it over both periods; or bring a
# table of any outbreak to the panel below, and fit it over two ranges of days. Both can earn full marks.
# Most states need a much lower toll than New York, so move that slider first.

# %% data="usual"
lesson.own_table()

# %% [markdown] data="usual"
# Referee yourself. Name the place, and give your constants and $R^2$ for both fits, one thing that the model gets
# right, and one consequence that you doubt. What would you borrow from an earlier lesson to improve it, and how would
# you test the result?

# %% [markdown] written="own_place" points=4 data="usual"
# For Maryland from March to June, beta = 0.18, toll = 4.1 and seed = 4.2 give an R² of 0.94, and follow the rise and
# fall well. But they imply about one infection per resident, which I doubt. Over the longer period the best R² is only
# 0.3, because the model cannot make a second wave as large as the first. I would let beta change with behaviour, as
# in lesson 4, fit up to a cut-off day, and compare the forecast with later deaths and with a guess of no change.
#
# Rubric: 1 point for constants and R² over two periods, for a state or for a table of the student's own; 1 point for a
# strength and a doubtful consequence; 1 point for a change that addresses it; 1 point for a test on data not used in
# the fit.

# %% [markdown] data="own"
# ## 5. An outbreak to fit (20 minutes)
#
# Now leave the report, and fit a model yourself. The picture shows the {{counts}}.

# %% data="own"
lesson.show("counts")

# %% [markdown] data="own"
# For one wave, we leave births, other deaths and waning out of the model. {{held}} {{counted}} You choose $N$, $\beta$
# and the `seed`: a seed of 2 means that $10^2$ of those $N$ are infectious at the start.
#
# **Predict.** The model's rate constants never change. What will make its wave turn round?

# %% answer="predict_turn" data="own"
predict_turn = "c"

# %% [markdown] data="own"
# **Fit.** The model is built. Fill the result `infected` from the last value of `N_s`, in the long table on the
# right. Then fit by hand: `beta` sets the
# steepness, `seed` the timing, and `N` the height. When the curve is near the dots, press **Fit**. What has happened to
# `N_s` by the top of the curve?

# %% sheet="Outbreak" data="own"

# %% [markdown] reveal="Name it" prediction="predict_turn" data="own"
# The best fit has $R^2$ = {{R_squared}}, and infects {{infected}} of its $N$ people. With constant rates, a wave can
# turn round only by running short of susceptible people, so the fit picks an $N$ that runs short at the right time.
# {{size}} But control measures, caution or the season can turn a wave too. If they did here, leaving them out is a
# **structural error**: no choice of constants can mend it, and a high $R^2$ does not rule it out.

# %% [markdown] data="own"
# **Derive.** A rival says that people stay infectious for another number of `days`. Early on, while nearly everyone is
# susceptible, the rival's $N_i$ grows exactly as fast as yours. What is the rival's $\mathcal{R}_0$, in terms of your
# $\beta$ and $\gamma$?

# %% [markdown] hints=true data="own"
# With $s$ near 1, by what fraction does $N_i$ grow in a day?
#
# The rival's $\gamma$ is 1 / `days`. What must the rival's $\beta$ be, to give the same growth?


# %% answer="rival_R_0" data="own"
def rival_R_0(beta, gamma, days):
    """R_0 of a model with the same early growth as yours, in which people are infectious for that many days."""
    return 1 + (beta - gamma) * days


# %% [markdown] data="own"
# **Apply.** Make a second fit. Either halve `gamma` on your sheet and press **Fit** (afterwards, put {{gamma}} back and
# press **Fit** again); or bring a table of any outbreak to the panel below. Both can earn full marks.

# %% data="own"
lesson.own_table()

# %% [markdown] data="own"
# Referee yourself. Give your constants, and say how close each fit is. Name one thing that the model gets right, and
# one consequence that you doubt. What would you borrow from an earlier lesson to improve it, and how would you test
# the result?

# %% [markdown] written="own_place" points=4 data="own"
# With gamma = {{gamma}}, the fit has {{fit}}, and an R² of {{R_squared}}. It rises and falls as the counts do. But it
# ends the wave only by infecting {{infected}} of N, which I doubt without a survey of antibodies. Its basic reproduction
# number, {{R_0}}, rests on gamma: the second fit gives another. I would let beta change with behaviour, as in lesson 4,
# fit up to a cut-off day, and compare the forecast with later counts and with a guess of no change.
#
# Rubric: 1 point for the constants and closeness of two fits, the second with another gamma or to a table of the
# student's own; 1 point for a strength and a doubtful consequence; 1 point for a change that addresses it; 1 point for
# a test on data not used in the fit.

# %% [markdown]
# ## Your workbook
#
# Its first sheet takes your name, id and challenge. The questions there are for a class with no notebook, unless your
# instructor asks for them.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - When immunity wanes and $\mathcal{R}_0$ is above 1, the disease settles at a stable endemic equilibrium.
# - A plausible model can fail on its bookkeeping, its units or its algebra, and simple checks reveal each.
# - A close fit, even one of your own, can rest on the wrong mechanism.

# %% [markdown]
# You began this course with one box and one rule: the new row is the old row plus what changed. Everything since has
# been a guess about what changes, and a test of that guess. The next model you meet may be of a climate, a fishery or
# a drug in the blood. **What must be true if it is right, and how will you check?**
#
# *The model and its constants come from an unsigned project report for a course in mathematical modelling.*
