"""The look at plausibility: each slip draws one warning, and sound input draws none."""

import math
from itertools import permutations

import pytest

from cohaul.scenarios import generate, load_scenario, save_scenario
from cohaul.scenarios.validation.input_warnings import placed_warnings
from support import CASES, line

TOWNS = {
    "Hub": (53.783, -1.5),
    "Farm": (53.905, -1.692),
    "Shop": (54.008, -1.467),
    "Ilkley": (53.925, -1.823),
    "York": (53.951, -1.085),
    "Malton": (54.136, -0.798),
}
FLAT = dict(zip(TOWNS, [(0, 0), (30, 0), (60, 40), (30, 40), (60, 80), (10, 70)], strict=True))
KM = {(a, b): round(math.dist(FLAT[a], FLAT[b]), 1) for a, b in permutations(FLAT, 2)}
SWAPPED = {name: (lon, lat) for name, (lat, lon) in TOWNS.items()}
VAN = {"name": "Van", "capacity_kg": 100}


def told(**changes):
    return [
        f"{place}: {message}"
        for place, message in placed_warnings(line(**{"speed_kmh": 50} | changes))
    ]


def at(spots, axes=("lat", "lon")):
    sites = [{"name": n, **dict(zip(axes, spot, strict=False))} for n, spot in spots.items()]
    return {"depot": sites[0], "suppliers": sites[1:2], "retailers": sites[2:]}


def flat(spots):
    return at(spots, ("x", "y"))


def roads(km, hours=None):
    rows = [
        {"from": a, "to": b, "km": length, "hours": (hours or {}).get((a, b))}
        for (a, b), length in km.items()
    ]
    return at(FLAT, ()) | {"distances": rows}


def both(a, b, km):
    return {(a, b): km, (b, a): km}


def scaled(spots, factor, shift=0):
    return {name: (x * factor + shift, y * factor + shift) for name, (x, y) in spots.items()}


