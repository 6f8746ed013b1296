# Setting up and releasing a call, and the MSRP transfers within it. TS 36.579-1 has such generic procedures, but we
# hold neither their text nor their numbers, so the names and labels are ours.
format: mcverdict-rules/1
document: TS 36.579-1

lists:
  call-types: [one-to-one-sds, group-sds, one-to-one-sds-session, group-sds-session, one-to-one-fd, group-fd]

procedures:
  call-from-ue:
    name: The UE sets up a call
    steps:
      - {id: 1, from: UE, message: SIP INVITE, table: invite-from-ue, known-by: &with-info {body/mcdata-info: present}}
      - {id: 2, from: SS, message: SIP 200, answers: 1, table: answer-from-ss, conditions: INVITE-RSP}
      - {id: 3, from: UE, message: SIP ACK, answers: 2, table: 5.5.2.1.1-1}
    # A call is another test case's where its request type and one more trait both say so. One fault alone leaves both
    # test cases in question, and the SS's later messages decide.
    recognise:
      signs:
        - name: a request from the UE with a request type
          if: {step ./1:body/mcdata-info/mcdata-Params/request-type: present}
        - name: an INVITE from the UE that names a group
          if: {step ./1:method: INVITE, step ./1:body/mcdata-info/mcdata-Params/mcdata-request-uri: present}
        - {name: an INVITE from the UE that names a user, if: {step ./1:method: INVITE, step ./1:body/resource-lists: present}}
      other-services:
        - {name: another request than an INVITE, if: {step ./1:method: {none-of: [INVITE]}}}
        - name: a call to a group
          when: MCD_1to1
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type:
              &not-one-to-one {none-of: [one-to-one-sds, one-to-one-sds-session, one-to-one-fd], optional: true}
            step ./1:body/mcdata-info/mcdata-Params/mcdata-request-uri: present
        - name: a call to one user
          when: MCD_grp
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type:
              &not-group {none-of: [group-sds, group-sds-session, group-fd], optional: true}
            step ./1:body/resource-lists: present
        - &for-file
          name: a call for a file
          unless: MCDATA_FD
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type: {one-of: [group-fd, one-to-one-fd], optional: true}
            step ./1:header/Accept-Contact[+g.3gpp.mcdata.fd]: present
        - &for-sds
          name: a call for short data
          when: MCDATA_FD
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type: {none-of: [group-fd, one-to-one-fd], optional: true}
            step ./1:header/Accept-Contact[+g.3gpp.mcdata.sds]: present
        - &session
          name: a session in both directions
          when: STANDALONE_SDS
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type: {none-of: [group-sds, one-to-one-sds], optional: true}
            step ./1:body/sdp/media/direction: {is: sendrecv, optional: true}
        - &one-way
          name: a call in one direction
          unless: [STANDALONE_SDS, MCDATA_FD]
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type:
              {none-of: [group-sds-session, one-to-one-sds-session], optional: true}
            step ./1:body/sdp/media/direction: sendonly
        - &other-kind
          name: a call of a kind that no shipped test case has
          if:
            {
              step ./1:body/mcdata-info/mcdata-Params/request-type:
                [{one-of: [{list: request-types}]}, {none-of: [{list: call-types}]}],
            }

  call-to-ue:
    name: The UE accepts a call
    steps:
      - {id: 1, from: SS, message: SIP INVITE, table: invite-from-ss, known-by: *with-info}
      - {id: 2, from: UE, message: SIP 200, answers: 1, table: 5.5.2.17.1.1-1, conditions: INVITE-RSP}
      - {id: 3, from: SS, message: SIP ACK, answers: 2, table: 5.5.2.1.2-1}
    recognise:
      signs:
        - {name: an INVITE to the UE with MCData-Info, if: {step ./1:method: INVITE, step ./1:body/mcdata-info: present}}
      other-services:
        - name: a call from a group
          when: MCD_1to1
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type: *not-one-to-one
            step ./1:body/mcdata-info/mcdata-Params/mcdata-calling-group-id: present
        - name: a call from one user
          when: MCD_grp
          if:
            step ./1:body/mcdata-info/mcdata-Params/request-type: *not-group
            step ./1:body/mcdata-info/mcdata-Params/mcdata-calling-group-id: absent
        - *for-file
        - *for-sds
        - *session
        - *one-way
        - *other-kind

  binding-by-ue:
    name: The UE binds the MSRP connection
    steps:
      - {
          id: 1,
          text: &binds "empty, to bind the connection",
          from: UE,
          message: MSRP SEND,
          table: binding-by-ue,
          known-by: &empty {body: absent},
        }
      - {id: 2, from: SS, message: MSRP 200, answers: 1, table: 5.5.12.2.2-1}

  binding-by-active-end:
    name: The end that the UE's answer makes active binds the MSRP connection
    steps:
      - either:
          - if: {invite-response:body/sdp/media/setup: {none-of: [active]}}
            steps:
              - {id: 1, text: *binds, from: SS, message: MSRP SEND, table: binding-by-ss, known-by: *empty}
              - {id: 2, from: UE, message: MSRP 200, answers: 1, table: 5.5.12.2.1-1}
          - if: {invite-response:body/sdp/media/setup: active}
            steps:
              - {procedure: binding-by-ue}

  # The first step of each transfer takes a whole message, in one chunk or in several.
  msrp-sds-from-ue:
    name: The UE sends an SDS by MSRP
    steps:
      - id: 1
        from: UE
        message: MSRP SEND
        table: 5.5.12.1-1
        known-by: &sds {body/signalling/message-type: SDS SIGNALLING PAYLOAD}
      - &answer-of-ss {id: 2, from: SS, message: MSRP 200, answers: 1, table: 5.5.12.2.2-1}

  msrp-sds-to-ue:
    name: The UE receives an SDS by MSRP
    steps:
      - {id: 1, from: SS, message: MSRP SEND, table: 5.5.12.1.2-1, known-by: *sds}
      - &answer-of-ue {id: 2, from: UE, message: MSRP 200, answers: 1, table: 5.5.12.2.1-1}

  msrp-notification-from-ue:
    name: The UE sends a notification by MSRP
    steps:
      - id: 1
        from: UE
        message: MSRP SEND
        table: msrp-notification-from-ue
        known-by: &notification {body/signalling/message-type: SDS NOTIFICATION}
      - *answer-of-ss

  msrp-notification-to-ue:
    name: The UE receives a notification by MSRP
    steps:
      - {id: 1, from: SS, message: MSRP SEND, table: msrp-notification-from-ss, known-by: *notification}
      - *answer-of-ue

  msrp-file-from-ue:
    name: The UE sends a file by MSRP
    steps:
      - {id: 1, text: the file, from: UE, message: MSRP SEND, table: msrp-file-from-ue, known-by: &filled {data: present}}
      - *answer-of-ss

  msrp-file-to-ue:
    name: The UE receives a file by MSRP
    steps:
      - {id: 1, text: the file, from: SS, message: MSRP SEND, table: msrp-file-from-ss, known-by: *filled}
      - *answer-of-ue

  release-by-ue:
    name: The UE releases the call
    steps:
      - {id: 1, text: &releases releases the call, from: UE, message: SIP BYE, table: bye-from-ue}
      - {id: 2, from: SS, message: SIP 200, answers: 1, table: 5.5.2.17.1.2-1}

  release-by-ss:
    name: The SS releases the call
    steps:
      - {id: 1, text: *releases, from: SS, message: SIP BYE, table: 5.5.2.2.2-1}
      - {id: 2, from: UE, message: SIP 200, answers: 1, table: 5.5.2.17.1.1-1, conditions: BYE-RSP}

