// Which algorithm each row of a checksum list is of, and which of them are checked.
import { hasCode, option, PathError, phrase, quote } from '../errors.js';
import { type Algorithm, algorithmNamed, findAlgorithm } from '../hash/algorithm.js';
import { type Task, visitAll } from '../io/task.js';
import type { Row } from './forms/form.js';
import { invalid } from './limits.js';
import { guessAlgorithm } from './list-name.js';

/** Where a list is from, and what the caller has said of it. */
export interface ListSource {
  readonly file: string | undefined;
  /** The directories that an absolute name may start with. */
  readonly bases: readonly string[];
  readonly algorithm: string | undefined;
}

export interface Group {
  readonly algorithm: Algorithm;
  readonly rows: Row[];
}

/** A missing package is no error here, since the list may have other digests too. */
export function usableAlgorithm(name: string): Algorithm | undefined {
  try {
    return findAlgorithm(name);
  } catch (error) {
    if (hasCode(error, 'ERR_MISSING_DEPENDENCY')) return undefined;
    throw error;
  }
}

function algorithmNameOf(row: Row, { file, algorithm }: ListSource): string {
  const name = row.algorithm ?? algorithm ?? guessAlgorithm(row.hex.length, file)?.name;
  if (name !== undefined) return name;
  const reason = phrase`no usual algorithm gives ${row.hex.length} hex digits, so the digest is damaged; if it is of an unusual one, pass ${option('algorithm')}`;
  throw invalid(file, reason, row.line);
}

/** Rows of an algorithm that Node lacks, such as hashdeep's Tiger, are left out. */
function* usableGroups(rows: readonly Row[], source: ListSource): Task<Group[]> {
  const groups = new Map<Algorithm, Group>();
  const byTagOrLength = new Map<string | number, Algorithm | undefined>();
  yield* visitAll(rows, (row) => {
    const key = row.algorithm ?? row.hex.length;
    if (!byTagOrLength.has(key)) byTagOrLength.set(key, usableAlgorithm(algorithmNameOf(row, source)));
    const algorithm = byTagOrLength.get(key);
    if (!algorithm) return;
    if (row.hex.length !== algorithm.digestLength * 2 || /[^\da-f]/i.test(row.hex)) {
      const reason = `what stands for ${quote(row.name)} is no ${algorithm.name} digest, which has ${algorithm.digestLength * 2} hex digits`;
      throw invalid(source.file, reason, row.line);
    }
    const group = groups.get(algorithm) ?? { algorithm, rows: [] };
    group.rows.push(row);
    groups.set(algorithm, group);
  });
  return [...groups.values()];
}

/** The first row of a file that has no digest in any of the groups. */
function firstUnchecked(rows: readonly Row[], groups: readonly Group[]): Row | undefined {
  const count = groups.reduce((sum, group) => sum + group.rows.length, 0);
  if (count === rows.length) return undefined;
  const checked = new Set(groups.flatMap((group) => group.rows.map(({ name }) => name)));
  return rows.find(({ name }) => !checked.has(name));
}

function refuseUnchecked(row: Row, asked: Algorithm | undefined, source: ListSource): never {
  const { file } = source;
  if (asked) throw invalid(file, `${quote(row.name)} has no ${asked.name} digest`, row.line);
  const name = algorithmNameOf(row, source);
  // This throws the better error if a package would bring the algorithm.
  findAlgorithm(name, file);
  const subject = row.line === undefined ? 'it' : `line ${row.line}`;
  throw new PathError('ERR_UNKNOWN_ALGORITHM', file, `${subject} names the unknown algorithm ${quote(name)}`);
}

/** A list that names no algorithms may have several digests of a file. Those of another length are of another algorithm. */
function withoutOtherLengths(rows: readonly Row[], asked: Algorithm): readonly Row[] {
  const isOther = ({ algorithm, hex }: Row): boolean =>
    algorithm === undefined && hex.length !== asked.digestLength * 2;
  if (!rows.some(isOther)) return rows;
  const covered = new Set(rows.filter((row) => !isOther(row)).map(({ name }) => name));
  return rows.filter((row) => !isOther(row) || !covered.has(row.name));
}

/** The rows of the algorithm that was asked for, or else of all, with the longest digests first. */
export function* groupByAlgorithm(rows: readonly Row[], source: ListSource): Task<[Group, ...Group[]]> {
  const asked = source.algorithm === undefined ? undefined : algorithmNamed(source.algorithm, source.file);
  const usable = yield* usableGroups(asked ? withoutOtherLengths(rows, asked) : rows, source);
  const groups = asked ? usable.filter(({ algorithm }) => algorithm === asked) : usable;
  const unchecked = firstUnchecked(rows, groups);
  if (unchecked) refuseUnchecked(unchecked, asked, source);
  const [first, ...rest] = groups.sort((left, right) => right.algorithm.digestLength - left.algorithm.digestLength);
  if (!first) throw invalid(source.file, 'it holds no checksums');
  return [first, ...rest];
}
