# %% [markdown]
# # Lesson 7: The pandemic equation
#
# A health officer has six months of daily counts and a meeting in an hour. She has no time for boxes and
# arrows. **Can one formula describe the whole curve, and may she trust it to say what comes next?**
#
# By the end (about 90 minutes) you will be able to
#
# - describe a wave of cases or deaths with four numbers, and relate it to SIR;
# - build a curve with several peaks in two ways, and compare them;
# - test a fitted curve as a forecast.

# %% setup

# %% [markdown]
# ## 1. The shape of a wave (10 minutes)
#
# In lesson 2, new cases per day traced a bell, called the logistic wave.
#
# **Predict.** In the spring of 2020, daily deaths in New York rose to about 1,000 and fell again. The fall was
#
# - **a.** a mirror image of the rise;
# - **b.** quicker than the rise, because of the lockdown;
# - **c.** slower than the rise.

# %% answer="predict_shape"
predict_shape = "c"

# %% [markdown]
# **Explore.** The curve starts as a logistic wave. Try to match both sides with the first three sliders alone, and
# then try the fourth. The score $R^2$ is 1 for a perfect fit, and 0 for a fit no better than a level line at the mean.

# %%
lesson.show("wave")

# %% [markdown]
# Press **Reset**, and move only the skew. Which skew gives the highest $R^2$?

# %% answer="best_skew"
from datetime import date
from courseware.data.bundled import state_deaths, us_cases
from courseware.fitting.waves import fit_wave, fit_waves

new_york = state_deaths()["New York"].between(date(2020, 3, 1), date(2020, 6, 30))
held = {"height_1": 940, "t_c_1": 42, "width_1": 8}
best_skew = fit_waves(new_york, count=1, held=held, smooth=7).parameters["skew_1"]

# %% [markdown]
# **Name it.** A logistic wave rises and falls with one **time constant**: the days in which its tails change by a
# factor of $e$. Michael Shur's **pandemic equation** lets that constant **stretch** as the days pass:
#
# $$\tau = \text{width} + \text{skew} \times (t - t_c), \qquad E = e^{-|t - t_c| / \tau}, \qquad
# w = 4 \times \text{height} \times \frac{\text{width}}{\tau} \, \frac{E}{(1 + E)^2} .$$
#
# Wherever $\tau$ would be negative, the wave is zero. There is no old row here: the date alone gives the count. So
# the boxes below hold steps of a calculation, not people. You will meet $F$ and $G$ in parts 3 and 5.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $w$, height | the wave on day $t$, and on its central day $t_c$ | people per day |
# | $\tau$, width | its time constant on day $t$, and on day $t_c$ | days |
# | skew | days that $\tau$ gains each day | none |
# | $E$ | 1 on day $t_c$, and smaller on either side | none |
#
# ## 2. A wave from a model (10 minutes)
#
# We can fit a wave to a model as well as to data. Take lesson 3's town of 1,000, with $k_i$ = 0.25 per day and
# $\tau_i$ = 20 days.
#
# **Predict.** Nobody in the town changes their behaviour. The wave that best fits its new cases will have
#
# - **a.** no skew, since all the constants stay constant;
# - **b.** a little skew, below 0.05;
# - **c.** a large skew, above 0.1.

# %% answer="predict_sir"
predict_sir = "b"

# %% [markdown]
# **Explore.** Raise $\tau_i$ until people hardly recover at all, and watch the skew.

# %%
lesson.show("sir")

# %% [markdown]
# Press **Reset**. What is the skew of the best wave, to three decimal places?

# %% answer="sir_skew"
from courseware.models.stretch import outbreak

town = outbreak(range(301), beta=1 / (0.25 * 20), tau_0=1 / 0.25, f_0=0.001)
sir_skew = fit_wave(town.t, town.incidence)["skew"]

# %% [markdown]
# Before you compare that with New York's, recall that New York's curve counted *deaths*. Choose deaths in the menu,
# and compare like with like. Then press **Reset**.
#
# The second slider, $\alpha$ (no unit), divides *both* rates, infection and recovery, by $1 + \alpha k_i t$.
# Raise it. Besides adding skew, what does it do?
#
# - **a.** The peak comes later, and far fewer are infected in the end.
# - **b.** The peak comes sooner, and more are infected in the end.
# - **c.** The peak comes later, and the same number are infected in the end.

# %% answer="slow_clock"
slow_clock = "c"

# %% [markdown]
# **Name it.** Slowing every rate alike is a **stretched clock**. Recovery gives a wave some skew, and a stretched
# clock gives it more. So does a wait of uneven length: the town's deaths are nearly as lopsided as New York's, though
# nobody there changed their behaviour. A fitted skew measures the lopsidedness, but cannot tell you its cause.
#
# ## 3. A second peak (15 minutes)
#
# **Predict.** By day 100 the town's epidemic is nearly over. Then a new variant raises $k_i$ by half. Those who have
# recovered stay immune. What follows?
#
# - **a.** Almost nothing.
# - **b.** A second peak, about half as high as the first.
# - **c.** A second peak, higher than the first.

# %% answer="predict_jump"
predict_jump = "a"

# %% [markdown]
# **Explore.** That rise in $k_i$ is a `jump` of 0.5. Try larger jumps. Then change how long immunity lasts.

# %%
lesson.show("jump")

# %% [markdown]
# With a jump of 0.5 and immunity that lasts 30 days, how many new cases a day are there at the second peak?

# %% answer="second_peak"
again = outbreak(range(201), beta=1 / (0.25 * 20), tau_0=1 / 0.25, f_0=0.001, jump=0.5, t_jump=100, waning=1 / 30)
second_peak = 1000 * again.incidence[90:].max()

