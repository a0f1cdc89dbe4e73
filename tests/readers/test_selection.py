"""Choosing rows, and telling an empty cell from a damaged one."""

import numpy as np
import pytest

from rfunc.errors import RfuncError

HEAD = "Freq (GHz),Run,P,G_re,G_im,G u(Re),G u(Im)\n"


def problem(data, name, **how):
    with pytest.raises(RfuncError) as caught:
        data.column(name, **how)
    return caught.value


@pytest.mark.parametrize("cell", ["", "9.9E37", "NaN", "inf", "OVLD"])
def test_a_bad_cell_in_a_row_that_is_left_out_does_no_harm(load, cell):
    rows = f"2,1,0.5,0.1,0.2,0.03,0.04\n1,2,{cell},{cell},0,{cell},1\n1,1,0.25,0.3,0.4,0.01,0.02\n"
    data = load(HEAD + rows, selective=True)
    kept = data.select(data.column("Run").values == 1)
    assert (kept.frequency.tolist(), kept.lines.tolist()) == ([1e9, 2e9], [4, 2])
    assert kept.column("P").values.tolist() == [0.25, 0.5]
    assert kept.column("G").values.tolist() == [0.3 + 0.4j, 0.1 + 0.2j]
    assert np.allclose(kept.covariance(["G"]), [np.diag([1e-4, 4e-4]), np.diag([9e-4, 16e-4])], atol=0)
    assert (problem(data, "P").line, problem(data, "G").line, len(data.lines)) == (3, 3, 3)
    assert problem(data.select(np.array([0, 2])), "P").line == 3


def test_an_empty_cell_is_told_from_a_damaged_one(load):
    data = load("Freq (GHz),P,Q,G_re,G_im,H_re,H_im\n1,1,1,1,1,1,1\n2,,NaN,,,1,\n")
    assert [data.find(name).empty.tolist()[1] for name in "PQGH"] == [True, False, True, False]
    for name in "PG":
        assert "`empty: skip`" in problem(data, name).remedy
        assert np.isnan(data.column(name, skip_empty=True).values[1])
    for name in "QH":
        assert problem(data, name, skip_empty=True).line == 3


def test_a_row_may_lack_its_last_cells_only_where_empty_ones_are_skipped(load, refusal):
    text = "Freq (GHz),A,B\n1,1,2\n1,3\n1,5,6\n"
    assert "`empty: skip`" in refusal(text).remedy
    assert load(text, skip_empty=True).find("B").empty.tolist() == [False, True, False]
    assert refusal(text.replace(",", " "), skip_empty=True).line == 3  # which cell is missing?
    assert refusal(text + "1,7", skip_empty=True).line == 5  # perhaps cut


def test_labels_may_be_words_and_numbers(load, refusal):
    text = "Freq (GHz),Device,P\n1,STD,1\n1,1234,2\n1,1234,3\n"
    assert refusal(text).line == 2
    device = load(text, selective=True).find("Device")
    assert (device.cells.tolist(), device.numbers[1]) == (["STD", "1234", "1234"], 1234)
