import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import { DOWNLOAD_PATH, downloadRoute } from "./export/download.ts";
import { importRecordsOperation } from "./store.ts";
import { UPLOAD_PATH, uploadRoute } from "./upload.ts";
import { MAX_UPLOAD_BYTES, removeOldUploads } from "./upload-folder.ts";

export { importMigrations } from "./schema.ts";
export { DOWNLOAD_PATH, MAX_UPLOAD_BYTES, UPLOAD_PATH };

export function imports(ctx: Context): Feature {
  return {
    operations: [importRecordsOperation(ctx)],
    routes: [uploadRoute(ctx), downloadRoute(ctx)],
    tidy: () => removeOldUploads(ctx),
  };
}
