# %% [markdown]
# # Lesson 8: Drift and diffusion
#
# A weather forecast is good for tomorrow and useless for next month. **How far ahead can an epidemic be
# predicted?** To find out, we turn the epidemic into something that you can watch: a ball on a hillside.
# Then we shake the hill.
#
# By the end (about 80 minutes) you will be able to
#
# - read how an epidemic ends from the shape of a landscape;
# - follow a whole cloud of possible futures in a spreadsheet;
# - say what noise does to a forecast.

# %% setup

# %% [markdown]
# ## 1. Two landscapes (20 minutes)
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
# **Predict.** Two diseases are equally contagious. One follows SIR and the other SIS. What is the susceptible fraction
# after a year?

# %% answer="predict_rest"
predict_rest = "c"

# %% [markdown]
# Bender and colleagues showed that $s$ moves like a ball that sinks down a landscape through syrup. Its speed is the
# slope divided by $\tau_0$. It starts near $s$ = 1, and the epidemic's course is its journey downhill.
#
# **Build.** The height for SIR is given. Fill `U_SIS`, which you are not expected to derive. A row here is a value of
# $s$, not a day. Leave `weight` and `chance` for part 3.

# %% sheet="Potential" parts="U_SIS"

# %% [markdown]
# **Explore.** Find on your two charts where each ball must stop. Try `beta` = 0.3 and 0.7, then put it back to 0.556.
# Where are the lowest points?
#
# - **a.** Both are at $s = \beta$.
# - **b.** For SIS at $s = \beta$, and for SIR at a smaller $s$.
# - **c.** For SIS at $s = 1 - \beta$, and for SIR at a smaller $s$.
# - **d.** For SIS at $s = \beta$, and for SIR at a larger $s$.

# %% answer="lowest_points"
lowest_points = "b"

# %% [markdown]
# Now watch a ball on your landscapes, here with $\beta$ = 0.5. Drag the day back to 0, and press the play button (the
# triangle). Do the same for SIS.

# %%
lesson.show("ball")

# %% [markdown] reveal="Name it" prediction="predict_rest"
# The landscape is a **potential**, its valley a **well**, and the motion downhill **drift**. The SIS well is at
# $s = \beta$, where infections and recoveries balance for ever. The SIR well lies further left, because of lesson 3's
# overshoot.

# %% [markdown]
# The fraction $s^*$ that SIR never infects solves
#
# $$s^* = e^{-(1 - s^*)/\beta} .$$
#
# Ordinary algebra cannot get $s^*$ alone; that takes a special function, **Lambert's W**. For $\beta$ above 0.3, the
# rule of thumb $s^* \approx \beta^{2.5}$ comes within about 20%. But the other direction is open to you.
#
# **Derive.** After an outbreak, blood tests show that the fraction `spared` was never infected. Return the disease's
# $\mathcal{R}_0$. In Python, the natural logarithm is `log(x)`. Given your sheet's `well_SIR`, your function should
# come close to 1 / `beta`.

# %% [markdown] hints=true
# What undoes an exponential? Where in the equation is $\mathcal{R}_0$ hiding?
#
# Take logarithms, to get $\ln s^* = -(1 - s^*)/\beta$. Then get $1/\beta$ alone.

# %% answer="R_0_from"
from math import log


def R_0_from(spared):
    """The basic reproduction number of an SIR epidemic that spared this fraction."""
    return -log(spared) / (1 - spared)


# %% [markdown]
# ## 2. Shake the hill (30 minutes)
#
# Real epidemics have lucky and unlucky days. So each day, we give the ball a small random kick to the left or right.
# Now we cannot say where it is, only where it is likely to be.
#
# Cut the line from 0 to 1 into 40 cells, one to a row, and keep the probability $p$ that the ball is in each. In one
# time step, each cell passes a share of its own probability to the row above, and a share to the row below. Those
# shares, `hop_up` and `hop_down`, are given, and favour the lower ground. In their names, up and down mean on the
# sheet, not on the hill.

# %%
lesson.show("diagram")

