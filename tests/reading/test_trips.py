"""A planner's own costs, as pairs or as a matrix."""

import json

import numpy as np
import pytest

from frontier.model.errors import InputError
from frontier.reading import Choices, read_trips
from tests.reading.samples import source, workbook

COSTS = [[3, 4.5], [2, np.nan]]
SAME_TRIPS = {
    "pairs": source("community,candidate,cost\nA,S,3\nA,T,4.5\nB,S,2\n"),
    "pairs with no header": source("A,S,3\nA,T,4.5\nB,S,2\nB,T,inf\n"),
    "pairs in another order": source("minutes;site;town\n3;S;A\n4,5;T;A\n2;S;B\n"),
    "pairs in another language": source("Wege\n\nOrt;Standort;Zeit\nA;S;3\nA;T;4,5\nB;S;2\nB;S;2\n"),
    "pairs with a row number": source(",origin_id,destination_id,total_cost\n0,A,S,3\n1,A,T,4.5\n2,B,S,2\n"),
    "records": source(
        json.dumps(
            [{"from": a, "to": b, "km": c} for a, b, c in (("A", "S", 3), ("A", "T", 4.5), ("B", "S", 2))]
        )
    ),
    "matrix": source("community,S,T\nA,3,4.5\nB,2,\n"),
    "matrix with no corner": source(",S,T,\nA,3,4.5,\nB,2,n/a,\n"),
    "workbook": workbook(Trips=[["Minutes"], [None, "S", "T"], ["A", 3, 4.5], ["B", 2]]),
}


@pytest.mark.parametrize("kind", SAME_TRIPS)
def test_each_form_gives_the_same_costs(kind):
    trips = read_trips(SAME_TRIPS[kind])
    assert (trips.communities, trips.facilities) == (("A", "B"), ("S", "T"))
    np.testing.assert_array_equal(trips.costs, COSTS)


@pytest.mark.parametrize(
    "content",
    ["id,1,2\n007,3,4.5\n8,2,\n", "007,1,3\n007,2,4.5\n8,1,2\n", "i,j,d\n007,1,3\n007,2,4.5\n8,1,2\n"],
)
def test_names_may_be_numbers(content):
    trips = read_trips(source(content))
    assert (trips.communities, trips.facilities) == (("007", "8"), ("1", "2"))
    np.testing.assert_array_equal(trips.costs, COSTS)


def test_a_matrix_whose_candidates_are_called_sites():
    trips = read_trips(source("town,Site 1,Long Distance Farm\nA,3,4.5\nB,2,\n"))
    assert trips.facilities == ("Site 1", "Long Distance Farm")


def test_one_of_several_costs_is_chosen_and_rows_are_filtered():
    file = source("from,to,mode,minutes,km\nA,S,car,3,9\nA,S,bus,8,9\n")
    with pytest.raises(InputError, match='"minutes" and "km"'):
        read_trips(file)
    assert read_trips(file, Choices(weight="minutes", filters=["mode=bus"])).costs.tolist() == [[8]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,cost\nA,S,3\nA,S,4\n", "not the only cost"),
        ("from,to,cost\nA,S,-1\n", "negative.*--no-route"),
        ("from,to,cost\nA,S,3\nA,T,far\n", 'row 3, column "cost": "far"'),
        ("from,to,cost\n,S,3\n", "needs a name"),
        ("id,S,T,U\nA,1,2,3\nA,1,2,3\n", "has a row already"),
        ("id,S,S,U\nA,1,2,3\n", "name of its own"),
        ("from,to,cost\n", "holds no trips"),
    ],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read_trips(source(content))
