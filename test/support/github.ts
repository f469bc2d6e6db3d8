import { createHash } from "node:crypto";
import { onCleanup } from "./cleanup.ts";

const APP = { id: "the-client-id", secret: "the-client-secret" };

/**
 * GitHub's OAuth app flow, laid out as on an Enterprise server. `github.account` is whoever is signed in there,
 * `github.denies` makes them cancel, and `github.broken` names a path that answers 503.
 */
export function startGitHub() {
  const grants = new Map();
  const refusal = (error) => Response.json({ error, error_description: "See the documentation." });

  function authorize({ searchParams: params }) {
    if (params.get("client_id") !== APP.id) return new Response("Not Found", { status: 404 });
    const code = crypto.randomUUID();
    grants.set(code, { account: github.account, ...Object.fromEntries(params) });
    const answer = { ...(github.denies ? { error: "access_denied" } : { code }), state: params.get("state") };
    return Response.redirect(`${params.get("redirect_uri")}?${new URLSearchParams(answer)}`);
  }

  async function exchange(request) {
    const form = new URLSearchParams(await request.text());
    if (request.headers.get("authorization") !== `Basic ${btoa(`${APP.id}:${APP.secret}`)}`) {
      return refusal("incorrect_client_credentials");
    }
    const grant = grants.get(form.get("code"));
    grants.delete(form.get("code"));
    const challenge = createHash("sha256")
      .update(form.get("code_verifier") ?? "")
      .digest("base64url");
    if (grant?.code_challenge !== challenge) return refusal("bad_verification_code");
    if (grant.redirect_uri !== form.get("redirect_uri")) return refusal("redirect_uri_mismatch");
    const token = `gho_${crypto.randomUUID()}`;
    grants.set(`Bearer ${token}`, grant);
    return Response.json({ access_token: token, token_type: "bearer", scope: grant.scope });
  }

  const server = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    fetch(request) {
      const url = new URL(request.url);
      if (url.pathname === github.broken) return new Response("Unavailable", { status: 503 });
      if (url.pathname === "/login/oauth/authorize") return authorize(url);
      if (url.pathname === "/login/oauth/access_token") return exchange(request);
      const grant = grants.get(request.headers.get("authorization"));
      if (!grant) return Response.json({ message: "Bad credentials" }, { status: 401 });
      const { emails = [], ...user } = grant.account;
      if (url.pathname === "/api/v3/user") return Response.json({ name: null, email: null, ...user });
      if (url.pathname === "/api/v3/user/emails" && grant.scope.includes("user:email")) {
        return Response.json(emails.map((one) => ({ verified: true, primary: false, visibility: null, ...one })));
      }
      return Response.json({ message: "Not Found" }, { status: 404 });
    },
  });
  onCleanup(() => server.stop(true));

  const github = {
    account: undefined,
    denies: false,
    broken: undefined,
    env: {
      RELAY_GITHUB_CLIENT_ID: APP.id,
      RELAY_GITHUB_CLIENT_SECRET: APP.secret,
      RELAY_GITHUB_URL: `http://127.0.0.1:${server.port}`,
    },
  };
  return github;
}
