import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports).flatMap(([path, { types, node }]) => [
  ...(types ? [[`offcut${path.slice(1)}`, types.replace('*', 'de')]] : []),
  ...(node ? [[`offcut${path.slice(1)} in Node`, node.types]] : []),
]);

/** Each entry's names, then the declaration of all that those lead to, as the built package has them. */
function typeReport() {
  const options = {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    target: ts.ScriptTarget.ES2022,
  };
  const program = ts.createProgram(
    entries.map(([, path]) => path),
    options,
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const reached = new Set();
  const visit = (node) => {
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    ts.forEachChild(node, visit);
  };
  const reach = (symbol) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const statement = ts.findAncestor(declaration, ({ parent }) => parent && ts.isSourceFile(parent));
      if (!statement || reached.has(statement) || !/(^|\/)dist\/types\//.test(statement.getSourceFile().fileName))
        continue;
      if (statement.getSourceFile().fileName.includes('node_modules')) continue;
      reached.add(statement);
      visit(statement);
    }
  };
  const names = entries.map(([name, path]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
    symbols.forEach(reach);
    return `${name}: ${symbols
      .map((symbol) => symbol.name)
      .sort()
      .join(' ')}`;
  });
  const declarations = [...reached].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  return [...names, '', ...declarations.map((text) => text.replace(/^(export )?(declare )?/, '')).sort()];
}

function elementReport() {
  const { modules } = JSON.parse(readFileSync('dist/custom-elements.json', 'utf8'));
  return modules
    .flatMap(({ declarations }) => declarations.filter(({ tagName }) => tagName))
    .flatMap((element) =>
      ['attributes', 'events', 'slots', 'cssParts', 'cssProperties'].flatMap((kind) =>
        (element[kind] ?? []).map(({ name }) => `<${element.tagName}> ${kind}: ${name}`),
      ),
    )
    .sort();
}

const flagReport = () =>
  [
    ...new Set(
      execFileSync(process.execPath, ['dist/cli.js', '--help'], { encoding: 'utf8' }).match(
        /(?<=\s|\[)--?[a-z][a-z-]*/g,
      ),
    ),
  ].sort();

// A line that goes or changes is a break. After adding to the API, run `npx vitest run test/compatibility -u`.
test('the public API is as reported', async () => {
  await expect(`${[...typeReport(), '', ...elementReport(), '', ...flagReport()].join('\n')}\n`).toMatchFileSnapshot(
    'api.txt',
  );
});