tables:
  invite-from-ue:
    name: SIP INVITE from the UE
    rebuilt: true
    derives: 5.5.2.5.1-1
    rows:
      body/sdp/media/key-mgmt: {table: 5.5.9.1-2A, optional: true, when: MCD_1to1}
      body/signalling:
        when: MCDATA_FD
        basis: purpose
        source: The test purpose, and TS 24.282 10.2.5.2.3
        table: fd-request-from-ue
        rows: {payload: {is: absent, basis: impl, source: MCData clients}}

  invite-from-ss:
    name: SIP INVITE from the SS
    rebuilt: true
    derives: 5.5.2.5.2-1
    rows:
      body/signalling: {when: MCDATA_FD, table: fd-request-from-ss, stimulus: true, source: TS 24.282 10.2.5.2.4}

  answer-from-ss:
    name: SIP 200 (OK) to the UE's INVITE
    rebuilt: true
    derives: 5.5.2.17.1.2-1
    basis: purpose
    source: The test purpose
    stimulus: true
    rows:
      body/sdp: {table: 5.5.3.1.2-3, rows: {"media[=message]/setup": passive}}

  bye-from-ue:
    name: SIP BYE from the UE
    rebuilt: true
    derives: 5.5.2.2.1-1
    rows:
      header/Reason/cause: {is: 200, when: [STANDALONE_SDS, MCDATA_FD], optional: true, basis: impl, source: MCData clients}

  binding-by-ss:
    name: Empty MSRP SEND from the SS
    rebuilt: true
    derives: 5.5.12.1.2-1
    conditions: EMPTY_SEND_REQ
    rows:
      peer-sdp:body/sdp/media[=message]/setup:
        {
          none-of: [active],
          optional: true,
          stimulus: true,
          finding: The SS binds the connection although the UE is the active end,
          source: RFC 6135 4.2,
        }

  binding-by-ue:
    name: Empty MSRP SEND from the UE
    rebuilt: true
    derives: 5.5.12.1-1
    conditions: EMPTY_SEND_REQ
    rows:
      own-sdp:body/sdp/media[=message]/setup:
        none-of: [passive]
        optional: true
        if: {"own-sdp:status": present}
        finding: The UE binds the connection although it is the passive end
        source: TS 24.582 6.1.2.3.1 item 4

  msrp-notification-from-ue:
    name: MSRP SEND with the UE's notification
    rebuilt: true
    derives: 5.5.12.1-1
    rows:
      header/Content-Type: {is: application/vnd.3gpp.mcdata-signalling, if: {data: present}, source: TS 24.582 6.1.2.5.3 item 2}
      body/signalling: {table: 5.5.3.8.3-1, source: TS 24.582 6.1.2.5.3 item 3}
      body/payload: {is: absent, source: TS 24.582 6.1.2.5.3 item 3}

  msrp-notification-from-ss:
    name: MSRP SEND with the SS's notification
    rebuilt: true
    derives: 5.5.12.1.2-1
    stimulus: true
    rows:
      header/Content-Type: {is: application/vnd.3gpp.mcdata-signalling, source: TS 24.582 6.1.2.5.3 item 2}
      body/signalling: {table: 5.5.3.8.4-1, source: TS 24.582 6.1.2.5.3 item 3}
      body/payload: {is: absent, source: TS 24.582 6.1.2.5.3 item 3}

  msrp-file-from-ue:
    name: MSRP SEND with the UE's file
    rebuilt: true
    derives: 5.5.12.1-1
    source: TS 24.582 7.1.2.1 item 1 b
    rows:
      header/Content-Type: {is: application/vnd.3gpp.mcdata-file, if: {data: present}}
      body/signalling: ignored
      body/payload: ignored
      body/file: {table: offered-file, optional: true}

  msrp-file-from-ss:
    name: MSRP SEND with the SS's file
    rebuilt: true
    derives: 5.5.12.1.2-1
    source: TS 24.582 7.1.3.1
    stimulus: true
    rows:
      header/Content-Type: application/vnd.3gpp.mcdata-file
      body/signalling: ignored
      body/payload: ignored
      body/file: {table: offered-file, optional: true}
      # Unlike an SDS of the default table, a file may come in chunks.
      header/Message-ID: {is: fresh, if: {chunk/number: 1}, source: RFC 4975 7.1.1}
      header/Byte-Range/start: {is: {same-as: "self:chunk/offset", plus: 1}, source: RFC 4975 7.1.1}
      header/Byte-Range/end: ignored
      header/Byte-Range/total: {one-of: ["*", {same-as: "self:chunk/message-size"}], source: RFC 4975 7.1.1}
      end-line/flag: {none-of: ["#"], source: "The test purpose, and RFC 4975 7.1"}

  # A receiver takes a file that differs from its a=file-selector for a failed transfer. Where the signalling is
  # protected the file may be too, and is then longer than the offer says.
  offered-file:
    name: The file against the offer
    rebuilt: true
    basis: purpose
    source: The test purpose, and RFC 5547 8.3.1
    stimulus: true
    rows:
      size:
        - at-least: {same-as: &size "invite:body/sdp/media/file-selector/size"}
          if: {"invite:body/sdp/media/file-selector/size": present, "invite:body/sdp/media/file-range": absent}
          finding: The file is shorter than the offer says
        - at-most: {same-as: *size}
          if: {"invite:body/sdp/media/file-selector/size": present, "invite:body/signalling/form": clear}
          finding: The file is longer than the offer says
        - at-most: {same-as: *size}
          if: {"invite:body/sdp/media/file-selector/size": present, "invite:body/signalling/form": {none-of: [clear]}}
          basis: should
          finding: The file is longer than the offer says, unless it is protected
      hash:
        includes: {same-as: "invite:body/sdp/media/file-selector/hash"}
        if:
          invite:body/sdp/media/file-selector/hash/algorithm: {any-of: [{includes: sha-1}, {includes: sha-256}]}
          invite:body/sdp/media/file-range: absent
          size: {any-of: [{same-as: *size}, {path: *size, is: absent}]}
        finding: The file has another hash than the offer says
