# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.9
title: One-to-one FD over the media plane, client originated
basis: purposes
source: The test purposes of TS 36.579-7 6.2.9

purposes:
  1: The UE sets up a call for a file to user B with INVITE and ACK
  2: It binds the MSRP connection, and sends the file
  3: Once the file is accepted, it releases the call
  4: It answers the notification that it asked for, and passes it to the user

step-conditions: [MCDATA_FD, MCD_1to1, COMPLETED]
steps:
  - {id: TP1-user, action: The user sends a file to user B over the media plane}
  - {id: TP1-call, procedure: call-from-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-ue, tp: 2}
  - {id: TP2-file, procedure: msrp-file-from-ue, tp: 2}
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ue, tp: 3, with: {1: {after: TP2-file/2}}}
      - steps:
          - {id: TP4-completed, text: COMPLETED, procedure: fd-notification-to-ue, tp: 4}
          - {id: TP4-shown, observe: The UE shows the notification, tp: 4}
