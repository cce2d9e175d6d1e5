# %% [markdown]
# # Lesson 2: A finite population
#
# In March 2020, one drawing was everywhere: a tall, narrow hump beside a low, wide one, and the words "flatten
# the curve". People stayed at home to turn the first into the second. **What does flattening the curve buy?**
#
# Lesson 1's model cannot say, because its curve has no hump. It goes up for ever, and soon infects more people
# than exist. Today we mend that, with one extra factor.
#
# By the end (about 70 minutes) you will be able to
#
# - model an epidemic that can run short of people;
# - say when its busiest day comes, and how busy that day is;
# - work out what fewer contacts buy in this model;
# - compare two scenarios side by side in a spreadsheet.

# %% setup

# %% [markdown]
# ## 1. Running short of people (15 minutes)
#
# Picture an island town of 1,000, where everyone mixes with everyone. Those who have not yet caught the disease
# are called **susceptible**, and they get a box of their own. As before, nobody recovers, so the number infectious
# is also the number infected so far.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N$ | the population | people |
# | $N_i$ | number infectious | people |
# | $N_0$ | number infectious at the start | people |
# | $N_s$ | number susceptible, $N - N_i$ | people |
# | $s$ | susceptible fraction, $N_s / N$ | none |
# | $R_i$ | infection rate, or new cases per day | people per day |
# | $k_i$ | infection rate constant | per day |
# | $t$, $\delta t$ (`dt`) | time and time step | days |
#
# Suppose that you are infectious, and cough on ten neighbours. If 200 of the 1,000 have the disease already, then
# about two of your ten are among them, and cannot catch it again. Only the other eight count. So lesson 1's rate is
# multiplied by the **susceptible fraction**, here $s$ = 0.8:
#
# $$R_i^\text{new} = k_i \, N_i^\text{old} \, s^\text{old}$$
#
# The rule for $N_i$ has not changed: the old number, plus the rate times the step.
#
# Complete the function so that it returns the infection rate. It is not handed `s`, so build that from `N` and
# `N_i`. Brackets work as they do on a calculator.


# %% answer="infection_rate"
def infection_rate(k_i, N_i, N):
    """New cases per day, when N_i of N people are infectious."""
    return k_i * N_i * (N - N_i) / N


# %% [markdown]
# **Predict.** One infectious person steps off the ferry, and $k_i$ = 0.3 per day. The number infectious will
#
# - **a.** rise faster and faster, then stop dead at 1,000;
# - **b.** speed up, then slow down and level off;
# - **c.** rise to a peak, then fall back to zero.

# %% answer="predict_shape"
predict_shape = "b"

# %% [markdown]
# **Explore.** Slide the chosen day from left to right, and watch $s$ under the picture. When does the town part
# company with lesson 1's model? Look on the logarithmic axis too, and try another $k_i$.

# %%
lesson.show("town")

# %% [markdown]
# Press **Reset**. For the first ten days, the town's epidemic is
#
# - **a.** almost the same as unlimited growth;
# - **b.** far slower than unlimited growth;
# - **c.** faster than unlimited growth, because the town is small.

# %% answer="early_days"
early_days = "a"

# %% [markdown]
# **Name it.** This S-shaped curve is **logistic growth**. It starts out exponential, which is why lesson 1's model
# could fit the first weeks of a real epidemic. Yeast in a flask follows much the same curve, and so does a rumour
# in a school.
#
# **Apply.** Unlimited growth claims about 2,600 cases by day 30. How many people in the town are really infectious
# on that day, with $k_i$ = 0.3 per day?

# %% answer="day_30"
import numpy as np

from courseware.models.sir import finite_population

town = finite_population(N=1000, k_i=0.3, N_0=1, steps=120)
day_30 = town.N_i[30]

# %% [markdown]
# ## 2. The busiest day (15 minutes)
#
# Every new case visits the town's one clinic, on the day of infection. The nurse wants to know when the queue
# will be longest.
#
# **Predict.** New cases per day are at their highest
#
# - **a.** at the start, when there are the most people to infect;
# - **b.** near the end, when there are the most people to do the infecting;
# - **c.** somewhere around the middle.

# %% answer="predict_busiest"
predict_busiest = "c"

# %% [markdown]
# **Explore.** Walk the chosen day to the top of the hump, using the arrow keys and the numbers under the picture.
# Where are the two dots in the right panel? Change $k_i$, and find the top again.

# %%
lesson.show("rate")

# %% [markdown]
# Press **Reset**. What value of $s$ makes the largest infection rate?

# %% answer="s_at_peak"
s_at_peak = town.N_s[np.nanargmax(town.R_i) - 1] / 1000

# %% [markdown]
# **Name it.** The hump of new cases per day is the **epidemic curve**, the one in that drawing. An infection takes
# two people, one to give it and one to get it. Early on there are few givers, and late on few getters. Since
# $N_i = N(1 - s)$, the rate is
#
# $$R_i = k_i \, N \, (1 - s) \, s ,$$
#
# and $(1 - s)\,s$ is largest when $s$ is exactly one half. (Steps of a whole day miss that moment slightly.) There
# the S-shaped curve is at its steepest.
#
# **Apply.** No slider this time. A city of 200,000 meets a disease with $k_i$ = 0.2 per day. How many new cases
# should it expect on its busiest day?

