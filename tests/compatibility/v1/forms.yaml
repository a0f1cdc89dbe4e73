title: Every other form of an input
equations:
  y: a*b + c - d + e^2 + f + g + mismatch_db(ring, disk)
  z: w*exp(1j*c) + annulus + rayleigh
inputs:
  a: {value: 2, u: 0.1, dof: 9, role: residual}
  b: {dist: uniform, limits: [0.9, 1.1]}
  c: {dist: triangular, half_width: 0.1}
  d: {dist: u-shaped, u: 0.05}
  e: {value: 1, dist: trapezoid, half_width: 0.1, beta: 0.5}
  f: {dist: curvilinear, half_width: 0.1, d: 0.02}
  g: {readings: [1.1, 1.3, 0.9, 1.2, 1.0, 1.15, 1.05], spread: single, dist: pooled}
  w: {value: 0.5+1j, u: [0.05, 0.1], r: 0.3, dof: 12}
  ring: {dist: ring, vswr: 1.5}
  disk: {dist: disk, return_loss: 20}
  annulus: {dist: annulus, radius: [0.02, 0.05]}
  rayleigh: {dist: rayleigh, radius: 0.05}
correlations: [[b, c, 0.4]]
outputs: [y, z]
settings: {methods: [lpu1, lpu3, mcm], p: 0.9, trials: 2e4, type_a: normal}
