title: Comparison loss
description: >
  The ratio Y of the power that a device absorbs from a source to the power that a standard absorbs
  from the same source.
equations:
  Y: (1 - abs2(Gamma_D))*abs2(1 - Gamma_S*Gamma_G) / ((1 - abs2(Gamma_S))*abs2(1 - Gamma_D*Gamma_G))
inputs:
  Gamma_D: [reflection, reflection coefficient of the device]
  Gamma_S: [reflection, reflection coefficient of the standard]
  Gamma_G: [reflection, reflection coefficient of the source]
outputs: [Y]
