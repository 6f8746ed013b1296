# We hold nothing of this test case. Its number, title and purposes are assumed from its counterpart 6.1.8.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.6
title: One-to-one standalone SDS over the media plane, client terminated
basis: assumed
source: Assumed from the test purposes of TS 36.579-7 6.1.8

purposes:
  1: The UE accepts a call from user B
  2: It answers each SEND, shows the SDS, and sends by SIP the notifications that were asked for
  3: It answers the BYE

step-conditions: [MCDATA_SDS, STANDALONE_SDS, MCD_1to1, ANY_PAYLOAD, ANY_DISPOSITION]
steps:
  - {id: TP1-call, procedure: call-to-ue, tp: 1}
  - {id: TP2-bind, procedure: binding-by-active-end, tp: 2}
  - {id: TP2-sds, text: SDS, procedure: msrp-sds-to-ue, tp: 2}
  - {id: TP2-shown, observe: The UE shows the SDS, tp: 2}
  - parallel:
      - steps:
          - either:
              - only-if: {step TP2-sds:body/signalling/disposition-request: DELIVERY}
                steps:
                  - &notified {id: TP2-notified, text: the notification, procedure: sip-notification-from-ue, tp: 2}
              - only-if: {step TP2-sds:body/signalling/disposition-request: READ}
                steps:
                  - &read {
                      id: TP2-read,
                      text: READ,
                      procedure: sip-notification-from-ue,
                      conditions: READ,
                      tp: 2,
                      with: {2: {waits-on-user: true}},
                    }
              - only-if: {step TP2-sds:body/signalling/disposition-request: DELIVERY AND READ}
                steps:
                  - *notified
                  - either:
                      - {only-if: {step TP2-notified:body/signalling/notification-type: {none-of: [DELIVERED]}}, steps: []}
                      - {only-if: {step TP2-notified:body/signalling/notification-type: DELIVERED}, steps: [*read]}
              - {only-if: {step TP2-sds:body/signalling/disposition-request: absent}, steps: []}
      - steps:
          - {id: TP3-release, procedure: release-by-ss, tp: 3}
