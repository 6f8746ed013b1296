# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.1.12.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.10
title: One-to-one SDS session, client terminated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.1.12

purposes:
  1: The UE accepts an SDS session with user B
  2: It answers each SEND, shows the SDS, and sends the notifications that were asked for
  3: It sends an SDS
  4: It answers the notification that it asked for, and passes it to the user
  5: The session is released

step-conditions: [MCDATA_SDS, MCD_1to1, ANY_PAYLOAD, ANY_DISPOSITION]
steps:
  - {id: TP1-call, procedure: call-to-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-active-end, tp: 2}
  - {id: TP2-sds, text: SDS, procedure: msrp-sds-to-ue, tp: 2}
  - {id: TP2-shown, observe: The UE shows the SDS, tp: 2}
  - either:
      - only-if: {step TP2-sds:body/signalling/disposition-request: DELIVERY}
        steps:
          - &notified {id: TP2-notified, text: the notification, procedure: msrp-notification-from-ue, tp: 2}
      - only-if: {step TP2-sds:body/signalling/disposition-request: READ}
        steps:
          - &read {
              id: TP2-read,
              text: READ,
              procedure: msrp-notification-from-ue,
              conditions: READ,
              tp: 2,
              with: {1: {waits-on-user: true}},
            }
      - only-if: {step TP2-sds:body/signalling/disposition-request: DELIVERY AND READ}
        steps:
          - *notified
          - either:
              - {only-if: {step TP2-notified:body/signalling/notification-type: {none-of: [DELIVERED]}}, steps: []}
              - {only-if: {step TP2-notified:body/signalling/notification-type: DELIVERED}, steps: [*read]}
      - {only-if: {step TP2-sds:body/signalling/disposition-request: absent}, steps: []}
  - {id: TP3-user, action: The user sends an SDS in the session}
  - {id: TP3-sds, text: SDS, procedure: msrp-sds-from-ue, tp: 3}
  - either:
      - only-if: {step TP3-sds:body/signalling/disposition-request: present}
        steps:
          - {id: TP4-notified, text: the notification, procedure: msrp-notification-to-ue, tp: 4}
          - either:
              - only-if:
                  step TP3-sds:body/signalling/disposition-request: DELIVERY AND READ
                  step TP4-notified:body/signalling/notification-type: DELIVERED
                steps:
                  - {id: TP4-read, text: READ, procedure: msrp-notification-to-ue, conditions: READ, tp: 4}
              - steps: []
          - {id: TP4-shown, observe: The UE shows the notification, tp: 4}
      - {only-if: {step TP3-sds:body/signalling/disposition-request: absent}, steps: []}
  - either:
      - steps:
          - {id: TP5-release, procedure: release-by-ss, tp: 5}
      - steps:
          - {id: TP5-user, action: The user releases the session}
          - {id: TP5-release, procedure: release-by-ue, conditions: BY_CALLEE, tp: 5}
