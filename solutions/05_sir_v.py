# %% [markdown]
# # Lesson 5: Vaccination and a forecast: SIR-V
#
# It is Thanksgiving, 26 November 2020. Cases in the United States have been climbing for two months, and vaccines are
# weeks away. A hospital asks you: **how many cases a day should we expect this winter, and how sure are you?**
#
# By the end (about 90 minutes, and 10 more for the written answers) you will be able to
#
# - add vaccination to the SIR model;
# - read a year's history from a fit;
# - smooth daily counts, and score a forecast on data that it has never seen;
# - find out what a forecast depends on.

# %% setup

# %% [markdown]
# ## 1. A third arrow (30 minutes)
#
# Lesson 4 reached July, with three periods of behaviour. Cases then fell, and rose again in the autumn, which makes
# five. Today's sheet has all four transitions filled in, and you will fit them to days 1 to 274, Thanksgiving.
#
# **Predict.** How will the fitted levels $k_2$, $k_3$, $k_4$ and $k_5$ compare? You will find out in part 2.

# %% answer="predict_levels"
predict_levels = "c"

# %% [markdown]
# First the model needs vaccination, which makes people immune without their being ill. The last box is now called
# *removed*, and the model **SIR-V**.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and removed (immune) | people |
# | $N$, $s$ | model population, a fifth of the country's 330 million; $N_s/N$ | people; none |
# | $R_i$, $R_r$ | infection and recovery rates | people per day |
# | $R_v$, $R_{vac}$ | effective vaccinations on offer; those that happen | people per day |
# | $k_1$ to $k_5$ | the infection rate constant $k_i$ in each period | per day |
# | $t_{45}$, $\sigma_{45}$ (`sigma_45`) | middle and width of the autumn's transition | days |
# | $\tau_i$ | mean infectious time, here 8 | days |
# | $t_v$, $\delta t$ (`dt`) | first day of vaccination; time step | days |
#
# **Derive.** An **effective vaccination** makes one person in the model immune. The country gives `doses` injections
# a day, and each person needs two. The vaccine works in a fraction of people, its **efficacy**. The model holds a
# fraction `share` of the country. What is $R_v$? Assume, generously, that only the susceptible are vaccinated.

# %% [markdown] hints=true
# Try 1,000 doses a day. How many people is that? How many become immune? How many of those are in the model?


# %% answer="effective_rate"
def effective_rate(doses, efficacy, share):
    """R_v, in people per day. Both efficacy and share lie between 0 and 1."""
    return doses / 2 * efficacy * share


# %% [markdown]
# **Derive.** A box cannot hold fewer than nobody. A step of `dt` days starts with `N_s` people susceptible, and
# infection is taking them at the rate `R_i`. What vaccination rate really happens when `R_v` is on offer? In Python,
# `min(a, b)` is the smaller of two numbers.

# %% [markdown] hints=true
# What total rate, in people per day, would just empty the box in one step?
#
# Infection takes part of that rate. Vaccination can have the rest, or `R_v` if that is less.


# %% answer="vaccinated"
def vaccinated(R_v, N_s, R_i, dt):
    """The vaccination rate, capped so that N_s cannot go below zero."""
    return min(R_v, N_s / dt - R_i)


# %% [markdown]
# **Predict.** Vaccination starts on 2 January, day 311, at 100,000 a day. How do daily cases compare with those
# without it?

# %% answer="predict_vaccine"
predict_vaccine = "b"

# %% [markdown]
# **Build.** Fill `R_vac`, which is zero before day `t_v`, and then `N_r`. Until you do, nobody is immune, and the
# curve is far too high. Note `R_i` on days 315 and 360, with `R_v` at 0 and at 100,000. Test your limit with
# 2,000,000: does `N_s` stop at zero? Then put 100,000 back.

# %% sheet="Forecast" parts="R_vac N_r"

# %% [markdown] reveal="What vaccination does" prediction="predict_vaccine"
# Almost nothing, at first. By day 360 only 5 million of the 66 million have been vaccinated, yet daily cases are down
# by about a third. The effect compounds, because each case prevented also prevents those that it would have caused.

# %% challenge
from courseware.models.transitions import gaussian_transitions

