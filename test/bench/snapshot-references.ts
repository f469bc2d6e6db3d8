// What independent tools say is public, as `path → {public, private}` sets of qualified names.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const entry = () => ({ public: new Set(), private: new Set() });

/** The exports that the TypeScript compiler's checker resolves, with the members of classes, interfaces and enums. */
export function fromTypeScript(root, paths, compiler) {
  const ts = createRequire(import.meta.url)(compiler);
  const options = { allowJs: true, noResolve: true, noLib: true, jsx: ts.JsxEmit.Preserve, types: [] };
  const program = ts.createProgram(
    paths.map((path) => join(root, path)),
    options,
  );
  const checker = program.getTypeChecker();
  const hidden = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
  return new Map(
    paths.map((path) => {
      const found = entry();
      const file = program.getSourceFile(join(root, path));
      const addMembers = (declaration) => {
        for (const member of declaration.members ?? []) {
          const name = ts.isConstructorDeclaration(member) ? "constructor" : member.name?.text;
          if (!name || !declaration.name) continue;
          const isPrivate = name.startsWith("#") || ts.getCombinedModifierFlags(member) & hidden;
          found[isPrivate ? "private" : "public"].add(`${declaration.name.text}.${name.replace("#", "")}`);
        }
      };
      for (const [name, symbol] of file.symbol?.exports ?? []) {
        if (/^__(export|_esModule)$/.test(name)) continue;
        const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const own = (target.declarations ?? []).filter((each) => each.getSourceFile() === file);
        own.forEach(addMembers);
        // In `app.use = …`, where `app` is the module itself, the name stands under `app`.
        const holder = own[0] && ts.isPropertyAccessExpression(own[0]) ? own[0].expression.text : undefined;
        const isPrivate = ts.getJSDocTags(own[0]?.parent ?? file).some((tag) => /^@(api )?private/.test(tag.getText()));
        if (holder && holder !== "exports") {
          found[isPrivate ? "private" : "public"].add(`${holder}.${name}`);
          continue;
        }
        if (name !== "default" && name !== "export=") found.public.add(symbol.name);
        else if (own[0]?.name?.text) found.public.add(own[0].name.text);
        else if (ts.isObjectLiteralExpression(own[0]?.right ?? file) && name === "export=") {
          for (const { name: key } of own[0].right.properties) if (key?.text) found.public.add(key.text);
        }
      }
      return [path, found];
    }),
  );
}

const PYTHON = `
import ast, json, sys
def flat(body):
    for node in body:
        if isinstance(node, ast.If) and "__name__" in ast.unparse(node.test): continue
        if isinstance(node, (ast.If, ast.Try, ast.With, ast.ExceptHandler)):
            for field in ("body", "handlers", "orelse", "finalbody"): yield from flat(getattr(node, field, []))
        else: yield node
def names(node):
    if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)): return [node.name]
    targets = node.targets if isinstance(node, ast.Assign) else [node.target] if isinstance(node, ast.AnnAssign) else []
    found = [n.id for t in targets for n in ast.walk(t) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
    return [name for name in found if not name.endswith("__")]
def visit(body, prefix, is_public, out):
    for node in flat(body):
        for name in names(node):
            out["public" if is_public(name) else "private"].append(prefix + name)
            if isinstance(node, ast.ClassDef) and is_public(name):
                visit(node.body, prefix + name + ".", lambda n: not n.startswith("_") or n[:2] == n[-2:] == "__", out)
def outline(path):
    tree = ast.parse(open(path, "rb").read())
    changes = [n for n in flat(tree.body) if ast.unparse(n).startswith("__all__")]
    listed = {c.value for n in changes for c in ast.walk(n) if isinstance(c, ast.Constant)}
    computed = any(isinstance(c, ast.Name) and c.id != "__all__" for n in changes for c in ast.walk(n))
    out = {"public": [], "private": []}
    visit(tree.body, "", lambda n: n in listed or ((computed or not changes) and not n.startswith("_")), out)
    return out
print(json.dumps({path: outline(path) for path in json.load(sys.stdin)}))
`;

export function fromPython(root, paths) {
  const found = JSON.parse(run(["python3", "-c", PYTHON], root, JSON.stringify(paths)));
  return new Map(
    paths.map((path) => [path, { public: new Set(found[path].public), private: new Set(found[path].private) }]),
  );
}

