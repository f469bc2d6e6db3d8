import type { SgNode } from "@ast-grep/napi";
import { HIDDEN } from "../../text/signature.ts";
import { fieldText, kindOf, parts, speller } from "../spell.ts";

const DOTTED_NAME = /^[\p{ID_Continue}.]+/u;
const TYPE_EXPRESSION =
  /^(\w+\.)?(Union|Optional|Callable|Literal|Annotated|Mapping|Sequence|Iterable|[Dd]ict|[Ll]ist|[Tt]uple|[Ss]et|[Tt]ype)\[/;
const LITERAL_TYPES: Record<string, string> = {
  integer: "int",
  float: "float",
  true: "bool",
  false: "bool",
  list: "list",
  list_comprehension: "list",
  dictionary: "dict",
  dictionary_comprehension: "dict",
  set: "set",
  set_comprehension: "set",
  tuple: "tuple",
  expression_list: "tuple",
};

export const spell = speller((node, kind): string | undefined => {
  switch (kind) {
    case "default_parameter":
      return `${fieldText(node, "name")}=${HIDDEN}`;
    case "typed_default_parameter":
      return `${fieldText(node, "name")}: ${spell(node.field("type"))} = ${HIDDEN}`;
    case "keyword_argument":
      return kindOf(node.field("value")) === "identifier" ? undefined : `${fieldText(node, "name")}=${HIDDEN}`;
    case "decorator":
      return `@${callee(parts(node)[0])}`;
    case "call":
      return callee(node);
    case "line_continuation":
      return "\n";
    case "subscript":
    case "generic_type":
      return withoutMetadata(node);
  }
});

/** `a.b(…)` for any call or lookup that starts with `a.b`. */
function callee(node: SgNode | undefined): string {
  const text = node?.text() ?? "";
  const name = kindOf(node?.field("function")?.field("object")) === "string" ? "" : (DOTTED_NAME.exec(text)?.[0] ?? "");
  if (/^\d/.test(name) || !/^($|[([\s])/.test(text.slice(name.length))) return HIDDEN;
  return name === text || `${name}()` === text ? text : `${name}(${HIDDEN})`;
}

/** All but the first argument of `Annotated` are values. */
function withoutMetadata(node: SgNode): string | undefined {
  const [name, first] = parts(node);
  if (!name?.text().endsWith("Annotated")) return undefined;
  return `${name.text()}[${spell(kindOf(first) === "type_parameter" ? parts(first)[0] : first)}, ${HIDDEN}]`;
}

/** What may be said of a variable after its name: its type, and its value only where that is a type. */
export function describeVariable(type: SgNode | null, value: SgNode | null): string {
  if (type) return `: ${spell(type)}${value && type.text().endsWith("TypeAlias") ? ` = ${spell(value)}` : ""}`;
  if (!value) return "";
  const kind = kindOf(value);
  if (kind === "string" || kind === "concatenated_string") return /^r?b/i.test(value.text()) ? ": bytes" : ": str";
  if (LITERAL_TYPES[kind]) return `: ${LITERAL_TYPES[kind]}`;
  if (kind === "unary_operator" || kind === "parenthesized_expression")
    return describeVariable(null, parts(value)[0] ?? null);
  if (kind === "lambda") return ` = lambda ${spell(value.field("parameters"))}: ${HIDDEN}`;
  const isName = /^[\p{ID_Start}_][\p{ID_Continue}.]*$/u.test(value.text()) && kind !== "none";
  const isType = kind === "subscript" && TYPE_EXPRESSION.test(value.text());
  const text = isName || isType || kind === "call" ? spell(value) : "";
  return text && !/^\(?…/.test(text) ? ` = ${text}` : "";
}