held = {"N": 66_000_000, "tau_i": 8, "N_0": 5, "k_1": 0.7055, "t_12": 22.31, "sigma_12": 13.8}
held.update(t_23=110, sigma_23=4.3, t_34=144, sigma_34=9)
given = {"k_2": 0.12, "k_3": 0.17, "k_4": 0.12, "t_45": 220, "sigma_45": 15, "t_v": 311}
challenge = gaussian_transitions(**held, **given, **lesson.numbers, steps=360).R_i[360]

# %% [markdown]
# ## 2. Read the year from your fit (15 minutes)
#
# On the sheet, press **Reset inputs** and then **Fit**. It moves the four levels and the autumn's transition, each on its own;
# the other inputs come from an earlier fit. Compare the levels, in the cells and on the chart of `k_i`.

# %% [markdown] reveal="What the levels say" prediction="predict_levels"
# Four free numbers fall into two pairs: $k_2$ and $k_4$ near 0.12 per day, $k_3$ and $k_5$ near 0.18. The country seems
# to have switched between a stricter and a more relaxed way of life. Nelson found 0.122 and 0.176, and calls that a
# rise of 30%; his numbers and ours make it about 45%.

# %% [markdown]
# Your curve has three peaks, near days 43, 144 and 302. For each, note `k_i` and `s` ten days before and ten days
# after. Does one of the waves turn round for a different reason from the other two?
#
# - **a.** Yes, the first.
# - **b.** Yes, the second.
# - **c.** Yes, the third.
# - **d.** No: all three have the same cause.

# %% answer="odd_peak"
odd_peak = "c"

# %% [markdown] reveal="Why each wave turns"
# At the first two peaks, $k_i$ falls while $s$ hardly moves: people changed their behaviour, and we fitted that
# afterwards. At the third, $k_i$ is constant and $s$ falls. It is lesson 3's peak, reached before any vaccination, and
# the only one that the model *predicts*.

# %% [markdown]
# **Apply.** Start from your sheet's row for day 274. If behaviour stays at your fitted $k_5$, how many more people
# must be infected before $N_i$ stops growing? Keep four decimals of $k_5$: the answer is sensitive to it.

# %% [markdown] hints=true
# At what $s$ do infections just balance recoveries?
#
# Turn that fraction into a number of people, and compare it with `N_s` on day 274.

# %% answer="infections_to_turn"
from courseware.fitting.transitions import fit_transitions

seen = lesson.cases.between(lesson.cases.start, lesson.cases.dates[274])
fitted = fit_transitions(seen, count=4, held=held).parameters
infections_to_turn = gaussian_transitions(**fitted, steps=274).N_s[-1] - fitted["N"] / (fitted["k_5"] * 8)

# %% [markdown]
# ## 3. Score the forecast (20 minutes)
#
# Daily reports rise and fall with the working week, which our model does not try to follow. (Where they are flat
# for a week, only its total is known.) To judge the model fairly we average over seven days.
# A **trailing mean** uses today and the days before. A **centred mean** uses today and
# equally many days on either side.
#
# **Predict.** When will the trailing mean of a wave peak?

# %% answer="predict_means"
predict_means = "a"

# %% [markdown]
# **Build.** Fill `trailing` and `centred` with `AVERAGE`, each from its first yellow cell. Find the summer's peak in
# both.
#
# Then scroll to day 275, the first that the fit never saw. Fill `miss`: the gap between `R_i` and the centred mean, as
# a percentage of that mean, and never negative. The model has a rival, the **naive forecast** that cases will stay at
# the mean of the last week known on day 274. Score it in `naive_miss`. The two columns' means go in `MAPE` and
# `MAPE_naive`. Which forecast wins? The lamps pause after a fit, so go by the line under the grid.

# %% sheet="Forecast" parts="trailing centred miss naive_miss MAPE MAPE_naive"

# %% [markdown] reveal="Name it" prediction="predict_means"
# The two means are the same numbers, but the trailing one comes three days late: its **lag**. News reports use it
# because tomorrow's count is not yet known.
#
# Your score is the **mean absolute percentage error**: under 10% for the model, and about 35% for its rival. Days kept
# out of a fit are **held-out data**, and testing on them is **validation**. (Where only weekly totals are known, three
# of these 86 days share one with the last fitted days, so they are not quite unseen.)

# %% [markdown]
# ## 4. Why a fifth? (15 minutes)
#
# The model counts only reported cases, so we gave it only part of the country. But at Thanksgiving nobody knew how
# large a part.
#
# **Predict.** We repeat your fit with $N$ at 10%, 20% and 40% of the country, and forecast without vaccination. What
# will we find?

