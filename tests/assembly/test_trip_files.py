"""Trip tables as routers and people write them. Old mill is the best of three yards, at 17,500."""

import json

import pytest

from frontier import InputError, load_problem, solve
from tests.support import FRESH

TOWNS = {
    "Aldby": (-93.6, 42.0),
    "Brenwick": (-93.5, 42.05),
    "Corrow": (-93.4, 42.0),
    "Dunmere": (-93.5, 41.92),
}
YARDS = {"Gravel pit": (-93.57, 42.01), "Old mill": (-93.5, 42.01), "Rail yard": (-93.43, 41.98)}
PEOPLE, RANKS = (900, 400, 300, 200), (4, 3, 1, 2)
MINUTES = [[21, 10, 19], [24, 6, 13], [33, 11, 5], [30, 14, 12]]


def table(header, row, keep=lambda trip: True):
    trips = [
        {"i": i + 1, "j": j + 1, "town": town, "yard": yard, "cost": MINUTES[i][j]}
        for i, town in enumerate(TOWNS)
        for j, yard in enumerate(YARDS)
    ]
    return "\n".join([header, *(row.format(**trip) for trip in trips if keep(trip))]) + "\n"


PLAIN = table("origin,destination,minutes", "{town},{yard},{cost}")
MATRIX = "\n".join(f"{town},{','.join(map(str, row))}" for town, row in zip(TOWNS, MINUTES, strict=True))
ARC_PRO = table(
    "ObjectID,OriginOID,DestinationOID,DestinationRank,Total_Time,Total_Distance,OriginName,DestinationName",
    "{i}{j},{i}7,{j}7,1,{cost},{j}.5,{town},{yard}",
)


@pytest.fixture
def load(tmp_path):
    def loaded(trips, parts="", *, yards="", ids="id,geoid", rename=str):
        towns = [
            f"{name},{k + 1},0100{k},{RANKS[k]},{lon},{lat},{PEOPLE[k]}"
            for k, (name, (lon, lat)) in enumerate(TOWNS.items())
        ]
        if not ids:
            towns = [",".join(row.split(",")[:1] + row.split(",")[3:]) for row in towns]
        sites = [f"{name},{k + 1},{lon},{lat}" for k, (name, (lon, lat)) in enumerate(YARDS.items())]
        files = {
            "towns.csv": "\n".join([f"name,{ids and ids + ','}rank,lon,lat,population", *towns]),
            "yards.csv": "\n".join(["name,id,lon,lat", *sites]),
            "trips.csv": trips,
        }
        for name, text in files.items():
            (tmp_path / name).write_text(rename(text))
        given = {"candidates": f"{tmp_path}/yards.csv{yards}", "trips": f"{tmp_path}/trips.csv{parts}"}
        return load_problem(tmp_path / "towns.csv", **given)

    return loaded


def best(problem):
    return solve(problem, 1, 0, settings=FRESH).travel


