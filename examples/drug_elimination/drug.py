# %% [markdown]
# # How long does a painkiller last?

# %% setup

# %% [markdown]
# **Predict.** With twice the dose, the time until half of it is gone is **a.** twice as long; **b.** the same.

# %% answer="predict_double"
predict_double = "b"

# %%
lesson.show("body")

# %% [markdown]
# After how many hours is half of the dose gone?

# %% answer="half_life"
from math import log

half_life = log(2) / 0.3

# %% workbook
lesson.sheet("Body")
