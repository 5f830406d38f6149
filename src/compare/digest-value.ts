// Verifying against one digest that is given in the place of a list.
import type { Digested, Source } from '../digest/snapshot.js';
import { algorithmNamed } from '../hash/algorithm.js';
import { hashFile } from '../hash/digest.js';
import { nameOf, type Place } from '../io/place.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { snapshotOfRows } from '../manifest/foreign.js';
import { type DigestValue, parseDigestValue } from '../pure/digest-value.js';

/** What a path is verified against. `text` is set if the caller gave a string, which may be a digest and no file's name. */
export type Reference = Source & { readonly text?: string | undefined };

/** An integrity string may allow several contents of a file. */
function* matchingDigest(file: Place, { algorithm, digests }: DigestValue): Task<string | undefined> {
  if (digests.length < 2 || algorithm === undefined) return undefined;
  const found = yield* hashFile(file, algorithmNamed(algorithm), 'hex');
  return digests.includes(found) ? found : undefined;
}

/** A list of one line for `place`, if the reference is a digest and no file has that name. */
export function* listOfDigest(
  { place: named, text }: Reference,
  place: Place,
  isDirectory: boolean,
  algorithm: string | undefined,
): Task<Digested | undefined> {
  const value = text === undefined ? undefined : parseDigestValue(text);
  if (!value || !named || (yield* attempt(lstatIfAny(named)))) return undefined;
  const matching = isDirectory ? undefined : yield* matchingDigest(place, value);
  const row = {
    name: isDirectory ? '.' : nameOf(place),
    hex: matching ?? value.digests[0] ?? '',
    algorithm: value.algorithm,
    exact: true,
  };
  return yield* snapshotOfRows({ rows: [row], isSigned: false }, { file: text, bases: [], algorithm });
}
