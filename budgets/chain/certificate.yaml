# The certificate for the sensor of sensor.yaml. The data are simulated, and the particulars are placeholders.
#   rfunc certificate certificate.yaml -o certificate.html -o certificate.xlsx -o certificate.xml
rfunc: 1
title: Calibration factor and reflection of a power sensor

files:
  sensor: sensor.yaml

inputs:
  K_rel: {from: sensor.K_rel}
  Gamma: {from: sensor.Gamma_D}

outputs:
  K_rel:
    description: calibration factor relative to 50 MHz
    unit: "%"
    cmc: {bands: {8 GHz: 0.7, 18 GHz: 1.0}}
    limits: [97 - 0.3 * freq/GHz, 102]
    guard: 1
    decision: non-binary
  Gamma:
    description: reflection coefficient

settings: {k: 2}

certificate:
  rounding: up
  number: EXAMPLE-1
  item: Power sensor, type N, 50 MHz to 18 GHz (simulated)
  serial: "000001"
  date: "2026-03-31"
  signatory: Head of the laboratory
  procedure: Direct comparison with a working standard, on a two-resistor splitter, at 1 mW
  traceability: To the SI, through the working standard and the reference standard's certificate
  remarks: An example from simulated data. The sensor was not adjusted.
  laboratory: {name: Example laboratory, city: Example city, country: DE}
  customer: {name: Example customer, city: Example city, country: DE}
  conditions: {temperature: 23 °C ± 1 °C, relative humidity: 45 %}
