# %% [markdown]
# # Lesson 3: Recovery and the SIR model
#
# In January 1978, flu broke out in an English boarding school of 763 boys. Within a week, nearly 300 were in bed.
# Eight days later there were four. **What stopped it?** In lesson 2 nobody ever got better. Today they do.
#
# By the end (about 90 minutes) you will be able to
#
# - turn a diagram of three boxes into an algorithm and a spreadsheet;
# - work out when an epidemic turns round;
# - test your model on the school's own records.

# %% setup

# %% [markdown]
# ## 1. A third box (15 minutes)
#
# People now leave the infectious box, and are then immune. The initials of the boxes give the model its name, **SIR**.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N_s$, $N_i$, $N_r$ | number susceptible, infectious and recovered | people |
# | $N$, $N_0$ | the population; the number infectious at the start | people |
# | $s$ | susceptible fraction, $N_s / N$ | none |
# | $R_i$, $R_r$ | infection rate and recovery rate | people per day |
# | $k_i$ | infection rate constant | per day |
# | $\tau_i$ (`tau_i`) | mean time for which a person is infectious | days |
# | $t$, $\delta t$ (`dt`) | time and time step | days |
#
# **Predict.** One infectious person arrives in a town of 1,000, with $k_i$ = 0.12 per day and $\tau_i$ = 16
# days. Nobody takes any precautions. After a year, who has had the disease?

# %% answer="predict_year"
predict_year = "b"

# %% [markdown]
# Here is lesson 2's algorithm. Python works from the top down, and repeats the lines under `for`.
#
# ```python
#     N_i = N_0                    # row 0
#     N_s = N - N_0
#     for step in range(steps):    # each new row
#         R_i = k_i * N_i * N_s / N
#         N_i = N_i + R_i * dt
#         N_s = N - N_i
#     return N_i
# ```
#
# **Apply.** Write the complete algorithm for SIR. Paste those lines in place of `return ...`, keeping their
# indents. Then add and change lines until every box and arrow of the diagram is there. Nobody has recovered in row 0.

# %% [markdown] hints=true
# Suppose that 80 people are infectious, each for 16 days on average. About how many recover today? What did you do
# with the two numbers?
#
# You need three new lines: `N_r` in row 0, and `R_r` and `N_r` in each new row. Two old lines change. Which boxes
# does the new arrow touch? Who is no longer susceptible?
#
# Work out both rates first, while the boxes still hold the old row. Then each box gains what flows in during `dt`,
# and loses what flows out. Whoever is in neither of the other boxes is susceptible.


# %% answer="sir_algorithm"
def sir_algorithm(N, N_0, k_i, tau_i, dt, steps):
    """The number infectious after that many steps."""
    N_i = N_0
    N_r = 0
    N_s = N - N_0
    for step in range(steps):
        R_i = k_i * N_i * N_s / N
        R_r = N_i / tau_i
        N_i = N_i + (R_i - R_r) * dt
        N_r = N_r + R_r * dt
        N_s = N - N_i - N_r
    return N_i


# %% [markdown]
# ## 2. Build the town (15 minutes)
#
# Each line under your `for` becomes a column. Time and the infection rate are filled in. Fill the four yellow
# columns, whose lamps turn green together, and then the three yellow results:
#
# - `R_0`, how many people one case infects during their whole illness, while everyone is susceptible;
# - `peak`, the largest `N_i` from row 0 on, with `MAX`;
# - `spared`, the fraction still susceptible in the last row.

# %% sheet="Model"

# %% [markdown]
# Follow the three curves on your chart. How many people are in the susceptible box on day 350?

# %% answer="susceptible_at_end"
from courseware.models.sir import sir

town = sir(N=1000, k_i=0.12, tau_i=16, N_0=1, steps=350)
susceptible_at_end = town.N_s[-1]

# %% [markdown]
# **Explore.** This is your model again, ready for a quick sweep. Can you make the epidemic reach nearly everyone?
# Can you stop it from starting?

# %%
lesson.show("boxes")

# %% [markdown] reveal="What happened" prediction="predict_year"
# Over a fifth of the town never catches it. The epidemic runs out of infectious people, not of susceptible ones.
# And unlike in lesson 2, a lower $k_i$ spares more.

