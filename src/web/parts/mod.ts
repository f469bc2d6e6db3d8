export { inputOf, refreshing, sends, showMore } from "./exchanges.ts";
export { formButtons, roomOptions, textArea } from "./forms.ts";
export { listOr, pageSection, row } from "./layout.ts";
export { marked, queryOf, searchForm, teaser } from "./search.ts";
