# An SDS or a file, followed by its Message ID from its sender to each recipient, and back through its notifications.
# These rules see one leg at a time, as the fields below "leg". In a test case the steps decide what is due.
format: mcverdict-rules/1

core:
  conversation/message-id-reused:
    finding: A new message has the Message ID of an earlier one
    message: conversation
    from: client
    rows: {leg/message-id-used-in: absent}
    about: body/signalling/message-id
    source: TS 24.282 6.2.2.1 item 4
    in-check: "off"
  conversation/message-repeated:
    finding: A message that was accepted is sent again with the same Message ID
    message: conversation
    from: client
    rows: {leg/same-message-in: absent}
    about: body/signalling/message-id
    source: TS 24.282 6.2.2.1 item 4
    severity: warning
    in-check: "off"
  conversation/content-changed:
    finding: The server relays a message with another Conversation ID, disposition request or payload than it got
    message: conversation
    from: server
    if: {leg/original/kind: message, leg/kind: message}
    rows:
      leg/conversation-id: {same-as: leg/original/conversation-id}
      leg/disposition-request: {copies: leg/original/disposition-request}
      leg/content: {same-as: leg/original/content, optional: true}
    basis: impl
    source: TS 24.282 9.2.2.4.1.1
    in-check: "off"

  conversation/unknown-message-id:
    finding: A notification has a Message ID that no message to its sender had
    message: conversation
    from: client
    if: {leg/message-type: SDS NOTIFICATION, leg/original: absent}
    rows: {leg/message-id: {one-of: [{same-as: leg/awaiting-message-ids}]}}
    source: TS 24.282 6.2.3.1, TS 24.582 6.1.2.5.2
    in-check: "off"
  conversation/unmatched-notification:
    finding: A notification matches no message that the capture shows its sender getting
    message: conversation
    from: client
    if: {leg/kind: notification, leg/original: absent, leg/sender-registered: "yes"}
    rows: {leg/message-id: absent}
    # The message may have come before the client registered again.
    severity: warning
    source: TS 24.282 6.2.3.1, 6.2.3.2
    in-check: "off"
  conversation/conversation-id:
    finding: A notification has another Conversation ID than the message that it answers
    message: conversation
    from: client
    if: &answer {leg/message-type: SDS NOTIFICATION, leg/original: present}
    rows: {leg/conversation-id: {same-as: leg/original/conversation-id}}
    source: TS 24.282 6.2.3.1, TS 24.582 6.1.2.5.2
    in-check: "off"
  conversation/application-id:
    finding: A notification does not have the Application ID of the message that it answers, or has one where that had none
    message: conversation
    from: client
    if: *answer
    rows: {leg/application-id: {copies: leg/original/application-id}}
    source: TS 24.282 6.2.3.1, TS 24.582 6.1.2.5.2
    in-check: "off"
  conversation/addressee:
    finding: The resource list of a notification does not name the sender of the message that it answers
    message: conversation
    from: client
    if: &by-sip {leg/kind: notification, leg/protocol: SIP, leg/original: present}
    rows: {leg/listed-user: {same-as: leg/original/calling-user, optional: true}}
    source: TS 24.282 12.2.1.1 item 3
    in-check: "off"
  conversation/group:
    finding: The notification of a group message does not name that group in mcdata-calling-group-id
    message: conversation
    from: client
    if: {leg/kind: notification, leg/protocol: SIP, leg/original/calling-group: present}
    rows: {leg/calling-group: {same-as: leg/original/calling-group}}
    source: TS 24.282 12.2.1.1 item 5
    in-check: "off"
  conversation/controller:
    finding: A notification names another controlling function than the message that it answers
    message: conversation
    from: client
    if: *by-sip
    rows: {leg/controller: {same-as: leg/original/controller, optional: true}}
    source: TS 24.282 12.2.1.1 item 4
    in-check: "off"
  conversation/notification-by-sip:
    finding: A notification goes by SIP while the SDS session is open, where it is due by MSRP
    message: conversation
    from: client
    if: {leg/message-type: SDS NOTIFICATION, leg/session-open: "yes"}
    rows: {leg/protocol: MSRP}
    source: TS 24.582 4.1.1, TS 24.282 12.2.1.1
    in-check: "off"

  conversation/answer-to-delivery:
    finding: A message asks for DELIVERY only, and gets another notification than DELIVERED
    message: conversation
    from: client
    if: {leg/notification-type: valid, leg/original/disposition-request: DELIVERY}
    rows: {leg/notification-type: {one-of: [DELIVERED, UNDELIVERED, DISPOSITION PREVENTED BY SYSTEM]}}
    source: TS 24.282 9.2.1.3 item 1 a
    in-check: "off"
  conversation/answer-to-read:
    finding: A message asks for READ only, and gets another notification than READ
    message: conversation
    from: client
    if: {leg/notification-type: valid, leg/original/disposition-request: READ}
    rows: {leg/notification-type: {one-of: [READ, UNDELIVERED, DISPOSITION PREVENTED BY SYSTEM]}}
    source: TS 24.282 9.2.1.3 item 1 b
    in-check: "off"
  conversation/read-before-delivered:
    finding: A message asks for DELIVERY AND READ, and gets READ with no DELIVERED before it
    message: conversation
    from: client
    if: {leg/notification-type: READ, leg/original/disposition-request: DELIVERY AND READ}
    rows: {leg/earlier-notifications: {includes: DELIVERED}}
    basis: impl
    source: TS 24.282 9.2.1.3 item 1 c
    in-check: "off"
  conversation/not-asked-for:
    finding: A notification is sent that the message did not ask for
    message: conversation
    from: client
    if:
      leg/notification-type: {one-of: [DELIVERED, READ, DELIVERED AND READ, FILE DOWNLOAD COMPLETED]}
      leg/original: present
    rows: {leg/original/disposition-request: present}
    basis: impl
    source: TS 24.282 9.2.1.3, 10.2.1.2.2
    in-check: "off"
  conversation/notified-twice:
    finding: A notification says again what an earlier one said
    message: conversation
    from: client
    rows: {leg/already-notified-in: absent}
    about: body/signalling/notification-type
    basis: impl
    source: TS 24.282 9.2.1.3
    in-check: "off"
  conversation/no-notification:
    finding: A client accepts a message that asks for DELIVERY, and never notifies DELIVERED
    message: conversation
    to: client
    if:
      leg/disposition-request: {one-of: [DELIVERY, DELIVERY AND READ]}
      # A client discards a message for an application that it does not know.
      leg/application-id: absent
    rows: {leg/notification: {none-of: [missing], optional: true}}
    blames: receiver
    source: TS 24.282 9.2.1.3 items 1 a and 1 c
    in-check: "off"
  conversation/mandatory-download:
    finding: A client accepts a mandatory download, and never notifies that
    message: conversation
    to: client
    if: {leg/mandatory-download: present, leg/file-url: present, leg/application-id: absent}
    rows: {leg/notification: {none-of: [missing], optional: true}}
    blames: receiver
    basis: impl
    source: TS 24.282 10.2.1.2.2
    in-check: "off"
  conversation/file-url:
    finding: The URL of an FD request is not the Location of any upload by its sender
    message: conversation
    from: client
    if: {leg/file-url: present, leg/uploaded-urls: present}
    rows: {leg/file-url: {one-of: [{same-as: leg/uploaded-urls}]}}
    basis: impl
    source: TS 24.282 10.2.4.2.1
    in-check: "off"
