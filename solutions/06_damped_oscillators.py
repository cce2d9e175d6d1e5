# %% [markdown]
# # Lesson 6: Damped oscillators
#
# When hospitals fill, people stay at home. When the news improves they go out again, and the hospitals fill once
# more. So far we have put each such change into the model by hand. **Could one rule for taking fright and relaxing
# produce a whole year of waves?** Ginzburg and colleagues tried one on Michigan, a state of ten million people.
#
# By the end (about 90 minutes) you will be able to
#
# - weigh two kinds of report as evidence, and get from them to infections;
# - describe a changing reproduction number with a few parameters;
# - judge a fit, a forecast and a correlation, each on its own merits.

# %% setup

# %% [markdown]
# ## 1. Which numbers can we trust? (10 minutes)
#
# Michigan had one wave in the spring of 2020 and another late in the year. At its worst, the second brought
# five times as many reported cases a week as the first.
#
# **Predict.** At its worst, the second wave brought
#
# - **a.** about as many deaths a week as the first;
# - **b.** about twice as many;
# - **c.** about five times as many.

# %% answer="predict_deaths"
predict_deaths = "a"

# %% [markdown]
# **Explore.** Compare the two waves in each panel.

# %%
lesson.show("reports")

# %% [markdown]
# **Name it.** The difference is largely **under-reporting**. An infection becomes a case only if someone is
# tested, and in the spring tests were scarce. Deaths come weeks late, and treatment did improve, but far fewer of
# them go unnoticed. So we shall fit deaths, and the model needs a route to them.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Value and unit |
# |---|---|---|
# | $S$, $I$, $SS$, $Rec$, $D$, $V$ | the six boxes, which add up to the population $N$ | people |
# | $p_s$, $p_{ir}$ | shares of the infectious who fall sick, and who recover | 0.05 and 0.2 per day |
# | $p_r$, $p_d$ | shares of the sick who recover, and who die | 0.05 and 0.002 per day |
# | $g$ | $p_s + p_{ir}$, which plays the part of $1/\tau_i$ | 0.25 per day |
# | $R$ | people whom one case would infect if all were susceptible | none |
# | $t$ | time since 15 February 2020 | days |
#
# $R$ is lesson 3's $\mathcal{R}_0$, now free to change from day to day. Infections grow while $R \, S/N$ is above 1.
# In this lesson $SS$ means seriously sick, not a sum of squares.
#
# **Apply.** If two arrows out of a box carry 3 and 7 people a day, then 3 in every 10 who leave take the first.
# To die, a person must take the unlucky arrow out of $I$, and again out of $SS$. Return the fraction of infections
# that end in death, using only the function's four inputs.


# %% answer="fatality"
def fatality(p_s, p_ir, p_r, p_d):
    """The fraction of infections that end in death."""
    return p_s / (p_s + p_ir) * p_d / (p_r + p_d)


# %% [markdown]
# ## 2. Working backwards (15 minutes)
#
# With the table's values, one infection in 130 is fatal, about three weeks later. Michigan's 16,000 deaths in the
# first year therefore point to two million infections, a fifth of the state. Week by week, the same reasoning turns
# deaths into infections, and the growth of infections into $R$. We assume that $R$ starts at 3.
#
# **Predict.** Michigan locked down in March 2020. Over the year, $R$
#
# - **a.** fell below 1 and stayed there;
# - **b.** fell below 1, then went back to 3 for the second wave;
# - **c.** fell below 1, then wavered a little above 1.

# %% answer="predict_shape"
predict_shape = "c"

# %% [markdown]
# **Explore.** Look at several states. What do their curves of $R$ share?

# %%
lesson.show("worked_back")

# %% [markdown]
# What was Michigan's lowest value of $R$?

# %% answer="lowest_R"
from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY
from courseware.fitting.reproduction import reproduction_from_deaths

year = state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)
lowest_R = reproduction_from_deaths(year).R_t.min()

# %% [markdown]
# Michigan's $R$ overshoots, swings back and settles, rather like a weight on a spring. Move the three sliders until
# the dashed curve follows it as well as it can. It will not be perfect.

# %%
lesson.show("spring")

