export { requireSettled, type SyncReport, syncRepository } from "./sync.ts";
