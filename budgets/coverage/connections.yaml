# The bench of ../direct-comparison at 18 GHz, with n connections of each sensor. The values are rounded from
# that example, and the scatter is the one with which its readings were simulated.
#   rfunc coverage connections.yaml --file plan=n3.csv --method lpu1,lpu2,mcm
rfunc: 1
title: Direct comparison by the number of connections
model: [direct_comparison, splitter]

equations:
  ratio: P_D*P_MS/(P_S*P_MD)            # the readings alone: all type A
  transfer: K_D/eta_S                   # with the mismatch, but without the standard's certificate

files:
  plan: n6.csv

inputs:
  eta_S: {value: 0.965, U: 0.0094, k: 2}
  Gamma_S: {value: -0.035-0.003j, u: 0.0038}
  Gamma_D:
    value: -0.068+0.038j
    u: 0.0009/sqrt(plan.n)
    dof: plan.n - 1
    components:
      vna: {u: 0.005}
  S22: {value: 0.138+0.153j, u: 0.004}
  S32: {value: 0.194+0.142j, u: 0.001}
  S21: {value: 0.449-0.176j, u: 0.3%}
  S31: {value: 0.423-0.226j, u: 0.3%}
  # The source's level scatters by 0.2 % in all readings, and the connection by 0.09 % on the test port alone.
  P_S: {value: 0.886, u: 0.00195/sqrt(plan.n), dof: plan.n - 1}
  P_MS: {value: 0.870, u: 0.00174/sqrt(plan.n), dof: plan.n - 1}
  P_D: {value: 0.852, u: 0.00187/sqrt(plan.n), dof: plan.n - 1}
  P_MD: {value: 0.854, u: 0.00171/sqrt(plan.n), dof: plan.n - 1}

correlations: [[P_S, P_MS, 0.91], [P_D, P_MD, 0.91]]
simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs: [K_D, transfer, ratio]
