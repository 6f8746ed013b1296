# The official suite has no MCData SDP, and we do not hold these tables. They are rebuilt, and each row cites its clause.
# The core text was read for an SDS session. For a standalone SDS and a file, only the RFCs' rows can fail a UE.
format: mcverdict-rules/1
document: TS 36.579-1

tables:
  sdp:
    name: Any SDP
    rebuilt: true
    source: RFC 8866 5
    rows:
      version: 0
      origin: present
      session-name: present
      timing: present

  5.5.3.1.1-3:
    name: SDP from the UE
    rebuilt: true
    derives: sdp
    rows:
      origin/nettype: {is: IN, basis: recalled, source: Recalled default}
      origin/addrtype: {one-of: [IP4, IP6], basis: recalled, source: Recalled default}
      media[=message]:
        - when: SDP_OFFER
          unless: &one-way [STANDALONE_SDS, MCDATA_FD]
          source: TS 24.282 9.2.4.2.1 item 1
          rows:
            port: {at-least: 1, source: TS 24.282 9.2.4.2.1 item 1 a}
            protocol: {one-of: &msrp [TCP/MSRP, TCP/TLS/MSRP], source: TS 24.282 9.2.4.2.1 item 1 b}
            format: &any-format {is: "*", source: RFC 4975 8.1}
            connection: &connection {is: present, source: RFC 8866 5.7}
            direction: {is: sendrecv, source: TS 24.282 9.2.4.2.1 item 1 c}
            path:
              - {is: valid, source: TS 24.282 9.2.4.2.1 item 1 d}
              - {starts-with: msrp, source: TS 24.282 9.2.4.2.1 item 1 d}
            accept-types:
              - {includes: application/vnd.3gpp.mcdata-signalling, source: TS 24.282 9.2.4.2.1 item 1 e}
              - {includes: application/vnd.3gpp.mcdata-payload, source: TS 24.282 9.2.4.2.1 item 1 e}
            setup: {is: actpass, source: TS 24.282 9.2.4.2.1 item 1 f}
        - unless: [SDP_OFFER, STANDALONE_SDS, MCDATA_FD]
          source: TS 24.282 9.2.4.2.2 item 1
          rows:
            port: {at-least: 1, source: TS 24.282 9.2.4.2.2 item 1 a}
            protocol: {same-as: request, source: TS 24.282 9.2.4.2.2 item 1 b}
            format: *any-format
            connection: *connection
            direction: {is: sendrecv, source: TS 24.282 9.2.4.2.2 item 1 c}
            path:
              - {is: valid, source: TS 24.282 9.2.4.2.2 item 1 d}
              - {starts-with: msrp, source: TS 24.282 9.2.4.2.2 item 1 d}
              - {none-of: [{same-as: request}], source: TS 24.282 9.2.4.2.2 item 1 d}
            accept-types:
              - {includes: application/vnd.3gpp.mcdata-signalling, source: TS 24.282 9.2.4.2.2 item 1 e}
              - {includes: application/vnd.3gpp.mcdata-payload, source: TS 24.282 9.2.4.2.2 item 1 e}
            setup:
              - {one-of: [active, passive], source: TS 24.282 9.2.4.2.2 item 1 f}
              - {is: passive, if: {request:body/sdp/media/setup: active}, source: RFC 4145 4.1}
        - {when: *one-way, source: RFC 4975 8.1, table: one-way-media}

  one-way-media:
    name: The UE's media section for a standalone SDS or a file
    rebuilt: true
    basis: impl
    source: MCData clients
    rows:
      port: {at-least: 1, basis: core, source: RFC 4975 8.1}
      protocol:
        - {one-of: *msrp, basis: core, source: RFC 4975 8.1}
        - {same-as: request, unless: SDP_OFFER}
      format: {is: "*", basis: core, source: RFC 4975 8.1}
      connection: {is: present, basis: core, source: RFC 8866 5.7}
      direction:
        - {is: sendonly, when: SDP_OFFER}
        - {is: recvonly, unless: SDP_OFFER, basis: core, source: "RFC 3264 6.1, RFC 5547 8.3.1"}
      path:
        - {is: valid, basis: core, source: RFC 4975 8.2}
        - {starts-with: msrp, basis: core, source: RFC 4975 8.2}
      accept-types:
        - {is: present, basis: core, source: RFC 4975 8.6}
        - {includes: application/vnd.3gpp.mcdata-signalling}
        - {includes: application/vnd.3gpp.mcdata-payload, unless: MCDATA_FD}
      setup:
        - {is: actpass, when: SDP_OFFER}
        - {one-of: [active, passive], unless: SDP_OFFER, basis: core, source: RFC 6135 4.2}
        - {is: passive, unless: SDP_OFFER, if: {request:body/sdp/media/setup: active}, basis: core, source: RFC 4145 4.1}
      file-selector:
        when: MCDATA_FD
        rows:
          name: &copied [{is: present, when: SDP_OFFER}, {copies: request, unless: SDP_OFFER, source: RFC 5547 8.3.1}]
          type: *copied
          size: *copied
          hash: {is: present, when: SDP_OFFER}

  5.5.3.1.2-3:
    name: SDP from the SS
    rebuilt: true
    derives: sdp
    rows:
      media[=message]:
        stimulus: true
        source: RFC 4975 8.1
        rows:
          port: {at-least: 1}
          protocol:
            - {one-of: *msrp, when: SDP_OFFER}
            - {same-as: request, unless: SDP_OFFER}
          connection: *connection
          direction:
            - {is: sendrecv, optional: true, unless: *one-way, source: RFC 3264 6.1}
            - {is: sendonly, when: *one-way, if: {self:method: present}, source: RFC 3264 5.1}
            - {none-of: [sendonly, inactive], optional: true, when: *one-way, unless: SDP_OFFER, source: RFC 3264 6.1}
          path: {is: valid, source: RFC 4975 8.2}
          accept-types:
            - source: RFC 4975 8.6
              unless: MCDATA_FD
              any-of: [{includes: application/vnd.3gpp.mcdata-signalling}, {includes: "application/*"}, {includes: "*"}]
            - source: RFC 4975 8.6
              unless: MCDATA_FD
              any-of: [{includes: application/vnd.3gpp.mcdata-payload}, {includes: "application/*"}, {includes: "*"}]
          setup: {one-of: [active, actpass], when: SDP_OFFER, source: RFC 6135 4.2}
          file-selector: {is: present, when: MCDATA_FD, if: {self:method: present}, source: RFC 5547 8.2.1}
