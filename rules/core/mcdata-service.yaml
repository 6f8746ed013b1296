# Service authorisation, affiliation and emergency alerts. These clauses are known from implementations, so all
# the rules give warnings, and in a test case the tables decide.
format: mcverdict-rules/1

core:
  authorisation/register:
    finding: A REGISTER for an MCData service lacks the base ICSI in its Contact
    message: SIP REGISTER
    from: client
    if:
      header/Contact/+g.3gpp.icsi-ref:
        any-of:
          - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
          - {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
    rows: {header/Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}}
    source: TS 24.282 7.2.1
    basis: impl
    in-check: "off"
  authorisation/info:
    finding: A request for authorisation has an access token and no client ID
    message: [SIP REGISTER, SIP PUBLISH]
    from: client
    if: {body/mcdata-info/mcdata-Params/mcdata-access-token: present}
    rows: {body/mcdata-info/mcdata-Params/mcdata-client-id: present}
    source: TS 24.282 7.2.1, 7.2.2
    basis: impl
    in-check: "off"
  authorisation/publish:
    finding: A PUBLISH for authorisation lacks the base ICSI, its event or its Expires
    message: SIP PUBLISH
    from: client
    if: {flow/procedure: authorisation}
    rows:
      header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}
      header/Event: poc-settings
      header/Expires: {one-of: [4294967295, 0]}
    source: TS 24.282 7.2.1A, 7.2.2
    basis: impl
    in-check: "off"
  authorisation/log-off:
    finding: A PUBLISH that logs off has no SIP-If-Match
    message: SIP PUBLISH
    from: client
    if:
      flow/procedure: authorisation
      header/Expires: 0
    rows: {header/SIP-If-Match: present}
    source: TS 24.282 7.3.5
    basis: impl
    in-check: "off"

  affiliation/request:
    finding: An affiliation request lacks the base ICSI, the user or its Expires
    message: [SIP PUBLISH, SIP SUBSCRIBE]
    from: client
    if:
      flow/procedure: affiliation
      flow/opens-procedure: "yes"
    rows:
      header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}
      body/mcdata-info/mcdata-Params/mcdata-request-uri: present
      header/Expires: {one-of: [4294967295, 0]}
    source: TS 24.282 8.2.2, 8.2.3
    basis: impl
    in-check: "off"
  affiliation/publish:
    finding: A PUBLISH that affiliates has no PIDF with its entity and its tuple
    message: SIP PUBLISH
    from: client
    if:
      flow/procedure: affiliation
      header/Expires: {at-least: 1}
    rows:
      body/xml/presence/@entity: present
      body/xml/presence/tuple/@id: present
    source: TS 24.282 8.2.2
    basis: impl
    in-check: "off"
  affiliation/group:
    finding: An affiliation does not name its group
    message: [SIP PUBLISH, SIP NOTIFY]
    each: body/xml/presence/tuple/status/affiliation
    if: {flow/procedure: affiliation}
    rows: {body/xml/presence/tuple/status/affiliation/@group: present}
    source: TS 24.282 8.2.2, 8.3.2.5
    basis: impl
    in-check: "off"
  affiliation/subscribe:
    finding: A SUBSCRIBE to the affiliation does not accept PIDF
    message: SIP SUBSCRIBE
    from: client
    if:
      flow/procedure: affiliation
      flow/opens-procedure: "yes"
    rows: {header/Accept: {includes: application/pidf+xml}}
    source: TS 24.282 8.2.3
    basis: impl
    in-check: "off"
  affiliation/status:
    finding: A notified affiliation has no known status
    message: SIP NOTIFY
    each: body/xml/presence/tuple/status/affiliation
    if: {flow/procedure: affiliation}
    rows:
      body/xml/presence/tuple/status/affiliation/@status: {one-of: [affiliating, affiliated, deaffiliating]}
    source: TS 24.282 8.3.2.5 item 3 d
    basis: impl
    in-check: "off"

  alert/request:
    finding: An alert lacks the base ICSI, the group or the client ID
    message: SIP MESSAGE
    from: client
    if: {flow/procedure: alert}
    rows:
      header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}
      header/Accept-Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata"}
      body/mcdata-info/mcdata-Params/mcdata-request-uri: present
      body/mcdata-info/mcdata-Params/mcdata-client-id: present
    source: TS 24.282 16.2.1.1, 16.2.1.2
    basis: impl
    in-check: "off"
  alert/location:
    finding: An alert has no location report
    message: SIP MESSAGE
    from: client
    if:
      flow/procedure: alert
      body/mcdata-info/mcdata-Params/alert-ind: "true"
    rows: {body/location-info: present}
    source: TS 24.282 16.2.1.1
    basis: impl
    in-check: "off"
  alert/to-members:
    finding: An alert to a member does not name its sender and its group
    message: SIP MESSAGE
    from: server
    to: client
    if:
      flow/procedure: alert
      body/mcdata-info/mcdata-Params/anyExt/alert-ind-rcvd: absent
    rows:
      body/mcdata-info/mcdata-Params/mcdata-calling-user-id: present
      body/mcdata-info/mcdata-Params/mcdata-calling-group-id: present
    source: TS 24.282 16.2.3
    basis: impl
    in-check: "off"

  mcdata/warning-form:
    finding: An MC warning does not have the warn-code 399
    message: SIP response
    if: {header/Warning/mc-code: present}
    rows:
      header/Warning[mc-code]/code: 399
    source: TS 24.282 4.9
    basis: impl
    in-check: "off"
