# %% [markdown]
# # Lesson 2: A finite population
#
# In March 2020, people all over the world stayed at home to "flatten the curve". **What does meeting fewer people buy?**
#
# Lesson 1's model cannot say. It goes up for ever, and soon infects more people than exist. Today you mend that.
#
# By the end (about 85 minutes) you will be able to
#
# - write and build the algorithm for an epidemic in a town of a given size;
# - work out how busy its busiest day is;
# - compare two scenarios side by side, and find the fault in someone else's sheet.

# %% setup

# %% [markdown]
# ## 1. A second box (15 minutes)
#
# Picture an island town of 1,000, where everyone mixes with everyone. Those who have not yet caught the disease
# are called **susceptible**, and they get a box of their own. Nobody can catch it twice. As before, nobody recovers.

# %%
lesson.show("diagram")

# %% [markdown]
# | Symbol | Meaning | Unit |
# |---|---|---|
# | $N$ | the population | people |
# | $N_i$, $N_0$ | number infectious, now and at the start | people |
# | $N_s$ | number susceptible | people |
# | $s$ | susceptible fraction: their share of the population | none |
# | $R_i$ | infection rate, or new cases per day | people per day |
# | $k_i$ | how many one case would infect in a day, if everyone were susceptible | per day |
# | $t$, $\delta t$ (`dt`) | time and time step | days |
#
# **Apply.** Mend lesson 1's rule for the infection rate, using only `k_i`, `N_i` and `N`. Brackets work as on a calculator.

# %% [markdown] hints=true
# You cough on ten neighbours, in a town where 200 of the 1,000 have the disease already. How many of your ten can
# catch it? What if 900 have it?
#
# Multiply lesson 1's rate by the share of the town that can still catch it. How many people is that, and out of how many?


# %% answer="infection_rate"
def infection_rate(k_i, N_i, N):
    """New cases per day, when N_i of N people are infectious."""
    return k_i * N_i * (N - N_i) / N


# %% [markdown]
# Here is lesson 1's algorithm in Python, which works from the top down, and repeats the lines under `for`. An `=`
# replaces the old number with the new.
#
# ```python
#     N_i = N_0                    # row 0
#     for step in range(steps):    # each new row
#         R_i = k_i * N_i
#         N_i = N_i + R_i * dt
#     return N_i
# ```
#
# **Apply.** Write the complete algorithm for the town. Paste those lines in place of `return ...`, keeping their indents.
# Add `N_s` to row 0 and to each new row, mend the rate, and return `N_s`.

# %% [markdown] hints=true
# How many are susceptible in row 0? Which box must be brought up to date before you can work out the new `N_s`?
#
# In each new row: the rate, from the old numbers; then the number infectious; then everyone else.


# %% answer="town_algorithm"
def town_algorithm(N, N_0, k_i, dt, steps):
    """The number still susceptible after that many steps."""
    N_i = N_0
    N_s = N - N_0
    for step in range(steps):
        R_i = k_i * N_i * N_s / N
        N_i = N_i + R_i * dt
        N_s = N - N_i
    return N_s


# %% [markdown]
# **Predict.** One infectious person steps off the ferry, and $k_i$ = 0.3 per day. The number infectious will

# %% answer="predict_shape"
predict_shape = "b"

# %% [markdown]
# ## 2. Build the town (12 minutes)
#
# Yours is town A, so its symbols end in `_A`, and its rate constant is `k_A`. Time and the number infectious are filled
# in. Fill `N_s_A`, `s_A` and `R_i_A`, whose lamps turn green together. Leave town B for now.

# %% sheet="Towns" parts="R_i_A N_s_A s_A"

# %% [markdown]
# **Explore.** Look at your chart of those infected so far. Here is the same curve, beside lesson 1's model. When do they
# part company? Look on the logarithmic axis too.

# %%
lesson.show("town")

# %% [markdown]
# For the first ten days, the town's epidemic is
#
# - **a.** almost the same as unlimited growth;
# - **b.** far slower than unlimited growth;
# - **c.** faster than unlimited growth, because the town is small.

