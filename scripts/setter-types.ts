// A property reads as a number and also takes "512". Only an accessor can be typed so, and Lit makes the accessors at run
// time, so this writes them into the elements' declaration files.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { declarationsOf, type ElementClass } from '../src/main/adapters/settings.ts';
import { OffcutEditor, OffcutInput } from '../src/main/elements/index.ts';

const FOLDER = 'dist/types/main/elements';

const converted = [OffcutEditor, OffcutInput]
  .flatMap((type) => Object.entries(declarationsOf(type as ElementClass)))
  .flatMap(([name, { converter, type }]) => (converter || type ? name : []));

/** A declaration file's text, with accessors for the fields that read text. `path` is its place under `FOLDER`. */
export function withSetters(text: string, path: string): string {
  const settable = `import('./${posix.relative(posix.dirname(path), 'shared/element.ts')}').Settable`;
  return text.replace(/^export declare class \w+ extends .*?^}/gms, (body) =>
    body.replace(/^ {4}(\w+)\?: (.*);$/gm, (line, name, type) =>
      converted.includes(name)
        ? `    get ${name}(): ${type} | undefined;\n    set ${name}(value: ${settable}<${type} | undefined>);`
        : line,
    ),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const name of readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })) {
    const file = join(FOLDER, name);
    if (name.endsWith('.d.ts'))
      writeFileSync(file, withSetters(readFileSync(file, 'utf8'), name.replaceAll('\\', '/')));
  }
}
