# %% [markdown]
# # Lesson 10: Waning immunity, and a model to referee
#
# A project report lands on your desk. It models COVID-19 in the United States, its equations look sensible, and its
# curve has about the right size. **Should anyone rely on it?** Scientists ask this of each other's work before it
# is published. Today you are the referee.
#
# By the end (about 90 minutes) you will be able to
#
# - follow an epidemic for years, and see how it answers a push;
# - check a model's bookkeeping, its algebra and its consequences;
# - fit a place of your own choice, and referee yourself.

# %% setup

# %% [markdown]
# ## 1. Immunity that fades (10 minutes)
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
#
# These are the report's Greek letters, not lesson 7's. Begin with a town without births or deaths, where $\beta$ = 0.3
# and $\gamma$ = 0.1, so that $\mathcal{R}_0$ = 3.
#
# **Predict.** Immunity lasts 100 days on average ($\alpha$ = 0.01). In the long run, the disease
#
# - **a.** dies out, as it does in SIR;
# - **b.** returns for ever, in waves as large as the first;
# - **c.** settles at a steady level.

# %% answer="predict_waning"
predict_waning = "c"

# %% [markdown]
# **Explore.** Set $\alpha$ to zero, then raise it. Which slider decides where $s$ ends up, once immunity wanes?

# %%
lesson.show("waning")

# %% [markdown]
# Press **Reset**. What fraction of the town is infectious on day 1000?

# %% answer="lasting_share"
from courseware.models.sirs import REPORT_RATES, REPORT_START, Rates, continuous_sirs, fractions, report_fractions, sirs

lasting_share = fractions(Rates(alpha=0.01, beta=0.3, gamma=0.1), [1000], i_0=0.001).i[0]

# %% [markdown]
# **Name it.** When every box's inflow matches its outflow, the model is at an **equilibrium**. This one, with the
# disease always present, is called **endemic**. Each case just replaces itself, so $s = 1/\mathcal{R}_0$. There is
# also a **disease-free** equilibrium, with everyone susceptible.
#
# ## 2. Give it a push (10 minutes)
#
# **Predict.** The town is at its endemic equilibrium. A one-day campaign cures 90% of the infectious, who join the
# recovered. Afterwards the number infectious
#
# - **a.** climbs past its old level, then swings back to it;
# - **b.** creeps back up to its old level, never passing it;
# - **c.** stays low for good.

# %% answer="predict_campaign"
predict_campaign = "a"

# %% [markdown]
# **Explore.** The right panel plots $i$ against $s$. Follow the path from its start. What happens to $s$ while few
# are infectious?

# %%
lesson.show("nudge")

# %% [markdown]
# **Name it.** An equilibrium is **stable** if small disturbances die away. The **eigenvalues** under the picture
# measure this; you need only read them. The number before ± is the disturbance's growth rate, so a negative one means
# a return. The part with $\sqrt{-1}$ means swings on the way, and a spiral path. The disease-free equilibrium has a
# positive eigenvalue: it is **unstable**, since one case is enough to leave it.
#
# **Apply.** Which of these would rid the town of the disease, even if a traveller now and then brought it back?
# Test your choice in the two explorers.
#
# - **a.** Curing 99% of the infectious, once.
# - **b.** Repeating the campaign a year later.
# - **c.** Making immunity last twice as long.
# - **d.** Holding $\beta$ below $\gamma$.

# %% answer="lasting_cure"
lasting_cure = "d"

# %% [markdown]
# ## 3. Referee the bookkeeping (10 minutes)
#
# The report starts with 327 million people, 9 of them infectious. Its constants, per day, are $\beta$ = 0.148,
# $\gamma$ = 0.071, $\alpha$ = 0.1, $b$ = 0.03/365, $d$ = 0.015/365 and $d_1$ = 0.03. Its equations for the head
# counts are those of the diagram, and are sound. To get equations for the fractions, it divides each one by $N$:
#
# $$\frac{ds}{dt} = b + \alpha r - \beta s i - d \times s, \qquad \frac{di}{dt} = \beta s i - (\gamma + d + d_1)\,i, \qquad
# \frac{dr}{dt} = \gamma i - (\alpha + d)\,r .$$
#
# A referee starts with something that must be true, and checks it.
#
# **Predict.** If we follow these three equations to day 600, $s + i + r$ will be
#
# - **a.** exactly 1;
# - **b.** well below 1;
# - **c.** a little above 1, because births outnumber deaths.

# %% answer="predict_sum"
predict_sum = "b"

# %% [markdown]
# **Explore.** Compare the two panels as you move $d_1$ down to zero.

# %%
lesson.show("scaling")

# %% [markdown]
# Press **Reset**. What do the report's fractions add up to on day 600?

# %% answer="fraction_sum"
scaled = report_fractions(REPORT_RATES, [600], i_0=9 / sum(REPORT_START.values()))
fraction_sum = (scaled.s + scaled.i + scaled.r)[0]

# %% [markdown]
# What explains that?
#
# - **a.** Nothing is wrong: the rest are the dead.
# - **b.** The division treated $N$ as a constant, but $N$ changes.
# - **c.** The computer's time step is too long.

# %% answer="sum_fault"
sum_fault = "b"

# %% [markdown]
# **Name it.** You have run a **consistency check**, which needs no data. By the quotient rule, the equation for $s$
# lacks the term $-(s/N)\,dN/dt$, and likewise for $i$ and $r$. It is an easy slip, because in every earlier lesson
# that term was zero. From here on we use the head counts.
#
# ## 4. Referee the consequences (20 minutes)
#
# The report tuned $\beta$ to the reported cases: on day 300, its number infectious is near their running total. Its
# authors admit that they guessed $\alpha$, that they doubt this $\beta$, and that they get only one wave. A referee next
# tries something that was *not* tuned.
#
# **Predict.** About 250,000 deaths had been reported by day 300. The model's total will be
#
# - **a.** about the same, since it was tuned to the cases;
# - **b.** two or three times as large;
# - **c.** more than ten times as large.