const JAVA = `
import com.sun.source.tree.*;
import javax.lang.model.element.Modifier;
class Reference {
  public static void main(String[] args) throws Exception {
    var compiler = javax.tools.ToolProvider.getSystemJavaCompiler();
    var files = compiler.getStandardFileManager(null, null, null);
    var paths = java.util.List.of(new String(System.in.readAllBytes()).split("\\n"));
    var task = compiler.getTask(null, files, null, null, null, files.getJavaFileObjectsFromStrings(paths));
    for (var unit : ((com.sun.source.util.JavacTask) task).parse())
      for (var type : unit.getTypeDecls()) visit(unit.getSourceFile().getName(), "", type, null, true);
  }
  static void visit(String path, String prefix, Tree tree, ClassTree holder, boolean reached) {
    var modifiers = tree instanceof ClassTree c ? c.getModifiers() : tree instanceof MethodTree m ? m.getModifiers()
      : tree instanceof VariableTree v ? v.getModifiers() : null;
    if (modifiers == null) return;
    var name = tree instanceof ClassTree c ? c.getSimpleName() : tree instanceof VariableTree v ? v.getName()
      : ((MethodTree) tree).getReturnType() == null ? holder.getSimpleName() : ((MethodTree) tree).getName();
    var inInterface = holder != null && holder.getKind().name().matches("INTERFACE|ANNOTATION_TYPE");
    var flags = modifiers.getFlags();
    var isPublic = reached && (inInterface ? !flags.contains(Modifier.PRIVATE) : flags.contains(Modifier.PUBLIC));
    System.out.println(path + (isPublic ? "\\tpublic\\t" : "\\tprivate\\t") + prefix + name);
    if (tree instanceof ClassTree c) for (var member : c.getMembers()) visit(path, prefix + name + ".", member, c, isPublic);
  }
}
`;

/** What the parser of javac lists. Overloads count one by one, as `name`, `name#2` and so on. */
export function fromJava(root, paths) {
  const found = new Map(paths.map((path) => [path, entry()]));
  const program = join(mkdtempSync(join(tmpdir(), "relay-bench-")), "Reference.java");
  writeFileSync(program, JAVA);
  const lines = run(["java", program], root, paths.join("\n"));
  rmSync(dirname(program), { recursive: true });
  for (const line of lines.trim().split("\n")) {
    const [path, visibility, name] = line.split("\t");
    addCounted(found.get(path)[visibility], name);
  }
  return found;
}

export function addCounted(names, name) {
  let counted = name;
  for (let count = 2; names.has(counted); count++) counted = `${name}#${count}`;
  return names.add(counted);
}

const CTAGS_RULES = {
  go: {
    kinds: /^(func|const|var|type|talias|struct|interface|member|methodSpec)$/,
    holders: (tag) => tag.scope?.split(".").slice(1) ?? [],
    isPublic: (tag, holders) => [...holders, tag.name].every((name) => /^\p{Lu}/u.test(name)),
  },
  rs: {
    kinds: /^(function|method|struct|enum|enumerator|interface|typedef|variable|field|module)$/,
    holders: (tag) => tag.scope?.split("::") ?? [],
    isPublic: (tag, holders, shown, hidden) =>
      (/^\s*pub /.test(tag.source) || (/^(enum|interface)$/.test(tag.scopeKind) && tag.kind !== "field")) &&
      !/^(function|method)$/.test(tag.scopeKind) &&
      holders.every(
        (_, at) => shown.has(holders.slice(0, at + 1).join(".")) || !hidden.has(holders.slice(0, at + 1).join(".")),
      ),
  },
};

/** Ctags lists every declaration; the language's rule then sorts them into public and private. */
export function fromCtags(root, paths, extension) {
  const rules = CTAGS_RULES[extension];
  const command = [
    "ctags",
    "--options=NONE",
    "--output-format=json",
    "--sort=no",
    "--fields=+naKs-P",
    "-L",
    "-",
    "-f",
    "-",
  ];
  const tags = run(command, root, paths.join("\n"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const byPath = Map.groupBy(tags, (tag) => tag.path);
  return new Map(
    paths.map((path) => {
      const found = entry();
      const lines = readFileSync(join(root, path), "utf8").split("\n");
      for (const tag of (byPath.get(path) ?? []).filter(({ kind }) => rules.kinds.test(kind))) {
        // Whether a trait's associated type is public depends on the trait, which Ctags does not give.
        if (tag.kind === "typedef" && tag.scopeKind === "implementation") continue;
        const holders = rules.holders(tag);
        const source = lines[tag.line - 1];
        const isReExported =
          tag.kind === "module" &&
          source.includes("{") &&
          lines.some((line) => new RegExp(`pub use (self::)?${tag.name}::`).test(line));
        const isPublic = isReExported || rules.isPublic({ ...tag, source }, holders, found.public, found.private);
        // A private Rust field often shares its name with a public method.
        const mark = !isPublic && tag.kind === "field" ? ":" : "";
        found[isPublic ? "public" : "private"].add([...holders, tag.name].join(".") + mark);
      }
      return [path, found];
    }),
  );
}

function run(command, cwd, input) {
  const { stdout, stderr, success } = Bun.spawnSync(command, { cwd, stdin: Buffer.from(input) });
  if (!success) throw new Error(`${command[0]} failed: ${stderr}`);
  return stdout.toString();
}