# %% answer="early_days"
early_days = "a"

# %% [markdown] reveal="Name it" prediction="predict_shape"
# This S-shaped curve is **logistic growth**. It starts out exponential, which is why lesson 1's model could fit the first
# weeks of a real epidemic. Yeast in a flask follows much the same curve, and so does a rumour in a school.

# %% [markdown]
# ## 3. The busiest day (15 minutes)
#
# Every new case visits the town's one clinic, on the day of infection. The nurse wants to know when the queue
# will be longest.
#
# **Predict.** New cases per day are at their highest

# %% answer="predict_busiest"
predict_busiest = "c"

# %% [markdown]
# On your sheet, find the largest `R_i_A`. It was made from the row above. What is `s_A` there?

# %% answer="s_at_peak"
import numpy as np

from courseware.models.sir import finite_population

town = finite_population(N=1000, k_i=0.3, N_0=1, steps=120)
s_at_peak = town.N_s[np.nanargmax(town.R_i) - 1] / 1000

# %% [markdown]
# **Explore.** Was that chance? Change $k_i$, and walk the chosen day to the top again. (Click the slider, then use the arrow keys.)

# %%
lesson.show("rate")

# %% [markdown]
# **Apply.** Show why. On paper, write the rate using only $k_i$, $N$ and $s$, and find the $s$ that makes it largest.
# Then complete the function, which tells any town how busy its busiest day will be.

# %% [markdown] hints=true
# If a fraction $s$ of the town is susceptible, what fraction is infectious? How many people is that?
#
# The rate is a constant times $s$ times $1 - s$. Sketch that product from 0 to 1, or set its derivative to zero. How
# large does it get?


# %% answer="busiest_rate"
def busiest_rate(k_i, N):
    """The largest number of new cases per day."""
    return k_i * N / 4


# %% [markdown] reveal="Name it" prediction="predict_busiest"
# The hump of new cases per day is the **epidemic curve**. An infection takes two people, one to give it and one to get
# it. Early on there are few givers, and late on few getters. The top comes when they are equal. (Steps of a whole day miss
# that moment slightly.)

# %% [markdown]
# ## 4. Two towns (20 minutes)
#
# The constant $k_i$ belongs to the people as much as to the virus. Town A carries on as usual, with $k_A$ = 0.3 per day.
# Its twin, town B, halves its contacts for good, so that $k_B$ = 0.15 per day.
#
# **Predict.** When it is all over, the number who have been infected in town B is

# %% answer="predict_total"
predict_total = "a"

# %% [markdown]
# Build town B. Then fill `peak_A` and `peak_B`, each town's largest rate: `MAX` finds the largest number in a range.
# Do they agree with your function `busiest_rate`?

# %% sheet="Towns" parts="R_i_B N_s_B s_B peak_A peak_B"

# %% [markdown]
# Compare the towns on both of your charts. What does halving the rate constant do?
#
# - **a.** It halves the peak, and halves the total infected.
# - **b.** It delays the peak, and changes nothing else.
# - **c.** It halves the peak, which comes on the same day; the total is the same.
# - **d.** It halves the peak, which comes nearly twice as late; the total is the same.

# %% answer="halving"
halving = "d"

# %% [markdown] reveal="Name it" prediction="predict_total"
# This is **flattening the curve**. The area under an epidemic curve is the total number infected, and here that is
# everyone. So a hump of half the height must be twice as wide.

# %% [markdown]
# **Apply.** The clinic can see 50 new patients a day. What is the largest $k_B$, per day, with which it can cope? Work
# it out first, then try it on your sheet, and put $k_B$ back.

# %% answer="clinic"
clinic = 50 / (1000 * 0.5 * 0.5)

# %% [markdown]
# **Apply.** The mayor of town B sees your charts and says: "Staying at home was pointless." Why might the mayor think
# so? Reply in two or three sentences, with numbers from the two towns.

