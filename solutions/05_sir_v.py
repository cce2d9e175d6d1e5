# %% [markdown]
# # Lesson 5: Vaccination and a forecast: SIR-V
#
# It is Thanksgiving, 26 November 2020. Cases in the United States have been climbing for two months, and vaccines are
# weeks away. A hospital asks you: **how many cases a day should we expect this winter, and how sure are you?**
#
# By the end (about 90 minutes) you will be able to
#
# - add vaccination to the SIR model;
# - smooth daily counts in two ways, and choose between them;
# - score a forecast on data that it has never seen;
# - find out what a forecast depends on.

# %% setup

# %% [markdown]
# ## 1. Five periods, three populations (10 minutes)
#
# Lesson 4 fitted four periods of behaviour. The autumn adds a fifth, with its own Gaussian transition. We fit days 1
# to 274, which is Thanksgiving, and then let the model run on with the same parameters.
#
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and removed (immune) | people |
# | $N$, $s$ | model population; susceptible fraction $N_s/N$ | people; none |
# | $R_i$, $R_r$, $R_v$ | infection, recovery and effective vaccination rates | people per day |
# | $k_1$ to $k_5$ | the infection rate constant $k_i$ in each period | per day |
# | $t_{45}$, $\sigma_{45}$ (`sigma_45`) | middle and width of the autumn's transition | days |
# | $\tau_i$ | mean infectious time, here 8 | days |
# | $t_v$ | first day of vaccination | days |
# | $\delta t$ (`dt`) | time step | days |
#
# The model counts only reported cases. If one infection in five is reported, each case stands for five people who
# become immune, so the model's $N$ should be 20% of the country's 330 million. But nobody knew the true share.
# Run this cell to fit four transitions with 20%, and compare $k_5$ with $k_2$, $k_3$ and $k_4$.

# %%
from datetime import date
from courseware.fitting.transitions import fit_transitions

seen = lesson.cases.between(date(2020, 2, 26), date(2020, 11, 26))
fit_transitions(seen, count=4, held={"N": 66_000_000, "tau_i": 8, "N_0": 5}).parameters

# %% [markdown]
# **Predict.** We fit three times, with $N$ at 10%, 20% and 40% of the country. What will we find?
#
# - **a.** Only one of the three follows the data, which reveals the true share.
# - **b.** All three follow the data, so their forecasts agree.
# - **c.** All three follow the data, yet their forecasts disagree.

# %% answer="predict_populations"
predict_populations = "c"

# %% [markdown]
# **Explore.** Try each population. Compare the curves where there are dots, and where there are none. An R² of 1
# would be a perfect fit.

# %%
lesson.show("populations")

# %% [markdown]
# How many times higher is the forecast peak with 40% than with 10%? Give two decimal places.

# %% answer="peak_ratio"
from courseware.models.transitions import gaussian_transitions


def winter(N=66_000_000, R_v=100_000, cut_off=274):
    fit = fit_transitions(seen.between(seen.start, seen.dates[cut_off]), count=4, held={"N": N, "tau_i": 8, "N_0": 5})
    return gaussian_transitions(**fit.parameters, R_v=R_v, t_v=311, steps=360).R_i


peak_ratio = winter(N=132_000_000, R_v=0)[1:].max() / winter(N=33_000_000, R_v=0)[1:].max()

# %% [markdown]
# **Name it.** Running a model beyond its data is **extrapolation**. The cases so far fix the product $k_i s$, and a
# fit can make up for a smaller $s$ with a larger $k_i$. But the winter wave turns round once $s$ has fallen far
# enough, which takes more cases when $N$ is larger. From here on we take 20%, or 66 million.
#
# ## 2. A third arrow (15 minutes)
#
# Vaccination moves people from susceptible to immune without their being ill. The last box is now called
# *removed*, and the model **SIR-V**.

# %%
lesson.show("diagram")

# %% [markdown]
# $R_v$ counts **effective vaccinations**: susceptible people in the model who become immune. It is smaller than the
# number of injections. A million doses a day, at two doses each, protect 500,000 people a day. Our model holds 20% of
# them, so $R_v$ = 100,000 per day. Even that is generous, since doses given to people who are already immune change
# nothing here.
#
# **Predict.** Vaccination at that rate starts on 2 January, day 311. Compared with no vaccination, daily cases will
#
# - **a.** drop sharply that day, as they did after a step in $k_i$;
# - **b.** hardly differ at first, and then fall further and further below;
# - **c.** stay the same until most people have been vaccinated.

