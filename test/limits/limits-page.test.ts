import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { CAPTURE_LIMITS as CAPTURE } from "../../src/capture/limits.js";
import { MOST_HEAP_SHARE } from "../../src/common/heap.js";
import { packagePath } from "../../src/common/package-root.js";
import { YAML_LIMITS } from "../../src/common/yaml-file.js";
import { LOG_LIMIT_BYTES } from "../../src/inputs/key-log.js";
import { LIMIT_BYTES } from "../../src/inputs/typed-text.js";
import { MOST_FOREIGN_REQUESTS, MOST_READINGS } from "../../src/judge/match/trial.js";
import { NETWORK_LIMITS as NETWORK } from "../../src/network/limits.js";
import * as framing from "../../src/protocols/framing/limits.js";
import { LIMITS } from "../../src/protocols/limits.js";

const UNITS: Record<string, number> = { "": 1, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };
const ROW = /^\| ([^|]+) \| ([\d,]+) ?(\w*|%) \|$/gm;

const SOURCES = {
  "One packet": CAPTURE.packetBytes,
  "One pcapng block": CAPTURE.recordBytes,
  "Interfaces in a file": CAPTURE.interfacesPerFile,
  "A packed capture, unpacked at any ratio": CAPTURE.freelyInflatedBytes,
  "Unpacked over stored size, beyond that": CAPTURE.inflationRatio,
  "A zstd window": CAPTURE.zstdWindowBytes,
  "A PIXIT, keys or observations file": LIMIT_BYTES,
  "A key log": LOG_LIMIT_BYTES,
  "YAML tokens in any file": YAML_LIMITS.tokens,
  "YAML nesting": YAML_LIMITS.depth,
  "Node's heap in use": MOST_HEAP_SHARE,
  "Nested headers in a frame": NETWORK.nestedHeaders,
  "Fragments of one datagram": NETWORK.fragmentsPerDatagram,
  "Fragments that wait for others": NETWORK.pendingFragmentBytes,
  "TCP data behind one connection's holes": NETWORK.heldBytesPerConnection,
  "Open TCP connections that may matter": NETWORK.openConnections,
  "ESP security associations": NETWORK.espAssociations,
  "TLS sessions and tunnels inside one another": framing.MAX_LAYERS,
  "A start line with its headers": framing.MAX_HEAD_BYTES,
  "Header lines": framing.MAX_HEAD_LINES,
  "A SIP or WebSocket message": framing.MAX_MESSAGE_BYTES.sip,
  "An MSRP chunk": framing.MAX_MESSAGE_BYTES.msrp,
  "An HTTP message": framing.MAX_MESSAGE_BYTES.http,
  "One body, decompressed": LIMITS.decompressedBytes,
  "Parts of one body": LIMITS.mimeParts,
  "Multipart nesting": LIMITS.mimeDepth,
  "A part that is read field by field": LIMITS.parsedBytes,
  "Elements in one part": LIMITS.elements,
  "XML and JSON nesting": LIMITS.nesting,
  "SDP lines": LIMITS.sdpLines,
  "Bytes searched for a connection's first start line": framing.MAX_OPENING_BYTES,
  "The same, where the capture joins midway": framing.MAX_RESYNC_BYTES,
  "Frame numbers listed in one fault": NETWORK.listedFrames,
  "Ways of matching one run that are kept at once": MOST_READINGS,
  "Requests in a row, none of them a run's, before it is over": MOST_FOREIGN_REQUESTS,
};

it("docs/reference/limits.md gives each limit as the source has it", () => {
  const rows = readFileSync(packagePath("docs", "reference", "limits.md"), "utf8").matchAll(ROW);
  const documented = Array.from(rows, ([, name, digits, unit]) => {
    const number = Number(digits.replaceAll(",", ""));
    return [name, unit === "%" ? number / 100 : number * UNITS[unit]];
  });
  expect(Object.fromEntries(documented)).toEqual(SOURCES);
});
