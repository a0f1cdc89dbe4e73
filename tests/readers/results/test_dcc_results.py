"""Digital calibration certificates as data files."""

from pathlib import Path

import numpy as np
import pytest

from rfunc.errors import RfuncError

SHARED = Path(__file__).parents[3].parent / "shared" / "dcc"


def si(tag, *inner, **fields):
    """An element of D-SI; each of `fields` is a child."""
    children = "".join(f"<si:{name}>{text}</si:{name}>" for name, text in fields.items())
    return f"<si:{tag}>{children}{''.join(inner)}</si:{tag}>"


def named(tag, name, *inner):
    label = f'<dcc:name><dcc:content lang="en">{name}</dcc:content></dcc:name>'
    return f"<dcc:{tag}>{label}{''.join(inner)}</dcc:{tag}>\n"


def listed(name, values, unit, *uncertainty):
    return named("quantity", name, si("realListXMLList", *uncertainty, valueXMLList=values, unitXMLList=unit))


def single(name, value, unit, *uncertainty):
    return named("quantity", name, si("real", *uncertainty, value=value, unit=unit))


def result(name, *inner):
    return named("result", name, f"<dcc:data>{''.join(inner)}</dcc:data>")


def dcc(*results, head=""):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<dcc:digitalCalibrationCertificate '
        f'xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">{head}\n<dcc:measurementResults>'
        f"<dcc:measurementResult><dcc:results>{''.join(results)}</dcc:results></dcc:measurementResult>"
        "</dcc:measurementResults></dcc:digitalCalibrationCertificate>"
    )


def table(*quantities, frequencies="0.05 18", unit=r"\giga\hertz", name="Table"):
    return result(name, named("list", "", listed("Frequency", frequencies, unit), *quantities))


def wrapped(form):
    return si("measurementUncertaintyUnivariateXMLList", form)


EXPANDED = wrapped(si("expandedMUXMLList", valueExpandedMUXMLList="0.4 0.9", coverageFactorXMLList="2 3"))
K = listed("K", "99.2 96.1", r"\percent", EXPANDED)


