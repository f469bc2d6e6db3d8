import { API_ROOT } from "../../core/http.ts";
import type { ShownProject } from "../../knowledge/mod.ts";

export const KNOWLEDGE_PATH = "/relay/knowledge";

export function projectPath({ name }: ShownProject): string {
  return `${KNOWLEDGE_PATH}/${encodeURIComponent(name)}`;
}

export function sectionPath(project: ShownProject, section: string): string {
  return `${projectPath(project)}/${encodeURIComponent(section)}`;
}

export function projectApi({ id }: ShownProject): string {
  return `${API_ROOT}/projects/${id}`;
}
