# %% [markdown] data="usual"
# # Lesson 4: Changing behaviour: Gaussian transitions
#
# In March 2020, reported cases in the United States were doubling every few days. By mid-April they had stopped
# rising.

# %% [markdown] data="own"
# # Lesson 4: Changing behaviour: Gaussian transitions
#
# Your instructor has chosen an outbreak: **{{place}}**. From {{first}}, its new cases climbed to {{most}}. Then they
# stopped rising.

# %% [markdown]
# **What stopped them, and how much did its timing matter?**
#
# By the end (about 90 minutes, and 10 more for the written answers) you will be able to
#
# - fit the SIR model to real data, and let its infection rate constant change;
# - tell the two forms of the normal distribution apart;
# - test which fitted numbers deserve your trust;
# - answer a "what if?" question, and state what the answer assumes.

# %% setup

# %% [markdown]
# ## 1. SIR meets the data (20 minutes)

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and recovered | people |
# | $N$, $s$ | model population; susceptible fraction $N_s/N$ | people; none |
# | $N_0$ | number infectious on day 0, which we must guess | people |
# | $R_i$, $R_r$ | infection rate and recovery rate | people per day |
# | $k_i$ | infection rate constant | per day |
# | $\tau_i$ (`tau_i`) | mean infectious time | days |

# %% [markdown] data="own"
# Day 0 is {{first}}, and we compare $R_i$ with the new cases per day. {{caveats}}
# {{population}} We take $N_0$ = {{N_0}} and $\tau_i$ = {{tau_i}} days.
#
# **Predict.** Lesson 1's model, in which nobody recovers, fits the first rise with a $k_i$ of {{growth}} per
# day. What $k_i$ will SIR need for the same counts?

# %% [markdown] data="usual"
# Day 0 is 26 February 2020, and we compare $R_i$ with the cases reported each day. Many infections were never
# reported, so the model has only a quarter of the country's people: $N$ = 82.5 million.
# We take $N_0$ = 5 and $\tau_i$ = 8 days.
#
# **Predict.** Lesson 1 fitted the first 19 days with a $k_i$ between 0.2 and 0.3 per day. What $k_i$ will SIR need for the
# same days?

# %% answer="predict_early"
predict_early = "c"

# %% [markdown]
# **Build.** The sheet holds lesson 3's rules. Fill `R_0` and the herd immunity threshold `herd` with formulas. Slide
# `k_i` until the curve meets the dots, then press **Fit**, which makes the sum of squares `SS` least.

# %% sheet="Early"

# %% [markdown]
# **Derive.** While $s$ is nearly 1, each one-day step multiplies $N_i$ by the same `factor`, such as 1.3. Which $k_i$
# gives that factor? Test your function on two neighbouring rows of your sheet.

# %% [markdown] hints=true
# Which two arrows change $N_i$? Write each in terms of the old $N_i$.
#
# The new $N_i$ is the old one, plus a day's infections, less a day's recoveries. Divide by the old $N_i$ to get
# `factor`, and solve for $k_i$.


# %% answer="k_from_growth"
def k_from_growth(factor, tau_i):
    """The k_i with which each one-day step multiplies N_i by this factor."""
    return factor - 1 + 1 / tau_i


# %% [markdown]
# **Apply.** Nobody is ever sure of $\tau_i$. If it were half as long, what herd immunity threshold would the same data give?
# Give a fraction, to two decimal places.

# %% [markdown] hints=true
# The data fix how fast $N_i$ grows. Can $k_i$ then stay as it is?
#
# Find your sheet's daily factor, then the $k_i$ that gives it with the new $\tau_i$, then the threshold.

# %% answer="shorter_herd" data="usual"
from scipy.optimize import minimize_scalar
from courseware.models.transitions import sir_v

held = {"N": 82_500_000, "tau_i": 8, "N_0": 5}


def early_squares(k_i):
    return ((lesson.cases.values[:20] - sir_v(k_i=k_i, **held, steps=19).R_i)[1:] ** 2).sum()


factor = 1 + minimize_scalar(early_squares, bounds=(0, 1)).x - 1 / 8
shorter_herd = 1 - 1 / (4 * k_from_growth(factor, 4))

