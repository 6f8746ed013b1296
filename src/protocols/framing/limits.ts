const KIB = 1024;
const MIB = 1024 * KIB;

export const MAX_START_LINE_BYTES = 16 * KIB;
export const MAX_HEAD_BYTES = 256 * KIB;
export const MAX_HEAD_LINES = 2000;

export const MAX_MESSAGE_BYTES = {
  sip: 16 * MIB,
  msrp: 128 * MIB,
  http: 256 * MIB,
};

/** How far a direction is searched for its first start line where its first byte was captured. */
export const MAX_OPENING_BYTES = 20 * KIB;
/** The same where the capture joins a stream midway, or after a gap. */
export const MAX_RESYNC_BYTES = 256 * KIB;
/** Of one run of bytes that belong to no message. */
export const MAX_JUNK_BYTES = MIB;

/** Pairs of hosts to which a gap in a stream of HEP records is attributed. */
export const MAX_MIRRORED_ROUTES = 16;

/** TLS sessions and CONNECT tunnels inside one another. */
export const MAX_LAYERS = 4;
/** Connections without messages that are remembered for hosts not known to speak SIP. */
export const MAX_FOREIGN_CONNECTIONS = 10_000;