# %% [markdown]
# **Derive.** A cell holds probability `p`. Its two shares add up to `leave` (0.25 means a quarter). It receives the
# *amounts* `from_left` and `from_right` from its neighbours at smaller and larger $s$. Return its new probability.

# %% [markdown] hints=true
# A cell holds 0.2, and a quarter of that leaves. How much stays? What else is in it afterwards?


# %% answer="next_p"
def next_p(p, leave, from_left, from_right):
    """The probability in one cell, one step later."""
    return p * (1 - leave) + from_left + from_right


# %% [markdown]
# **Build.** On the sheet Grid, time runs to the right: `p_0` is the start, and `p_1` is one step later. Write one
# formula in the top cell of `p_1`, working out what arrives from the diagram. Fill it down to step 40, then right to
# `p_60`. The shares must stay in their columns as you fill, so put a dollar sign before their column letters only.
#
# If no probability is lost, the result `total` stays at 1. Last, write a formula for the result `mean`: the mean of $s$
# after 50 steps, from the column `p_50`.

# %% sheet="Grid"

# %% [markdown]
# **Explore.** Your block colours itself: darker is more likely. Follow the band from left to right, and compare the two
# curves on your first chart. What two things happen to the cloud of probability?

# %% [markdown] reveal="Name it"
# It drifts towards the well, and it widens. Spreading by random kicks is **diffusion**, and your one formula is the
# **Fokker-Planck equation**, written for cells.

# %% [markdown]
# **Break it.** Set `D` to 0.0004, and look at your first chart. With `dt` at 1, what is the largest `D` at which your
# rule can never give a negative probability, wherever the cloud starts? Give two significant figures.

# %% [markdown] hints=true
# Try `next_p(0.1, 1.3, 0.01, 0.01)`. Which input makes the result impossible?
#
# Your second chart shows that input for every cell. Lower `D` until no cell gives away more than it holds.

# %% answer="most_noise"
from scipy.optimize import brentq
from courseware.models.fokker_planck import gaussian_start, make_grid, step_through
from courseware.models.potentials import sir_potential

most_noise = brentq(lambda D: make_grid(sir_potential(0.556), tau_0=10, D=D, cells=40).dt_max - 1, 1e-4, 1e-3)

# %% [markdown]
# **Apply.** A classmate sees the zigzag at `D` = 0.0004, and reports that strong noise splits an epidemic into many
# waves. In two or three sentences, say why you doubt it, and what you would change to test it while keeping that `D`.
# Try your test, then press **Reset inputs**.

# %% [markdown] written="zigzag" points=2
# The zigzag includes negative probabilities, so it cannot be real: some cells give away more than they hold in one
# step. The fault is the method's. With dt = 0.5, which is below the stability limit, the same noise gives a smooth cloud.
#
# Rubric: 1 point for blaming the method, with evidence (negative values, or leave above 1); 1 point for a shorter time
# step as the test.

# %% [markdown]
# ## 3. How far ahead? (25 minutes)
#
# The cloud's spread measures how unsure our forecast is. On flat ground it would follow a simple law:
#
# $$\sigma^2 = \sigma_0^2 + 2 D t .$$
#
# Suppose that a forecast is useless once $\sigma$ reaches some limit, `epsilon`. The time that takes is the
# **prediction horizon**.
#
# **Derive.** Return that time, in days. In Python, a square is written `x**2`.

# %% [markdown] hints=true
# Put `epsilon` in place of $\sigma$. What must you subtract from both sides, and then divide by?


# %% answer="horizon"
def horizon(epsilon, sigma_0, D):
    """The days until the spread on flat ground reaches epsilon."""
    return (epsilon**2 - sigma_0**2) / (2 * D)


# %%
horizon(0.2, 0.05, 0.0002)

# %% [markdown]
# Those are your grid's numbers, with a limit of 0.2. Your grid ends on day 60, so let the computer go further, by
# another method: it kicks 500 separate balls down your SIR landscape.
#
# **Predict.** The kicks never stop. What does the balls' spread do over 300 days?

# %% answer="predict_spread"
predict_spread = "b"

# %%
lesson.show("paths")

