/**
 * The mutation test of 5.1. Each fault is one thing that the official suite refuses, and must fail its own step and
 * nothing else. The faults are written out, so a new row of the sign-in needs a new one here.
 */
import { describe, expect, it } from "vitest";
import {
  change,
  damage,
  drop,
  endBefore,
  everywhere,
  findingsOf,
  indexOf,
  MESSAGES as M,
  move,
  outcomeOf,
  setHeader,
  withText,
} from "./edits.js";
import {
  BY_PUBLISH,
  BY_REGISTER,
  rememberMikeyResults,
  USER,
  type Edit,
  type Sent,
  type SignInSample,
  type Variation,
} from "./sign-in-sample.js";

type Fault = [name: string, mentions: RegExp, ...edits: Edit[]];

const hex = (text: string) => Buffer.from(text).toString("hex");
const part = (type: string) => new RegExp(`--part\\w+\r\nContent-Type: [^\r]*${type}[^]*?\r\n(?=--part)`);
const inClear = (name: string) =>
  new RegExp(`(<${name}) type="Encrypted">.*?\\{\\{(.*?)\\}\\}.*?(</${name}>)`);
const OTHER_CLIENT = "urn:uuid:00000000-1111-4222-8333-444444444444";

rememberMikeyResults();

async function judged(sample: SignInSample, variation: Variation) {
  const report = await sample.judge(variation);
  return { outcome: outcomeOf(report).split("; ")[0], findings: findingsOf(report) };
}

function failsStep(step: string, sample: SignInSample, faults: Fault[], pixit?: string) {
  it.each(faults)(`step ${step}: %s`, async (_, mentions, ...edits) => {
    const { outcome, findings } = await judged(sample, { edits, pixit });
    expect(outcome, findings).toBe(`5.1 fail ${step}`);
    expect(findings.match(/^\S+ fail: .*/gm)?.join("\n")).toMatch(mentions);
  });
}

/** Adds a part to a multipart body. */
function withPart(request: RegExp, type: string, content: string): Edit {
  return damage(
    request,
    /(--part\w+)--/,
    `$1\r\nContent-Type: application/${type}+xml\r\n\r\n${content}\r\n$&`,
  );
}

/** What every SIP request of the UE must have. */
function commonFaults(name: string, request: RegExp): Fault[] {
  return [
    [`${name} with Max-Forwards 0`, /Max-Forwards/, setHeader(request, "Max-Forwards", "0")],
    [`${name} without Require`, /Require/, setHeader(request, "Require")],
    [`${name} without Proxy-Require`, /Proxy-Require/, setHeader(request, "Proxy-Require")],
    [`${name} without the access network`, /P-Access/, setHeader(request, "P-Access-Network-Info")],
    [`${name} without the cell`, /cell/, setHeader(request, "P-Access-Network-Info", "3GPP-E-UTRAN-FDD")],
  ];
}

