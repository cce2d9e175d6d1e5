# %% [markdown]
# # Lesson 7: The pandemic equation
#
# A health officer has six months of daily counts and a meeting in an hour. She has no time for boxes and
# arrows. **Can one formula describe the whole curve, and may she trust it to say what comes next?**
#
# By the end (about 90 minutes) you will be able to
#
# - build a wave of cases or deaths from four numbers, and relate it to SIR;
# - build a curve with several peaks in two ways, and compare them;
# - test a fitted curve as a forecast.

# %% setup

# %% [markdown]
# ## 1. Build a wave (30 minutes)
#
# In lesson 2, new cases per day traced a bell. We shall call it the logistic wave.
#
# **Predict.** In the spring of 2020, daily deaths in New York rose to about 1,000 and fell again. What was the fall like?

# %% answer="predict_shape"
predict_shape = "c"

# %% [markdown]
# A logistic wave has one **time constant**, $\tau$: the days in which its tails change by a factor of $e$. Michael
# Shur's **pandemic equation** lets $\tau$ change as the days pass. You are not expected to derive his wave:
#
# $$\text{tail} = e^{-|t - t_c| / \tau}, \qquad
# w = 4 \times \text{height} \times \frac{\text{width}}{\tau} \, \frac{\text{tail}}{(1 + \text{tail})^2} .$$
#
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $w$, height | the wave on day $t$, and on its central day $t_c$ | people per day |
# | $\tau$, width | its time constant on day $t$, and on day $t_c$ | days |
# | skew | days that $\tau$ gains each day; it may be negative | none |
# | tail | 1 on day $t_c$, and smaller on either side | none |
#
# There is no old row here: the date alone gives the count. So the boxes below hold steps of a calculation, not
# people. You will meet $F$ and $G$ in parts 3 and 5.

# %%
lesson.show("diagram")

# %% [markdown]
# **Build.** Work out a rule for `tau` from the table, and fill it from the row of day 0. A time constant must stay
# above zero, so wrap your rule in `MAX(..., 0.000001)`. Then fill `tail` and `wave`.

# %% sheet="Wave"

# %% [markdown]
# **Explore.** The dots on your chart are reported deaths. The result `score_NY` is $R^2$, which is 1 for a
# perfect fit, and 0 for a fit no better than a level line at the mean.
#
# Set `height` to 940, `t_c` to 42, `width` to 8 and `skew` to 0: that is a logistic wave. Where does it miss New York?
# Now change only the skew. Which value, to two decimals, gives the highest score?

# %% answer="new_york_skew"
from datetime import date
from courseware.data.bundled import italy_deaths, state_deaths
from courseware.fitting.waves import fit_waves

new_york = state_deaths()["New York"].between(date(2020, 3, 1), date(2020, 6, 30))
held = {"height_1": 940, "t_c_1": 42, "width_1": 8}
new_york_skew = fit_waves(new_york, count=1, held=held, smooth=7).parameters["skew_1"]

# %% [markdown] reveal="Name it" prediction="predict_shape"
# New York's deaths fell more slowly than they rose. A time constant that grows is said to **stretch**, and it makes
# the wave lopsided. With no skew the two sides must match, and the score is only 0.90.

# %% [markdown]
# **Derive.** With a positive skew, your column `wave` may begin with a run of zeros. Return the day on which `tau`,
# without its `MAX`, passes through zero. Test your answer on your sheet, with a skew of 0.4.

# %% [markdown] hints=true
# Go back from the central day. How much does $\tau$ lose each day, and how much has it to lose?


# %% answer="first_day"
def first_day(t_c, width, skew):
    """The day on which the wave begins."""
    return t_c - width / skew


# %% [markdown]
# **A new case.** Does the same shape suit another country? Your chart also shows Italy. Set `t_c` to 33, and change the
# other three inputs until `score_Italy` is above 0.98. What width did you need, in days?

# %% [markdown] hints=true
# Which input can you read from the top of Italy's dots? Which shapes the rise, and which the fall?
#
# Set the height a little below the peak, and keep New York's skew at first. Improve one input at a time, and go round
# twice.

