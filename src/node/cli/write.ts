import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function checkFree(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new Error(`${path} exists. Pass --force to overwrite it.`);
}

/** The file appears whole or not at all. */
export function writeAtomically(path: string, bytes: Uint8Array, overwrite: boolean): void {
  // A device or a pipe is written to, never replaced.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
    writeFileSync(path, bytes);
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.offcut-${randomUUID()}`);
  try {
    writeFileSync(draft, bytes, { flush: true });
    if (!overwrite) {
      try {
        // Unlike a rename, a link fails if the name was taken in the meantime.
        linkSync(draft, path);
        return;
      } catch (error) {
        // Else the file system has no links, as on a camera's card.
        checkFree(path);
        if (existsSync(path) || (error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
      }
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
