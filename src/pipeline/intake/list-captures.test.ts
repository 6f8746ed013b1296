import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { saveCapture } from "../../../test/support/network/capture-files.js";
import { listCaptures } from "./list-captures.js";

function folderWith(names: string[]): string {
  const folder = dirname(saveCapture("", "notes.txt"));
  for (const name of names) writeFileSync(join(folder, name), "");
  return folder;
}

describe("listCaptures", () => {
  it("expands a folder to its captures, with rotated files in their order", () => {
    const captures = [
      "B.PCAPNG",
      "a.pcap",
      "a.pcap1",
      "a.pcap2",
      "a.pcap10",
      "c.cap",
      "d.pcap.1.gz",
      "d.pcap.gz",
      "e.pcap.xz",
      "e.pcap.zst",
      "e.pcapng.lz4",
    ];
    const folder = folderWith([...captures.toReversed(), "a.pcap.keylog", "._a.pcap", "notes.gz"]);
    mkdirSync(join(folder, "old.pcap"));
    expect(listCaptures([folder]).captures.map(({ path }) => basename(path))).toEqual(captures);
  });

  it("leaves files and standard input as they are named", () => {
    const file = saveCapture("", "trace.bin");
    expect(listCaptures([file, "-"]).captures.map(({ path }) => path)).toEqual([file, "-"]);
  });

  it("refuses a folder without captures, and a missing path", () => {
    const folder = folderWith([]);
    expect(() => listCaptures([folder])).toThrow(`${folder}: the folder holds no capture`);
    expect(() => listCaptures([join(folder, "gone")])).toThrow("gone: cannot read: no such file or folder");
  });
});
