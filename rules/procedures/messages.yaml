# The SIP MESSAGEs of the test cases whose steps we do not hold. Each is one of the two generic MESSAGE procedures with
# a table. The names are ours.
format: mcverdict-rules/1
document: TS 36.579-1

procedures:
  sip-sds-to-ue:
    name: The UE receives a standalone SDS
    steps:
      - {procedure: 5.3.33, with: {2: {table: sip-sds-from-ss, known-by: {body/signalling/message-type: SDS SIGNALLING PAYLOAD}}}}

  sip-notification-from-ue:
    name: The UE sends an SDS notification by SIP
    steps:
      - procedure: 5.3C.1
        with: {2: {table: sip-notification-from-ue, known-by: &sds {body/signalling/message-type: SDS NOTIFICATION}}}

  sip-notification-to-ue:
    name: The UE receives an SDS notification by SIP
    steps:
      - {procedure: 5.3.33, with: {2: {table: sip-notification-from-ss, known-by: *sds}}}

  fd-notification-from-ue:
    name: The UE sends an FD notification
    steps:
      - procedure: 5.3C.1
        with: {2: {table: sip-notification-from-ue, known-by: &fd {body/signalling/message-type: FD NOTIFICATION}}}

  fd-notification-to-ue:
    name: The UE receives an FD notification
    steps:
      - {procedure: 5.3.33, with: {2: {table: sip-notification-from-ss, known-by: *fd}}}

tables:
  sip-sds-from-ss:
    name: SIP MESSAGE with the SS's SDS
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 5.5.2.7.2-1
    conditions: [MCDATA_SIGNALLING, MCDATA_PAYLOAD]
    stimulus: true
    rows:
      body/mcdata-info: {table: 5.5.3.2.2-3}
      body/signalling: {table: 5.5.3.8.2-1}
      body/payload: {table: 5.5.3.9-2}
      body/mikey: {table: 5.5.9.1-2, optional: true}

  sip-notification-from-ue:
    name: SIP MESSAGE with the UE's notification
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.1-1
    derives: 5.5.2.7.1-1
    conditions: [RESOURCE_LISTS, MCDATA_SIGNALLING]
    rows:
      # Without a group MCData-Info has nothing to say, and Release 19 leaves it out.
      body/mcdata-info:
        - {table: notification-info, unless: MCD_1to1}
        - {is: present, when: MCD_1to1, basis: should}
        - {table: notification-info, when: MCD_1to1, optional: true}
      body/signalling: [{table: 5.5.3.8.3-1}, {table: fd-notification-from-ue, when: MCDATA_FD}]

  sip-notification-from-ss:
    name: SIP MESSAGE with the SS's notification
    basis: suite
    source: TS 36.579-1 Table 5.5.2.7.2-1
    derives: 5.5.2.7.2-1
    conditions: MCDATA_SIGNALLING
    stimulus: true
    rows:
      body/mcdata-info: {table: notification-info-from-ss}
      body/signalling: [{table: 5.5.3.8.4-1}, {table: fd-notification-from-ss, when: MCDATA_FD}]
