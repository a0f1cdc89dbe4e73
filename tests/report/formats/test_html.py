import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

import rfunc
from rfunc.report import formats

pytest.importorskip("jinja2")
pytest.importorskip("matplotlib")

TEXT = "<script>alert(1)</script> & $\\\\oops{$"
SWEEP = """
    frequencies: {start: 1 GHz, stop: 18 GHz, points: 1601}
    equations: {y: a + b}
    inputs:
      a: {value: 1 + 0.01*sin(freq/MHz), u: 0.003}
      b: {value: 0, u: 0.004}
    outputs: {y: {limits: [0.9, 1.1]}}
"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + " "

    @property
    def plots(self):
        """The text in each."""
        drawings = (base64.b64decode(link.partition(",")[2]) for link in self.links if "svg" in link[:20])
        return ["|".join(ElementTree.fromstring(drawing).itertext()) for drawing in drawings]


def test_the_page_is_whole_and_stands_alone(evaluate):
    budget = """
        equations: {y: a + abs2(G), z: G}
        inputs: {a: {value: 1, u: 0.05, description: the standard}, G: {value: 0j, u: 0.01}, spare: 3}
        outputs: [y, z]
    """
    result = evaluate(budget, "lpu1,mcm", 2000)
    text = result.to_html()
    page = Page(text)
    assert all(link.startswith("data:") for link in page.links)
    assert "url(" not in text
    expected = ["1.000 ± 0.098", "coverage probability of 95 %", "a + abs2(G)", "the standard", "Validation"]
    for part in [*expected, result.warnings[0], result.provenance["files"][0]["sha256"]]:
        assert part in page.text
    density, regions = page.plots
    assert "Probability density" in density
    assert "ellipse, lpu1" in regions
    assert "ellipse, mcm" in regions


def test_users_text_stays_text_in_the_page_and_its_plots(evaluate):
    budget = f"""
        title: "{TEXT}\\e\\u202e"
        equations: {{y: a}}
        inputs: {{a: {{value: 1, u: 0.05, description: "{TEXT}", unit: "{TEXT}"}}}}
        outputs: {{y: {{unit: "<b>$\\\\oops{{$\\a 瓦", description: "{TEXT}"}}}}
    """
    page = Page(evaluate(budget).to_html())
    assert not page.tags & {"script", "b"}
    assert page.text.count("<script>alert(1)</script> & $\\oops{$") >= 4
    assert not set(page.text) & set("\x1b\u202e\a")
    assert "y / <b>$\\oops{$\\x07 瓦" in page.plots[0]


def test_a_long_sweep_stays_small_with_its_tables_at_the_end(evaluate):
    text = evaluate(SWEEP).to_html()
    assert len(text.encode()) < 600_000
    assert len(re.findall(r"<td>[01]\.\d{4} ± 0\.0098", text.partition("Provenance")[2])) == 1601
    results, _, contributions = Page(text).plots
    assert all(label in results for label in ("Frequency / GHz", "limit", "95 % interval by lpu1"))
    assert all(label in contributions for label in ("combined u", "|a", "|b"))


def test_thinning_a_long_curve_keeps_a_spike_and_a_gap():
    from rfunc.report.plots.canvas import thinned

    curve = np.zeros(10_001)
    curve[[1234, 4321, 7777]] = 1, np.nan, -1
    kept = thinned(curve)
    assert {0, 1234, 4321, 7777, 10_000} <= set(kept)
    assert len(kept) < 1000


def test_a_simulation_plots_observed_against_stated_coverage(budget_file):
    path = budget_file("{equations: {y: x}, inputs: {x: {value: 1, u: 1}}}")
    (plot,) = Page(rfunc.coverage(path, experiments=500).to_html()).plots
    assert "Stated coverage / %" in plot
    assert "Observed coverage / %" in plot


@pytest.mark.parametrize("formula", ["abs(G)", "0*G"])
def test_results_that_are_missing_or_exact_still_give_a_page(evaluate, formula):
    budget = (
        f"{{frequencies: [1 GHz, 2 GHz], equations: {{y: {formula}}}, inputs: {{G: {{value: 0j, u: 1}}}}}}"
    )
    page = Page(evaluate(budget, "lpu1,mcm", 500).to_html())
    assert page.plots
    assert "nan" not in page.text.split()


def test_a_missing_extra_gives_a_one_line_hint(evaluate, monkeypatch):
    monkeypatch.setattr(formats, "find_spec", lambda name: None)
    with pytest.raises(rfunc.RfuncError, match=r'^[^\n]*pip install "\.\[report\]"[^\n]*$'):
        evaluate("{equations: {y: x}, inputs: {x: 1}}").to_html()