# %% [markdown]
# What does raising `gamma` do?
#
# - **a.** The swings come closer together.
# - **b.** The curve settles at a lower level.
# - **c.** The curve starts lower.
# - **d.** The swings die away sooner.

# %% answer="damping"
damping = "d"

# %% [markdown]
# **Name it.** This is a **damped oscillator**. Its swing $x$ starts at 1 and dies away, so that $R$ starts at 3
# and settles at a resting level $R^*$ (`R_star`):
#
# $$x = e^{-\gamma t} \left( \cos \omega t + \frac{\gamma}{\omega} \sin \omega t \right), \qquad R = R^* + (3 - R^*) \, x .$$
#
# The damping $\gamma$ (`gamma`) is per day, and the angular frequency $\omega$ (`omega`) is in radians per day.
# If a swing takes $R$ below zero, the boxes treat it as zero.
#
# **Apply.** Return $R$ on day `t`, just as the formula gives it. In Python, $e^{-\gamma t}$ is `exp(-gamma * t)`
# and $\cos \omega t$ is `cos(omega * t)`. You may put a line `x = ...` above `return`, with the same indent.


# %% answer="R_at"
from math import cos, exp, sin


def R_at(t, R_star, gamma, omega):
    """The reproduction number on day t."""
    x = exp(-gamma * t) * (cos(omega * t) + gamma / omega * sin(omega * t))
    return R_star + (3 - R_star) * x


# %% [markdown]
# ## 3. How many oscillators? (10 minutes)
#
# People do not all react alike. Give each group its own $\gamma$ and $\omega$, and mix their swings with weights
# that add up to 1: for two groups, $x = w_1 x_1 + w_2 x_2$. The computer then adjusts these numbers, $R^*$ and the
# number infectious on day 0, to make the sum of squares in total deaths least. The **RMS error** (root mean square)
# is the typical gap that remains.
#
# **Predict.** Going from one oscillator to two, and then to three, the error will
#
# - **a.** fall by a similar factor each time;
# - **b.** fall a lot, then hardly at all;
# - **c.** hardly change.

# %% answer="predict_third"
predict_third = "b"

# %% [markdown]
# **Explore.** Try all three for Michigan, and note the errors.

# %%
lesson.show("fit")

# %% [markdown]
# For Michigan, how many times larger is the error with one oscillator than with two?

# %% answer="error_ratio"
from courseware.fitting.oscillators import fit_oscillators, rms_error

two = fit_oscillators(year, count=2)
error_ratio = rms_error(fit_oscillators(year, count=1)) / rms_error(two)

# %% [markdown]
# **Name it.** Keeping the simplest model that does the job is called **parsimony**. A third oscillator costs three
# more parameters and buys Michigan almost nothing, so we keep two. Nor does a close fit prove that two such groups
# of people exist: seven adjustable numbers can follow many curves.
#
# **Apply.** Texas had a different year, with a large wave in the summer. Check that two oscillators serve there too.
# What is its $R^*$ with two, to three decimals?

# %% answer="texas_R_star"
texas_R_star = fit_oscillators(state_deaths()["Texas"].between(FIRST_DAY, LAST_DAY)).parameters["R_star"]

# %% [markdown]
# ## 4. A forecast (15 minutes)
#
# The fit ends on day 365, 14 February 2021. Now let it run on to 1 June, with vaccination building up towards
# 50,000 people a day. Ginzburg's paper made this forecast too.
#
# **Predict.** The fit's typical error is about 50 deaths. On 1 June the forecast will be out by
#
# - **a.** about 50;
# - **b.** a few hundred;
# - **c.** a few thousand.

# %% answer="predict_forecast"
predict_forecast = "c"

# %% [markdown]
# **Explore.** The reports end on 31 May, one day short of the forecast.

# %%
lesson.show("forecast")

# %% [markdown]
# Count only deaths **after 14 February**. How many were reported for each one that our model forecast?

# %% answer="missed_by"
from courseware.models.oscillators import oscillator_epidemic

D = oscillator_epidemic(two.parameters, steps=472).D
missed_by = (state_deaths()["Michigan"].values.sum() - year.values.sum()) / (D[472] - D[365])

