/** What a USIM makes of a Digest AKA challenge (RFC 3310), by the test algorithm or by Milenage. */
import { createCipheriv } from "node:crypto";
import { TEST_USIM } from "./test-secrets.js";

/** With `op` or `opc` it runs Milenage (TS 35.206), and otherwise the test algorithm (TS 34.108 8.1.2). */
export interface Usim {
  readonly k: Buffer;
  readonly op?: Buffer;
  readonly opc?: Buffer;
}

export interface AkaResult {
  readonly usim: Usim;
  /** At its greatest length. A USIM may answer with only its first octets. */
  readonly res: Buffer;
  readonly ck: Buffer;
  readonly ik: Buffer;
}

interface Outputs extends Omit<AkaResult, "usim"> {
  /** Conceals the sequence number. */
  readonly ak: Buffer;
  readonly macOf: (sqnAndAmf: Buffer) => Buffer;
}

const BLOCK_BYTES = 16;
const SQN_BYTES = 6;
const MAC_BYTES = 8;

/** As long as `a`. Where `b` is shorter, the rest of `a` is unchanged. */
function xor(a: Buffer, b: Buffer): Buffer {
  return Buffer.from(a.map((octet, index) => octet ^ (b[index] ?? 0)));
}

function rotateLeft(block: Buffer, octets: number): Buffer {
  return Buffer.concat([block.subarray(octets), block.subarray(0, octets)]);
}

function testAlgorithm({ k }: Usim, rand: Buffer): Outputs {
  const x = xor(k, rand);
  return {
    res: x,
    ck: rotateLeft(x, 1),
    ik: rotateLeft(x, 2),
    ak: x.subarray(3, 3 + SQN_BYTES),
    macOf: (sqnAndAmf) => xor(sqnAndAmf, x),
  };
}

function milenage(k: Buffer, opc: Buffer, rand: Buffer): Outputs {
  const temp = encrypt(k, xor(rand, opc));
  const out = (rotation: number, constant: number): Buffer => {
    const constantBlock = Buffer.alloc(BLOCK_BYTES).fill(constant, BLOCK_BYTES - 1);
    return xor(encrypt(k, xor(rotateLeft(xor(temp, opc), rotation), constantBlock)), opc);
  };
  const akAndRes = out(0, 1);
  return {
    res: akAndRes.subarray(8),
    ck: out(4, 2),
    ik: out(8, 4),
    ak: akAndRes.subarray(0, SQN_BYTES),
    macOf: (sqnAndAmf) => {
      const input = rotateLeft(xor(Buffer.concat([sqnAndAmf, sqnAndAmf]), opc), 8);
      return xor(encrypt(k, xor(temp, input)), opc).subarray(0, MAC_BYTES);
    },
  };
}

function encrypt(k: Buffer, block: Buffer): Buffer {
  return createCipheriv("aes-128-ecb", k, null).setAutoPadding(false).update(block);
}

function run(usim: Usim, rand: Buffer): Outputs {
  const { k, op } = usim;
  const opc = usim.opc ?? (op && xor(encrypt(k, op), op));
  return opc ? milenage(k, opc, rand) : testAlgorithm(usim, rand);
}

/** The nonce of a challenge to the test USIM, with the sequence number 0. */
export function testUsimChallenge(rand: Buffer): string {
  const { ak, macOf } = run(TEST_USIM, rand);
  const sqnAndAmf = Buffer.concat([Buffer.alloc(SQN_BYTES), Buffer.of(0x80, 0)]);
  return Buffer.concat([rand, xor(sqnAndAmf, ak), macOf(sqnAndAmf)]).toString("base64");
}

/** The answer of the first USIM that the challenge was made for: one of those given, or else the test USIM. */
export function answerChallenge(nonce: string, given: readonly Usim[]): AkaResult | undefined {
  const bytes = Buffer.from(nonce, "base64");
  if (bytes.length < 2 * BLOCK_BYTES) return undefined;
  const [rand, autn] = [bytes.subarray(0, BLOCK_BYTES), bytes.subarray(BLOCK_BYTES, 2 * BLOCK_BYTES)];
  for (const usim of [...given, TEST_USIM]) {
    const { res, ck, ik, ak, macOf } = run(usim, rand);
    const sqnAndAmf = xor(autn.subarray(0, -MAC_BYTES), ak);
    if (macOf(sqnAndAmf).equals(autn.subarray(-MAC_BYTES))) return { usim, res, ck, ik };
  }
  return undefined;
}
