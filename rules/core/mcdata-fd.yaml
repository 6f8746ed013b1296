# File distribution by SIP and MSRP. The upload and the download are in http.yaml.
# A rule that is only "impl" is "in-check: off": there the test case's tables say what is wanted.
format: mcverdict-rules/1

core:
  fd/service:
    finding: An FD request lacks the FD feature tag or the FD ICSI in Accept-Contact or P-Preferred-Service
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [fd, fd-notification, fd-by-msrp, storage-discovery, deferred-list]}
      flow/opens-procedure: "yes"
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.fd][require][explicit]: present
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.fd][require][explicit]: present
      header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
    source: TS 24.282 6.2.4.1 item 2, 10.2.5.2.3
    basis: impl
    in-check: "off"
  fd/asserted-service:
    finding: A MESSAGE to a client lacks the FD ICSI in P-Asserted-Service or Accept-Contact, by which the client recognises it
    message: SIP MESSAGE
    from: server
    to: client
    if: {flow/procedure: {one-of: [fd, fd-notification]}}
    rows:
      header/P-Asserted-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
      header/Accept-Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
    source: TS 24.282 6.2.1.1
    in-check: "off"
  fd/discovery-answer:
    finding: The answer to a storage discovery does not give the storage function's URI
    message: SIP MESSAGE
    from: server
    to: client
    if: {flow/procedure: storage-discovery}
    rows: {body/mcdata-info/mcdata-Params/mcdata-controller-psi: present}
    source: TS 24.282 10.2.1.3.2
    in-check: "off"
  fd/request-type:
    finding: The request type of an FD request is missing, or is that of another procedure
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [fd, fd-by-msrp]}
      flow/opens-procedure: "yes"
    rows: {body/mcdata-info/mcdata-Params/request-type: {one-of: [group-fd, one-to-one-fd]}}
    source: TS 24.282 10.2.4.2.1, 10.2.5.2.3
    basis: impl
    in-check: "off"
  fd/one-to-one-target:
    finding: A one-to-one FD request has no resource list with its target
    message: SIP MESSAGE
    from: client
    if:
      flow/procedure: fd
      body/mcdata-info/mcdata-Params/request-type: one-to-one-fd
    rows: {body/resource-lists/list/entry: present}
    source: TS 24.282 10.2.4.2.1 item 2
  fd/group-identities:
    finding: A group FD request does not name the group and the client
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if: {body/mcdata-info/mcdata-Params/request-type: group-fd}
    rows:
      body/mcdata-info/mcdata-Params/mcdata-request-uri: present
      body/mcdata-info/mcdata-Params/mcdata-client-id: present
    source: TS 24.282 10.2.4.2.1 item 3 b
    basis: impl
    in-check: "off"
  fd/bodies:
    finding: An FD request does not have one signalling body with one FILEURL, and no payload body
    message: SIP MESSAGE
    if: {flow/procedure: fd}
    rows:
      body/signalling: {count: 1}
      body/signalling/payload: {count: 1}
      body/signalling/payload/content-type: FILEURL
      body/payload: absent
    source: TS 24.282 10.2.4.2.1, 6.2.2.2
    basis: impl
    in-check: "off"
  fd/deferred-list:
    finding: A client sends the response of the deferred list in place of its request
    message: SIP MESSAGE
    from: client
    if: {flow/procedure: deferred-list}
    rows: {body/signalling/message-type: DEFERRED DATA REQUEST}
    source: TS 24.282 11.3.2.1
    in-check: "off"
  fd/invite:
    finding: The INVITE for a file lacks the FD tags in Contact, or its FD SIGNALLING PAYLOAD has a Payload
    message: SIP INVITE
    from: client
    if:
      flow/procedure: fd-by-msrp
      flow/opens-procedure: "yes"
    rows:
      header/Contact/+g.3gpp.mcdata.fd: present
      header/Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"}
      body/signalling/message-type: FD SIGNALLING PAYLOAD
      body/signalling/payload: absent
    source: TS 24.282 10.2.5.2.3, 6.2.2.3
    basis: impl
    in-check: "off"
  fd/file-selector:
    finding: The SDP for a file has no a=file-selector
    message: [SIP INVITE, SIP 2xx to INVITE]
    if:
      flow/procedure: fd-by-msrp
      flow/opens-procedure: "yes"
      body/sdp/media[=message]/port: {at-least: 1}
    rows:
      body/sdp/media[=message]/file-selector: present
    source: TS 24.282 10.2.5.2.1 item 1 g, 10.2.5.2.2
    basis: impl
    in-check: "off"
  fd/transfer-id:
    finding: The answer does not repeat the offer's a=file-transfer-id
    message: SIP 2xx to INVITE
    if:
      flow/procedure: fd-by-msrp
      flow/opens-procedure: "yes"
      body/sdp: present
    rows:
      body/sdp/media[=message]/file-transfer-id: {same-as: request}
    source: RFC 5547 8.1
    in-check: "off"
  fd/file-type:
    finding: A file is sent under another Content-Type than application/vnd.3gpp.mcdata-file
    message: MSRP SEND
    from: client
    if:
      flow/procedure: fd-by-msrp
      header/Content-Type: present
    rows: {header/Content-Type: application/vnd.3gpp.mcdata-file}
    source: TS 24.582 7.1.2.1 item 1 b
  fd/file-size:
    finding: The file has another size than its a=file-selector gives
    message: MSRP SEND
    if:
      flow/procedure: fd-by-msrp
      end-line/flag: $
      flow/announced-size: present
      chunk/message-size: {at-least: 1}
    rows: {chunk/message-size: {same-as: flow/announced-size}}
    source: TS 24.582 7.1.3
    basis: impl
    in-check: "off"
