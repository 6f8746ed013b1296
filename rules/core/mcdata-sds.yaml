# Short data: standalone, over the media plane, in a session, and its notifications.
# A rule that is only "impl" is "in-check: off": there the test case's tables say what is wanted.
format: mcverdict-rules/1

core:
  sds/accept-contact-tag:
    finding: An SDS request has no Accept-Contact with the SDS feature tag, require and explicit
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [sds, sds-notification, sds-session]}
      flow/opens-procedure: "yes"
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.sds][require][explicit]: present
    source: TS 24.282 6.2.4.1 item 1 a, 9.2.4.2.3 item 2
  sds/accept-contact-icsi:
    finding: An SDS request has no Accept-Contact with the SDS ICSI, require and explicit
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [sds, sds-notification, sds-session]}
      flow/opens-procedure: "yes"
    rows:
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds][require][explicit]: present
    source: TS 24.282 6.2.4.1 item 1 b, 9.2.4.2.3 item 3
  sds/preferred-service:
    finding: An SDS request has no P-Preferred-Service with the SDS ICSI
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [sds, sds-notification, sds-session]}
      flow/opens-procedure: "yes"
    rows: {header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}}
    source: TS 24.282 6.2.4.1 item 1 c, 9.2.4.2.3 item 4
  sds/asserted-service:
    finding: A MESSAGE to a client has no P-Asserted-Service with the SDS ICSI, by which the client recognises it
    message: SIP MESSAGE
    from: server
    to: client
    if: {flow/procedure: {one-of: [sds, sds-notification]}}
    rows: {header/P-Asserted-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}}
    source: TS 24.282 6.2.1.1
    in-check: "off"
  sds/server-accept-contact:
    finding: A MESSAGE to a client has no Accept-Contact with the SDS ICSI, by which the client recognises it
    message: SIP MESSAGE
    from: server
    to: client
    if: {flow/procedure: {one-of: [sds, sds-notification]}}
    rows:
      header/Accept-Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
    source: TS 24.282 6.2.1.1
    in-check: "off"
  sds/server-identities:
    finding: A request to a client does not name its recipient and its sender
    message: [SIP MESSAGE, SIP INVITE]
    from: server
    to: client
    if:
      flow/procedure: {one-of: [sds, sds-session, sds-by-msrp, fd, fd-by-msrp]}
      flow/opens-procedure: "yes"
    rows:
      body/mcdata-info/mcdata-Params/mcdata-request-uri: present
      body/mcdata-info/mcdata-Params/mcdata-calling-user-id: present
    source: TS 24.282 9.2.2.4.1.1, 9.2.2.3.1
    basis: impl
    in-check: "off"
  sds/server-group:
    finding: A group request to a client does not name the group
    message: [SIP MESSAGE, SIP INVITE]
    from: server
    to: client
    if:
      body/mcdata-info/mcdata-Params/request-type: {one-of: [group-sds, group-sds-session, group-fd]}
    rows: {body/mcdata-info/mcdata-Params/mcdata-calling-group-id: present}
    source: TS 24.282 9.2.2.4.1.1
    basis: impl
    in-check: "off"

  sds/bodies:
    finding: An SDS does not have one MCData-Info, one signalling and one payload body
    message: SIP MESSAGE
    from: client
    if: {flow/procedure: sds}
    rows:
      body/mcdata-info: {count: 1}
      body/signalling: {count: 1}
      body/payload: {count: 1}
    source: TS 24.282 9.2.2.2.1, 6.2.2.1
  sds/request-type:
    finding: The request type of an SDS is missing, or is that of another procedure
    message: SIP MESSAGE
    from: client
    if: {flow/procedure: sds}
    rows:
      body/mcdata-info/mcdata-Params/request-type: {one-of: [group-sds, one-to-one-sds, ad-hoc-group-sds]}
    source: TS 24.282 9.2.2.2.1
  sds/group-identities:
    finding: A group SDS does not name the group in mcdata-request-uri, or the client in mcdata-client-id
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      flow/procedure: {one-of: [sds, sds-session]}
      body/mcdata-info/mcdata-Params/request-type: {one-of: [group-sds, group-sds-session]}
    rows:
      body/mcdata-info/mcdata-Params/mcdata-request-uri: present
      body/mcdata-info/mcdata-Params/mcdata-client-id: present
    source: TS 24.282 9.2.2.2.1 item 3 b, 9.2.4.2.3 item 8 b
  sds/one-to-one-target:
    finding: A one-to-one SDS has no resource list with exactly one entry
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if:
      body/mcdata-info/mcdata-Params/request-type: {one-of: [one-to-one-sds, one-to-one-sds-session]}
      flow/opens-procedure: "yes"
    rows: {body/resource-lists/list/entry: {count: 1}}
    source: TS 24.282 9.2.2.2.1 item 2
    basis: impl
    in-check: "off"
  sds/calling-user:
    finding: A client names itself in mcdata-calling-user-id, which is the server's to add
    message: [SIP MESSAGE, SIP INVITE]
    from: client
    if: {flow/procedure: {one-of: [sds, sds-session]}}
    rows: {body/mcdata-info/mcdata-Params/mcdata-calling-user-id: absent}
    source: TS 24.282 9.2.4.2.3 note 1
    basis: should
    in-check: "off"
  sds/status-to-group:
    finding: An enhanced status is not sent to a group
    message: SIP MESSAGE
    from: client
    if: {body/payload/payload/content-type: {includes: ENHANCED STATUS}}
    rows: {body/mcdata-info/mcdata-Params/request-type: group-sds}
    source: TS 24.282 14.2.1
    in-check: "off"
  sds/client-answer:
    finding: A client accepts a MESSAGE with another status than 200
    message: SIP 2xx to MESSAGE
    from: client
    if: {flow/procedure: sds}
    rows: {status: 200}
    source: TS 24.282 9.2.2.2.2 items 4 and 5
    # Its sender takes any success alike (RFC 3261 8.1.3.2).
    severity: warning

  sds/notification-target:
    finding: A notification has no resource list with the user whom it is for
    message: SIP MESSAGE
    from: client
    if: {flow/procedure: {one-of: [sds-notification, fd-notification]}}
    rows: {body/resource-lists/list/entry: present}
    source: TS 24.282 12.2.1.1 item 3
  sds/notification-payload:
    finding: A notification has a payload body
    message: [SIP MESSAGE, MSRP SEND]
    from: client
    if: {body/signalling/message-type: SDS NOTIFICATION}
    rows: {body/payload: absent}
    source: TS 24.282 6.2.3.1, TS 24.582 6.1.2.5.2
  sds/notification-by-msrp:
    finding: A notification goes by MSRP outside an SDS session, where it is due by SIP
    message: MSRP SEND
    from: client
    if: {flow/procedure: {one-of: [sds-by-msrp, fd-by-msrp]}}
    rows: {body/signalling/message-type: {none-of: [SDS NOTIFICATION, FD NOTIFICATION], optional: true}}
    source: TS 24.582 4.1.1, TS 24.282 12.2.1.1

  session/contact:
    finding: The Contact of a session's INVITE lacks the SDS feature tag or the SDS ICSI
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows:
      header/Contact/+g.3gpp.mcdata.sds: present
      header/Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
    source: TS 24.282 9.2.4.2.3 item 1
  session/request-type:
    finding: The INVITE of a session has no request type
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows: {body/mcdata-info/mcdata-Params/request-type: present}
    source: TS 24.282 9.2.4.2.3 item 8
  session/timer:
    finding: The INVITE of a session does not offer a session timer
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows:
      header/Supported: {includes: timer}
      header/Session-Expires: present
    source: TS 24.282 9.2.4.2.3 items 5 and 6
    basis: should
  session/refresher:
    finding: The INVITE of a session names another refresher than uac
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows: {header/Session-Expires/refresher: {is: uac, optional: true}}
    source: TS 24.282 9.2.4.2.3 item 6
    in-check: warning
  session/offer:
    finding: The INVITE of a session offers no MSRP stream
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows:
      body/sdp/media[=message]/protocol: {one-of: [TCP/MSRP, TCP/TLS/MSRP]}
    source: TS 24.282 9.2.4.2.3 item 11, 9.2.4.2.1 item 1
  session/offer-setup:
    finding: The offer of a session does not have a=setup:actpass
    message: SIP INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows:
      body/sdp/media[=message]/setup: actpass
    source: TS 24.282 9.2.4.2.1 item 1 f
  session/direction:
    finding: The SDP of a session does not have a=sendrecv
    message: [SIP INVITE, SIP 2xx to INVITE]
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
      body/sdp/media[=message]/port: {at-least: 1}
    rows:
      body/sdp/media[=message]/direction: sendrecv
    source: TS 24.282 9.2.4.2.1 item 1 c, 9.2.4.2.2 item 1 c
  session/accept-types:
    finding: The a=accept-types of a session lacks the signalling or the payload type
    message: [SIP INVITE, SIP 2xx to INVITE]
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
      body/sdp/media[=message]/port: {at-least: 1}
    rows:
      body/sdp/media[=message]/accept-types:
        - {includes: application/vnd.3gpp.mcdata-signalling}
        - {includes: application/vnd.3gpp.mcdata-payload}
    source: TS 24.282 9.2.4.2.1 item 1 e, 9.2.4.2.2 item 1 e
  session/answer-protocol:
    finding: The answer of a session has another protocol than the offer, or no a=setup
    message: SIP 2xx to INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
      body/sdp/media[=message]/port: {at-least: 1}
    rows:
      body/sdp/media[=message]/protocol: {same-as: request}
      body/sdp/media[=message]/setup: present
    source: TS 24.282 9.2.4.2.2 items 1 b and 1 f
  session/answer-require:
    finding: A client's 200 does not have timer in Require
    message: SIP 2xx to INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
      request:header/Supported: {includes: timer}
    rows: {header/Require: {includes: timer}}
    source: TS 24.282 9.2.4.2.4 item 6
  session/answer-refresher:
    finding: A client's 200 has no Session-Expires with refresher=uas
    message: SIP 2xx to INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
      request:header/Supported: {includes: timer}
      request:header/Session-Expires/refresher: {is: uas, optional: true}
    rows: {header/Session-Expires/refresher: uas}
    source: TS 24.282 9.2.4.2.4 item 7
  session/answer-contact:
    finding: The Contact of a client's 200 lacks the SDS feature tag or the SDS ICSI
    message: SIP 2xx to INVITE
    from: client
    if:
      flow/procedure: sds-session
      flow/opens-procedure: "yes"
    rows:
      header/Contact/+g.3gpp.mcdata.sds: present
      header/Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
    source: TS 24.282 9.2.4.2.4 items 8 and 9
  session/server-contact:
    finding: The server's Contact does not have isfocus
    message: [SIP INVITE, SIP 2xx to INVITE]
    from: server
    to: client
    if:
      flow/procedure: {one-of: [sds-session, sds-by-msrp, fd-by-msrp]}
      flow/opens-procedure: "yes"
    rows: {header/Contact/isfocus: present}
    source: TS 24.282 9.2.3.4.3, 9.2.3.4.4
    basis: impl
    in-check: "off"
  session/binding:
    finding: The active end's first SEND is not empty, so it does not bind the connection before it sends content
    message: MSRP SEND
    from: client
    if:
      flow/procedure: {one-of: [sds-session, sds-by-msrp, fd-by-msrp]}
      flow/first-on-connection: "yes"
    rows: {data: absent}
    source: TS 24.582 6.1.2.2.1, 6.1.2.3.1, 7.1.2.1
    in-check: "off"
  session/send-bodies:
    finding: A SEND does not have the signalling and the payload of an SDS together
    message: MSRP SEND
    from: client
    if:
      flow/procedure: {one-of: [sds-session, sds-by-msrp]}
      flow/sds-parts: present
    rows:
      body/signalling: {count: 1}
      body/payload: {count: 1}
    source: TS 24.582 4.1.1, 6.1.2.4
  session/notification-bare:
    finding: A notification over MSRP is wrapped in a multipart body
    message: MSRP SEND
    from: client
    if: {body/signalling/message-type: SDS NOTIFICATION}
    rows: {body: application/vnd.3gpp.mcdata-signalling}
    source: TS 24.582 6.1.2.5.3
  session/priority:
    finding: An emergency or imminent peril request has no Resource-Priority
    message: SIP INVITE
    from: client
    if:
      body/mcdata-info/mcdata-Params/anyExt:
        any-of:
          - {path: body/mcdata-info/mcdata-Params/anyExt/emergency-ind, is: "true"}
          - {path: body/mcdata-info/mcdata-Params/anyExt/imminentperil-ind, is: "true"}
    rows: {header/Resource-Priority: present}
    source: TS 24.282 6.2.8
    basis: impl
    in-check: "off"
  session/emergency-alert-ind:
    finding: An emergency request does not say whether it raises an alert
    message: SIP INVITE
    from: client
    if: {body/mcdata-info/mcdata-Params/anyExt/emergency-ind: "true"}
    rows: {body/mcdata-info/mcdata-Params/alert-ind: present}
    source: TS 24.282 6.2.8
    basis: impl
    in-check: "off"
  session/release-notice:
    finding: A COMMUNICATION RELEASE in an INFO lacks its package
    message: SIP INFO
    if: {body/signalling/message-type: COMMUNICATION RELEASE}
    rows: {header/Info-Package: g.3gpp.mcdata-com-release}
    source: TS 24.282 13.2.4
    basis: impl
    in-check: "off"

  standalone/service:
    finding: The INVITE lacks the SDS feature tag or the SDS ICSI in a header
    message: SIP INVITE
    from: client
    if:
      flow/procedure: {one-of: [sds-by-msrp, pre-established-session]}
      flow/opens-procedure: "yes"
    rows:
      header/Accept-Contact[+g.3gpp.mcdata.sds][require][explicit]: present
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds][require][explicit]: present
      header/P-Preferred-Service: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
      header/Contact/+g.3gpp.mcdata.sds: present
      header/Contact/+g.3gpp.icsi-ref: {includes: "urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"}
    source: TS 24.282 9.2.3.2.3 items 1 to 4, 18.3.2.1
    basis: impl
    in-check: "off"
  standalone/offer:
    finding: The offer for one SDS or file is not sendonly and actpass
    message: SIP INVITE
    from: client
    if:
      flow/procedure: {one-of: [sds-by-msrp, fd-by-msrp]}
      flow/opens-procedure: "yes"
    rows:
      body/sdp/media[=message]/direction: sendonly
      body/sdp/media[=message]/setup: actpass
    source: TS 24.282 9.2.3.2.1, 10.2.5.2.1
    basis: impl
    in-check: "off"
  standalone/answer:
    finding: A client's 200 does not require timer with refresher=uas
    message: SIP 2xx to INVITE
    from: client
    if:
      flow/procedure: {one-of: [sds-by-msrp, fd-by-msrp]}
      flow/opens-procedure: "yes"
    rows:
      header/Require: {includes: timer}
      header/Session-Expires/refresher: uas
    source: TS 24.282 9.2.3.2.4, 10.2.5.2.4
    basis: impl
    in-check: "off"
  standalone/one-message:
    finding: A second SDS is sent in the session of a standalone SDS
    message: MSRP SEND
    from: client
    if:
      flow/procedure: sds-by-msrp
      body/payload: present
    rows: {flow/earlier-sds-in: absent}
    source: TS 24.582 4.1.1
    in-check: "off"
  standalone/bye-reason:
    finding: The sender's BYE after a standalone SDS has no Reason
    message: SIP BYE
    from: client
    if:
      flow/procedure: sds-by-msrp
      flow/by-caller: "yes"
    rows: {header/Reason/cause: present}
    source: TS 24.282 9.2.3.2.3
    basis: impl
    in-check: "off"
  pre-established/refer:
    finding: A REFER that starts a communication lacks one of its headers
    message: SIP REFER
    from: client
    if:
      flow/procedure: pre-established-session
      header/Refer-To: {starts-with: "cid:"}
    rows:
      header/Refer-Sub: "false"
      header/Supported: {includes: norefersub}
      header/Require: {includes: multiple-refer}
      header/Target-Dialog: present
      body/resource-lists/list/entry: present
    source: TS 24.282 9.2.5.2.1.1, 9.2.5.3.1.1
    basis: impl
    in-check: "off"
  pre-established/answer:
    finding: The server's 200 to a pre-established session does not support norefersub
    message: SIP 2xx to INVITE
    from: server
    if:
      flow/procedure: pre-established-session
      flow/opens-procedure: "yes"
    rows: {header/Supported: {includes: norefersub}}
    source: TS 24.282 18.3.2.2 item 9
    basis: impl
    in-check: "off"
