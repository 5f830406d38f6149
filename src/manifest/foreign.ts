// From the rows of another tool's list to a snapshot.
import { digestOfEntries } from '../digest/schemes.js';
import { byPath, type Digested, type Entry, type ListNotes, newEntry } from '../digest/snapshot.js';
import { quote } from '../errors.js';
import { type Task, visitAll } from '../io/task.js';
import { type Group, groupByAlgorithm, type ListSource, usableAlgorithm } from './algorithms.js';
import { invalid } from './limits.js';
import { guessAlgorithm } from './list-name.js';
import { pathsOf } from './names.js';
import type { ListText } from './rows.js';

function notesOn({ rows, isSigned }: ListText, { file, algorithm }: ListSource): ListNotes {
  if (algorithm !== undefined) return { isSigned, unchecked: [], guess: undefined };
  const tags = [...new Set(rows.map((row) => row.algorithm))].filter((tag) => tag !== undefined);
  const untagged = rows.find((row) => row.algorithm === undefined);
  return {
    isSigned,
    unchecked: tags.filter((tag) => !usableAlgorithm(tag)),
    guess: untagged && guessAlgorithm(untagged.hex.length, file),
  };
}

/** One entry for each file, with the digest of the first group that has one for it. */
function* entriesOf(groups: readonly Group[], { bases, file }: ListSource): Task<Entry[]> {
  const bySpelling = new Map<string, Entry>();
  for (const { algorithm, rows } of groups) {
    yield* visitAll(rows, (row) => {
      const { path, spelling } = pathsOf(row, bases, file);
      const hex = row.hex.toLowerCase();
      const entry = bySpelling.get(spelling) ?? newEntry(path, 'file', hex, spelling);
      const earlier = entry.listed ? entry.listed.get(algorithm) : entry.hex;
      if (earlier !== undefined && earlier !== hex) {
        throw invalid(file, `${quote(row.name)} is listed with two digests`, row.line);
      }
      const listed = groups.length > 1 ? new Map(entry.listed).set(algorithm, hex) : undefined;
      bySpelling.set(spelling, listed ? { ...entry, listed } : entry);
    });
  }
  return [...bySpelling.values()].sort(byPath);
}

/** A list that has both `a/b` and `a\b` means two files, so each gets the name as it is spelled. */
function withDistinctPaths(entries: Entry[]): Entry[] {
  const repeated = entries.filter(({ path }, index) => path === entries[index + 1]?.path);
  if (repeated.length === 0) return entries;
  const shared = new Set(repeated.map(({ path }) => path));
  return entries.map((entry) => (shared.has(entry.path) ? { ...entry, path: entry.spelling } : entry)).sort(byPath);
}

export function* snapshotOfRows(text: ListText, source: ListSource): Task<Digested> {
  const groups = yield* groupByAlgorithm(text.rows, source);
  const entries = withDistinctPaths(yield* entriesOf(groups, source));
  const recipe = { algorithm: groups[0].algorithm, scheme: 'manifest', options: {} } as const;
  return {
    directory: '.',
    recipe,
    hex: yield* digestOfEntries(recipe, entries),
    entries,
    excluded: [],
    skipped: [],
    errors: new Map(),
    origin: 'list',
    notes: notesOn(text, source),
  };
}
