"""A lesson from another field: how the body clears a drug."""

import numpy as np

from courseware.lessons import Lesson
from courseware.notebook import Content, Curve, Explorer, Number, Picture, Plot, Prediction, Slider
from courseware.sheets import Book, Chart, Column, Parameter, Result, Sheet

STEPS = 48


def solve(values):
    """The reference, in closed form, so that it is independent of the rules below."""
    dose, k_e, dt = values["dose"], values["k_e"], values["dt"]
    steps = np.arange(STEPS + 1)
    amount = dose * (1 - k_e * dt) ** steps
    return {"t": steps * dt, "rate": k_e * np.roll(amount, 1), "amount": amount, "left": amount[-1] / dose}


BODY = Sheet(
    name="Body",
    title="Drug elimination",
    steps=STEPS,
    parameters=(
        Parameter("dose", "amount taken", "mg", 400),
        Parameter("k_e", "elimination rate constant", "per hour", 0.3, low=0, high=1),
        Parameter("dt", "time step", "hours", 0.25, low=0.01, high=1),
    ),
    columns=(
        Column("t", "time", "hours", "t[old] + dt", first="0"),
        Column("rate", "elimination", "mg/hour", "k_e * amount[old]", points=2, hint="More drug, faster loss."),
        Column("amount", "in the body", "mg", "amount[old] - rate * dt", first="dose", points=2, hint="It falls."),
    ),
    results=(Result("left", "fraction left in the last row", "", "amount[last] / dose", points=1),),
    charts=(Chart("Drug in the body", "t", "mg", lines=("amount",)),),
    solve=solve,
)


def draw(dose):
    table = solve(BODY.values | {"dose": dose})
    curves = [Curve("in the body", table["t"], table["amount"]), Curve("half", [0, 12], [dose / 2] * 2, "guide")]
    return Picture([Plot("time (hours)", "amount (mg)", curves, y_covers=(800,))])


def half_life():
    return BODY.values["dt"] * np.log(0.5) / np.log(1 - BODY.values["k_e"] * BODY.values["dt"])


LESSON = Lesson(
    id="drug",
    title="Drug elimination",
    content=Content(
        book=Book("drug", "Drug elimination", "Follow one tablet for 12 hours.", ("Fill the yellow cells.",), (BODY,)),
        items=[Prediction("predict_double", "ab"), Number("half_life", half_life, "Find the crossing.", margin=0.3)],
        figures={"body": Explorer(draw, "The amount falls.", [Slider("dose", "dose", "mg", 400, 100, 800, 50)])},
    ),
)
