// Turns a `// @inline` line into AssemblyScript's decorator. On a function, that is not TypeScript that a linter parses.

import { Node, NodeKind } from 'assemblyscript';
import { Transform } from 'assemblyscript/transform';

export default class extends Transform {
  afterParse({ sources }) {
    for (const { statements, text } of sources) {
      for (const statement of statements) {
        const { kind, range } = statement;
        if (kind !== NodeKind.FunctionDeclaration || !text.endsWith('// @inline\n', range.start)) continue;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression('inline', range), null, range)];
      }
    }
  }
}
