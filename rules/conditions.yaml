# The conditions that steps and tables may set. The names are the specification's unless marked as ours; their
# meanings are read off their use. "mcverdict rules show TABLE" lists the rows that each selects.
format: mcverdict-rules/1
document: TS 36.579-1

conditions:
  MCDATA:
    text: The MCData variant of a message
    no-rows: Every shipped table is the MCData variant
  MCDATA_SDS: {text: "The short data service, with its feature tag and service id"}
  MCDATA_FD: {text: "File distribution, with its feature tag and service id"}
  MCDATA_SIGNALLING: {text: The body has a signalling part}
  MCDATA_PAYLOAD: {text: The body has a payload part}
  RESOURCE_LISTS: {text: The body has a resource list}
  MCD_grp: {text: Group communication}
  MCD_1to1: {text: One-to-one communication}
  PRIVATE-CALL:
    text: The one-to-one variant of a SIP message
    no-rows: The test cases also cite it on group messages, so only MCD_1to1 selects the one-to-one rows
  MO_CALL:
    text: The UE set up the dialog
    no-rows: The rows of a request within a dialog follow the dialog that the capture shows
  BY_CALLEE: {text: "A request within a dialog, from the side that did not set it up (ours)"}
  INVITE-RSP: {text: A response to an INVITE}
  MESSAGE-RSP: {text: A response to a MESSAGE (ours)}
  BYE-RSP:
    text: A response to a BYE (ours)
    no-rows: It has the rows of any response that is not to an INVITE
  ANY_SUCCESS: {text: "The step takes any success, and another one than 202 only draws a warning (ours)"}
  SDP_OFFER: {text: The SDP is the offer}
  SDS_SESSION: {text: "An SDS session, unless STANDALONE_SDS or MCDATA_FD is set too. Every INVITE sets it (ours)"}
  STANDALONE_SDS: {text: One SDS over the media plane (ours)}
  ANY_PAYLOAD: {text: The number and the kind of the payloads are left open (ours)}
  EMPTY_SEND_REQ: {text: The SEND without a body that binds an MSRP connection}
  DELIVERED: {text: "An SDS asks for DELIVERY, or a notification says DELIVERED"}
  READ: {text: "An SDS asks for READ, or a notification says READ"}
  DELIVERED_READ: {text: "An SDS asks for DELIVERY AND READ, or a notification says DELIVERED AND READ"}
  ANY_DISPOSITION: {text: "Any disposition may be asked for, and the notifications must fit it (ours)"}
  NO_DISPOSITION: {text: An FD request asks for no disposition (ours)}
  ACCEPTED: {text: An FD notification says FILE DOWNLOAD REQUEST ACCEPTED (ours)}
  COMPLETED: {text: "An FD request asks to be told of completion, or a notification says FILE DOWNLOAD COMPLETED (ours)"}
  PROTECTED: {text: Content must be encrypted and signed (ours)}
