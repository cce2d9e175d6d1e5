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
# - build and fit a sheet in which the reproduction number keeps changing;
# - judge a fit, a forecast and a comparison of places, each on its own merits.

# %% setup

# %% [markdown]
# ## 1. Which numbers can we trust? (10 minutes)
#
# Michigan had one wave in the spring of 2020 and another late in the year. At its worst, the second brought
# five times as many reported cases a week as the first.
#
# **Predict.** How many deaths did the second wave bring at its worst?

# %% answer="predict_deaths"
predict_deaths = "a"

# %%
lesson.show("reports")

# %% [markdown] reveal="Compare the two waves, then open this" prediction="predict_deaths"
# Five times the cases came with about the same deaths. The difference is largely **under-reporting**. An infection
# becomes a case only if someone is tested, and in the spring tests were scarce. Deaths come weeks late, and treatment
# did improve, but far fewer of them go unnoticed.

# %% [markdown]
# We shall fit deaths, so the model needs a route to them. Each arrow is labelled with the people it carries in a day.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Value and unit |
# |---|---|---|
# | $S$, $I$, $SS$, $Rec$, $D$, $V$ | the six boxes, which add up to the population $N$ | people |
# | $p_s$, $p_{ir}$ | shares of the infectious who fall sick, and who recover | 0.05 and 0.2 per day |
# | $p_r$, $p_d$ | shares of the sick who recover, and who die | 0.05 and 0.002 per day |
# | $s$ | the susceptible fraction, $S/N$ | none |
# | $g$ | $p_s + p_{ir}$, which plays the part of $1/\tau_i$ | 0.25 per day |
# | $R$ | people whom one case would infect if all were susceptible | none |
# | $t$ | time since 15 February 2020 | days |
#
# $R$ is lesson 3's $\mathcal{R}_0$, now free to change from day to day. In this lesson $SS$ means seriously sick, not
# a sum of squares.
#
# **Derive.** Follow one infectious person through the diagram. Return the fraction of infections that end in death,
# using only the function's four inputs.

# %% [markdown] hints=true
# If two arrows out of a box carry 3 and 7 people a day, what share of all who leave take the first?
#
# To die, a person must take the unlucky arrow out of $I$, and again out of $SS$. Multiply those two shares.


# %% answer="fatality"
def fatality(p_s, p_ir, p_r, p_d):
    """The fraction of infections that end in death."""
    return p_s / (p_s + p_ir) * p_d / (p_r + p_d)


# %% [markdown]
# ## 2. Working backwards (10 minutes)
#
# With the table's values, one infection in 130 is fatal, about three weeks later. So each week's deaths tell us how
# many were infectious a little earlier. Can that tell us $R$?
#
# **Derive.** Yesterday `I_old` people were infectious, and today `I_new` are. Write the diagram's rule for one day of
# the box $I$ on paper, and solve it for $R$.

# %% [markdown] hints=true
# One arrow enters $I$. The two that leave it carry $g\,I$ between them.
#
# Start from $I_{new} = I_{old} + R\,g\,I_{old}\,s - g\,I_{old}$, and move everything but $R$ to the other side.


# %% answer="R_from_growth"
def R_from_growth(I_old, I_new, g, s):
    """The reproduction number that takes I_old to I_new in one day."""
    return (I_new - I_old + g * I_old) / (g * I_old * s)


# %% [markdown]
# The computer now smooths the deaths and applies your rule to every day, assuming that $R$ starts at 3.
#
# **Predict.** Michigan locked down in March 2020. What did $R$ do over the year?

# %% answer="predict_shape"
predict_shape = "c"

# %%
lesson.show("worked_back")

# %% [markdown] reveal="Look at several places, then open this" prediction="predict_shape"
# Michigan's $R$ plunges below 1, swings back, and wavers a little above 1, rather like a weight on a spring. The
# second wave needed no return to 3: a small excess, kept up for weeks, was enough.

# %% [markdown]
# ## 3. Build the year (30 minutes)
#
# You will build a sheet with such a swing in it, and fit it to days 0 to 365, up to 14 February 2021. Its later rows,
# to 31 May, are a forecast, with vaccination building up towards 50,000 people a day.
#
# **Predict.** Suppose that the fit's typical error is about 50 deaths. By how many will the forecast be out at the end?

