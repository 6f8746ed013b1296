# We do not hold this test case's text. Its steps and table numbers are those of the official suite, which states no
# test purposes: the one below is ours, after the pattern of 6.3.2.
format: mcverdict-rules/1
document: TS 36.579-7
test: 6.1.4
title: Group standalone SDS, client terminated
basis: suite
source: TS 36.579-7 Table 6.1.4.3.2-1

purposes:
  1: The UE answers a group SDS, reports it as DELIVERED, and shows it

# On the wire only the payload tells this test case from 6.3.2.
recognise:
  signs:
    - {name: a standalone SDS to the UE, if: {step 1-1B:body/signalling/message-type: SDS SIGNALLING PAYLOAD}}
    - {name: a data message to the UE, if: {step 1-1B:body/payload: present}}
  other-services:
    - name: a standalone SDS with another request type
      if: {step 1-1B:body/mcdata-info/mcdata-Params/request-type: [{one-of: [{list: request-types}]}, {none-of: [group-sds]}]}
    - {name: an enhanced status, if: {step 1-1B:body/payload/payload/content-type: ENHANCED STATUS}}

steps:
  - id: 1-1B
    text: SDS asking DELIVERY
    procedure: 5.3.33
    tp: 1
    with:
      2:
        table: 6.1.4-sds
        known-by:
          body/signalling/message-type: SDS SIGNALLING PAYLOAD
          header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: absent
  - id: 3
    text: DELIVERED
    procedure: 5.3C.1
    tp: 1
    with:
      2: {table: 6.1.4-notification, known-by: {body/signalling/message-type: SDS NOTIFICATION}}
  - {id: 5, observe: The UE shows the text, tp: 1}

# The suite gives the numbers of the bodies' tables. Those of the SIP messages have names of ours.
tables:
  6.1.4-sds:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SDS, MCDATA_SIGNALLING, MCDATA_PAYLOAD, PROTECTED]
    stimulus: true
    rows:
      body/mcdata-info: {table: 6.1.4.3.3-2}
      body/signalling: {table: 6.1.4.3.3-3}
      body/payload: {table: 6.1.4.3.3-4}

  6.1.4.3.3-2: {name: MCData-Info, basis: suite, derives: 5.5.3.2.2-3, conditions: MCD_grp}
  6.1.4.3.3-3: {name: SDS SIGNALLING PAYLOAD, basis: suite, derives: 5.5.3.8.2-1, conditions: DELIVERED}
  # The suite sends the text "Test". Another text changes nothing for the UE.
  6.1.4.3.3-4: {name: DATA PAYLOAD, basis: suite, derives: 5.5.3.9.1-2, erratum: E38}

  6.1.4-notification:
    name: SIP MESSAGE
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 5.5.2.7.1-1
    conditions: [MCDATA_SDS, RESOURCE_LISTS, MCDATA_SIGNALLING, DELIVERED, PROTECTED]
    rows:
      body/mcdata-info: {table: 6.1.4.3.3-7}
      body/signalling: {table: 5.5.3.8.3-1}

  6.1.4.3.3-7: {name: MCData-Info, basis: suite, derives: notification-info, conditions: MCD_grp}
