import numpy as np
import pytest

from courseware.errors import CoursewareError
from courseware.models.lattice import STATES, lattice, lattice_ensemble
from courseware.models.six_compartments import Community, six_compartments

VILLAGE = Community(N=40 * 40, I_0=8, p_d=0.02, v_0=30, t_v=10, tau_v=5)


def boxes(census):
    return np.array([census.S, census.I, census.SS, census.Rec, census.D, census.V])


@pytest.mark.parametrize("R", [-1, 2, 9])
def test_the_census_counts_the_grid_and_nobody_moves_backwards(R):
    run = lattice([R] * 80, VILLAGE, snapshot_every=1)
    counted = [np.bincount(grid.ravel(), minlength=len(STATES)) for grid in run.snapshots]
    np.testing.assert_array_equal(boxes(run.census).T, counted)
    old, new = run.snapshots[:-1], run.snapshots[1:]
    moves = {(STATES[a], STATES[b]) for a, b in zip(old[old != new], new[old != new], strict=True)}
    assert moves <= {
        ("susceptible", "infectious"),
        ("susceptible", "vaccinated"),
        ("infectious", "sick"),
        ("infectious", "recovered"),
        ("sick", "recovered"),
        ("sick", "dead"),
    }


@pytest.mark.parametrize("seed", range(5))
def test_one_very_infectious_person_reaches_exactly_the_48_neighbours_across_the_edges(seed):
    before, after = lattice([1e4, 0], Community(N=81, I_0=1), seed=seed).snapshots
    block = [np.roll(before, (down, across), (0, 1)) for down in range(-3, 4) for across in range(-3, 4)]
    np.testing.assert_array_equal(after > 0, np.any(block, axis=0))


def test_vaccination_follows_the_compartments_in_whole_people():
    shortfall = six_compartments([0] * 80, VILLAGE).V - lattice([0] * 80, VILLAGE).census.V
    assert shortfall.min() > -1e-9 and shortfall.max() < 1


def test_random_contacts_approach_the_mean_field_and_local_ones_fall_short():
    county = Community(N=300 * 300, I_0=200, v_0=400, t_v=60, tau_v=20)
    R_t = np.linspace(1.5, 1.1, 200)
    field = six_compartments(R_t, county)
    mixed = lattice_ensemble(R_t, county, runs=40, random_contacts=True)
    for name in ("S", "I", "SS", "Rec", "D", "V"):
        expected = getattr(field, name)
        np.testing.assert_allclose(getattr(mixed, name).mean(axis=1), expected, atol=0.05 * expected.max())
    assert lattice_ensemble(R_t, county, runs=5).ever_infected[-1].max() < 0.7 * field.ever_infected[-1]


def test_the_gap_to_the_mean_field_closes_as_the_lattice_grows():
    def gap(side):
        town = Community(N=side**2, I_0=side**2 // 400)
        runs = lattice_ensemble([1.4] * 120, town, runs=10, random_contacts=True)
        return np.abs(runs.S - six_compartments([1.4] * 120, town).S[:, None]).mean() / town.N

    assert gap(20) > 2 * gap(80) > 4 * gap(320)


def test_a_seed_fixes_the_runs_and_they_differ_from_each_other():
    ensemble = boxes(lattice_ensemble([2] * 50, VILLAGE, runs=2, seed=3))
    np.testing.assert_array_equal(ensemble[..., 0], boxes(lattice([2] * 50, VILLAGE, seed=3).census))
    assert not np.array_equal(ensemble[..., 0], ensemble[..., 1])
    assert not np.array_equal(ensemble[..., 0], boxes(lattice([2] * 50, VILLAGE, seed=4).census))


@pytest.mark.parametrize(
    ("community", "options", "message"),
    [
        (Community(N=87_000, I_0=1), {}, "try 87025"),
        (Community(N=25, I_0=1), {}, "at least 7"),
        (Community(N=100, I_0=0.4), {}, "I_0 must be a whole number"),
        (VILLAGE, {"reach": 0}, "reach"),
        (VILLAGE, {"snapshot_every": 0}, "snapshot_every"),
    ],
)
def test_bad_input_is_refused(community, options, message):
    with pytest.raises(CoursewareError, match=message):
        lattice([2] * 5, community, **options)
