// Signing in at the service's OpenID Connect provider: the authorization code flow with PKCE.

import { keepKey } from "./key.js";

/**
 * @typedef {{ client_id: string, scope: string, audience: string, authorization_endpoint: string,
 *   token_endpoint: string }} Provider
 */

const STORED = "takt-sign-in";
const HERE = location.origin + location.pathname;

/** Set from the return from the provider until its token has worked, so that a refusal does not lead in circles. */
let isUnproved = false;

/** @type {Promise<boolean> | null} */
let leaving = null;

/** @returns {Promise<Provider | null>} */
const provider = async () => (await fetch("assets/sign-in.json")).json();

/** @param {Uint8Array} bytes */
const base64url = (bytes) =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

const random = () => base64url(crypto.getRandomValues(new Uint8Array(32)));

/**
 * Providers differ in how they are told which API a token is for.
 * @param {Provider} provider
 * @returns {Record<string, string>}
 */
const target = ({ audience }) => (/^(https?|urn):/.test(audience) ? { audience, resource: audience } : { audience });

export function noteAccepted() {
  isUnproved = false;
}

/** Leaves the page for the provider's. Resolves to false where there is none, or it has just been tried. */
export const signIn = () => (leaving ??= leave().finally(() => (leaving = null)));

async function leave() {
  const at = isUnproved || !isSecureContext ? null : await provider();
  if (!at) return false;
  const [state, verifier] = [random(), random()];
  sessionStorage.setItem(STORED, JSON.stringify({ state, verifier, hash: location.hash }));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
  const url = new URL(at.authorization_endpoint);
  const proof = { state, code_challenge: base64url(new Uint8Array(digest)), code_challenge_method: "S256" };
  const ask = { response_type: "code", client_id: at.client_id, scope: at.scope, redirect_uri: HERE };
  for (const [name, value] of Object.entries({ ...ask, ...proof, ...target(at) })) url.searchParams.set(name, value);
  location.assign(url);
  return new Promise(() => {});
}

/** After the return from the provider: gets the token, and puts the address back. Throws where that fails. */
export async function finishSignIn() {
  const answer = new URLSearchParams(location.search);
  const begun = JSON.parse(sessionStorage.getItem(STORED) ?? "null");
  if (!begun || answer.get("state") !== begun.state) return;
  sessionStorage.removeItem(STORED);
  history.replaceState(null, "", HERE + begun.hash);
  isUnproved = true;
  const [code, at] = [answer.get("code"), await provider()];
  if (!code || !at) throw new Error(answer.get("error_description") ?? answer.get("error") ?? "There is no provider.");
  const grant = { grant_type: "authorization_code", code, code_verifier: begun.verifier, redirect_uri: HERE };
  const body = new URLSearchParams({ ...grant, client_id: at.client_id, ...target(at) });
  const tokens = await (await fetch(at.token_endpoint, { method: "POST", body })).json();
  if (!tokens.access_token) throw new Error(tokens.error_description ?? tokens.error ?? "The provider gave no token.");
  keepKey(tokens.access_token);
}
