# %% [markdown]
# # Lesson 3: Recovery and the SIR model
#
# A flu runs through a boarding school and is gone within a term, although nobody was vaccinated. **What
# stopped it?** In lesson 2 an epidemic could end in only one way, by running out of people. But in that
# model nobody ever got better. Today they do.
#
# By the end (about 75 minutes) you will be able to
#
# - update a box that has both an inflow and an outflow;
# - say what is special about the day on which an epidemic turns round;
# - work out, from two numbers, how much immunity a population needs;
# - build the whole model in a spreadsheet.

# %% setup

# %% [markdown]
# ## 1. A third box (20 minutes)
#
# People now leave the infectious box as well as enter it. Once they have left they cannot infect anyone,
# and cannot be infected again. The initials of the three boxes give the model its name, **SIR**.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and recovered | people |
# | $N$ | the population, $N_s + N_i + N_r$ | people |
# | $N_0$ | number infectious at the start | people |
# | $s$ | susceptible fraction, $N_s / N$ | none |
# | $R_i$, $R_r$ | infection rate and recovery rate | people per day |
# | $k_i$ | infection rate constant | per day |
# | $\tau_i$ (`tau_i`) | mean time for which a person is infectious | days |
# | $\delta t$ (`dt`) | time step | days |
#
# The first arrow is the one you know from lesson 2. For the second, suppose that people stay infectious for
# 16 days on average. Then about one in 16 of them recovers on any day, so 80 infectious people give 5
# recoveries a day. In general $R_r = N_i / \tau_i$.
#
# **Predict.** One infectious person arrives in a town of 1,000, with $k_i$ = 0.12 per day and $\tau_i$ = 16
# days. Nobody takes any precautions. After a year, who has had the disease?
#
# - **a.** Everyone: recovery only slows things down.
# - **b.** Most people, but a good many never catch it.
# - **c.** Only a handful: people recover before it can spread.

# %% answer="predict_spared"
predict_spared = "b"

# %% [markdown]
# **Explore.** Follow each of the three curves from left to right. Then move one slider at a time. Can you
# make the epidemic reach nearly everyone? Can you stop it from starting? Does a lower $k_i$ spare anyone?

# %%
lesson.show("boxes")

# %% [markdown]
# Press **Reset**. By day 350, how many people in the town have never been infected?

# %% answer="never_infected"
from courseware.models.sir import sir

town = sir(N=1000, k_i=0.12, tau_i=16, N_0=1, steps=350)
never_infected = town.N_s[-1]

# %% [markdown]
# **Apply.** Every curve that you just saw was made one row at a time. During one step of `dt` days, the
# infectious box gains people at the rate `R_i` and loses them at the recovery rate. Complete the function so
# that it returns the *new* number infectious, given the old number `N_i`. It is not handed `R_r`, so build
# that from `N_i` and `tau_i`. Brackets work as they do in a spreadsheet.


# %% answer="next_infectious"
def next_infectious(N_i, R_i, tau_i, dt):
    """The number infectious one step later."""
    return N_i + (R_i - N_i / tau_i) * dt


# %% [markdown]
# ## 2. The day it turns round (15 minutes)
#
# A hospital cares most about the day on which the number infectious is greatest, when the epidemic
# *turns round*. The news, though, reports new cases per day, which is the infection rate.
#
# **Predict.** On the day when new cases per day are at their highest, the number infectious is
#
# - **a.** also at its highest;
# - **b.** still rising;
# - **c.** already falling.

# %% answer="predict_peak"
predict_peak = "b"

# %% [markdown]
# **Explore.** Slide the chosen day slowly from 60 to 160, and watch the dots and the numbers under the
# picture. After you click a slider, the arrow keys move it one notch at a time.

# %%
lesson.show("rates")

# %% [markdown]
# With $k_i$ = 0.12 and $\tau_i$ = 16, on which day is the **number infectious** greatest?

# %% answer="peak_day"
peak_day = town.N_i.argmax()

# %% [markdown]
# Find that day again for two other settings of $k_i$ and $\tau_i$ that give an epidemic. What is true on it
# every time?
#
# - **a.** The infection rate is at its highest.
# - **b.** The infection rate is about to drop below the recovery rate.
# - **c.** Almost nobody is left to infect.
# - **d.** The infection rate has fallen to almost zero.

# %% answer="at_the_peak"
at_the_peak = "b"

# %% [markdown]
# **Apply.** A newspaper writes: "New cases have fallen for five days running, so there must be fewer
# infectious people about than last week." Use the town's curves to reply, in two or three sentences.

# %% [markdown] written="newspaper" points=2
# That does not follow. The number infectious grows for as long as new cases outnumber recoveries, even while
# new cases are falling. In the town, new cases peak on day 105, but the number infectious rises until day 118.
#
# Rubric: 1 point for comparing infections with recoveries; 1 point for evidence from the curves.

# %% [markdown]
# ## 3. How much immunity is enough? (15 minutes)
#
# In the town, the epidemic turns round when about half of the people are still susceptible. Is it always half?
#
# **Predict.** A more contagious disease, with $k_i$ = 0.25 per day, comes to the same town. When it turns
# round, the fraction still susceptible will be
#
# - **a.** about half again;
# - **b.** more than half, because the peak comes sooner;
# - **c.** less than half.

