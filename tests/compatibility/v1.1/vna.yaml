model: [vna_one_port, cal_kit]
equations:
  def_open: kit_open(29.243, 2.2, 50, 49.433, -310.13, 23.168, -0.15966) + open_fit
  def_short: kit_short(31.785, 2.36, 50, 2.0765, -108.54, 2.1705, -0.01) + short_fit
inputs:
  raw_short: polar(0.9, 175 - 23*freq/GHz)
  raw_open: polar(0.92, -4 - 23*freq/GHz)
  raw_load: 0.02+0.01j
  def_load: {value: 0j, u: 0.003}
  open_fit: {value: 0j, u: 0.002}
  short_fit: {value: 0j, u: 0.002}
  linearity: {value: 0j, u: 0.0003}
  noise: {value: 0j, u: 0.00005}
  connector: {value: 0j, u: 0.0002}
  drift: {value: 0j, u: 0.0005}
