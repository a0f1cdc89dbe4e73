"""Every key of a budget, with its JSON Schema. The parser accepts exactly the keys of these tables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from rfunc.budget.particulars import ISSUERS, PLACES, ROUNDINGS
from rfunc.budget.settings import INTERVALS, TYPE_A
from rfunc.methods import METHODS
from rfunc.model import shipped
from rfunc.units import FREQUENCY_UNITS

Schema = dict[str, Any]

FORMAT_VERSION = 1
DIST_ALIASES = {"gaussian": "normal", "rectangular": "uniform", "u-shaped": "arcsine"}
REAL_DISTS = ("uniform", "triangular", "arcsine", "trapezoid", "curvilinear")
COMPLEX_DISTS = ("ring", "disk", "annulus", "rayleigh")
DISTS = ("normal", *REAL_DISTS, *COMPLEX_DISTS, "pooled", *DIST_ALIASES)


def _any(*options: Schema) -> Schema:
    return {"anyOf": list(options)}


def _list(entry: Schema, count: int | None = None) -> Schema:
    return {"type": "array", "items": entry} | (
        {} if count is None else {"minItems": count, "maxItems": count}
    )


def _named(entry: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": entry}


def _object(keys: dict[str, Schema], *required: str) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False, "required": list(required)}


def _enum(words: Iterable[str]) -> Schema:
    return {"enum": list(words)}


def _keys(**keys: tuple[str, Schema]) -> dict[str, Schema]:
    return {name.removesuffix("_"): {"description": text, **form} for name, (text, form) in keys.items()}


_TEXT: Schema = {"type": ["string", "number", "boolean"]}  # an editor's YAML reads `on` as a boolean
_NULL: Schema = {"type": "null"}
_NUMBER: Schema = {"$ref": "#/$defs/number"}
_ONE_OR_TWO = _any(_NUMBER, _list(_NUMBER, 2))

BANDS = _keys(bands=("A number for each band, keyed by its upper edge: {8 GHz: 0.003}", _named(_TEXT)))
POLAR = _keys(mag=("Radial uncertainty", _NUMBER), deg=("Tangential uncertainty, in degrees", _NUMBER))
_UNCERTAINTY = _any(_NUMBER, _list(_NUMBER, 2), _object(POLAR, "mag", "deg"))
_LABELS = _keys(unit=("A label; nothing is converted", _TEXT), description=("A label", _TEXT))

COMPONENT = _LABELS | _keys(
    u=("Standard uncertainty: a number, [u_re, u_im] or {mag, deg}", _UNCERTAINTY),
    U=("Expanded uncertainty; needs k", _UNCERTAINTY),
    k=("The coverage factor of U", _NUMBER),
    r=("Correlation between re and im", _NUMBER),
    dist=("The distribution", _enum(DISTS)),
    half_width=("Half the distance between the limits", _NUMBER),
    limits=("The lower and the upper limit", _list(_NUMBER, 2)),
    beta=("A trapezoid's top over its base", _NUMBER),
    d=("How inexact the limits of a curvilinear trapezoid are", _NUMBER),
    radius=("The radius; [inner, outer] for an annulus", _ONE_OR_TWO),
    vswr=("The radius as a VSWR", _ONE_OR_TWO),
    return_loss=("The radius as a return loss in dB", _ONE_OR_TWO),
    readings=("Repeated readings: a list, or a formula of file columns", _any(_TEXT, _list(_NUMBER))),
    spread=("The uncertainty of the mean, or of a single reading", _enum(["mean", "single"])),
    dof=("Degrees of freedom", _NUMBER),
    across_frequency=("Whether the error is the same at all frequencies", _enum(["same", "independent"])),
    across_uses=("Whether each use of a function has the same error", _enum(["same", "independent"])),
    role=("What a coverage simulation displaces", _enum(["measured", "residual"])),
)
_ZERO = _keys(value=("A component is centred on zero", {"enum": [0, "0j"]}))
INPUT = COMPONENT | _keys(
    value=("The estimate; 0 when absent", _NUMBER),
    components=("Further independent, zero-centred, additive errors", _named(_object(COMPONENT | _ZERO))),
    from_=("A column with stated covariance, or another budget's output", _TEXT),
    through=("A function that the input is passed through, such as vna.reflection", _TEXT),
)
FILE = _keys(
    path=("A path or glob, relative to the budget", _TEXT),
    frequency=("The frequency column, by name or position; or none", _TEXT),
    unit=("The frequency's unit, where the header does not say", _enum(FREQUENCY_UNITS)),
    after=("Read the first table after the line that contains this text", _TEXT),
    sheet=("A workbook's sheet", _TEXT),
    options=("A Touchstone option line, such as GHz S RI R 50", _TEXT),
    interpolate=("Allow interpolation, never extrapolation", _enum(["linear", "polar"])),
    where=("Only the rows with these values: {Device: STD}", _named(_any(_TEXT, _list(_TEXT)))),
    exclude=("All but the rows with these values: {Connection: 3}", _named(_any(_TEXT, _list(_TEXT)))),
    group_by=("The column whose equal values at a frequency make one repeat", _any(_TEXT, _list(_TEXT))),
    empty=("An empty cell is no reading", _enum(["skip"])),
    repeats=("The number of repeats that every frequency must have", _TEXT),
)
GRID = _keys(
    start=("The first frequency, with its unit", _TEXT),
    stop=("The last frequency, with its unit", _TEXT),
    points=("The number of evenly spaced points", _TEXT),
    file=("The file whose frequencies to use", _TEXT),
)
OUTPUT = _LABELS | _keys(
    limits=("The lower and the upper tolerance limit; null for none", _list(_any(_NUMBER, _NULL), 2)),
    guard=("The guard band as a multiple of U", _TEXT),
    decision=("The decision rule: two verdicts, or the four of ILAC-G8", _enum(["binary", "non-binary"])),
    cmc=("The smallest expanded uncertainty that a certificate may state", _NUMBER),
    decimals=("The decimal places on a certificate, in place of two digits of U", _TEXT),
)
SETTINGS = _keys(
    methods=("How to propagate", _any({"type": "string"}, _list(_enum(METHODS)))),
    p=("Coverage probability", _TEXT),
    k=("A fixed coverage factor", _TEXT),
    trials=("Monte Carlo trials, or adaptive", _TEXT),
    max_trials=("Where an adaptive run gives up", _TEXT),
    digits=("Significant digits of u", _TEXT),
    seed=("The seed of the random numbers", _TEXT),
    interval=("The Monte Carlo coverage interval", _enum(INTERVALS)),
    type_a=("How Monte Carlo draws type A inputs", _enum(TYPE_A)),
)
_ENTRY = _any(_TEXT, _NULL)  # a certificate's particulars may be left blank
_LINES = _any(_TEXT, _NULL, _list(_TEXT))
CONTACT = _keys(
    name=("The organisation", _ENTRY),
    street=("The street and number", _ENTRY),
    postcode=("The postal code", _ENTRY),
    city=("The city", _ENTRY),
    state=("The state or province", _ENTRY),
    country=("The country; for XML its two-letter code, such as DE", _ENTRY),
    further=("Any other part of the address, such as a department", _ENTRY),
    phone=("The telephone number", _ENTRY),
    email=("The e-mail address", _ENTRY),
)
CERTIFICATE = _keys(
    method=("The method whose result is stated", _enum(METHODS)),
    rounding=("How U is rounded", _enum(ROUNDINGS)),
    number=("The certificate's number", _ENTRY),
    item=("What was calibrated", _ENTRY),
    serial=("Its serial number", _ENTRY),
    serial_issuer=("Who gave it that number", _enum(ISSUERS)),
    date=("The day of the calibration, as 2026-03-31, or [first, last]", _any(_ENTRY, _list(_TEXT, 2))),
    received=("The day on which the item arrived", _ENTRY),
    issued=("The date of issue", _ENTRY),
    place=("Where the calibration was done", _enum(PLACES)),
    language=("The two-letter code of the language of these texts", _ENTRY),
    signatory=("Who authorises the certificate", _ENTRY),
    procedure=("The calibration method", _LINES),
    traceability=("How the results are traceable", _LINES),
    remarks=("Such as the item's condition, adjustments and deviations", _LINES),
    laboratory=("Its name and address", _any(_ENTRY, _object(CONTACT))),
    customer=("Its name and address", _any(_ENTRY, _object(CONTACT))),
    conditions=("The ambient conditions: {temperature: 23 °C}", _named(_ENTRY)),
    logo=("A PNG, JPEG, GIF or SVG file, relative to the budget", _ENTRY),
)
_MODEL: Schema = {"$ref": "#/$defs/model"}
BUDGET = _keys(
    rfunc=("The format version", {"const": FORMAT_VERSION}),
    title=("The report's title", _TEXT),
    model=("One or more shipped models", _any(_MODEL, _list(_MODEL))),
    equations=("Names and their formulas, in any order", _named(_TEXT)),
    functions=("Formulas with arguments: {shown(x): gain*x + noise}", _named(_TEXT)),
    files=("Data files and earlier budgets, by name", _named(_any(_TEXT, _object(FILE, "path")))),
    frequencies=("A list, {start, stop, points}, {file} or common", _any(_TEXT, _list(_TEXT), _object(GRID))),
    inputs=("The input quantities", _named(_any(_NUMBER, _object(INPUT)))),
    simultaneous=("Groups of inputs observed together", _list(_list(_TEXT))),
    correlations=("Entries [a, b, r]", _list(_list(_NUMBER, 3))),
    outputs=("What to report", _any(_TEXT, _list(_TEXT), _named(_any(_NULL, _object(OUTPUT))))),
    truth=("Fuller formulas for the outputs' true values, in rfunc coverage", _named(_TEXT)),
    accept=("Warnings by name, each with its reason", _named(_any(_TEXT, _named(_TEXT)))),
    certificate=("What rfunc certificate states", _any(_NULL, _object(CERTIFICATE))),
    settings=("How to evaluate", _any(_NULL, _object(SETTINGS))),
)


def json_schema() -> Schema:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"rfunc budget, version {FORMAT_VERSION}",
        **_object(BUDGET),
        "$defs": {"number": _any(_TEXT, _object(BANDS, "bands")), "model": _enum(shipped.names())},
    }
