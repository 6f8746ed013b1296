# We hold this test case's purposes, not its text. Its steps and table numbers are those of the official suite.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.3
title: Group standalone SDS, client originated
basis: suite
source: TS 36.579-7 Table 6.1.3.3.2-1

purposes:
  1: The UE sends a group SDS that asks for DELIVERY
  2: It answers the notification, and passes it to the user

# On the wire only the payload tells this test case from 6.3.1.
recognise:
  signs:
    - {name: a standalone SDS from the UE, if: {step 2-2B:body/signalling/message-type: SDS SIGNALLING PAYLOAD}}
    - {name: a data message from the UE, if: {step 2-2B:body/payload: present}}
  other-services:
    - name: a standalone SDS with another request type
      if: {step 2-2B:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds]}]}
    - {name: an enhanced status, if: {step 2-2B:body/payload/payload/content-type: ENHANCED STATUS}}

steps:
  - {id: 1, action: The user sends an SDS to the group}
  - id: 2-2B
    text: SDS asking DELIVERY
    procedure: 5.3C.1
    tp: 1
    with:
      2:
        table: 6.1.3-sds
        known-by:
          body/signalling/message-type: SDS SIGNALLING PAYLOAD
          header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: absent
  - id: 4
    text: DELIVERED
    procedure: 5.3.33
    tp: 2
    with:
      2: {table: 6.1.3-notification, known-by: {body/signalling/message-type: SDS NOTIFICATION}}
  - {id: 6, observe: The UE shows the notification, tp: 2}

# The suite gives the numbers of the bodies' tables. Those of the SIP messages have names of ours.
tables:
  6.1.3-sds:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 5.5.2.7.1-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, MCDATA_PAYLOAD, PROTECTED]
    rows:
      body/mcdata-info: {table: 6.1.3.3.3-2}
      body/signalling: {table: 6.1.3.3.3-2A}
      body/payload: {table: 6.1.3.3.3-4}

  6.1.3.3.3-2: {name: MCData-Info, basis: suite, derives: 5.5.3.2.1-3, conditions: MCD_grp}
  6.1.3.3.3-2A: {name: SDS SIGNALLING PAYLOAD, basis: suite, derives: 5.5.3.8.1-1, conditions: DELIVERED}
  6.1.3.3.3-4: {name: DATA PAYLOAD, basis: suite, derives: 5.5.3.9.1-1, erratum: E38}

  6.1.3-notification:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, PROTECTED]
    stimulus: true
    rows:
      body/mcdata-info: {table: 6.1.3.3.3-5}
      body/signalling: {table: 6.1.3.3.3-6}

  6.1.3.3.3-5: {name: MCData-Info, basis: suite, derives: notification-info-from-ss, conditions: MCD_grp}
  6.1.3.3.3-6: {name: SDS NOTIFICATION, basis: suite, derives: 5.5.3.8.4-1, conditions: DELIVERED}
