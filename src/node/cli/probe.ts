import { parseArgs } from 'node:util';
import { probe } from '../index.ts';
import { listInputs, sourceOf } from './inputs.ts';
import { failureOf, printable, report } from './terminal.ts';

/** Resolves with whether every file could be read. */
export async function probeCommand(args: string[]): Promise<boolean> {
  const { values, positionals } = parseArgs({ args, options: { json: { type: 'boolean' } }, allowPositionals: true });
  const entries: object[] = [];
  for (const input of await listInputs(positionals)) {
    try {
      const info = await probe(await sourceOf(input));
      const { format, width, height, bytes, orientation, alpha, profile } = info;
      const notes = [orientation > 1 && `orientation ${orientation}`, alpha && 'alpha', profile].filter(Boolean);
      if (!values.json)
        console.log(printable([input.path, format, `${width}x${height}`, `${bytes} bytes`, ...notes].join('  ')));
      entries.push({ input: input.path, ...info });
    } catch (error) {
      entries.push({ input: input.path, error: failureOf(error, 'read-failed') });
      report(`${input.path}: ${(error as Error).message}`);
    }
  }
  if (values.json) console.log(JSON.stringify(entries, null, 2));
  return entries.every((entry) => !('error' in entry));
}
