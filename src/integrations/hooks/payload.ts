import { isRecord } from "../../core/json.ts";

// Senders add, omit and null fields as they please, so a payload is read by path and never refused for its shape.

export function valueAt(root: unknown, path: string): unknown {
  return path.split(".").reduce((value, key) => (isRecord(value) ? value[key] : undefined), root);
}

/** The first of these paths that holds a number or some text. Empty if none does. */
export function textAt(root: unknown, ...paths: string[]): string {
  const values = paths.map((path) => valueAt(root, path));
  return String(values.find((value) => typeof value === "number" || (typeof value === "string" && value !== "")) ?? "");
}

export function listAt(root: unknown, path: string): unknown[] {
  const value = valueAt(root, path);
  return Array.isArray(value) ? value : [];
}
