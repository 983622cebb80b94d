import ts from 'typescript';

/** The exports of some declaration files, and the members of their classes, that have no doc comment. */
export function undocumented(files: string[]): string[] {
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext });
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }: ts.Symbol) =>
    declarations.some((node) => !node.getSourceFile().fileName.includes('node_modules'));
  const isPublic = ({ name, valueDeclaration: node }: ts.Symbol) =>
    !/^(#|prototype$)/.test(name) && !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
  const hasComment = (symbol: ts.Symbol) => symbol.getDocumentationComment(checker).length > 0;

  function membersOf(symbol: ts.Symbol): ts.Symbol[] {
    if (!(symbol.flags & ts.SymbolFlags.Class)) return [];
    const types = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)];
    return types.flatMap((type) => type.getProperties()).filter((member) => isOurs(member) && isPublic(member));
  }

  const names = files
    .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .flatMap((symbol) => [
      ...(hasComment(symbol) ? [] : [symbol.name]),
      ...membersOf(symbol).flatMap((member) => (hasComment(member) ? [] : [`${symbol.name}.${member.name}`])),
    ]);
  return [...new Set(names)];
}
