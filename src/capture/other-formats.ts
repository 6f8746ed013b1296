/** Says what a file is when it is neither pcap nor pcapng, and how to make a capture of it. */

/** Each by its first bytes, as Latin-1 text. */
const CAPTURE_FORMATS: readonly (readonly [magic: string, name: string])[] = [
  ["snoop\0\0\0", "a Sun snoop"],
  ["GMBU", "a Microsoft Network Monitor"],
  ["RTSS", "a Microsoft Network Monitor"],
  ["\xaa\xaa\xaa\xaa", "an InfoVista 5View"],
  ["XCP\0", "a NetXray or Windows Sniffer"],
  ["TRSNIFF data", "a DOS Sniffer"],
  ["\x7fver", "an OmniPeek"],
  ["ObserverPktBuffer", "a Viavi Observer"],
  ["iptrace ", "an AIX iptrace"],
  ["\x05VNF", "a Visual Networks"],
  ["\x00\x00\x02\x00\x12\x05\x00\x10", "a Tektronix K12"],
  ["Session Transcript", "a Catapult DCT2000"],
];

const PACKED_FORMATS: readonly (readonly [magic: string, name: string, command: string])[] = [
  ["\x28\xb5\x2f\xfd", "zstd twice", "zstd -d"],
  ["\x04\x22\x4d\x18", "lz4 twice", "lz4 -d"],
  ["\x02\x21\x4c\x18", "lz4 in its legacy format", "lz4 -d"],
  ["\xfd7zXZ\0", "xz", "xz -dk"],
  ["BZh", "bzip2", "bzip2 -dk"],
  ["PK\x03\x04", "zip", "unzip"],
  ["7z\xbc\xaf\x27\x1c", "7-Zip", "7z x"],
  ["Rar!\x1a\x07", "RAR", "unrar x"],
  ["\x1f\x8b", "gzip twice", "gunzip"],
];

const TAR_MAGIC_AT = 257;

/** How much of a file `describeOtherFormat` wants to see. */
export const SIGNATURE_BYTES = TAR_MAGIC_AT + 5;

/** ERF has no magic number: go by the name, or by a first record with a likely time, type and length. */
function isErf(head: Buffer, path: string): boolean {
  if (/\.erf(\.gz)?$/i.test(path)) return true;
  if (head.length < 16) return false;
  const type = head.readUInt8(8) & 0x7f;
  const isText = head.subarray(0, 16).every((byte) => byte >= 9);
  return !isText && head.readUInt32LE(4) > 1e9 && type >= 1 && type <= 29 && head.readUInt16BE(10) >= 16;
}

function shellWord(path: string): string {
  return /^[\w./@%+=:,-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export function describeOtherFormat(head: Buffer, path: string): string {
  const text = head.toString("latin1", 0, SIGNATURE_BYTES);
  const file = shellWord(path);
  const packed = PACKED_FORMATS.find(([magic]) => text.startsWith(magic));
  if (packed) return `is packed with ${packed[1]}; unpack it first: ${packed[2]} ${file}`;
  if (text.startsWith("ustar", TAR_MAGIC_AT)) return `is a tar archive; unpack it first: tar -xf ${file}`;
  const name =
    CAPTURE_FORMATS.find(([magic]) => text.startsWith(magic))?.[1] ??
    (isErf(head, path) ? "an Endace ERF" : undefined);
  const convert = `editcap -F pcapng ${file} converted.pcapng`;
  if (name !== undefined) return `is ${name} capture; convert it first: ${convert}`;
  return `is not a capture in pcap or pcapng format; if Wireshark opens it, convert it: ${convert}`;
}