SLIPS = [
    (at(TOWNS | {"York": SWAPPED["York"]}), "retailers (York), lat and lon", "swapped"),
    (at(TOWNS | {"Hub": SWAPPED["Hub"]}), "depot (Hub)", "swapped"),
    (at(SWAPPED | {n: TOWNS[n] for n in ("Hub", "Farm")}), "goes for Farm", "swapped"),
    (at(SWAPPED | dict(list(TOWNS.items())[:3])), "goes for", "swapped"),
    (at({"Hub": TOWNS["Hub"], "Farm": TOWNS["Hub"], "Shop": SWAPPED["Shop"]}), "lat", "swapped"),
    (at({n: (lon - 73, lat - 13) for n, (lat, lon) in TOWNS.items()}), "pole", "swapped"),
    (at(TOWNS | {"York": (0, 0)}), "(York)", "Zeros"),
    (at(TOWNS | dict.fromkeys(["Shop", "York", "Ilkley", "Malton"], (0, 0))), "Malton", "Zeros"),
    (at(TOWNS | {"York": (0, -1.085)}), "(York)", "A zero"),
    (at(TOWNS | {"Ilkley": (53.925, 1.823)}), "(Ilkley)", "lon the wrong sign"),
    (at(TOWNS | {"Farm": (-53.905, -1.692)}), "suppliers (Farm)", "lat the wrong sign"),
    (at(TOWNS | {"York": (40.713, -74.006)}), "(York)", "same name"),
    (at(dict.fromkeys(TOWNS, (0, 0))), "sites, lat and lon", "every site is at (0, 0)"),
    (flat(FLAT | {"York": (600, 80)}), "(York), x and y", "mistyped digit"),
    (flat(FLAT | {"York": (60_000, 80_000)}), "(York)", "metres"),
    (flat(scaled(FLAT, 1, 400) | {"York": (0, 0)}), "(York)", "Zeros"),
    (flat(scaled(FLAT, 1000, 400_000)), "sites, x and y", "metres"),
    (flat(TOWNS), "sites, x and y", "degrees"),
    (flat(SWAPPED), "sites, x and y", "degrees"),
    (flat({n: (round(a, 1), round(b, 1)) for n, (a, b) in TOWNS.items()}), "x and y", "degrees"),
    (
        flat({"Hub": (151.21, -33.87), "Farm": (150.89, -34.42), "Shop": (149.13, -35.28)}),
        "x",
        "degrees",
    ),
    (roads({(a, b): km * (a < b) for (a, b), km in KM.items()}), "14 more", "0 stands for a blank"),
    (roads(KM | {("York", "Hub"): 0}), "(York to Hub), km", "way back is 100 km"),
    (roads(KM | both("York", "Hub", 0)), "(Hub to York)", "one spot"),
    (roads(dict.fromkeys(KM, 0)), "distances, km", "every distance is 0"),
    *(
        (roads(KM | both("Shop", "York", m)), "(Shop to York)", "no road")
        for m in (999, 9999, 999999, 1e9, 5000)
    ),
    (roads({p: km if "Hub" in p else 99999 for p, km in KM.items()}), "19 more", "no road"),
    (roads({p: 9999 if "York" in p else km for p, km in KM.items()}), "York", "no road"),
    (roads({p: km * 1000 for p, km in KM.items()}), "distances, km", "metres"),
    (roads({p: km * 1000 if p[0] == "York" else km for p, km in KM.items()}), "(York to", "metres"),
    (roads({p: km + 900 * ("York" in p) for p, km in KM.items()}), "retailers (York)", "so far"),
    (roads(KM, KM), "hours", "minutes"),
    (roads(KM, {p: km / 50 / 24 for p, km in KM.items()}), "1,200 km an hour", "days"),
    (roads(KM, {("Hub", "York"): 0}), "(Hub to York), hours", "missing"),
    ({"speed_kmh": 500}, "speed_kmh", "too fast"),
    ({"speed_kmh": 0.8}, "speed_kmh", "too slow"),
    ({"vehicles": [VAN]}, "vehicles (Van)", "no price"),
    ({"vehicles": [VAN], "fuel_price": 1.5}, "vehicles (Van)", "only with fuel_model"),
    ({"vehicles": [VAN | {"fuel_model": "light"}]}, "vehicles (Van)", "fuel_price is 0"),
    ({"tariffs": [{"name": "Post"}]}, "tariffs (Post)", "no price"),
    ({"vehicles": [VAN | {"fixed_cost": 9, "owner": "Farm"}]}, "(Van), count", "Farm owns any"),
]
SOUND = [
    at(TOWNS),
    at(TOWNS | {"Farm": TOWNS["Hub"], "York": TOWNS["Shop"]}),
    at(TOWNS | {"Farm": (51.507, -0.128)}),
    at(TOWNS | {"Farm": (52.63, 1.297), "York": (52.6, 1.7)}),
    at({"Hub": (-16.8, 179.9), "Farm": (-16.4, 179.4), "Shop": (-16.8, -179.9)}),
    at({"Hub": (41.88, -87.63), "Farm": (39.1, -94.58), "Shop": (40.71, -74.01)}),
    flat(scaled(FLAT, 0.0371)),
    flat(FLAT | {f"Far {n}": (700 + 9 * n, n) for n in range(3)}),
    flat({"Hub": (0, 0), "Farm": (0, 0), "Shop": (450, 0)}),
    flat(scaled(FLAT, 1000)) | {"speed_kmh": 1},
    roads(KM, {p: round(km / 70, 1) for p, km in KM.items()}),
    roads({(a, b): km for (a, b), km in KM.items() if a < b}),
    roads({p: km * 10 for p, km in KM.items()}),
    roads({p: km * 1000 for p, km in KM.items()}) | {"speed_kmh": 1},
    roads(
        {(a, b): KM.get((a.replace("York", "Shop"), b.replace("York", "Shop")), 0) for a, b in KM}
        | {("York", "Shop"): 0.4}
    ),
    {"vehicles": [VAN | {"litres_per_km": 0.1}], "fuel_price": 1.5},
    {"vehicles": [VAN | {"fuel_model": "light", "rent_per_hour": 9}]},
    {"vehicles": [VAN | {"count": 0}], "tariffs": [{"name": "Post", "per_kg": 1}]},
    {"vehicles": [VAN | {"fixed_cost": 9, "owner": "Farm", "count": 2}]},
]


@pytest.mark.parametrize(("changes", "named", "cause"), SLIPS)
def test_a_slip_draws_one_warning_with_its_place_and_cause(changes, named, cause):
    [warning] = told(**changes)
    assert named in warning
    assert cause in warning


@pytest.mark.parametrize("changes", SOUND)
def test_what_is_unusual_but_sound_draws_none(changes):
    assert told(**changes) == []


def test_every_free_truck_is_named():
    assert len(told(vehicles=[VAN, VAN | {"name": "Lorry"}])) == 2


def test_loading_gives_the_warning(tmp_path, caplog):
    save_scenario(line(**at(TOWNS | {"York": SWAPPED["York"]})), tmp_path / "my")
    load_scenario(tmp_path / "my")
    assert "line, retailers (York), lat and lon: (-1.085, 53.951) is 7,9" in caplog.text


def test_no_stored_case_draws_a_warning(caplog):
    for path in CASES.glob("*.toml"):
        load_scenario(path)
    assert not caplog.text


@pytest.mark.parametrize("size", [(1, 1), (2, 2), (3, 20)])
@pytest.mark.parametrize("remoteness", [0, 120])
def test_no_generated_scenario_draws_a_warning(size, remoteness):
    for seed in range(20):
        scenario = generate(*size, 1, seed, remoteness=remoteness, operations=seed % 2 == 0)
        assert not list(placed_warnings(scenario))
