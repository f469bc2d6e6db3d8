import type { SgNode } from "@ast-grep/napi";
import type { Declaration, Outline } from "../../outline.ts";
import { blockDoc, childOfKind, type Documented, fieldText, kindOf, parts, statementsOf } from "../spell.ts";
import { classMembers, declareValue, enumMembers, typeMembers, withoutImplementations } from "./members.ts";
import { spell } from "./signatures.ts";

export function outlineScript(root: SgNode, _path: string): Outline {
  return { declarations: withoutImplementations(statementsOf(root)).flatMap(exported) };
}

function exported({ node, kind, comments }: Documented): Declaration[] {
  if (kind !== "export_statement") return [];
  const declaration = node.field("declaration");
  if (!declaration) return node.field("value") ? [] : [{ signature: spell(node) }];
  const prefix = spell(node, declaration);
  return declare(declaration).map((each) => ({
    ...each,
    signature: `${prefix} ${each.signature}`,
    doc: blockDoc(comments),
  }));
}

function declare(node: SgNode): Declaration[] {
  const kind = kindOf(node);
  if (kind === "lexical_declaration") {
    return parts(node).map((each) => {
      const head = `${fieldText(node, "kind")} ${spell(each, childOfKind(each, "="))}`;
      return each.field("type") ? { signature: head } : declareValue(head, each.field("value"));
    });
  }
  const body = node.field("body");
  const members = kind.includes("class") ? classMembers : kind.includes("enum") ? enumMembers : typeMembers;
  return [{ signature: spell(node, body), members: kindOf(body) === "statement_block" ? [] : members(body) }];
}
