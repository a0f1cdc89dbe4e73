title: Open and short of a calibration kit
description: >
  The reflection against 50 ohm of an open or a short behind a lossy offset line, from the coefficients of a
  Keysight data sheet (application note 1287-11). Any argument may be uncertain.


  It leaves out how well the polynomial fits the real standard, so add that as a further error. It holds for
  coaxial standards only, and is undefined at 0 Hz.
functions:
  # The line's impedance, and its propagation constant times its length.
  kit_impedance(loss, Z0): Z0 + (1 - 1j)*loss*sqrt(freq/GHz)/(4*pi*freq/GHz)
  kit_propagation(delay, loss, Z0): 1e-3*delay*((1 + 1j)*loss*sqrt(freq/GHz)/(2*Z0) + 2j*pi*freq/GHz)
  # In reflections against the line's impedance, which stay finite for an ideal open.
  kit_reflection(z): (z - 1)/(z + 1)
  kit_against_50(g, Zc): (g + kit_reflection(Zc/50))/(1 + g*kit_reflection(Zc/50))
  kit_offset(g, delay, loss, Z0): kit_against_50(g*exp(-2*kit_propagation(delay, loss, Z0)), kit_impedance(loss, Z0))
  # 2 pi f times the cubic, in 1e-6 siemens for C and in 1e-3 ohm for L.
  kit_reactive(a0, a1, a2, a3): 2j*pi*freq/GHz*(a0 + 1e-3*freq/GHz*(a1 + freq/GHz*(a2 + freq/GHz*a3)))
  kit_open(delay, loss, Z0, C0, C1, C2, C3): >-
    kit_offset(-kit_reflection(1e-6*kit_reactive(C0, C1, C2, C3)*kit_impedance(loss, Z0)), delay, loss, Z0)
  kit_short(delay, loss, Z0, L0, L1, L2, L3): >-
    kit_offset(kit_reflection(1e-3*kit_reactive(L0, L1, L2, L3)/kit_impedance(loss, Z0)), delay, loss, Z0)
arguments:
  delay: [real, one-way delay of the offset in ps]
  loss: [real, loss of the offset in Gohm/s]
  Z0: [real, impedance of the offset in ohm]
  C0: [real, in 1e-15 F]
  C1: [real, in 1e-27 F/Hz]
  C2: [real, in 1e-36 F/Hz^2]
  C3: [real, in 1e-45 F/Hz^3]
  L0: [real, in 1e-12 H]
  L1: [real, in 1e-24 H/Hz]
  L2: [real, in 1e-33 H/Hz^2]
  L3: [real, in 1e-42 H/Hz^3]
