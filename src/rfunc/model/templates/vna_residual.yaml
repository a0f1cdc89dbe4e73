# A calibrated VNA's residual errors. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
# To use it in other budgets, remove Gamma, frequencies and outputs, and write there
#   files: {vna: FILE}
#   inputs: {Gamma_D: {value: dut.S11, through: vna.reflection}}
rfunc: 1
title: Reflection with the VNA's residual errors
model: vna_residual
frequencies: [18 GHz]

inputs:
  Gamma: {value: 0.05+0.02j, through: reflection}

  # The same errors in every measurement. A data sheet gives their largest magnitude, and no phase.
  directivity: {dist: disk, return_loss: {bands: {8 GHz: 46, 18 GHz: 38}}}
  source_match: {dist: disk, radius: 0.02}
  tracking: {value: 0j, u: 0.001}
  # New errors in each measurement. Write 0 for noise and connector if you give readings from reconnecting.
  linearity: {value: 0j, u: 0.0005}
  noise: {value: 0j, u: 0.0001}
  connector: {value: 0j, u: 0.0003}
  # Only for input_reflection() and transmission().
  load_match: {dist: disk, radius: 0.01}
  transmission_tracking: {value: 0j, u: 0.002}
  crosstalk: {value: 0j, u: 0.00001}

outputs: [Gamma]
