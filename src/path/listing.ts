import { findUpward } from '../files/find.js';
import { glob, type GlobOptions } from '../files/glob.js';
import { listChildren, listSiblings, walk } from '../files/walk.js';
import { streamDirectory } from '../io/directory.js';
import { mapFlow } from '../io/flow.js';
import { mapTask } from '../io/task.js';
import { checkOptions, COUNT, FLAG, FUNCTION } from '../options.js';
import { listedChildOf } from '../pure/navigation.js';
import type { PathLike } from '../pure/text.js';
import { Facts } from './facts.js';

/**
 * Options of {@link Path.walk}.
 *
 * @category Options
 */
export interface WalkOptions<Entry> {
  /** Asked about each directory. A truthy answer leaves it out, with all below it. */
  prune?: (directory: Entry) => unknown;
  /** 1 gives the children alone. Default: no limit. */
  maxDepth?: number;
  /** Enter links to directories. A cycle is an error. Default: `false`. */
  followSymlinks?: boolean;
}

/** Finding other paths from this one. Results are joined onto it. */
export abstract class Listing extends Facts {
  /**
   * The directory's entries, sorted, dotfiles included.
   *
   * @example
   * Path.of('site/blog').children(); // => [Path(site/blog/first.md)]
   * @category Listing
   */
  children(): this[] {
    return this.runForPaths(listChildren(this.place));
  }

  /**
   * The other entries of the directory that holds this path, sorted.
   *
   * @example
   * Path.of('site/blog').siblings(); // => [Path(site/index.md), Path(site/style.css)]
   * @category Listing
   */
  siblings(): this[] {
    return this.runForPaths(listSiblings(this.place));
  }

  /**
   * The paths below this directory that match, sorted. A leading `!` makes an exception, and `**` does not go through
   * links. This path itself is never read as a pattern.
   *
   * @example
   * Path.of('site').glob('**\/*.md'); // => [Path(site/blog/first.md), Path(site/index.md)]
   * @category Listing
   */
  glob(patterns: string | readonly string[], options: GlobOptions = {}): this[] {
    return this.runForPaths(glob(this.place, patterns, options));
  }

  /**
   * All that is below this directory, lazily: depth first, each directory sorted and before its contents.
   *
   * @example
   * [...Path.of('site').walk({ prune: (dir) => dir.basename === 'blog' })]; // => [Path(site/index.md), Path(site/style.css)]
   * @category Listing
   */
  walk(options: WalkOptions<this> = {}): Generator<this, void, undefined> {
    checkOptions(options, { prune: FUNCTION, maxDepth: COUNT, followSymlinks: FLAG }, this.path);
    const { prune, maxDepth = Infinity, followSymlinks = false } = options;
    const rules = { prune: prune && ((text: string): unknown => prune(this.derive(text))), maxDepth, followSymlinks };
    return this.iterate(mapFlow(walk(this.place, rules), (text) => this.derive(text)));
  }

  /**
   * The directory's entries, lazily and unsorted, in constant memory. Leaving the loop closes the directory.
   *
   * @example
   * [...Path.of('site').opendir()].length; // => 3
   * @category Listing
   */
  opendir(): Generator<this, void, undefined> {
    return this.iterate(
      mapFlow(streamDirectory(this.place), (name) => this.derive(listedChildOf(this.flavour, this.path, name))),
    );
  }

  /**
   * The nearest `name` in this directory or one above it, as an absolute path. `'.[.git]'` is the nearest directory that
   * holds a `.git`.
   *
   * @example
   * Path.of('site/blog').backfind('style.css').relativeTo(Path.cwd()); // => Path(site/style.css)
   * @category Listing
   */
  backfind(name: PathLike): this | undefined {
    const found = findUpward(this.place, this.textOf(name));
    return this.run(mapTask(found, (text) => (text === undefined ? undefined : this.derive(text))));
  }
}
