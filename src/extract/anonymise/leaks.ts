/**
 * Searches a finished extract for what was replaced: in its files, and in every layer of every message that its
 * capture reads as. It shares nothing with the replacing but the list of values.
 */
import { isIP } from "node:net";
import { InputError } from "../../common/errors.js";
import { printable, shorten } from "../../common/printable.js";
import type { Recording } from "../../flows/recording.js";
import { addressOctets } from "../../network/write/packets.js";
import { type Contents, FILES } from "../draft.js";
import { sourcesOf } from "./edited-bytes.js";
import { EscapedText } from "./escaped-text.js";
import { messageTrees } from "./message-trees.js";
import { lowerCase, placesOf, type Replacer, SHORTEST_INSIDE_WORDS } from "./replacer.js";

const BASE64 = /[\w+/-]{8,}(?:\r?\n[\w+/-]{4,})*/g;
const HEX = /(?:[\da-f]{2}[: ]?){5,}/gi;

/** The bytes as text, and whatever they may hold in another encoding, at any offset. */
function readingsOf(bytes: Buffer): [encoding: string, text: string][] {
  const { text } = new EscapedText(bytes);
  const decoded = (pattern: RegExp, encoding: "base64" | "hex", offsets: number[]): string =>
    (text.match(pattern) ?? [])
      .flatMap((run) =>
        offsets.map((offset) =>
          Buffer.from(run.replace(/[:\s]/g, "").slice(offset), encoding).toString("latin1"),
        ),
      )
      .join("\n");
  return [
    ["", bytes.toString("latin1")],
    [" with escapes", text],
    [" with escapes", new EscapedText(Buffer.from(text, "latin1")).text],
    [" in base64", decoded(BASE64, "base64", [0, 1, 2, 3])],
    [" in hex", decoded(HEX, "hex", [0, 1])],
    [" in UTF-16", (text.match(/(?:[^\0]\0){4,}[^\0]?/g) ?? []).join("\n").replaceAll("\0", "")],
  ];
}

export function refuseLeaks(
  replacer: Replacer,
  realKeys: readonly Buffer[],
  files: Contents,
  recording: Recording,
): void {
  const places: [where: string, bytes: Buffer][] = [
    ...[...messageTrees(recording)].flatMap(([{ protocol, start }, tree]) =>
      sourcesOf([tree]).map(({ bytes }): [string, Buffer] => [
        `a message (${protocol.toUpperCase()} ${start})`,
        bytes,
      ]),
    ),
    ...Object.entries(files).map(([name, content]): [string, Buffer] => [name, Buffer.from(content)]),
  ];
  const keys = realKeys.map((key) => key.toString("latin1"));
  for (const [where, bytes] of places) {
    for (const [encoding, text] of readingsOf(bytes)) {
      const lower = lowerCase(text);
      // Ciphertext and its decodings are random octets, in which a short value turns up by chance.
      const isNoisy = encoding !== "" || where === FILES.capture;
      const values = replacer.distinctive.filter(
        ({ length }) => !isNoisy || length >= SHORTEST_INSIDE_WORDS - 2,
      );
      const value =
        values.find((one) => !placesOf(one, lower).next().done) ??
        values.find((one) => isIP(one) === 6 && text.includes(addressOctets(one).toString("latin1")));
      if (keys.some((key) => text.includes(key)))
        throw new InputError(`a real key can still be found${encoding} in ${where}`);
      if (value === undefined) continue;
      const kind = replacer.values.get(value);
      const shown =
        kind === "tokens and passwords"
          ? "a token or password"
          : `"${printable(shorten(Buffer.from(value, "latin1").toString(), 60))}"`;
      throw new InputError(`${shown} was replaced, but can still be found${encoding} in ${where}`);
    }
  }
}
