# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.10
title: One-to-one FD over the media plane, client terminated
basis: purposes
source: The test purposes of TS 36.579-7 6.2.10

purposes:
  1: The UE accepts a call for a file from user B
  2: It answers each SEND of the file
  3: It answers the BYE, and reports the download as completed

step-conditions: [MCDATA_FD, MCD_1to1, COMPLETED]
steps:
  - {id: TP1-call, procedure: call-to-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-active-end, tp: 2}
  - {id: TP2-file, procedure: msrp-file-to-ue, tp: 2}
  # The purpose names the notification after the BYE. Clients also send it as soon as the file is whole.
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ss, tp: 3}
      - steps:
          - {id: TP3-completed, text: COMPLETED, procedure: fd-notification-from-ue, tp: 3, with: {2: {after: TP2-file/1}}}