# %% [markdown] reveal="What your fit says" prediction="predict_early" data="usual"
# SIR needs about twice lesson 1's constant, for three reasons. Infection must outrun recovery, which adds
# $1/\tau_i$ = 0.125. Steps of a whole day lag behind smooth growth, which adds a few hundredths. The rest comes from starting with
# only 5 people, fewer than lesson 1 fitted. Nelson, whose model this is, found 0.51 from another publisher's counts.
#
# So $\mathcal{R}_0$ is between 4 and 5, and the threshold about three quarters. Yet cases stopped rising when under 1% of
# $N$ had been reported. Immunity cannot have done that. People had begun to keep apart.

# %% answer="shorter_herd" data="own"
import numpy as np
from scipy.optimize import least_squares
from courseware.models.transitions import sir_v

rates = np.repeat(lesson.cases.values / lesson.cases.step, lesson.cases.step)


def best_values(model, start, free, steps):
    def misses(x):
        return (rates[: steps + 1] - model(**start | dict(zip(free, x, strict=True)), steps=steps).R_i)[1:]

    found = least_squares(misses, [start[name] for name in free], bounds=(0, np.inf), x_scale="jac")
    return start | dict(zip(free, found.x, strict=True))


early = best_values(sir_v, lesson.inputs("Early"), ["k_i"], int(lesson.chosen["early_days"]))
half = early["tau_i"] / 2
shorter_herd = 1 - 1 / (half * k_from_growth(1 + early["k_i"] - 1 / early["tau_i"], half))

# %% [markdown] reveal="What your fit says" prediction="predict_early" data="own"
# SIR needs the larger constant. Infection must outrun recovery, which adds $1/\tau_i$. Steps of a whole day lag behind
# smooth growth, which adds some more.
#
# Now compare `herd` with the cases of the whole wave, which come to {{share}} of $N$. If everyone could catch it, and most
# infections were counted, immunity did not stop the rise. Something lowered $k_i$: people's habits, control measures, or
# the season. We shall suppose so. But where most people are immune already, as with measles, $N$ is far too large, and
# a wave can simply run out of people.

# %% [markdown] data="own"
# ## 2. A sudden change (10 minutes)
#
# Now let $k_i$ be $k_1$ before day $t_{12}$, and a smaller $k_2$ from that day on.
#
# **Predict.** When $k_i$ drops, what will the model's daily cases do?

# %% [markdown] data="usual"
# ## 2. A sudden change (10 minutes)
#
# Now let $k_i$ be $k_1$ before day $t_{12}$, and $k_2$ from that day on. We take Nelson's fits to the weeks before
# and after: 0.51 and 0.118 per day.
#
# **Predict.** When $k_i$ drops, what will the model's daily cases do?

# %% answer="predict_step"
predict_step = "c"

# %% [markdown] data="usual"
# **Build.** Fill `k_i`, using `IF(test, value if true, value if false)`. Then try whole days for `t_12` until the
# curve follows the dots of May, from day 65 on.

# %% [markdown] data="own"
# **Build.** Fill `k_i`, using `IF(test, value if true, value if false)`. Then try whole days for `t_12` until the
# curve follows the later dots as well as it can. Compare the shapes of the two peaks.

# %% sheet="Step"

# %% [markdown] data="usual"
# With the change on that day, what is the model's worst fault?
#
# - **a.** It is several times too high all through May.
# - **b.** It never climbs as high as the reported cases did.
# - **c.** For a few days it is far above anything that was reported.

# %% answer="step_fault" data="usual"
step_fault = "c"

# %% [markdown] reveal="Name it" prediction="predict_step"
# This is a **step change**. Since $R_i$ is proportional to $k_i$, a cliff in one makes a cliff in the other. Data
# seldom have one, and that tells us something: people do not all change their habits in a day.

# %% [markdown]
# ## 3. One by one (25 minutes)
#
# Suppose that a few people change early, most around day $t_{12}$, and a few late. Their days of change follow a bell
# curve whose width, or standard deviation, is $\sigma_{12}$ days. Those who have changed stay changed.
#
# **Predict.** What shape will the graph of $k_i$ against time have?