# %% [markdown]
# ## 3. The day it turns round (15 minutes)
#
# A hospital cares most about the day on which the number infectious is greatest, when the epidemic
# *turns round*. The news, though, reports new cases per day, which is the infection rate.
#
# **Predict.** On the day when new cases per day are at their highest, the number infectious is

# %% answer="predict_peak"
predict_peak = "b"

# %% [markdown]
# Go back to your sheet, and find the top of the hump in `R_i`. Then find the top in `N_i`. With $k_i$ = 0.12 and
# $\tau_i$ = 16, on which day is the **number infectious** greatest?

# %% answer="peak_day"
peak_day = town.N_i.argmax()

# %% [markdown]
# Look at that day on your chart of the two rates. Move $k_i$ and look again, then put it back. What is true on the
# day of the peak every time?
#
# - **a.** The infection rate is at its highest.
# - **b.** The infection rate is about to drop below the recovery rate.
# - **c.** Almost nobody is left to infect.
# - **d.** The infection rate has fallen to almost zero.

# %% answer="at_the_peak"
at_the_peak = "b"

# %% [markdown] reveal="What happened" prediction="predict_peak"
# New cases peak 13 days before the number infectious does. A bath goes on filling while you close the tap, until
# the tap gives less than the drain takes.

# %% [markdown]
# **Apply.** A newspaper writes: "New cases have fallen for five days running, so there must be fewer
# infectious people about than last week." Is it right? Use the town's curves to reply, in two or three sentences.

# %% [markdown] written="newspaper" points=2
# That does not follow. The number infectious grows for as long as new cases outnumber recoveries, even while
# new cases are falling. In the town, new cases peak on day 105, but the number infectious rises until day 118.
#
# Rubric: 1 point for comparing infections with recoveries; 1 point for evidence from the curves.

# %% [markdown]
# ## 4. Is it always half? (15 minutes)
#
# Your town turns round when about half of its people are still susceptible.
#
# **Predict.** A more contagious disease, with twice the $k_i$, comes to the same town. When it turns round, the
# fraction still susceptible will be

# %% answer="predict_turning"
predict_turning = "c"

# %% [markdown]
# Try it on your sheet: read `N_s` in the row of the peak. Then put $k_i$ back, and double $\tau_i$ instead. Put
# that back too. Can you guess the pattern?
#
# **Apply.** Now show that it must be so. On paper, write what you found in part 3 as an equation, put in your rules,
# and solve it for $s$. Complete the function with the result.

# %% [markdown] hints=true
# At the very top, the number infectious is neither rising nor falling. What does that say about the two arrows?
#
# Set the infection rate equal to the recovery rate, and write each one out. Which symbol cancels?


# %% answer="turning_point"
def turning_point(k_i, tau_i):
    """The susceptible fraction s at which the number infectious is greatest."""
    return 1 / (k_i * tau_i)


# %% [markdown] reveal="Name it" prediction="predict_turning"
# Twice the $k_i$ leaves half as many susceptible at the peak. While everyone is susceptible, one case infects $k_i$
# people a day for $\tau_i$ days. The total is the **basic reproduction number**, $\mathcal{R}_0 = k_i \, \tau_i$: a
# plain number, not a rate. Later each case leads to only $\mathcal{R}_0 \, s$ new ones. You have shown that the peak
# comes at $s = 1/\mathcal{R}_0$, when each case just replaces itself. (Steps of a day miss that moment slightly.)

# %% [markdown]
# **Apply.** Vaccination moves people straight to the recovered box. What fraction must be vaccinated beforehand, so
# that the number infectious cannot grow? This is the **herd immunity threshold**. Assume that it would grow otherwise.


# %% answer="threshold"
def threshold(k_i, tau_i):
    """The immune fraction at which the number infectious stops growing."""
    return 1 - 1 / (k_i * tau_i)


# %% [markdown]
# Here is a disease like measles. Doctors aim to vaccinate 95% of children against it. How much room does that leave?

# %%
threshold(1.5, 10)

# %% [markdown]
# ## 5. After the peak (10 minutes)
#
# **Predict.** Back to the first disease. By the day of the peak, nearly 500 people have been infected and the
# town has reached its threshold. How many *more* will be infected?

# %% answer="predict_after"
predict_after = "c"

# %% [markdown]
# Use two cells of your sheet. How many people are infected between the day of the peak and day 350?

