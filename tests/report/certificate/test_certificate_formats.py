"""A certificate says the same in every format."""

import csv
import io
import json
import re
from html import unescape
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from lxml import etree

import rfunc
from rfunc.cli import main
from rfunc.laboratory import si_units

DCC = Path(__file__).parents[4] / "shared" / "dcc"
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
PARTICULARS = """
certificate:
  number: N-1
  item: Sensor
  serial: 007
  date: [2026-03-30, 2026-03-31]
  signatory: Head of the laboratory
  procedure: Direct comparison
  traceability: Through the standard
  laboratory: {name: Example laboratory, city: Example city, country: de}
  customer: {name: Example customer, city: Example town}
  conditions: {temperature: 23 °C, connector: "type N, female"}
"""
SWEEP = """
frequencies: [50 MHz, 1 GHz, 18 GHz]
inputs:
  K: {value: 1 - 0.002*(freq/GHz - 0.05), u: 0.002 + 0.0002*freq/GHz}
  G: {value: -0.1 + 0.02j, u: [0.003, 0.004], r: 0.5}
equations: {K_rel: "100*K/at(K, 50*MHz)"}
outputs:
  K_rel: {unit: "%", cmc: 0.7, limits: [96, null], guard: 1, decision: non-binary}
  G: {}
settings: {k: 2, trials: 1e5}
"""
# At 18 GHz, K = 0.9641 and U = 200*hypot(0.0056, 0.9641*0.00201) = 1.185.
K_REL = [("100", ""), ("99.81", "0.70"), ("96.4", "1.2")]
DRAFT = {"inputs.spare": 1}
ODD = '"A\\"1 </style><b>&\\x01"'  # as YAML
KINDS = {
    "sweep": (SWEEP, {}),
    "draft": (SWEEP, {**DRAFT, "certificate.number": ODD, "certificate.remarks": f"[{ODD}, more]"}),
    "monte carlo": (SWEEP, {"certificate.method": "mcm", "certificate.issued": "2026-04-01"}),
    "k below 1": (SWEEP, {"settings.k": 0.5, "certificate.language": "de"}),
    "no variance or frequency": (
        "inputs: {P: {readings: [1.0, 1.1, 1.05]}, V: {readings: [1+1j, 1.1+1.2j, 0.9+1.1j]}}\n"
        "outputs: {P: {unit: dBm}, V: {unit: mV}}\nsettings: {trials: 1e4}",
        {"certificate.method": "mcm"},
    ),
    "a gap": (
        "frequencies: [1 GHz, 2 GHz]\ninputs: {G: {value: (freq/GHz - 1)*0.1j, u: 0.005}}\n"
        "equations: {m: abs(G)}\noutputs: [m, G]\nsettings: {trials: 1e5}",
        {},
    ),
}


def make(lab, text=SWEEP, overrides=None):
    return rfunc.certificate(lab.load(text + PARTICULARS, overrides=overrides))


def xml(lab, result):
    result.save(lab.folder / "c.xml")
    return etree.parse(lab.folder / "c.xml")


def texts(tree, path):
    return tree.xpath(f"{path}/text()", namespaces=NAMES)


def quantity(tree, name):
    (found,) = tree.xpath(f"//dcc:quantity[dcc:name/dcc:content='{name}']", namespaces=NAMES)
    return found


def command(lab, *words, exit=0):
    done = CliRunner().invoke(main, ["certificate", str(lab.folder / "budget.yaml"), *map(str, words)])
    assert done.exit_code == exit, done.output
    return done


