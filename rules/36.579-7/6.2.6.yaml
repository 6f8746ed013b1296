# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.2.8.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.6
title: One-to-one FD over HTTP, mandatory download, with disposition request, client terminated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.2.8

purposes:
  1: The UE answers a request for mandatory download, tells the user, reports it as accepted, and asks for the file
  2: It tells the user when the file has come, and reports it as completed if that was asked for

step-conditions: [MCDATA_FD, MCD_1to1, ANY_DISPOSITION]
steps:
  - {id: TP1-request, text: the file's URL, procedure: file-url-to-ue, tp: 1}
  - {id: TP1-shown, observe: The UE tells the user of the file, tp: 1}
  - parallel:
      - steps:
          - id: TP1-accepted
            text: REQUEST ACCEPTED
            procedure: fd-notification-from-ue
            conditions: ACCEPTED
            tp: 1
            with: {2: {known-by: {body/signalling/notification-type: FILE DOWNLOAD REQUEST ACCEPTED}}}
      - steps:
          - {id: TP1-download, procedure: file-download, tp: 1}
  - {id: TP2-shown, observe: The UE shows that the file has come, tp: 2}
  - either:
      - only-if: {step TP1-request:body/signalling/disposition-request: present}
        steps:
          - id: TP2-completed
            text: COMPLETED
            procedure: fd-notification-from-ue
            conditions: COMPLETED
            tp: 2
            with: {2: {after: TP1-download/2, known-by: {body/signalling/notification-type: FILE DOWNLOAD COMPLETED}}}
      - {only-if: {step TP1-request:body/signalling/disposition-request: absent}, steps: []}