# %% answer="predict_turning"
predict_turning = "c"

# %% [markdown]
# **Explore.** Scroll back to the sliders in part 2, and set $k_i$ to 0.25 and $\tau_i$ to 16. Find the day on which
# $N_i$ is greatest. What is $s$ on that day? That is your answer.
#
# Before you read on, multiply it by $k_i$ and by $\tau_i$. Do the same for the first disease, and for one of
# your own choice. What do the three products have in common?

# %% answer="s_at_peak"
faster = sir(N=1000, k_i=0.25, tau_i=16, N_0=1, steps=350)
s_at_peak = faster.N_s[faster.N_i.argmax()] / 1000

# %% [markdown]
# **Name it.** While everyone is susceptible, one case infects $k_i$ people a day for $\tau_i$ days. The total is
# called the **basic reproduction number**:
#
# $$\mathcal{R}_0 = k_i \, \tau_i .$$
#
# It is a plain number, not a rate like $R_i$ and $R_r$. Later on, only a fraction $s$ of a case's contacts can
# catch anything, so each case leads to $\mathcal{R}_0 \, s$ new ones. Your products were close to 1 because the
# epidemic turns round just when each case only replaces itself. (Steps of a whole day miss that moment slightly.)
#
# Everyone who is not susceptible counts as immune. The immune fraction at the turning point is called the
# **herd immunity threshold**.
#
# **Apply.** Complete the function so that it returns that threshold, as a fraction between 0 and 1. Build it
# from `k_i` and `tau_i`, and assume that $\mathcal{R}_0$ is above 1.


# %% answer="threshold"
def threshold(k_i, tau_i):
    """The immune fraction at which the number infectious stops growing."""
    return 1 - 1 / (k_i * tau_i)


# %% [markdown]
# The next cell tries your function on a disease like measles, with $k_i$ = 1.5 per day and $\tau_i$ = 10 days.
# Doctors aim to vaccinate 95% of children against measles. How much room does that leave?

# %%
threshold(1.5, 10)

# %% [markdown]
# ## 4. After the peak (10 minutes)
#
# **Predict.** Back to the first disease. By the day of the peak, nearly 500 people have been infected and the
# town has reached its threshold. How many *more* will be infected?
#
# - **a.** None: the town has herd immunity.
# - **b.** A few dozen.
# - **c.** A few hundred.

# %% answer="predict_after"
predict_after = "c"

# %% [markdown]
# **Explore.** Press **Reset** in part 2. Read $s$ on the day of the peak and on day 350. How many of
# the 1,000 people are infected between those two days?

# %% answer="overshoot"
overshoot = town.N_s[peak_day] - town.N_s[-1]

# %% [markdown]
# **Name it.** The infections that come after the threshold has been reached are called the **overshoot**.
#
# **Apply.** Two towns both reach the herd immunity threshold. One gets there through an epidemic, and the
# other by vaccinating people before the first case arrives. Explain why one of them has an overshoot and the
# other almost none.

# %% [markdown] written="two_towns" points=2
# The first town reaches the threshold at its peak, with about 140 people infectious. Each of them infects
# slightly fewer than one other, and that long chain adds up to hundreds. The second town has just one
# infectious person at the threshold, so its chain stays tiny.
#
# Rubric: 1 point for saying that transmission continues beyond the threshold; 1 point for the difference in
# the number infectious at that moment.

# %% [markdown]
# Last, tick **logarithmic axis** in part 2, and look at the infection rate. Which description fits it best?
#
# - **a.** A bell with flat tails on both sides.
# - **b.** A straight rise that levels off.
# - **c.** An upside-down V: a straight rise, a rounded top and a straight fall.

# %% answer="log_shape"
log_shape = "c"

# %% [markdown]
# ## 5. Build it yourself (15 minutes)
#
# The workbook has the same town, one day to a row. Time and the infection rate are filled in. The rest is yours.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Model")

# %% challenge
challenge = sir(N=1000, N_0=1, steps=350, **lesson.numbers).N_i.max()

# %% [markdown]
# ## What you found
#
# - The number infectious peaks when the two rates cross, some days after new cases have peaked.
# - That happens when $s = 1/\mathcal{R}_0$, so the herd immunity threshold is $1 - 1/\mathcal{R}_0$. If
#   $\mathcal{R}_0$ is below 1 there is no outbreak at all.
# - An epidemic overshoots the threshold, and still ends with some people never infected. It runs out of
#   infectious people, not of susceptible ones.
# - So lowering $k_i$ does more than delay an epidemic: it spares people.
#
# In the spring of 2020, new cases in the United States stopped rising when far fewer than one person in ten had
# been infected. That is nowhere near the threshold. **What else can turn an epidemic round, and how would you
# put it into the model?**
#
# *The model is Kermack and McKendrick's (1927). This way of teaching it follows P. H. Nelson, "Introductory
# models of COVID-19 in the United States", arXiv:2104.08856.*
