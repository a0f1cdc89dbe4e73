import cmath
import math

import pytest
from harness import exactly, kinds, near, one_input, row

CROSSING = [179.6, 179.8, -179.9, -179.1]  # 179.6, 179.8, 180.1 and 180.9
MEAN, U = -179.9, math.sqrt((0.5**2 + 0.3**2 + 0.8**2) / 12)


def readings(lab, header, values, form="{readings: 'd[2]'}"):
    lab.write("d.csv", f"Frequency (GHz),{header}\n" + "".join(f"1,{x!r}\n" for x in values))
    return lab.evaluate(one_input(form, more="files: {d: d.csv}"))


def interpolated(lab, header, values, form, at="1.25 GHz", formula="x"):
    lab.write("c.csv", f"Frequency (GHz),{header}\n" + "".join(f"{f},{x}\n" for f, x in enumerate(values, 1)))
    more = f"files: {{c: {{path: c.csv, interpolate: linear}}}}\nfrequencies: [{at}]"
    return lab.evaluate(one_input(form, formula, more))


@pytest.mark.parametrize("header", ["Phase (deg)", "x [°]", "Phase", "S11_deg", "Angle in degrees", "arg"])
def test_a_header_shows_an_angle(lab, header):
    result = readings(lab, header, CROSSING)
    assert (row(result)["estimate"], row(result)["u"], result.warnings) == (exactly(MEAN), exactly(U), [])


@pytest.mark.parametrize(
    ("values", "mean"),
    [
        ([359.5, 0.3, 0.5], 0.1),
        ([359.5, 359.3, 0.3], -0.3),
        ([179, -179], 180),
        ([270, 272], 271),
        ([-725, -727], -726),
        ([-100, 0, 100], 0),
        ([-725, -367], -6),
    ],
)
def test_only_what_straddles_a_cut_is_moved(lab, values, mean):
    assert lab.summary(one_input(f"{{readings: {values}, unit: °}}"))["estimate"] == near(mean, 1e-12)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Phase (rad)", "{readings: 'd[2]'}"),
        ("x", "{readings: 'd[2]', unit: rad}"),
        ("Phase", "{readings: 'd[2]', unit: radians}"),
        ("x", "{readings: 'phase(exp(1j*d[2]))'}"),
        ("x", "{readings: 'atan2(sin(d[2]), cos(d[2]))'}"),
        ("x", "{readings: 'im(log(exp(1j*d[2])))'}"),
        ("x", "{readings: '2*phase(sqrt(exp(1j*d[2])))'}"),
    ],
)
def test_radians(lab, header, form):
    found = row(readings(lab, header, map(math.radians, CROSSING), form))
    assert (found["estimate"], found["u"]) == exactly((math.radians(MEAN), math.radians(U)), 1e-9)


@pytest.mark.parametrize(
    ("formula", "mean", "scale"),
    [
        ("d.Phase*pi/180", math.radians(MEAN), math.pi / 180),
        ("d.Phase - 90", 90.1, 1),
        ("-d.Phase/2", 89.95, 0.5),
    ],
)
def test_an_angle_is_unwrapped_before_the_formula_goes_on(lab, formula, mean, scale):
    found = row(readings(lab, "Phase", CROSSING, f"{{readings: {formula}}}"))
    assert (found["estimate"], found["u"]) == exactly((mean, scale * U))


def test_a_difference_of_angles_that_turn_together(lab):
    lab.write("d.csv", "Frequency (GHz),a (deg),b (deg)\n1,10,5\n1,-178,176\n1,-110,-117\n")
    found = lab.summary(one_input("{readings: d.a - d.b}", more="files: {d: d.csv}"))
    assert (found["estimate"], found["u"]) == exactly((6, 3**-0.5))


def test_a_root_keeps_all_repeats_on_one_branch(lab):
    result = readings(lab, "x", CROSSING, "{readings: 'sqrt(polar(4, d.x))'}")
    mean = sum(cmath.rect(2, math.radians((x % 360 - 360) / 2)) for x in CROSSING) / 4
    assert [x["estimate"] for x in result.table()] == exactly([mean.real, mean.imag], 1e-9)


