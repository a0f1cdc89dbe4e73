"""Real files, which are not part of the project; skipped where they are absent."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "instrument-files"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the instrument files are absent")

REFUSED = {
    "nist_no_option_line.s2p": "no option line",
    "nist_power_meter_gamma_wrong_unit.s1p": "GHz cannot be right",
    "spec_v21_y_mixed_mode.ts": "mixed-mode",
    "ena_formatted_data.csv": "unit",
    "errorterms_nist_12term.txt": "no header fits",
}
# These need settings, with which `test_other_files` reads them.
NOT_BY_ITSELF = {*REFUSED, "nist_report_18GHz_813462.ASC", "nist_typeN_thermistor_gamma_3connects.L36_062399"}
# Beyond scikit-rf alone.
AWKWARD = {"fieldfox_n9923a_scpi_dump.s1p", "hash_comments.s2p"}
TOUCHSTONE = sorted(p.name for p in FOLDER.glob("*") if p.suffix[-1:] in ("p", "P") or p.suffix == ".ts")
BY_POSITION = {"frequency": 1, "unit": "GHz"}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_for_a_true_reason(refusal, name):
    assert REFUSED[name] in refusal((FOLDER / name).read_bytes(), name).cause


@pytest.mark.parametrize("name", [name for name in TOUCHSTONE if name not in {*REFUSED, *AWKWARD}])
def test_touchstone_agrees_with_scikit_rf(load, name):
    from skrf.io import Touchstone

    try:
        hertz, s = Touchstone(FOLDER / name).get_sparameter_arrays()
    except ValueError:
        pytest.skip("this version of scikit-rf cannot read the file by itself")
    data = load((FOLDER / name).read_bytes(), "<stdin>")
    assert data.frequency == approx(hertz, rel=1e-14)
    ours = np.stack([column.values for column in data.columns], axis=1)
    np.testing.assert_allclose(ours, s.swapaxes(1, 2).reshape(len(s), -1), rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "options", "key", "rows", "first"),
    [
        ("fieldfox_n9923a_scpi_dump.s1p", {}, "S11", 151, 0.01554234788 + 0.005084308445j),
        ("hash_comments.s2p", {}, "S11", 1000, 0.894209369 - 0.4290515999j),
        ("nist_no_option_line.s2p", {"options": "GHz S RI R 50"}, "S11", 1601, 0.02778708 + 0.02713172j),
        ("citi_seg_list.cit", {}, "S11", 10, 0.086303 - 0.898651j),
        ("errorterms_hp8510_calset.cti", {}, "E_R", 4, 0.445404 + 0.431518j),
        ("pna_e8363c_reim.csv", {}, "S11", 201, -0.94771367 + 0.035150953j),
        ("ena_formatted_data.csv", {"unit": "Hz"}, 2, 201, -0.974926350919),
        ("metas_table_mag_phase_unc.txt", {}, "S21", 601, 1.000018938 - 0.0009829707036j),
        ("sol292_ref_mismatch_cov.csv", {"unit": "Hz"}, "S11", 163, 0.08826506),
        ("errorterms_nist_12term.txt", BY_POSITION, 2, 200, 1.64084671497633e-03),
        ("nist_report_18GHz_813462.ASC", {"after": "TABLE 1", **BY_POSITION}, 7, 31, -79.96),
        ("nist_report_18GHz_813462.ASC", {"after": "TABLE 2", **BY_POSITION}, 6, 31, 0.9595),
        ("nist_typeN_direct_comparison_summary.txt", {}, "Arg", 86, 149.5),
        ("nist_typeN_thermistor_gamma_3connects.L36_062399", BY_POSITION, 5, 315, 147.362),
    ],
)
def test_other_files(load, name, options, key, rows, first):
    data = load((FOLDER / name).read_bytes(), name, **options)
    assert (len(data.lines), data.notices) == (rows, [])
    assert data.column(key).values[0] == approx(first, rel=1e-8)


@pytest.mark.parametrize(
    "name", sorted(path.name for path in FOLDER.glob("*_*") if path.name not in NOT_BY_ITSELF)
)
def test_no_sound_file_warns(load, name):
    assert [
        notice for notice in load((FOLDER / name).read_bytes(), name).notices if notice.kind != "note"
    ] == []


def test_citi_agrees_with_scikit_rf(load):
    from skrf.io import Citi

    path = FOLDER / "citi_coupler_3port.cti"
    assert load(path.read_bytes()).column("S32").values == approx(Citi(str(path)).networks[0].s[:, 2, 1])
