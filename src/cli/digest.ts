// `pathsum digest`.
import { fs } from '../builtins.js';
import { asError, printable, quote } from '../errors.js';
import { Digest, type DigestEncoding, type DigestOptions, type DirectoryDigest, Path } from '../index.js';
import { sumLine } from '../pure/checksum-line.js';
import { UsageError } from './arguments.js';
import { type Json, type Outcome, SAME, standardInput, unlessErrors } from './command.js';
import { complain, jsonText, printList } from './output.js';

interface DigestFlags extends DigestOptions, Json {
  checksums?: boolean;
  tag?: boolean;
  output?: string;
  encode?: DigestEncoding | 'h1';
  prefix?: string;
}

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
function withoutOutput(directory: Path, output: Path | undefined, options: DigestOptions): DigestOptions {
  if (!output || !directory.contains(output, { real: true })) return options;
  const inside = output.realpath({ allowMissing: true }).relativeTo(directory.realpath()).toPosix();
  return { ...options, exclude: [options.exclude ?? [], `/${inside.replace(/[\\*?[\] ]/g, '\\$&')}`].flat() };
}

export function digestDirectory(directory: Path, options: DigestOptions, output?: Path): DirectoryDigest {
  const tree = directory.digest(
    withoutOutput(directory, redirection(directory), withoutOutput(directory, output, options)),
  );
  if (tree.files.size === 0) complain(`warning: nothing is selected in ${quote(directory.path)}`);
  return tree;
}

async function hashOf(name: string, options: DigestOptions): Promise<Buffer> {
  const { scheme, newline, algorithm = scheme === 'git' ? 'sha1' : undefined } = options;
  const isPlain = scheme !== 'git' && newline !== 'lf';
  if (isPlain && name !== '-') return Buffer.from(Path.of(name).hash(algorithm), 'hex');
  if (isPlain) {
    const running = Digest.of(algorithm);
    for await (const bytes of standardInput()) running.update(bytes);
    return running.bytes();
  }
  // These read twice, and are options of a tree. So the file is put in one.
  return Path.async.withTempDir(async (directory) => {
    const file = directory.join('file');
    await file.async.write(name === '-' ? standardInput() : Path.of(name).chunks());
    return Buffer.from(directory.digest({ algorithm, scheme, newline }).files.get('file') ?? '', 'hex');
  });
}

/** The line of `sha256sum`. */
async function fileLine(name: string, { tag, encode = 'hex', json, ...options }: DigestFlags): Promise<string> {
  if (json || encode === 'h1') {
    throw new UsageError(`${json ? '--json' : 'h1'} is for a directory, and ${quote(name)} is none`);
  }
  const bytes = await hashOf(name, options);
  const value = encode === 'bubblebabble' ? Digest.bubblebabble(bytes) : bytes.toString(encode);
  return sumLine(tag ? Digest.of(options.algorithm).name : undefined, name, value);
}

export async function digest(names: string[], flags: DigestFlags): Promise<Outcome> {
  const { json, checksums, tag, output, encode = 'hex', prefix, ...options } = flags;
  const asList = checksums === true || tag === true;
  if (json && asList) throw new UsageError('--json and --checksums exclude each other');
  if (!/^(?:hex|base64|base64url|bubblebabble|h1)$/.test(encode)) {
    throw new UsageError(`--encode does not know ${quote(encode)}`);
  }
  const file = output === undefined ? undefined : Path.of(output);
  const isSingle = names.length === 1;
  if (!isSingle && (json || (file && !asList))) throw new UsageError('a manifest is for one directory');
  const [lines, stored] = [[], []] as [string[], string[]];
  const errors = new Map<string, Error>();
  for (const name of names) {
    try {
      if (!Path.of(name).isDirectory()) {
        const line = await fileLine(name, flags);
        lines.push(line);
        stored.push(line);
        continue;
      }
      const tree = digestDirectory(Path.of(name), options, file);
      for (const [path, error] of tree.errors) errors.set(`${name}/${path}`, error);
      lines.push(`${tree.encode(encode, { prefix })}  ${printable(name)}\n`);
      if (asList) stored.push(isSingle ? tree.toChecksums({ tag }) : listBelow(name, tree, tag));
      else if (json ?? file) stored.push(`${jsonText(tree.toJSON())}\n`);
    } catch (error) {
      if (isSingle || file || error instanceof UsageError) throw error;
      errors.set(name, asError(error));
    }
  }
  file?.write(stored);
  return () => {
    printList((file || !(json || asList) ? lines : stored).join(''));
    return unlessErrors(errors, SAME);
  };
}

/** With several operands, each name is the way from the working directory. */
function listBelow(name: string, tree: DirectoryDigest, tag: boolean | undefined): string {
  const files = tree.toJSON().entries.filter(({ kind }) => kind === 'file' || kind === 'executable');
  if (tree.scheme === 'git') throw new UsageError('no checksum tool would accept the digests of the git scheme');
  return files
    .map(({ path, digest: hex }) =>
      sumLine(tag ? tree.algorithm : undefined, Path.of(name).join(`./${path}`).clean().toPosix(), hex),
    )
    .join('');
}