def test_reductions_of_an_angle(lab):
    for name, value in {"mean": MEAN, "min": 179.6 - 360, "max": -179.1}.items():
        assert row(readings(lab, "Phase", CROSSING, f"{name}(d.Phase)"))["estimate"] == exactly(value)


@pytest.mark.parametrize(
    ("header", "values", "warns"),
    [
        ("x", CROSSING, True),
        ("x", [359.5, 0.3, 0.5], True),
        ("Phase", [3.14, -3.13, 3.12], True),
        ("x (ohm)", CROSSING, False),
        ("x", [-3, 0.5, 3, -1], False),
        ("P_rad", [1.0, 4.5, 2.0], False),
    ],
)
def test_an_unlabelled_jump_warns_and_is_left_alone(lab, header, values, warns):
    result = readings(lab, header, values)
    assert row(result)["estimate"] == exactly(sum(values) / len(values))
    assert ("angle_jump" in kinds(result)) is warns


def test_a_list_without_a_unit_warns(lab):
    assert "angle_jump" in kinds(lab.load(one_input(f"{{readings: {CROSSING}}}")))


@pytest.mark.parametrize(
    ("values", "at", "expected"),
    [
        ([-172, 174], 1.25, -175.5),
        ([-172, 174], 1.75, 177.5),
        ([350, 10], 1.25, -5),
        ([300, 340, 20], 1.5, 320),
        ([170, -170, -150], 2.5, -160),
        ([170, -170, -150], 2, -170),
        ([-100, -400, -700], 1.5, -250),
    ],
)
def test_interpolation_takes_the_shorter_way_unless_the_column_is_unwrapped(lab, values, at, expected):
    for header, unit in (("x (deg)", ""), ("x", ", unit: deg")):
        result = interpolated(lab, header, values, f"{{value: c.x, u: 2{unit}}}", f"{at} GHz")
        assert (row(result)["estimate"], result.warnings) == (exactly(expected), [])


def test_a_multiple_of_an_interpolated_angle(lab):
    result = interpolated(lab, "x (deg)", [0, 100], "{value: 2*c.x, u: 1, unit: deg}")
    assert row(result)["estimate"] == 50


def test_only_the_value_of_an_input_is_an_angle(lab):
    result = interpolated(lab, "n", [10, 310], "{value: 5, u: 1, dof: c.n, unit: deg}")
    assert row(result)["dof"] == exactly(85)


def test_an_interpolated_jump_warns_unless_the_formula_makes_it_harmless(lab):
    assert kinds(interpolated(lab, "x", [-172, 174], "{value: c.x, u: 2}")) == ["angle_jump"]
    assert kinds(interpolated(lab, "x", [-3.0, 3.1], "{value: c.x, u: 0.1}")) == ["angle_jump"]
    assert not interpolated(lab, "x", [-172, 174], "{value: 'polar(0.01, c.x)', u: 0.01}").warnings
    result = interpolated(lab, "x", [-172, 174], "{value: 2, u: 0.1}", formula="im(polar(x, c.x))")
    assert (row(result)["estimate"], result.warnings) == (exactly(2 * math.sin(math.radians(-175.5))), [])


def test_an_interpolated_root_stays_on_its_branch(lab):
    result = interpolated(lab, "x", [178, -178], "{value: 'im(sqrt(polar(1, c.x)))', u: 0.1}")
    assert row(result)["estimate"] == exactly(math.sin(math.radians(89)))


@pytest.mark.parametrize(
    ("header", "warns"), [("Winkel (Grad)", True), ("phi (dg)", True), ("x (mV)", False)]
)
def test_only_a_known_unit_shows_that_a_jump_is_no_angles(lab, header, warns):
    assert ("angle_jump" in kinds(readings(lab, header, CROSSING))) == warns