# %% answer="predict_forecast"
predict_forecast = "c"

# %% [markdown]
# Physics has a formula for the swing. You are not expected to derive it:
#
# $$x = e^{-\gamma t} \left( \cos \omega t + \frac{\gamma}{\omega} \sin \omega t \right) .$$
#
# It starts at 1 and ends at 0. Here $\gamma$ (`gamma`) is per day, and $\omega$ (`omega`) is in radians per day.
# People do not all react alike, so the sheet has two groups, each with its own swing. Their weights `w_1` and `w_2`
# add up to 1.
#
# **Build.** Fill `x_1` and `x_2`, from the row of day 0. The other rules are yours to work out:
#
# - `R_t` is $R$. It follows the weighted mean of the two swings, from `R_0` when that is 1 to a resting level $R^*$
#   (`R_star`) when it is 0.
# - `SS` and `D` come from the diagram. One row is one day, and the other boxes are given.
# - The result `fatality` is your function from part 1, as a formula.

# %% sheet="Model"

# %% [markdown]
# **Explore.** Double `gamma_1` and `gamma_2`, and watch your chart of the reproduction number. Put them back to 0.008
# and 0.0105 afterwards. What did doubling do?
#
# - **a.** The swings came closer together.
# - **b.** The curve settled at a lower level.
# - **c.** The curve started lower.
# - **d.** The swings died away sooner.

# %% answer="both_gammas"
both_gammas = "d"

# %% [markdown] reveal="Name it"
# Each swing is a **damped oscillator**, with **damping** $\gamma$ and **angular frequency** $\omega$. In our story,
# $\omega$ says how quickly a group goes from fright to ease and back, and $\gamma$ how soon it settles into a habit.

# %% [markdown]
# **Find the fault.** A classmate's charts look much like yours. These are her rules:
#
# | Column | Rule |
# |---|---|
# | `SS` | `SS(old) + p_s × I(old) − p_r × SS(old)` |
# | `D` | `D(old) + p_d × SS(old)` |
#
# In her sheet, how many deaths does each infection cause in the end? Use the values in part 1's table, and give a
# fraction to three significant figures.

# %% [markdown] hints=true
# Match each term with an arrow. Is every person who enters $D$ taken out of some other box?
#
# If a share $p$ of a box leaves each day, a person stays for $1/p$ days on average. On each of those days, her sheet
# adds $p_d$ deaths for that person. And what share of the infectious fall sick at all?

# %% answer="faulty_share"
faulty_share = 0.05 / 0.25 * (1 / 0.05) * 0.002

# %% [markdown]
# ## 4. Fit, and look ahead (20 minutes)
#
# **Fit.** Press **Fit** on your sheet (in Excel, run Solver). It adjusts `R_star`, `w_1` and both omegas. The result
# `rms`, the root-mean-square error, is the typical gap that remains.
#
# Now compare your columns `D` and `reported`, counting only deaths **after day 365**. How many were reported for each
# one that your sheet forecast?

# %% answer="missed_by"
from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.models.oscillators import oscillator_epidemic

year = state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)
best = fit_oscillators(year, held={"gamma_1": 0.008, "gamma_2": 0.0105, "I_0": 0.47}).parameters
D = oscillator_epidemic(best, steps=471).D
missed_by = (state_deaths()["Michigan"].values.sum() - year.values.sum()) / (D[471] - D[365])

# %% [markdown] reveal="Name it" prediction="predict_forecast"
# This is **extrapolation**, as in lesson 5, and it is out by about 3,000. The paper forecast 17,165 deaths by 1 June,
# close to yours. Both miss the wave that came that spring, as a more contagious variant spread.

# %% [markdown]
# **Apply.** A colleague says: "The forecast total was within 20%, so the model works." Reply in two or three
# sentences. Use your chart of `R_t` after day 365 to say what this model could not have foreseen.

