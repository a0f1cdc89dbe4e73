"""A certificate as PTB's digital calibration certificate (DCC) 3.3.0, with its numbers in D-SI."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rfunc.budget.particulars import Certificate, Contact
from rfunc.errors import Problems, RfuncError
from rfunc.laboratory.si_units import si_unit
from rfunc.notices import Findings
from rfunc.report.certificate import digital_results, wording
from rfunc.report.certificate.elements import content, element, optional
from rfunc.report.certificate.issue import CertificateReport
from rfunc.report.certificate.vocabulary import COUNTRIES, LANGUAGES
from rfunc.version import VERSION
from rfunc.words import listed

_NAMESPACES = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
_MEASURED = re.compile(r"([-+]?[0-9]+(?:\.[0-9]+)?) ?(\S+)")


def write(report: CertificateReport, table: str) -> Iterator[bytes]:
    certified, budget = report.certified, report.certified.budget
    given = budget.certificate
    require_particulars(given, budget.name)
    language = given.language.lower()
    methods = [
        *([("Calibration procedure", given.procedure)] if given.procedure else []),
        (f"Evaluation of the uncertainty ({certified.method})", wording.evaluation(certified)),
    ]
    administrative = element(
        "dcc:administrativeData",
        _software("dcc:dccSoftware"),
        _core(given),
        element("dcc:items", _item(given)),
        element("dcc:calibrationLaboratory", _contact("dcc:contact", given.laboratory)),
        element(
            "dcc:respPersons",
            element("dcc:respPerson", element("dcc:person", content("dcc:name", given.signatory))),
        ),
        _contact("dcc:customer", given.customer),
        element("dcc:statements", *_statements(given, report.findings, (x.unit for x in budget.outputs))),
    )
    result = element(
        "dcc:measurementResult",
        content("dcc:name", budget.title or "Calibration"),
        element(
            "dcc:usedMethods",
            *(
                element("dcc:usedMethod", content("dcc:name", name), content("dcc:description", text))
                for name, text in methods
            ),
        ),
        _software("dcc:usedSoftware"),
        element("dcc:influenceConditions", *(_condition(*pair) for pair in given.conditions.items())),
        element(
            "dcc:results",
            element("dcc:result", content("dcc:name", "Results"), digital_results.data(certified)),
        ),
    )
    root = element(
        "dcc:digitalCalibrationCertificate", administrative, element("dcc:measurementResults", result)
    )
    root.attrib = {**_NAMESPACES, "schemaVersion": "3.3.0"}
    for text in root.iter("dcc:content"):
        text.set("lang", language)
    ElementTree.indent(root)
    yield ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def require_particulars(given: Certificate, file: str) -> None:
    """Raises all that keeps these particulars from making a valid file."""
    faults = []
    if missing := given.missing("laboratory.country"):
        keys = listed(f"certificate.{key}" for key in missing)
        faults.append(
            (f"a digital certificate needs {keys}", "Give each under `certificate:`, or with --set.")
        )
    for key, day in [
        *(("date", day) for day in given.date),
        ("received", given.received),
        ("issued", given.issued),
    ]:
        if day and not re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", day):
            faults.append(
                (f"certificate.{key}: '{day}' is no date for XML", "Write year, month and day: 2026-03-31.")
            )
    for key, contact in (("laboratory", given.laboratory), ("customer", given.customer)):
        if contact.country and contact.country.upper() not in COUNTRIES:
            cause = f"certificate.{key}.country: '{contact.country}' is no code of ISO 3166-1"
            faults.append((cause, "XML needs its two letters, such as DE, GB or US."))
    if given.language.lower() not in LANGUAGES:
        cause = f"certificate.language: '{given.language}' is no code of ISO 639-1"
        faults.append((cause, "Give its two letters, such as en or de."))
    if faults:
        raise Problems([RfuncError(cause, remedy, file) for cause, remedy in faults])


def _software(tag: str) -> Element:
    release = re.match(r"[0-9.]*[0-9]", VERSION)  # the rules allow no suffix, such as rc1
    assert release
    return element(
        tag, element("dcc:software", content("dcc:name", "rfunc"), element("dcc:release", f"v{release[0]}"))
    )


def _core(given: Certificate) -> Element:
    return element(
        "dcc:coreData",
        element("dcc:countryCodeISO3166_1", given.laboratory.country.upper()),
        element("dcc:usedLangCodeISO639_1", given.language.lower()),
        element("dcc:mandatoryLangCodeISO639_1", given.language.lower()),
        element("dcc:uniqueIdentifier", given.number),
        optional("dcc:receiptDate", given.received),
        element("dcc:beginPerformanceDate", given.date[0]),
        element("dcc:endPerformanceDate", given.date[-1]),
        element("dcc:performanceLocation", given.place),
        optional("dcc:issueDate", given.issued),
    )


def _item(given: Certificate) -> Element:
    issuer = "calibrationLaboratory" if given.serial_issuer == "laboratory" else given.serial_issuer
    serial = element(
        "dcc:identification",
        element("dcc:issuer", issuer),
        element("dcc:value", given.serial),
        content("dcc:name", "Serial number"),
    )
    return element("dcc:item", content("dcc:name", given.item), element("dcc:identifications", serial))


def _contact(tag: str, contact: Contact) -> Element:
    location = element(
        "dcc:location",
        optional("dcc:street", contact.street),
        optional("dcc:postCode", contact.postcode),
        optional("dcc:city", contact.city),
        optional("dcc:state", contact.state),
        optional("dcc:countryCode", contact.country.upper()),
        content("dcc:further", contact.further),
    )
    reach = optional("dcc:eMail", contact.email), optional("dcc:phone", contact.phone)
    return element(tag, content("dcc:name", contact.name), *reach, location)


def _statements(given: Certificate, findings: Findings, units: Iterable[str]) -> Iterator[Element]:
    statements = [
        ("DRAFT", "\n".join([wording.why_draft(findings), *findings.warnings]) if findings.warnings else ""),
        ("Traceability", given.traceability),
        ("Remarks", given.remarks),
        ("Treatment of the data", "\n".join(findings.treatment)),
        ("Accepted warnings", "\n".join(findings.accepted)),
        ("Scope", wording.SCOPE),
    ]
    for name, text in statements:
        if text:
            yield element("dcc:statement", content("dcc:name", name), content("dcc:declaration", text))
    for label in dict.fromkeys(units):
        if (unit := si_unit(label)).startswith("|"):
            meaning = (
                "The level of a power in decibels, relative to 1 mW"
                if label == "dBm"
                else f"The unit {label}"
            )
            yield element(
                "dcc:statement", element("dcc:nonSIDefinition", meaning), element("dcc:nonSIUnit", unit)
            )


def _condition(name: str, text: str) -> Element:
    """As a quantity where it is one number with a known unit, and otherwise as the words that were given."""
    found = _MEASURED.fullmatch(text)
    if found and not found[2][0].isdigit() and not (unit := si_unit(found[2])).startswith("|"):
        value = element("si:real", element("si:value", found[1]), element("si:unit", unit))
        data = element("dcc:quantity", content("dcc:name", name), value)
        return element(
            "dcc:influenceCondition",
            content("dcc:name", name),
            content("dcc:description", text),
            element("dcc:data", data),
        )
    return element(
        "dcc:influenceCondition", content("dcc:name", name), element("dcc:data", content("dcc:text", text))
    )
