// Checking a directory or file against a manifest or a checksum list.
import { DIGEST_RULES, type DigestOptions, type DigestRequest } from '../digest/options.js';
import { type Digested, sortedMap, type Source } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { coverOf } from '../io/relative.js';
import { anchored, realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import { PARSE_RULES, type ParseOptions, readManifest } from '../manifest/parse.js';
import { FLAG, type Rules } from '../options.js';
import { againstModel, type Changes } from './changes.js';
import { compare } from './compare.js';
import { settleUnmatched, withOwnLine } from './unmatched.js';
import { digestFileAs } from './verify-file.js';

/**
 * Options of {@link Path.verify}. Those of the digest override the ones that a manifest brings.
 *
 * @category Options
 */
export interface VerifyOptions extends DigestOptions, Omit<ParseOptions, 'algorithm'> {
  /** With another tool's list, report the files that it does not name as `added`. Default: `false`. */
  strict?: boolean | undefined;
  /** Check only the listed files that are there. None at all is an error. Default: `false`. */
  ignoreMissing?: boolean | undefined;
}

export const VERIFY_RULES: Rules<VerifyOptions> = {
  ...PARSE_RULES,
  ...DIGEST_RULES,
  strict: FLAG,
  ignoreMissing: FLAG,
};

export interface Verifying {
  readonly parsing: ParseOptions;
  readonly strict: boolean;
  readonly ignoreMissing: boolean;
}

function withoutMissing(
  [list, found]: [Digested, Digested],
  unfollowed: ReadonlyMap<string, Error>,
  path: string,
): [Digested, Digested] {
  const present = new Set([...found.entries.map((entry) => entry.path), ...unfollowed.keys()]);
  const entries = list.entries.filter(
    (entry) => present.has(entry.path) || coverOf(found.errors, entry.path) !== undefined,
  );
  if (entries.length > 0) return [{ ...list, entries }, found];
  throw new PathError(
    'ERR_EMPTY_SOURCE',
    path,
    `has none of the ${list.entries.length} listed files, so nothing was checked`,
  );
}

export function* verifyPath(
  place: Place,
  manifest: Source,
  request: DigestRequest,
  { parsing, strict, ignoreMissing }: Verifying,
): Task<Changes> {
  if (!(yield* place.fs.stat(place.path)).isDirectory()) {
    const [before, after] = yield* digestFileAs(place, manifest, request, parsing);
    return { before, after, comparison: yield* compare(before, after) };
  }
  const roots = [(yield* anchored(place)).path, (yield* realPlace(place)).path];
  const file = manifest.place;
  const model = file
    ? yield* readManifest(file, parsing, { roots, revise: (rows) => withOwnLine(rows, place, file) })
    : manifest.snapshot;
  const hidden = file ? [file] : [];
  const { whole, compared } = yield* againstModel(place, model, request, { hidden, strict });
  const { settled, unfollowed } =
    model.origin === 'list'
      ? yield* settleUnmatched(place, whole[0], compared, request, hidden)
      : { settled: compared, unfollowed: new Map<string, Error>() };
  if (model.entries.length > 0 && settled[0].entries.length === 0) {
    const reason = `none of the ${model.entries.length} listed files is selected, so nothing would be checked`;
    throw new PathError('ERR_INVALID_OPTION', (file ?? place).path, reason);
  }
  const comparison = yield* compare(...(ignoreMissing ? withoutMissing(settled, unfollowed, place.path) : settled));
  return {
    before: whole[0],
    after: whole[1],
    comparison: { ...comparison, errors: sortedMap([...comparison.errors, ...unfollowed]) },
  };
}