# %% [markdown] written="mayor" points=2
# Everyone is infected in both towns. But town A's peak is about 75 new cases a day, so its clinic has to turn people
# away. Town B's is about 37, and everyone is seen. The peak also moves from day 27 to day 50, which gives time to prepare
# or to find a treatment.
#
# Rubric: 1 point for comparing the peaks with what the clinic can manage; 1 point for the time gained.

# %% [markdown]
# ## 5. A friend's sheet (8 minutes)
#
# A friend models a village with $N$ = 200, $N_0$ = 40, $k_i$ = 0.5 per day and $\delta t$ = 0.5 days. The curve looks
# plausible, but one formula is wrong.
#
# | `t` | `R_i` | `N_i` | `N_s` | `s` |
# |---|---|---|---|---|
# | 0 | | 40 | 160 | 0.8 |
# | 0.5 | 16 | 48 | 152 | 0.76 |
# | 1 | 19.2 | 57.6 | 142.4 | 0.712 |
# | 1.5 | 23.04 | 69.12 | 130.88 | 0.6544 |
#
# **Apply.** Find the first wrong number, reading row by row. What should it be?

# %% [markdown] hints=true
# Be the spreadsheet: work out each cell from the cells that feed it, using your own algorithm.
#
# A formula can be right in its first row, and go wrong when it is filled down.

# %% answer="mended_cell"
mended_cell = 0.5 * 48 * 0.76

# %% [markdown]
# ## 6. From town to city (10 minutes)
#
# Now let the same single traveller arrive in a city of a million, which is a thousand times as many people. They mix as
# town A does.
#
# **Predict.** The city's busiest day comes

# %% answer="predict_city"
predict_city = "b"

# %% [markdown]
# On your sheet, type 10000, 100000 and 1000000 for `N`, and note `time_A` for each. Put `N` back to 1000. About how many
# days later does the peak come, each time that the population is made ten times as large?

# %% answer="tenfold_delay"
larger = finite_population(N=10_000, k_i=0.3, N_0=1, steps=120)
tenfold_delay = np.nanargmax(larger.R_i) - np.nanargmax(town.R_i)

# %% [markdown] reveal="Name it" prediction="predict_city"
# *Multiplying* the population only *adds* to the wait: the delay is **logarithmic**. Ten times as many people take just
# over three more doublings, and doublings come quickly. The city peaks on day 53.

# %% [markdown]
# **Apply.** Ten infectious travellers are on their way to the city. Checks at the airport stop nine of them, and
# nothing else changes. What happens to the day of the peak, and to its height? Try it, and compare that with halving contacts.

# %% [markdown] written="airport" points=2
# One case needs about nine days to become ten, so the same epidemic comes about nine days later, with a peak just
# as high. Halving contacts does more: it delays the peak, and also halves its height.
#
# Rubric: 1 point for a delay of about nine days; 1 point for saying that the peak is no lower, whereas a smaller
# rate constant lowers it.

# %% [markdown]
# ## 7. Finish (5 minutes)

# %% challenge
challenge = finite_population(N=1000, k_i=lesson.numbers["k_A"], N_0=lesson.numbers["N_0"], steps=20).N_i[-1]

# %% [markdown]
# ### Your workbook
#
# Put your name, id and challenge answer on the first sheet.
# Its questions are for a class with no notebook, unless your instructor asks for them.

# %% workbook
lesson.sheet("Start")

# %% [markdown] reveal="What you found"
# - One factor, the susceptible fraction, turns exponential growth into logistic growth.
# - New cases peak when half of the people are still susceptible, at $k_i N / 4$ a day.
# - A bigger population, or fewer cases at the start, only delays an epidemic a little.
# - Halving $k_i$ flattens the curve: the peak is half as high, and nearly twice as late. In this model it spares
#   nobody, which should make you suspicious.

# %% [markdown]
# In our town, the traveller who stepped off the ferry is still coughing on the neighbours four months later.
# **What changes when people get better?**
#
# *The model is Verhulst's (1838). This way of teaching it follows P. H. Nelson, "Introductory models of
# COVID-19 in the United States", arXiv:2104.08856.*