# %% answer="italy_width"
italy = italy_deaths().between(date(2020, 3, 1), date(2020, 6, 30))
italy_width = fit_waves(italy, count=1, smooth=7).parameters["width_1"]

# %% [markdown] reveal="Compare the two places, then open this"
# Italy's wave came earlier and was broader, yet it needs almost the same skew. Both places locked down in March. Is
# that what the skew measures?

# %% [markdown]
# ## 2. A wave from a model (10 minutes)
#
# We can fit a wave to a model as well as to data. Take SIR in a town of 1,000, as in lesson 3, but with $k_i$ = 0.25
# per day and $\tau_i$ = 20 days.
#
# **Predict.** Nobody in the town changes their behaviour. How much skew will the wave that best fits its new cases have?

# %% answer="predict_sir"
predict_sir = "b"

# %% [markdown]
# **Explore.** Read the skew for new cases. Your own waves counted *deaths*, so choose deaths too (a fixed share of
# those who stop being infectious), and compare like with like. Last, raise $\alpha$ (no unit), which divides both
# rates, infection and recovery, by $1 + \alpha k_i t$.

# %%
lesson.show("sir")

# %% [markdown] reveal="Name it" prediction="predict_sir"
# New cases have a skew of only 0.03. But the town's deaths have 0.14, not far from New York's, because the wait from
# infection to death is of uneven length. Slowing every rate alike, a **stretched clock**, adds skew too, and spares
# nobody. So a fitted skew measures the lopsidedness, but cannot tell you its cause.

# %% [markdown]
# ## 3. A second peak (25 minutes)
#
# To describe a lockdown or a reopening, Shur multiplies the wave by a smooth step, called an **event**:
#
# $$F = 1 - \frac{\beta}{1 + e^{(t_\beta - t) / \tau_\beta}} .$$
#
# Here $\beta$ is its strength (no unit), $t_\beta$ its middle day, and $\tau_\beta$ its time constant in days.
#
# **Derive.** A lockdown has $\beta$ between 0.5 and 1. Return the day on which it has cut the count to half of what
# the wave alone would give. In Python, the natural logarithm is `log(x)`.

# %% [markdown] hints=true
# What value has $F$ on that day? What must the denominator then be?
#
# The denominator must be $2\beta$. Subtract 1, take the logarithm of both sides, and solve for $t$.

# %% answer="halving_day"
from math import log


def halving_day(beta, t_beta, tau_beta):
    """The day on which the event's factor is one half."""
    return t_beta - tau_beta * log(2 * beta - 1)


# %% [markdown]
# The United States' cases peaked in the spring of 2020, and again in the summer. Here are two stories.
#
# **Build.** In the first, the summer brought a separate outbreak. Two waves are filled in for you. Work out `model`,
# and press **Fit** (in Excel, run Solver). Note `R_squared`. Expect `skew_1` to stop at its limit: the first wave must
# also supply the plateau of May and June.

# %% sheet="Added"

# %% [markdown]
# **Build.** In the second, an event revived the spring's outbreak. Fill `event_1`, which is $F$; its `MIN` only keeps
# `EXP` from overflowing. Work out `model`, and fit again. Your second chart shows $F$: by what factor does a negative
# `beta_1` end up multiplying the wave?

# %% sheet="Multiplied"

# %% [markdown]
# What do your two charts, and your two values of `R_squared`, show?
#
# - **a.** The summer peak was a separate outbreak.
# - **b.** The summer peak was a revival of the spring's outbreak.
# - **c.** Neither form can describe two peaks.
# - **d.** Both forms describe the data well, so the fit cannot settle which story is true.

# %% answer="which_form"
which_form = "d"

# %% [markdown]
# ## 4. Looking ahead (10 minutes)
#
# Add a third wave, and the fit up to 1 September has $R^2$ above 0.99. Now carry that curve on for 60 days. A rival
# simply guesses "no change" from 1 September.
#
# **Predict.** How large will the curve's error be on the last of those days?

# %% answer="predict_forecast"
predict_forecast = "c"

# %% [markdown]
# **Explore.** Shur claims only that the curve can be carried on for about one time constant, here a few weeks. Be
# fair to him: try each last day in the menu at 60 days ahead, and again at 14. Which has the smaller mean miss?

# %%
lesson.show("forecast")

