// The `.gitignore` files that bear on a tree.
import { above, below, nameOf, type Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { ancestorsIn, parentIn, placeIn } from '../io/relative.js';
import { realPlace, resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { decodeName } from '../pure/names.js';
import { ancestry } from '../pure/navigation.js';
import { IgnoreRules } from './ignore-rules.js';

interface IgnoreFile {
  readonly rules: IgnoreRules;
  /** The directory of the tree that holds it; `undefined` if it is above. */
  readonly directory: string | undefined;
  /** The way from its directory down to the tree, with a last slash, if it is above. */
  readonly way: string;
}

function* textIfAny(place: Place): Task<string | undefined> {
  return (yield* lstatIfAny(place))?.isFile() ? decodeName(yield* readAll(place)) : undefined;
}

/** In a worktree or submodule, `.git` is a file that names the real directory. That may name a shared one in turn. */
function* readInfoExclude(top: Place): Task<string | undefined> {
  const follow = (from: Place, text: string): Place => ({ fs: from.fs, path: resolved(text.trim(), from.path) });
  const named = /^gitdir: (.*)/.exec((yield* textIfAny(below(top, '.git'))) ?? '')?.[1];
  const own = follow(top, named ?? '.git');
  const shared = follow(own, (yield* textIfAny(below(own, 'commondir'))) ?? '.');
  return yield* textIfAny(yield* realPlace(placeIn(shared, 'info/exclude')));
}

export class IgnoreFiles {
  private readonly inner = new Map<string, IgnoreFile>();
  /** The nearest first. */
  private outer: IgnoreFile[] = [];
  /** The file above the tree that ignores all of it. */
  private total: IgnoreFile | undefined;
  private last: { directory: string; files: IgnoreFile[] } | undefined;

  constructor(private readonly caseSensitive: boolean) {}

  add(directory: string, text: string): void {
    this.inner.set(directory, { rules: IgnoreRules.ofFile(text, this.caseSensitive), directory, way: '' });
    this.last = undefined;
  }

  /** Reads those between the repository's root and the tree, and `.git/info/exclude`. Outside a repository, none. */
  *addParents(root: Place): Task<void> {
    const { fs, path: real } = yield* realPlace(root);
    const chain = ancestry(NATIVE, real).map((path) => ({ fs, path }));
    let depth = 0;
    for (const place of chain) {
      if (yield* lstatIfAny(below(place, '.git'))) break;
      depth++;
    }
    const top = chain[depth];
    if (!top) return;
    const include = (text: string | undefined): void => {
      if (text !== undefined) {
        this.outer.unshift({ rules: IgnoreRules.ofFile(text, this.caseSensitive), directory: undefined, way: '' });
      }
    };
    include(yield* readInfoExclude(top));
    for (const place of chain.slice(0, depth).reverse()) {
      include(yield* textIfAny(below(above(place), '.gitignore')));
      this.last = undefined;
      this.total ??= this.ignorer(nameOf(place), true);
      this.outer = this.outer.map((file) => ({ ...file, way: `${file.way}${nameOf(place)}/` }));
    }
    this.last = undefined;
  }

  /** Those that bear on the entries of a directory, the nearest first. */
  private filesFor(directory: string): IgnoreFile[] {
    if (this.last?.directory !== directory) {
      const holders = directory === '' ? [''] : ['', ...ancestorsIn(directory), directory];
      this.last = {
        directory,
        files: [...holders.reverse().flatMap((path) => this.inner.get(path) ?? []), ...this.outer],
      };
    }
    return this.last.files;
  }

  /** The nearest file that speaks of an entry, and what it says. */
  decide(path: string, isDirectory: boolean): { file: IgnoreFile; ignores: boolean } | undefined {
    if (this.total) return { file: this.total, ignores: true };
    for (const file of this.filesFor(parentIn(path))) {
      const ignores = file.rules.verdict(
        file.directory ? path.slice(file.directory.length + 1) : file.way + path,
        isDirectory,
      );
      if (ignores !== undefined) return { file, ignores };
    }
    return undefined;
  }

  ignorer(path: string, isDirectory: boolean): IgnoreFile | undefined {
    const decision = this.decide(path, isDirectory);
    return decision?.ignores ? decision.file : undefined;
  }

  /** A copy with only the files in the directories that pass the test. */
  filtered(keeps: (directory: string) => boolean): IgnoreFiles {
    const copy = new IgnoreFiles(this.caseSensitive);
    [copy.outer, copy.total] = [this.outer, this.total];
    for (const [directory, file] of this.inner) if (keeps(directory)) copy.inner.set(directory, file);
    return copy;
  }
}
