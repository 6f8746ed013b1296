# What each sample holds, and so the verdict that its packets must get. None of it is taken from mcverdict's output.
# `steps` are the steps that have the verdict. Where a test case's labels are our own, `frames` holds the faulty message.

lab-6.3.1-pass.pcap:
  holds: A whole test as a lab records it, with the sign-in, 3DES, and authorisation by PUBLISH
  after: "5.1"
  test: 6.3.1
  verdict: pass
  inputs: none

lab-6.3.1-fail.pcap:
  holds: The same with status 0 in place of status 1, which only the GMK shows
  after: "5.1"
  test: 6.3.1
  verdict: fail
  steps: [2-2B]
  inputs: none

lab-6.3.2-pass.pcap:
  holds: A whole test with AES, the login by POST, and authorisation by REGISTER
  after: "5.1"
  test: 6.3.2
  verdict: pass
  inputs: none

5.1-pass.pcap:
  holds: The UE does not ask for the group key
  test: "5.1"
  verdict: pass
  inputs: none

5.1-fail.pcap:
  holds: The PUBLISH expires in an hour, and the SS falls silent
  test: "5.1"
  verdict: fail
  steps: [17]
  inputs: none

6.1.1-pass.pcapng:
  holds: Three rounds over TCP, each with its own PCK
  test: 6.1.1
  verdict: pass

6.1.1-fail.pcap:
  holds: The second resource list names another user
  test: 6.1.1
  verdict: fail
  steps: [8]

6.1.3-pass.pcap:
  holds: A protected group message and its notification
  test: 6.1.3
  verdict: pass

6.1.3-fail.pcap:
  holds: The 200 to the notification has a Content-Type
  test: 6.1.3
  verdict: fail
  steps: [4]

6.1.4-pass.pcap:
  holds: A protected group message, answered with DELIVERED
  test: 6.1.4
  verdict: pass

6.1.4-fail.pcap:
  holds: The notification does not name the group
  test: 6.1.4
  verdict: fail
  steps: [3]

6.1.11-pass.pcap:
  holds: One SEND, and DELIVERED AND READ
  test: 6.1.11
  verdict: pass

6.1.11-pass-chunked.pcapng:
  holds: The message comes in chunks; DELIVERED, and then READ
  test: 6.1.11
  verdict: pass

6.1.11-fail.pcap:
  holds: The wrong group, and an Application ID in a notification
  test: 6.1.11
  verdict: fail
  steps: [2, 13b1]

6.1.11-inconclusive.pcap:
  holds: The capture lacks the segment with the message
  test: 6.1.11
  verdict: inconclusive
  steps: [7a1]

6.1.12-pass.pcap:
  holds: The UE is the passive end
  test: 6.1.12
  verdict: pass

6.1.12-pass-chunked.pcapng:
  holds: The messages come in chunks
  test: 6.1.12
  verdict: pass

6.1.12-pass-ue-active.pcap:
  holds: The UE is the active end
  test: 6.1.12
  verdict: pass

6.1.12-fail.pcap:
  holds: The 200 has refresher=uac
  test: 6.1.12
  verdict: fail
  steps: [2]

6.1.12-inconclusive.pcap:
  holds: The capture ends within the guard time
  test: 6.1.12
  verdict: inconclusive
  steps: [17]

6.2.13-pass.pcap:
  holds: After a preamble, over TLS, among other traffic
  test: 6.2.13
  verdict: pass

6.2.13-fail.pcap:
  holds: The request has another URL than the upload's
  test: 6.2.13
  verdict: fail
  steps: [5]

6.2.13-inconclusive.pcap:
  holds: The SS defers after TDU2
  test: 6.2.13
  verdict: inconclusive
  steps: [7]

6.3.1-pass.pcap:
  holds: Protected and signed
  test: 6.3.1
  verdict: pass

6.3.1-fail.pcap:
  holds: Status 2 in place of status 1
  test: 6.3.1
  verdict: fail
  steps: [2-2B]

6.3.1-inconclusive.pcap:
  holds: The capture ends before the notification
  test: 6.3.1
  verdict: inconclusive
  steps: [4]

6.3.2-pass.pcap:
  holds: Protected and signed, with an encrypted resource list
  test: 6.3.2
  verdict: pass

6.3.2-fail.pcap:
  holds: The group's identity is in clear
  test: 6.3.2
  verdict: fail
  steps: [3]

6.3.2-inconclusive.pcap:
  holds: The SS asks for no notification
  test: 6.3.2
  verdict: inconclusive
  steps: [1-1B]
