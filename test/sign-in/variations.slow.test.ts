/** Sign-ins that conform in other ways than the samples, and those in which the SS or the capture is at fault. */
import { describe, expect, it } from "vitest";
import {
  beginAt,
  change,
  damage,
  delay,
  drop,
  endBefore,
  everywhere,
  findingsOf,
  indexOf,
  MESSAGES as M,
  move,
  outcomeOf,
  repeat,
  setHeader,
  withText,
} from "./edits.js";
import { BY_PUBLISH, BY_REGISTER, rememberMikeyResults, type Edit } from "./sign-in-sample.js";

rememberMikeyResults();

const overUdp: Edit = (messages) =>
  messages.map((one) =>
    one.isInEsp
      ? { ...one, connection: undefined, text: one.text.replaceAll("SIP/2.0/TCP", "SIP/2.0/UDP") }
      : one,
  );
/** Over UDP, a request that is not repeated shows that its answer was only missed by the capture. */
const overTcp =
  (pattern: RegExp): Edit =>
  (messages) => {
    const { source, destination, connection } = messages[indexOf(messages, /^SIP\/2.0 200[^]*PUBLISH/)];
    const at = indexOf(messages, pattern);
    const text = messages[at].text.replace("SIP/2.0/UDP", "SIP/2.0/TCP");
    return messages.with(at, { ...messages[at], source, destination, connection, text });
  };
const behindIpsec: Edit = (messages) => messages.map((one) => ({ ...one, isInEsp: false }));

const overIpv6: Edit = (messages, sample) => {
  const moved = <End extends { address: string }>(end: End) => ({
    ...end,
    address: end.address.replace("192.0.2.", "2001:db8::"),
  });
  const connections = new Map(
    messages.map(({ connection: old }) => [
      old,
      old && { client: moved(old.client), server: moved(old.server) },
    ]),
  );
  return everywhere(/192\.0\.2\.(\d+)/g, "[2001:db8::$1]")(messages, sample).map((one) => ({
    ...one,
    source: moved(one.source),
    destination: moved(one.destination),
    connection: connections.get(one.connection),
  }));
};

const asNewTransaction = (text: string) => text.replace(/branch=\w+/, "$&2").replace(/(?<=Call-ID: )/, "2");
const subscribeToReg = (text: string) =>
  asNewTransaction(text)
    .replace(/sip:cms\.[\w.-]+/g, "sip:public-a@ims.example.org")
    .replace("Event: xcap-diff", "Event: reg")
    .replace(/Accept: .*/, "Accept: application/reginfo+xml")
    .replace(/Content-Type: multipart[^]*/, "Content-Length: 0\r\n\r\n");