# %% answer="predict_shape"
predict_shape = "a"

# %% [markdown]
# **Build.** `NORM.DIST(x, mean, width, FALSE)` is the height of a bell curve at `x`. With `TRUE`, it is the area under
# the curve up to `x`. Use them to fill
#
# - `p_12`, the share of people changing per day;
# - `F_12`, the share who have changed so far;
# - `k_i`, the average over everyone: the changed have $k_2$, and the others still $k_1$.
#
# Then fill the last column, `residual`, as in lesson 1, and `SS`: `SUMSQ` adds up a range's squares. Slide `sigma_12`,
# and watch the charts. What is `F_12` doing where `p_12` is highest?

# %% sheet="Gaussian"

# %% [markdown] reveal="Name it" prediction="predict_shape"
# The bell $p$ is the normal, or Gaussian, **density**. The area under it so far is the **cumulative distribution**
# $F$, so $p$ is the slope of $F$. Your $k_i$ follows $F$ down a smooth slide: a **Gaussian transition**.

# %% [markdown]
# **Derive.** What share $F$ must have changed before $N_i$ stops growing? Take $s$ = 1. You can check your function
# against the row of your sheet in which `N_i` is greatest.

# %% [markdown] hints=true
# What must $k_i$ be for the two arrows of the diagram to balance?
#
# Set your rule for $k_i$ equal to that value, and solve for $F$.


# %% answer="share_needed"
def share_needed(k_1, k_2, tau_i):
    """The share F who must have changed for infections to balance recoveries."""
    return (k_1 - 1 / tau_i) / (k_1 - k_2)


# %% challenge data="usual"
from courseware.models.transitions import gaussian_transitions

challenge = gaussian_transitions(**held, k_1=0.6, k_2=0.12, steps=89, **lesson.numbers).R_i[1:].sum()

# %% challenge data="own"
from courseware.models.transitions import gaussian_transitions

last_day = len(rates) - 1
challenge = gaussian_transitions(**lesson.inputs("Gaussian") | lesson.numbers, steps=last_day).R_i[1:].sum()

# %% [markdown]
# ## 4. Fitting the wave (10 minutes)
#
# Back on the sheet Gaussian, spend two minutes making `SS` small with the first four sliders. A long run of residuals
# on one side of zero means that you can do better. Then press **Fit**.
#
# **Explore.** Your fit rests on our guess for $N_0$. This explorer repeats it for other guesses. Check that it agrees
# with your sheet, then try the others.

# %%
lesson.show("refit")

# %% [markdown] data="usual"
# Which fitted value depends least on the guess?
#
# - **a.** $k_1$
# - **b.** $k_2$
# - **c.** $t_{12}$
# - **d.** $\sigma_{12}$

# %% answer="pinned_down" data="usual"
pinned_down = "b"

# %% [markdown]
# **Apply.** A report says: "The model fits well, so it has measured this disease's $\mathcal{R}_0 = k_1 \tau_i$."
# Work out $\mathcal{R}_0$ for two choices of $N_0$, and reply in two or three sentences.

# %% [markdown] written="report" points=2 data="usual"
# With 2 first cases the fit gives an $\mathcal{R}_0$ above 5, and with 100 it gives about 3. The two sums of squares
# differ by only a few per cent, so these data cannot choose between them. The value mostly reflects our guess.
#
# Rubric: 1 point for two values of $k_1 \tau_i$ from the explorer; 1 point for arguing from the nearly equal fits.

# %% [markdown] written="report" points=2 data="own"
# The fitted $k_1$, and so $\mathcal{R}_0$, changes with our guess for $N_0$. The closer the two sums of squares are, the
# less these data can choose between them. The value also hangs on $\tau_i$, which was not fitted at all.
#
# Rubric: 1 point for two values of $k_1 \tau_i$ from the explorer; 1 point for arguing from the two sums of squares.

# %% [markdown] reveal="Name it"
# Parameters that can make up for each other are **correlated**. A few first cases spreading fast look much like more
# cases spreading slowly for longer, and the small early counts barely affect the sum of squares. Treat part 1's
# threshold with the same caution.