SAME = {
    "lines from ArcGIS": table(
        "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Kilometers,Shape_Length",
        "{i}{j},{town} - {yard},{i},{j},1,{cost},{j}000.5",
    ),
    "IDs and names": table(
        "origin_id,origin_name,destination_id,destination_name,minutes", "{i},{town},{j},{yard},{cost}"
    ),
    "IDs as floats": table("from_id,to_id,travel_time", "{i}.0,{j}.0,{cost}.0"),
    "from the sites": table("origin,destination,minutes", "{yard},{town},{cost}"),
    "from the sites by ID": table("from_id,to_id,minutes", "{j},{i},{cost}"),
    "more communities": PLAIN + "Elstow,Old mill,4\n",
    "a total": PLAIN + "Total,,198\n",
    "a title and a footnote": f"Drive times,2024\n{PLAIN}Source: the county\n",
    "units": PLAIN.replace("minutes\n", "time\n,,min\n"),
    "remarks": table("a,b,c,Remarks", "{town},{yard},{cost},").replace("21,", "21,by the ford"),
    "capitals": PLAIN.replace("Corrow", "CORROW", 1),
    "a matrix with totals": "town,Gravel pit,Old mill,Rail yard,Total\n" + MATRIX + "\nTotal,108,41,49,198",
    "a matrix from R": ",Gravel.pit,Old.mill,Rail.yard\n" + MATRIX,
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", SAME)
def test_each_form_gives_the_same_plan_and_no_warning(load, kind):
    problem = load(SAME[kind])
    assert (best(problem), problem.warnings) == (17_500, ())


def test_columns_can_be_chosen(load):
    with pytest.raises(InputError, match='"Total_Time" and "Total_Distance"'):
        load(ARC_PRO)
    assert best(load(ARC_PRO, "::--weight=Total_Time")) == 17_500
    odd = table("c,k,b,a", "{cost},x,{yard},{town}")
    with pytest.raises(InputError, match="::--from, ::--to"):
        load(odd)
    assert best(load(odd, "::--from=a::--to=b::--weight=c")) == 17_500
    with pytest.raises(InputError, match=r'No name .* the table has "17", "27"'):
        load(ARC_PRO, "::--weight=Total_Time::--from=OriginOID")


def test_names_with_numbers_are_not_split_on_spaces(load):
    def numbered(text):
        for k, name in enumerate([*TOWNS, *YARDS]):
            text = text.replace(name, f"Ward {k} {name.split()[0]}")
        return text

    assert best(load(PLAIN, rename=numbered)) == 17_500


def test_an_id_that_lost_its_zeros_matches_with_a_notice(load):
    problem = load(
        table("from,to,cost", "{i}x,{yard},{cost}")
        .replace("1x", "1000")
        .replace("2x", "1001")
        .replace("3x", "1002")
        .replace("4x", "1003")
    )
    assert best(problem) == 17_500
    assert any('"geoid", without leading zeros' in text for text in problem.notices)


def test_a_table_may_hold_more_candidates_than_the_study(load):
    problem = load(PLAIN, yards="::name!=Old mill")
    assert (best(problem), problem.warnings) == (26_200, ())


def test_a_candidate_that_nobody_reaches_may_be_missing_but_not_misspelt(load):
    problem = load(table("from_id,to_id,travel_time_p50", "{i},{j},{cost}", lambda trip: trip["j"] > 1))
    assert best(problem) == 17_500
    assert '"Gravel pit"' in problem.warnings[0]
    with pytest.raises(InputError, match=r'Only in the table: "Old mil". Not in the table: "Old mill"'):
        load(PLAIN.replace("mill", "mil"))


@pytest.mark.slow
@pytest.mark.parametrize("code", ["0", "9999", "214748364.7"])
def test_a_code_for_no_route_is_a_warning_until_it_is_named(load, code):
    coded = PLAIN.replace("pit,33", f"pit,{code}").replace("pit,30", f"pit,{code}")
    (warning,) = load(coded).warnings
    assert f"is {code} for 2 trips" in warning and "(::--no-route)" in warning
    problem = load(coded, f"::--no-route={code}")
    assert (best(problem), problem.warnings, problem.travel.costs[0, 3]) == (17_500, (), float("inf"))
    assert load(coded, "::--no-route=").warnings == ()


@pytest.mark.parametrize("code", ["-1", "no way"])
def test_a_code_that_is_no_cost_is_refused_until_it_is_named(load, code):
    coded = PLAIN.replace("pit,33", f"pit,{code}")
    with pytest.raises(InputError, match="--no-route"):
        load(coded)
    assert best(load(coded, f"::--no-route={code}")) == 17_500


def test_row_numbers_are_not_matched_to_a_rank(load):
    rows = [f'"{k}",{",".join(map(str, row))}' for k, row in enumerate(MINUTES, 1)]
    with pytest.raises(InputError, match=r'ambiguous.*"rank" and by their numbers'):
        load("\n".join(['"","1","2","3"', *rows]), ids="")


def test_a_routers_answer_is_taken_in_order_with_a_warning(load):
    answer = {"code": "Ok", "durations": MINUTES, "sources": [{"name": ""}] * 4}
    problem = load(json.dumps(answer))
    assert best(problem) == 17_500
    assert "in the order of their files" in problem.warnings[0]
    with pytest.raises(InputError, match='"durations" and "distances"'):
        load(json.dumps(answer | {"distances": MINUTES}))


def test_a_name_that_is_misspelt_in_one_row_is_a_warning(load):
    (warning,) = load(PLAIN.replace("Gravel pit", "The pit", 1)).warnings
    assert '"The pit" is not in the study, and has trips that "Gravel pit" lacks' in warning
