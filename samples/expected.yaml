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

6.1.2-pass.pcap:
  holds: Three protected rounds, answered with DELIVERED, READ, and DELIVERED AND READ
  test: 6.1.2
  verdict: pass

6.1.2-fail.pcap:
  holds: The second SDS asks for READ and gets DELIVERED
  test: 6.1.2
  verdict: fail
  frames: [24, 25]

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

6.1.5-pass.pcap:
  holds: One SDS under a PCK that the offer carries
  test: 6.1.5
  verdict: pass

6.1.5-fail.pcap:
  holds: The INVITE has no P-Preferred-Service
  test: 6.1.5
  verdict: fail
  frames: [1, 2]

6.1.6-pass.pcap:
  holds: The SS asks for READ, and gets it after its BYE
  test: 6.1.6
  verdict: pass

6.1.6-fail.pcap:
  holds: The 200 has refresher=uac
  test: 6.1.6
  verdict: fail
  frames: [3]

6.1.7-pass.pcap:
  holds: One SDS in two chunks, in clear
  test: 6.1.7
  verdict: pass

6.1.7-fail.pcap:
  holds: The SDS asks for READ in place of DELIVERY
  test: 6.1.7
  verdict: fail
  frames: [14]

6.1.8-pass.pcap:
  holds: A protected SDS, whose DELIVERED precedes the BYE
  test: 6.1.8
  verdict: pass

6.1.8-fail.pcap:
  holds: The notification does not name the group
  test: 6.1.8
  verdict: fail
  frames: [23, 24, 25]

6.1.9-pass.pcap:
  holds: A protected session with an SDS in each direction
  test: 6.1.9
  verdict: pass

6.1.9-fail.pcap:
  holds: The SS's SDS asks for READ and gets DELIVERED
  test: 6.1.9
  verdict: fail
  frames: [33]

6.1.10-pass.pcap:
  holds: A session in clear with an SDS in each direction
  test: 6.1.10
  verdict: pass

6.1.10-fail.pcap:
  holds: The answer to the offer of a session has a=recvonly
  test: 6.1.10
  verdict: fail
  frames: [4]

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

6.1.12-pass-published-edition.pcap:
  holds: The UE asks for DELIVERY AND READ, as the published edition has it
  test: 6.1.12
  verdict: pass

6.2.5-pass.pcap:
  holds: Discovery, upload and a mandatory request, then ACCEPTED and COMPLETED
  test: 6.2.5
  verdict: pass

6.2.5-fail.pcap:
  holds: The upload does not name the calling user
  test: 6.2.5
  verdict: fail
  frames: [22, 23, 24]

6.2.6-pass.pcap:
  holds: A protected request, then ACCEPTED, the download and COMPLETED
  test: 6.2.6
  verdict: pass

6.2.6-fail.pcap:
  holds: ACCEPTED has no resource list
  test: 6.2.6
  verdict: fail
  frames: [4]

6.2.7-pass.pcap:
  holds: Discovery, upload and a mandatory request, protected and signed
  test: 6.2.7
  verdict: pass

6.2.7-fail.pcap:
  holds: The upload names another group
  test: 6.2.7
  verdict: fail
  frames: [19, 20, 21]

6.2.8-pass.pcap:
  holds: ACCEPTED, and then the download over TLS 1.2
  test: 6.2.8
  verdict: pass

6.2.8-fail.pcap:
  holds: The GET asks for another URL than the file's
  test: 6.2.8
  verdict: fail
  frames: [30]

6.2.9-pass.pcap:
  holds: A protected INVITE, and the file in three chunks
  test: 6.2.9
  verdict: pass

6.2.9-fail.pcap:
  holds: The file's SEND has the type image/png
  test: 6.2.9
  verdict: fail
  frames: [13, 14, 15]

6.2.10-pass.pcap:
  holds: The file, the SS's BYE, and then COMPLETED
  test: 6.2.10
  verdict: pass

6.2.10-fail.pcap:
  holds: The UE answers the file's SEND with 415
  test: 6.2.10
  verdict: fail
  frames: [17]

6.2.11-pass.pcap:
  holds: A file for the group in clear, with nothing optional
  test: 6.2.11
  verdict: pass

6.2.11-fail.pcap:
  holds: The INVITE has no Session-Expires
  test: 6.2.11
  verdict: fail
  frames: [1, 2]

6.2.12-pass.pcap:
  holds: COMPLETED comes before the BYE
  test: 6.2.12
  verdict: pass

6.2.12-fail.pcap:
  holds: The 200 wraps its SDP answer in multipart/mixed
  test: 6.2.12
  verdict: fail
  frames: [8]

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

7.1.1-pass.pcap:
  holds: Two SDS, each sent five times at 40 ms
  test: 7.1.1
  verdict: pass

7.1.1-fail.pcap:
  holds: The first SDS has a time-to-live of 64
  test: 7.1.1
  verdict: fail
  frames: [1, 2, 3, 4, 5]
