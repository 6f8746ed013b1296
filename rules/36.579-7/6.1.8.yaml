# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.8
title: Group standalone SDS over the media plane, client terminated
basis: purposes
source: The test purposes of TS 36.579-7 6.1.8

purposes:
  1: The UE accepts a call from the group
  2: It answers each SEND, shows the SDS, and reports it as DELIVERED by SIP
  3: It answers the BYE

step-conditions: [MCDATA_SDS, STANDALONE_SDS, MCD_grp, ANY_PAYLOAD]
steps:
  - {id: TP1-call, procedure: call-to-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-active-end, tp: 2}
  - {id: TP2-sds, text: SDS asking DELIVERY, procedure: msrp-sds-to-ue, conditions: DELIVERED, tp: 2}
  - {id: TP2-shown, observe: The UE shows the SDS, tp: 2}
  - parallel:
      - steps:
          - {id: TP2-delivered, text: DELIVERED, procedure: sip-notification-from-ue, conditions: DELIVERED, tp: 2}
      - steps:
          - {id: TP3-release, procedure: release-by-ss, tp: 3}
