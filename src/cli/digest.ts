// `pathsum digest`.
import { asError, printable, quote } from '../errors.js';
import { Digest, type DigestEncoding, type DigestOptions, type DirectoryDigest, Path } from '../index.js';
import { sumLine } from '../pure/checksum-line.js';
import { INTEGRITY_ALGORITHMS } from '../pure/digest-value.js';
import { UsageError } from './arguments.js';
import { type Json, type Outcome, SAME, standardInput, unlessErrors } from './command.js';
import { complain, jsonText, printList } from './output.js';
import { withoutOutput, withoutRedirection } from './own-output.js';

const ENCODINGS = ['hex', 'base64', 'base64url', 'bubblebabble', 'sri', 'h1'];

interface DigestFlags extends DigestOptions, Json {
  checksums?: boolean;
  tag?: boolean;
  output?: string;
  encode?: DigestEncoding | 'h1';
  prefix?: string;
}

export function digestDirectory(directory: Path, options: DigestOptions, output?: Path): DirectoryDigest {
  const withoutNamed = withoutOutput(directory, output, options);
  const tree = directory.digest(withoutRedirection(directory, withoutNamed));
  if (tree.files.size === 0) complain(`warning: nothing is selected in ${quote(directory.path)}`);
  return tree;
}

async function hashOf(name: string, algorithm: string, { scheme, newline }: DigestOptions): Promise<Buffer> {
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

function encoded(bytes: Buffer, encoding: DigestEncoding, algorithm: string): string {
  if (encoding === 'bubblebabble') return Digest.bubblebabble(bytes);
  return encoding === 'sri' ? `${algorithm}-${bytes.toString('base64')}` : bytes.toString(encoding);
}

/** The line of `sha256sum`. */
async function fileLine(name: string, { tag, encode = 'hex', json, ...options }: DigestFlags): Promise<string> {
  if (json || encode === 'h1') {
    throw new UsageError(`${json ? '--json' : 'h1'} is for a directory, and ${quote(name)} is none`);
  }
  const algorithm = Digest.of(options.algorithm ?? (options.scheme === 'git' ? 'sha1' : 'sha256')).name;
  if (encode === 'sri' && !INTEGRITY_ALGORITHMS.includes(algorithm)) {
    throw new UsageError(`--encode sri needs one of ${INTEGRITY_ALGORITHMS.join(', ')}`);
  }
  const bytes = await hashOf(name, algorithm, options);
  return sumLine(tag ? Digest.of(options.algorithm).name : undefined, name, encoded(bytes, encode, algorithm));
}

/** What one operand gives. */
interface Part {
  /** Its digest and its name. */
  readonly line: string;
  /** Its share of the checksum list or manifest, if one is asked for. */
  readonly stored: string;
  readonly errors: ReadonlyMap<string, Error>;
}

function wantsList({ checksums, tag }: DigestFlags): boolean {
  return checksums === true || tag === true;
}

async function partFor(name: string, flags: DigestFlags, isOnlyOperand: boolean): Promise<Part> {
  if (!Path.of(name).isDirectory()) {
    const line = await fileLine(name, flags);
    return { line, stored: line, errors: new Map() };
  }
  const { json, checksums, tag, output, encode = 'hex', prefix, ...options } = flags;
  const tree = digestDirectory(Path.of(name), options, output === undefined ? undefined : Path.of(output));
  const line = `${tree.encode(encode, { prefix })}  ${printable(name)}\n`;
  let stored = '';
  if (wantsList({ checksums, tag })) {
    stored = isOnlyOperand ? tree.toChecksums({ tag }) : listBelow(name, tree, tag);
  } else if (json === true || output !== undefined) {
    stored = `${jsonText(tree.toJSON())}\n`;
  }
  return { line, stored, errors: tree.errors };
}

function checkFlags(flags: DigestFlags, operandCount: number): void {
  const { json, output, encode = 'hex' } = flags;
  if (json && wantsList(flags)) throw new UsageError('--json and --checksums exclude each other');
  if (!ENCODINGS.includes(encode)) throw new UsageError(`--encode does not know ${quote(encode)}`);
  const wantsManifest = json === true || (output !== undefined && !wantsList(flags));
  if (wantsManifest && operandCount > 1) throw new UsageError('a manifest is for one directory');
}

export async function digest(names: string[], flags: DigestFlags): Promise<Outcome> {
  checkFlags(flags, names.length);
  const file = flags.output === undefined ? undefined : Path.of(flags.output);
  const parts: Part[] = [];
  const errors = new Map<string, Error>();
  for (const name of names) {
    try {
      const part = await partFor(name, flags, names.length === 1);
      parts.push(part);
      for (const [path, error] of part.errors) errors.set(`${name}/${path}`, error);
    } catch (error) {
      // As sha256sum does, it goes on to the next operand. But no file is written with a part missing.
      if (names.length === 1 || file || error instanceof UsageError) throw error;
      errors.set(name, asError(error));
    }
  }
  file?.write(parts.map(({ stored }) => stored));
  const printsStored = !file && (flags.json === true || wantsList(flags));
  return () => {
    printList(parts.map(({ line, stored }) => (printsStored ? stored : line)).join(''));
    return unlessErrors(errors, SAME);
  };
}

/** With several operands, each name is the way from the working directory. */
function listBelow(name: string, tree: DirectoryDigest, tag: boolean | undefined): string {
  if (tree.scheme === 'git') throw new UsageError('no checksum tool would accept the digests of the git scheme');
  const files = tree.toJSON().entries.filter(({ kind }) => kind === 'file' || kind === 'executable');
  const lines = files.map(({ path, digest: hex }) => {
    const fromHere = Path.of(name).join(`./${path}`).clean();
    return sumLine(tag ? tree.algorithm : undefined, fromHere.toPosix(), hex);
  });
  return lines.join('');
}
