import { afterAll, afterEach, setDefaultTimeout } from "bun:test";
import { cleanUpAll, cleanUpTest } from "./cleanup.ts";

// Generous, since no test measures speed: this only ends one that hangs.
setDefaultTimeout(120_000);
afterEach(cleanUpTest, 60_000);
afterAll(cleanUpAll, 60_000);
