/** A computed field has no octets of its own, so each needs an edit of what it is computed from. */
import { FILE } from "../../src/examples/bench.js";
import { draftAt, ensureAt, fieldsOn, removeFields, type Draft } from "../../src/examples/draft.js";
import { derived } from "../../src/protocols/spans.js";
import type { Predicate } from "../../src/rules/model.js";
import type { Segment } from "../../src/rules/path.js";
import type { Edit } from "./mutant.js";

type Lesson = (segments: readonly Segment[]) => Omit<Edit, "index">;

/** Edits the field that stands some levels above the row's. */
const above =
  (levels: number, change: (field: Draft) => unknown): Lesson =>
  (segments) => ({
    late: (draft) => fieldsOn(draft, segments.slice(0, -levels)).forEach((field) => change(field)),
  });

const replace =
  (from: RegExp, to: (found: string) => string): Lesson =>
  () => ({ text: (sent) => withTrueLength(sent, sent.replace(from, to)) });

function withTrueLength(before: string, after: string): string {
  const growth = after.length - after.indexOf("\r\n\r\n") - (before.length - before.indexOf("\r\n\r\n"));
  return after.replace(/(?<=^Content-Length: |^Byte-Range: 1-)\d+(\/\d+)?/m, (sizes) =>
    sizes.replace(/\d+/g, (size) => String(Number(size) + growth)),
  );
}

/** Edits the octets of the binary part that the path leads into. */
const inPart =
  (change: (octets: string) => string, late?: Lesson): Lesson =>
  (segments) => {
    const part = new RegExp(
      `(?<=mcdata-${segments[1].name}\\r\\n(?:Content-Length: \\d+\\r\\n)?\\r\\n)[^]*?(?=\\r\\n--|$)`,
    );
    return { ...late?.(segments.slice(0, 3)), ...replace(part, change)(segments) };
  };

const fileOf = (content: (size: number) => Buffer): Lesson =>
  above(1, (part) => (ensureAt(part, "data").span = derived("file", content(FILE.content.length), [])));

const otherLetter = (letter: string) => (letter === "A" ? "B" : "A");
const sendInClear = (field: Draft) => delete field.protection;
const otherKey = (field: Draft) =>
  field.protection &&
  (field.protection = { ...field.protection, keyName: field.protection.keyName === "CSK" ? "GMK" : "CSK" });

/** By the end of the path, and then the kind of check. */
const LESSONS: readonly (readonly [RegExp, Lesson])[] = [
  [
    /\/form one-of$/,
    above(1, (part) =>
      part.protection
        ? sendInClear(part)
        : (part.protection = { state: "opened", keyName: "GMK", detail: "" }),
    ),
  ],
  [/\/(?:encrypted-data|protected-payload) present$/, above(1, sendInClear)],
  [/\/(?:encrypted-data|protected-payload)\/key-kind /, above(2, otherKey)],
  [/\/signed present$/, above(1, (part) => removeFields(part, [draftAt(part, "header")!]))],
  [/\/form none-of$/, inPart((octets) => String.fromCharCode(octets.charCodeAt(0) | 0x80) + octets.slice(1))],
  [/\/(?:conversation|message)-id present$/, inPart((octets) => octets.slice(0, 8), above(1, sendInClear))],
  [/\/protected-payload\/layout /, inPart((octets) => `${octets}x`)],
  [
    /\/encrypted-data\/layout /,
    replace(/#Content|@mc1-/g, (found) => (found === "#Content" ? "#Element" : "@mc2-")),
  ],
  [/\/signature\/layout /, replace(/SignedDoc:1/, () => "SignedDoc:2")],
  [/\/signature\/key-kind /, replace(/(?<=<KeyInfo><KeyName>)./g, () => "A")],
  [/\/(?:signature|encrypted-data)\/key-id /, replace(/(?<=<KeyInfo><KeyName>..)./g, otherLetter)],
  [/^body\/signatures one-of$/, replace(/mcptt-signed/, () => "mcdata-signed")],
  [
    /^body\/location-info absent$/,
    () => ({
      early: (draft) =>
        (ensureAt(draft, "body/location-info").span = derived("", Buffer.from("<location-info/>"), [])),
    }),
  ],
  [
    /entry\/display-name absent$/,
    replace(/(?<=<entry [^>]*)\/>/, () => "><display-name>B</display-name></entry>"),
  ],
  [/^ip\/destination /, () => ({ late: (draft) => (ensureAt(draft, "ip/addressing").value = "multicast") })],
  [
    /^body\/[\w-]+\/size at-least$/,
    (segments) => fileOf((size) => Buffer.alloc(segments[1].name === "file" ? size - 1 : 0))(segments),
  ],
  [/^body\/file\/size at-most$/, fileOf((size) => Buffer.alloc(size + 1, "x"))],
  [/^body\/file\/hash /, fileOf((size) => Buffer.alloc(size, "x"))],
  [/\/digest-check /, replace(/(?<=<DigestValue>)./, otherLetter)],
  [/\/value-check /, replace(/(?<=<SignatureValue>)./, otherLetter)],
  [/\/unencoded\S* absent$/, replace(/urn%3Aurn-7%3A/g, () => "urn:urn-7:")],
  [/\/uri\/lr /, above(2, (route) => (route.value = route.value!.replace(";lr", "")))],
  [
    /\/(?:uri|sent-by)\/address /,
    above(2, (header) =>
      [header, draftAt(header, "sent-by")].forEach(
        (one) => one?.value && (one.value = one.value.replace(/192\.0\.2\.\d+/, "198.51.100.9")),
      ),
    ),
  ],
  [/Contact\/uri present$/, above(1, (contact) => (contact.value = "tel:+15550100"))],
  [/\/position /, above(2, (body) => body.children.reverse())],
  [/^header\/Content-Type present$/, replace(/^Content-Type: .*\r\n/m, () => "")],
  [/^header\/Content-Type closed$/, replace(/^Content-Type: .*/m, (line) => `${line};charset=utf-8`)],
  [/^(?:body|data) absent$/, () => ({ early: (draft) => ensureAt(draft, "body/part") })],
  [/mcdata-Params in-order$/, replace(/(?<=<mcdata-Params>)/, () => "<anyExt/>")],
];

export function editOfComputed({ path: { segments }, check }: Predicate): Omit<Edit, "index"> | undefined {
  const name = `${segments
    .map(
      (segment) =>
        segment.name +
        segment.filters
          .flatMap((one) => ("child" in one ? one.child : []))
          .map((child) => `/${child}`)
          .join(""),
    )
    .join("/")} ${check.kind}`;
  return LESSONS.find(([pattern]) => pattern.test(name))?.[1](segments);
}
