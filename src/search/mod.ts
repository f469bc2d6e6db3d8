export { checkIndex } from "./check.ts";
export { eraseRemoved, indexDocument, removeDocument } from "./documents.ts";
export { leadingThatFit, positionCursorField } from "./paging.ts";
export { bestPassage, matchRanges } from "./passages.ts";
export { searchMigrations } from "./schema.ts";
export { search } from "./search.ts";
export { searchAll, searchAllOperation } from "./search-all.ts";
export type { Hit, Range, SearchRequest } from "./types.ts";
