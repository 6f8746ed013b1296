# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.2.7
title: Group FD over HTTP, mandatory download, no disposition request, client originated
basis: purposes
source: The test purposes of TS 36.579-7 6.2.7

purposes:
  1: Not knowing the media storage function, the UE asks for it
  2: It uploads the file, and sends the group its URL for mandatory download, asking for no disposition
  3: It answers the notification, and passes it to the user

recognise:
  other-services:
    - name: a download that is not mandatory and that the SS reports on, as in the test cases that we do not hold
      if: {step TP2-request:body/signalling/mandatory-download: absent, step TP3-accepted:body/signalling: present}

step-conditions: [MCDATA_FD, MCD_grp, NO_DISPOSITION]
steps:
  - {id: TP1-user, action: The user sends a file to the group}
  - optional: [{id: TP1-discovery, procedure: storage-discovery, tp: 1}]
  - {procedure: file-from-ue, tp: 2}
  - {id: TP3-accepted, text: REQUEST ACCEPTED, procedure: fd-notification-to-ue, conditions: ACCEPTED, tp: 3}
  - {id: TP3-shown, observe: The UE shows the notification, tp: 3}
