# Rows that several SIP default tables have in common. The names of these tables are ours. A finding cites the
# numbered table that uses the row, unless the row names a source of its own.
format: mcverdict-rules/1
document: TS 36.579-1

lists:
  # The official suite looks for these parts in every multipart body, and wants none of them in an MCData request.
  other-mc-bodies:
    - application/vnd.3gpp.mcvideo-info+xml
    - application/vnd.3gpp.mcvideo-location-info+xml
    - application/vnd.3gpp.mcdata-affiliation-command+xml
    - application/simple-filter+xml
    - application/pidf+xml

tables:
  sip-message:
    name: Any SIP message
    shared: true
    basis: suite
    rows:
      version: SIP/2.0
      header/Content-Type: {is: present, if: {body: present}, basis: core, source: RFC 3261 20.15}
      header/Content-Length:
        - {is: present, if: {transport: &stream {one-of: [TCP, TLS]}, body: present}, stimulus: true}
        - {is: present, if: {transport: *stream, body: absent}, basis: should, source: RFC 3261 18.3}

  sip-request:
    name: Any SIP request
    shared: true
    basis: suite
    derives: sip-message
    # What a response must copy is part of the stimulus.
    rows:
      header/Via[1]:
        stimulus: true
        rows:
          protocol: {is: SIP/2.0, stimulus: false}
          # A capture behind a TLS terminator shows TCP where the sender used TLS.
          transport: {one-of: [{same-as: "self:transport"}, TLS], stimulus: false}
          branch: [{starts-with: z9hG4bK}, {is: fresh, basis: should, source: RFC 3261 8.1.1.7}]
      header/From: {stimulus: true, rows: {tag: present}}
      header/To: {is: present, stimulus: true}
      header/Call-ID: {is: present, stimulus: true}
      header/CSeq:
        stimulus: true
        rows:
          number: {at-most: 2147483647, basis: should, source: RFC 3261 8.1.1.5}
          method: {same-as: "self:method"}
      header/Max-Forwards: [{at-least: 1}, {at-most: 255, optional: true}]

  sip-first-request:
    name: A SIP request outside a dialog
    shared: true
    basis: suite
    derives: sip-request
    rows:
      header/To/tag: {is: absent, stimulus: true}

  # A value that the SS gave at registration is compared only where the capture shows that registration.
  sip-first-request-from-ue:
    name: A UE's SIP request outside a dialog
    shared: true
    basis: suite
    derives: sip-first-request
    rows:
      header/Via: {count: 1}
      header/To:
        any-of:
          - {same-as: request-uri}
          - {path: request-uri/without-parameters, same-as: header/To}
        finding: To is not the Request-URI
      header/From:
        - present
        - same-as: register-response:header/P-Associated-URI[1]
          if: {register-response: present, register-response:header/P-Associated-URI: present}
          finding: From is not the registered public user identity
        - is: px_MCX_SIP_PublicUserId_A_1
          if:
            register-response: {any-of: [{is: absent}, {path: "register-response:header/P-Associated-URI", is: absent}]}
          finding: From is not the public user identity
      header/P-Preferred-Identity: {same-as: header/From, optional: true}
      header/Route: present
      header/Route[1]/uri/lr: {is: present, if: {header/Route: present}, finding: The first Route lacks lr}
      header/Route[1]/uri/address:
        same-as: register:ip/destination
        optional: true
        # Behind an address translation the packets do not show the address that the UE sent to.
        if:
          register: present
          register:header/Via[1]/sent-by/address: {same-as: "register:ip/source", optional: true}
          register:header/Route[1]/uri/address: {same-as: "register:ip/destination", optional: true}
          register-response:header/Path[1]/uri/address: {same-as: "register:ip/destination", optional: true}
        finding: The first Route is not the P-CSCF
      header/Route[1]/uri/port:
        one-of: [{same-as: "security-agreement:header/Security-Server/port-s"}]
        if: {security-agreement: present, header/Route: present}
        finding: The first Route lacks the P-CSCF's protected server port
      header/Route[2-]/uri/host:
        copies: register-response:header/Service-Route/uri/host
        if: &routed {register-response: present, header/Route: present}
        finding: After the P-CSCF, Route is not the Service-Route of the registration
      header/Route[2-]/uri/port: {copies: "register-response:header/Service-Route/uri/port", if: *routed}
      header/Route[2-]/uri/lr: {copies: "register-response:header/Service-Route/uri/lr", if: *routed}
      header/P-Access-Network-Info: present

  sip-request-in-dialog:
    name: A request within a dialog
    shared: true
    basis: suite
    derives: sip-request
    stimulus: true
    rows:
      request-uri: {same-as: dialog/remote-target}
      header/Call-ID: {same-as: invite}
      header/From: [{same-as: invite}, {same-as: "invite:header/To", when: BY_CALLEE}]
      header/From/tag: [{same-as: invite}, {same-as: "invite-response:header/To/tag", when: BY_CALLEE}]
      header/To: [{same-as: invite}, {same-as: "invite:header/From", when: BY_CALLEE}]
      header/To/tag: [{same-as: invite-response}, {same-as: "invite:header/From/tag", when: BY_CALLEE}]

  sip-response:
    name: Any final SIP response
    shared: true
    basis: suite
    derives: sip-message
    stimulus: true
    rows:
      header/Via: {same-as: request}
      header/Via/branch: {same-as: request}
      header/From: {same-as: request}
      header/From/tag: {same-as: request}
      header/To: {same-as: request}
      header/To/tag:
        - {is: present, if: {request:header/To/tag: absent}}
        - {same-as: request, if: {request:header/To/tag: present}}
      header/Call-ID: {same-as: request}
      header/CSeq/number: {same-as: request}
      header/CSeq/method: {same-as: request}

  sec-agree:
    name: An INVITE or a BYE of a UE that uses IPsec
    shared: true
    basis: suite
    rows:
      header/Require:
        includes: sec-agree
        if: &ipsec {ipsec: {any-of: [{is: present}, {path: security-agreement, is: present}]}}
      header/Proxy-Require: {includes: sec-agree, if: *ipsec}
      header/P-Access-Network-Info: {is: present, if: *ipsec}
      header/Security-Verify:
        - {is: present, if: *ipsec}
        - same-as: security-agreement:header/Security-Server
          optional: true
          if: {security-agreement: present}
          finding: Security-Verify does not repeat the Security-Server of the registration
          rows:
            alg: {copies: "security-agreement:header/Security-Server/alg"}
            ealg: {copies: "security-agreement:header/Security-Server/ealg"}
            prot: {copies: "security-agreement:header/Security-Server/prot"}
            mod: {copies: "security-agreement:header/Security-Server/mod"}
            spi-c: {copies: "security-agreement:header/Security-Server/spi-c"}
            spi-s: {copies: "security-agreement:header/Security-Server/spi-s"}
            port-c: {copies: "security-agreement:header/Security-Server/port-c"}
            port-s: {copies: "security-agreement:header/Security-Server/port-s"}
            q: {copies: "security-agreement:header/Security-Server/q"}
      header/Via[1]/sent-by/port:
        one-of: [{same-as: "security-offer:header/Security-Client/port-s"}]
        if: {security-agreement: present}
        finding: Via lacks the UE's protected server port

  contact-of-ue:
    name: The Contact of a UE's INVITE, or of its 200 to one
    shared: true
    basis: suite
    rows:
      uri: {is: present, finding: Contact holds no SIP URI}
      # Another address fails only where the capture shows that no address translation lies in between.
      uri/address:
        - same-as: self:ip/source
          optional: true
          if: {uri/gr: absent, self:method: present, "self:header/Via[1]/sent-by/address": {same-as: "self:ip/source"}}
          finding: Contact names another address than the UE's
        - same-as: self:ip/source
          optional: true
          if:
            uri/gr: absent
            self:status: present
            self:body/sdp/origin/address: {same-as: "self:ip/source"}
          finding: Contact names another address than the UE's
      +g.3gpp.mcdata.sds: {is: present, unless: MCDATA_FD}
      +g.3gpp.mcdata.fd: {is: present, when: MCDATA_FD}
      +g.3gpp.icsi-ref:
        - {includes: &sds "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
        - {includes: &fd "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd", when: MCDATA_FD}
      +g.3gpp.icsi-ref/unencoded: {is: absent, finding: The ICSI in Contact is not percent-encoded}
      text: {is: present, finding: Contact lacks the feature tag text}

  # An INVITE, which sets SDS_SESSION, is for SDS unless it is said to be for FD.
  service-from-ue:
    name: The service that a UE's request asks for
    shared: true
    basis: suite
    rows:
      header/Accept-Contact: {count: 2, when: [MCDATA_SDS, MCDATA_FD, SDS_SESSION]}
      header/Accept-Contact[+g.3gpp.mcdata.sds]:
        {
          when: &for-sds [MCDATA_SDS, SDS_SESSION],
          unless: MCDATA_FD,
          closed: true,
          rows: &required {require: present, explicit: present},
        }
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        {when: *for-sds, unless: MCDATA_FD, closed: true, rows: *required}
      header/Accept-Contact[+g.3gpp.mcdata.fd]: {when: MCDATA_FD, closed: true, rows: *required}
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]:
        {when: MCDATA_FD, closed: true, rows: *required}
      header/Accept-Contact[+g.3gpp.icsi-ref/unencoded]: {is: absent, finding: The ICSI in Accept-Contact is not percent-encoded}
      header/P-Preferred-Service:
        - {is: *sds, when: *for-sds, unless: MCDATA_FD}
        - {is: *fd, when: MCDATA_FD}

  sds-service-from-ss:
    name: The service in a request of the SS
    shared: true
    basis: suite
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.sds]: {when: *for-sds, unless: MCDATA_FD, rows: *required}
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        {when: *for-sds, unless: MCDATA_FD, rows: *required}
      header/Accept-Contact[+g.3gpp.mcdata.fd]: {when: MCDATA_FD, rows: *required}
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd]: {when: MCDATA_FD, rows: *required}
      # The official suite's INVITE has no service header.
      header/P-Asserted-Service:
        - {when: MCDATA_SDS, unless: SDS_SESSION, any-of: [{includes: *sds}, {path: header/P-Preferred-Service, includes: *sds}]}
        - {when: MCDATA_FD, unless: SDS_SESSION, any-of: [{includes: *fd}, {path: header/P-Preferred-Service, includes: *fd}]}

  message-bodies:
    name: The binary parts of a MESSAGE
    shared: true
    basis: suite
    stimulus: true
    rows:
      body/signalling: {is: present, when: MCDATA_SIGNALLING}
      body/payload: {is: present, when: MCDATA_PAYLOAD}

  multipart-from-ue:
    name: The body of a UE's INVITE or MESSAGE
    shared: true
    basis: suite
    derives: signed-parts
    rows:
      header/Content-Type: [multipart/mixed, {closed: true, optional: true}]
      header/Content-Type/boundary: ignored
      body/resource-lists:
        - absent
        - {table: 5.5.3.3.1-3, when: [RESOURCE_LISTS, MCD_1to1]}
      body/location-info: absent
      body/mcptt-info: absent
      body/poc-settings: absent
      body/xml: {none-of: [{list: other-mc-bodies}], optional: true}