def test_every_format_has_the_same_numbers(lab):
    result = make(lab)
    header, *rows = csv.reader(result.to_csv().splitlines())
    assert ",".join(header) == "frequency_hz,output,unit,estimate,U,k,p,basis,verdict,low,high,status"
    assert [(cells[3], cells[4]) for cells in rows if cells[1] == "K_rel"] == K_REL
    assert rows[1][1:7] == ["G.re", "", "-0.1000", "0.0060", "2.00", "0.9545"]

    numbers = [(float(y), float(U) if U else None) for y, U in K_REL]
    saved = json.loads(result.to_json())
    assert [(x["estimate"], x["U"]) for x in saved["tables"]["certificate"][::3]] == numbers
    assert saved["provenance"]["certificate"].items() >= {"method": "lpu2", "serial": "007"}.items()

    sheet = openpyxl.load_workbook(io.BytesIO(result.to_xlsx())).active
    first, *cells = sheet.iter_rows(max_col=3, values_only=True)
    assert first == ("frequency_hz", "K_rel (%)", "K_rel U (%)")
    assert cells == [(hz, *pair) for hz, pair in zip([5e7, 1e9, 18e9], numbers, strict=True)]
    assert (sheet["C3"].number_format, sheet["C4"].number_format) == ("0.00", "0.0")

    for text in (result.to_text(), re.sub("<[^>]*>", " ", result.to_html())):
        assert re.search(r"99\.81\s+0\.70\s+2\.00\s+cmc\s+96\s+pass", text)
        assert re.search(r"96\.4\s+1\.2\s+2\.00\s+budget\s+96\s+conditional pass", text)
        assert "DRAFT" not in text

    tree = xml(lab, result)
    own = quantity(tree, "K_rel")
    assert texts(own, "si:realListXMLList//si:*[not(*)]")[:3] == ["100 99.81 96.4", r"\percent", "0 0.70 1.2"]
    assert texts(own, ".//dcc:conformityXMLList") == ["pass pass conditionalPass"]
    assert texts(quantity(tree, "Frequency"), ".//si:valueXMLList") == ["50000000 1000000000 18000000000"]
    covariance = texts(quantity(tree, "G"), ".//si:covarianceXMLList/si:valueXMLList")
    assert [float(text.split()[0]) for text in covariance] == pytest.approx([9e-6, 6e-6, 6e-6, 16e-6])


