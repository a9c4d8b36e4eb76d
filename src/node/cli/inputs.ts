import { openAsBlob } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UsageError } from './terminal.ts';

export interface Input {
  /** `-` is standard input. */
  path: string;
  /** Its path under an output folder, without an ending. */
  stem: string;
  inFolder: boolean;
}

/** Only picks a folder's photos out from its other files. The bytes decide what each is. */
const IMAGE_NAME = /(^|[\\/])[^.\\/][^\\/]*\.(jpe?g|jfif|png|webp|hei[cf]|avif)$/i;

const stemOf = (name: string): string => name.replace(/(?<=[^\\/])\.[^.\\/]*$/, '');

/** Expands folders, with their subfolders, but for `skipped`. A path that is missing stays, to fail in its turn. */
export async function listInputs(paths: string[], skipped?: string): Promise<Input[]> {
  if (paths.length === 0) throw new UsageError('Name a file, a folder, or - for standard input.');
  if (paths.indexOf('-') !== paths.lastIndexOf('-')) throw new UsageError('Standard input can be named only once.');
  const inputs: Input[] = [];
  for (const path of paths) {
    if (path === '-' || !(await stat(path).catch(() => undefined))?.isDirectory()) {
      inputs.push({ path, stem: path === '-' ? 'stdin' : stemOf(basename(path)), inFolder: false });
      continue;
    }
    const nested = skipped !== undefined && resolve(skipped).startsWith(resolve(path) + sep);
    const names = (await readdir(path, { recursive: true }))
      .filter((name) => IMAGE_NAME.test(name) && !(nested && resolve(path, name).startsWith(resolve(skipped) + sep)))
      .sort();
    if (names.length === 0) throw new Error(`${path} holds no JPEG, PNG, WebP, HEIC or AVIF file.`);
    for (const name of names) inputs.push({ path: join(path, name), stem: stemOf(name), inFolder: true });
  }
  return inputs;
}

/** A regular file is read only when its turn comes. */
export async function sourceOf({ path }: Input): Promise<Blob | Uint8Array> {
  if (path === '-') return buffer(process.stdin);
  return (await stat(path)).isFile() ? openAsBlob(path) : readFile(path);
}

/** JSON starts with an ASCII character, so without a byte order mark its zero bytes still give UTF-16 away. */
function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return 'utf-16le';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
}

/** Reads a JSON object in UTF-8 or UTF-16. */
export async function readJson(path: string): Promise<object> {
  try {
    const bytes = await readFile(path);
    const value = JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
    throw new Error('it is not an object');
  } catch (error) {
    throw new UsageError(`${path} could not be read as JSON in UTF-8 or UTF-16: ${(error as Error).message}.`);
  }
}