# %% [markdown] reveal="Name it" prediction="predict_forecast"
# Sixty days after 1 September, reported cases were about three times the curve, and the rival came closer. At 14 days
# the waves win on three of the four dates. Only days that a fit has never seen can test it, and the verdict depends on
# the **horizon**: how far ahead you look.

# %% [markdown]
# **Apply.** The health officer wants to tell her meeting: "Our curve explains 99% of the variation so far, so we
# can close the extra wards by November." Advise her, in three or four sentences.

# %% [markdown] written="advice" points=2
# That figure describes only the days to which the curve was fitted. Every wave in the formula fades, and a new one
# is added only after it shows in the data, so the curve cannot warn of the next. Fitted to 1 September, it fell
# short of late October's cases by a factor of three, and did worse than guessing no change. It may serve for a
# fortnight, but not until November: keep the wards ready.
#
# Rubric: 1 point for separating the fit from the forecast, with evidence from the explorer; 1 point for saying why
# the formula cannot foresee a new wave.

# %% [markdown]
# ## 5. A wave on a map (10 minutes)
#
# To describe a region, Shur multiplies the curve by a factor that is 1 at the centre of the outbreak, and less
# elsewhere. With $x$ measured along an axis, such as a motorway, and $y$ across it,
#
# $$G = \exp\left(-\frac{x^2}{2\sigma_x^2} - \frac{y^2}{2\sigma_y^2}\right) .$$
#
# The reaches $\sigma_x$ and $\sigma_y$ are in km. The axis points $\theta$ degrees anticlockwise from east.
#
# **Predict.** Town A is 10 km east of the centre, and town B is 40 km east. What does this formula say of B's peak?

# %% answer="predict_map"
predict_map = "b"

# %% [markdown]
# **Explore.** Play the days. Then change the two reaches, and turn the axis until town C, 40 km north, is hit
# harder than town B.

# %%
lesson.show("map")

# %% [markdown] reveal="Name it" prediction="predict_map"
# Every town peaks on the same day. A function of time multiplied by a function of place is called **separable**: the
# map rises and falls as a whole, and nothing in it travels.

# %% [markdown]
# **Work backwards.** A town on the axis, 40 km from the centre, peaks at a quarter of the centre's count. What is
# $\sigma_x$, in km, to one decimal?

# %% [markdown] hints=true
# What are $x$, $y$ and $G$ for that town? A logarithm undoes the exponential.

# %% answer="reach"
reach = 40 / (2 * log(4)) ** 0.5

# %% [markdown]
# **Apply.** You have daily cases for every county in a state. How would you test whether the separable form suits
# them, and what result would rule it out?

# %% [markdown] written="counties" points=2
# Divide each county's curve by its own peak, and plot them together. If the form suits them, they all lie on one
# curve, apart from noise. Peaks that come later with distance from the first outbreak would rule it out.
#
# Rubric: 1 point for comparing the timing or the scaled shapes; 1 point for a result that would rule the form out.

# %% [markdown]
# ## 6. Your workbook (5 minutes)
#
# Put your name and id on the sheet Start. Its questions are for a class with no notebook, unless your instructor asks
# for them. Leave the fitted values in place on Added and Multiplied.

# %% workbook
lesson.sheet("Start")

# %% challenge
from courseware.models.waves import wave

challenge = wave(70, height=1000, t_c=40, **lesson.numbers)

# %% [markdown]
# ## What you found
#
# - Four numbers describe a lopsided wave, whether it comes from New York, Italy or SIR.
# - Added waves and multiplied events fit about equally well, although they tell different stories.
# - On our four dates, a close fit often beat "no change" over a fortnight, but never over two months. The formula sums
#   up the past, and holds nothing that could start the next wave.
# - Its map has a shape, but no movement.
#
# Every curve so far has been one smooth line, yet infection is a matter of chance. **If the rates jitter from day to
# day, how far ahead can even a correct model see?**
#
# *The equation is from M. Shur, "Generalized Pandemic Equation for Monitoring COVID-19". Its link to SIR follows
# C. Bender, A. Ghosh, H. Vakili, P. Ghosh and A. W. Ghosh, "A simplified drift-diffusion model for pandemic
# propagation".*