@pytest.mark.parametrize(
    "form",
    [
        EXPANDED,
        si("expandedUncXMLList", uncertaintyXMLList="0.4 0.6", coverageFactorXMLList="2"),
        wrapped(si("standardMUXMLList", valueStandardMUXMLList="0.2 0.3")),
        wrapped(si("coverageIntervalMUXMLList", valueStandardMUXMLList="0.2 0.3", intervalMinXMLList="9 9")),
        si("coverageIntervalXMLList", standardUncXMLList="0.2 0.3"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_form_of_uncertainty(load, form, encoding):
    data = load(dcc(table(listed("K", "99.2 96.1", r"\percent", form))).encode(encoding), "c.xml")
    [k] = data.columns
    assert (data.frequency.tolist(), k.values.tolist(), k.unit, k.dof) == (
        [5e7, 18e9],
        [99.2, 96.1],
        "%",
        None,
    )
    assert data.covariance(["K"]).ravel() == pytest.approx([0.04, 0.09])
    assert [notice.kind for notice in data.notices] == ["treatment"]


def complex_value(matrix, units, **parts):
    columns = (
        si("column", *(si("covariance", value=v, unit=u) for v, u in zip(values, own, strict=True)))
        for values, own in zip(matrix, units, strict=True)
    )
    region = si("ellipsoidalRegion", si("covarianceMatrix", *columns), coverageFactor=2.45)
    return dcc(result("R", named("quantity", "G", si("complex", region, **parts))))


def test_a_complex_value_in_either_form(load):
    one, degree = r"\one", r"\degree"
    data = load(complex_value([[4, 1], [1, 9]], [[one] * 2] * 2, valueReal=0.1, valueImag=-0.2, unit=one))
    assert (data.frequency, data.column("G").values.tolist()) == (None, [0.1 - 0.2j])
    assert data.covariance(["G"]).tolist() == [[[4, 1], [1, 9]]]
    polar = {"valueMagnitude": 0.5, "valuePhase": 90, "unit": one, "unitPhase": degree}
    data = load(complex_value([[4e-6, 0], [0, 1]], [[one, degree], [degree, degree + r"\tothe{2}"]], **polar))
    assert data.column("G").values[0] == pytest.approx(0.5j)
    assert data.covariance(["G"])[0] == pytest.approx(np.diag([np.radians(0.5) ** 2, 4e-6]))
    with pytest.raises(RfuncError, match="unit of its covariance"):
        load(complex_value([[4e-6, 0], [0, 1]], [[one] * 2] * 2, **polar)).covariance(["G"])


def test_a_table_written_row_by_row(load):
    def point(megahertz, value, u):
        expanded = si("expandedUnc", uncertainty=2 * u, coverageFactor=2)
        return named("list", "", single("f", megahertz, r"\mega\hertz"), single("P", value, "|dBm", expanded))

    data = load(dcc(result("R", named("list", "", point(900, -3, 2), point(50, -1, 1)))))
    assert (data.frequency.tolist(), data.column("P").values.tolist()) == ([5e7, 9e8], [-1, -3])
    assert (data.covariance(["P"]).ravel().tolist(), data.column("P").unit) == ([1, 4], "dBm")


@pytest.mark.parametrize(("name", "frequency"), [("Frequency", [50.0e6]), ("Mains frequency", None)])
def test_the_frequency_as_an_influence_condition(load, name, frequency):
    condition = named(
        "influenceCondition", name, f"<dcc:data>{single('', 50e6, chr(92) + 'hertz')}</dcc:data>"
    )
    inner = (
        si("real", value=1, unit=r"\milli\watt"),
        f"<dcc:influenceConditions>{condition}</dcc:influenceConditions>",
    )
    data = load(dcc(result("R", named("quantity", "P", *inner))))
    assert (data.frequency if frequency is None else data.frequency.tolist()) == frequency
    assert [(column.name, column.unit) for column in data.columns] == [("P", "mW")]


def test_results_that_share_a_name_or_differ_in_their_sweeps(load):
    after = listed("K", "100 101", r"\percent", EXPANDED)
    text = dcc(table(K, name="Before"), table(after, frequencies="0.05 12", name="After"))
    data = load(text)
    assert [column.name for column in data.columns] == ["Before: K", "After: K"]
    with pytest.raises(RfuncError, match="occurs twice"):
        data.column("K")
    with pytest.raises(RfuncError, match="`sheet`"):
        data.column("After: K")
    kept = data.select(~data.find("Before: K").empty)
    assert kept.covariance(["Before: K"]).ravel() == pytest.approx([0.04, 0.09])
    for sheet in ("after", 2):
        chosen = load(text, sheet=sheet)
        assert (chosen.frequency.tolist(), chosen.column("K").values.tolist()) == ([5e7, 12e9], [100, 101])


@pytest.mark.parametrize(
    ("quantity", "says"),
    [
        (listed("K", "1 NaN", r"\one", EXPANDED), "not a number"),
        (listed("K", "1 2", "%", EXPANDED), "not written in D-SI"),
        (listed("K", "1 2", r"\watt \milli\watt", EXPANDED), "changes from row to row"),
        (listed("K", "1 2", r"\one"), "no standard uncertainty"),
        (listed("K", "1 2", r"\one", EXPANDED.replace("0.9", "NaN")), "no standard uncertainty"),
    ],
)
def test_a_faulty_quantity_spoils_only_itself(load, quantity, says):
    data = load(dcc(table(quantity, K.replace(">K<", ">Other<"))))
    assert data.covariance(["Other"]).shape == (2, 1, 1)
    with pytest.raises(RfuncError, match=says) as caught:
        data.covariance(["K"])
    assert caught.value.line == 4


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (dcc(table(K, unit="GHz")), "not written in D-SI"),
        (dcc(table(K, unit=r"\second")), "not in hertz"),
        (dcc(table(K, frequencies="1 NaN")), "no frequency"),
        (dcc(table(K, frequencies="1 2 3")), "2 entries, but its table has 3"),
        (dcc(table(listed("K", "1 2 3", r"\one", EXPANDED), frequencies="1 2 3")), "2 entries"),
        (dcc(table(K.replace("99.2", "99,2"))), "not a number"),
        (dcc(table(K.replace("0.4", "-0.4"))), "negative"),
        (dcc(table(K))[:-30], "not whole XML"),
        (dcc(table()), "no quantity"),
        ('<?xml version="1.0"?><html/>', "not a digital calibration certificate"),
        ('<!DOCTYPE a [<!ENTITY x "99">]>' + dcc(table(K.replace("99.2", "&x;"))), "DOCTYPE"),
        ('<!DOCTYPE a SYSTEM "absent.dtd">' + dcc(table(K)), "DOCTYPE"),
        ('<?xml version="1.0"?>' + "<a>" * 5000, "inside each other"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(refusal, text, says):
    assert says in refusal(text, "c.xml").cause


def test_a_draft_warns(load):
    head = f"<dcc:administrativeData>{named('statement', 'DRAFT')}</dcc:administrativeData>"
    assert load(dcc(table(K), head=head)).notices[-1].kind == "doubtful_result"


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the shared examples")
@pytest.mark.parametrize("name", ["example-3.3.0.xml", "example-temperature.xml"])
def test_the_examples_of_ptb(load, name):
    data = load((SHARED / name).read_bytes(), name)
    assert data.column("Messabweichung").values.tolist() == [0.072, 0.089, 0.107, -0.009, -0.084]
    assert data.covariance(["Measurement error"]).ravel() == pytest.approx([0.0305**2] * 5)
    assert (data.frequency, len(data.columns)) == (None, 3)
