/** Below the range from which the kernel hands out ports, so that no outgoing connection takes it meanwhile. */
export function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 22_000);
    try {
      Bun.listen({ hostname: "127.0.0.1", port, socket: { data() {} } }).stop(true);
      return port;
    } catch (error) {
      if (error.code !== "EADDRINUSE") throw error;
    }
  }
}

/** Calls the JSON API. Paths are under /relay-api, and each call gives `{status, body, headers}`. */
export function apiClient(url, token) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  async function request(method, path, input) {
    const body = input === undefined || input instanceof FormData ? input : JSON.stringify(input);
    const response = await fetch(`${url}/relay-api${path}`, { method, headers, body });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    return { status: response.status, body: isJson ? JSON.parse(text) : text, headers: response.headers };
  }
  return {
    url,
    token,
    headers,
    request,
    get: (path, query) => request("GET", query ? `${path}?${new URLSearchParams(query)}` : path),
    post: (path, input) => request("POST", path, input),
    put: (path, input) => request("PUT", path, input),
    patch: (path, input) => request("PATCH", path, input),
    delete: (path, input) => request("DELETE", path, input),
    /** The body of a call that must succeed. */
    async ok(method, path, input) {
      const { status, body } = await request(method, path, input);
      if (status >= 300) throw new Error(`${method} ${path} gave ${status}: ${JSON.stringify(body)}`);
      return body;
    },
  };
}

export function postForm(url, fields = {}, headers = {}) {
  return fetch(url, { method: "POST", body: new URLSearchParams(fields), headers, redirect: "manual" });
}

/** The `name=value` of the first cookie that a response sets. */
export function cookieFrom(response) {
  return response.headers.getSetCookie()[0]?.split(";")[0];
}
