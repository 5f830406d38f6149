// The names in a checksum list, as paths within the tree.
import { digestOfEntries } from '../digest/schemes.js';
import { byPath, type Digested, type Entry } from '../digest/snapshot.js';
import { option, optionNamed, PathError, phrase, quote } from '../errors.js';
import { nameIn } from '../io/relative.js';
import { resolved } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import * as libraries from '../libraries.js';
import { NATIVE, POSIX, WINDOWS } from '../pure/flavour.js';
import { encodeName } from '../pure/names.js';
import { cleaned, segmentsBelow } from '../pure/navigation.js';
import { basenameOf, dirnameOf, isAbsolute } from '../pure/parts.js';
import type { Row } from './forms/form.js';
import { invalid } from './limits.js';
import { subjectOf } from './list-name.js';

/** The path that `name` stands for, or nothing if it is not inside. */
export function inside(name: string, exact: boolean, bases: readonly string[]): string | undefined {
  const windows = /^(?:[a-z]:[\\/]|\\\\[^\\]+\\)/i.test(name);
  const flavour = windows ? WINDOWS : POSIX;
  const text = exact || windows ? name : name.replaceAll('\\', '/');
  if (!isAbsolute(flavour, text)) {
    const path = /(?:^|\/)\.{0,2}(?:\/|$)/.test(text) ? cleaned(POSIX, text) : text;
    return /^\.\.(?:\/|$)/.test(path) ? undefined : path;
  }
  for (const base of bases) {
    const segments = segmentsBelow(flavour, isAbsolute(WINDOWS, base) ? base : resolved(base), text);
    if (segments) return segments.join('/') || '.';
  }
  return undefined;
}

function escapeError({ name, line }: Row, bases: readonly string[], file: string | undefined): PathError {
  const subject = `the name ${quote(name)}${line === undefined ? '' : ` at line ${line}`}`;
  if (!isAbsolute(WINDOWS, name)) return new PathError('ERR_PATH_ESCAPES', file, `${subject} climbs out of the tree`);
  const tried = bases.length > 0 ? ` and not inside ${[...new Set(bases)].map(quote).join(' or ')}` : '';
  const reason = phrase`${subject} is absolute${tried}; pass ${option('base')} with the directory that the list was made in`;
  return new PathError('ERR_PATH_ESCAPES', file, reason);
}

/**
 * `path` is what a row most likely means. `spelling` is what it means if a file is called so: the row's literal reading,
 * or its name with each backslash taken as part of a name.
 */
export function pathsOf(
  row: Row,
  bases: readonly string[],
  file: string | undefined,
): Pick<Entry, 'path' | 'spelling'> {
  const { name, exact = false, literal } = row;
  if (name.includes('\0')) throw invalid(file, `${quote(name)} is no name of a file`, row.line);
  const path = inside(name, exact, bases);
  if (path === undefined) throw escapeError(row, bases, file);
  if (literal === undefined && !name.includes('\\')) return { path, spelling: path };
  return { path, spelling: inside(literal ?? name, true, bases) ?? path };
}

/** The tree with its entries under other names. The `content` scheme does not see names. */
function* renamed(tree: Digested, entries: Entry[]): Task<Digested> {
  entries.sort(byPath);
  const hex = tree.recipe.scheme === 'content' ? tree.hex : yield* digestOfEntries(tree.recipe, entries);
  return { ...tree, entries, hex };
}

/** The list with some of its paths replaced. */
export function* withPaths(list: Digested, pathOf: (entry: Entry) => string): Task<Digested> {
  if (list.entries.every((entry) => pathOf(entry) === entry.path)) return list;
  return yield* renamed(
    list,
    list.entries.map((entry) => ({ ...entry, path: pathOf(entry) })),
  );
}

