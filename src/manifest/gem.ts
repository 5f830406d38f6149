// The JSON of the Ruby gem directory-digest.
import { type Digested, sortedUnion } from '../digest/snapshot.js';
import type { Task } from '../io/task.js';
import { groupByAlgorithm } from './algorithms.js';
import { snapshotOfRows } from './foreign.js';
import type { Row } from './forms/form.js';
import { invalid, isRecord } from './limits.js';
import { pathsOf } from './names.js';

/** The gem's names start with a slash that stands for the tree's root. */
function rowOf(name: unknown, hex: unknown, file: string | undefined): Row {
  if (typeof name !== 'string' || typeof hex !== 'string') throw invalid(file, 'a name or digest is not a string');
  return { name: name.replace(/^\//, ''), hex, exact: true };
}

export function* readGem(
  json: Record<string, unknown>,
  file: string | undefined,
  asked: string | undefined,
): Task<Digested> {
  const { directory, directory_digest: whole, file_digests: digests, files_excluded: leftOut } = json;
  if (typeof directory !== 'string' || typeof whole !== 'string' || !isRecord(digests)) {
    throw invalid(file, "'directory', 'directory_digest' or 'file_digests' is missing or wrong");
  }
  const [{ algorithm }] = yield* groupByAlgorithm([rowOf(directory, whole, file)], {
    file,
    bases: [],
    algorithm: asked,
  });
  const rows = Object.entries(digests).map(([name, hex]) => rowOf(name, hex, file));
  const source = { file, bases: [], algorithm: algorithm.name };
  const entries = rows.length === 0 ? [] : (yield* snapshotOfRows({ rows, isSigned: false }, source)).entries;
  const excludedNames: unknown[] = Array.isArray(leftOut) ? leftOut : [];
  const excluded = excludedNames.map((name) => pathsOf(rowOf(name, '', file), [], file).path);
  // The gem's usual glob leaves out dotfiles.
  const dot = entries.some(({ path }) => /(?:^|\/)\./.test(path));
  return {
    directory,
    recipe: { algorithm, scheme: 'content', options: { dot } },
    hex: whole.toLowerCase(),
    entries,
    excluded: sortedUnion(excluded),
    skipped: [],
    errors: new Map(),
    origin: 'list',
  };
}
