import { describe, expect, it } from "vitest";
import { parseKeyLogLine } from "./key-log.js";
import { TlsKeyStore } from "./key-store.js";

describe("key logs", () => {
  it("takes any letter case and stray spaces", () => {
    expect(parseKeyLogLine("\ufeff  client_Random \t AB01  cDef \r")).toEqual({
      label: "CLIENT_RANDOM",
      id: "ab01",
      secret: Buffer.of(0xcd, 0xef),
    });
  });

  it.each(["", "# ab cd", "CLIENT_RANDOM ab", "CLIENT_RANDOM ab cde", "CLIENT_RANDOM xy cd", "RSA ab cd ef"])(
    "passes over %j",
    (line) => {
      expect(parseKeyLogLine(line)).toBeUndefined();
    },
  );

  it("keeps a repeated line once, and a rival beside it", () => {
    const store = new TlsKeyStore();
    store.addKeyLog("# comment\r\nRSA ab 01\r\nRSA AB 01\nRSA ab 02");
    expect(store.logged("RSA", Buffer.of(0xab))).toEqual([Buffer.of(1), Buffer.of(2)]);
  });
});