# %% answer="predict_deaths"
predict_deaths = "c"

# %% [markdown]
# **Explore.** Read the deaths first. Then move $d_1$, and watch $s$ on the day of the peak. (A lower $d_1$
# also leaves people infectious for longer, so the epidemic comes sooner, and deaths by day 300 can rise.)

# %%
lesson.show("report")

# %% [markdown]
# Press **Reset**. The model's deaths by day 300 are how many *times* those reported, to the nearest whole number?

# %% answer="death_ratio"
from datetime import date
from courseware.data.bundled import state_deaths

reported = sum(state.between(date(2020, 1, 22), date(2020, 11, 16)).values.sum() for state in state_deaths().values())
death_ratio = continuous_sirs(REPORT_RATES, [300], **REPORT_START).N_d[0] / reported

# %% [markdown]
# Look for the cause. Each day, 1,000 infectious people give $1000\,\gamma$ recoveries, $1000\,d_1$ deaths from the
# disease and $1000\,d$ other deaths. With the report's constants, what fraction of those who leave the box have
# died of the disease?

# %% answer="fatality"
fatality = REPORT_RATES.fatality

# %% [markdown]
# **Name it.** That is the **infection fatality ratio**. A chance per illness and a rate per day are different things,
# and a **check of units** tells them apart.
#
# **Apply.** The report also says that the number infectious grows while $s$ is above $(\gamma - d - d_1)/\beta$, which
# is 0.277. Does the explorer agree? Use the arrows of the diagram to find the $s$ at which the infectious box's inflow
# equals its outflow.


# %% answer="turning_point"
def turning_point(beta, gamma, d, d_1):
    """The susceptible fraction at which the number infectious stops growing."""
    return (gamma + d + d_1) / beta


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

# %% [markdown]
# ## 5. A place of your own (20 minutes)
#
# Now fit the model to deaths yourself. We keep the report's $\gamma$, $b$ and $d$, and assume that immunity lasts 200
# days. You choose $\beta$, the `toll` (daily deaths per 100,000 infectious) and the `seed`: a seed of 3 means $10^3$
# people infectious on 1 March 2020.
#
# **Predict.** The model can fit New York's first wave closely. By the end of June, about 2 in 100 residents had
# tested positive. The fitted model's number of infections per 100 residents will be
#
# - **a.** about 2;
# - **b.** about 20, since most infections were missed;
# - **c.** 100 or so.

# %% answer="predict_new_york"
predict_new_york = "c"

# %% [markdown]
# **Explore.** Fit New York by hand: $\beta$ sets the steepness, the seed the timing, and the toll the height. A poor
# fit has $R^2$ below zero. When it passes 0.9, show the least-squares fit.

# %%
lesson.show("state")

# %% [markdown]
# For New York from March to June 2020, how many infections per 100 residents does the **least-squares** fit imply?

# %% answer="new_york_infections"
from dataclasses import replace
from courseware.fitting.sirs import fit_sirs, run_for

deaths = state_deaths()["New York"].between(date(2020, 3, 1), date(2020, 6, 30))
rates = replace(REPORT_RATES, alpha=1 / 200)
new_york_infections = 100 * run_for(deaths, rates, **fit_sirs(deaths, rates).parameters).N_c[-1] / deaths.population

# %% [markdown]
# **Name it.** With constant rates, a wave can turn round only by running short of susceptible people. To stop so steep a
# rise, the fit must infect nearly everyone, some of them twice. New York had in fact locked down. Leaving that out is
# a **structural error**: no choice of constants can mend it.
#
# **Apply.** Choose another state. Fit it over both periods, and referee yourself. Give your constants and $R^2$, one
# thing that the fit gets right, and one consequence that you doubt. What would you borrow from an earlier lesson to
# improve it, and how would you test the result?

# %% [markdown] written="own_place" points=4
# For Maryland from March to June, beta = 0.18, toll = 4.1 and seed = 4.2 give an R² of 0.94, and follow the rise and
# fall well. But they imply about one infection per resident, which I doubt. Over the longer period the best R² is only
# 0.3, because the model cannot make a second wave as large as the first. I would let beta change with behaviour, as
# in lesson 4, fit up to a cut-off day, and compare the forecast with later deaths and with a guess of no change.
#
# Rubric: 1 point for constants and R² over both periods; 1 point for a strength and a doubtful consequence; 1 point
# for a change that addresses it; 1 point for a test on data not used in the fit.

# %% [markdown]
# ## 6. Build it yourself (20 minutes)
#
# The workbook holds the report's model, with $R_w$ for waning, $R_b$ for births and $R_d$ for deaths from the disease.
# Its one-day steps lag behind the smooth curves above, so use the workbook for the challenge.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Model")

# %% challenge
challenge = sirs(replace(REPORT_RATES, **lesson.numbers), **REPORT_START, steps=450).N_i.max()

# %% [markdown]
# ## What you found
#
# - When immunity wanes and $\mathcal{R}_0$ is above 1, the disease settles at a stable endemic equilibrium.
# - A plausible model can fail on its bookkeeping, its units or its algebra, and simple checks reveal each.
# - A close fit, your own included, can rest on the wrong mechanism.
#
# You began this course with one box and one rule: the new row is the old row plus what changed. Everything since has
# been a guess about what changes, and a test of that guess. The next model you meet may be of a climate, a fishery or
# a drug in the blood. **What must be true if it is right, and how will you check?**
#
# *The model and its constants come from an unsigned project report for a course in mathematical modelling.*
