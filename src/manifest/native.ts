// Reading our own manifest. Nothing in it is trusted.
import { SELECTION_RULES, type SelectionOptions } from '../digest/options.js';
import { type Recipe, recipeOf } from '../digest/recipe.js';
import { digestOfEntries } from '../digest/schemes.js';
import { type Digested, type Entry, type EntryKind, newEntry, sortedMap } from '../digest/snapshot.js';
import { asError, hasCode, PathError, quote } from '../errors.js';
import { algorithmNamed } from '../hash/algorithm.js';
import { type Task, visitAll } from '../io/task.js';
import { checkOptions, show } from '../options.js';
import { compareBytes } from '../pure/names.js';
import { conditionsOf } from '../select/conditions.js';
import { invalid, isRecord } from './limits.js';
import { versionFor } from './write.js';

/** Stands for the filter function that a manifest cannot hold. */
export const MISSING_FILTER = (): boolean => true;

const KINDS: readonly EntryKind[] = ['file', 'executable', 'symlink', 'directory'];

function pathIn(value: unknown, file: string | undefined): string {
  if (typeof value !== 'string') throw invalid(file, `${show(value)} is no path`);
  if (/^\/|(?:^|\/)\.\.(?:\/|$)/.test(value)) {
    throw new PathError('ERR_PATH_ESCAPES', file, `the name ${quote(value)} leads out of the tree`);
  }
  if (/(?:^|\/)\.?(?:\/|$)|\0/.test(value)) throw invalid(file, `${quote(value)} is no clean relative path`);
  return value;
}

function listIn(json: Record<string, unknown>, field: string, file: string | undefined): unknown[] {
  const list = json[field];
  if (Array.isArray(list)) return list;
  throw invalid(file, `'${field}' must be an array, not ${show(list)}`);
}

function recipeIn({ algorithm, scheme, options }: Record<string, unknown>, file: string | undefined): Recipe {
  const known = scheme === 'manifest' || scheme === 'git' || scheme === 'content';
  if (!known || typeof algorithm !== 'string' || !isRecord(options)) {
    throw invalid(file, "'algorithm', 'scheme' or 'options' is missing or wrong");
  }
  const withFilter = options.filter === 'function' ? { ...options, filter: MISSING_FILTER } : options;
  try {
    const chosen = checkOptions(withFilter as SelectionOptions, SELECTION_RULES);
    // Building the conditions refuses a pattern that is not valid.
    conditionsOf(chosen, undefined);
    return recipeOf({ chosen, algorithm: algorithmNamed(algorithm, file), scheme }, file);
  } catch (error) {
    if (hasCode(error, 'ERR_UNKNOWN_ALGORITHM', 'ERR_MISSING_DEPENDENCY')) throw error;
    throw invalid(file, asError(error).message);
  }
}

function failureIn(value: unknown, file: string | undefined): [string, Error] {
  if (!isRecord(value) || typeof value.message !== 'string') throw invalid(file, `${show(value)} is no error`);
  const error = new Error(value.message);
  if (typeof value.code === 'string') Object.assign(error, { code: value.code });
  return [pathIn(value.path, file), error];
}

export function* readNative(json: Record<string, unknown>, file: string | undefined): Task<Digested> {
  const { version, directory } = json;
  if (typeof version === 'number' && version > 2) {
    throw new PathError(
      'ERR_NEWER_FORMAT',
      file,
      `the manifest has version ${version}, and this pathsum reads up to 2; upgrade it`,
    );
  }
  if ((version !== 1 && version !== 2) || typeof directory !== 'string') {
    throw invalid(file, "'version' or 'directory' is missing or wrong");
  }
  const recipe = recipeIn(json, file);
  if (versionFor(recipe.options) > version) throw invalid(file, 'it has an option that version 1 lacks');
  const form = new RegExp(`^[0-9a-f]{${recipe.algorithm.digestLength * 2}}$`);
  const hexIn = (value: unknown): string => {
    if (typeof value === 'string' && form.test(value)) return value;
    throw invalid(file, `${show(value)} is no ${recipe.algorithm.name} digest`);
  };
  const entries: Entry[] = [];
  yield* visitAll(listIn(json, 'entries', file), (value) => {
    const kind = isRecord(value) ? KINDS.find((candidate) => candidate === value.kind) : undefined;
    if (!isRecord(value) || !kind) {
      throw invalid(file, `entry ${entries.length + 1} is of no known kind: ${show(value)}`);
    }
    const path = pathIn(value.path, file);
    if (compareBytes(entries.at(-1)?.path ?? '', path) >= 0) {
      throw invalid(file, `${quote(path)} is repeated or out of order`);
    }
    entries.push(newEntry(path, kind, hexIn(value.digest)));
  });
  const hex = hexIn(json.digest);
  const stated = recipe.scheme === 'content' ? json.entriesDigest : hex;
  const computed = yield* digestOfEntries(recipe, entries);
  if (computed !== stated) {
    throw invalid(file, 'it is damaged: its entries do not give its digest');
  }
  const paths = (field: string): string[] => listIn(json, field, file).map((value) => pathIn(value, file));
  const errors = sortedMap(listIn(json, 'errors', file).map((value) => failureIn(value, file)));
  return {
    directory,
    recipe,
    hex,
    entries,
    excluded: paths('excluded'),
    skipped: paths('skipped'),
    errors,
    origin: 'manifest',
  };
}
