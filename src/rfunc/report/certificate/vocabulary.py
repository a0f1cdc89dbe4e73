"""The codes that a digital calibration certificate uses: D-SI units, countries and languages."""

from __future__ import annotations

import re

# ISO 3166-1 and ISO 639-1
_COUNTRIES = """
AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY
BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK
FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR
IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK
ML MM MN MO MP MQ MR MS MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM
PN PR PS PT PW PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF
TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW
"""
_LANGUAGES = """
aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy da de dv dz ee el
en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia id ie ig ii ik io is it
iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt
my na nb nd ne ng nl nn no nr nv ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl
sm sn so sq sr ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo
za zh zu
"""
COUNTRIES, LANGUAGES = frozenset(_COUNTRIES.split()), frozenset(_LANGUAGES.split())

_PREFIXES = {
    "": "",
    "f": "femto",
    "p": "pico",
    "n": "nano",
    "m": "milli",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
}
_PREFIXES |= dict.fromkeys("uµμ", "micro")
_PREFIXED = {
    "W": "watt",
    "V": "volt",
    "A": "ampere",
    "Hz": "hertz",
    "s": "second",
    "m": "metre",
    "K": "kelvin",
}
_PREFIXED |= {"F": "farad", "H": "henry", "S": "siemens", "rad": "radian"}
_PREFIXED |= dict.fromkeys(("ohm", "Ohm", "\u03a9", "\u2126"), "ohm")
_UNITS = {
    symbol + unit: (prefix and f"\\{prefix}") + f"\\{name}"
    for symbol, prefix in _PREFIXES.items()
    for unit, name in _PREFIXED.items()
} | {"": r"\one", "1": r"\one", "%": r"\percent", "dB": r"\decibel", "°C": r"\degreecelsius"}
_UNITS |= {
    "°": r"\degree",
    "deg": r"\degree",
    "Pa": r"\pascal",
    "hPa": r"\hecto\pascal",
    "kPa": r"\kilo\pascal",
}


def si_unit(label: str) -> str:
    """D-SI's name for a unit. One that it lacks, such as dBm, stays as it is, behind D-SI's mark `|`."""
    top, slash, bottom = (part.strip() for part in label.partition("/"))
    if top in _UNITS and not slash:
        return _UNITS[top]
    if top and top in _UNITS and bottom in _UNITS.keys() - {"", "1"}:
        return _UNITS[top] + _UNITS[bottom] + r"\tothe{-1}"
    return "|" + "_".join(label.split())


def squared(unit: str) -> str:
    if unit == r"\one":
        return unit
    if unit.startswith("|"):
        return f"|({unit[1:]})^2"
    prefixes = "|".join({*_PREFIXES.values(), "hecto"} - {""})
    factor = rf"(\\(?!(?:{prefixes})\b)[a-z]+)(\\tothe{{-1}})?"
    return re.sub(factor, lambda found: found[1] + (r"\tothe{-2}" if found[2] else r"\tothe{2}"), unit)
