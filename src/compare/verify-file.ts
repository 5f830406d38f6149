// Holding one file against its line in a list, or its entry in a manifest.
import type { DigestRequest } from '../digest/options.js';
import { examineFile } from '../digest/read-file.js';
import { recipeOf, tracksModes } from '../digest/recipe.js';
import { digestOfEntries, digestOfText } from '../digest/schemes.js';
import { type Digested, type Entry, newEntry, type Source } from '../digest/snapshot.js';
import { PathError, quote } from '../errors.js';
import { above, nameOf, type Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { all, attempt, settle, type Task } from '../io/task.js';
import type { Row } from '../manifest/forms/form.js';
import { nameFor } from '../manifest/names.js';
import { type ParseOptions, readManifest } from '../manifest/parse.js';

/** The list with only the entry of this file, under the file's own name. */
function* entryFor(place: Place, manifest: Source, parsing: ParseOptions): Task<Digested> {
  const own = nameOf(place);
  const file = manifest.place && resolved(manifest.place.path);
  const choose = (names: string[]): string => {
    const name = nameFor(names, resolved(place.path), file);
    if (name !== undefined) return name;
    throw new PathError(
      'ERR_INVALID_MANIFEST',
      manifest.place?.path ?? place.path,
      `the list has no digest for ${quote(own)}`,
    );
  };
  function revise(rows: readonly Row[]): Task<Row[]> {
    const name = choose(rows.map((row) => row.name));
    return settle(rows.filter((row) => row.name === name).map((row) => ({ ...row, name: own, exact: true })));
  }
  const list = manifest.place
    ? yield* readManifest(manifest.place, parsing, { subject: own, revise })
    : manifest.snapshot;
  const path = choose(list.entries.map((entry) => entry.path));
  return {
    ...list,
    excluded: [],
    errors: new Map(),
    entries: list.entries.filter((entry) => entry.path === path).map((entry) => ({ ...entry, path: own })),
  };
}

/** The caller has named the file, so a link is followed unless a manifest has it as a link. */
export function* digestFileAs(
  place: Place,
  manifest: Source,
  request: DigestRequest,
  parsing: ParseOptions,
): Task<[Digested, Digested]> {
  const list = yield* entryFor(place, manifest, parsing);
  const recipe = recipeOf(request, place.path, list.recipe);
  const { signal, onProgress } = request.controls;
  const onBytes = (bytes: number): void => {
    signal?.throwIfAborted();
    onProgress?.({ phase: 'hash', files: 0, totalFiles: 1, bytes });
  };
  const how = {
    blob: recipe.scheme === 'git',
    follow: true,
    stat: true,
    remember: false,
    lineFeeds: recipe.options.newline === 'lf',
  };
  function* examine({ path, kind, hex, listed }: Entry): Task<Entry> {
    const text = kind === 'symlink' ? yield* attempt(place.fs.readlink(place.path)) : undefined;
    if (text !== undefined) return newEntry(path, kind, digestOfText(recipe, text));
    let found = newEntry(path, 'file', hex);
    for (const [algorithm, expected] of listed ?? [[recipe.algorithm, hex] as const]) {
      signal?.throwIfAborted();
      const reading = yield* examineFile(place, { ...how, algorithm }, undefined, onBytes);
      if (!reading) throw new PathError('ERR_NOT_A_FILE', place.path, 'is neither a file nor a directory');
      found = newEntry(
        path,
        tracksModes(recipe) && reading.mode & 0o100 ? 'executable' : 'file',
        reading.hex === expected ? hex : reading.hex,
      );
      if (reading.hex !== expected) break;
    }
    return found;
  }
  const entries = yield* all(list.entries, examine);
  const digested = function* (own: readonly Entry[]): Task<Digested> {
    return { ...list, entries: own, hex: yield* digestOfEntries(recipe, own) };
  };
  return [
    yield* digested(list.entries),
    { ...(yield* digested(entries)), directory: above(place).path, notes: undefined },
  ];
}
