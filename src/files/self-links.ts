// A link that takes the place of what it leads to would lead to itself, and the only copy of the content would be gone.
import { PathError, quote } from '../errors.js';
import { routeOf } from '../io/follow-links.js';
import { nameOf, type Place } from '../io/place.js';
import { foldedName } from '../io/same-name.js';
import { identityOf, isSameEntry } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';

/** A link in the source, and the entry in the destination that its copy is to replace. */
export interface LinkReplacement {
  readonly from: Place;
  readonly to: Place;
}

export function becomesLinkToItself(place: Place, link: string): PathError {
  const reason = `is what ${quote(link)} leads to, and would become a link to itself`;
  return new PathError('ERR_PATHS_OVERLAP', place.path, reason);
}

/** The replacements by the identity of what they replace. */
function* byReplaced(replacements: readonly LinkReplacement[]): Task<Map<string, LinkReplacement[]>> {
  const found = new Map<string, LinkReplacement[]>();
  for (const replacement of replacements) {
    const identity = yield* attempt(identityOf(replacement.to, false));
    if (identity) found.set(identity.key, [...(found.get(identity.key) ?? []), replacement]);
  }
  return found;
}

/** For each link, the first entry on its way that is to be replaced by a link too. */
function* findSuccessors(replacements: readonly LinkReplacement[]): Task<Map<LinkReplacement, LinkReplacement>> {
  const replaced = yield* byReplaced(replacements);
  const names = new Set(replacements.map(({ to }) => foldedName(nameOf(to))));

  function* firstOnRoute({ fs, path }: Place): Task<LinkReplacement | undefined> {
    const route = yield* attempt(routeOf(fs, path));
    for (const step of route?.entries ?? []) {
      const entry = { fs, path: step };
      if (!names.has(foldedName(nameOf(entry)))) continue;
      const identity = yield* identityOf(entry, false);
      const candidates = identity && replaced.get(identity.key);
      for (const candidate of candidates ?? []) {
        if (yield* isSameEntry(entry, candidate.to)) return candidate;
      }
    }
    return undefined;
  }

  const successors = new Map<LinkReplacement, LinkReplacement>();
  for (const replacement of replacements) {
    const successor = yield* firstOnRoute(replacement.from);
    if (successor) successors.set(replacement, successor);
  }
  return successors;
}

/** Refuses if a link leads to the entry that it replaces, by itself or by way of other links that replace theirs. */
export function* refuseLinksToThemselves(replacements: readonly LinkReplacement[]): Task<void> {
  const successors = yield* findSuccessors(replacements);
  for (const start of successors.keys()) {
    const seen = new Set<LinkReplacement>();
    for (let next = successors.get(start); next && !seen.has(next); next = successors.get(next)) {
      if (next === start) throw becomesLinkToItself(start.to, start.from.path);
      seen.add(next);
    }
  }
}
