// Signs on the disk that a checksum list was misread or is damaged. It is then refused, so that no good file is called bad.
import type { Digested } from '../digest/snapshot.js';
import { option, phrase, quote } from '../errors.js';
import { algorithmNamed } from '../hash/algorithm.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task, visitAll } from '../io/task.js';
import type { Row } from '../manifest/forms/form.js';
import { invalid } from '../manifest/limits.js';
import { algorithmPromisedBy } from '../manifest/list-name.js';
import { endsWithName, inside, otherReadings } from '../manifest/names.js';
import { KNOWN_FORMS, STANDARD_INPUT } from '../manifest/rows.js';

const SEPARATORS = /[\s,;|*]+/g;
/** A name in brackets or quotes, as release notes have it. */
const ENCLOSED = /[<(["'`]([^<>()[\]"'`]+)[>)\]"'`]/;
const SIZE_AND_NAME = /^\s*(\d+)\s+(\S.*)$/s;
/** shasum marks the modes that hash something other than the file's bytes: `HEX Uname`. */
const SHASUM_MODE = /^[U^?]/;
/** No form has more fields than this beside a name, and the limit keeps the look-ups for one line few. */
const MOST_FIELDS = 4;

/** The size of what has this name in the tree, unless that is a directory or nothing. */
function* sizeOf(root: Place, name: string): Task<number | undefined> {
  const path = inside(name, false, []);
  const stats = path === undefined ? undefined : yield* attempt(lstatIfAny(placeIn(root, path)));
  return stats?.isDirectory() === false ? stats.size : undefined;
}

export function* hasFileIn(root: Place, name: string): Task<boolean> {
  return (yield* sizeOf(root, name)) !== undefined;
}

function* isMissing(root: Place, { name, literal }: Row): Task<boolean> {
  for (const reading of [name, ...otherReadings(name), ...(literal === undefined ? [] : [literal])]) {
    for (const path of new Set([inside(reading, false, []), inside(reading, true, [])])) {
      if (path !== undefined && (yield* attempt(lstatIfAny(placeIn(root, path))))) return false;
    }
  }
  return true;
}

function hasParts(name: string): boolean {
  return name.search(SEPARATORS) >= 0 || ENCLOSED.test(name);
}

/** What is left of a name without some fields at its start or its end, or without the marks around it. */
function partsOf(name: string): string[] {
  const separators = [...name.matchAll(SEPARATORS)];
  const endings = separators.slice(0, MOST_FIELDS).map((match) => name.slice(match.index + match[0].length));
  const beginnings = separators.slice(-MOST_FIELDS).map((match) => name.slice(0, match.index));
  const words = separators.length > 1 ? name.split(SEPARATORS, MOST_FIELDS) : [];
  const enclosed = ENCLOSED.exec(name)?.[1] ?? '';
  return [...endings, ...beginnings, ...words, enclosed].filter((part) => part !== '');
}

/** The file that a line is most likely for, given that none has the line's name. */
function* meantFile(root: Place, row: Row, hasMarkedNames: boolean): Task<string | undefined> {
  if (!row.isLoose) {
    const [, size, name] = SIZE_AND_NAME.exec(row.name) ?? [];
    return name !== undefined && (yield* sizeOf(root, name)) === Number(size) ? name : undefined;
  }
  // Among lines such as `HEX  name` and `HEX *name`, the first character of this name may be a damaged mark.
  const mayHaveMark = hasMarkedNames || SHASUM_MODE.test(row.name);
  const candidates = mayHaveMark ? [...partsOf(row.name), row.name.slice(1)] : partsOf(row.name);
  for (const name of candidates) {
    if (yield* hasFileIn(root, name)) return name;
  }
  return undefined;
}

/** Equal for two rows that give one file a digest of one kind. */
function keyOf({ algorithm, hex }: Row, name: string): string {
  return `${algorithm ?? hex.length} ${name}`;
}

/** Refuses a list with a line whose name no file has, while a part of that name is a file which the list leaves unchecked. */
export function* refuseMisreadNames(rows: readonly Row[], root: Place, file: string): Task<void> {
  const [first] = rows;
  if (first && rows.every(({ name }) => STANDARD_INPUT.test(name)) && (yield* isMissing(root, first))) {
    const reason = `${quote(first.name)} stands for standard input and names no file; verify the file itself`;
    throw invalid(file, reason, first.line);
  }
  const hasMarkedNames = rows.some((row) => !row.isLoose);
  const doubtful: Row[] = [];
  yield* visitAll(rows, (row) => {
    const mayHaveMark = hasMarkedNames || SHASUM_MODE.test(row.name);
    const mayHoldFields = row.isLoose ? mayHaveMark || hasParts(row.name) : SIZE_AND_NAME.test(row.name);
    if (mayHoldFields) doubtful.push(row);
  });
  let listed: Set<string> | undefined;
  for (const row of doubtful) {
    if (!(yield* isMissing(root, row))) continue;
    const meant = yield* meantFile(root, row, hasMarkedNames);
    if (meant === undefined) continue;
    listed ??= new Set(rows.map((other) => keyOf(other, other.name)));
    if (listed.has(keyOf(row, meant))) continue;
    const reason = `no file is called ${quote(row.name)}, but one is called ${quote(meant)}, so the line is in no known form. ${KNOWN_FORMS}`;
    throw invalid(file, reason, row.line);
  }
}

/** A list from macOS may spell an accent in another Unicode form than the disk does. Such a file only seems removed. */
export function* unicodeFormNotes(root: Place, removed: Iterable<string>): Task<string[]> {
  for (const path of removed) {
    for (const form of ['NFC', 'NFD']) {
      const other = path.normalize(form);
      if (other === path || (yield* sizeOf(root, other)) === undefined) continue;
      return [`${quote(path)} is there in another Unicode form; to match such names, set normalize to ${form}`];
    }
  }
  return [];
}

/** `sha256sum dist/*` writes names that start above `dist`. Held against `dist` itself, each file only seems removed. */
export function* outerNameNotes(root: Place, removed: Iterable<string>): Task<string[]> {
  const [path] = removed;
  if (path === undefined) return [];
  const top = resolved(root.path);
  const names = path.split('/');
  for (let count = 1; count < names.length; count++) {
    const start = names.slice(0, count).join('/');
    if (!endsWithName(top, start) || !(yield* hasFileIn(root, names.slice(count).join('/')))) continue;
    const outer = resolved('../'.repeat(count), top);
    return [`the listed name ${quote(path)} starts above this directory; verify ${quote(outer)} instead`];
  }
  return [];
}

/** A digest that was cut short may have the length of another algorithm's. The name of its list can show that. */
export function refuseCutDigests(list: Digested, changed: ReadonlyMap<string, string>, file: string): void {
  const promised = algorithmPromisedBy(file);
  const guessed = list.notes?.guess?.name;
  if (changed.size === 0 || promised === undefined || guessed === undefined) return;
  const digits = algorithmNamed(promised).digestLength * 2;
  const short = list.entries.find(({ path, hex }) => changed.has(path) && hex.length < digits);
  if (!short) return;
  const found = `the digest of ${quote(short.path)} does not match and has ${short.hex.length} hex digits`;
  throw invalid(
    file,
    phrase`${found}, not the ${digits} of ${promised}, so it may be cut short; if the list's name is wrong, pass ${option('algorithm', guessed)}`,
  );
}
