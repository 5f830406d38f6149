// From the rows of another tool's list to a snapshot.
import { digestOfEntries } from '../digest/schemes.js';
import { byPath, type Digested, type Entry, type ListNotes, newEntry, sortedUnion } from '../digest/snapshot.js';
import { hasCode, option, PathError, phrase, quote } from '../errors.js';
import { type Algorithm, algorithmNamed, findAlgorithm } from '../hash/algorithm.js';
import { type Task, visitAll } from '../io/task.js';
import type { Row } from './forms/form.js';
import { guessAlgorithm } from './guess-algorithm.js';
import { invalid, isRecord } from './limits.js';
import { pathsOf } from './names.js';
import type { ListText } from './rows.js';

interface ListSource {
  readonly file: string | undefined;
  readonly bases: readonly string[];
  readonly algorithm: string | undefined;
}

/** A list that has other digests too needs no optional package. */
function usableAlgorithm(name: string): Algorithm | undefined {
  try {
    return findAlgorithm(name);
  } catch (error) {
    if (hasCode(error, 'ERR_MISSING_DEPENDENCY')) return undefined;
    throw error;
  }
}

/** Sorts the rows by algorithm. Those of one that Node lacks, such as hashdeep's Tiger, are left out. */
function* byAlgorithm(rows: readonly Row[], { file, algorithm: asked }: ListSource): Task<Map<Algorithm, Row[]>> {
  const groups = new Map<Algorithm, Row[]>();
  const found = new Map<string, Algorithm | undefined>();
  const guesses = new Map<number, string | undefined>();
  yield* visitAll(rows, (row) => {
    const { length } = row.hex;
    if (!guesses.has(length)) guesses.set(length, guessAlgorithm(length, file)?.name);
    const name = row.algorithm ?? asked ?? guesses.get(length);
    if (name === undefined) {
      throw invalid(
        file,
        phrase`no usual algorithm gives ${row.hex.length} hex digits; pass ${option('algorithm')}`,
        row.line,
      );
    }
    if (!found.has(name)) found.set(name, usableAlgorithm(name));
    const algorithm = found.get(name);
    if (!algorithm) return;
    if (row.hex.length !== algorithm.digestLength * 2 || /[^\da-f]/i.test(row.hex)) {
      throw invalid(file, `${quote(row.hex.slice(0, 140))} is no ${algorithm.name} digest`, row.line);
    }
    if (!groups.get(algorithm)?.push(row)) groups.set(algorithm, [row]);
  });
  return groups;
}

/** The rows by algorithm, the longest first: those of the one that was asked for, or else of all. */
function* chooseRows(rows: readonly Row[], source: ListSource): Task<[[Algorithm, Row[]], ...[Algorithm, Row[]][]]> {
  const { file } = source;
  if (rows.length === 0) throw invalid(file, 'it holds no checksums');
  const asked = source.algorithm === undefined ? undefined : algorithmNamed(source.algorithm, file);
  const groups = [...(yield* byAlgorithm(rows, source))].filter(([algorithm]) => algorithm === (asked ?? algorithm));
  const [first, ...rest] = groups.sort(([left], [right]) => right.digestLength - left.digestLength);
  const covered =
    first?.[1].length === rows.length ? undefined : new Set(groups.flatMap(([, own]) => own.map(({ name }) => name)));
  const stray = covered && rows.find(({ name }) => !covered.has(name));
  if (first && !stray) return [first, ...rest];
  const { name = '', hex = '', algorithm = guessAlgorithm(hex.length, file)?.name ?? '', line = 1 } = stray ?? {};
  if (asked) throw invalid(file, `${quote(name)} has no ${asked.name} digest`, line);
  // This throws if a package would bring it.
  findAlgorithm(algorithm, file);
  throw new PathError('ERR_UNKNOWN_ALGORITHM', file, `line ${line} names the unknown algorithm ${quote(algorithm)}`);
}

