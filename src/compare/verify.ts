// Checking a directory against a manifest or a checksum list.
import { DIGEST_RULES, type DigestOptions, type DigestRequest } from '../digest/options.js';
import type { Source } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { anchored, realPlace } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { PARSE_RULES, type ParseOptions, readManifest } from '../manifest/parse.js';
import { FLAG, type Rules } from '../options.js';
import { againstModel, type Changes } from './changes.js';
import { compare } from './compare.js';

/**
 * Options of {@link Path.verify}. Those of the digest override the ones that a manifest brings.
 *
 * @category Options
 */
export interface VerifyOptions extends DigestOptions, Omit<ParseOptions, 'algorithm'> {
  /** With another tool's list, report the files that it does not name as `added`. Default: `false`. */
  strict?: boolean;
}

export const VERIFY_RULES: Rules<VerifyOptions> = { ...PARSE_RULES, ...DIGEST_RULES, strict: FLAG };

export interface Verifying {
  readonly parsing: ParseOptions;
  readonly strict: boolean;
}

export function* verifyTree(
  place: Place,
  manifest: Source,
  request: DigestRequest,
  { parsing, strict }: Verifying,
): Task<Changes> {
  yield* requireDirectory(place);
  const bases = [(yield* anchored(place)).path, (yield* realPlace(place)).path];
  const model = manifest.place ? yield* readManifest(manifest.place, parsing, bases) : manifest.snapshot;
  const { whole, compared } = yield* againstModel(place, model, request, {
    hidden: manifest.place ? [manifest.place] : [],
    strict,
  });
  if (model.entries.length > 0 && compared[0].entries.length === 0) {
    const reason = `none of the ${model.entries.length} listed files is selected, so nothing would be checked`;
    throw new PathError('ERR_INVALID_OPTION', (manifest.place ?? place).path, reason);
  }
  return { before: whole[0], after: whole[1], comparison: yield* compare(...compared) };
}
