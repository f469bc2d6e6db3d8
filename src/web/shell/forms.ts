import { readForm } from "../../core/body.ts";
import { type Call, redirect } from "../../core/http.ts";

/** A request's query and form fields as an operation's input. A textarea's line ends arrive as CRLF. */
export async function fieldsOf({ request, url }: Call): Promise<Record<string, string>> {
  const fields = [...url.searchParams, ...(await readForm(request))];
  return Object.fromEntries(fields.map(([name, value]) => [name, value.replaceAll("\r\n", "\n")]));
}

/** Ends a form by loading another page, whether htmx or the browser sent it. */
export function goTo({ request }: Call, path: string): Response {
  if (!request.headers.has("hx-request")) return redirect(path);
  return new Response(null, { status: 204, headers: { "HX-Redirect": path } });
}
