# A sensor (D) against a standard (S) on a VNA's test port. The VNA is the source, its receiver R is the
# monitor, and A/R gives each sensor's reflection in the same connection. The data files are simulated.
rfunc: 1
title: Power sensor against a standard on a VNA port
model: vna_power

files:
  cert: standard-certificate.csv
  terms: error-terms.csv                # the port's one-port calibration
  runs: readings.csv                    # 17 connections of each sensor

inputs:
  K_S: {value: cert.K / 100, U: cert.U_K / 100, k: 2}     # the certificate is in percent

  # Each formula is worked out row by row, before the statistics, so the source's level drops out.
  p_S:
    readings: runs.P_S / abs2(complex(runs.R_S_re, runs.R_S_im))
  p_D:
    readings: runs.P_D / abs2(complex(runs.R_D_re, runs.R_D_im))
  Gamma_S_raw:
    readings: complex(runs.A_S_re, runs.A_S_im) / complex(runs.R_S_re, runs.R_S_im)
  Gamma_D_raw:
    readings: complex(runs.A_D_re, runs.A_D_im) / complex(runs.R_D_re, runs.R_D_im)

  # Directivity, source match and reflection tracking. Both sensors share their errors.
  E_D: {value: "complex(terms.E_D_re, terms.E_D_im)", u: 0.002}
  E_S: {value: "complex(terms.E_S_re, terms.E_S_im)", u: 0.004}
  E_R: {value: "complex(terms.E_R_re, terms.E_R_im)", u: 0.2%}

# One connection gives both a power and a reflection.
simultaneous: [[p_S, Gamma_S_raw], [p_D, Gamma_D_raw]]

outputs:
  K_D: {description: calibration factor}
