/** Writes docs/reference/limits.md from the limits in the source. After changing one, run this file with --update. */
import { expect, it } from "vitest";
import { CAPTURE_LIMITS as CAPTURE } from "../../src/capture/limits.js";
import { MOST_HEAP_SHARE } from "../../src/common/heap.js";
import { packagePath } from "../../src/common/package-root.js";
import { YAML_LIMITS } from "../../src/common/yaml-file.js";
import { LOG_LIMIT_BYTES } from "../../src/inputs/key-log.js";
import { LIMIT_BYTES } from "../../src/inputs/typed-text.js";
import { MOST_FOREIGN_REQUESTS, FLOOD_LENGTH, MOST_READINGS } from "../../src/judge/match/trial.js";
import { NETWORK_LIMITS as NETWORK } from "../../src/network/limits.js";
import * as framing from "../../src/protocols/framing/limits.js";
import { LIMITS } from "../../src/protocols/limits.js";

function size(bytes: number): string {
  const power = [3, 2, 1].find((one) => bytes % 1024 ** one === 0)!;
  return `${bytes / 1024 ** power} ${" KMG"[power]}iB`;
}

function table(limits: Record<string, string | number>): string {
  const rows = Object.entries(limits).map(
    ([what, limit]) => `| ${what} | ${limit.toLocaleString("en-US")} |`,
  );
  return ["| What | Limit |", "|---|---|", ...rows].join("\n");
}

const REFUSED = {
  "One packet": size(CAPTURE.packetBytes),
  "One pcapng block": size(CAPTURE.recordBytes),
  "Interfaces in a file": CAPTURE.interfacesPerFile,
  "A packed capture, unpacked at any ratio": size(CAPTURE.freelyInflatedBytes),
  "Unpacked over stored size, beyond that": CAPTURE.inflationRatio,
  "A zstd window": size(CAPTURE.zstdWindowBytes),
  "A PIXIT, keys or observations file": size(LIMIT_BYTES),
  "A key log": size(LOG_LIMIT_BYTES),
  "YAML tokens in any file": YAML_LIMITS.tokens,
  "YAML nesting": YAML_LIMITS.depth,
  "Node's heap in use": `${100 * MOST_HEAP_SHARE}%`,
};

const SET_ASIDE = {
  "Nested headers in a frame": NETWORK.nestedHeaders,
  "Fragments of one datagram": NETWORK.fragmentsPerDatagram,
  "Fragments that wait for others": size(NETWORK.pendingFragmentBytes),
  "TCP data behind one connection's holes": size(NETWORK.heldBytesPerConnection),
  "Open TCP connections that may matter": NETWORK.openConnections,
  "ESP security associations": NETWORK.espAssociations,
  "TLS sessions and tunnels inside one another": framing.MAX_LAYERS,
  "A start line with its headers": size(framing.MAX_HEAD_BYTES),
  "Header lines": framing.MAX_HEAD_LINES,
  "A SIP or WebSocket message": size(framing.MAX_MESSAGE_BYTES.sip),
  "An MSRP chunk": size(framing.MAX_MESSAGE_BYTES.msrp),
  "An HTTP message": size(framing.MAX_MESSAGE_BYTES.http),
  "One body, decompressed": size(LIMITS.decompressedBytes),
  "Parts of one body": LIMITS.mimeParts,
  "Multipart nesting": LIMITS.mimeDepth,
  "A part that is read field by field": size(LIMITS.parsedBytes),
  "Elements in one part": LIMITS.elements,
  "XML and JSON nesting": LIMITS.nesting,
  "SDP lines": LIMITS.sdpLines,
};

const SEARCHES = {
  "Bytes searched for a connection's first start line": size(framing.MAX_OPENING_BYTES),
  "The same, where the capture joins midway": size(framing.MAX_RESYNC_BYTES),
  "Frame numbers listed in one fault": NETWORK.listedFrames,
  "Ways of matching one run that are kept at once": MOST_READINGS,
  "Requests in a row, none of them a run's, before it is over": MOST_FOREIGN_REQUESTS,
  "The same in MCData requests, for a run that lacks its first request": FLOOD_LENGTH,
};

const PAGE = `# Limits

<!-- test/manual/limits-page.test.ts writes this page from the limits in the source. -->

The limits lie far above what a test produces, and passing one is never the UE's fault. A capture's size has no limit, and neither has the number of requests in a session. XML entities are never expanded.

## Refused

The command prints one line that names the limit, and exits with 2.

${table(REFUSED)}

For the last, filter the capture by the UE's address, or enlarge the heap with \`NODE_OPTIONS=--max-old-space-size=8192\`.

## Set aside

The frame, flow, message or field is reported with the cause, and reading goes on. A step that needs it is inconclusive.

${table(SET_ASIDE)}

The sizes of internal caches stand with their reasons in the [network layer's](../../src/network/limits.ts), the [framer's](../../src/protocols/framing/limits.ts) and the [decoders'](../../src/protocols/limits.ts) lists.

## Searches that give up

${table(SEARCHES)}

A conforming run needs one or two ways of matching, and each fault adds a few. The best ones are kept.
`;

it("docs/reference/limits.md gives each limit as the source has it", async () => {
  await expect(PAGE).toMatchFileSnapshot(packagePath("docs", "reference", "limits.md"));
});
