import { fs as nodeFs } from '../builtins.js';
import type { FileSystem } from '../io/file-system.js';
import type { Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { statIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { ancestry, joinTwo } from '../pure/navigation.js';
import { lastSegment } from '../pure/parts.js';
import { isAllowed } from './questions.js';

/** Looks for `name`, or for `name[condition]`, from `start` upwards. A file of that very name comes first. */
export function* findUpward({ fs, path: start }: Place, query: string): Task<string | undefined> {
  const [, name, condition] = /^(.*)\[([^[\]]+)\]$/s.exec(query) ?? [];
  for (const directory of ancestry(NATIVE, resolved(start))) {
    const literal = joinTwo(NATIVE, directory, query);
    if (yield* statIfAny({ fs, path: literal })) return literal;
    if (name === undefined || condition === undefined) continue;
    const path = joinTwo(NATIVE, directory, name);
    if (yield* statIfAny({ fs, path: joinTwo(NATIVE, path, condition) })) return path;
  }
  return undefined;
}

function suffixesFor(name: string): string[] {
  if (!NATIVE.windows) return [''];
  const extensions = (process.env.PATHEXT ?? '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';').filter(Boolean);
  return extensions.some((extension) => name.toLowerCase().endsWith(extension)) ? [''] : extensions;
}

/** As a shell searches, except that the working directory counts only if PATH names it. */
export function* findProgram(fs: FileSystem, name: string): Task<string | undefined> {
  const listed = (process.env.PATH ?? '').split(NATIVE.windows ? ';' : ':').filter(Boolean);
  const isBareName = lastSegment(NATIVE, name) === name;
  const directories = isBareName ? listed : ['.'];
  for (const directory of directories) {
    for (const suffix of suffixesFor(name)) {
      const path = resolved(name + suffix, directory.replace(/^"(.*)"$/, '$1'));
      // A shell also passes over a directory on PATH that it may not search.
      const isFile = (yield* attempt(fs.stat(path)))?.isFile();
      if (isFile && (yield* isAllowed({ fs, path }, nodeFs.constants.X_OK))) return path;
    }
  }
  return undefined;
}
