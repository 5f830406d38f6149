import { nodePath } from '../builtins.js';
import { isDenied } from '../io/error-codes.js';
import { MOST_LINKS } from '../io/follow-links.js';
import { above, below, type Place, sameFileSystem } from '../io/place.js';
import { realEntry, realPlace } from '../io/resolve.js';
import { isSameEntry, lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { FLAG, oneOf, type Rules } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { isAbsolute } from '../pure/parts.js';
import { withoutSlash } from './remove.js';
import { becomesLinkToItself } from './self-links.js';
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
  /**
   * The kind of link, which matters on Windows alone. A junction needs no privilege, leads to a local directory, and
   * holds its absolute path. Default: that of the target, and `'file'` if there is none yet.
   */
  type?: 'file' | 'directory' | 'junction' | undefined;
}

export const SYMLINK_RULES: Rules<SymlinkOptions> = {
  overwrite: FLAG,
  relative: FLAG,
  parents: FLAG,
  type: oneOf('file', 'directory', 'junction'),
};

/** The system starts from the link's real directory. A target that is a link itself stays one. */
function* wayTo(link: Place, target: Place): Task<string> {
  sameFileSystem(link, target);
  const start = yield* realPlace(above(link));
  const end = yield* realEntry(withoutSlash(target));
  return nodePath.relative(start.path, end.path) || '.';
}

/** A link that took the place of what it leads to would leave nothing of the content. */
export function* refuseLoop(link: Place, text: string): Task<void> {
  const own = yield* realEntry(link);
  let next = own;
  let way: string | undefined = text;
  for (let hops = 0; way !== undefined && hops < MOST_LINKS; hops++) {
    const target: Place = isAbsolute(NATIVE, way) ? { fs: link.fs, path: way } : below(above(next), way);
    next = yield* realEntry(target);
    const isLoop = yield* attempt(isSameEntry(next, own), isDenied);
    if (isLoop) throw becomesLinkToItself(link, text);
    way = yield* attempt(link.fs.readlink(next.path));
  }
}

const KINDS = { file: 'file', directory: 'dir', junction: 'junction' } as const;

export function* makeSymlink(place: Place, target: Place, options: SymlinkOptions): Task<void> {
  const { overwrite, relative, parents, type } = options;
  const { fs } = place;
  const named = overwrite ? withoutSlash(place) : place;
  // memfs makes no link in a directory that is named by way of another.
  const link = fs.volume ? yield* realEntry(named) : named;
  const text = relative ? yield* wayTo(link, target) : target.path;
  const kind = type && KINDS[type];
  if (parents) yield* makeParents(link);
  if (!overwrite) return yield* fs.symlink(text, link.path, kind);
  const old = yield* lstatIfAny(link);
  if (old) {
    yield* refuseReplacing(link, old, 'symlink');
    yield* refuseLoop(link, text);
  }
  yield* staged(link, function* (temporary) {
    yield* fs.symlink(text, temporary.path, kind);
    yield* fs.rename(temporary.path, link.path);
  });
}
