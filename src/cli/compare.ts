// `pathsum diff` and `pathsum verify`.
import { printable } from '../errors.js';
import { type ChangeReport, DirectoryDigest, Path, PathError, type VerifyOptions } from '../index.js';
import { UsageError } from './arguments.js';
import { DIFFERENT, type Json, type Outcome, SAME, standardInput, TROUBLE, unlessErrors } from './command.js';
import { digestDirectory } from './digest.js';
import { complain, jsonText, print } from './output.js';
import type { Colour, Terminal } from './terminal.js';

const COLOURS: Partial<Record<string, Colour>> = {
  added: 'green',
  removed: 'red',
  changed: 'yellow',
  renamed: 'cyan',
  unread: 'red',
};

function countsOf({ added, removed, changed, renamed, unchanged, errors }: ChangeReport): string {
  const counts = {
    added: added.size - renamed.length,
    removed: removed.size - renamed.length,
    changed: changed.size,
    renamed: renamed.length,
    unread: errors.size,
  };
  const parts = Object.entries(counts).flatMap(([word, count]) => (count > 0 ? `${count} ${word}` : []));
  return [...parts, `${unchanged.size} unchanged`].join(', ');
}

function reported(report: ChangeReport, json: boolean | undefined, terminal: Terminal, ifSame?: string): Outcome {
  return () => {
    const differs = report.hasChanges();
    if (json) print(jsonText(report.toJSON()));
    else if (differs) print(report.toString().replace(/^\w+/gm, (word) => terminal.paint(COLOURS[word], word)));
    else if (ifSame) terminal.inform(`${terminal.paint('green', 'OK')}: ${ifSame}`);
    for (const note of report.notes) complain(`note: ${note}`);
    for (const error of report.errors.values()) complain(error);
    // A link that was not followed is a difference, and no trouble.
    const hasTrouble = [...report.errors.keys()].some((path) => !report.changed.has(path) && !report.removed.has(path));
    const status = hasTrouble ? TROUBLE : differs ? DIFFERENT : SAME;
    if (differs || !ifSame || json || !terminal.isOutput) terminal.remark(countsOf(report));
    return status;
  };
}

function changes(older: Path, newer: Path, { base, encoding, ...options }: VerifyOptions): ChangeReport {
  const [olderIsTree, newerIsTree] = [older.stat().isDirectory(), newer.stat().isDirectory()];
  if (olderIsTree && newerIsTree) return newer.changesRelativeTo(older, options);
  const verifying = { ...options, base, encoding, strict: true };
  if (newerIsTree) return newer.verify(older, verifying);
  if (olderIsTree) return older.verify(newer, verifying).reverse();
  const read = (file: Path): DirectoryDigest =>
    DirectoryDigest.read(file, { base, encoding, algorithm: options.algorithm });
  return read(newer).changesRelativeTo(read(older), options);
}

export function diff(
  [older = '', newer = '']: string[],
  { json, ...options }: VerifyOptions & Json,
  terminal: Terminal,
): Outcome {
  return reported(changes(Path.of(older), Path.of(newer), options), json, terminal);
}

/** Calls `use` with a file that has this text, and takes that file's name out of any error. */
function withList<Result>(
  text: AsyncIterable<Buffer> | string,
  called: string,
  use: (list: Path) => Result,
): Promise<Result> {
  return Path.async.withTempFile(async (list) => {
    try {
      return use(await list.async.write(text, { atomic: false }));
    } catch (error) {
      if (!(error instanceof PathError) || error.path !== list.path) throw error;
      throw new PathError(error.code, called, error.parts.slice(1));
    }
  });
}

/** A value such as `HEX` or `sha256:HEX`, for a directory. */
function verifyDirectory(
  directory: Path,
  value: string,
  { json, ...options }: VerifyOptions & Json,
  terminal: Terminal,
): Outcome {
  const [hex = '', named] = value.toLowerCase().split(':').reverse();
  const algorithm = options.algorithm ?? named ?? DirectoryDigest.parse(`${hex}  file`).algorithm;
  const { strict, ignoreMissing, base, encoding, ...digesting } = options;
  if (json ?? strict ?? ignoreMissing ?? base ?? encoding) {
    throw new UsageError("a directory's digest alone does not tell of its files; use a manifest");
  }
  const tree = digestDirectory(directory, { ...digesting, algorithm });
  return () => {
    if (tree.hex === hex) terminal.inform(`${terminal.paint('green', 'OK')}: ${tree.files.size} checked`);
    else print(`${terminal.paint('yellow', 'changed')}  ${printable(directory.path)}`);
    return unlessErrors(tree.errors, tree.hex === hex ? SAME : DIFFERENT);
  };
}

export async function verify(
  [first = '', second]: string[],
  flags: VerifyOptions & Json,
  terminal: Terminal,
): Promise<Outcome> {
  const { json, ...options } = flags;
  const name = second ?? first;
  const path = second === undefined ? Path.of(first).dirname : Path.of(first);
  const isNoFile =
    /^(?:-|(?:[a-z][\w-]*:)?[\da-f]{8,})$/i.test(name) &&
    !Path.of(name).exists() &&
    (second !== undefined || name === '-');
  if (isNoFile && name !== '-' && path.isDirectory()) return verifyDirectory(path, name, flags, terminal);
  const against = (list: Path | string): ChangeReport => path.verify(list, options);
  const report = isNoFile
    ? await withList(name === '-' ? standardInput() : name, name === '-' ? 'standard input' : name, against)
    : against(name);
  return reported(report, json, terminal, `${report.unchanged.size} checked`);
}
