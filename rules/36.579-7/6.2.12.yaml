# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.2.10.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.12
title: Group FD over the media plane, client terminated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.2.10

purposes:
  1: The UE accepts a call for a file from the group
  2: It answers each SEND of the file
  3: It answers the BYE, and reports the download as completed if that was asked for

step-conditions: [MCDATA_FD, MCD_grp, ANY_DISPOSITION]
steps:
  - {id: TP1-call, procedure: call-to-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-active-end, tp: 2}
  - {id: TP2-file, procedure: msrp-file-to-ue, tp: 2}
  # The purpose names the notification after the BYE. Clients also send it as soon as the file is whole.
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ss, tp: 3}
      - steps:
          - either:
              - only-if: {step TP1-call:body/signalling/disposition-request: present}
                steps:
                  - id: TP3-completed
                    text: COMPLETED
                    procedure: fd-notification-from-ue
                    conditions: COMPLETED
                    tp: 3
                    with: {2: {after: TP2-file/1}}
              - {only-if: {step TP1-call:body/signalling/disposition-request: absent}, steps: []}
