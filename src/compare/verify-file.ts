// Holding one file against its line in a list, or its entry in a manifest.
import type { Controls } from '../digest/options.js';
import { examineFile } from '../digest/read-file.js';
import { type Recipe, tracksModes } from '../digest/recipe.js';
import { digestOfEntries, digestOfText } from '../digest/schemes.js';
import { type Digested, type Entry, newEntry, type Source } from '../digest/snapshot.js';
import { PathError, quote } from '../errors.js';
import type { Algorithm } from '../hash/algorithm.js';
import { above, below, nameOf, type Place } from '../io/place.js';
import { anchored, realPlace } from '../io/resolve.js';
import { all, attempt, awaitIfAsync, type Task } from '../io/task.js';
import type { Row } from '../manifest/forms/form.js';
import { endsWithName, type Location, nameFor } from '../manifest/names.js';
import { type ParseOptions, readManifest } from '../manifest/parse.js';
import type { Pair } from './compare.js';

type FileControls = Pick<Controls, 'signal' | 'onProgress'>;

const OWNER_MAY_RUN = 0o100;

/** Only the directories are resolved, since a list knows a link to a file by the link's own name. */
function* locate(file: Place, list: Source, resolve: (directory: Place) => Task<Place>): Task<Location> {
  function* pathOf(place: Place): Task<string> {
    const directory = yield* resolve(above(place));
    return below(directory, nameOf(place)).path;
  }
  return { file: yield* pathOf(file), list: list.place && (yield* pathOf(list.place)) };
}

/** The list with only the entry of this file, under the file's own name. */
export function* listForFile(place: Place, manifest: Source, parsing: ParseOptions): Task<Digested> {
  const own = nameOf(place);
  const given = yield* locate(place, manifest, anchored);
  const real = yield* locate(place, manifest, realPlace);
  function choose(names: readonly string[]): string {
    const name = nameFor(names, given, real);
    if (name !== undefined) return name;
    const reason = `the list has no digest for ${quote(own)}`;
    throw new PathError('ERR_INVALID_MANIFEST', manifest.place?.path ?? place.path, reason);
  }
  function revise(rows: readonly Row[]): Task<Row[]> {
    const isOwnLiteral = ({ literal }: Row): boolean => literal === own || literal?.endsWith(`/${own}`) === true;
    const nameIn = (row: Row): string => (isOwnLiteral(row) ? (row.literal ?? row.name) : row.name);
    const name = choose(rows.map(nameIn));
    const ownRows = rows.filter((row) => nameIn(row) === name);
    return awaitIfAsync(ownRows.map((row) => ({ ...row, name: own, exact: true, literal: undefined })));
  }
  const hasFile = (name: string): Task<boolean> =>
    awaitIfAsync(endsWithName(given.file, name) || endsWithName(real.file, name));
  const list = manifest.place
    ? yield* readManifest(manifest.place, parsing, { subject: own, hasFile, revise })
    : manifest.snapshot;
  const pathIn = (entry: Entry): string => (entry.spelling === own ? own : entry.path);
  const path = choose(list.entries.map(pathIn));
  const entries = list.entries.filter((entry) => pathIn(entry) === path).map((entry) => ({ ...entry, path: own }));
  return { ...list, entries, excluded: [], errors: new Map() };
}

function* readWith(
  place: Place,
  algorithm: Algorithm,
  recipe: Recipe,
  { signal, onProgress }: FileControls,
): Task<{ hex: string; isExecutable: boolean }> {
  signal?.throwIfAborted();
  const lineFeeds = recipe.options.newline === 'lf';
  const options = { algorithm, blob: recipe.scheme === 'git', follow: true, stat: true, remember: false, lineFeeds };
  const reading = yield* examineFile(place, options, undefined, (bytes) => {
    signal?.throwIfAborted();
    onProgress?.({ phase: 'hash', files: 0, totalFiles: 1, bytes });
  });
  if (!reading) throw new PathError('ERR_NOT_A_FILE', place.path, 'is neither a file nor a directory');
  return { hex: reading.hex, isExecutable: (reading.mode & OWNER_MAY_RUN) !== 0 };
}

/** The caller has named the file, so a link is followed unless a manifest has it as a link. */
function* examine(place: Place, expected: Entry, recipe: Recipe, controls: FileControls): Task<Entry> {
  const { path } = expected;
  const target = expected.kind === 'symlink' ? yield* attempt(place.fs.readlink(place.path)) : undefined;
  if (target !== undefined) return newEntry(path, 'symlink', digestOfText(recipe, target));

  let kind: Entry['kind'] = 'file';
  for (const [algorithm, digest] of expected.listed ?? new Map([[recipe.algorithm, expected.hex]])) {
    const { hex, isExecutable } = yield* readWith(place, algorithm, recipe, controls);
    if (isExecutable && tracksModes(recipe)) kind = 'executable';
    if (hex !== digest) return newEntry(path, kind, hex);
  }
  return newEntry(path, kind, expected.hex);
}

/** `list` has the file's entry alone. */
export function* againstEntry(place: Place, list: Digested, recipe: Recipe, controls: FileControls): Task<Pair> {
  const entries = yield* all(list.entries, (entry) => examine(place, entry, recipe, controls));
  const expectedHex = yield* digestOfEntries(recipe, list.entries);
  const foundHex = yield* digestOfEntries(recipe, entries);
  return {
    expected: { ...list, hex: expectedHex },
    found: { ...list, entries, hex: foundHex, directory: above(place).path, notes: undefined },
  };
}
