// A path such as `build/../dist`, or `../dist` from within `build`, leads nowhere once `build` has moved or gone. Work
// of several steps on `build` must therefore use the real path. Any other path keeps its spelling, which errors show.
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';
import { type Route, routeOf } from './follow-links.js';
import { above, below, nameOf, type Place } from './place.js';
import { foldedName } from './same-name.js';
import { attempt, type Task } from './task.js';

/** How far below a real path the deepest entry of a route lies, or -1 if the route never comes there. */
function depthIn(route: Route, real: string): number {
  const depths = route.entries.map((entry) => segmentsBelow(NATIVE, foldedName(real), foldedName(entry))?.length ?? -1);
  return Math.max(-1, ...depths);
}

/** The entry with its real path, and the route to the directory that holds it. */
function* locate(entry: Place): Task<{ real: Place; route: Route } | undefined> {
  const { fs, path } = above(entry);
  const route = yield* attempt(routeOf(fs, path));
  return route && { real: below({ fs, path: route.end }, nameOf(entry)), route };
}

/** A path of `entry` that still holds when that entry, and `other`, have been moved or removed. */
export function* steadyEntry(entry: Place, other?: Place): Task<Place> {
  const own = yield* locate(entry);
  if (!own) return entry;
  if (depthIn(own.route, own.real.path) >= 0) return own.real;
  const located = other && (yield* locate(other));
  return located && depthIn(own.route, located.real.path) >= 0 ? own.real : entry;
}

/** A path of `directory` that still holds when what is in it has been removed. */
export function* steadyDirectory(directory: Place): Task<Place> {
  const { fs, path } = directory;
  const route = yield* attempt(routeOf(fs, path));
  return route && depthIn(route, route.end) > 0 ? { fs, path: route.end } : directory;
}
