# Off-network short data (MONP). Its timers and counters can be configured, so only a test case judges the repeats.
format: mcverdict-rules/1

core:
  off-network/syntax:
    {finding: An off-network datagram is no MCData message, message: MONP, problems: malformed, source: TS 24.282 15.1}
  off-network/irregular:
    finding: An off-network message is readable but irregular
    message: MONP
    problems: remark
    basis: impl
    source: TS 24.282 15.1
  off-network/port:
    finding: An off-network message is not sent to port 8809
    message: MONP
    rows: {udp/destination-port: 8809}
    source: TS 24.282 9.3.1.1, 9.3.1.2
  off-network/time-to-live:
    finding: An off-network message does not have a time-to-live of 255
    message: MONP
    rows: {ip/time-to-live: 255}
    source: TS 24.282 9.3.1.1, 9.3.1.2
  off-network/carrier:
    finding: An off-network message is sent bare, as in early releases, without its carrier octet
    message: MONP
    rows: {carrier: present}
    basis: later-release
    source: TS 24.282 9.3.1.1, 9.3.1.2
    in-check: "off"
  off-network/addressee:
    finding: An off-network SDS names neither its recipient nor its group
    message: MONP SDS OFF-NETWORK MESSAGE
    if: {body/signalling/group-id: absent}
    rows: {body/signalling/recipient-id: present}
    basis: recalled
    source: TS 24.282 9.3.2.2
    in-check: "off"
  off-network/group-address:
    finding: An off-network SDS to a group is not sent to a multicast address
    message: MONP SDS OFF-NETWORK MESSAGE
    if: {body/signalling/group-id: present, body/signalling/recipient-id: absent}
    rows: {ip/addressing: multicast}
    source: TS 24.282 9.3.1.1, 9.3.1.2
    in-check: "off"
  off-network/payload-count:
    finding: The number of payloads is not the count of the payloads that follow
    message: MONP SDS OFF-NETWORK MESSAGE
    rows: {body/signalling/number-of-payloads: {same-as: body/signalling/payload-count}}
    basis: impl
    source: TS 24.282 15.1.7
    in-check: "off"
