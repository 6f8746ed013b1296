# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.7
title: Group standalone SDS over the media plane, client originated
basis: purposes
source: The test purposes of TS 36.579-7 6.1.7

purposes:
  1: The UE sets up a call to the group with INVITE and ACK
  2: It binds the MSRP connection, and sends an SDS that asks for DELIVERY
  3: Once the SDS is accepted, it releases the call
  4: It answers the notification, and passes it to the user

step-conditions: [MCDATA_SDS, STANDALONE_SDS, MCD_grp, ANY_PAYLOAD]
steps:
  - {id: TP1-user, action: The user sends the group an SDS that is too large for a SIP MESSAGE}
  - {id: TP1-call, procedure: call-from-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-ue, tp: 2}
  - {id: TP2-sds, text: SDS asking DELIVERY, procedure: msrp-sds-from-ue, conditions: DELIVERED, tp: 2}
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ue, tp: 3, with: {1: {after: TP2-sds/2}}}
      - steps:
          - {id: TP4-delivered, text: DELIVERED, procedure: sip-notification-to-ue, conditions: DELIVERED, tp: 4}
          - {id: TP4-shown, observe: The UE shows the notification, tp: 4}
