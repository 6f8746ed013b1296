import { describe, expect, it } from "vitest";
import { expectEach, msrpText, problemsOf, startsOf, Wire } from "../../../test/support/protocols/framing.js";

const BINDING = msrpText("aaaa", { range: "1-0/0" });
const OK = msrpText("zzzz", { start: "200 OK" });
const DECOYS = `\0\r\n-------other$\r\n${OK}-------bbbbb$\r\n-------bbbb!\r\nx-------bbbb$\r\n\n-------bbbb$\r\n\xff`;

const FAULTS = [
  ["-------cccc$", 'has the transaction id "cccc", not "bbbb"'],
  ["-------bbbb!", "does not end in one of the flags $, + and #"],
  ["-------bbbb", "does not end in one of the flags $, + and #"],
  ["------bbbb$", "has 6 hyphens, not 7"],
  ["--------bbbb$", "has 8 hyphens, not 7"],
];

describe("MSRP", () => {
  it("cuts requests and responses, with every flag", () => {
    expectEach([
      BINDING,
      msrpText("bbbb", { body: "ab\r\n", range: "1-4/9", end: "-------bbbb+" }),
      msrpText("cccc", { body: "", range: "5-*/9", end: "-------cccc#" }),
      msrpText("dddd", { start: "REPORT" }),
      msrpText("dddd", { start: "200" }),
    ]);
  });

  it("names the transaction and the method or status", () => {
    const { messages } = new Wire().client(BINDING).server(OK).finish();
    expect(messages.map((it) => [it.protocol, it.transaction, it.start, it.isRequest])).toEqual([
      ["msrp", "aaaa", "SEND", true],
      ["msrp", "zzzz", "200", false],
    ]);
  });

  it.each([`1-${DECOYS.length}/*`, "1-*/*", "1-2/2", "1-9999/9999", undefined])(
    "takes lines that look like framing for data, with the range %s",
    (range) => {
      expectEach([msrpText("bbbb", { body: DECOYS, range }), OK]);
    },
  );

  it.each(FAULTS)("ends a message at the faulty end-line %s", (end, fault) => {
    for (const content of [
      {},
      { body: "abc", range: "1-3/3" },
      { body: "abc", range: "1-*/3" },
      { body: "abc" },
    ]) {
      const faulty = [msrpText("bbbb", { ...content, end }), `malformed: The end-line ${fault}`] as const;
      expectEach([faulty, BINDING, faulty, OK, faulty]);
    }
  });

  it("ends a message that has no end-line at the next", () => {
    for (const body of [undefined, "abc"]) {
      const text = msrpText("bbbb", { body }).replace("-------bbbb$\r\n", "");
      expectEach([[text, "malformed: The message has no end-line"], OK]);
    }
  });

  it("finds an end-line that lacks a line break", () => {
    expectEach([[BINDING.slice(0, -2), "malformed: No CRLF follows the end-line"], OK]);
    const glued = msrpText("bbbb", { body: "abc", range: "1-3/3" }).replace("abc\r\n", "abc");
    expectEach([[glued, "malformed: The end-line does not stand between two CRLFs"], OK]);
  });

  it("reports bare line feeds, and a blank line without a body", () => {
    expectEach([
      [
        msrpText("bbbb", { body: "abc" }).replaceAll("\r", ""),
        "malformed: Lines end in a bare LF, not in CRLF",
      ],
      [BINDING.replace("\r\n---", "\r\n\r\n---"), "malformed: A blank line follows the headers, but no body"],
    ]);
  });

  it("does not blame the sender wherever the capture ends", () => {
    const text = msrpText("bbbb", { body: DECOYS, range: `1-${DECOYS.length}/*` });
    for (let cut = 1; cut < text.length; cut++) {
      const { messages, incomplete } = new Wire().client(BINDING, text.slice(0, cut)).finish();
      expect([messages.map(problemsOf), incomplete.map((it) => it.incomplete?.cause)]).toEqual([
        [[]],
        ["unfinished"],
      ]);
    }
  });

  it("steps over the rest of a broken body by its Byte-Range", () => {
    const text = msrpText("bbbb", { body: DECOYS, range: `1-${DECOYS.length}/*` });
    const at = text.indexOf(DECOYS);
    const result = new Wire()
      .client(text.slice(0, at))
      .gap("client", 1)
      .client(text.slice(at + 1), BINDING)
      .finish();
    expect(startsOf(result.messages)).toEqual(["SEND@4"]);
    expect(result.incomplete.map((it) => it.transaction)).toEqual(["bbbb"]);
  });

  it("blames nobody for what follows a quoted message in a broken body", () => {
    const text = msrpText("bbbb", { body: DECOYS });
    const wire = new Wire().client(BINDING).gap("client");
    const { messages } = wire.client(text.slice(text.indexOf(DECOYS)), BINDING).finish();
    expect(messages.flatMap(problemsOf)).toEqual([]);
    expect(messages.at(-1)?.transaction).toBe("aaaa");
  });

  it("lists bytes between messages", () => {
    expectEach([BINDING, ["\0\0\0", "malformed: These bytes begin with no start line"], OK]);
  });
});
