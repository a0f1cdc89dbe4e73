# One procedure for every sensor in inbox/. The data are simulated, and the particulars are placeholders.
# In this folder, as one line (docs/pipelines.md explains it):
#   rfunc batch procedure.yaml --file "runs=inbox/{}.csv" --file "dut=inbox/{}_*.s1p" --set "title=Sensor {}"
#     --items items.csv -o "reports/{}.html" --certificate "certificates/{}.xlsx" --results all.csv --settle 0
rfunc: 1
title: Power sensor by direct comparison
model: [direct_comparison, splitter]

equations:
  K: 100 * K_D

files:
  cert: standard-certificate.csv        # all sensors share these two
  split: splitter.s3p
  runs: inbox/SN1001.csv                # --file replaces these two; with them, `rfunc check` works too
  dut: inbox/SN1001_*.s1p

inputs:
  eta_S: {value: cert.eta, U: cert.U_eta, k: 2}
  Gamma_S: {value: "polar(cert.mag, cert.deg)", u: 0.002 + 0.0001 * freq/GHz}
  Gamma_D:
    readings: dut.S11
    components:
      vna: {u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}
  S22: {value: split.S22, u: 0.004}
  S32: {value: split.S32, u: 0.001}
  S21: {value: split.S21, u: 0.3%}
  S31: {value: split.S31, u: 0.3%}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K:
    description: calibration factor
    unit: "%"
    cmc: {bands: {8 GHz: 0.5, 18 GHz: 0.9}}
    limits: [97 - 0.4 * freq/GHz, 102]
    guard: 1

settings: {k: 2}

certificate:                            # items.csv adds each sensor's number, serial, date and customer
  item: Power sensor, type N, 50 MHz to 18 GHz (simulated)
  signatory: Head of the laboratory
  procedure: Direct comparison with a standard, on a two-resistor splitter, at 1 mW
  traceability: To the SI, through the standard's certificate
  remarks: An example from simulated data.
  laboratory: {name: Example laboratory, city: Example city, country: DE}
  conditions: {temperature: 23 °C ± 1 °C}