# %% [markdown]
# **Name it.** This is **extrapolation**, as in lesson 5. Ours lands close to the paper's 17,165, and
# both miss the wave that came that spring, as a more contagious variant spread.
#
# **Apply.** A colleague says: "The forecast total was within 20%, so the model works." Reply in two or three
# sentences. Say what it is about a *damped* oscillator that makes a large new wave hard to foresee.

# %% [markdown] written="colleague" points=2
# Most of that total had already happened when the forecast was made. Of the deaths still to come, it foresaw about
# a quarter. Damped swings only shrink, so R stays near R* and nothing in the model can stand for a new cause such
# as a variant.
#
# Rubric: 1 point for judging the forecast on new deaths only; 1 point for saying that the swings have died away.

# %% [markdown]
# ## 5. Fifty states (15 minutes)
#
# **Predict.** Fit every state in the same way. States with more deaths per person will have
#
# - **a.** a higher $R^*$;
# - **b.** a lower $R^*$, because people there were more frightened;
# - **c.** much the same $R^*$, because the virus is the same.

# %% answer="predict_states"
predict_states = "a"

# %% [markdown]
# **Explore.** Each dot is a state. The fifty fits take several seconds.

# %%
lesson.show("states")

# %% [markdown]
# **Name it.** The two are strongly **correlated**: a correlation of 1 would put every dot on one rising straight
# line, and 0 would mean no trend. But look at the dashed line, which uses no data at all. In this
# model deaths fix the number infected, and so the susceptible fraction $s$. The line shows $R = 1/s$, the value at
# which infections neither grow nor shrink.
#
# **Apply.** A headline reads: "Model proves that careless states had more deaths." Suppose that two states behaved
# alike at first, but one was unlucky in its first wave, and that later both kept infections level. Which gets the
# higher $R^*$, and why? What does that mean for the headline?

# %% [markdown] written="headline" points=2
# The unlucky state has fewer susceptible people, so level infections mean a higher R = 1/s there. The fit would give
# it a higher R* as a result of its deaths. R* was worked out from those same deaths, so the correlation is largely
# built in and cannot show what caused them; that needs separate evidence about behaviour.
#
# Rubric: 1 point for linking more deaths to a lower s and so a higher R*; 1 point for saying that the plot does not
# establish the cause.

# %% [markdown]
# ## 6. Build it yourself (25 minutes)
#
# The workbook holds Michigan's deaths. You supply the two oscillators and the route to $D$, and **Fit** (in Excel,
# Solver) adjusts four of the seven parameters. The sheet calls $R$ `R_t`, and its starting value `R_0`. The number
# infectious on day 0, `I_0`, was fitted, so it need not be whole.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Model")

# %% [markdown]
# This cell makes the same fit in Python. Compare `R_star`, `w_1`, `omega_1` and `omega_2` with what **Fit** found.

# %%
from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators

michigan = state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)
best = fit_oscillators(michigan, held={"gamma_1": 0.008, "gamma_2": 0.0105, "I_0": 0.47}).parameters
best

# %% challenge
own = {**best, "w_1": 0.5, "w_2": 0.5, "omega_1": 0.05, **lesson.numbers}
challenge = oscillator_epidemic(own, steps=365).D[-1]

# %% [markdown]
# ## What you found
#
# - Deaths are late but steadier evidence than cases, and $R$ can be worked back from them.
# - Two damped oscillators follow Michigan's first year to better than 1%, and a third adds little.
# - That close fit still foresaw only about a quarter of the next 15 weeks' deaths.
# - $R^*$ rises with the death rate, but the model builds much of that link in.
#
# We described $R$ with a formula, and let the boxes turn it into waves. **Could we skip the boxes, and write a
# formula for the waves themselves?**
#
# *The model follows A. Ginzburg, V. Ginzburg, J. Ginzburg, A. Garcia Arias and L. Rakesh, "Modeling the dynamics of
# the coronavirus SARS-CoV-2 pandemic using modified SIR model with the 'damped-oscillator' dynamics of the effective
# reproduction number", with its infection term and fatality ratio corrected.*
