const MIB = 2 ** 20;

/** What the network layer may hold at once. Past a limit, the oldest or the excess is set aside, with a notice. */
export const NETWORK_LIMITS = {
  /** Link, IP and transport headers in one frame. A tunnel takes two or three. */
  nestedHeaders: 32,
  fragmentsPerDatagram: 1024,
  /** Fragments that wait for the rest of their datagram, with their bookkeeping. */
  pendingFragmentBytes: 32 * MIB,
  /** Joined datagrams, kept to recognise late copies of their fragments. */
  joinedDatagramBytes: 4 * MIB,
  openConnections: 20_000,
  /** Closed and foreign connections, kept to recognise their late packets. */
  spentConnections: 4096,
  /** TCP data that waits behind a hole, with its bookkeeping. */
  heldBytesPerConnection: 32 * MIB,
  heldBytes: 64 * MIB,
  /** Frames and retransmissions noted for a connection of which nothing can be read. */
  framesOfUnreadConnection: 10_000,
  espAssociations: 10_000,
  /** ESP packets that wait for the 401 with their keys, with their bookkeeping. */
  waitingEspBytes: 4 * MIB,
  /** Losses outside TCP that are reported one by one. Further ones are summed up for each flow. */
  singleLossesPerFlow: 20,
  singleLosses: 10_000,
  /** Flows with such losses, flows of exported PDUs, and SCTP associations. */
  trackedFlows: 20_000,
  /** Kinds of unread traffic that are named one by one. */
  unreadKinds: 50,
  /** Frame numbers listed in one loss or notice. */
  listedFrames: 100,
} as const;

/** What one held piece of data is taken to cost besides its bytes. */
export const BOOKKEEPING_BYTES = 1024;