function notesOn({ rows, isSigned }: ListText, { file, algorithm }: ListSource): ListNotes {
  const tags = algorithm === undefined ? new Set(rows.map((row) => row.algorithm)) : [];
  const untagged = algorithm === undefined ? rows.find((row) => row.algorithm === undefined) : undefined;
  return {
    isSigned,
    unchecked: [...tags].filter((tag): tag is string => tag !== undefined && !usableAlgorithm(tag)),
    guess: untagged && guessAlgorithm(untagged.hex.length, file),
  };
}

export function* snapshotOfRows(text: ListText, source: ListSource): Task<Digested> {
  const groups = yield* chooseRows(text.rows, source);
  const [[algorithm]] = groups;
  const bySpelling = new Map<string, Entry>();
  for (const [own, chosen] of groups) {
    yield* visitAll(chosen, (row) => {
      const [path, spelling] = pathsOf(row, source.bases, source.file);
      const hex = row.hex.toLowerCase();
      const earlier = bySpelling.get(spelling);
      if (((earlier?.listed ? earlier.listed.get(own) : earlier?.hex) ?? hex) !== hex) {
        throw invalid(source.file, `${quote(row.name)} is listed with two digests`, row.line);
      }
      const entry = earlier ?? newEntry(path, 'file', hex, spelling);
      bySpelling.set(spelling, groups.length > 1 ? { ...entry, listed: new Map(entry.listed).set(own, hex) } : entry);
    });
  }
  const entries = [...bySpelling.values()].sort(byPath);
  // A list that has both `a/b` and `a\b` means two files.
  const twins = new Set(entries.filter(({ path }, index) => path === entries[index + 1]?.path).map(({ path }) => path));
  const distinct =
    twins.size === 0
      ? entries
      : entries.map((entry) => (twins.has(entry.path) ? { ...entry, path: entry.spelling } : entry)).sort(byPath);
  const recipe = { algorithm, scheme: 'manifest', options: {} } as const;
  const hex = yield* digestOfEntries(recipe, distinct);
  return {
    directory: '.',
    recipe,
    hex,
    entries: distinct,
    excluded: [],
    skipped: [],
    errors: new Map(),
    origin: 'list',
    notes: notesOn(text, source),
  };
}

/** The JSON of the Ruby gem directory-digest, whose names start with a slash that stands for the tree's root. */
export function* readGem(
  json: Record<string, unknown>,
  file: string | undefined,
  asked: string | undefined,
): Task<Digested> {
  const { directory, directory_digest: whole, file_digests: digests, files_excluded: left } = json;
  if (typeof directory !== 'string' || typeof whole !== 'string' || !isRecord(digests)) {
    throw invalid(file, "'directory', 'directory_digest' or 'file_digests' is missing or wrong");
  }
  const rowOf = (name: unknown, hex: unknown): Row => {
    if (typeof name !== 'string' || typeof hex !== 'string') throw invalid(file, 'a name or digest is not a string');
    return { name: name.replace(/^\//, ''), hex, algorithm: undefined, exact: true, line: undefined };
  };
  const source = { file, bases: [], algorithm: asked };
  const [[algorithm]] = yield* chooseRows([rowOf(directory, whole)], source);
  const rows = Object.entries(digests).map(([name, hex]) => rowOf(name, hex));
  const { entries } =
    rows.length > 0
      ? yield* snapshotOfRows({ rows, isSigned: false }, { ...source, algorithm: algorithm.name })
      : { entries: [] };
  const excluded = sortedUnion((Array.isArray(left) ? left : []).map((name) => pathsOf(rowOf(name, ''), [], file)[0]));
  // The gem's usual glob leaves out dotfiles.
  const dot = entries.some(({ path }) => /(?:^|\/)\./.test(path));
  const recipe = { algorithm, scheme: 'content', options: { dot } } as const;
  return {
    directory,
    recipe,
    hex: whole.toLowerCase(),
    entries,
    excluded,
    skipped: [],
    errors: new Map(),
    origin: 'list',
  };
}
