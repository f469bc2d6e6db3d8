export interface Names {
  names: string[];
  /** The type that a Go method or a Rust `impl` belongs to. */
  holder?: string | undefined;
}

const WORD = /[\p{ID_Continue}$]+/gu;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "<": ">", "{": "}" };

/** What a snapshot's line declares. */
export function namesIn(signature: string, language: string): Names {
  const listed = /^(?:export (?:type )?\{([^}]*)|from \S+ import (.*)|pub use (.*))/.exec(signature);
  if (listed) return { names: listedNames(listed[1] ?? listed[2] ?? listed[3] ?? "") };
  if (/^export (type )?\*/.test(signature)) return { names: words(/\* as (\S+)/.exec(signature)?.[1]) };
  if (language === "go") return goNames(signature);
  const bare = skeleton(signature)
    .replace(/(^|\s)(@(?!interface\b)[^\s(]+(\(\))?|#\[\])(?=\s)/g, "")
    .replace(/<>/g, " ")
    .trim();
  if (language === "rust" && /^(unsafe )?impl\b/.test(bare)) {
    return { names: [], holder: words(bare.split(" where ")[0]).at(-1) };
  }
  if (/^export default\s*(?:$|[:(]|(async )?function\W*\(|(abstract )?class\s*($|extends ))/.test(bare)) {
    return { names: ["default"] };
  }
  const assigned =
    /^(?:module\.exports|export) = (?:async )?(?:function\*? ?|class )?(?!extends )([\p{ID_Continue}$]+)/u;
  const [head = ""] = bare.split(/[(:={]| (?:extends|implements|permits|where) /);
  const name = assigned.exec(bare)?.[1] ?? /(?<=(?:^| )["'])[^"']+(?=["']\??$)/.exec(head)?.[0] ?? words(head).at(-1);
  return { names: name ? [name] : [] };
}

function listedNames(list: string): string[] {
  const items = list.split(",").filter((item) => !item.includes("*"));
  return items.flatMap((item) => words(item).findLast((word) => word !== "self" && word !== "_") ?? []);
}

function goNames(signature: string): Names {
  const [, receiver, rest = ""] = /^(?:func \(([^)]*)\)|(?:func|type|const|var) )?(.*)/s.exec(signature) ?? [];
  const isEmbedded = /^\*?[^\s(]+$/.test(rest);
  const name = isEmbedded ? words(skeleton(rest)).at(-1) : words(rest)[0];
  const holder = receiver && words(skeleton(receiver)).at(-1);
  return { names: name && !signature.startsWith("package ") ? [name] : [], holder };
}

function words(text = ""): string[] {
  return text.match(WORD) ?? [];
}

/** The signature with everything inside brackets taken out: `f<T>(a: T)` gives `f<>()`. */
function skeleton(signature: string): string {
  const open: string[] = [];
  let result = "";
  for (const [token] of signature.matchAll(/[=-]>|[()[\]<>{}]|[^()[\]<>{}=-]+|./g)) {
    if (token === open.at(-1)) open.pop();
    if (open.length === 0) result += token;
    if (token.length === 1 && CLOSERS[token]) open.push(CLOSERS[token]);
  }
  return result;
}
