export { feedsSection } from "./files/globs.ts";
export { createPathFilter, type PathFilter } from "./files/path-filter.ts";
export { proposeSections } from "./files/propose-sections.ts";
export { EXTRACTORS, type ExtractorName, type Problem, type Snapshot, type SnapshotRequest } from "./request.ts";
export { createSnapshotter, type Snapshotter } from "./snapshotter.ts";
export { parseSnapshot, type SnapshotFile, type SnapshotSymbol } from "./text/parse.ts";
