import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pcapFile, saveCapture } from "../../../test/support/network/capture-files.js";
import { run } from "../../../test/support/program/command.js";
import { edit, Script } from "../../../test/support/judging/script.js";
import { SEEDED } from "../../../test/support/typed-files.js";
import { digestOf, withoutInlineCredentials } from "./inline-credentials.js";

const JWT = "eyJhbGciOiJub25lIn0.eyJzdWIiOiJhIn0.hunter2";

describe("credentials in text", () => {
  it.each([
    ["<sip:alice:pw@example.org>", "pw"],
    ["sips:+1;phone-context=x:12345@[2001:db8::1]:5061", "12345"],
    ["see https://bob:a:b@example.org/", "a:b"],
    [`id ${JWT};`, JWT],
  ])("are replaced in %s", (text, secret) => {
    expect(withoutInlineCredentials(text)).toBe(text.replace(secret, digestOf(secret)));
  });

  it.each(["sip:a@example.org:5060", "sip:host:5060;x=a@b", "sip:[::1]:5,sip:a@b", "https://host:443/a@b"])(
    "are not seen in %s",
    (text) => expect(withoutInlineCredentials(text)).toBe(text),
  );

  it("are replaced once, whatever the password", () => {
    const isStable = (password: string) => {
      const once = withoutInlineCredentials(`sip:a:x${password}@example.org`);
      return /^sip:a:sha256:\w{16}@example\.org$/.test(once) && withoutInlineCredentials(once) === once;
    };
    fc.assert(fc.property(fc.stringMatching(/^[\w%&=+$,:;/.~*'()!-]*$/), isStable), SEEDED);
  });

  it("reach no output, whatever header or URI holds them", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    const invite = script.line("SIP INVITE");
    const headers = [
      "X-Access-Token: hunter2",
      "Cookie: id=hunter2",
      "X-Api-Key: hunter2",
      "X-Vendor: Bearer hunter2",
      "Subject: call sip:a:hunter2@example.org",
      `User-Agent: phone ${JWT}`,
      "Call-Info: <https://a:hunter2@example.org/>",
      "Route: <sip:a:hunter2@example.org;lr>",
    ];
    edit(invite, /^Max-Forwards/im, `${headers.join("\r\n")}\r\nMax-Forwards`);
    edit(invite, /^INVITE sip:[^@]*/, "INVITE sip:a:hunter2");
    edit(invite, "a=path:msrp://", "a=path:msrp://a:hunter2@");
    const capture = saveCapture(pcapFile(script.frames()));
    for (const flags of ["check --format html", "flows", "flows --json"]) {
      const { stdout } = await run([...flags.split(" "), capture]);
      expect(stdout).toContain("INVITE");
      expect(stdout.match(/.{0,60}hunter2/g), flags).toBeNull();
    }
  });
});
