import { toIso } from "../../core/time.ts";

interface Decision {
  title: string;
  decision: string;
  reason?: string | undefined;
  login: string;
  at: number;
}

export function renderDecision({ title, decision, reason, login, at }: Decision): string {
  const paragraphs = [`## ${toIso(at).slice(0, 10)}: ${title}`, decision, reason && `**Why:** ${reason}`];
  return `${[...paragraphs, `_Logged by ${login}._`].filter(Boolean).join("\n\n")}\n`;
}

/** The records of a log, the latest first. In one kept by hand, with no dates, each second-level heading opens one. */
export function latestDecisions(log: string): string[] {
  const dated = log.split(/^(?=## \d{4}-\d\d-\d\d)/m);
  const records = (dated.length > 1 ? dated : log.split(/^(?=## )/m)).map((record) => record.trim());
  return records.filter((record) => !/^(# .*)?$/.test(record)).reverse();
}