# %% answer="after_the_peak"
after_the_peak = town.N_s[peak_day] - town.N_s[-1]

# %% [markdown] reveal="Name it" prediction="predict_after"
# Over a quarter of the town is infected after the threshold has been reached. That is the **overshoot**.

# %% [markdown]
# **Apply.** Two towns both reach the herd immunity threshold. One gets there through an epidemic, and the
# other by vaccinating people before the first case arrives. Compare what happens next in each, and explain why.

# %% [markdown] written="two_towns" points=2
# The first town reaches the threshold at its peak, with about 140 people infectious. Each of them infects
# slightly fewer than one other, and that long chain adds up to hundreds. The second town has just one
# infectious person at the threshold, so its chain stays tiny.
#
# Rubric: 1 point for saying that transmission continues beyond the threshold; 1 point for the difference in
# the number infectious at that moment.

# %% [markdown]
# **Explore.** Your sheet's last chart has a logarithmic axis. Tick **logarithmic axis** here too, and try other diseases.

# %%
lesson.show("rates")

# %% [markdown]
# On that axis, which description fits the town's infection rate best?
#
# - **a.** A bell with flat tails on both sides.
# - **b.** A straight rise that levels off.
# - **c.** An upside-down V: a straight rise, a rounded top and a straight fall.

# %% answer="log_shape"
log_shape = "c"

# %% [markdown]
# ## 6. Back to school (15 minutes)
#
# The school counted the boys in bed on 14 days, from 22 January. We take those to be the infectious, so we compare
# them with $N_i$, and not with a rate.
#
# **Predict.** On the worst day, 298 of the 763 were in bed. Once your model fits the counts, how many will it say
# caught the flu in all?

# %% answer="predict_school"
predict_school = "c"

# %% [markdown]
# This flu can triple in a day, so each row is only a tenth of a day, and every tenth row has a count. Enter your four
# rules again: the columns are where they were on Model.
# Steer the curve towards the dots with $k_i$ and $\tau_i$, then press **Fit**. `explained`, also called
# $R^2$, is 1 for a perfect fit and 0 for one no better than a flat line. Then look at the last row of `N_s`.

# %% sheet="School"

# %% [markdown]
# **Apply.** According to your fit, how many of the boys would have had to be immune beforehand, for the number in bed
# never to grow?

# %% answer="boys_to_protect"
boys_to_protect = 763 * (1 - 1 / (1.748 * 2.195))  # with k_i and tau_i from the sheet

# %% [markdown] reveal="What happened" prediction="predict_school"
# Two inputs explain 97% of the variation in a real outbreak. Your sheet finds $k_i$ = 1.75 per day and $\tau_i$ = 2.20
# days. The step still matters a little: vanishingly short ones give 1.70 and 2.24.
#
# The model says that about 745 boys caught it. The school's report counts 512 who fell ill. Perhaps some were infected
# without feeling it, or were immune already. And a boy in bed may infect fewer than he did the day before, in class.
# A curve can fit well while the story behind it is partly wrong.

# %% [markdown]
# ## 7. Finish (5 minutes)

# %% challenge
challenge = sir(N=1000, N_0=1, steps=350, **lesson.numbers).N_i.max()

# %% [markdown]
# ### Your workbook
#
# Put your name, id and challenge answer on the first sheet.
# Its questions are for a class with no notebook, unless your instructor asks for them.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - The number infectious peaks when the two rates cross, some days after new cases have peaked.
# - That happens when $s = 1/\mathcal{R}_0$, so the herd immunity threshold is $1 - 1/\mathcal{R}_0$. If
#   $\mathcal{R}_0$ is below 1 there is no outbreak at all.
# - An epidemic overshoots the threshold, and still ends with some people never infected.
# - In your model, the school's flu stopped because each case could no longer find one more boy to infect.

# %% [markdown]
# A school is small and closed. In the spring of 2020, new cases in the United States also rose and then stopped rising.
# **Can the same model fit a whole country, and was it immunity that turned that epidemic round?**
#
# *The model is Kermack and McKendrick's (1927). This way of teaching it follows P. H. Nelson, "Introductory
# models of COVID-19 in the United States", arXiv:2104.08856. The counts were read from the graph in "Influenza in a
# boarding school", British Medical Journal, 4 March 1978.*
