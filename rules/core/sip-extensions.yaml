# Reliable provisional responses, session timers, events and publication.
format: mcverdict-rules/1

core:
  sip/rseq:
    finding: A reliable provisional response, which requires 100rel, has no RSeq from 1 to 2^31 - 1
    message: SIP 1xx
    if: {header/Require: {includes: 100rel}, flow/previous-rseq: absent}
    rows: {header/RSeq: [{at-least: 1}, {at-most: 2147483647}]}
    source: RFC 3262 3
  sip/rseq-order:
    finding: RSeq is not one above that of the previous reliable response
    message: SIP 1xx
    if: {header/Require: {includes: 100rel}, flow/previous-rseq: present}
    rows: {header/RSeq: {is: {same-as: flow/previous-rseq, plus: 1}}}
    source: RFC 3262 3
  sip/rseq-without-100rel:
    finding: A provisional response has an RSeq, but does not require 100rel
    message: SIP 1xx
    if: {header/RSeq: present}
    rows: {header/Require: {includes: 100rel}}
    source: RFC 3262 3
  sip/reliable-100:
    finding: A 100 is sent reliably
    message: SIP 100
    rows: {header/Require: {none-of: [100rel], optional: true}}
    source: RFC 3262 3
  sip/100rel-not-offered:
    finding: A provisional response requires 100rel, which its request neither supports nor requires
    message: SIP 1xx
    if: {request:header/Supported: &no-100rel {none-of: [100rel], optional: true}, request:header/Require: *no-100rel}
    rows: {header/Require: *no-100rel}
    source: RFC 3262 3
  sip/100rel-ignored:
    finding: The INVITE requires 100rel, and a provisional response is not sent reliably
    message: SIP 1xx to INVITE
    if: {status: {at-least: 101}, request:header/Require: {includes: 100rel}}
    rows: {header/Require: {includes: 100rel}}
    source: RFC 3262 3
  sip/no-prack:
    finding: A reliable provisional response never gets its PRACK
    message: SIP 1xx to INVITE
    if: {header/RSeq: present, header/Require: {includes: 100rel}}
    rows: {flow/prack: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 3262 4
    in-check: "off"
  sip/rack:
    finding: The RAck of a PRACK is missing, or names no reliable response of the INVITE
    message: SIP PRACK
    rows:
      header/RAck: present
      header/RAck/method: INVITE
      header/RAck/number: {one-of: [{same-as: flow/reliable-response/header/CSeq/number}]}
      header/RAck/rseq: {one-of: [{same-as: flow/reliable-response/header/RSeq}]}
    source: RFC 3262 4, 7.1, 7.2

  sip/session-expires-minimum:
    finding: Session-Expires is below 90 seconds
    message: [SIP INVITE, SIP UPDATE, SIP 2xx to INVITE, SIP 2xx to UPDATE]
    if: {header/Session-Expires: present, flow/session-expires-copied: absent}
    rows: {header/Session-Expires: {at-least: 90}}
    source: RFC 4028 4, 9
    in-check: warning
  sip/min-se-minimum:
    finding: Min-SE is below 90 seconds
    message: SIP
    if: {header/Min-SE: present}
    rows: {header/Min-SE: {at-least: 90}}
    source: RFC 4028 5
    in-check: warning
  sip/min-se-in-response:
    finding: A response other than 422 has a Min-SE
    message: SIP response
    if: {header/Min-SE: present, status: {none-of: [422]}}
    rows: {header/Min-SE: absent}
    source: RFC 4028 5
    in-check: warning
  sip/422-min-se: {finding: A 422 has no Min-SE, message: SIP 422, rows: {header/Min-SE: present}, source: RFC 4028 6}
  sip/session-expires-below-min-se:
    finding: Session-Expires is below the request's own Min-SE
    message: [SIP INVITE, SIP UPDATE]
    if: {header/Session-Expires: present, header/Min-SE: present, header/To/tag: absent}
    rows: &own-min-se {header/Session-Expires: {at-least: {same-as: header/Min-SE}}}
    source: RFC 4028 7.1
    in-check: warning
  sip/refresh-below-min-se:
    finding: The Session-Expires of a refresh is below its own Min-SE
    message: [SIP INVITE, SIP UPDATE]
    if: {header/Session-Expires: present, header/Min-SE: present, header/To/tag: present}
    rows: *own-min-se
    source: RFC 4028 7.4
    severity: warning
  sip/timer-not-supported:
    finding: A client asks for a session timer, and does not have timer in Supported
    message: [SIP INVITE, SIP UPDATE]
    from: client
    if: {header/Session-Expires: present}
    rows: {header/Supported: {includes: timer}}
    source: RFC 4028 7.1
    # TS 24.282 makes the tag a "should".
    severity: warning
    in-check: "off"
  sip/session-expires-raised:
    finding: The 2xx raises Session-Expires above the request's, or lowers it below the request's Min-SE
    message: &refreshed [SIP 2xx to INVITE, SIP 2xx to UPDATE]
    if: {header/Session-Expires: present}
    rows:
      header/Session-Expires: [{at-most: {same-as: request}}, {at-least: {same-as: "request:header/Min-SE"}}]
    source: RFC 4028 9
    except-ss: true
  sip/refresher:
    finding: The 2xx names no refresher in Session-Expires, or another than its request fixed
    message: *refreshed
    if: {header/Session-Expires: present}
    rows: {header/Session-Expires/refresher: [{one-of: [uac, uas]}, {same-as: request}]}
    source: RFC 4028 9
    except-ss: true
  sip/refresher-require:
    finding: The 2xx makes the requester the refresher, and does not require timer
    message: *refreshed
    if: {header/Session-Expires/refresher: uac}
    rows: {header/Require: {includes: timer}}
    source: RFC 4028 9
    except-ss: true
  sip/no-refresh-by-requester:
    finding: The session goes on past its Session-Expires without a refresh
    message: *refreshed
    if: {header/Session-Expires/refresher: uac}
    rows: &refresh {flow/refresh: {none-of: [missing], optional: true}}
    blames: receiver
    source: RFC 4028 7.2
    in-check: "off"
  sip/no-refresh-by-responder:
    finding: The session goes on past its Session-Expires without a refresh
    message: *refreshed
    if: {header/Session-Expires/refresher: uas}
    rows: *refresh
    source: RFC 4028 9
    in-check: "off"

  sip/subscribe-event:
    finding: A SUBSCRIBE does not have exactly one Event
    message: SIP SUBSCRIBE
    rows: {header/Event: {count: 1}}
    source: RFC 6665 3.1.2
  sip/subscribe-expires:
    finding: The 2xx to a SUBSCRIBE has no Expires, or a longer one than was asked for
    message: SIP 2xx to SUBSCRIBE
    rows: {header/Expires: [present, {at-most: {same-as: request}}]}
    source: RFC 6665 3.1.1
    except-ss: true
  sip/no-notify:
    finding: An accepted SUBSCRIBE is not followed by a NOTIFY
    message: SIP 2xx to SUBSCRIBE
    rows: {flow/notify: {none-of: [missing], optional: true}}
    source: RFC 6665 4.2.1.2
    in-check: "off"
  sip/notify-event:
    finding: A NOTIFY has no Event, or another than its SUBSCRIBE
    message: SIP NOTIFY
    rows: {header/Event: [{count: 1}, {same-as: flow/subscribe/header/Event}]}
    source: RFC 6665 3.2.1
  sip/notify-state:
    finding: A NOTIFY has no Subscription-State of active, pending or terminated
    message: SIP NOTIFY
    rows: {header/Subscription-State: {one-of: [active, pending, terminated]}}
    source: RFC 6665 4.2.2
  sip/notify-expires:
    finding: The Subscription-State of a live subscription has no expires parameter
    message: SIP NOTIFY
    if: {header/Subscription-State: {one-of: [active, pending]}}
    rows: {header/Subscription-State/expires: present}
    source: RFC 6665 4.2.2
    except-ss: true
  sip/notify-contact:
    finding: A NOTIFY, which can set up a dialog, has no Contact
    message: SIP NOTIFY
    rows: {header/Contact: present}
    source: RFC 6665 4.4.1, RFC 7621 2, RFC 3261 8.1.1.8
    except-ss: true

  sip/publish-event:
    finding: A PUBLISH does not have exactly one Event
    message: SIP PUBLISH
    rows: {header/Event: {count: 1}}
    source: RFC 3903 4.1
  sip/publish-body:
    finding: A PUBLISH has neither a body nor a SIP-If-Match
    message: SIP PUBLISH
    if: {header/SIP-If-Match: absent}
    rows: {body: present}
    source: RFC 3903 4.2, 4.3
  sip/publish-etag:
    finding: The 2xx to a PUBLISH does not have exactly one SIP-ETag
    message: SIP 2xx to PUBLISH
    rows: {header/SIP-ETag: {count: 1}}
    source: RFC 3903 6 step 6
    except-ss: true
  sip/publish-expires:
    finding: The 2xx to a PUBLISH has no Expires
    message: SIP 2xx to PUBLISH
    rows: {header/Expires: present}
    source: RFC 3903 6 step 6
    except-ss: true