# %% answer="predict_populations"
predict_populations = "c"

# %% [markdown]
# **Explore.** Try each population, and note its forecast peak. Compare the curves where there are dots, and where
# there are none. An R² of 1 would be a perfect fit.

# %%
lesson.show("populations")

# %% [markdown] reveal="Name it" prediction="predict_populations"
# Running a model beyond its data is **extrapolation**. The cases so far fix the product $k_i s$, and a fit can make up
# for a smaller $s$ with a larger $k_i$. But the winter wave turns once $s$ has fallen far enough, which takes more
# cases when $N$ is larger.

# %% [markdown]
# **Apply.** A classmate tries many values of $N$ and $R_v$, keeps those with the lowest `MAPE`, and announces "my
# error on unseen data". What is wrong with that, and what would be a fair test?

# %% [markdown] written="peeking" points=2
# Once the winter's data have been used to choose $N$ and $R_v$, they are no longer unseen: they have been fitted by
# hand, and the score flatters the model. A fair test fixes every choice first, and then scores on later days.
#
# Rubric: 1 point for seeing that choosing by the score is fitting; 1 point for a test on data not used in any choice.

# %% [markdown]
# **Apply.** There is evidence from outside the model. From studies of who seeks care and who gets tested, the US
# Centers for Disease Control and Prevention (CDC) estimated that 1 infection in 4.6 was reported in 2020, with a range
# from 1 in 4.0 to 1 in 5.4. What is the smallest $N$, in people, that this range allows? Give three
# significant figures.

# %% [markdown] hints=true
# If everyone in the country were infected, how many cases would be reported? That is all that the model can count.

# %% answer="smallest_population"
smallest_population = 330_000_000 / 5.4

# %% [markdown] reveal="An independent check"
# The range takes in our 66 million, and rules out half or double that. Two unrelated methods agree, which is worth more
# than a good fit. But that estimate came in January 2021. At Thanksgiving the CDC's figure was 1 in 7.7, with which
# our forecast would have lost to the naive one.

# %% [markdown]
# ## 5. Asked two weeks sooner (10 minutes)
#
# We took 20% and 100,000 from a paper written after that winter, so we have had some help from hindsight too. And
# there was another choice: the day on which to stop fitting.
#
# **Predict.** The hospital asks two weeks sooner, so the fit has 260 days of data instead of 274. With the same $N$
# and $R_v$, how good is the forecast for the same twelve weeks?

# %% answer="predict_cut_off"
predict_cut_off = "b"

# %% [markdown]
# **Explore.** Move the last fitted day back to 260, one notch at a time. Every level and transition is refitted each
# time. Watch both panels.

# %%
lesson.show("cut_off")

# %% [markdown]
# Which statement explains what you saw?
#
# - **a.** The model no longer follows the days to which it was fitted.
# - **b.** Stopping sooner leaves many more people susceptible on day 260.
# - **c.** The fitted $k_i$ is much higher in the summer, and that error builds up.
# - **d.** The data cannot yet say where the rise in $k_i$ will stop.

# %% answer="why_fragile"
why_fragile = "d"

# %% [markdown] reveal="Name it" prediction="predict_cut_off"
# Two weeks sooner, the same method loses badly to the naive forecast. Changing your choices to see whether a conclusion
# survives is a **sensitivity analysis**.

# %% [markdown]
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
# ## Your workbook
#
# Leave Forecast with its fitted values. The first sheet takes your name, id and challenge.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - Vaccination acts slowly at first, and its effect compounds.
# - Behaviour had two levels. It turned two waves; in the model, immunity turned the third.
# - A trailing mean lags; a centred mean does not.
# - The Thanksgiving forecast beat the naive one, but that hung on the population and the cut-off day.
#
# Nor did its success last. The paper claims a match only to 20 February, and by April the model has fewer than a
# fifth of the cases that were reported.

# %% [markdown]
# All along we have relied on case counts, which depend on who gets tested. **Is there a more dependable record of an
# epidemic, and could we work backwards from it to people's behaviour?**
#
# *The model, the Thanksgiving forecast and the comparison with the CDC follow P. H. Nelson, "Introductory models of
# COVID-19 in the United States", arXiv:2104.08856. The naive forecast and the test of the cut-off day are this course's
# own.*
