import { audienceOf } from "../../../chat/mod.ts";
import { type Html, html } from "../../../core/html.ts";
import type { Route } from "../../../core/http.ts";
import { isWholeRoom } from "../../../rooms/mod.ts";
import { choice, dialog, field, htmlResponse } from "../../../ui/mod.ts";
import { formButtons } from "../../parts/mod.ts";
import { fieldsOf } from "../../shell/mod.ts";
import type { Visit, VisitRoute } from "../visit.ts";

const PATH = "/relay/app/:slug/messages/:id";

/** Dialogs that carry a thread out of chat, to where it will be found again. */
export function keepThreadRoutes(route: VisitRoute): Route[] {
  return [route("GET", `${PATH}/notebook`, saveForm), route("POST", `${PATH}/notebook`, save)];
}

async function saveForm(visit: Visit): Promise<Response> {
  const sharing = choice(
    html`<input type="checkbox" name="share" value="yes">`,
    "Share it with this room",
    "Otherwise only you and your agents can read it.",
  );
  const fields = html`<p class="hint">The message and all its replies become one entry, word for word.</p>
    ${field("Title", html`<input name="title" placeholder="The thread's first line" dir="auto" autocomplete="off" autofocus>`)}
    ${(await isInTheOpen(visit)) && sharing}${formButtons("Save")}`;
  return formDialog(visit, "Save to the notebook", fields);
}

async function save(visit: Visit): Promise<Response> {
  const { title, share } = await fieldsOf(visit.call);
  const input = { id: visit.call.params.id, title: title?.trim() || undefined, share: share === "yes" };
  return kept(visit, "Saved to the notebook", await visit.ask("saveThread", input));
}

async function isInTheOpen({ ctx, call, ask }: Visit): Promise<boolean> {
  const { channelId } = await ask("getMessage", call.params);
  return isWholeRoom(audienceOf(ctx.db, channelId));
}

function formDialog({ call }: Visit, title: string, fields: Html): Response {
  const form = html`<form class="stack" hx-post="${call.url.pathname}" hx-sync="this:drop" hx-swap="outerHTML">${fields}</form>`;
  return htmlResponse(call, dialog("keep-thread", title, form));
}

function kept({ call }: Visit, outcome: string, { title, url }: { title: string; url: string }): Response {
  return htmlResponse(
    call,
    html`<p role="status">${outcome} as <a href="${url}"><bdi>${title}</bdi></a>.</p>
      <div class="form-actions"><button type="button" class="button primary" data-closes autofocus>Done</button></div>`,
  );
}
