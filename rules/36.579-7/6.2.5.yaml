# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.2.7.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.5
title: One-to-one FD over HTTP, mandatory download, with disposition request, client originated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.2.7

purposes:
  1: Not knowing the media storage function, the UE asks for it
  2: It uploads the file, and sends user B its URL for mandatory download
  3: It answers the notifications, and passes them to the user

recognise:
  other-services:
    - name: a download that is not mandatory and that the SS reports on, as in the test cases that we do not hold
      if: {step TP2-request:body/signalling/mandatory-download: absent, step TP3-accepted:body/signalling: present}

step-conditions: [MCDATA_FD, MCD_1to1, ANY_DISPOSITION]
steps:
  - {id: TP1-user, action: The user sends a file to user B}
  - optional: [{id: TP1-discovery, procedure: storage-discovery, tp: 1}]
  - {procedure: file-from-ue, tp: 2}
  - {id: TP3-accepted, text: REQUEST ACCEPTED, procedure: fd-notification-to-ue, conditions: ACCEPTED, tp: 3}
  - either:
      - only-if: {step TP2-request:body/signalling/disposition-request: present}
        steps:
          - {id: TP3-completed, text: COMPLETED, procedure: fd-notification-to-ue, conditions: COMPLETED, tp: 3}
      - {only-if: {step TP2-request:body/signalling/disposition-request: absent}, steps: []}
  - {id: TP3-shown, observe: The UE shows the notifications, tp: 3}
