# The default tables of MCData's binary messages. The official suite has the SDS messages. It has no test that sends a
# file, so the FD tables are rebuilt from the core text and from implementations.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  sds-signalling:
    name: Any SDS SIGNALLING PAYLOAD
    shared: true
    basis: suite
    stimulus: true
    rows:
      message-type: {is: SDS SIGNALLING PAYLOAD, clause: TS 24.282 6.2.2.1 item 1}
      date-and-time: {is: now, basis: should, source: TS 24.282 6.2.2.1 signalling item 1}
      conversation-id: {is: present, clause: TS 24.282 6.2.2.1 signalling item 2}
      message-id: present
      in-reply-to: {is: absent, stimulus: false, clause: TS 24.282 6.2.2.1 signalling item 5}
      application-id: {is: absent, clause: TS 24.282 6.2.2.1 signalling item 6}
      extended-application-id: {is: absent, clause: TS 24.282 6.2.2.1 signalling item 6}
      sender-id: {is: absent, stimulus: false}
      disposition-request:
        - {is: DELIVERY, when: DELIVERED, clause: TS 24.282 6.2.2.1 signalling item 8}
        - {is: READ, when: READ}
        - {is: DELIVERY AND READ, when: DELIVERED_READ}
        - &asks-for-some {
            is: present,
            when: ANY_DISPOSITION,
            basis: recalled,
            source: The counterpart test case,
            finding: No notification is asked for,
          }

  5.5.3.8.1-1:
    name: SDS SIGNALLING PAYLOAD from the UE
    basis: suite
    derives: [sds-signalling, signalling-protection]
    rows:
      message-id:
        - {is: fresh, basis: should, source: TS 24.282 6.2.2.1 signalling item 4}
        - {none-of: [00000000-0000-0000-0000-000000000000], basis: should, source: TS 24.282 6.2.2.1 signalling item 4}

  # The official suite repeats one Message ID in every SDS that it sends.
  5.5.3.8.2-1:
    name: SDS SIGNALLING PAYLOAD from the SS
    basis: suite
    derives: [sds-signalling, signalling-protection-from-ss]

  sds-notification:
    name: Any SDS NOTIFICATION
    shared: true
    basis: suite
    stimulus: true
    rows:
      message-type: {is: SDS NOTIFICATION, clause: TS 24.282 6.2.3.1 item 1}
      notification-type:
        - {is: DELIVERED, when: DELIVERED, clause: TS 24.282 6.2.3.1 notification item 1}
        - {is: READ, when: READ}
        - {is: DELIVERED AND READ, when: DELIVERED_READ}
        - is: DELIVERED
          when: ANY_DISPOSITION
          if: {peer-signalling:body/signalling/disposition-request: DELIVERY}
          basis: core
          source: TS 24.282 9.2.1.3 item 1 a
        - is: READ
          when: ANY_DISPOSITION
          if: {peer-signalling:body/signalling/disposition-request: READ}
          basis: core
          source: TS 24.282 9.2.1.3 item 1 b
        - one-of: [DELIVERED AND READ, DELIVERED]
          when: ANY_DISPOSITION
          unless: READ
          if: {peer-signalling:body/signalling/disposition-request: DELIVERY AND READ}
          basis: core
          source: TS 24.282 9.2.1.3 item 1 c
      date-and-time: {is: now, basis: should, source: TS 24.282 6.2.3.1 notification item 5}
      conversation-id: {same-as: peer-signalling, clause: TS 24.282 6.2.3.1 notification item 6}
      message-id: {same-as: peer-signalling, clause: TS 24.282 6.2.3.1 notification item 7}
      application-id: {is: absent, clause: TS 24.282 6.2.3.1 notification item 8}
      extended-application-id: absent
      sender-id: {is: absent, stimulus: false}

  5.5.3.8.3-1: {name: SDS NOTIFICATION from the UE, basis: suite, derives: [sds-notification, signalling-protection]}
  5.5.3.8.4-1: {name: SDS NOTIFICATION from the SS, basis: suite, derives: [sds-notification, signalling-protection-from-ss]}

  data-payload:
    name: Any DATA PAYLOAD
    shared: true
    basis: suite
    stimulus: true
    rows:
      message-type: {is: DATA PAYLOAD, clause: TS 24.282 6.2.2.1 item 2}
      number-of-payloads:
        - {is: 1, unless: ANY_PAYLOAD, clause: TS 24.282 6.2.2.1 payload item 1}
        - {same-as: payload-count, when: ANY_PAYLOAD, basis: core, source: TS 24.282 6.2.2.1 payload item 1}
      payload: [{count: 1, clause: TS 24.282 6.2.2.1 payload item 2}, {is: present, when: ANY_PAYLOAD}]
      payload/content-type: {is: TEXT, unless: ANY_PAYLOAD}

  # The numbers that the Release 14 texts use, for either addressee.
  5.5.3.9-1: {name: DATA PAYLOAD from the UE, basis: suite, derives: [data-payload, data-protection]}
  5.5.3.9-2: {name: DATA PAYLOAD from the SS, basis: suite, derives: [data-payload, data-protection-from-ss]}

  5.5.3.9.1-1:
    name: DATA PAYLOAD from the UE to a group
    basis: suite
    derives: [data-payload, data-protection]
    rows:
      form: &whole {is: {text: protected}, when: PROTECTED, stimulus: true, finding: The DATA PAYLOAD is not protected whole}

  5.5.3.9.1-2:
    name: DATA PAYLOAD from the SS to a group
    basis: suite
    derives: [data-payload, data-protection-from-ss]
    rows:
      form: *whole

  5.5.3.9.2-1:
    name: One-to-one DATA PAYLOAD from the UE
    basis: suite
    derives: [data-payload, data-protection]
    conditions: MCD_1to1
    rows:
      secured-payload: &secured
        is: present
        when: PROTECTED
        if: {form: clear}
        stimulus: true
        finding: The payload is sent in clear

  5.5.3.9.2-2:
    name: One-to-one DATA PAYLOAD from the SS
    basis: suite
    derives: [data-payload, data-protection-from-ss]
    conditions: MCD_1to1
    rows:
      secured-payload: *secured

  5.5.3.13.1-1:
    name: FD SIGNALLING PAYLOAD from the UE
    rebuilt: true
    derives: signalling-protection
    rows:
      message-type: {is: FD SIGNALLING PAYLOAD, source: TS 24.282 10.2.4.2.1 item 4}
      date-and-time: {is: now, basis: impl, source: MCData clients}
      conversation-id: {is: present, basis: impl, source: MCData clients}
      message-id: {is: fresh, basis: impl, source: MCData clients}
      application-id: {is: absent, basis: impl, source: MCData clients}

  fd-disposition:
    name: The disposition that an FD request asks for
    rebuilt: true
    basis: purpose
    source: The test purpose
    stimulus: true
    rows:
      disposition-request:
        - {is: FILE DOWNLOAD COMPLETED UPDATE, when: COMPLETED}
        - {is: absent, when: NO_DISPOSITION}
        - *asks-for-some

  fd-request-from-ue: {name: FD SIGNALLING PAYLOAD from the UE, rebuilt: true, derives: [5.5.3.13.1-1, fd-disposition]}

  fd-request-from-ss:
    name: FD SIGNALLING PAYLOAD from the SS
    rebuilt: true
    derives: [signalling-protection-from-ss, fd-disposition]
    source: TS 24.282 15.1.3
    stimulus: true
    rows:
      message-type: FD SIGNALLING PAYLOAD
      conversation-id: present
      message-id: present
      application-id: absent

  fd-notification:
    name: Any FD NOTIFICATION
    rebuilt: true
    source: TS 24.282 15.1.6
    stimulus: true
    rows:
      message-type: FD NOTIFICATION
      notification-type:
        - {is: FILE DOWNLOAD REQUEST ACCEPTED, when: ACCEPTED, basis: purpose, source: The test purpose}
        - {is: FILE DOWNLOAD COMPLETED, when: COMPLETED, basis: purpose, source: The test purpose}
      date-and-time: {is: now, basis: impl, source: MCData clients}
      conversation-id: {same-as: peer-signalling}
      message-id: {same-as: peer-signalling}
      application-id: {is: absent, basis: impl, source: MCData clients}

  fd-notification-from-ue: {name: FD NOTIFICATION from the UE, rebuilt: true, derives: [fd-notification, signalling-protection]}
  fd-notification-from-ss:
    {name: FD NOTIFICATION from the SS, rebuilt: true, derives: [fd-notification, signalling-protection-from-ss]}
