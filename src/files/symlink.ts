import { nodePath } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { above, below, type Place, sameFileSystem } from '../io/place.js';
import { realEntry, realPlace } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { FLAG, type Rules } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { isAbsolute } from '../pure/parts.js';
import { withoutSlash } from './remove.js';
import { staged } from './temporary.js';
import { refuseReplacing } from './transfer.js';
import { makeParents } from './write.js';

/**
 * Options of {@link Path.symlinkTo}.
 *
 * @category Options
 */
export interface SymlinkOptions {
  /** Take the place of a link or file, in one step. Default: `false`. */
  overwrite?: boolean | undefined;
  /** `target` is a path like any other, and the link holds the way from itself to there. Default: `false`. */
  relative?: boolean | undefined;
  /** Make missing directories above the link. Default: `false`. */
  parents?: boolean | undefined;
}

export const SYMLINK_RULES: Rules<SymlinkOptions> = { overwrite: FLAG, relative: FLAG, parents: FLAG };

/** The system starts from the link's real directory. A target that is a link itself stays one. */
function* wayTo(link: Place, target: Place): Task<string> {
  sameFileSystem(link, target);
  return nodePath.relative((yield* realPlace(above(link))).path, (yield* realEntry(withoutSlash(target))).path) || '.';
}

/** A link that took the place of what it leads to would leave nothing of the content. */
function* refuseLoop(link: Place, text: string): Task<void> {
  const own = yield* realEntry(link);
  let next = own;
  for (let hops = 0, way: string | undefined = text; way !== undefined && hops < 40; hops++) {
    next = yield* realEntry(isAbsolute(NATIVE, way) ? { fs: link.fs, path: way } : below(above(next), way));
    if (next.path === own.path) {
      throw new PathError(
        'ERR_PATHS_OVERLAP',
        link.path,
        `is what ${quote(text)} leads to, and would become a link to itself`,
      );
    }
    way = yield* attempt(link.fs.readlink(next.path));
  }
}

export function* makeSymlink(
  place: Place,
  target: Place,
  { overwrite, relative, parents }: SymlinkOptions,
): Task<void> {
  const { fs } = place;
  const named = overwrite ? withoutSlash(place) : place;
  // memfs makes no link in a directory that is named by way of another.
  const link = fs.volume ? yield* realEntry(named) : named;
  const text = relative ? yield* wayTo(link, target) : target.path;
  if (parents) yield* makeParents(link);
  if (!overwrite) return yield* fs.symlink(text, link.path);
  const old = yield* lstatIfAny(link);
  if (old) {
    yield* refuseReplacing(link, old, 'symlink');
    yield* refuseLoop(link, text);
  }
  yield* staged(link, function* (temporary) {
    yield* fs.symlink(text, temporary.path);
    yield* fs.rename(temporary.path, link.path);
  });
}
