// An exclude is relative to the tree, but a shell's completion gives paths from the working directory.
import { quote } from '../errors.js';
import { type MirrorOptions, Path } from '../index.js';
import { complain } from './output.js';

/** The path in one of the trees that an exclude names from the working directory, if it names nothing from their roots. */
function typedPath(exclude: string, trees: readonly Path[]): Path | undefined {
  const isPresent = (path: Path): boolean => path.exists() || path.isSymlink();
  if (!/.[/\\]./.test(exclude) || exclude.includes('\0')) return undefined;
  const typed = Path.of(exclude);
  if (typed.isAbsolute() || !isPresent(typed) || trees.some((tree) => isPresent(tree.join(exclude)))) return undefined;
  return trees.some((tree) => typed.resolve().isInside(tree.resolve())) ? typed.resolve() : undefined;
}

/** `--exclude www/uploads` would match nothing in a mirror to `www`, and the uploads would be deleted. So it holds too. */
export function withTypedExcludes<Options extends MirrorOptions>(options: Options, trees: readonly Path[]): Options {
  const excludes = [options.exclude ?? []].flat();
  const absolute: string[] = [];
  for (const exclude of excludes) {
    const path = typedPath(exclude, trees);
    if (!path) continue;
    complain(`note: ${quote(exclude)} is taken as a path from the working directory, and is left out`);
    absolute.push(Path.escapeGlob(path.path));
  }
  return absolute.length > 0 ? { ...options, exclude: [...excludes, ...absolute] } : options;
}
