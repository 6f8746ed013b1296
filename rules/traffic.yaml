# Which requests can be a step's message. A response goes with its request.
format: mcverdict-rules/1

lists:
  # A request that has one of these, and not its test case's, belongs to another test case.
  request-types:
    - one-to-one-sds
    - group-sds
    - one-to-one-sds-session
    - group-sds-session
    - one-to-one-fd
    - group-fd
    - msf-disc-req
    - msf-disc-res
    - notify
    - one-to-one-ipconn
    - ad-hoc-group-sds
    - adhoc-group-sds-session
    - adhoc-group-fd-session
    - functional-alias-status-determination
    - fa-group-binding-req
    - store-comms-in-msgstore-ctrl-req
  services:
    - urn:urn-7:3gpp-service.ims.icsi.mcdata.sds
    - urn:urn-7:3gpp-service.ims.icsi.mcdata.fd

traffic:
  tolerated:
    - {name: registration and events, protocol: sip, methods: [REGISTER, SUBSCRIBE, NOTIFY, PUBLISH, REFER, INFO]}
    - {name: capability query, protocol: sip, methods: OPTIONS}
    - {name: provisional response acknowledged, protocol: sip, methods: PRACK}
    - {name: session refresh, protocol: sip, methods: UPDATE}
    - name: pre-established session
      protocol: sip
      methods: INVITE
      if: {body/mcdata-info/mcdata-Params/anyExt/pre-established-session-ind: "true"}
    - name: location reporting
      protocol: sip
      methods: MESSAGE
      if: {body/location-info: present, body/signalling: absent}
    - {name: MSRP report or authorisation, protocol: msrp, methods: [REPORT, AUTH]}
    - {name: off-network notification, protocol: monp, methods: SDS OFF-NETWORK NOTIFICATION}

  # MCData content is no background, whatever request carries it.
  never-tolerated:
    - {
        name: signalling message,
        protocol: sip,
        methods: &carriers [INFO, OPTIONS, UPDATE, PRACK, PUBLISH, NOTIFY, SUBSCRIBE, MESSAGE],
        if: {body/signalling: present},
      }
    - {name: data message, protocol: sip, methods: *carriers, if: {body/payload: present}}

  spare:
    - name: keep-alive
      protocol: msrp
      methods: SEND
      if: {data: absent, chunk/position: only}

  mcdata:
    - {name: signalling message, protocol: sip, if: {body/signalling: present}}
    - {name: data message, protocol: sip, if: {body/payload: present}}
    - {name: request type, protocol: sip, if: {body/mcdata-info/mcdata-Params/request-type: present}}
    - {name: preferred service, protocol: sip, if: {header/P-Preferred-Service: {includes: {list: services}}}}
    - {name: asserted service, protocol: sip, if: {header/P-Asserted-Service: {includes: {list: services}}}}
    - {name: feature tag, protocol: sip, if: {header/Accept-Contact/+g.3gpp.icsi-ref: {includes: {list: services}}}}
    - {name: off-network message, protocol: monp}
    - {name: upload, protocol: http, if: {body/mcdata-info: present}}
    - {name: upload, protocol: http, methods: [POST, PUT], if: {uri: px_MCData_MSF}}
    - {name: upload, protocol: http, if: {body/octet-stream: present, header/Host/host: px_MCData_MSF_Hostname}}
    # Its head is enough, where the capture lacks the body.
    - name: upload
      protocol: http
      methods: [POST, PUT]
      if:
        header/Host/host: px_MCData_MSF_Hostname
        header/Content-Type: {one-of: [multipart/mixed, application/octet-stream]}
