export { type Client, remoteClient, withClient } from "./client.ts";
export { fetchRemote } from "./http.ts";
export { checkedToken, credentialPath, originOf, remoteOf, storeCredential } from "./remote.ts";
