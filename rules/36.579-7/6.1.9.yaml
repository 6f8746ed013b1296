# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.9
title: One-to-one SDS session, client originated
basis: purposes
source: The test purposes of TS 36.579-7 6.1.9

purposes:
  1: The UE sets up an SDS session with user B with INVITE and ACK
  2: It binds the MSRP connection, and sends an SDS that asks for DELIVERY
  3: It answers a notification, and passes it to the user
  4: It answers an SDS that asks for READ, shows it, and reports it as READ
  5: The session is released (only the start of this purpose is known)

recognise:
  other-services:
    - name: a group session in which the SS asks for READ, as it may in an edition of 6.1.11 that we do not hold
      if:
        step TP1-call:body/mcdata-info/mcdata-Params/request-type: group-sds-session
        step TP1-call:body/resource-lists: absent
        step TP4-sds:body/signalling/disposition-request: READ

step-conditions: [MCDATA_SDS, MCD_1to1, ANY_PAYLOAD]
steps:
  - {id: TP1-user, action: The user sends user B an SDS in a session}
  - {id: TP1-call, procedure: call-from-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-ue, tp: 2}
  - {id: TP2-sds, text: SDS asking DELIVERY, procedure: msrp-sds-from-ue, conditions: DELIVERED, tp: 2}
  - {id: TP3-delivered, text: DELIVERED, procedure: msrp-notification-to-ue, conditions: DELIVERED, tp: 3}
  - {id: TP3-shown, observe: The UE shows the notification, tp: 3}
  - {id: TP4-sds, text: SDS asking READ, procedure: msrp-sds-to-ue, conditions: READ, tp: 4}
  - {id: TP4-shown, observe: The UE shows the SDS, tp: 4}
  - {id: TP4-read, text: READ, procedure: msrp-notification-from-ue, conditions: READ, tp: 4, with: {1: {waits-on-user: true}}}
  # It is not known which side releases.
  - either:
      - steps:
          - {id: TP5-user, action: The user releases the session}
          - {id: TP5-release, procedure: release-by-ue, tp: 5}
      - steps:
          - {id: TP5-release, procedure: release-by-ss, conditions: BY_CALLEE, tp: 5}
