# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.1.7.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.5
title: One-to-one standalone SDS over the media plane, client originated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.1.7

purposes:
  1: The UE sets up a call to user B with INVITE and ACK
  2: It binds the MSRP connection, and sends an SDS
  3: Once the SDS is accepted, it releases the call
  4: It answers the notification that it asked for, and passes it to the user

step-conditions: [MCDATA_SDS, STANDALONE_SDS, MCD_1to1, ANY_PAYLOAD, ANY_DISPOSITION]
steps:
  - {id: TP1-user, action: The user sends user B an SDS that is too large for a SIP MESSAGE}
  - {id: TP1-call, procedure: call-from-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-ue, tp: 2}
  - {id: TP2-sds, text: SDS, procedure: msrp-sds-from-ue, tp: 2}
  - parallel:
      - steps:
          - {id: TP3-release, procedure: release-by-ue, tp: 3, with: {1: {after: TP2-sds/2}}}
      - steps:
          - either:
              - only-if: {step TP2-sds:body/signalling/disposition-request: present}
                steps:
                  - {id: TP4-notified, text: the notification, procedure: sip-notification-to-ue, tp: 4}
                  - either:
                      - only-if:
                          step TP2-sds:body/signalling/disposition-request: DELIVERY AND READ
                          step TP4-notified:body/signalling/notification-type: DELIVERED
                        steps:
                          - {id: TP4-read, text: READ, procedure: sip-notification-to-ue, conditions: READ, tp: 4}
                      - steps: []
                  - {id: TP4-shown, observe: The UE shows the notification, tp: 4}
              - {only-if: {step TP2-sds:body/signalling/disposition-request: absent}, steps: []}
