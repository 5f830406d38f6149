// Links such as /dev/stdout, which stand for a stream that is open already. Opening one anew would empty a log that the
// stream goes to, and a rename would replace it.
import { MOST_LINKS } from '../io/follow-links.js';
import { above, below, type Place } from '../io/place.js';
import { realEntry } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { isAbsolute } from '../pure/parts.js';

const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** The descriptor that a path leads to: its number if it is this process's, else `'foreign'`. */
export function* descriptorBehind(place: Place): Task<number | 'foreign' | undefined> {
  const { fs } = place;
  for (let hops = 0, next = place; fs.isDisk && hops < MOST_LINKS; hops++) {
    const entry = yield* attempt(realEntry(next));
    if (!entry) break;
    const [, owner, number] = DESCRIPTOR.exec(entry.path) ?? [];
    if (number) {
      const isOwn = !owner || owner === (yield* attempt(fs.readlink('/proc/self')));
      return isOwn ? Number(number) : 'foreign';
    }
    const target = yield* attempt(fs.readlink(entry.path));
    if (target === undefined) break;
    next = isAbsolute(NATIVE, target) ? { fs, path: target } : below(above(entry), target);
  }
  return undefined;
}