# %% [markdown] data="usual"
# ## 5. What if? (10 minutes)
#
# **Predict.** Suppose that exactly the same change had come three days earlier. Of all the cases up to 25 May
# (day 89), how many would the model avoid?

# %% answer="predict_sooner" data="usual"
predict_sooner = "c"

# %% [markdown] data="usual"
# Try it on your fitted sheet, where `total` adds up the cases. By 25 May, the European Centre for Disease Prevention
# and Control had counted 0.0595 US deaths for each reported case. At that ratio, how many fewer people die?
# Afterwards, press **Fit** again to restore your values.

# %% answer="lives" data="usual"
from courseware.fitting.transitions import fit_transitions


def until(day):
    return lesson.cases.between(lesson.cases.start, lesson.cases.dates[day])


fit = fit_transitions(until(89), held=held)
earlier = gaussian_transitions(**fit.parameters | {"t_12": fit.parameters["t_12"] - 3}, steps=89)
lives = 0.0595 * (fit.fitted.sum() - earlier.R_i[1:].sum())

# %% [markdown] data="own"
# ## 5. What if? (10 minutes)
#
# **Predict.** Suppose that exactly the same change had come {{earlier}} earlier. What share of all the cases up to day
# {{last_day}} would the model avoid?

# %% answer="predict_earlier" data="own"
predict_earlier = "c"

# %% [markdown] data="own"
# Try it on your fitted sheet, where `total` adds up the cases. What fraction of them is avoided? Give two decimal
# places. Afterwards, press **Fit** again to restore your values.

# %% answer="share_avoided" data="own"
wave = best_values(gaussian_transitions, lesson.inputs("Gaussian"), ["k_1", "k_2", "t_12", "sigma_12"], last_day)
shifts = (0, lesson.chosen["earlier"])
totals = [gaussian_transitions(**wave | {"t_12": wave["t_12"] - by}, steps=last_day).R_i[1:].sum() for by in shifts]
share_avoided = 1 - totals[1] / totals[0]

# %% [markdown]
# **Explore.** Slide the change earlier. On the logarithmic axis, where does the gap open? Does it ever close?

# %%
lesson.show("sooner")

# %% [markdown] reveal="Name it" prediction="predict_sooner" data="usual"
# More than half of the cases go, because cutting exponential growth short divides every later count by about the same
# factor. A run of a history that did not happen is a **counterfactual**. No data can check it, so its assumptions
# matter. We assumed that
#
# - the same change was possible earlier, and would have lasted;
# - deaths are a fixed fraction of reported cases;
# - the early rise was all spread, although testing was growing too;
# - the country mixes as one population, and nothing after day 89 counts.

# %% [markdown] data="usual"
# **Apply.** Repeat your estimate in the explorer with $N_0$ = 100. Then report the finding to a newspaper reader in
# two or three sentences, with sensible rounding and one assumption that could change it.

# %% [markdown] written="estimate" points=2 data="usual"
# A simple model suggests that acting three days earlier would have saved tens of thousands of lives by late May.
# The estimate falls by about a fifth if there were 100 first cases rather than 5. It would be smaller still if part
# of the early rise came from more testing, since the true spread would then have been slower.
#
# Rubric: 1 point for a rounded figure or range that reflects both runs; 1 point for an assumption and its effect.

# %% [markdown] data="usual"
# ## 6. Add a transition of your own (15 minutes)
#
# In June people mixed more, and by mid-July (day 140) daily cases had about tripled.
#
# **Predict.** What did $k_i$ have to do to cause that?

# %% answer="predict_summer" data="usual"
predict_summer = "a"

# %% [markdown] data="usual"
# **Build.** Give the model a third level, $k_3$, which people take up around day $t_{23}$, with a width of
# $\sigma_{23}$. Fill `F_12`, `F_23` and `k_i`, which should settle at $k_2$ and later at $k_3$. Press **Fit**, and
# compare the two. (The spring's inputs come from a longer fit, so they differ from yours.)

# %% sheet="Summer" data="usual"

# %% [markdown] reveal="Why that was enough" prediction="predict_summer" data="usual"
# $k_i$ rose by less than half. Multiply $k_2$ and $k_3$ by $\tau_i$: each case had been infecting just under one other
# person, so a modest rise restarted exponential growth.

