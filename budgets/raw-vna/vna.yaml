# The VNA, described once. Its data files are simulated. Other budgets use it as in budget.yaml.
rfunc: 1
title: Port 1 of the VNA
model: vna_one_port                     # `rfunc models vna_one_port` shows what it does

files:
  short: raw/short.s1p                  # uncorrected sweeps of the standards
  open: raw/open.s1p
  load: raw/load.s1p
  kit_short: kit/short.csv              # the kit's certificate, with its uncertainties
  kit_open: kit/open.csv
  kit_load: kit/load.csv

inputs:
  raw_short: short.S11
  raw_open: open.S11
  raw_load: load.S11
  def_short: {from: kit_short.S11}
  def_open: {from: kit_open.S11}
  def_load: {from: kit_load.S11}
  # From characterising the VNA. The first three are new in each sweep and connection.
  linearity: {value: 0j, u: 0.0003}
  noise: {value: 0j, u: 0.00005}
  connector: {value: 0j, u: 0.0002}
  drift: {value: 0j, u: 0.0005}
