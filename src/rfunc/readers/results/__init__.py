"""Results as inputs: rfunc's own JSON, and digital calibration certificates."""
