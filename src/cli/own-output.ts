// A command's output may be written into the tree that it reads, and is then left out.
import { fs } from '../builtins.js';
import { type DigestOptions, Path } from '../index.js';

/** The file that the shell has sent the output to, if it may be in this tree. */
function redirection(directory: Path): Path | undefined {
  const own = fs.fstatSync(1);
  if (!own.isFile() || own.dev !== directory.stat().dev) return undefined;
  const named = Path.of('/proc/self/fd/1');
  if (named.isSymlink()) return named.readlink();
  for (const file of directory.walk({ type: 'file', onError: () => undefined })) {
    if (file.lstat().ino === own.ino) return file;
  }
  return undefined;
}

/** A manifest that is written into its tree must not list itself, or the one that it replaces. */
export function withoutOutput<Options extends DigestOptions>(
  directory: Path,
  output: Path | undefined,
  options: Options,
): Options {
  if (!output || !directory.contains(output, { real: true })) return options;
  const inside = output.realpath({ allowMissing: true }).relativeTo(directory.realpath()).toPosix();
  return { ...options, exclude: [options.exclude ?? [], `/${inside.replace(/[\\*?[\] ]/g, '\\$&')}`].flat() };
}

export function withoutRedirection<Options extends DigestOptions>(directory: Path, options: Options): Options {
  return withoutOutput(directory, redirection(directory), options);
}
