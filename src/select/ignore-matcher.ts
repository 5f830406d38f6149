// The ignore rules that hold in a directory. As in ripgrep, a matcher never changes, and points to its parent's.
import { childIn, parentIn } from '../io/relative.js';
import { IgnoreRules } from './ignore-rules.js';

/** One file of rules, and where it stands. */
interface IgnoreFile {
  readonly rules: IgnoreRules;
  /** The directory of the tree that holds the file, or `undefined` if the file lies above the tree. */
  readonly directory: string | undefined;
  /** For a file above the tree, the path from its directory down to the tree. */
  readonly pathToTree: string;
}

/** What the nearest file that speaks of an entry says. */
export interface IgnoreDecision {
  readonly isIgnored: boolean;
  /** The directory of the tree that holds that file, or `undefined` if the file lies above the tree. */
  readonly directory: string | undefined;
}

function pathAsSeenBy(file: IgnoreFile, path: string): string {
  if (file.directory === undefined) return childIn(file.pathToTree, path);
  return file.directory === '' ? path : path.slice(file.directory.length + 1);
}

export class IgnoreMatcher {
  private constructor(
    private readonly caseSensitive: boolean,
    private readonly parent?: IgnoreMatcher,
    private readonly file?: IgnoreFile,
    /** Whether the tree itself is ignored, in which case no file inside it can let anything back in. */
    private readonly ignoresTree = false,
  ) {}

  /** The matcher of a tree above which no rules hold. */
  static empty(caseSensitive: boolean): IgnoreMatcher {
    return new IgnoreMatcher(caseSensitive);
  }

  /** The matcher of a tree that is ignored as a whole. */
  static forIgnoredTree(): IgnoreMatcher {
    return new IgnoreMatcher(true, undefined, undefined, true);
  }

  /** This matcher, and before it the rules of a file above the tree. */
  withOuterFile(lines: readonly string[], pathToTree: string): IgnoreMatcher {
    return this.with({ rules: new IgnoreRules(lines, this.caseSensitive), directory: undefined, pathToTree });
  }

  /** The matcher of a directory that has a `.gitignore`. This matcher must be that of its parent. */
  withFile(lines: readonly string[], directory: string): IgnoreMatcher {
    return this.with({ rules: new IgnoreRules(lines, this.caseSensitive), directory, pathToTree: '' });
  }

  /** The nearest file's rules on top of another parent. */
  withParent(parent: IgnoreMatcher): IgnoreMatcher {
    return this.file ? parent.with(this.file) : parent;
  }

  private with(file: IgnoreFile): IgnoreMatcher {
    return this.ignoresTree ? this : new IgnoreMatcher(this.caseSensitive, this, file);
  }

  /** The decision about an entry of this matcher's directory, or `undefined` if no rule speaks of it. */
  decide(path: string, isDirectory: boolean): IgnoreDecision | undefined {
    const { file } = this;
    if (this.ignoresTree) return { isIgnored: true, directory: undefined };
    const isIgnored = file?.rules.verdict(pathAsSeenBy(file, path), isDirectory);
    if (isIgnored !== undefined) return { isIgnored, directory: file?.directory };
    return this.parent?.decide(path, isDirectory);
  }
}

/** The matchers of a whole tree, by which any path can be asked about after a walk. */
export class IgnoreFiles {
  constructor(
    /** What holds above the tree. */
    readonly outer: IgnoreMatcher,
    /** The matcher of each directory that has a `.gitignore`, outer directories first. */
    readonly inner: ReadonlyMap<string, IgnoreMatcher> = new Map(),
  ) {}

  /** The matcher for the entries of a directory. */
  matcherIn(directory: string): IgnoreMatcher {
    const own = this.inner.get(directory);
    if (own) return own;
    return directory === '' ? this.outer : this.matcherIn(parentIn(directory));
  }

  decide(path: string, isDirectory: boolean): IgnoreDecision | undefined {
    return this.matcherIn(parentIn(path)).decide(path, isDirectory);
  }

  /** The same with only the files of those directories that pass the test. */
  filtered(keeps: (directory: string) => boolean): IgnoreFiles {
    const kept = new Map<string, IgnoreMatcher>();
    const result = new IgnoreFiles(this.outer, kept);
    for (const [directory, matcher] of this.inner) {
      if (keeps(directory)) kept.set(directory, matcher.withParent(result.matcherIn(directory)));
    }
    return result;
  }
}