# %% answer="city_peak"
city_peak = np.nanmax(finite_population(N=200_000, k_i=0.2, N_0=1, steps=120).R_i)

# %% [markdown]
# ## 3. Two towns (15 minutes)
#
# The constant $k_i$ belongs to the people as much as to the virus. Meet half as many others, and you infect half
# as many. Town A carries on as usual, with $k_A$ = 0.3 per day. Its twin, town B, halves its contacts for good, so
# that $k_B$ = 0.15 per day.
#
# **Predict.** When it is all over, the number who have been infected in town B is
#
# - **a.** the same as in town A;
# - **b.** a little smaller, by a hundred or so;
# - **c.** about half as large.

# %% answer="predict_total"
predict_total = "a"

# %% [markdown]
# **Explore.** Lower $k_B$ slowly to 0.15, and watch both panels. Then go as low as you can. Is anyone spared?

# %%
lesson.show("two_towns")

# %% [markdown]
# What does halving the rate constant do?
#
# - **a.** It halves the peak, and halves the total infected.
# - **b.** It delays the peak, and changes nothing else.
# - **c.** It halves the peak, which comes on the same day; the total is the same.
# - **d.** It halves the peak, which comes nearly twice as late; the total is the same.

# %% answer="halving"
halving = "d"

# %% [markdown]
# **Name it.** This is **flattening the curve**. The area under an epidemic curve is the total number infected, so a
# hump of half the height with the same area must be twice as wide.
#
# **Apply.** The clinic can see 50 new patients a day: that is the grey line. What is the largest $k_B$, per day,
# with which it can cope? Use the slider, or the formula for $R_i$ on the busiest day.

# %% answer="clinic"
clinic = 50 / (1000 * 0.5 * 0.5)

# %% [markdown]
# The mayor of town B sees these curves and says: "Everyone catches it anyway, so staying at home was pointless."
# Reply in two or three sentences, with numbers from the two towns.

# %% [markdown] written="mayor" points=2
# Town A's peak is about 75 new cases a day, so its clinic has to turn people away. Town B's is about 37, and
# everyone is seen. The peak also moves from day 27 to day 50, which gives time to prepare or to find a treatment.
#
# Rubric: 1 point for comparing the peaks with what the clinic can manage; 1 point for the time gained.

# %% [markdown]
# ## 4. From town to city (10 minutes)
#
# In town A, the busiest day is day 27. Now let the same single traveller arrive in a city of a million, which is a
# thousand times as many people. They mix in the same way, with $k_i$ = 0.3 per day.
#
# **Predict.** The city's busiest day comes
#
# - **a.** on day 27 as well, since it is the same disease;
# - **b.** after about two months;
# - **c.** after many years, since there are a thousand times as many to infect.

# %% answer="predict_city"
predict_city = "b"

# %% [markdown]
# **Explore.** Work down the list of populations, and note the day of each peak. Does the curve change its shape?

# %%
lesson.show("city")

# %% [markdown]
# About how many days later does the peak come, each time that the population is made ten times as large?

# %% answer="tenfold_delay"
larger = finite_population(N=10_000, k_i=0.3, N_0=1, steps=120)
tenfold_delay = np.nanargmax(larger.R_i) - np.nanargmax(town.R_i)

# %% [markdown]
# **Name it.** *Multiplying* the population only *adds* to the wait: the delay is **logarithmic**. Ten times as many
# people take just over three more doublings, and doublings come quickly. What sets the date is the fraction infectious
# at the start, $N_0 / N$.
#
# **Apply.** Ten infectious travellers are on their way to the city. Checks at the airport stop nine of them, and
# nothing else changes. What happens to the day of the peak, and to its height? Compare that with halving contacts.

# %% [markdown] written="airport" points=2
# One case needs about nine days to become ten, so the same epidemic comes about nine days later, with a peak just
# as high. Halving contacts does more: it delays the peak, and also halves its height.
#
# Rubric: 1 point for a delay of about nine days; 1 point for saying that the peak is no lower, whereas a smaller
# rate constant lowers it.

# %% [markdown]
# ## 5. Build it yourself (15 minutes)
#
# The workbook has both towns on one sheet, with `_A` or `_B` after each symbol. Lesson 1's rules are filled in.
# Yours are the number susceptible, the susceptible fraction and the new infection rate.

# %% workbook
lesson.sheet("Start")
lesson.sheet("Towns")

# %% challenge
challenge = finite_population(N=1000, k_i=lesson.numbers["k_A"], N_0=lesson.numbers["N_0"], steps=20).N_i[-1]

# %% [markdown]
# ## What you found
#
# - One factor, the susceptible fraction, turns exponential growth into logistic growth.
# - New cases peak when half of the people are still susceptible, at $k_i N / 4$ a day.
# - A bigger population, or fewer cases at the start, only delays an epidemic a little.
# - Halving $k_i$ flattens the curve: the peak is half as high, and nearly twice as late. In this model it spares
#   nobody.
#
# That last result should make you suspicious. Flu comes every winter, and most people escape it. But in our town,
# the traveller who stepped off the ferry is still coughing on the neighbours four months later. **What changes
# when people get better? Could an epidemic end before it has reached everyone?**
#
# *The logistic curve is Verhulst's (1838). This way of teaching it follows P. H. Nelson, "Introductory models of
# COVID-19 in the United States", arXiv:2104.08856.*