# %% [markdown]
# **Apply.** Try weaker and stronger noise, then press **Reset**. Do the runs reach a spread of 0.2 on the day that your
# function gave? Use the shape of the landscape to explain what happens.

# %% [markdown] written="held_back" points=2
# No. The law gives about 94 days, but the spread peaks near 0.14 and falls back to about 0.09. The law assumes flat
# ground. In a well, both sides push stray balls back to the bottom, and that balances the kicks.
#
# Rubric: 1 point for evidence that 0.2 is never reached; 1 point for the well pushing back against the noise.

# %% [markdown] reveal="Write your answer, then open this" prediction="predict_spread"
# The spread grows, shrinks somewhat, and levels off. Each run is a **Langevin path**. On day 50 their spread is close
# to your sheet's `spread`: two methods, one answer.

# %% [markdown]
# **Predict.** One cloud starts at $s$ = 0.8 and another at $s$ = 0.1. How do they compare after 300 days?

# %% answer="predict_memory"
predict_memory = "a"

# %% [markdown]
# **Build.** Here is a shortcut that uses no time steps at all. Fill `weight`, which is given. Then work out `chance`:
# probabilities that are proportional to the weights.

# %% sheet="Potential" parts="weight chance"

# %% [markdown]
# **Explore.** This is your grid, with 50 cells, run for longer; here bright means likely. Go to day 300, and change the
# start. Compare the right panel's shape with your chart of `chance`.

# %%
lesson.show("cloud")

# %% [markdown] reveal="Name it" prediction="predict_memory"
# The cloud forgets its start, and settles into the shape that you computed: the **Boltzmann state**. Low ground is
# likely, and high ground is not. The same law makes the air thinner on a mountain. Your `chance` is about half as tall
# only because its 100 cells are half as wide.

# %% [markdown]
# ## 4. Your workbook (5 minutes)
#
# Put your name and id on the sheet Start. Its questions are for a class with no notebook, unless your instructor asks
# for them.

# %% workbook
lesson.sheet("Start")

# %% challenge
own = make_grid(sir_potential(lesson.numbers["beta"]), tau_0=10, D=0.0002, cells=40)
challenge = step_through(own, gaussian_start(own, s_0=lesson.numbers["s_0"], sigma_0=0.05), steps=50).mean[-1]

# %% [markdown]
# ## Optional: three more kinds of luck
#
# These take about five minutes each, and carry no points.
#
# **Where do kicks come from?** Below, the infection rate and the recovery rate each vary from day to day. At what
# stage of an epidemic does that kick hardest?

# %%
lesson.show("rates")

# %% [markdown] reveal="Answer"
# When between a third and a half are susceptible. A rate matters most while many people flow along its arrow.

# %% [markdown]
# **What if there are two wells?** Imagine a society with two stable habits, careful and careless. Double the hill
# between them, from 0.03 to 0.06. Does the wait for a crossing double?

# %%
lesson.show("escape")

# %% [markdown] reveal="Answer"
# It grows about ninefold, and a crossing gives no warning. This is **escape over a barrier**, which chemists know from
# the Arrhenius law.

# %% [markdown]
# **Can we average noise away?** Replace each day's report by the mean over a window around it. Is longer always better?

# %%
lesson.show("window")

# %% [markdown] reveal="Answer"
# No. The **averaging window** trades noise for blur, and a long one flattens the peak.

# %% [markdown]
# ## What you found
#
# - An epidemic drifts down a potential, and ends at the bottom of its well.
# - Noise spreads the possible futures. On flat ground that sets a horizon, but a well limits the spread. The end can be
#   easier to predict than the middle.
# - One rule of bookkeeping moves the whole cloud, provided that the time step is short enough.
#
# Our kicks were a shortcut: they go on moving $s$ both ways after an SIR epidemic is over, which real people cannot
# do. **What changes if chance acts on each person, and people meet only their neighbours?**
#
# *This picture follows C. Bender, A. Ghosh, H. Vakili, P. Ghosh and A. W. Ghosh, "A simplified drift-diffusion model
# for pandemic propagation" (2023), with some equations corrected.*