# %% [markdown] data="usual"
# **Find the fault.** A classmate's sheet is like yours, but for this rule:
#
# `k_i = k_1 + (k_2 - k_1) * F_12 + (k_3 - k_1) * F_23`
#
# After **Fit**, their curve is exactly the same as yours. What value of `k_3` do they report? Give three decimal
# places.

# %% [markdown] reveal="Name it" prediction="predict_earlier" data="own"
# Cutting exponential growth short divides every later count by about the same factor. A run of a history that did not
# happen is a **counterfactual**. No data can check it, so its assumptions matter. We assumed that
#
# - the same change was possible earlier, and would have lasted;
# - the early rise was all spread, and none of it better reporting;
# - everyone mixes as one population, and nothing after day {{last_day}} counts.

# %% [markdown] data="own"
# **Apply.** Repeat your estimate in the explorer with the largest $N_0$. Then report the finding to a newspaper reader in
# two or three sentences, with sensible rounding and one assumption that could change it.

# %% [markdown] written="estimate" points=2 data="own"
# A simple model suggests what share of the cases an earlier change would have avoided, and how that share moves with
# the number of first cases. It would be smaller if part of the early rise came from better reporting, since the true
# spread would then have been slower.
#
# Rubric: 1 point for a rounded figure or range that reflects both runs; 1 point for an assumption and its effect.

# %% [markdown] data="own"
# ## 6. Add a transition of your own (15 minutes)
#
# The wave is falling. Suppose that whatever lowered $k_i$ now wears off.
#
# **Predict.** How far must $k_i$ rise from $k_2$ before cases grow again?

# %% answer="predict_again" data="own"
predict_again = "b"

# %% [markdown] data="own"
# **Build.** This sheet has no data, and starts from rough values for the first wave. Give the model a third level, $k_3$,
# which people take up around day $t_{23}$, with a width of $\sigma_{23}$. Fill `F_12`, `F_23` and `k_i`, which should
# settle at $k_2$ and later at $k_3$. Then lower `k_3` until the curve ends level.

# %% sheet="Again" data="own"

# %% [markdown] reveal="Why that is enough" prediction="predict_again" data="own"
# Multiply that $k_3$ by $\tau_i$. Once each case infects more than one other person, exponential growth begins again,
# however few cases are left.

# %% [markdown] data="own"
# **Find the fault.** Press **Reset inputs**. A classmate's sheet is like yours, but for this rule:
#
# `k_i = k_1 + (k_2 - k_1) * F_12 + (k_3 - k_1) * F_23`
#
# What value of `k_3` must they type to get exactly your curve? Give three significant figures.

# %% [markdown] hints=true
# Once both changes are over, what are `F_12` and `F_23`? What does the rule then come to?
#
# The same curve needs the same $k_i$ in the end. Set their level equal to your `k_3`, and solve for theirs.

# %% answer="faulty_level" data="usual"
july = fit_transitions(until(140), count=2, held=held | {"k_1": 0.7055, "t_12": 22.31, "sigma_12": 13.8}).parameters
faulty_level = july["k_1"] + july["k_3"] - july["k_2"]

# %% answer="classmates_level" data="own"
again = lesson.inputs("Again")
classmates_level = again["k_1"] + again["k_3"] - again["k_2"]

# %% [markdown]
# ## Your workbook
#
# Leave the sheets that you fitted with their fitted values. The first sheet takes your name, id and challenge.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - A wave can stop far short of herd immunity.
# - A step in $k_i$ makes a spike and a cliff. A Gaussian transition makes a rounded peak.
# - A good fit need not pin down every parameter.
# - During fast growth, a few days change the size of everything that follows.
# - Near the threshold, a modest change in behaviour makes a new wave.

# %% [markdown]
# So far the model has only described days that it was shown. **Can it forecast days that it has never seen?**
#
# *The model and this way of teaching it follow P. H. Nelson, "Introductory models of COVID-19 in the United States",
# arXiv:2104.08856. He puts the American lives lost to delay at over 60,000, by a comparison with New York City; shifting
# the transition is this course's own idea.*
