export { type Client, remoteClient, withClient } from "./client.ts";
export { fetchRemote } from "./http.ts";
export { checkedToken, credentialPath, originOf, type Remote, remoteOf, storeCredential } from "./remote.ts";
