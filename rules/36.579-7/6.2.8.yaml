# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.8
title: Group FD over HTTP, mandatory download, no disposition request, client terminated
basis: purposes
source: The test purposes of TS 36.579-7 6.2.8

purposes:
  1: The UE answers a request for mandatory download, tells the user, reports it as accepted, and asks for the file
  2: It tells the user when the file has come

step-conditions: [MCDATA_FD, MCD_grp, NO_DISPOSITION]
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