# %% [markdown] written="colleague" points=2
# Most of that total had already happened when the forecast was made. Of the deaths still to come, it foresaw about
# a quarter. Damped swings only shrink, so R stays near R* and nothing in the model can stand for a new cause such
# as a variant.
#
# Rubric: 1 point for judging the forecast on new deaths only; 1 point for saying that the swings have died away.

# %% [markdown]
# Was two the right number of groups? The next explorer fits every $\gamma$, $\omega$ and weight.
#
# **Predict.** What happens to Michigan's error as we go from one oscillator to two, and then to three?

# %% answer="predict_third"
predict_third = "b"

# %%
lesson.show("fit")

# %% [markdown] reveal="Try all three, for Michigan and for Texas, then open this" prediction="predict_third"
# A second oscillator cuts Michigan's error elevenfold. A third costs three more parameters and buys almost nothing.
# Keeping the simplest model that does the job is called **parsimony**. Two serve Texas as well, though its year was
# quite different. That does not prove that two such groups exist: seven adjustable numbers can follow many curves.

# %% [markdown]
# ## 5. Beyond Michigan (15 minutes)
#
# **Predict.** Fit every state in the same way. What will states with more deaths per person have?

# %% answer="predict_states"
predict_states = "a"

# %% [markdown]
# Before you look, cross the Atlantic, as the paper does. By day 365 Italy had reported 93,577 deaths among 60.4 million
# people. Use no fit at all, and leave vaccination aside. What $R$ would just keep Italy's number infectious level from
# one day to the next? Give three decimals.

# %% [markdown] hints=true
# How many infections lie behind that many deaths? What fraction of Italy is then still susceptible?
#
# Call your `R_from_growth` with that fraction, and with `I_new` equal to `I_old`.

# %% answer="italy_level"
italy_level = R_from_growth(1, 1, 0.25, 1 - 93_577 / fatality(0.05, 0.2, 0.05, 0.002) / 60.4e6)

# %% [markdown]
# **Explore.** Choose Italy and two oscillators in the explorer above, and compare its $R^*$ with your number. The paper
# found 1.23. Then look at the states, one to a dot. Their fifty fits take several seconds.

# %%
lesson.show("states")

# %% [markdown] reveal="Name it" prediction="predict_states"
# $R^*$ and the death rate are strongly **correlated**: a correlation of 1 would put every dot on one rising straight
# line, and 0 would mean no trend. But the dashed line uses no fit. It is your sum for Italy, repeated for every death
# rate, and that sum came within about 5% of Italy's fitted 1.19. Most dots lie a little to its left, since $R^*$ serves
# the whole year, for most of which more people were still susceptible.
#
# Why two oscillators for Italy? A third would cut its error, but $R$ would then fall below zero for some days. Even
# two make $R$ swing through the summer, when deaths were few and the worked-back $R$ rose smoothly. So trust the
# level more than the swings.

# %% [markdown]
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
# ## 6. Your workbook (5 minutes)
#
# Put your name and id on the sheet Start. Its questions are for a class with no notebook, unless your instructor asks
# for them. The challenge changes inputs that you fitted: note their values first, and put them back or press **Fit**
# again afterwards.

# %% workbook
lesson.sheet("Start")

# %% challenge
own = {**best, "w_1": 0.5, "w_2": 0.5, "omega_1": 0.05, **lesson.numbers}
challenge = oscillator_epidemic(own, steps=365).D[-1]

# %% [markdown]
# ## What you found
#
# - Deaths are late but steadier evidence than cases, and $R$ can be worked back from them.
# - Two damped oscillators follow Michigan's first year to better than 1%, and a third adds little.
# - That close fit still foresaw only about a quarter of the next 15 weeks' deaths.
# - $R^*$ rises with the death rate, and Italy fits the pattern, but the model builds much of that link in.
#
# We described $R$ with a formula, and let the boxes turn it into waves. **Could we skip the boxes, and write a
# formula for the waves themselves?**
#
# *The model follows A. Ginzburg, V. Ginzburg, J. Ginzburg, A. Garcia Arias and L. Rakesh, "Modeling the dynamics of
# the coronavirus SARS-CoV-2 pandemic using modified SIR model with the 'damped-oscillator' dynamics of the effective
# reproduction number", with its infection term and fatality ratio corrected.*
