"""Frequency units, and frequencies as people write them."""

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}

# Two frequencies are the same point when they agree to this fraction.
SAME_FREQUENCY = 1e-6


def frequency_text(hz: float) -> str:
    """`1.5e9` as `1.5 GHz`."""
    unit = next((name for name in ("GHz", "MHz", "kHz") if abs(hz) >= FREQUENCY_UNITS[name]), "Hz")
    return f"{hz / FREQUENCY_UNITS[unit]:.10g} {unit}"
