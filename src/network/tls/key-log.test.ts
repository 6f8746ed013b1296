import { describe, expect, it } from "vitest";
import { parseKeyLogLine } from "./key-log.js";
import { TlsKeyStore } from "./key-store.js";

const RANDOM = "ab".repeat(32);
const SECRET = "cd".repeat(48);

describe("key logs", () => {
  it("takes any letter case and stray spaces", () => {
    expect(parseKeyLogLine(`\ufeff  client_Random \t ${RANDOM.toUpperCase()}  ${SECRET} \r`)).toEqual({
      label: "CLIENT_RANDOM",
      id: RANDOM,
      secret: Buffer.alloc(48, 0xcd),
    });
  });

  it.each([
    ["nothing", ""],
    ["a comment", `# ${RANDOM} ${SECRET}`],
    ["no secret", `CLIENT_RANDOM ${RANDOM}`],
    ["half an octet", `CLIENT_RANDOM ${RANDOM} ${SECRET}e`],
    ["other characters", `CLIENT_RANDOM ${"xy".repeat(32)} ${SECRET}`],
    ["a fourth word", `CLIENT_RANDOM ${RANDOM} ${SECRET} ef`],
    ["a cut random", `CLIENT_RANDOM ${RANDOM.slice(2)} ${SECRET}`],
    ["a cut traffic secret", `CLIENT_TRAFFIC_SECRET_0 ${RANDOM} ${SECRET.slice(2)}`],
  ])("passes over a line with %s", (_, line) => {
    expect(parseKeyLogLine(line)).toBeUndefined();
  });

  it("does not take a cut line of a capture's own log for a wrong key", () => {
    const store = new TlsKeyStore();
    store.addKeyLog(`CLIENT_RANDOM ${RANDOM} ${SECRET.slice(2)}`);
    expect(store.mentions(Buffer.from(RANDOM, "hex"))).toBe(false);
  });

  it("keeps a repeated line once, and a rival beside it", () => {
    const store = new TlsKeyStore();
    const id = "ab".repeat(8);
    store.addKeyLog(
      `# comment\r\nRSA ${id} ${SECRET}\r\nRSA ${id.toUpperCase()} ${SECRET}\nRSA ${id} ${"02".repeat(48)}`,
    );
    expect(store.logged("RSA", Buffer.alloc(8, 0xab))).toEqual([Buffer.alloc(48, 0xcd), Buffer.alloc(48, 2)]);
  });
});
