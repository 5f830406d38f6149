// Checking a directory or file against a manifest or a checksum list.
import { digestDirectory } from '../digest/digest.js';
import { DIGEST_RULES, type DigestOptions, type DigestRequest } from '../digest/options.js';
import { recipeOf } from '../digest/recipe.js';
import { type Digested, sortedMap, type Source } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { coverOf } from '../io/relative.js';
import { anchored, realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import type { Row } from '../manifest/forms/form.js';
import { PARSE_RULES, type ParseOptions, readManifest } from '../manifest/parse.js';
import { FLAG, type Rules } from '../options.js';
import { againstModel, type Changes } from './changes.js';
import { compare, type Pair } from './compare.js';
import { listOfDigest, type Reference } from './digest-value.js';
import { hasFileIn, outerNameNotes, refuseCutDigests, refuseMisreadNames, unicodeFormNotes } from './misread.js';
import { type Resolution, resolveUnmatched, withOwnLine } from './unmatched.js';
import { againstEntry, listForFile } from './verify-file.js';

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

/** The options of `verify` that a digest does not have, after they were checked. */
export interface CheckingOptions {
  /** For the reader of the list alone. */
  readonly parsing: ParseOptions;
  readonly strict: boolean;
  readonly ignoreMissing: boolean;
}

function withoutMissing({ pair: { expected, found }, unfollowed }: Resolution, path: string): Pair {
  const present = new Set([...found.entries.map((entry) => entry.path), ...unfollowed.keys()]);
  const entries = expected.entries.filter(
    (entry) => present.has(entry.path) || coverOf(found.errors, entry.path) !== undefined,
  );
  if (entries.length > 0) return { expected: { ...expected, entries }, found };
  const reason = `has none of the ${expected.entries.length} listed files, so nothing was checked`;
  throw new PathError('ERR_EMPTY_SOURCE', path, reason);
}

function* listForDirectory(root: Place, manifest: Source, parsing: ParseOptions): Task<Digested> {
  if (!manifest.place) return manifest.snapshot;
  const file = manifest.place;
  function* revise(rows: readonly Row[]): Task<readonly Row[]> {
    const revised = yield* withOwnLine(rows, root, file);
    yield* refuseMisreadNames(revised, root, file.path);
    return revised;
  }
  const absolute = yield* anchored(root);
  const real = yield* realPlace(root);
  const hasFile = (name: string): Task<boolean> => hasFileIn(root, name);
  return yield* readManifest(file, parsing, { roots: [absolute.path, real.path], hasFile, revise });
}

/** `file` is the manifest's own, which never counts. */
function* verifyDirectory(
  root: Place,
  model: Digested,
  file: Place | undefined,
  request: DigestRequest,
  { strict, ignoreMissing }: Omit<CheckingOptions, 'parsing'>,
): Task<Changes> {
  const hidden = file ? [file] : [];
  const { whole, compared } = yield* againstModel(root, model, request, { hidden, strict });
  let resolution: Resolution = { pair: compared, unfollowed: new Map() };
  if (model.origin === 'list') {
    // A directory with an unreadable file has no digest that could be compared, so such an error is thrown.
    const controls = { ...request.controls, onError: undefined };
    const recipe = recipeOf(request, root.path, whole.expected.recipe);
    resolution = yield* resolveUnmatched(root, whole.expected, compared, {
      followsAllLinks: request.chosen.symlinks === 'follow',
      digestDirectory: (place) => digestDirectory(place, recipe, controls, { hidden }),
    });
  }
  if (model.entries.length > 0 && resolution.pair.expected.entries.length === 0) {
    const reason = `none of the ${model.entries.length} listed files is selected, so nothing would be checked`;
    throw new PathError('ERR_INVALID_OPTION', (file ?? root).path, reason);
  }
  const { expected, found } = ignoreMissing ? withoutMissing(resolution, root.path) : resolution.pair;
  const comparison = yield* compare(expected, found);
  const errors = sortedMap([...comparison.errors, ...resolution.unfollowed]);
  const formNotes = model.origin === 'list' ? yield* unicodeFormNotes(root, comparison.removed.keys()) : [];
  const nameNotes = model.origin === 'list' ? yield* outerNameNotes(root, comparison.removed.keys()) : [];
  const notes = [...comparison.notes, ...formNotes, ...nameNotes];
  return { before: whole.expected, after: whole.found, comparison: { ...comparison, errors, notes } };
}

function* verifyFile(place: Place, list: Digested, request: DigestRequest): Task<Changes> {
  const recipe = recipeOf(request, place.path, list.recipe);
  const { expected, found } = yield* againstEntry(place, list, recipe, request.controls);
  return { before: expected, after: found, comparison: yield* compare(expected, found) };
}

export function* verifyPath(
  place: Place,
  reference: Reference,
  request: DigestRequest,
  { parsing, ...checking }: CheckingOptions,
): Task<Changes> {
  const stats = yield* place.fs.stat(place.path);
  const ofDigest = yield* listOfDigest(reference, place, stats.isDirectory(), parsing.algorithm);
  const manifest: Source = ofDigest ? { snapshot: ofDigest } : reference;

  let changes: Changes;
  if (stats.isDirectory()) {
    const model = yield* listForDirectory(place, manifest, parsing);
    changes = yield* verifyDirectory(place, model, manifest.place, request, checking);
  } else {
    const list = yield* listForFile(place, manifest, parsing);
    changes = yield* verifyFile(place, list, request);
  }
  if (manifest.place) refuseCutDigests(changes.before, changes.comparison.changed, manifest.place.path);
  return changes;
}
