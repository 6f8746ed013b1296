# The SIP messages of the sign-in, as the official suite implements them. Tables with a word for a name are ours.
format: mcverdict-rules/1
document: TS 36.579-1

conditions:
  SIP_REGISTER_INITIAL: {text: The REGISTER before the challenge}
  CONFIG: {text: The subscription to the configuration management server}
  GROUPCONFIG: {text: A request to the group management server}

tables:
  sign-in-sip-request:
    name: A UE's SIP request in the sign-in
    shared: true
    basis: suite
    rows:
      header/P-Access-Network-Info/utran-cell-id-3gpp:
        {is: present, if: {header/P-Access-Network-Info: present}, finding: P-Access-Network-Info lacks the cell's identity}
      header/P-Access-Network-Info[1]:
        {matches: "3[Gg][Pp][Pp]-.+", optional: true, finding: P-Access-Network-Info names no 3GPP access type}

  5.5.2.13-1:
    name: SIP REGISTER from the UE
    basis: suite
    derives: [sip-first-request, sign-in-sip-request, ipsec-algorithms]
    rows:
      request-uri: {is: {template: "sip:{px_MCX_SIP_HomeDomain_A}"}, finding: The Request-URI is not the home domain}
      header/Via: {count: 1}
      header/From:
        - any-of:
            - {is: px_MCX_SIP_PublicUserId_A_1}
            - {
                matches: &from-imsi "sip:\\d{14,15}@ims\\.mnc\\d{3}\\.mcc\\d{3}\\.3gppnetwork\\.org",
                name: an identity made from the IMSI,
              }
          if: {pixit/px_MCX_SIP_PublicUserId_A_1: present, pixit/px_MCX_SIP_RegistrationWithTemporaryIdentities: absent}
          finding: From is not the public user identity
        - is: px_MCX_SIP_PublicUserId_A_1
          if: {pixit/px_MCX_SIP_RegistrationWithTemporaryIdentities: [present, false]}
          finding: From is not the public user identity
        - matches: *from-imsi
          if: {pixit/px_MCX_SIP_RegistrationWithTemporaryIdentities: [present, true]}
          finding: From is not an identity made from the IMSI
      header/To: {same-as: header/From, finding: To is not the identity in From}
      header/Route: absent
      header/Contact: {table: contact-in-register}
      header/Expires: {is: 600000, if: {header/Contact/expires: absent}}
      header/Supported: [{includes: path}, {includes: timer}]
      header/Require: {includes: sec-agree}
      header/Proxy-Require: {includes: sec-agree}
      header/P-Access-Network-Info: present
      header/Security-Client[=ipsec-3gpp][alg=hmac-sha-1-96][1]:
        finding: Security-Client does not offer ipsec-3gpp with hmac-sha-1-96
        rows:
          spi-c: present
          spi-s: {none-of: [{same-as: spi-c}], finding: Security-Client has the same SPI for both directions}
          port-c: present
          port-s: present
          prot: {is: esp, optional: true}
          mod: {is: trans, optional: true}
      header/Security-Verify: {is: absent, when: SIP_REGISTER_INITIAL}
      header/Authorization: Digest
      header/Authorization/username: px_MCX_SIP_PrivateUserId_A
      header/Authorization/realm: px_MCX_SIP_HomeDomain_A
      header/Authorization/uri: {same-as: request-uri}
      header/Authorization/nonce: {matches: "(?:)", when: SIP_REGISTER_INITIAL, finding: The first REGISTER's nonce is not empty}
      header/Authorization/response:
        - present
        - {matches: "(?:)", when: SIP_REGISTER_INITIAL, finding: The first REGISTER's Digest response is not empty}
      header/Authorization/response/check:
        one-of: [{text: valid}, not checked]
        unless: SIP_REGISTER_INITIAL
        clause: RFC 3310 3.3
        finding: The Digest response does not follow from the USIM's RES
      header/Authorization/algorithm: {is: AKAv1-MD5, unless: SIP_REGISTER_INITIAL}
      header/Authorization/qop: {is: auth, unless: SIP_REGISTER_INITIAL}
      header/Authorization/nc: {is: "00000001", unless: SIP_REGISTER_INITIAL}
      header/Authorization/cnonce: {is: present, unless: SIP_REGISTER_INITIAL}
      body:
        - {is: absent, when: SIP_REGISTER_INITIAL}
        - {table: register-body, optional: true}

  second-register:
    name: The REGISTER that answers the challenge
    basis: suite
    source: TS 36.579-1 Table 5.5.2.13-1
    derives: 5.5.2.13-1
    rows:
      header/From: {same-as: step ./1, finding: From is not the identity of the first REGISTER}
      header/CSeq/number: {is: {same-as: step ./1, plus: 1}, finding: CSeq is not one more than in the first REGISTER}
      header/Authorization/nonce: {same-as: "step ./2:header/WWW-Authenticate/nonce"}
      header/Authorization/opaque: {copies: "step ./2:header/WWW-Authenticate/opaque"}
      header/Security-Verify:
        same-as: step ./2:header/Security-Server
        if: {step ./2:header/Security-Server: present}
        finding: Security-Verify does not repeat the Security-Server of the 401
        rows:
          alg: {copies: "step ./2:header/Security-Server/alg"}
          ealg: {copies: "step ./2:header/Security-Server/ealg"}
          prot: {copies: "step ./2:header/Security-Server/prot"}
          mod: {copies: "step ./2:header/Security-Server/mod"}
          spi-c: {copies: "step ./2:header/Security-Server/spi-c"}
          spi-s: {copies: "step ./2:header/Security-Server/spi-s"}
          port-c: {copies: "step ./2:header/Security-Server/port-c"}
          port-s: {copies: "step ./2:header/Security-Server/port-s"}
          q: {copies: "step ./2:header/Security-Server/q"}
      # SIP in clear means a capture from behind IPsec, unless it goes to the unprotected port or its answer is in ESP.
      ip/destination-port:
        none-of: [{same-as: "step ./1:ip/destination-port"}]
        if:
          {
            ipsec: absent,
            step ./2:header/Security-Server/port-s: [present, {none-of: [{same-as: "step ./1:ip/destination-port"}]}],
          }
        finding: The REGISTER is sent outside IPsec, to the SS's unprotected port
      ipsec: {is: present, if: {step ./4:ipsec: present}, finding: &outside-ipsec The request is sent outside IPsec}
      header/Contact/uri/port:
        one-of: &protected-port [{same-as: "self:header/Security-Client/port-s"}]
        if: {step ./2:header/Security-Server: present, header/Contact/uri/gr: absent}
        finding: Contact lacks the UE's protected server port
      header/Via[1]/sent-by/port:
        one-of: *protected-port
        if: {step ./2:header/Security-Server: present, transport: UDP}
        finding: Via lacks the UE's protected server port

  # The 401 shows the lab's two algorithms, in the entry that it prefers.
  ipsec-algorithms:
    name: The IPsec algorithms that the UE must offer
    shared: true
    basis: suite
    rows:
      header/Security-Client[alg=hmac-sha-1-96][ealg=des-ede3-cbc]:
        if: {"step ./2:header/Security-Server[q=0.9][alg=hmac-sha-1-96][ealg=des-ede3-cbc]": present}
        finding: &not-offered Security-Client does not offer the algorithms that the SS uses
        is: present
      header/Security-Client[alg=hmac-sha-1-96][ealg=aes-cbc]:
        if: {"step ./2:header/Security-Server[q=0.9][alg=hmac-sha-1-96][ealg=aes-cbc]": present}
        finding: *not-offered
        is: present
      header/Security-Client[alg=hmac-md5-96][ealg=des-ede3-cbc]:
        if: {"step ./2:header/Security-Server[q=0.9][alg=hmac-md5-96][ealg=des-ede3-cbc]": present}
        finding: *not-offered
        is: present
      header/Security-Client[alg=hmac-md5-96][ealg=aes-cbc]:
        if: {"step ./2:header/Security-Server[q=0.9][alg=hmac-md5-96][ealg=aes-cbc]": present}
        finding: *not-offered
        is: present
      header/Security-Client[alg=hmac-md5-96]:
        if: {"step ./2:header/Security-Server[q=0.9][alg=hmac-md5-96]": present}
        finding: *not-offered
        is: present

  contact-in-register:
    name: The Contact of a REGISTER
    shared: true
    basis: suite
    rows:
      uri: {is: present, finding: Contact holds no SIP URI}
      # Another address fails only where the capture shows that no address translation lies in between.
      uri/address:
        same-as: self:ip/source
        optional: true
        if: {"self:header/Via[1]/sent-by/address": {same-as: "self:ip/source"}}
        finding: Contact names another address than the UE's
      expires: {is: 600000, optional: true}
      text: {is: present, finding: Contact lacks the feature tag text}
      # The ICSIs may share one parameter (RFC 3840 9), or have one each, as the suite looks for them.
      +g.3gpp.icsi-ref:
        - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}
        - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds", if: &sds {pixit/pc_MCData_SDS: true}}
        - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd", if: &fd {pixit/pc_MCData_FD: true}}
        - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.ipconn", if: &ipconn {pixit/pc_MCData_IPCONN: true}}
      +g.3gpp.icsi-ref/unencoded: &encoded {is: absent, finding: The ICSI in Contact is not percent-encoded}
      +g.3gpp.mcdata.sds: {is: present, if: *sds}
      +g.3gpp.mcdata.fd: {is: present, if: *fd}
      +g.3gpp.mcdata.ipconn: {is: present, if: *ipconn}

  register-challenge:
    name: SIP 401 (Unauthorized) to a REGISTER
    basis: suite
    source: TS 36.579-1 Table 5.3.2.4.1-1 step 2
    derives: sip-response
    stimulus: true
    rows:
      header/WWW-Authenticate:
        is: Digest
        rows: {realm: px_MCX_SIP_HomeDomain_A, nonce: present, algorithm: AKAv1-MD5, qop: auth}

  service-request:
    name: A PUBLISH or SUBSCRIBE of the sign-in
    shared: true
    basis: suite
    derives: [sip-first-request-from-ue, sec-agree, sign-in-sip-request]
    rows:
      ipsec: {is: present, if: {register: present, register:ipsec: present}, finding: *outside-ipsec}
      header/Content-Type: multipart/mixed

  5.5.2.11-1:
    name: SIP PUBLISH from the UE, with the service settings
    basis: suite
    derives: service-request
    rows:
      request-uri: px_MCData_PublicServiceId
      header/Event: [poc-settings, &no-parameters {closed: true, optional: true}]
      header/Expires: 4294967295
      header/P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata
      body: {table: publish-body}

  5.5.2.14-1:
    name: SIP SUBSCRIBE from the UE, to documents
    basis: suite
    derives: service-request
    rows:
      request-uri:
        - {is: {template: "sip:cms.{px_MCX_DomainName_Organization_A}"}, when: CONFIG}
        - {is: {template: "sip:subscription-proxy.gms.{px_MCX_DomainName_Organization_A}"}, when: GROUPCONFIG}
      header/Event: [xcap-diff, *no-parameters]
      header/Expires: present
      header/Accept: application/xcap-diff+xml
      # These servers are common to all MC services, and are addressed as MCPTT's also by an MCData client.
      header/P-Preferred-Service: &mcptt "urn:urn-7:3gpp-service.ims.icsi.mcptt"
      header/Contact:
        rows:
          uri: {is: present, finding: Contact holds no SIP URI}
          uri/port:
            - one-of: [{same-as: "security-offer:header/Security-Client/port-s"}]
              if: {uri/gr: absent, security-offer: present}
              finding: Contact lacks the UE's protected server port
            - {is: absent, if: {uri/gr: present}, finding: A GRUU in Contact has a port}
          +g.3gpp.icsi-ref: {includes: *mcptt}
          +g.3gpp.icsi-ref/unencoded: *encoded
      body: {table: subscribe-body}

  5.5.2.8-1:
    name: SIP NOTIFY from the SS, on documents
    basis: suite
    derives: sip-request
    rows:
      header/Subscription-State: {is: active, stimulus: true}
      body/xcap-diff: {stimulus: true, rows: {encrypted-data: {table: 5.5.13.2-2, stimulus: false}}}
      body/signatures: {table: 5.5.13.1-2}
