// A real OpenID Connect provider on a free loopback port.

import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

export const AUDIENCE = "urn:takt";
const SCOPES = "takt:read takt:write takt:metrics";
const KEY_TYPES = {
  RS256: ["rsa", { modulusLength: 2048 }],
  PS256: ["rsa", { modulusLength: 2048 }],
  ES256: ["ec", { namedCurve: "P-256" }],
  EdDSA: ["ed25519"],
};
const robot = (client_id) => ({
  client_id,
  client_secret: "secret",
  grant_types: ["client_credentials"],
  response_types: [],
  redirect_uris: [],
});

export async function startProvider() {
  let handle;
  const server = createServer((request, response) => {
    // Its own pages would fetch a font from outside.
    response.setHeader("content-security-policy", "default-src 'self' 'unsafe-inline'");
    handle(request, response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}`;

  /** From now on it signs with a new key, and publishes only that. `page` is where sign-ins return to. */
  function rotate({ alg = "RS256", page = "http://127.0.0.1/" } = {}) {
    const key = generateKeyPairSync(...KEY_TYPES[alg]).privateKey.export({ format: "jwk" });
    const provider = new Provider(url, {
      jwks: { keys: [{ ...key, kid: randomUUID() }] },
      clientDefaults: { id_token_signed_response_alg: alg },
      clients: [
        ...["north", "south", "brief"].map(robot),
        { client_id: "page", token_endpoint_auth_method: "none", redirect_uris: [page] },
      ],
      clientBasedCORS: () => true,
      ttl: { ClientCredentials: (context, token, client) => (client.clientId === "brief" ? 1 : 600) },
      extraTokenClaims: (context, token) => ({ plant: token.accountId ? "north" : token.clientId }),
      features: {
        clientCredentials: { enabled: true },
        resourceIndicators: {
          getResourceServerInfo: () => ({ scope: SCOPES, accessTokenFormat: "jwt", jwt: { sign: { alg } } }),
        },
      },
    });
    handle = provider.callback();
  }
  rotate();

  async function token(client, more = {}) {
    const body = new URLSearchParams({ grant_type: "client_credentials", resource: AUDIENCE, ...more });
    const headers = { authorization: `Basic ${btoa(`${client}:secret`)}` };
    const answer = await (await fetch(`${url}/token`, { method: "POST", headers, body })).json();
    if (!answer.access_token) throw new Error(JSON.stringify(answer));
    return answer.access_token;
  }

  const stop = () => server.close().closeAllConnections();
  return { url, rotate, token, stop };
}
