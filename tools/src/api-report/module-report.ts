import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });

const isHidden = (member: ts.ClassElement): boolean =>
  (member.name !== undefined && ts.isPrivateIdentifier(member.name)) ||
  (!ts.isConstructorDeclaration(member) && (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0);

function print(declaration: ts.Declaration): string {
  let node: ts.Node = declaration;
  if (ts.isVariableDeclaration(declaration)) node = declaration.parent.parent;
  if (ts.isClassDeclaration(declaration)) {
    const { modifiers, name, typeParameters, heritageClauses, members } = declaration;
    const visible = members.filter((member) => !isHidden(member));
    node = ts.factory.updateClassDeclaration(declaration, modifiers, name, typeParameters, heritageClauses, visible);
  }
  const text = printer.printNode(ts.EmitHint.Unspecified, node, declaration.getSourceFile());
  return text.replace(/^(export )?(declare )?/, '');
}

/** Follows imports and re-exports to the thing itself. */
export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The top-level declarations that a symbol's declarations mention. */
function mentionedBy(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol[] {
  const found: ts.Symbol[] = [];
  const visit = (node: ts.Node): void => {
    const mentioned = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (mentioned) found.push(resolveAlias(checker, mentioned));
    ts.forEachChild(node, visit);
  };
  symbol.declarations?.forEach(visit);
  const isTopLevel = (node: ts.Declaration): boolean =>
    !ts.isSourceFile(node) && ts.isSourceFile((ts.isVariableDeclaration(node) ? node.parent.parent : node).parent);
  return found.filter(({ declarations }) => declarations?.some(isTopLevel));
}

/**
 * The signatures that a declaration file exports, in name order. A type that they mention is part of the contract too,
 * so it follows them if `isUnlisted` says that no report holds it.
 */
export function moduleReport(
  checker: ts.TypeChecker,
  exports: ts.Symbol[],
  isUnlisted: (symbol: ts.Symbol) => boolean,
): string {
  const byName = (first: ts.Symbol, second: ts.Symbol): number => first.name.localeCompare(second.name, 'en');
  const describe = (symbol: ts.Symbol, prefix: string): string => {
    const isInternal = symbol.getJsDocTags(checker).some(({ name }) => name === 'internal');
    const declarations = (symbol.declarations ?? []).map((declaration) => prefix + print(declaration));
    if (declarations.length === 0) throw new Error(`An export has no declaration: ${symbol.name}`);
    return [...(isInternal ? ['// @internal'] : []), ...declarations, ''].join('\n');
  };

  const reached = new Set<ts.Symbol>();
  const sections = [...exports].sort(byName).map((exported) => {
    const symbol = resolveAlias(checker, exported);
    reached.add(symbol);
    return describe(symbol, exported.name === symbol.name ? 'export ' : `export /* as ${exported.name} */ `);
  });
  const exportCount = reached.size;
  for (const symbol of reached)
    for (const mentioned of mentionedBy(checker, symbol).filter(isUnlisted)) reached.add(mentioned);
  const unexported = [...reached].slice(exportCount).sort(byName);
  return [...sections, ...unexported.map((symbol) => describe(symbol, '/* not exported */ '))].join('\n');
}

/** What a module's exports mention, at any remove, that other modules export and it does not. */
export function unexportedTypes(
  checker: ts.TypeChecker,
  exports: ts.Symbol[],
  shared: ReadonlySet<ts.Symbol>,
): ts.Symbol[] {
  const reached = new Set(exports.map((symbol) => resolveAlias(checker, symbol)));
  const exportCount = reached.size;
  for (const symbol of reached)
    for (const mentioned of mentionedBy(checker, symbol))
      if (!mentioned.declarations?.[0].getSourceFile().fileName.includes('/node_modules/')) reached.add(mentioned);
  return [...reached].slice(exportCount).filter((symbol) => shared.has(symbol));
}
