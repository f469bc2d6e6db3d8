import { loginUrl } from "../accounts/mod.ts";
import type { Actor } from "../core/actor.ts";
import type { RelayError } from "../core/errors.ts";
import { type Html, html } from "../core/html.ts";
import type { Call } from "../core/http.ts";
import { assetUrl, cardPage } from "../ui/mod.ts";
import { type AuthorizationRequest, toParams } from "./authorization-request.ts";
import { MAX_NAME_LENGTH } from "./connectors.ts";
import { isLoopback } from "./redirect-uris.ts";
import type { ConnectorScope } from "./scopes.ts";

const PERMISSIONS: Record<ConnectorScope, string> = {
  "notebook:read": "Read and search your notebook",
  "notebook:write": "Save to your notebook",
  "knowledge:read": "Read project knowledge",
  "knowledge:write": "Update project knowledge",
  "chat:read": "Read your chats, private ones too",
  "chat:write": "Post in chat as you",
};

/** What the person has filled in. */
export interface Choices {
  name: string;
  scopes: ConnectorScope[];
}

export interface ConsentView {
  request: AuthorizationRequest;
  approver: Actor | undefined;
  choices: Choices;
  failure?: RelayError;
}

export function consentPage(call: Call, { request, approver, choices, failure }: ConsentView): Response {
  const params = toParams(request);
  const signIn = loginUrl(`${call.url.pathname}?${params}`);
  const offered = request.scopes.filter((scope) => approver?.scopes.includes(scope) ?? true);
  return cardPage(call, {
    title: `Connect ${request.client.name} to Relay?`,
    head: html`<link rel="stylesheet" href="${assetUrl("consent.css")}">`,
    failure,
    formsLeaveOrigin: true,
    body: html`
      <p class="notice">
        Access goes to ${destination(request.redirectUri)}. Go on only if you started this: any app can take any name.
        <span class="hint consent-address">${request.redirectUri}</span>
      </p>
      <form class="stack" method="post" action="${call.url.pathname}">
        ${[...params].map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`)}
        <fieldset class="consent-scopes">
          <legend>It will be able to</legend>
          ${offered.map((scope) => checkbox(scope, choices.scopes.includes(scope)))}
        </fieldset>
        <label class="field">
          <span>Name this device</span>
          <input name="device" value="${choices.name}" maxlength="${MAX_NAME_LENGTH}" autocomplete="off">
        </label>
        ${approver ? signedInAs(approver, signIn) : passcodeField(signIn)}
        <div class="consent-buttons">
          <button class="button primary" name="decision" value="approve">Approve</button>
          <button class="button" name="decision" value="deny" formnovalidate>Deny</button>
        </div>
      </form>`,
  });
}

function destination(uri: string): Html {
  if (isLoopback(uri)) return html`<strong>a program on this computer</strong>`;
  const { protocol, host } = new URL(uri);
  return protocol === "https:"
    ? html`<strong>${host}</strong>`
    : html`the app that opens <strong>${protocol}</strong> links`;
}

function checkbox(scope: ConnectorScope, ticked: boolean): Html {
  return html`<label><input type="checkbox" name="grant" value="${scope}" ${ticked && "checked"}> ${PERMISSIONS[scope]}</label>`;
}

function signedInAs({ login }: Actor, signIn: string): Html {
  return html`<p class="hint">It will act as <strong>${login}</strong>. <a href="${signIn}">Use another account</a></p>`;
}

function passcodeField(signIn: string): Html {
  return html`
    <label class="field">
      <span>Admin passcode</span>
      <input type="password" name="passcode" autocomplete="current-password" required>
    </label>
    <p class="hint">Not the admin? <a href="${signIn}">Sign in as yourself</a>, and you will come back here.</p>`;
}
