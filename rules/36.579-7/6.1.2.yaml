# We hold this test case's purposes, and not its steps or tables. The steps and their labels are ours.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.2
title: One-to-one standalone SDS, client terminated
basis: purposes
source: The test purposes of TS 36.579-7 6.1.2

purposes:
  1: The UE answers an SDS that asks for DELIVERY, reports it as DELIVERED, and shows it
  2: It answers an SDS that asks for READ, shows it, and reports it as READ
  3: Asked for DELIVERY AND READ, it sends one notification before TDU1 expires, or else two

recognise:
  signs:
    - {name: a standalone SDS to the UE, if: {step TP1-sds or TP2-sds or TP3-sds:body/payload: present}}
  other-services:
    - name: a standalone SDS with another request type
      if:
        step TP1-sds or TP2-sds or TP3-sds:body/mcdata-info/mcdata-Params/request-type:
          [{one-of: [{list: request-types}]}, {none-of: [one-to-one-sds]}]

step-conditions: [MCDATA_SDS, MCD_1to1, ANY_PAYLOAD]
# The rounds are in the order of the purposes, as those of 6.1.1 are. An SS with another order gives no verdict.
steps:
  - {id: TP1-sds, text: SDS asking DELIVERY, procedure: sip-sds-to-ue, conditions: DELIVERED, tp: 1}
  - id: TP1-delivered
    text: DELIVERED
    procedure: sip-notification-from-ue
    conditions: DELIVERED
    tp: 1
    with: {2: {known-by: {body/signalling/notification-type: DELIVERED}}}
  - {id: TP1-shown, observe: The UE shows the SDS, tp: 1}
  - {id: TP2-sds, text: SDS asking READ, procedure: sip-sds-to-ue, conditions: READ, tp: 2}
  - {id: TP2-shown, observe: The UE shows the SDS, tp: 2}
  - id: TP2-read
    text: READ
    procedure: sip-notification-from-ue
    conditions: READ
    tp: 2
    with: {2: {known-by: {body/signalling/notification-type: READ}, waits-on-user: true}}
  - {id: TP3-sds, text: SDS asking DELIVERY AND READ, procedure: sip-sds-to-ue, conditions: DELIVERED_READ, tp: 3}
  - either:
      - steps:
          - {id: TP3-shown, observe: The UE shows the SDS before TDU1 expires, tp: 3}
          - id: TP3-both
            text: DELIVERED AND READ
            procedure: sip-notification-from-ue
            conditions: DELIVERED_READ
            tp: 3
            with:
              2:
                known-by: {body/signalling/notification-type: DELIVERED AND READ}
                timer: {name: TDU1, started-by: TP3-sds, late-from: TP3-sds/3, due: before-expiry}
      - steps:
          - id: TP3-delivered
            text: DELIVERED
            procedure: sip-notification-from-ue
            conditions: DELIVERED
            tp: 3
            with:
              2:
                known-by: {body/signalling/notification-type: DELIVERED}
                timer: {name: TDU1, started-by: TP3-sds, late-from: TP3-sds/3, due: at-expiry}
          - {id: TP3-shown, observe: The UE shows the SDS, tp: 3}
          - id: TP3-read
            text: READ
            procedure: sip-notification-from-ue
            conditions: READ
            tp: 3
            with: {2: {known-by: {body/signalling/notification-type: READ}, waits-on-user: true}}
