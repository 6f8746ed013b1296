/** Ways to vary a sign-in. A pattern picks the first message whose text it matches. */
import type { Report } from "../../src/result/report.js";
import type { Edit, Sent } from "./sign-in-sample.js";

export const MESSAGES = {
  firstRegister: /^REGISTER [^]*CSeq: 1 /,
  challenge: /^SIP\/2.0 401/,
  secondRegister: /^REGISTER [^]*CSeq: 2 /,
  registered: /^SIP\/2.0 200[^]*CSeq: 2 REGISTER/,
  initialConfiguration: /^GET \/cms\/initial/,
  authentication: /^\w+ \/idms\/auth/,
  credentials: /^POST \/idms\/userauth/,
  redirection: /^HTTP\/1.1 302/,
  tokenRequest: /^POST \/idms\/token/,
  tokens: /"access_token"/,
  kmsInit: /^POST \S+v1\/init/,
  certificate: /<KmsCertificate/,
  kmsKeys: /^POST \S+keyprov/,
  publish: /^PUBLISH/,
  subscribeCms: /^SUBSCRIBE sip:cms/,
  notifyCms: /^NOTIFY [^]*From: <sip:cms/,
  answerCms: /^SIP\/2.0 200[^]*From: <sip:cms[^]*NOTIFY/,
  ueConfiguration: /^GET \S+\.ue-config/,
  userProfile: /^GET \S+user-profile/,
  serviceConfiguration: /^GET \S+service-config/,
  subscribeGms: /^SUBSCRIBE sip:subscription-proxy/,
  notifyGms: /^NOTIFY [^]*From: <sip:subscription-proxy/,
  answerGms: /^SIP\/2.0 200[^]*From: <sip:subscription-proxy[^]*NOTIFY/,
  groupDocument: /^GET \S+byGroupID/,
  notifyKey: /^NOTIFY [^]*CSeq: 2 /,
  answerKey: /^SIP\/2.0 200[^]*CSeq: 2 NOTIFY/,
  location: /^MESSAGE [^]*location-info/,
  status: /^MESSAGE sip:mcdata-server/,
};

export function indexOf(messages: readonly Sent[], pattern: RegExp): number {
  const index = messages.findIndex(({ text }) => pattern.test(text));
  if (index < 0) throw new Error(`No message matches ${pattern}`);
  return index;
}

function replaced(text: string, from: RegExp | string, to: string): string {
  const changed = text.replace(from, to);
  if (changed === text) throw new Error(`Nothing matches ${from}`);
  return changed;
}

export function withText(message: Sent, text: string): Sent {
  const bodyLength = text.length - text.indexOf("\r\n\r\n") - 4;
  return { ...message, text: text.replace(/(?<=\nContent-Length: )\d+/, String(bodyLength)) };
}

/** Changes a message under its protection. */
export function change(pattern: RegExp, from: RegExp | string, to: string): Edit {
  return (messages, sample) => {
    const at = indexOf(messages, pattern);
    const text = sample.underProtection(messages[at].text, (opened) => replaced(opened, from, to));
    return messages.with(at, withText(messages[at], text));
  };
}

/** Changes the bytes as they were sent, and mends nothing but Content-Length. */
export function damage(pattern: RegExp, from: RegExp | string, to: string): Edit {
  return (messages) => {
    const at = indexOf(messages, pattern);
    return messages.with(at, withText(messages[at], replaced(messages[at].text, from, to)));
  };
}

export function everywhere(from: RegExp, to: string): Edit {
  return (messages) => messages.map((one) => withText(one, one.text.replace(from, to)));
}

export function setHeader(pattern: RegExp, name: string, value?: string): Edit {
  const line = value === undefined ? "" : `${name}: ${value}\r\n`;
  return (messages, sample) => {
    const old = new RegExp(`(?<=\n)${name}: .*\r\n`);
    const has = old.test(messages[indexOf(messages, pattern)].text.split("\r\n\r\n")[0] + "\r\n");
    return (has ? damage(pattern, old, line) : damage(pattern, "\r\n", `\r\n${line}`))(messages, sample);
  };
}

/** Removes `count` messages from the match on: by default a request and its response. */
export function drop(pattern: RegExp, count = 2): Edit {
  return (messages) => messages.toSpliced(indexOf(messages, pattern), count);
}

/** Moves `count` messages in front of another. Each place in the order keeps its time. */
export function move(pattern: RegExp, count: number, before: RegExp): Edit {
  return (messages) => {
    const rest = [...messages];
    const moved = rest.splice(indexOf(messages, pattern), count);
    rest.splice(indexOf(rest, before), 0, ...moved);
    return rest.map((one, index) => ({ ...one, time: messages[index].time }));
  };
}

/** Sends a request and its response once more, in front of another message. */
export function repeat(pattern: RegExp, before: RegExp, alter = (text: string) => text): Edit {
  return (messages) => {
    const [from, at] = [indexOf(messages, pattern), indexOf(messages, before)];
    const copies = messages.slice(from, from + 2).map((one) => withText(one, alter(one.text)));
    return messages.toSpliced(at, 0, ...copies.map((one) => ({ ...one, time: messages[at - 1].time })));
  };
}

export function delay(pattern: RegExp, seconds: number): Edit {
  return (messages) => {
    const at = indexOf(messages, pattern);
    return messages.map((one, index) => (index < at ? one : { ...one, time: one.time + seconds }));
  };
}

export function endBefore(pattern: RegExp): Edit {
  return (messages) => messages.slice(0, indexOf(messages, pattern));
}

export function beginAt(pattern: RegExp): Edit {
  return (messages) => messages.slice(indexOf(messages, pattern));
}

/** Each run with its wire verdict and its failed steps, as in "5.1 fail 17; 6.3.1 pass". */
export function outcomeOf({ runs }: Report): string {
  const failed = (run: Report["runs"][0]) =>
    run.steps.filter(({ verdict }) => verdict === "fail").map(({ id }) => id);
  return runs.map((run) => [run.test, run.wireVerdict, ...failed(run)].join(" ")).join("; ");
}

/** One line for each finding that is more than a note. */
export function findingsOf({ runs }: Report): string {
  return runs
    .flatMap(({ steps }) =>
      steps.flatMap(({ id, findings }) => findings.map((finding) => ({ ...finding, id }))),
    )
    .filter(({ severity }) => severity !== "note")
    .map(({ id, severity, message, path = "" }) => `${id} ${severity}: ${message} [${path}]`)
    .join("\n");
}
