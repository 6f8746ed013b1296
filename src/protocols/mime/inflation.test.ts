import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { joinBytes, lines, messageOf } from "../../../test/support/protocols/decoding.js";
import { keyringWith } from "../../../test/support/protocols/keyrings.js";
import { decodeMessage } from "../decode.js";
import { valueAt } from "../field.js";
import { LIMITS } from "../limits.js";

it("lets bodies inflate until the recording's allowance is spent, and treats each the same every time", async () => {
  const size = 0.75 * LIMITS.decompressedBytes;
  const body = Buffer.concat(Array<Buffer>(96).fill(gzipSync(Buffer.alloc(size / 96))));
  const head = lines(
    "HTTP/1.1 200 OK",
    "Content-Type: application/octet-stream",
    "Content-Encoding: gzip",
    "",
  );
  const messages = [1, 2, 3].map(() => messageOf(joinBytes(head, body)));
  const keyring = await keyringWith();
  const sizeOf = (index: number) => valueAt(decodeMessage(messages[index], keyring), "body/size");
  const whole = String(size);
  expect([0, 0, 1, 2, 0, 2].map(sizeOf)).toEqual([whole, whole, whole, undefined, whole, undefined]);
});