# %% [markdown]
# **Name it.** In SIR, a second peak needs susceptible people to feed it. The pandemic equation keeps no count of
# them. It just multiplies the wave by a smooth step, called an **event**:
#
# $$F = 1 - \frac{\beta}{1 + e^{(t_\beta - t) / \tau_\beta}} .$$
#
# Here $\beta$ is its strength (no unit), $t_\beta$ its middle day, and $\tau_\beta$ its time constant in days.
# Below is a **mitigation** event, such as a lockdown. Turn it into one that makes a second peak near day 100.
# What sign must $\beta$ have?

# %%
lesson.show("event")

# %% [markdown]
# **Apply.** Complete the function so that it returns $F$. In Python, $e^x$ is `exp(x)`.

# %% answer="event_factor"
from math import exp


def event_factor(t, beta, t_beta, tau_beta):
    """The factor by which an event multiplies the wave on day t."""
    return 1 - beta / (1 + exp((t_beta - t) / tau_beta))


# %% [markdown]
# ## 4. Fitting and forecasting (20 minutes)
#
# There are now two ways to draw several peaks. We can **add** waves, as if each were a separate outbreak. Or we can
# **multiply** one wave by events, as if a single outbreak were damped and revived. Here least squares fits both
# forms to the United States' cases, up to 1 September 2020. Move the slider one notch at a time.

# %%
lesson.show("forms")

# %% [markdown]
# With the slider at 1, what do the two values of $R^2$ show?
#
# - **a.** The summer peak was a separate outbreak.
# - **b.** The summer peak was a revival of the spring's outbreak.
# - **c.** Neither form can describe two peaks.
# - **d.** Both forms describe the data well, so the fit cannot settle which story is true.

# %% answer="which_form"
which_form = "d"

# %% [markdown]
# **Predict.** Three added waves fit those data with $R^2$ above 0.99. Carry the curve on for 60 days. A rival
# simply guesses "no change" from 1 September. On the last of those days, the curve's error will be
#
# - **a.** about 1%, as $R^2$ suggests;
# - **b.** perhaps 30%, but smaller than that of guessing "no change";
# - **c.** larger than that of guessing "no change".

# %% answer="predict_forecast"
predict_forecast = "c"

# %% [markdown]
# **Explore.** Shur claims only that the curve can be carried on for about one time constant, here a few weeks. Be
# fair to him: try each last day in the menu at 60 days ahead, and again at 14. Which has the smaller mean miss?

# %%
lesson.show("forecast")

# %% [markdown]
# Press **Reset**. Sixty days after 1 September, the reported count is how many *times* the forecast of the three waves?

# %% answer="shortfall"
from courseware.models.waves import combined_waves, wave

summer = fit_waves(us_cases().between(date(2020, 3, 1), date(2020, 9, 1)), count=3, smooth=7)
reported = us_cases().between(date(2020, 10, 28), date(2020, 11, 3)).values.mean()
shortfall = reported / combined_waves(len(summer.dates) - 1 + 60, summer.parameters)

# %% [markdown]
# **Name it.** Reading a curve beyond its data is **extrapolation**. Only days that the fit has never seen can test it,
# and the verdict depends on the **horizon**: how far ahead you look.
#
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
# **Predict.** Town A is 10 km east of the centre, and town B is 40 km east. According to this formula, B's peak is
#
# - **a.** lower and later than A's;
# - **b.** lower, and on the same day;
# - **c.** just as high, but later.

# %% answer="predict_map"
predict_map = "b"

# %% [markdown]
# **Explore.** Play the days. Then change the two reaches, and turn the axis until town C, 40 km north, is hit
# harder than town B.

# %%
lesson.show("map")

# %% [markdown]
# Which of these can the map **not** show, wherever you put the sliders?
#
# - **a.** An outbreak that reaches distant towns later.
# - **b.** An outbreak that is milder in distant towns.
# - **c.** An outbreak that reaches further in one direction than in another.

# %% answer="map_lacks"
map_lacks = "a"

# %% [markdown]
# **Name it.** A function of time multiplied by a function of place is called **separable**.
#
# **Apply.** You have daily cases for every county in a state. How would you test whether the separable form suits
# them, and what result would rule it out?

# %% [markdown] written="counties" points=2
# Divide each county's curve by its own peak, and plot them together. If the form suits them, they all lie on one
# curve, apart from noise. Peaks that come later with distance from the first outbreak would rule it out.
#
# Rubric: 1 point for comparing the timing or the scaled shapes; 1 point for a result that would rule the form out.

# %% [markdown]
# ## 6. Build it yourself (25 minutes)
#
# In the workbook you build one wave, then fit the spring and summer of 2020 in both forms with **Fit** (in
# Excel, Solver). Its column `tail` is the $E$ of part 1.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Wave")
lesson.sheet("Added")
lesson.sheet("Multiplied")

# %% [markdown]
# This cell makes the same fits in Python. Compare them with what **Fit** found on the sheets Added and Multiplied.

# %%
from datetime import date
from courseware.data.bundled import us_cases
from courseware.fitting.waves import fit_waves

cases = us_cases().between(date(2020, 3, 1), date(2020, 9, 1))
print("Added:", fit_waves(cases, count=2, smooth=7).parameters)
print("Multiplied:", fit_waves(cases, count=1, multiplicative=True, smooth=7).parameters)

# %% challenge
challenge = wave(70, height=1000, t_c=40, **lesson.numbers)

# %% [markdown]
# ## What you found
#
# - Four numbers describe a lopsided wave, whether it comes from reports or from SIR.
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