describe("a conforming sign-in", () => {
  it.each<[string, ...Edit[]]>([
    ["as recorded"],
    ["over UDP", overUdp],
    ["over IPv6", overIpv6],
    ["captured behind IPsec", behindIpsec],
    ["without the initial configuration", drop(M.initialConfiguration)],
    ["with the registration last", move(M.firstRegister, 4, M.publish)],
    ["with the registration inside the login", move(M.firstRegister, 4, M.credentials)],
    ["with the second REGISTER after the KMS", move(M.secondRegister, 2, M.publish)],
    ["with the PUBLISH last", move(M.publish, 2, M.notifyKey)],
    ["with the group first", move(M.subscribeGms, 6, M.publish)],
    ["with the documents in another order", move(M.serviceConfiguration, 2, M.ueConfiguration)],
    ["with GETs ahead of the 200 to the NOTIFY", move(M.answerCms, 1, M.serviceConfiguration)],
    ["with GETs ahead of the NOTIFY", move(M.notifyCms, 2, M.serviceConfiguration)],
    [
      "with the NOTIFY ahead of the 200 to the SUBSCRIBE",
      move(/^SIP\/2.0 200[^]*SUBSCRIBE/, 1, M.ueConfiguration),
    ],
    ["with the group document ahead of its NOTIFY", move(M.groupDocument, 2, M.notifyGms)],
    ["with both SUBSCRIBEs ahead of every GET", move(M.subscribeGms, 2, M.notifyCms)],
    ["with a document fetched twice", repeat(M.ueConfiguration, M.serviceConfiguration)],
    ["with a slow user", delay(M.credentials, 120)],
    ["with plus signs in the scope", damage(M.authentication, /%20/g, "+")],
    [
      "with further parameters and scopes",
      damage(M.authentication, "scope=", "nonce=n-1&scope=3gpp%3Amc%3Aptt_service%20"),
    ],
    [
      "with escaped identities in a target",
      damage(M.userProfile, "sip:mcdata-user-A-id@", "sip%3Amcdata-user-A-id%40"),
    ],
    [
      "with a form type on the GET",
      setHeader(M.authentication, "Content-Type", "application/x-www-form-urlencoded"),
    ],
    [
      "with a charset on the form",
      setHeader(M.credentials, "Content-Type", "application/x-www-form-urlencoded; charset=UTF-8"),
    ],
    ["with no-cache", setHeader(M.userProfile, "Cache-Control", "no-cache")],
    ["with Content-Length 0 on a GET", setHeader(M.userProfile, "Content-Length", "0")],
    [
      "with KMS requests that have no body",
      damage(M.kmsInit, /Content-Type: [^]*/, "Content-Length: 0\r\n\r\n"),
    ],
    [
      "with the expiry in Contact",
      setHeader(M.firstRegister, "Expires", "3600"),
      damage(M.firstRegister, ";text", ";text;expires=600000"),
    ],
    ["with a name in Contact", damage(M.secondRegister, "<sip:192.0.2.10", "<sip:ue.example.org")],
    ["with prot and mod", damage(M.firstRegister, /ipsec-3gpp;/g, "$&prot=esp;mod=trans;")],
    ["with a further mechanism", damage(M.firstRegister, "Security-Client: ", "$&sdes-srtp;mediasec, ")],
    [
      "with an algorithm in the first REGISTER",
      damage(M.firstRegister, 'response=""', "$&,algorithm=AKAv1-MD5"),
    ],
    ["with a quoted qop", damage(M.secondRegister, "qop=auth", 'qop="auth"')],
    [
      "with an identity made from the IMSI",
      (all) =>
        all.map((one) =>
          /CSeq: \d REGISTER/.test(one.text)
            ? withText(
                one,
                one.text.replace(
                  /(?<=(From|To): <sip:)[^>]+/g,
                  "001010123456789@ims.mnc001.mcc001.3gppnetwork.org",
                ),
              )
            : one,
        ),
    ],
    ["on 5G", everywhere(/3GPP-E-UTRAN-FDD/, "3GPP-NR-TDD")],
    ["with a short subscription", setHeader(M.subscribeCms, "Expires", "3600")],
    [
      "with a GRUU",
      damage(M.subscribeCms, /(?<=Contact: <)[^>]+/, "sip:public-a@ims.example.org;gr=urn:uuid:1"),
    ],
    [
      "without a client ID in a SUBSCRIBE",
      change(M.subscribeGms, /<mcptt-client-id.*<\/mcptt-client-id>/, ""),
    ],
    ["without the IMEI in the list", change(M.subscribeCms, /urn:gsma:imei:[\d-]+\//, "")],
    [
      "with the list's entries in another order",
      change(M.subscribeCms, /(<entry .*?)(<entry .*)(<\/list>)/, "$2$1$3"),
    ],
    ["with a manual answer mode", change(M.publish, "automatic", "manual")],
    [
      "with a datagram sent twice",
      overUdp,
      (all) => all.toSpliced(indexOf(all, M.publish), 0, all[indexOf(all, M.publish)]),
    ],
  ])("passes %s", async (_, ...edits) => {
    const report = await BY_PUBLISH.judge({ edits });
    expect([outcomeOf(report), findingsOf(report)]).toEqual(["5.1 pass; 6.3.1 pass", ""]);
  });

  const subscribeKey = /^SUBSCRIBE [^]*Call-ID: d3a5/;
  it.each<[string, ...Edit[]]>([
    ["as recorded"],
    ["with the key's subscription first", move(subscribeKey, 2, M.subscribeGms)],
    ["with the key ahead of everything", move(subscribeKey, 4, M.publish)],
    ["without the key's subscription", drop(subscribeKey, 4), endBefore(M.location)],
  ])("passes with authorisation by REGISTER, %s", async (_, ...edits) => {
    const report = await BY_REGISTER.judge({ edits });
    expect([outcomeOf(report), findingsOf(report)]).toEqual([
      expect.stringMatching(/^5.1 pass(; 6.3.2 pass)?$/),
      "",
    ]);
  });

  it("only warns of a request that the suite does not foresee", async () => {
    const report = await BY_PUBLISH.judge({ edits: [repeat(M.subscribeCms, M.publish, subscribeToReg)] });
    expect(outcomeOf(report)).toBe("5.1 pass; 6.3.1 pass");
    expect(findingsOf(report)).toMatch(/^\S+ warning: .*SUBSCRIBE[^\n]*$/);
  });
});

describe("the UE does not fail where", () => {
  const goesOn: Edit = (all) => [...all, { ...all[0], text: "\r\n\r\n", time: all.at(-1)!.time + 60 }];
  const silentAfter = (pattern: RegExp): Edit[] => [(all) => all.slice(0, indexOf(all, pattern) + 1), goesOn];
  it.each<[string, ...Edit[]]>([
    ["the capture ends before the PUBLISH", endBefore(M.publish)],
    ["the capture ends before the group", endBefore(M.subscribeGms)],
    ["the capture begins after the registration", beginAt(M.initialConfiguration), behindIpsec],
    ["the capture lacks the first REGISTER", drop(M.firstRegister, 1)],
    ["the SS does not answer the KMS request", ...silentAfter(M.kmsKeys)],
    ["the SS does not answer the SUBSCRIBE", ...silentAfter(M.subscribeCms)],
    [
      "the SS sends no NOTIFY, and the UE waits",
      drop(M.notifyCms, 8),
      drop(M.notifyKey),
      endBefore(M.location),
      goesOn,
    ],
    ["the SS refuses the PUBLISH", damage(/^SIP\/2.0 200[^]*PUBLISH/, "200 OK", "503 Service Unavailable")],
    ["the SS refuses a document", damage(/mcdata-user-profile\+xml/, "200 OK", "404 Not Found")],
    ["the SS sends no key", drop(M.notifyKey), endBefore(M.location), goesOn],
    ["the SS's token is another user's", damage(M.certificate, "<UserUri>sip:", "<UserUri>sip:x")],
    ["the SS's 302 has another state", damage(M.redirection, "state=", "state=x")],
    [
      "the SS refuses the registration",
      damage(M.registered, "200 OK", "403 Forbidden"),
      endBefore(M.publish),
      goesOn,
    ],
  ])("%s", async (_, ...edits) => {
    const report = await BY_PUBLISH.judge({ edits });
    expect(outcomeOf(report), findingsOf(report)).toMatch(/^5.1 inconclusive(; 6.3.1 (pass|inconclusive))?$/);
  });

  it.each([
    ["the PUBLISH", "17", [drop(M.publish), drop(M.notifyKey), endBefore(M.location), goesOn]],
    ["the group", "19", [endBefore(M.subscribeGms), goesOn]],
    ["the token after the 302", "3-12", [endBefore(M.tokenRequest), goesOn]],
    ["the keys", "13-16", [endBefore(M.kmsKeys), goesOn]],
    [
      "the 200 to a NOTIFY",
      "18",
      [overTcp(M.notifyCms), drop(M.answerCms, 1), drop(M.notifyKey), endBefore(M.location), goesOn],
    ],
  ])("but it fails where it stays silent about %s", async (_, step, edits) => {
    const report = await BY_PUBLISH.judge({ edits, test: "5.1" });
    expect(outcomeOf(report), findingsOf(report)).toBe(`5.1 fail ${step}`);
  });

  it.each<[string, string, RegExp, Edit]>([
    ["token request", "3-12", M.tokenRequest, damage(M.tokenRequest, "code_verifier=", "code_verifier=x")],
    ["KMS request", "13-16", M.kmsInit, setHeader(M.kmsInit, "Authorization")],
    ["SUBSCRIBE", "18", M.subscribeCms, setHeader(M.subscribeCms, "Accept")],
    ["GET", "18", M.userProfile, setHeader(M.userProfile, "Authorization")],
  ])("and it fails once where the SS stops at its faulty %s", async (_, step, pattern, fault) => {
    const report = await BY_PUBLISH.judge({ edits: [fault, ...silentAfter(pattern)], test: "5.1" });
    expect(outcomeOf(report), findingsOf(report)).toBe(`5.1 fail ${step}`);
  });
});

describe("less of a sign-in is no run of 5.1", () => {
  it.each<[string, ...Edit[]]>([
    ["without HTTP", (all) => all.filter(({ text }) => !/^(GET|POST|HTTP)/.test(text))],
    ["without the login", drop(M.authentication, 6)],
    ["from the PUBLISH on", beginAt(M.publish), behindIpsec],
  ])("%s", async (_, ...edits) => {
    const report = await BY_PUBLISH.judge({ edits });
    expect(outcomeOf(report), findingsOf(report)).toMatch(/^6\.\d\.\d (pass|inconclusive)$/);
  });
});

describe("a test body is held against its sign-in", () => {
  it.each<[string, RegExp, Edit]>([
    ["Route", /Route/, damage(M.status, "scscf.3gpp.org", "scscf.example.org")],
    ["From", /From/, damage(M.status, "From: <sip:public-a", "From: <sip:public-b")],
    ["the client ID", /client/, change(M.status, /(?<=>urn:uuid:)\w{8}/, "00000000")],
  ])("in %s", async (_, mentions, edit) => {
    const report = await BY_PUBLISH.judge({ edits: [edit] });
    expect(outcomeOf(report)).toBe("5.1 pass; 6.3.1 fail 2-2B");
    expect(findingsOf(report)).toMatch(mentions);
  });
});
