const PATIENCE = 20_000;

const UNREACHABLE = "Relay cannot be reached. Check your connection and try again.";

/** A failed request, in words for the person. `status` is 0 when no answer came. */
export class Failure extends Error {
  constructor(status, body = "") {
    super(status === 401 ? "Your sign-in has expired. What you typed is kept." : messageIn(body, status));
    this.status = status;
  }
}

function messageIn(body, status) {
  try {
    return JSON.parse(body).message;
  } catch {
    // Not Relay's answer, so a proxy's.
    return status === 0 || status >= 502 ? UNREACHABLE : `The server answered ${status}. Try again.`;
  }
}

/** The reply's text. Anything but success throws a `Failure`. */
export async function request(method, url, body) {
  const options = { method, headers: { "HX-Request": "true" }, body: body && JSON.stringify(body) };
  let response;
  let text;
  try {
    response = await fetch(url, { ...options, signal: AbortSignal.timeout(PATIENCE) });
    text = await response.text();
  } catch {
    throw new Failure(0);
  }
  if (!response.ok) throw new Failure(response.status, text);
  return text;
}

export async function api(method, path, body) {
  return JSON.parse(await request(method, `/relay-api${path}`, body));
}

/** For background work that will be tried again: the connection banner already says what is wrong. */
export function ignoreFailure(error) {
  if (!(error instanceof Failure)) throw error;
}