/** What a PUBLISH and a SUBSCRIBE must have besides. */
function serviceFaults(request: RegExp): Fault[] {
  return [
    ...commonFaults("a request", request),
    ["no Security-Verify", /Security-Verify/, setHeader(request, "Security-Verify")],
    ["another SPI in Security-Verify", /Security-Verify/, damage(request, "spi-s=256", "spi-s=255")],
    ["no IPsec", /IPsec/, outsideIpsec(request)],
    ["no Route", /Route/, setHeader(request, "Route")],
    ["no Service-Route", /Route/, damage(request, ", <sip:scscf.3gpp.org;lr>", "")],
    ["the unprotected port in Route", /Route/, damage(request, ":5062;lr", ":5060;lr")],
    ["the MCData ID in From", /From/, damage(request, /(?<=From: <)[^>]+/, USER)],
    ["another To", /To /, damage(request, /(?<=\nTo: <)[^>]+/, "sip:other@mcptt-op.gov")],
    ["another port in Via", /Via/, damage(request, /(?<=Via: \S+ [\d.]+:)\d+/, "5060")],
    ["a parameter in Event", /Event/, damage(request, /(?<=Event: .*)\r/, ";id=1\r")],
    ["no Expires", /Expires/, setHeader(request, "Expires")],
    ["no P-Preferred-Service", /P-Preferred-Service/, setHeader(request, "P-Preferred-Service")],
    ["no signatures", /signature/i, damage(request, part("signed\\+xml"), "")],
    [
      "a part changed after signing",
      /digest/,
      damage(request, 'encoding="UTF-8"?>', 'encoding="UTF-8"?><!-- -->'),
      damage(request, "-Params>", "-Params> "),
    ],
    ["a wrong signature value", /sign/i, damage(request, /(?<=<SignatureValue>)..../, "AAAA")],
    ["a part without Content-ID", /Content-ID|signature/, change(request, /Content-ID: <content2.*\r\n/, "")],
    ["another token", /token/, change(request, ">eyJ", ">eyK")],
    ["no token", /token/, change(request, /<(mc\w+-access-token)[^]*<\/\1>/, "")],
    ["the token in clear", /clear/, change(request, inClear("mc\\w+-access-token"), '$1 type="Normal">$2$3')],
    ["a client ID that is no UUID", /client/, change(request, />urn:uuid:[^<]+/, ">client-1")],
    ["no MIKEY message", /mikey/i, damage(request, part("mikey"), "")],
    ["the V flag in MIKEY", /v-flag/, change(request, "[[011a0501", "[[011a0581")],
    ["another PRF in MIKEY", /prf/, change(request, "[[011a0501", "[[011a0500")],
    ["an NTP timestamp in MIKEY", /timestamp/, change(request, /(?<=\[\[\w{20})0b00/, "0b01")],
    ["a short RAND in MIKEY", /rand/, change(request, /(?<=\[\[\w{40})0e10\w\w/, "0e0f")],
    ["another initiator in MIKEY", /initiator/, change(request, hex("user-A"), hex("user-B"))],
    ["an NAI in MIKEY", /initiator/, change(request, /0e0101(?=0021)/, "0e0100")],
    ["another KMS in MIKEY", /kms/i, change(request, hex("kms."), hex("kmz."))],
    ["a damaged SAKKE hint", /SAKKE/, change(request, /\w{4}(?=2081\|)/, "0000")],
  ];
}

function subscribeFaults(request: RegExp): Fault[] {
  return [
    ...serviceFaults(request),
    ["another Request-URI", /Request-URI/, damage(request, /(?<=^SUBSCRIBE )\S+/, "sip:server@mcptt-op.gov")],
    ["another event", /Event/, setHeader(request, "Event", "presence")],
    ["no Accept", /Accept/, setHeader(request, "Accept")],
    [
      "a second type in Accept",
      /Accept/,
      setHeader(request, "Accept", "application/xcap-diff+xml, text/plain"),
    ],
    ["the MCData service", /P-Preferred-Service/, damage(request, "icsi.mcptt\r", "icsi.mcdata\r")],
    ["the MCData ICSI in Contact", /icsi-ref/, damage(request, 'icsi.mcptt"', 'icsi.mcdata"')],
    ["another port in Contact", /Contact/, damage(request, /(?<=Contact: <sip:[\d.]+:)\d+/, "5060")],
    [
      "MCData-Info in place of MCPTT-Info",
      /info/i,
      change(request, /mcptt(?=-info|info|Info|-Params|-access|-client)/g, "mcdata"),
    ],
    ["another client ID than the PUBLISH's", /client/, change(request, /(?<=>)urn:uuid:[^<]+/, OTHER_CLIENT)],
    [
      "a further element",
      /session-type/,
      change(request, "</mcptt-Params>", "<session-type>chat</session-type>$&"),
    ],
    ["no resource list", /resource/, change(request, part("resource-lists"), "")],
    ["a resource list in clear", /clear/, change(request, /uri="\{\{(.*?)\}\}"/g, 'uri="$1"')],
    ["one entry in clear", /clear/, change(request, /uri="\{\{([^}]*)\}\}"(?=[^{]*<\/list>)/, 'uri="$1"')],
    ["a named list", /name/, change(request, "<list>", '<list name="documents">')],
    [
      "a further entry",
      /entry|entries/,
      change(request, "</list>", '<entry uri="{{org.example/other}}"/></list>'),
    ],
  ];
}

function tokenFaults(name: string, request: RegExp): Fault[] {
  return [
    [`${name} without a token`, /token/, setHeader(request, "Authorization")],
    [`${name} with another token`, /token/, damage(request, "Bearer eyJ", "Bearer eyK")],
    [`${name} with Basic`, /token|Authorization/, damage(request, "Bearer ", "Basic ")],
    [`${name} with max-age`, /Cache-Control/, setHeader(request, "Cache-Control", "max-age=0")],
    [`${name} with a relative target`, /target/, damage(request, /https?:\/\/[^/]+/, "")],
    [`${name} to another host`, /target/, damage(request, "mcptt-op.gov/", "example.org/")],
  ];
}

describe("the registration", () => {
  const both = (name: string, mentions: RegExp, edit: (request: RegExp) => Edit): Fault[] => [
    [`${name}, in the first`, mentions, edit(M.firstRegister)],
    [`${name}, in the second`, mentions, edit(M.secondRegister)],
  ];
  failsStep("1", BY_PUBLISH, [
    ...commonFaults("the first", M.firstRegister),
    ...both("another domain", /Request-URI/, (m) =>
      damage(m, "sip:ims.example.org SIP", "sip:example.org SIP"),
    ),
    ...both("another To", /To /, (m) => damage(m, "To: <sip:public-a", "To: <sip:public-b")),
    ...both("a Route", /Route/, (m) => setHeader(m, "Route", "<sip:192.0.2.1;lr>")),
    ...both("an hour's expiry", /Expires/, (m) => setHeader(m, "Expires", "3600")),
    ...both("an hour's expiry in Contact", /expires/, (m) => damage(m, ";text", ";text;expires=3600")),
    ...both("no path", /Supported/, (m) => setHeader(m, "Supported", "timer")),
    ...both("no timer", /Supported/, (m) => setHeader(m, "Supported", "path")),
    ...both("no text tag", /text/, (m) => damage(m, ";text", "")),
    ...both("no MCData ICSI", /icsi/, (m) => damage(m, 'icsi.mcdata"', 'icsi.mcptt"')),
    ...both("another address in Contact", /Contact/, (m) => damage(m, "<sip:192.0.2.10", "<sip:192.0.2.99")),
    ...both("no Security-Client", /Security-Client/, (m) => setHeader(m, "Security-Client")),
    ...both("no SHA-1", /Security-Client/, (m) =>
      damage(m, /(?<=Security-Client: .*)hmac-sha-1-96/g, "hmac-md5-96"),
    ),
    ...both("not the lab's cipher", /Security-Client/, (m) =>
      damage(m, /(?<=Security-Client: .*)des-ede3-cbc/g, "null"),
    ),
    ...both("one SPI twice", /SPI/, (m) => damage(m, /spi-c=(\d{4,});spi-s=\d+/g, "spi-c=$1;spi-s=$1")),
    ...both("tunnel mode", /mod/, (m) => damage(m, /(?<=Security-Client: .*)ipsec-3gpp;/g, "$&mod=tun;")),
    ...both("no Authorization", /Authorization/, (m) => setHeader(m, "Authorization")),
    ...both("another realm", /realm/, (m) => damage(m, 'realm="ims.', 'realm="')),
    ...both("another Digest URI", /uri/, (m) => damage(m, 'uri="sip:ims.', 'uri="sip:')),
    ["a nonce in the first", /nonce/, damage(M.firstRegister, 'nonce=""', 'nonce="abc"')],
    ["a response in the first", /response/, damage(M.firstRegister, 'response=""', 'response="00"')],
    [
      "Security-Verify in the first",
      /Security-Verify/,
      setHeader(M.firstRegister, "Security-Verify", "ipsec-3gpp"),
    ],
    ["no Security-Verify", /Security-Verify/, setHeader(M.secondRegister, "Security-Verify")],
    ["half of Security-Server", /Security-Verify/, damage(M.secondRegister, /(?<=q=0.9), .*/, "")],
    ["another nonce", /nonce/, damage(M.secondRegister, 'nonce="o9', 'nonce="o8')],
    ["no opaque", /opaque/, damage(M.secondRegister, /,opaque="\w+"/, "")],
    ["MD5", /algorithm/, damage(M.secondRegister, "AKAv1-MD5", "MD5")],
    ["a second use of the nonce", /nc/, damage(M.secondRegister, "nc=00000001", "nc=00000002")],
    ["no cnonce", /cnonce/, damage(M.secondRegister, /,cnonce="\w+"/, "")],
    ["a wrong response", /Digest response/, damage(M.secondRegister, /(?<=response=")..../, "0000")],
    [
      "CSeq two higher",
      /CSeq/,
      damage(M.registered, "CSeq: 2", "CSeq: 3"),
      damage(M.secondRegister, "CSeq: 2", "CSeq: 3"),
    ],
    [
      "the unprotected port in Contact",
      /Contact/,
      damage(M.secondRegister, /(?<=Contact: <sip:[\d.]+:)\d+/, "5060"),
    ],
    ["the second outside IPsec", /IPsec/, outsideIpsec(M.secondRegister)],
  ]);
  failsStep("1", BY_REGISTER, [
    [
      "a client ID",
      /client-id/,
      change(
        M.secondRegister,
        /<mcdata-access-token(.*)\{\{.*\}\}(.*)<\/mcdata-access-token>/,
        `$&<mcdata-client-id$1{{<mcdataString>${OTHER_CLIENT}</mcdataString>}}$2</mcdata-client-id>`,
      ),
    ],
    ["another token", /token/, change(M.secondRegister, ">eyJ", ">eyK")],
    ["no signatures", /signature/i, damage(M.secondRegister, part("signed\\+xml"), "")],
    ["no MIKEY message", /mikey/i, damage(M.secondRegister, part("mikey"), "")],
    ["a wrong ECCSI signature", /ECCSI/, damage(M.secondRegister, /(?<=mikey\r\n\r\n.{600})..../, "AAAA")],
  ]);
});

describe("the login", () => {
  const parameter = (name: string) => new RegExp(`(?<=[?&\n])${name}=[^& ]*`);
  const authenticationFaults: Fault[] = [
    ["another path", /path/, damage(M.authentication, "/idms/auth", "/idms/authorize")],
    [
      "the implicit flow",
      /response_type/,
      damage(M.authentication, "response_type=code", "response_type=token"),
    ],
    ["another client", /client_id/, damage(M.authentication, parameter("client_id"), "client_id=other")],
    ["another redirect URI", /redirect_uri/, damage(M.authentication, "callback", "other")],
    ...["state", "acr_values", "code_challenge", "code_challenge_method", "scope"].map((name): Fault => [
      `no ${name}`,
      new RegExp(name),
      damage(M.authentication, parameter(name), "x=y"),
    ]),
    ["a plain challenge", /method/, damage(M.authentication, "=S256", "=plain")],
    ...["openid", "data_service", "data_key", "data_config", "data_group"].map((name): Fault => [
      `a scope without ${name}`,
      /scope/,
      damage(M.authentication, name, "other"),
    ]),
    ["Authorization", /Authorization/, setHeader(M.authentication, "Authorization", "Basic YTpi")],
  ];
  failsStep("3-12", BY_REGISTER, [
    ...authenticationFaults,
    ["a form as text", /Content-Type/, setHeader(M.authentication, "Content-Type", "text/plain")],
  ]);
  failsStep("3-12", BY_PUBLISH, [
    ...authenticationFaults,
    ["a GET with a type", /Content-Type/, setHeader(M.initialConfiguration, "Content-Type", "text/xml")],
    ["credentials to another path", /path/, damage(M.credentials, "userauth", "login")],
    ["no password", /password/, damage(M.credentials, /&password=.*/, "")],
    ["username in place of user", /user/, damage(M.credentials, "\nuser=", "\nusername=")],
    ["a further credential", /pin/, damage(M.credentials, "&password", "&pin=1&password")],
    ["a token request to another path", /path/, damage(M.tokenRequest, "/idms/token", "/token")],
    ["another grant", /grant_type/, damage(M.tokenRequest, "authorization_code", "password")],
    ["another code", /code/, damage(M.tokenRequest, "&code=", "&code=x")],
    ["another client in the token request", /client_id/, damage(M.tokenRequest, "client_id=", "client_id=x")],
    [
      "another redirect URI in the token request",
      /redirect_uri/,
      damage(M.tokenRequest, "callback", "other"),
    ],
    ["no verifier", /verifier/, damage(M.tokenRequest, /&code_verifier=.*/, "")],
    ["another verifier", /verifier/, damage(M.tokenRequest, "code_verifier=", "code_verifier=x")],
    ["a client secret", /client_secret/, damage(M.tokenRequest, "&code=", "&client_secret=s&code=")],
    [
      "Authorization in the token request",
      /Authorization/,
      setHeader(M.tokenRequest, "Authorization", "Basic YTpi"),
    ],
  ]);
});

describe("the KMS requests", () => {
  failsStep("13-16", BY_PUBLISH, [
    ...tokenFaults("init", M.kmsInit),
    ...tokenFaults("keyprov", M.kmsKeys),
    ["another path", /target/, damage(M.kmsKeys, "v1/keyprov", "v2/keyprov")],
    ["another user", /UserUri/, damage(M.kmsInit, "<UserUri>sip:", "<UserUri>sip:x")],
    ["another KMS", /KmsUri/, damage(M.kmsKeys, "<KmsUri>kms", "<KmsUri>kmz")],
    ["another version", /Version/, damage(M.kmsInit, 'Version="1.1.0"', 'Version="1.0.0"')],
    ["another URL in the body", /ClientReqUrl/, damage(M.kmsKeys, "keyprov<", "init<")],
    ["no time", /Time/, damage(M.kmsInit, /<Time>.*<\/Time>/, "")],
    ["no signature", /signature/, damage(M.kmsInit, /<Signature [^]*<\/Signature>/, "")],
    ["a signature of something else", /refer/, damage(M.kmsInit, 'URI="#', 'URI="#x')],
    ["no key provisioning", /POST/, drop(M.kmsKeys)],
    ["the keys before the certificate", /only after/, move(M.kmsKeys, 2, M.kmsInit)],
  ]);
});

describe("the service settings", () => {
  failsStep("17", BY_PUBLISH, [
    ...serviceFaults(M.publish),
    ["another Request-URI", /Request-URI/, damage(M.publish, "server-A@", "server-B@")],
    ["another event", /Event/, setHeader(M.publish, "Event", "presence")],
    ["an hour's expiry", /Expires/, setHeader(M.publish, "Expires", "3600")],
    ["the MCPTT service", /P-Preferred-Service/, damage(M.publish, "icsi.mcdata", "icsi.mcptt")],
    ["no client ID", /client-id/, change(M.publish, /<mcdata-client-id.*<\/mcdata-client-id>/, "")],
    ["no settings", /poc-settings/, change(M.publish, part("poc-settings"), "")],
    ["no answer mode", /answer-mode/, change(M.publish, /<am-settings>.*<\/am-settings>/, "")],
    ["another profile", /user-profile-index/, change(M.publish, ">49<", ">1<")],
    ["a further setting", /isb-settings/, change(M.publish, "<am-settings>", "<isb-settings/>$&")],
    ["a CSK for another server", /responder|SAKKE/, change(M.publish, hex("server-A"), hex("server-B"))],
    ["no PUBLISH", /PUBLISH/, drop(M.publish)],
  ]);
  failsStep("17", BY_REGISTER, [
    ["another user", /request-uri/, change(M.publish, ">sip:mcdata-user-A", ">sip:mcdata-user-B")],
    ["no user", /request-uri/, change(M.publish, /<mcdata-request-uri.*<\/mcdata-request-uri>/, "")],
    ["the CMS's CSK", /CSK/, underCskOf(M.subscribeCms, M.publish)],
  ]);
});

describe("the configuration documents", () => {
  failsStep("18", BY_PUBLISH, [
    ...subscribeFaults(M.subscribeCms),
    [
      "two entries",
      /service configuration/,
      change(M.subscribeCms, /<entry uri="\{\{org.3gpp.mcdata.service[^>]*>(<\/entry>)?/, ""),
    ],
    [
      "another user's profile in the list",
      /user profile/,
      change(M.subscribeCms, "user-profile/users/sip:", "$&x"),
    ],
    ...tokenFaults("the UE configuration", M.ueConfiguration),
    ["another IMEI", /document/, damage(M.ueConfiguration, "123456-0", "654321-0")],
    ["another profile", /document/, damage(M.userProfile, "-49.xml", "-1.xml")],
    ["another user's profile", /document/, damage(M.userProfile, "user-A", "user-B")],
    ["an MCPTT document", /document/, damage(M.serviceConfiguration, "mcdata.service", "mcptt.service")],
    ["no GET of the profile", /GET/, drop(M.userProfile)],
    ["a GET before the SUBSCRIBE", /GET|SUBSCRIBE/, move(M.userProfile, 2, M.subscribeCms)],
    ["a 481 to the NOTIFY", /481/, damage(M.answerCms, "200 OK", "481 Call Does Not Exist")],
    ["another tag in the 200", /tag/, damage(M.answerCms, /(?<=\nTo: .*tag=)/, "x")],
    ["a body in the 200", /body/, damage(M.answerCms, /\r\n\r\n$/, "\r\nContent-Type: text/plain$&ok")],
    ["the MCData server's CSK", /CSK/, underCskOf(M.publish, M.subscribeCms)],
  ]);
});

describe("the group", () => {
  failsStep("19", BY_PUBLISH, [
    // The other rows are those of the SUBSCRIBE to the CMS.
    ...subscribeFaults(M.subscribeGms).filter(([name]) => /URI|clear|entry|token|list|client/.test(name)),
    [
      "another group in the list",
      /group document/,
      change(M.subscribeGms, /groups\/global\/byGroupID\/sip:/, "$&x"),
    ],
    ["another key in the list", /group key/, change(M.subscribeGms, "mgktp:GKTPs", "GKTPs")],
    ...tokenFaults("the document", M.groupDocument),
    ["another group's document", /document/, damage(M.groupDocument, "group-A", "group-B")],
    ["no GET", /GET/, drop(M.groupDocument)],
    ["a GET before the SUBSCRIBE", /GET|SUBSCRIBE/, move(M.groupDocument, 2, M.subscribeGms)],
    ["a 488 to the key", /488/, damage(M.answerKey, "200 OK", "488 Not Acceptable Here")],
  ]);
  failsStep("19", BY_REGISTER, [
    ["only the key", /SUBSCRIBE/, drop(M.subscribeGms, 6)],
    ["another group in the list", /group document/, change(M.subscribeGms, "byGroupID/sip:", "$&x")],
  ]);
});

describe("further rows", () => {
  const [first, second] = [M.firstRegister, M.secondRegister];
  const preferring = (alg: string, ealg: string, offered: RegExp): Fault => [
    `no offer of ${alg} with ${ealg}`,
    /algorithms/,
    everywhere(
      /(?<=Security-(?:Server|Verify): ipsec-3gpp;alg=)hmac-sha-1-96(.*?ealg=)[\w-]+/,
      `${alg}$1${ealg}`,
    ),
    damage(first, offered, ""),
  ];
  const md5Offers = /, ipsec-3gpp;alg=hmac-md5[^,\r]*/g;
  failsStep("1", BY_PUBLISH, [
    ["WLAN", /access type/, damage(first, "3GPP-E-UTRAN-FDD", "IEEE-802.11")],
    [
      "two Vias",
      /Via/,
      everywhere(/(?<=Via: SIP\/2.0\/UDP 192.0.2.10:5060.*)\r/, ", SIP/2.0/UDP 192.0.2.9;branch=z9hG4bK1\r"),
    ],
    [
      "another user",
      /From/,
      everywhere(/(?<=(?:From|To): <sip:)public-a(?=[^]*CSeq: \d REGISTER)/g, "public-b"),
    ],
    ["no SPI or port", /port-c/, damage(first, /;(spi|port)-[cs]=\d+/g, "")],
    ["AH", /prot/, damage(first, /ipsec-3gpp;/g, "$&prot=ah;")],
    ["Basic", /Authorization/, setHeader(first, "Authorization", "Basic YTpi")],
    ["no qop", /qop/, damage(second, ",qop=auth", "")],
    ["a body in the first", /body/, damage(first, /\r\n\r\n$/, "\r\nContent-Type: text/plain$&ok")],
    [
      "another identity in the second",
      /first REGISTER/,
      ...[M.registered, second].map((one) => damage(one, /(?<=(?:From|To): <sip:)public-a/g, "public-b")),
    ],
    [
      "the UE's own list in Security-Verify",
      /Security-Verify/,
      setHeader(
        second,
        "Security-Verify",
        "ipsec-3gpp;alg=a;ealg=b;prot=esp;mod=trans;spi-c=1;spi-s=2;port-c=3;port-s=4;q=1, ipsec-3gpp;alg=c",
      ),
    ],
    [
      "the client port in Via",
      /Via/,
      outsideIpsec(second),
      ...[M.registered, second].map((one) => damage(one, /(?<=Via: \S+ [\d.]+:)\d+/, "5060")),
    ],
    [
      "only the answer in IPsec",
      /IPsec/,
      outsideIpsec(second),
      (all) => all.map((one) => (M.registered.test(one.text) ? { ...one, isInEsp: true } : one)),
    ],
    preferring("hmac-sha-1-96", "aes-cbc", /(?<=Security-Client: )ipsec-3gpp[^,]*aes-cbc, /),
    preferring("hmac-md5-96", "aes-cbc", md5Offers),
    preferring("hmac-md5-96", "des-ede3-cbc", md5Offers),
    ["a telephone number in Contact", /Contact/, damage(first, /(?<=Contact: <)[^>]+/, "tel:+15550100")],
    ["an ICSI that is not encoded", /percent/, damage(first, /%3A/g, ":")],
  ]);
  failsStep(
    "1",
    BY_PUBLISH,
    [
      ["no FD or IPCONN", /ipconn/],
      ["no SDS", /sds/, damage(first, /mcdata\.sds/g, "other")],
    ],
    "pc_MCData_SDS: true\npc_MCData_FD: true\npc_MCData_IPCONN: true",
  );
  failsStep(
    "1",
    BY_PUBLISH,
    [["another private identity", /username/]],
    "px_MCX_SIP_PrivateUserId_A: other@example.org",
  );
  failsStep(
    "1",
    BY_PUBLISH,
    [["no temporary identity", /IMSI/]],
    "px_MCX_SIP_RegistrationWithTemporaryIdentities: true",
  );
  failsStep(
    "1",
    BY_PUBLISH,
    [
      [
        "a temporary identity",
        /From/,
        everywhere(/(?<=(?:From|To): <sip:)public-a(?=[^]*CSeq: \d REGISTER)/g, "001010123456789"),
      ],
    ],
    "px_MCX_SIP_RegistrationWithTemporaryIdentities: false",
  );
  failsStep("1", BY_REGISTER, [
    ["a related body", /Content-Type/, damage(second, "multipart/mixed", "multipart/related")],
  ]);

  failsStep("3-12", BY_PUBLISH, [
    ["a GET with a body", /body/, damage(M.initialConfiguration, /\r\n\r\n$/, "\r\nContent-Length: 0$&ok")],
    ["another type on the GET", /Content-Type/, setHeader(M.authentication, "Content-Type", "text/plain")],
    ["credentials as text", /Content-Type/, setHeader(M.credentials, "Content-Type", "text/plain")],
    ["a token request as text", /Content-Type/, setHeader(M.tokenRequest, "Content-Type", "text/plain")],
    ["a short verifier", /short/, damage(M.tokenRequest, /(?<=code_verifier=).{30}/, "")],
    ["a long verifier", /long/, damage(M.tokenRequest, /(?<=code_verifier=).*/, "$&$&$&")],
  ]);
  failsStep("3-12", BY_REGISTER, [
    ["another verifier", /PKCE/, damage(M.tokenRequest, "code_verifier=", "$&x")],
  ]);
  failsStep(
    "3-12",
    BY_PUBLISH,
    [["another account and path", /password/]],
    "px_MCX_User_A_username: other\npx_MCX_User_A_password: other\npx_MCX_InitialConfigServer_UriPath: /other",
  );

  failsStep("13-16", BY_PUBLISH, [
    ["another type", /xml/, setHeader(M.kmsInit, "Content-Type", "text/xml")],
    ["a further element", /Other/, damage(M.kmsInit, "<Time>", "<Other/>$&")],
    ["no Id", /Id/, damage(M.kmsInit, /(?<=<KmsRequest[^>]*) Id="\w+"/, "")],
    [
      "other methods",
      /canonicalization/,
      damage(M.kmsInit, "20010315", "$&#WithComments"),
      damage(M.kmsInit, "hmac-sha256", "hmac-sha512"),
    ],
    ["another namespace", /namespace/, damage(M.kmsInit, /KMSInterface:1/g, "KMSInterface:2")],
  ]);
  failsStep(
    "13-16",
    BY_PUBLISH,
    [["no body", /not signed/, damage(M.kmsInit, /Content-Type: [^]*/, "Content-Length: 0\r\n\r\n")]],
    "pc_MCX_KMS_RequestSecurity: true",
  );

  const element = (name: string, value: string) =>
    `<${name} type="Normal"><mcdataString>${value}</mcdataString></${name}>`;
  failsStep("17", BY_PUBLISH, [
    ["a related body", /Content-Type/, damage(M.publish, "multipart/mixed", "multipart/related")],
    [
      "parts of other requests",
      /resource-lists/,
      withPart(
        M.publish,
        "resource-lists",
        '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"/>',
      ),
      withPart(M.publish, "vnd.3gpp.mcptt-info", '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"/>'),
      withPart(M.publish, "vnd.3gpp.mcdata-location-info", "<location-info/>"),
      withPart(M.publish, "pidf", "<presence/>"),
    ],
    [
      "a user beside the token",
      /request-uri/,
      change(M.publish, "<mcdata-client-id", `${element("mcdata-request-uri", USER)}$&`),
    ],
    ["two entities", /entity/, change(M.publish, /<entity.*<\/entity>/, "$&$&")],
    ["no entity id", /id/, change(M.publish, /(?<=<entity) id="[^"]*"/, "")],
    [
      "MIKEY in binary",
      /encoding/,
      (all) =>
        all.map((one) =>
          M.publish.test(one.text)
            ? withText(
                one,
                one.text.replace(/(?<=mikey\r\n\r\n)[\w+/=]+/, (sent) =>
                  Buffer.from(sent, "base64").toString("latin1"),
                ),
              )
            : one,
        ),
    ],
    ["another map type", /map-type/, change(M.publish, /(?<=\[\[\w{16})0001/, "0000")],
    ["a crypto session", /crypto-sessions/, change(M.publish, /(?<=\[\[\w{16})0001/, "0101")],
    ["a PCK", /purpose/, change(M.publish, "[[011a05012", "[[011a05011")],
    [
      "another responder's KMS",
      /responder-kms/,
      change(M.publish, `1a07010010${hex("kms.")}`, `1a07010010${hex("kmz.")}`),
    ],
    ["other SAKKE parameters", /id-scheme/, change(M.publish, "0401020111", "0402010111")],
    ["an RSA signature", /signature/, change(M.publish, "2081|", "0081|")],
  ]);
  failsStep("17", BY_REGISTER, [
    [
      "the token again",
      /repeats/,
      change(M.publish, "<mcdata-request-uri", `${element("mcdata-access-token", "t")}$&`),
    ],
  ]);
  failsStep(
    "17",
    BY_PUBLISH,
    [["another client than the lab's", /client/, endBefore(M.subscribeCms)]],
    `px_MCData_ID_Client_A: ${OTHER_CLIENT}`,
  );

  failsStep("18", BY_PUBLISH, [
    [
      "settings",
      /poc-settings/,
      withPart(
        M.subscribeCms,
        "poc-settings",
        '<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"/>',
      ),
    ],
    [
      "a telephone number in Contact",
      /Contact/,
      damage(M.subscribeCms, /(?<=Contact: <)[^>]+/, "tel:+15550100"),
    ],
    ["a GRUU with a port", /GRUU/, damage(M.subscribeCms, /(?<=Contact: <[^>]+)>/, ";gr=1>")],
    ["an ICSI that is not encoded", /percent/, damage(M.subscribeCms, /%3A/g, ":")],
    [
      "the client ID first",
      /order|before/,
      change(M.subscribeCms, /(<mcptt-access-token.*)(<mcptt-client-id.*)(?=<\/mcptt-Params)/, "$2$1"),
    ],
    [
      "MCPTT-Info without Content-ID",
      /Content-ID/,
      change(M.subscribeCms, /Content-ID: <content1.*\r\n/, ""),
    ],
    [
      "another UE's configuration in the list",
      /UE configuration/,
      change(M.subscribeCms, "123456-0", "654321-0"),
    ],
    ["the first entry in clear", /clear/, change(M.subscribeCms, /uri="\{\{(.*?)\}\}"/, 'uri="$1"')],
    [
      "the second entry in clear",
      /clear/,
      change(M.subscribeCms, /uri="\{\{([^}]*user-profile.*?)\}\}"/, 'uri="$1"'),
    ],
    ["a CSK for another server", /responder|SAKKE/, change(M.subscribeCms, hex("sip:cms"), hex("sip:gms"))],
    ["a query", /query/, damage(M.userProfile, ".xml ", ".xml?a=b ")],
    ["a hyphen in the file's name", /document/, damage(M.ueConfiguration, "mcdataue", "mcdata-ue")],
  ]);
  failsStep("19", BY_REGISTER, [
    [
      "the key twice",
      /entry/,
      change(/^SUBSCRIBE [^]*Call-ID: d3a5/, /<entry [^>]*GKTP[^>]*>(<\/entry>)?/, "$&$&"),
    ],
  ]);
});

describe("the UE does not fail where the SS breaks a row", () => {
  it.each<[string, ...Edit[]]>([
    ["of the 401", damage(M.challenge, /WWW-Authenticate: .*/, "WWW-Authenticate: Basic charset=x")],
    [
      "of the initial configuration",
      damage(
        /mcptt-UE-initial/,
        /(?<=<(?:idms-\w+-endpoint|kms|cms|GMS-URI|\w+-XCAP-root-URI)>)[^<]+/g,
        "other",
      ),
    ],
    ["of the 302", damage(M.redirection, /\?code=.*/, "?state=x")],
    ["with no token", damage(M.tokens, '"access_token"', '"other"')],
    ["of the certificate", damage(M.certificate, /<(Pub\w+Key|UserUri|KmsUri)>[^<]*<\/\1>/g, "")],
    ["of the key set", damage(/<KmsKeySet/, /<UserUri>sip:/g, "$&x")],
    [
      "of the NOTIFY",
      setHeader(M.notifyCms, "Subscription-State", "pending"),
      damage(M.notifyCms, /xcap-diff\+xml|signed\+xml/g, "other"),
    ],
  ])("%s", async (_, ...edits) => {
    const { outcome, findings } = await judged(BY_PUBLISH, { edits });
    expect(outcome, findings).toBe("5.1 inconclusive");
  });

  it("of the token", async () => {
    const { outcome } = await judged(BY_PUBLISH, { pixit: "px_MCData_ID_User_A: sip:other@mcptt-op.gov" });
    expect(outcome).toBe("5.1 inconclusive");
  });
});

/** Protects one message under the CSK that another carries. */
function underCskOf(carrier: RegExp, pattern: RegExp): Edit {
  return (messages, sample) => {
    const csk = sample.cskOf(messages.find(({ text }) => carrier.test(text))!.text)!;
    return messages.map((one) =>
      pattern.test(one.text)
        ? withText(one, sample.protect(sample.open(one.text, sample.cskOf(one.text)!), csk))
        : one,
    );
  };
}

/** Sends a request, and the response that follows it, in clear and by way of the unprotected ports. */
function outsideIpsec(pattern: RegExp): Edit {
  const unprotected = (one: Sent): Sent => ({
    ...withText(one, one.text.replace("SIP/2.0/TCP", "SIP/2.0/UDP")),
    ...{ source: { ...one.source, port: 5060 }, destination: { ...one.destination, port: 5060 } },
    ...{ isInEsp: false, connection: undefined },
  });
  return (messages) => {
    const at = indexOf(messages, pattern);
    return messages.toSpliced(at, 2, ...messages.slice(at, at + 2).map(unprotected));
  };
}
