# yaml-language-server: $schema=../schemas/campaign.schema.json
# An example. Every organisation in it is made up, and the device is a script.
format: mcverdict-campaign/1

report:
  id: EXAMPLE-0001
laboratory:
  name: Example Test Laboratory (fictional)
  address: 1 Example Street, Example Town
  location: Bench 3, at the laboratory's address
customer:
  name: Example Radios (fictional)
  contact: conformance@radios.example
device:
  maker: Example Radios
  model: Scripted UE
  hardware: none
  software: 1.0
  serial: EXAMPLE-UE-1
  description: A script that plays the UE, with faults put in on purpose. It is no real device.
simulator:
  maker: Example Instruments (fictional)
  model: Scripted SS
  software: 1.0
dates:
  received: 2026-12-21
  from: 2026-12-25
  to: 2026-12-25
authorised-by:
  name: The laboratory's technical manager
statements:
  deviations: The UE and the SS are scripts, and the observations are examples that nobody saw.

tests: [6.1.11, 6.1.12, 6.2.13, 6.3.1, 6.3.2]

inputs:
  pixit: pixit.yaml
  observations: observations.yaml
  keys: keys.yaml
  keylog: tls.keylog

# 6.3.2 has no capture here, to show a test case that was not run.
captures:
  - 6.1.11-fail.pcap
  - 6.1.11-pass*
  - 6.1.12-pass.pcap
  - {files: 6.2.13-pass.pcap, test: 6.2.13}
  - 6.3.1-inconclusive.pcap

simulator-verdicts:
  - {test: 6.1.11, capture: 6.1.11-fail.pcap, verdict: pass}
  - {test: 6.1.12, verdict: pass}

waivers:
  - test: 6.1.11
    step: 13b1
    finding: body/signalling/application-id
    by: Example Certification Body (fictional)
    date: 2026-12-25
    reason: An example of a waiver. The computed verdict stays as it is.
