"""The workbook of lesson 8: the two potentials, and the Fokker-Planck equation as a grid of cells."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.lessons.common.basics import led_by
from courseware.models.fokker_planck import GridTable, boltzmann, gaussian_start, make_grid, step_through
from courseware.models.potentials import sir_potential, sis_potential
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "08_drift_diffusion", "Drift and diffusion"
POINTS, CELLS, STEPS, WATCHED_STEP = 100, 40, 60, 50

BETA = Parameter("beta", "1 / R_0: small means very contagious", "", 0.556, 0.05, 1)
TAU_0 = Parameter("tau_0", "1 / the infection rate constant", "days", 10, 1, 100)
NOISE = Parameter("D", "strength of the noise", "per day", 0.0002, 0.00005, 0.01, trials=(0.00025, 0.00015, 0.00018))
U_SIR = "s^2 / 2 - s^3 / 3 + beta * s^2 * (2 * LN(s) - 1) / 4"


def _down_the_rows(values: NDArray[np.float64], before: int = 1, after: int = 0) -> NDArray[np.float64]:
    """Pad with the steps in which a column is empty."""
    return np.pad(values, [(before, after), *[(0, 0)] * (values.ndim - 1)], constant_values=np.nan)


def solve_potentials(values: Mapping[str, float]) -> dict[str, Any]:
    s = np.arange(1, POINTS + 1) / POINTS
    immune, not_immune = sir_potential(values["beta"]).U(s), sis_potential(values["beta"]).U(s)
    columns = {
        "s": s,
        "U_SIR": immune,
        "U_SIS": not_immune,
        "weight": np.exp(-immune / (values["tau_0"] * values["D"])),
        "chance": boltzmann(immune, tau_0=values["tau_0"], D=values["D"]),
    }
    wells = {"well_SIR": s[immune.argmin()], "well_SIS": s[not_immune.argmin()]}
    return {symbol: _down_the_rows(column) for symbol, column in columns.items()} | wells


POTENTIAL = Sheet(
    name="Potential",
    title="Two landscapes",
    steps=POINTS,
    note="A row is a value of s here, not a time, so (new) means this row. Step 0 stays empty: 0 has no logarithm.",
    parameters=(BETA, TAU_0, NOISE),
    columns=(
        Column("s", "susceptible fraction", "", f"step / {POINTS}", number_format="0.00"),
        Column("U_SIR", "height, with immunity", "", U_SIR, number_format="0.00000"),
        Column(
            "U_SIS",
            "height, no immunity",
            "",
            "s^2 / 2 - s^3 / 3 + beta * s * (s - 2) / 2",
            points=2,
            hint="Only the last term differs from the landscape with immunity.",
            number_format="0.00000",
        ),
        Column(
            "weight",
            "Boltzmann weight, SIR",
            "",
            "EXP(-U_SIR / (tau_0 * D))",
            points=2,
            hint="Low ground must get the most weight, and both inputs divide the height.",
        ),
        Column(
            "chance",
            "long-run probability",
            "",
            "weight / SUM(weight[all])",
            points=2,
            hint="The probabilities must add up to 1, so every row is divided by the same total.",
            hints=(
                "Two cells have weights 30 and 10, and there are no others. What is the probability of each?",
                "Divide this row's weight by the SUM of the whole column, with $ signs so that the range stays put.",
            ),
            shown="weight(new) / the sum of all the weights",
        ),
    ),
    results=(
        Result("well_SIR", "s at the lowest U_SIR", "", "INDEX(s[all], MATCH(MIN(U_SIR[all]), U_SIR[all], 0))"),
        Result(
            "well_SIS", "s at the lowest U_SIS", "", "IFERROR(INDEX(s[all], MATCH(MIN(U_SIS[all]), U_SIS[all], 0)), 0)"
        ),
    ),
    charts=(
        Chart("With immunity (SIR)", "s", "height", lines=("U_SIR",)),
        Chart("With no immunity (SIS)", "s", "height", lines=("U_SIS",)),
        Chart("Where noise leaves the SIR ball in the long run", "s", "probability", lines=("chance",)),
    ),
    solve=solve_potentials,
)


def grid_table(*, beta: float, tau_0: float, D: float, s_0: float, sigma_0: float, dt: float) -> GridTable:
    grid = make_grid(sir_potential(beta), tau_0=tau_0, D=D, cells=CELLS)
    start = gaussian_start(grid, s_0=s_0, sigma_0=sigma_0)
    return step_through(grid, start, dt=dt, steps=STEPS, allow_unstable=True)


def solve_grid(values: Mapping[str, float]) -> dict[str, Any]:
    table = grid_table(**values)
    columns = {
        "s": table.s,
        "U": table.U,
        "w": np.append(table.w, np.nan),
        "hop_down": table.right,
        "hop_up": table.left,
        "leave": table.right + table.left,
        "bell": np.exp(-(((table.s - values["s_0"]) / values["sigma_0"]) ** 2) / 2),
        "later": table.p[WATCHED_STEP],
        "p": table.p.T,
    }
    mean = table.mean[WATCHED_STEP]
    return {symbol: _down_the_rows(column, after=1) for symbol, column in columns.items()} | {
        "dt_max": table.dt_max,
        "margin": table.dt_max - values["dt"],
        "total": table.p[WATCHED_STEP].sum(),
        "mean": mean,
        "spread": np.sqrt(abs(table.p[WATCHED_STEP] @ (table.s - mean) ** 2)),
    }


_GRID_COLUMNS = (
    Column("s", "centre of the cell", "", f"(step - 0.5) / {CELLS}", stop=CELLS),
    Column("U", "height", "", U_SIR, stop=CELLS, number_format="0.00000"),
    Column("w", "drop to the next cell", "noise units", "(U - U[+1]) / (tau_0 * D)", stop=CELLS - 1),
    Column("hop_down", "share that hops one row down", "", f"D * dt * {CELLS}^2 * w / (1 - EXP(-w))", stop=CELLS - 1),
    Column("hop_up", "share that hops one row up", "", "hop_down[-1] * EXP(-w[-1])", start=2, stop=CELLS),
    Column("leave", "share that leaves", "", "hop_down + hop_up", stop=CELLS),
    Column("bell", "shape of the start", "", "EXP(-0.5 * ((s - s_0) / sigma_0)^2)", stop=CELLS),
    Column("later", f"copy of p_{WATCHED_STEP}", "", f"p[+0,{WATCHED_STEP}]", stop=CELLS),
    Column(
        "p",
        "probability",
        "",
        "p[+0,-1] * (1 - leave) + p[-1,-1] * hop_down[-1] + p[+1,-1] * hop_up[+1]",
        first="bell / SUM(bell[all])",
        points=4,
        hint=(
            "All three probabilities come from the column to the left, each with the share in its own row. "
            "The shares must stay in their columns when you fill to the right."
        ),
        hints=(
            "Which arrows of the diagram enter this cell, and which leave it? In which column are the three "
            "probabilities of one step ago?",
            "Keep the part of this row's old p that does not leave. Add the old p of the row above times that "
            "row's hop_down, and the old p of the row below times that row's hop_up.",
        ),
        shown=(
            "p(same row) × (1 − leave) + p(row above) × its hop_down + p(row below) × its hop_up, "
            "with each p from the column to the left"
        ),
        stop=CELLS,
        width=STEPS + 1,
        heat_map=True,
    ),
)

GRID = Sheet(
    name="Grid",
    title="Probability that hops between cells",
    steps=CELLS + 1,
    note=(
        f"Steps 1 to {CELLS} are cells of s; 0 and {CELLS + 1} are walls, and stay empty. Time runs across the "
        "block: p_0 is the start, p_1 is one time step later, and so on. Zoom out to see it all."
    ),
    parameters=(
        BETA,
        TAU_0,
        NOISE,
        Parameter("s_0", "best guess of s at the start", "", 0.8, 0.05, 0.95),
        Parameter("sigma_0", "spread of that guess", "", 0.05, 0.01, 0.5),
        Parameter("dt", "time step", "days", 1, 0.01, 2, trials=(0.5, 0.8, 1.25)),
    ),
    columns=led_by(_GRID_COLUMNS, "s", "hop_down", "hop_up", "leave", "p"),
    results=(
        Result("dt_max", "stability limit: the longest safe time step", "days", "dt / MAX(leave[all])"),
        Result("margin", "dt_max - dt: below zero, do not trust the grid", "days", "dt_max - dt"),
        Result("total", f"all the probability after {WATCHED_STEP} time steps", "", "SUM(later[all])"),
        Result(
            "mean",
            f"mean of s after {WATCHED_STEP} time steps",
            "",
            "SUMPRODUCT(s[all], later[all])",
            points=1,
            hint="Multiply each cell's s by its probability, and add the products up.",
            hints=(
                "If s is 0.2 with probability 0.75, and 0.6 with probability 0.25, what is its mean?",
                f"Each s times its probability in p_{WATCHED_STEP}, all added up. SUMPRODUCT does that for two ranges.",
            ),
            number_format="0.00000",
        ),
        Result(
            "spread",
            "its standard deviation",
            "",
            "SQRT(ABS(SUMPRODUCT((s[all] - mean)^2, later[all])))",
            number_format="0.00000",
        ),
    ),
    charts=(
        Chart(f"At the start, and after {WATCHED_STEP} time steps", "s", "probability", lines=("p", "later")),
        Chart("The share that leaves each cell in one step", "s", "share", lines=("leave",), y_range=(0, 1.5)),
    ),
    solve=solve_grid,
    regimes=({"D": 0.004, "dt": 0.02, "s_0": 0.5, "sigma_0": 0.4},),  # chance reaches both walls
)

BOOK = Book(
    id=ID,
    title=f"Lesson 8: {TITLE}",
    task=(
        "Picture the susceptible fraction s as a ball that sinks down a landscape, and comes to rest where the "
        "epidemic ends. Compare that landscape with immunity (SIR) and without it (SIS). Then let noise shake the "
        "ball: cut s into 40 cells, and follow the probability of each as it hops from cell to cell."
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Potential, the landscape U_SIR is given. Fill U_SIS from its printed rule; ^ is a power. Answer "
        "question 2.",
        "On the sheet Grid, work out from the diagram one formula for the top cell of p_1. Take every value of p from "
        "the column to the left. In hop_down and hop_up, down and up mean on the sheet, not on the hill.",
        "Put a $ before the column letter of leave, hop_down and hop_up, but not before the row number. Fill down to "
        "step 40, then right to p_60. The block colours itself: darker is more likely.",
        "Write a formula for the result mean: the mean of s after 50 time steps.",
        "Back on Potential, fill weight from its printed rule. In the long run, the chance of finding a shaken ball at "
        "each s is proportional to that weight. Work out the column chance, and answer the other questions.",
    ),
    sheets=(POTENTIAL, GRID),
    questions=(
        Question(
            "Predict: you make your first guess of s five times as sharp (sigma_0 = 0.01 on Grid, not 0.05). How much "
            "sharper is the forecast 50 days later? Once Grid is built, try it, read spread, and undo.",
            "Any honest prediction will do. Only about a tenth: most of the spread comes from the noise on the way.",
        ),
        Question(
            "On Potential, note well_SIR and well_SIS for beta = 0.3, 0.5 and 0.7. Compare each with beta and with "
            "beta^2.5. What do you notice? Put beta back to 0.556 afterwards.",
            "The SIS well is at beta. The SIR well is lower, because of the overshoot, and is roughly beta^2.5.",
        ),
        Question(
            "On Potential, make D half and then twice as large as it was. What happens to the long-run probability? "
            "Put D back to 0.0002 afterwards.",
            "Its peak stays at the bottom of the well. More noise makes it wider and lower.",
        ),
        Question(
            "On Grid, describe the coloured band from left to right. Then set s_0 to 0.27, at the bottom of the "
            "well. Does the band keep widening? Why?",
            "It drifts towards small s and widens. From the bottom it widens at first and then almost stops, since "
            "the sides of the well push back as fast as the noise spreads.",
        ),
        Question(
            "Put s_0 back to 0.8, and raise dt to 1.4, 1.7 and 1.8. Watch dt_max, the column leave, and the right-hand "
            "end of the block. What goes wrong, and why? Put dt back to 1 afterwards.",
            "Beyond dt_max, leave is above 1 in some cells, which give away more than they hold. Further beyond, "
            "stripes of negative probability appear and grow. The method is at fault.",
        ),
    ),
    challenge=Challenge(
        task=(
            "Put them into the workbook's sheet Grid, with tau_0 = 10, D = 0.0002, sigma_0 = 0.05 and dt = 1. "
            "What is the mean of s after 50 time steps?"
        ),
        numbers=(PersonalNumber("beta", "", 0.35, 0.01, 41), PersonalNumber("s_0", "", 0.6, 0.01, 23)),
        answer=lambda own: grid_table(**GRID.values | dict(own)).mean[WATCHED_STEP],
        unit="",
        hint="Change both inputs on the sheet Grid, put the others back, and read the mean rather than the spread.",
    ),
)
