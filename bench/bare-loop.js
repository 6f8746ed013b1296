// The least that Node can do with a pcap: walk its records, and count them by flow.
import { openSync, readSync } from "node:fs";

const file = openSync(process.argv[2], "r");
const block = Buffer.allocUnsafe(4 << 20);
const flows = new Map();
let [at, end] = [24, readSync(file, block)];
for (let count = end; count > 0; end += count) {
  for (let next; at + 16 <= end && (next = at + 16 + block.readUInt32LE(at + 8)) <= end; at = next) {
    const key = (block.readInt32BE(at + 42) ^ block.readInt32BE(at + 46) ^ block.readInt32BE(at + 50)) >> 1;
    flows.set(key, (flows.get(key) ?? 0) + 1);
  }
  [at, end] = [0, block.copy(block, 0, at, end)];
  count = readSync(file, block, end, block.length - end);
}
console.log(`${flows.size} flows`);