# %% answer="predict_vaccine"
predict_vaccine = "b"

# %% [markdown]
# **Explore.** Slide the chosen day from 300 to 360. Then raise $R_v$ as far as it goes, and watch the number
# vaccinated on the last few days.

# %%
lesson.show("vaccination")

# %% [markdown]
# Press **Reset**. On day 360, what fraction of that day's cases does vaccination prevent? Give a number between 0
# and 1, to two decimal places.

# %% answer="fraction_prevented"
fraction_prevented = 1 - winter()[360] / winter(R_v=0)[360]

# %% [markdown]
# By then only 5 million of the 66 million have been vaccinated. The effect compounds, because each case prevented
# also prevents the cases that it would have caused.
#
# **Apply.** You saw vaccination stop when the susceptible box was empty. In a step of `dt` days, at most `N_s` people
# can leave that box, and infection is already taking them at the rate `R_i`. Return the vaccination rate that really
# happens, in people per day, when `R_v` is on offer. In Python, `min(a, b)` is the smaller of two numbers.


# %% answer="vaccinated"
def vaccinated(R_v, N_s, R_i, dt):
    """The vaccination rate, capped so that N_s cannot go below zero."""
    return min(R_v, N_s / dt - R_i)


# %% [markdown]
# ## 3. Smoothing the data (10 minutes)
#
# Daily reports rise and fall with the working week, which our model does not try to follow. To judge it fairly we
# average over a window of days. A **trailing mean** uses today and the days before. A **centred mean** uses today and
# equally many days on either side.
#
# **Predict.** With windows of the same length, the trailing mean of a wave will peak
#
# - **a.** later than the centred mean;
# - **b.** on the same day;
# - **c.** earlier, because it uses earlier days.

# %% answer="predict_means"
predict_means = "a"

# %% [markdown]
# **Explore.** Lengthen the window. What is the shortest one that removes the weekly ripple?

# %%
lesson.show("means")

# %% [markdown]
# With a window of 15 days, how many days apart are the two peaks?

# %% answer="lag"
from courseware.fitting.forecast import centred_mean, trailing_mean

counts = lesson.cases.values
lag = trailing_mean(counts, 15)[110:191].argmax() - centred_mean(counts, 15)[110:191].argmax()

# %% [markdown]
# **Name it.** That delay is the **lag**. The two means are the same numbers, written against different days. News
# reports use the trailing mean, since tomorrow's count is not yet known. Looking back, we can use the centred 7-day
# mean, which holds each weekday once and has no lag.
#
# ## 4. The test (10 minutes)
#
# Now we uncover days 275 to 360. For each day we find the gap between the forecast and the centred mean, as a
# percentage of that mean, and then average those misses. The model has a rival, a **naive forecast**: cases will
# stay at the mean of the last week that we saw.
#
# **Predict.** Over those twelve weeks, the model with 20% and 100,000 vaccinations a day will miss by
#
# - **a.** more than the naive forecast;
# - **b.** about as much;
# - **c.** less than half as much.

# %% answer="predict_test"
predict_test = "c"

# %% [markdown]
# **Explore.** Read both scores. Then try no vaccination, twice as much, and the other two populations.

# %%
lesson.show("test")

# %% [markdown]
# Press **Reset**. What is the model's mean miss, in per cent?

# %% answer="model_miss"
from courseware.fitting.forecast import mean_absolute_percentage_error

happened = centred_mean(counts)[275:361]
model_miss = mean_absolute_percentage_error(observed=happened, forecast=winter()[275:])

# %% [markdown]
# **Name it.** The score is the **mean absolute percentage error**, or MAPE. Days kept out of a fit are **held-out
# data**, and testing on them is **validation**.
#
# **Apply.** A classmate tries every setting of this explorer, keeps the one with the lowest score, and announces
# "my error on unseen data". What is wrong with that, and what would be a fair test?

