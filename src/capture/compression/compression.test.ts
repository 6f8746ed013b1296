import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { framesOf, pcapFile, readFrames, saveCapture } from "../../../test/support/network/capture-files.js";
import { PACKED_CAPTURES } from "../../../test/support/network/packed-captures.js";
import { bytes, hex } from "../../../test/support/network/packets.js";
import { InputError } from "../../common/errors.js";
import { readCaptures } from "../read-captures.js";

const LETTERS = [..."ABCD"].map((letter) => letter.repeat(50_000));
const SKIPPABLE = hex("502a4d18 02000000 abcd");

const textsOf = async (content) => (await readFrames(saveCapture(content))).map((it) => it.bytes.toString());

describe.each(Object.entries(PACKED_CAPTURES))("%s", (name, base64) => {
  const packed = Buffer.from(base64, "base64");

  it("is read, with a skippable frame after it", async () => {
    expect(await textsOf(bytes(packed, SKIPPABLE))).toEqual(LETTERS);
  });

  it("is read up to a cut, which is reported", async () => {
    const [file] = await readCaptures([saveCapture(packed.subarray(0, -12))], { frame: () => undefined });
    expect(file).toMatchObject({ cut: true, frames: name === "zstd" ? 2 : 3 });
  });

  it("never yields other frames in silence when a byte is damaged", async () => {
    const damage = fc.tuple(fc.integer({ min: 7, max: packed.length - 1 }), fc.integer({ min: 1, max: 255 }));
    const property = fc.asyncProperty(damage, async ([at, bits]) => {
      const texts: string[] = [];
      const path = saveCapture(Buffer.from(packed.map((byte, index) => (index === at ? byte ^ bits : byte))));
      const outcome = await readCaptures([path], {
        frame: ({ buffer, start, end }) => texts.push(buffer.toString("latin1", start, end)),
      }).catch((error) => error);
      expect(outcome instanceof InputError || outcome[0].cut || texts.join() === LETTERS.join()).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it.skipIf(spawnSync(name, ["--version"]).status !== 0)(
    "reads several frames made by the command",
    async () => {
      const payloads = fc.sample(fc.json(), { seed: 1, numRuns: 300 }).map((text) => text.repeat(20));
      const file = pcapFile(framesOf(payloads.map((text) => Buffer.from(text))));
      const pack = (input) => spawnSync(name, ["-c"], { input }).stdout;
      expect(await textsOf(bytes(pack(file.subarray(0, 999)), pack(""), pack(file.subarray(999))))).toEqual(
        payloads,
      );
    },
  );
});
