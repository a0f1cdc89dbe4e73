# The CISPR 16-4-2 budget of radiated emission: 30 to 200 MHz, horizontal polarisation, 3 m.
# Every term is an error in dB with the estimate zero. For a badly matched antenna:
#   rfunc evaluate radiated-emission.yaml --set inputs.G_ant.vswr=30
rfunc: 1
title: Radiated emission, 30 to 200 MHz

equations:
  E: receiver + antenna + site + L_c + mismatch_db(G_ant, G_rx)
  receiver: V_r + dV_sw + dV_pa + dV_pr + dV_nf
  antenna: AF + dAF_f + dAF_h + dA_bal
  site: dSA + dd + dh

inputs:
  V_r: {u: 0.1, description: receiver reading}
  dV_sw: {U: 1.0, k: 2, description: sine-wave voltage}
  dV_pa: {dist: uniform, half_width: 1.5, description: pulse amplitude response}
  dV_pr: {dist: uniform, half_width: 1.5, description: pulse repetition rate response}
  dV_nf: {U: 0.5, k: 2, description: noise floor}

  AF: {U: 2.0, k: 2, description: antenna factor}
  dAF_f: {dist: uniform, half_width: 0.3, description: its interpolation in frequency}
  dAF_h: {dist: uniform, half_width: 0.5, description: its change with height}
  dA_bal: {dist: uniform, half_width: 0.3, description: balance}

  dSA: {dist: triangular, half_width: 4.0, description: site imperfection}
  dd: {dist: uniform, half_width: 0.3, description: distance}
  dh: {U: 0.1, k: 2, description: table height}

  L_c: {U: 0.1, k: 2, description: cable loss}
  # A ring is a reflection of known magnitude and unknown phase.
  G_ant: {dist: ring, vswr: 2, description: antenna}
  G_rx: {dist: ring, vswr: 2, description: receiver}

outputs:
  E: {unit: dB, description: error of the field strength}

# lpu1 is left out: the mismatch is a product of two zero estimates, which first order does not see.
settings: {methods: [lpu2, mcm], k: 2}
