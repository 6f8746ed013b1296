/** Says why a connection cannot be decrypted, and what would mend it. */
import { TLS_1_2, TLS_1_3, versionName, type Hello, type ServerHello } from "./hello.js";
import type { TlsKeyStore } from "./key-store.js";
import { suiteName, suiteOf, type Suite } from "./suites.js";

export interface Attempt {
  readonly client: Hello | undefined;
  readonly server: ServerHello | undefined;
  readonly store: TlsKeyStore;
  /** Whether any secret led to keys for the application data. */
  readonly hadKeys: boolean;
  readonly sawKeyExchange: boolean;
}

const GIVE_KEY_LOG = "give this connection's key log with --keylog";

/** The suite, unless it or the way it is used is beyond us. */
export function readableSuite({ suiteId, version, isCompressed }: ServerHello): Suite | undefined {
  const suite = isCompressed ? undefined : suiteOf(suiteId);
  const suitsVersion = version === (suite?.keyExchange === undefined ? TLS_1_3 : TLS_1_2);
  return suitsVersion || (suite?.mode === "null" && version < TLS_1_2) ? suite : undefined;
}

export function whyUnreadable(attempt: Attempt): string {
  const { client, server, hadKeys } = attempt;
  if (!client || !server) {
    return "its handshake was not captured; record the connection from its start, and give its key log with --keylog";
  }
  const suite = readableSuite(server);
  if (!suite) {
    const what = `${suiteName(server.suiteId)} in ${versionName(server.version)}`;
    const mend = "have the SS choose an AES, ChaCha20 or NULL suite of TLS 1.2 or 1.3, and use --keylog";
    return `the suite ${what}${server.isCompressed ? " with compression" : ""} is not supported; ${mend}`;
  }
  const causes = hadKeys
    ? ["the secret that was given does not open it"]
    : missingSecrets(attempt, client, suite);
  if (causes.length === 0) causes.push("no secret was given");
  const needs = KEYS_THAT_SERVE[suite.keyExchange ?? ""];
  const otherwise = needs === undefined ? "" : `, or ${needs} with --keys`;
  return `${causes.join(", and ")}; ${GIVE_KEY_LOG}${otherwise}`;
}

const KEYS_THAT_SERVE: Readonly<Record<string, string>> = {
  RSA: "the server's RSA private key",
  PSK: "the PSK",
  RSA_PSK: "the server's RSA private key and the PSK",
};

function missingSecrets({ store, sawKeyExchange }: Attempt, client: Hello, suite: Suite): string[] {
  const causes = [];
  if (store.hasKeyLog) {
    const line = store.mentions(client.random) ? "no line with the traffic secret" : "no line";
    causes.push(
      `the key log has ${line} for this connection's client random (${client.random.toString("hex", 0, 6)}…)`,
    );
  }
  const given = [store.rsaKeys.length > 0 ? "RSA key" : [], store.psks.length > 0 ? "PSK" : []]
    .flat()
    .join(" or ");
  if (given === "") return causes;
  if (KEYS_THAT_SERVE[suite.keyExchange ?? ""] === undefined) {
    causes.push(`the ${given} from --keys cannot open an (EC)DHE key exchange, as ${suite.name} has here`);
  } else if (sawKeyExchange) {
    causes.push(`the ${given} that was given does not open it`);
  } else {
    causes.push("the handshake that made its session was not captured");
  }
  return causes;
}