def test_the_page_has_the_particulars_and_the_logo_is_on_record(lab):
    lab.write("logo.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>')
    result = make(lab, overrides={"certificate.logo": "logo.svg"})
    page = result.to_html()
    for words in (
        *("Example laboratory", "Example customer", "007", "2026-03-30 to 2026-03-31", "Direct comparison"),
        *("temperature 23 °C", "Through the standard", "Head of the laboratory", "relate only to the item"),
        *("coverage probability is 95.45 %", "ILAC-G8", 'content: "Calibration certificate N-1"'),
        '"page " counter(page) " of " counter(pages)',
    ):
        assert words in page
    assert page.count("data:image/svg+xml") == 3
    assert result.provenance["files"][-1]["path"].endswith("logo.svg")


def test_a_draft_says_so_everywhere_and_text_stays_text(lab):
    result, number = make(lab, *KINDS["draft"]), 'A"1 </style><b>&\\x01'
    page = result.to_html()
    assert (page.count("</style>"), page.count("<b>")) == (1, 0)
    assert f"DRAFT Calibration certificate {number}" in unescape(page)
    assert re.search(r'@top-left { content: "DRAFT [^"<&]*"; }', page)
    for sheet in openpyxl.load_workbook(io.BytesIO(result.to_xlsx())):
        assert "DRAFT" in sheet["A1"].value
        assert "DRAFT" in sheet.oddHeader.center.text
    tree = xml(lab, result)
    assert texts(tree, "//dcc:statement/dcc:name/*")[0] == "DRAFT"
    assert texts(tree, "//dcc:uniqueIdentifier") == [number]

    done = command(lab, "--set", "inputs.spare=1", "--format", "csv", exit=1)
    assert "DRAFT" in done.stderr
    assert {line.rpartition(",")[2] for line in done.stdout.splitlines()} == {"status", "draft"}


def test_only_strict_objects_to_a_verdict(lab):
    lab.write("budget.yaml", SWEEP)
    done = command(lab, "-o", lab.folder / "c.html")
    assert "give number, item, serial" in done.stderr
    assert "K_rel passes only conditionally at 18 GHz" in command(lab, "--strict", exit=1).stderr
    assert "one method" in command(lab, "--method", "lpu1,mcm", exit=2).stderr


def test_xml_names_all_that_it_lacks_and_nothing_is_written(lab):
    lab.write("budget.yaml", SWEEP + "certificate: {item: A, date: 1 May, customer: {name: B, country: UK}}")
    said = command(lab, "-o", lab.folder / "c.csv", "-o", lab.folder / "c.xml", exit=2).stderr
    keys = "number serial signatory laboratory.name laboratory.city conditions laboratory.country"
    assert re.findall(r"certificate\.([a-z.]*[a-z])", said) == [*keys.split(), "date", "customer.country"]
    assert [path.name for path in lab.folder.iterdir()] == ["budget.yaml"]


@pytest.mark.parametrize("kind", KINDS)
def test_xml_has_lists_of_one_length_and_passes_the_schema(lab, kind):
    tree = xml(lab, make(lab, *KINDS[kind]))
    for table in tree.xpath("//dcc:list | //dcc:result/dcc:data[not(dcc:list)]", namespaces=NAMES):
        lists = texts(table, ".//*[contains(name(), 'XMLList') and not(*) and name() != 'si:unitXMLList']")
        assert len({len(text.split(" ")) for text in lists}) == 1
        assert not re.search("(?i)nan|inf", " ".join(lists))
    if not DCC.is_dir():
        pytest.skip("the schema is not here")
    etree.XMLSchema(etree.parse(DCC / "dcc.xsd")).assertValid(tree)


def test_xml_passes_the_rules(lab):
    validation = pytest.importorskip("dcclib.validation")
    rules = validation.SchematronValidator.for_dcc()
    for kind in KINDS.values():
        found = rules.validate_tree(xml(lab, make(lab, *kind)))
        assert [
            x.text for x in found.failed_assertions + found.successful_reports if x.role != "information"
        ] == []


@pytest.mark.parametrize("name", ["c.json", "c.xml"])
def test_a_later_budget_reads_back_what_was_stated(lab, name):
    make(lab).save(lab.folder / name)
    text = f"files: {{c: {name}}}\ninputs: {{K: {{from: c.K_rel}}}}\noutputs: [K]"
    assert lab.column(text, "u") == pytest.approx([0, 0.70 / 2, 1.2 / 2])
    assert lab.column(text, "estimate") == pytest.approx([100, 99.81, 96.4], abs=0.05)


def test_xml_holds_a_monte_carlo_interval(lab):
    result = make(lab, *KINDS["monte carlo"])
    last = result.table()[-3]
    interval = texts(quantity(xml(lab, result), "K_rel"), ".//si:coverageIntervalMUXMLList/*")
    u, low, high, p = (float(text.split()[-1]) for text in interval)
    assert (u, low, high, p) == (
        pytest.approx(last["U"] / last["k"], 1e-5),
        last["low"],
        last["high"],
        0.9545,
    )


@pytest.mark.parametrize(
    ("label", "unit", "square"),
    [
        ("", r"\one", r"\one"),
        ("%", r"\percent", r"\percent\tothe{2}"),
        ("mW", r"\milli\watt", r"\milli\watt\tothe{2}"),
        ("MW", r"\mega\watt", r"\mega\watt\tothe{2}"),
        ("µV/m", r"\micro\volt\metre\tothe{-1}", r"\micro\volt\tothe{2}\metre\tothe{-2}"),
        ("dBm", "|dBm", "|(dBm)^2"),
        ("% of reading", "|%_of_reading", "|(%_of_reading)^2"),
    ],
)
def test_units(label, unit, square):
    assert (si_units.si_unit(label), si_units.squared(unit)) == (unit, square)


@pytest.mark.parametrize(
    ("dof", "words", "has_column"), [(100, "95.18 % to 95.45 %", False), (20, "given as p", True)]
)
def test_p_gets_a_column_only_where_it_really_varies(lab, dof, words, has_column):
    # Student's t holds 95.18 % within ±2 at 100 degrees of freedom, and 94.07 % at 20.
    text = f"""
frequencies: [1 GHz, 2 GHz]
inputs: {{K: {{value: 1, u: 0.01, dof: {{bands: {{1 GHz: {dof}, 2 GHz: 1e9}}}}}}}}
outputs: [K]
settings: {{k: 2, trials: 1e5}}
"""
    printed = make(lab, text).to_text()
    assert f"The coverage probability is {words}." in printed
    assert bool(re.search(r"U +k +p\n", printed)) == has_column
