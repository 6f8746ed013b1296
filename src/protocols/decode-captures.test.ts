/** The decoders on whole recordings, which lie outside the project. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { allFields, problemsOf } from "../../test/support/protocols/decoding.js";
import { packagePath } from "../common/package-root.js";
import { record } from "../flows/record.js";
import { readKeyLog } from "../inputs/key-log.js";
import { readKeys } from "../inputs/keys.js";
import { decodeMessage } from "./decode.js";
import { unknownSegment } from "./fields/field-paths.js";
import { walkFields } from "./field.js";
import type { Field } from "./field.js";

const CAPTURES = packagePath("../shared/captures");
const EXTENSION = /\.pcap(?:ng)?(?:\.gz)?$/;

/** Each was checked against the capture's bytes. */
const VECTORCORE_FAULTS = [/too few for a Protected Payload/, /root element|message-type 0x3C/];
const REAL_FAULTS: Readonly<Record<string, readonly RegExp[]>> = {
  // A space in the target.
  "public/http-erspan-vxlan.pcap": [/request line/],
  // Backslashes before the quotes of the display name.
  "public/sip-udp-compact-headers.pcap": [/From header/],
  // An empty user before the @.
  "public/sip-udp-gzipped-file.pcap.gz": [/Contact header/],
  "public/sip-udp-ipv6-fragments.pcap": [/Content-Type header is given more than once/, /tag twice/],
  "public/sip-udp-pppoe-info.pcap": [/bare LF/],
  // The host of an identity is "<null>".
  "public/ims-esp-call.pcapng": [/P-Asserted-Identity/, /\+sip.instance twice/],
  "public/ims-volte-call.pcapng": [/P-Asserted-Identity/, /video twice/],
  // Base64 relayed without its header, and a client's XML that is not that of the specification.
  "stacks/vectorcore-sds-tcp.pcap": VECTORCORE_FAULTS,
  "stacks/vectorcore-sds-udp.pcap": VECTORCORE_FAULTS,
};

function capturesIn(folder: string): string[] {
  const names = existsSync(CAPTURES) ? readdirSync(join(CAPTURES, folder)) : [];
  return names.filter((name) => EXTENSION.test(name)).map((name) => `${folder}/${name}`);
}

async function treesOf(capture: string): Promise<Field[]> {
  const path = join(CAPTURES, capture);
  const { keys, kms, esp, tls } = readKeys(join(CAPTURES, "lab/keys.yaml")).content;
  const keyLogPath = path.replace(EXTENSION, ".keylog");
  const keyLog = existsSync(keyLogPath) ? readKeyLog(keyLogPath).content : [];
  const mc = { keys, kms, userId: "sip:mcdata-user-a@example.org" };
  const { messages, keyring } = await record([path], { mc, esp, tls: { ...tls, keyLog } });
  return messages.map((message) => decodeMessage(message, keyring));
}

describe.skipIf(!existsSync(CAPTURES))("recordings", () => {
  // A rotated file is only a piece of a recording, and other identities derive other keys.
  const passing = capturesIn("lab").filter((name) => /-pass-(?!rotated|identities)/.test(name));

  it.each(passing)("%s decodes whole", async (capture) => {
    const trees = await treesOf(capture);
    const paths = trees.flatMap((tree) => Array.from(walkFields(tree), ({ path }) => path));
    expect(trees.length).toBeGreaterThan(0);
    expect(trees.flatMap(problemsOf)).toEqual([]);
    expect(trees.flatMap(allFields).flatMap(({ hidden }) => hidden ?? [])).toEqual([]);
    expect(paths.filter((path) => unknownSegment(path.split("/")))).toEqual([]);
  });

  it.each([...capturesIn("public"), ...capturesIn("stacks")])(
    "%s has only its real faults",
    async (capture) => {
      const problems = (await treesOf(capture)).flatMap(problemsOf);
      const faults = problems.filter((problem) => problem.startsWith("malformed"));
      const real = REAL_FAULTS[capture] ?? [];
      expect(faults.filter((fault) => !real.some((pattern) => pattern.test(fault)))).toEqual([]);
      expect(real.filter((pattern) => !faults.some((fault) => pattern.test(fault)))).toEqual([]);
    },
  );
});