/** What a name may mean if no file has it: without the spaces around it, and with BagIt's escapes undone. */
export function otherReadings(path: string): string[] {
  if (!/^\s|\s$|%/.test(path)) return [];
  const readings = [path.trimEnd(), path.trim(), path].flatMap((name) => [
    name,
    name.replace(/%(?:25|0A|0D)/gi, decodeURIComponent),
  ]);
  return readings.filter((name) => name !== path && !/(?:^|\/)\.{0,2}(?:\/|$)/.test(name));
}

function slashed(path: string): string {
  return path.replaceAll('\\', '/');
}

/** Whether a list's name is the end of a file's absolute path. */
export function endsWithName(file: string, name: string): boolean {
  return slashed(file).endsWith(`/${cleaned(POSIX, slashed(name))}`);
}

/** The absolute paths of a file and of its list. */
export interface Location {
  readonly file: string;
  readonly list: string | undefined;
}

/** Which of a list's names is that of a file. `real` has the links to directories resolved. */
export function nameFor(names: readonly string[], given: Location, real: Location): string | undefined {
  const { file, list } = given;
  const own = basenameOf(NATIVE, file);
  const distinct = [...new Set(names)];
  const isOwn = (reading: string): boolean => reading === own || nameIn(slashed(reading)) === own;
  const namesakes = distinct.filter((name) => isOwn(name) || otherReadings(name).some(isOwn));

  for (const location of [given, real]) {
    if (location.list === undefined) continue;
    const directory = dirnameOf(NATIVE, location.list);
    const fromList = namesakes.find((name) => resolved(slashed(name), directory) === location.file);
    if (fromList !== undefined) return fromList;
  }
  const endings = namesakes.filter((name) => endsWithName(file, name) || endsWithName(real.file, name));
  if (endings.length > 0) return endings.sort((left, right) => right.length - left.length)[0];
  if (namesakes.length > 1) {
    throw invalid(list, `it lists ${quote(own)} in several directories, of which none is that of ${quote(file)}`);
  }
  if (namesakes.length === 1) return namesakes[0];

  // A download may have been renamed together with the list beside it.
  const isSidecar = list !== undefined && subjectOf(basenameOf(NATIVE, list)) === own;
  return distinct.length === 1 && (isSidecar || distinct[0] === '-') ? distinct[0] : undefined;
}

/** A digest that was made earlier, as it would be under `normalize`. */
export function* inUnicodeForm(tree: Digested, form: 'NFC' | 'NFD'): Task<Digested> {
  if (tree.entries.every(({ path }) => path === path.normalize(form))) return tree;
  const normalized = (entry: Entry): Entry => ({
    ...entry,
    path: entry.path.normalize(form),
    spelling: entry.spelling.normalize(form),
  });
  const { entries, hex } = yield* renamed(tree, tree.entries.map(normalized));
  const twice = entries.find(({ path }, index) => path === entries[index + 1]?.path);
  if (twice) {
    const reason = phrase`two of its names are ${quote(twice.path)} once normalized; leave out ${optionNamed('normalize')}`;
    throw new PathError('ERR_NAME_COLLISION', tree.directory, reason);
  }
  const recipe = { ...tree.recipe, options: { ...tree.recipe.options, normalize: form } };
  return { ...tree, recipe, entries, hex, origin: tree.origin === 'list' ? 'list' : 'manifest' };
}

/** A list in a Windows code page would otherwise report each file with an accent as removed. */
export function* refuseGarbledNames(
  { entries, directory }: Digested,
  exists: (path: string) => Task<boolean>,
): Task<void> {
  for (const { path } of entries) {
    if (path.isWellFormed() || (yield* exists(path))) continue;
    const guess = libraries.iconv().decode(encodeName(path), 'windows1252');
    if (!(yield* exists(guess))) continue;
    const reason = phrase`the list's name ${quote(path)} is not UTF-8; if it means ${quote(guess)}, pass ${option('encoding', 'windows-1252')}`;
    throw new PathError('ERR_ENCODING', directory, reason);
  }
}
