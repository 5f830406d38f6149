import { checkArgument, checkOptions, PATH, TEXT } from '../options.js';
import { listedChildOf } from './navigation.js';
import { dotted, extensionOf, renamed, stemOf, undecoratedName, withoutTrailingSeparators } from './parts.js';
import { PathParts } from './path-parts.js';
import type { PathLike } from './text.js';

/** Paths that differ from this one in a part. None of these touches the disk. */
export abstract class PathNaming extends PathParts {
  /** @internal */
  private renamed(piece: string, change: (name: string) => string): this {
    checkArgument('the new part of the name', piece, TEXT, this.path);
    return this.derive(renamed(this.flavour, this.path, change));
  }

  /**
   * The path with another last segment.
   *
   * @throws {@link PathError} if the path ends in no name (`/`, `..`), or the new one is not a single name.
   * @example
   * Path.of('a/b.txt').withName('c.md'); // => Path(a/c.md)
   * @category Naming
   */
  withName(name: string): this {
    return this.renamed(name, () => name);
  }

  /**
   * The path with another {@link PurePath.stem | stem}.
   *
   * @example
   * Path.of('a/b.txt').withStem('c'); // => Path(a/c.txt)
   * @category Naming
   */
  withStem(stem: string): this {
    return this.renamed(stem, (name) => stem + extensionOf(name));
  }

  /**
   * The path with `ext` in place of its last extension. The dot is optional.
   *
   * @example
   * Path.of('a/b.md').withExt('html'); // => Path(a/b.html)
   * @category Naming
   */
  withExt(ext: string): this {
    return this.renamed(ext, (name) => stemOf(name) + dotted(ext));
  }

  /**
   * The path with one more extension. The dot is optional.
   *
   * @example
   * Path.of('b.tar').addExt('gz'); // => Path(b.tar.gz)
   * @category Naming
   */
  addExt(ext: string): this {
    return this.renamed(ext, (name) => name + dotted(ext));
  }

  /**
   * The path without its last extension.
   *
   * @example
   * Path.of('b.tar.gz').withoutExt(); // => Path(b.tar)
   * @category Naming
   */
  withoutExt(): this {
    return this.ext === '' ? this.derive(this.path) : this.withExt('');
  }

  /**
   * The path with any of its directory, stem and extension replaced.
   *
   * @example
   * Path.of('src/a.ts').with({ dir: 'out', ext: 'js' }); // => Path(out/a.js)
   * @category Naming
   */
  with(parts: { dir?: PathLike; stem?: string; ext?: string }): this {
    checkOptions(parts, { dir: PATH, stem: TEXT, ext: TEXT }, this.path);
    const named = this.withName((parts.stem ?? this.stem) + dotted(parts.ext ?? this.ext));
    if (parts.dir === undefined) return named;
    return this.derive(listedChildOf(this.flavour, this.textOf(parts.dir), named.basename));
  }

  /**
   * The path after `String#replace` on its text.
   *
   * @example
   * Path.of('src/a.ts').replace(/^src/, 'test'); // => Path(test/a.ts)
   * @category Naming
   */
  replace(pattern: string | RegExp, by: string | ((match: string, ...groups: string[]) => string)): this {
    // The compiler picks an overload of `replace` only for one type at a time.
    const text = typeof by === 'string' ? this.path.replace(pattern, by) : this.path.replace(pattern, by);
    return this.derive(this.textOf(text));
  }

  /**
   * The path without separators at its end. A root stays a root.
   *
   * @example
   * Path.of('a/b/').withoutTrailingSlash(); // => Path(a/b)
   * @category Naming
   */
  withoutTrailingSlash(): this {
    return this.derive(withoutTrailingSeparators(this.flavour, this.path));
  }

  /**
   * The path without the number in brackets that Windows adds to the names of cached files.
   *
   * @example
   * Path.of('File[5].txt').undecorate(); // => Path(File.txt)
   * @category Naming
   */
  undecorate(): this {
    const name = undecoratedName(this.basename);
    return name === this.basename ? this.derive(this.path) : this.withName(name);
  }
}
