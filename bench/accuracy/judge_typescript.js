// Prints the TypeScript checker's rows for src/ of the current directory.  rows.py describes them.

const path = require("path");
const ts = require("typescript");

const files = ts.sys.readDirectory(path.resolve("src"), [".ts", ".tsx"]);
const program = ts.createProgram(files, {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Node10,
  strict: true,
  types: [],
});
const checker = program.getTypeChecker();

const fileOf = (node) => path.relative(".", node.getSourceFile().fileName);
const isOwn = (node) => files.includes(node.getSourceFile().fileName);
const position = (node) => node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
const place = (node) =>
  `${fileOf(node)}:${ts.isSourceFile(node) ? 0 : position(node.name ?? node).line + 1}`;
const isImport = (node) =>
  ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isExportSpecifier(node);
const isKey = (name) => ts.isPropertyAssignment(name.parent) && name.parent.name === name;
const isMember = (name) => ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;

// The property that the key NAME of an object literal fills in, if a type declares it elsewhere.
function filledProperty(name) {
  const type = checker.getContextualType(name.parent.parent);
  const property = type && checker.getNonNullableType(type).getProperty(name.text);
  return property?.declarations?.includes(name.parent) ? undefined : property;
}

// The symbol that NAME refers to, or nothing if NAME declares one.
function usedSymbol(name) {
  const parent = name.parent;
  if (isKey(name)) return filledProperty(name);
  if (ts.isShorthandPropertyAssignment(parent)) {
    return checker.getShorthandAssignmentValueSymbol(parent);
  }
  const declares = parent.name === name && !isMember(name) && !isImport(parent);
  return declares ? undefined : checker.getSymbolAtLocation(name);
}

function form(name, symbol, declaration) {
  const parent = name.parent;
  if (isImport(parent)) return "import";
  if (isKey(name) || parent.propertyName === name) return "label";
  if (ts.isQualifiedName(parent) && parent.right === name) return "qualified";
  if (isMember(name)) return "member";
  if (ts.isSourceFile(declaration)) return "module";
  const isScope = (node) => ts.isFunctionLike(node) || ts.isBlock(node);
  const nested =
    symbol.flags & ts.SymbolFlags.TypeParameter || ts.findAncestor(declaration.parent, isScope);
  return nested && declaration.getSourceFile() === name.getSourceFile() ? "local" : "plain";
}

function row(name) {
  const used = usedSymbol(name);
  let symbol = used ?? checker.getSymbolAtLocation(name);
  if (symbol?.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const declarations = symbol?.declarations ?? [];
  const own = declarations.filter(isOwn);
  const first = own[0] ?? declarations[0];
  if (!first) return undefined;
  // `new C` may go to the class or to its constructor.
  const constructor = ts.isNewExpression(name.parent) && symbol.members?.get("__constructor");
  const places = new Set([...own, ...(constructor?.declarations ?? [])].map(place));
  const { line, character } = position(name);
  const before = name.getSourceFile().text.slice(name.getStart() - character, name.getStart());
  return [
    fileOf(name),
    line + 1,
    [...before].length,
    name.text,
    form(name, symbol, first),
    !used ? "mention" : own.length ? "inside" : "outside",
    [...places].join(" ") || "-",
    `${fileOf(first)}:${first.pos}`,
  ].join("\t");
}

function walk(node, rows) {
  const isName = ts.isIdentifier(node) || ts.isPrivateIdentifier(node);
  if (isName && !["undefined", "arguments", "const", "this"].includes(node.text)) {
    rows.push(row(node));
  }
  ts.forEachChild(node, (child) => void walk(child, rows));
  return rows;
}

const rows = files.flatMap((file) => walk(program.getSourceFile(file), []));
console.log(rows.filter(Boolean).join("\n"));