# %% [markdown] written="peeking" points=2
# Once the winter's data have been used to choose $N$ and $R_v$, they are no longer unseen: they have been fitted by
# hand, and the score flatters the model. A fair test fixes every choice first, and then scores on later days.
#
# Rubric: 1 point for seeing that choosing by the score is fitting; 1 point for a test on data not used in any choice.

# %% [markdown]
# ## 5. Asked two weeks sooner (15 minutes)
#
# We took 20% and 100,000 from a paper written after that winter, so we have had some help from hindsight too. And
# there was another choice: the day on which to stop fitting.
#
# **Predict.** The hospital asks two weeks sooner, so the fit has 260 days of data instead of 274. With the same $N$
# and $R_v$, the forecast for the same twelve weeks will be
#
# - **a.** almost unchanged, since 95% of the data are the same;
# - **b.** worse than the naive forecast;
# - **c.** a little worse, but still well ahead of the naive forecast.

# %% answer="predict_cut_off"
predict_cut_off = "b"

# %% [markdown]
# **Explore.** Move the last fitted day back, one notch at a time. The model is refitted each time. Watch both panels.

# %%
lesson.show("cut_off")

# %% [markdown]
# What is the model's mean miss, to the nearest per cent, when the last day fitted is 260?

# %% answer="early_miss"
early_miss = mean_absolute_percentage_error(observed=happened, forecast=winter(cut_off=260)[275:])

# %% [markdown]
# Why does the forecast change so much?
#
# - **a.** The model no longer follows the days to which it was fitted.
# - **b.** Stopping sooner leaves many more people susceptible on day 260.
# - **c.** The fitted $k_i$ is much higher in the summer, and that error builds up.
# - **d.** The data cannot yet say where the rise in $k_i$ will stop.

# %% answer="why_fragile"
why_fragile = "d"

# %% [markdown]
# **Name it.** Changing your choices to see whether a conclusion survives is a **sensitivity analysis**.
#
# **Apply.** Go back to Thanksgiving, and answer the hospital in three or four sentences. Give a range for the peak,
# say what it depends on, and use only what you could have known that day.

# %% [markdown] written="hospital" points=2
# Our central forecast is a peak of about 250,000 cases a day in late December. Fits that are about as good give
# anything from under 200,000 to nearly 400,000, depending on how many infections go unreported. Two weeks ago the
# same method gave over 700,000, and it assumes no new change in behaviour. Plan for the upper range, and ask us
# again each week.
#
# Rubric: 1 point for a range taken from the explorers; 1 point for two of population, cut-off day and behaviour.

# %% [markdown]
# ## 6. Build it yourself (30 minutes)
#
# In the workbook you add the capped vaccination rate `R_vac`, the two means and the scores. **Fit** (in Excel,
# Solver) adjusts six parameters, and the others come from an earlier fit. Do your challenge before you fit, so that
# you save the fitted values.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Forecast")

# %% [markdown]
# This cell makes the same fit in Python. Compare `k_2` to `k_5`, `t_45` and `sigma_45` with what **Fit** found.

# %%
held = {"N": 66_000_000, "tau_i": 8, "N_0": 5, "k_1": 0.7055, "t_12": 22.31, "sigma_12": 13.8}
held.update(t_23=110, sigma_23=4.3, t_34=144, sigma_34=9)
fit_transitions(seen, count=4, held=held).parameters

# %% challenge
given = {"k_2": 0.12, "k_3": 0.17, "k_4": 0.12, "t_45": 220, "sigma_45": 15, "t_v": 311}
challenge = gaussian_transitions(**held, **given, **lesson.numbers, steps=360).R_i[360]

# %% [markdown]
# ## What you found
#
# - Models that fit the past alike can forecast very different futures.
# - Vaccination acts slowly at first, and its effect compounds.
# - A trailing mean lags; a centred mean does not.
# - The Thanksgiving forecast beat the naive one, but that hung on the population and the cut-off day.
#
# Nor did its success last. The paper claims a match only to 20 February, and by April the model has fewer than a
# fifth of the cases that were reported. And all along we have relied on case counts, which depend on who gets tested.
# **Is there a more dependable record of an epidemic, and could we work backwards from it to people's behaviour?**
#
# *The model and the Thanksgiving forecast follow P. H. Nelson, "Introductory models of COVID-19 in the United States",
# arXiv:2104.08856. The naive forecast and the test of the cut-off day are this course's own.*
