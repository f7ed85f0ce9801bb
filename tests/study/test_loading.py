import pytest

from frontier import Choices, InputError, load_problem
from tests.samples import write_layers, write_samples


@pytest.mark.parametrize(("decimal", "weights"), [(".", [1234, 2500]), (",", [1.234, 2.5])])
def test_the_decimal_mark_settles_ambiguous_weights_and_leaves_degrees_alone(tmp_path, decimal, weights):
    path = tmp_path / "towns.csv"
    path.write_text("lon;lat;weight\n7.125;46.250;1,234\n8.375;47.500;2,500\n")
    assert any("(--decimal)" in notice for notice in load_problem(path).notices)
    problem = load_problem(path, Choices(decimal=decimal))
    assert problem.weights.tolist() == weights
    assert problem.demand.lonlat.tolist() == [[7.125, 46.25], [8.375, 47.5]]
    assert not any("(--decimal)" in notice for notice in problem.notices)


def test_layers_of_one_file_can_be_boundary_and_exclusion(tmp_path):
    files, land = write_samples(tmp_path), write_layers(tmp_path)
    apart = load_problem(files["towns"], boundary=files["county"], exclude=[files["lake"]])
    together = load_problem(files["towns"], boundary=f"{land}::county", exclude=[f"{land}::lake"])
    assert together.region.equals(apart.region)
    assert any(
        'not "lake" (name one as land.gpkg::LAYER)' in text
        for text in load_problem(files["towns"], boundary=land).notices
    )
    with pytest.raises(InputError, match="no sheet or layer"):
        load_problem(files["towns"], boundary=f"{land}::parks")
