# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.2.9.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.11
title: Group FD over the media plane, client originated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.2.9

purposes:
  1: The UE sets up a call for a file to the group with INVITE and ACK
  2: It binds the MSRP connection, and sends the file
  3: Once the file is accepted, it releases the call
  4: It answers the notification that it asked for, and passes it to the user

step-conditions: [MCDATA_FD, MCD_grp, ANY_DISPOSITION]
steps:
  - {id: TP1-user, action: The user sends a file to the group over the media plane}
  - {id: TP1-call, procedure: call-from-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-ue, tp: 2}
  - {id: TP2-file, procedure: msrp-file-from-ue, tp: 2}
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ue, tp: 3, with: {1: {after: TP2-file/2}}}
      - steps:
          - either:
              - only-if: {step TP1-call:body/signalling/disposition-request: present}
                steps:
                  - {id: TP4-completed, text: COMPLETED, procedure: fd-notification-to-ue, conditions: COMPLETED, tp: 4}
                  - {id: TP4-shown, observe: The UE shows the notification, tp: 4}
              - {only-if: {step TP1-call:body/signalling/disposition-request: absent}, steps: []}
