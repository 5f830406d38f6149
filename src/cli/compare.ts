// `pathsum diff` and `pathsum verify`.
import { fs } from '../builtins.js';
import { printable } from '../errors.js';
import { type ChangeReport, DirectoryDigest, Path, PathError, type VerifyOptions } from '../index.js';
import { type DigestValue, parseDigestValue } from '../pure/digest-value.js';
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

function statusOf(report: ChangeReport): number {
  // A link that was not followed is a difference, and no trouble.
  const isTrouble = (path: string): boolean => !report.changed.has(path) && !report.removed.has(path);
  if ([...report.errors.keys()].some(isTrouble)) return TROUBLE;
  return report.hasChanges() ? DIFFERENT : SAME;
}

export function reportText(report: ChangeReport, terminal: Terminal): string {
  return report.toString().replace(/^\w+/gm, (word) => terminal.paint(COLOURS[word], word));
}

/** `ifSame` is what follows `OK` if nothing differs. */
function reported(report: ChangeReport, json: boolean | undefined, terminal: Terminal, ifSame?: string): Outcome {
  return () => {
    const saysOk = !json && !report.hasChanges() && ifSame !== undefined;
    if (json) {
      print(jsonText(report.toJSON()));
    } else if (saysOk) {
      terminal.inform(`${terminal.paint('green', 'OK')}: ${ifSame}`);
    } else {
      print(reportText(report, terminal));
    }
    for (const note of report.notes) complain(`note: ${note}`);
    for (const error of report.errors.values()) complain(error);
    if (!saysOk || !terminal.isOutput) terminal.remark(countsOf(report));
    return statusOf(report);
  };
}

function changes(older: Path, newer: Path, { base, encoding, ...options }: VerifyOptions): ChangeReport {
  const olderIsTree = older.stat().isDirectory();
  const newerIsTree = newer.stat().isDirectory();
  if (olderIsTree && newerIsTree) return newer.changesRelativeTo(older, options);
  const verifying = { ...options, base, encoding, strict: true };
  if (newerIsTree) return newer.verify(older, verifying);
  if (olderIsTree) return older.verify(newer, verifying).reverse();
  const read = (file: Path): DirectoryDigest =>
    DirectoryDigest.read(file, { base, encoding, algorithm: options.algorithm });
  const before = read(older);
  return read(newer).changesRelativeTo(before, options);
}

export function diff(
  [older = '', newer = '']: string[],
  { json, ...options }: VerifyOptions & Json,
  terminal: Terminal,
): Outcome {
  try {
    return reported(changes(Path.of(older), Path.of(newer), options), json, terminal);
  } catch (error) {
    if (!(error instanceof PathError) || error.code !== 'ERR_INVALID_MANIFEST') throw error;
    complain('diff compares directories, manifests and checksum lists; for the contents of two files, use cmp or diff');
    throw error;
  }
}

/** Verifies against a copy of standard input, and takes the name of that copy out of any error. */
function verifyInput(path: Path, options: VerifyOptions): Promise<ChangeReport> {
  return Path.async.withTempFile(async (list) => {
    try {
      await list.async.write(standardInput(), { atomic: false });
      return path.verify(list, options);
    } catch (error) {
      if (!(error instanceof PathError) || error.path !== list.path) throw error;
      throw new PathError(error.code, 'standard input', error.parts.slice(1));
    }
  });
}

/** Unlike `Path.verify`, this leaves out a file that the output is sent to, and counts the files. */
function verifyDirectory(
  directory: Path,
  value: DigestValue,
  flags: VerifyOptions & Json,
  terminal: Terminal,
): Outcome {
  const { json, strict, ignoreMissing, base, encoding, ...options } = flags;
  if (json ?? strict ?? ignoreMissing ?? base ?? encoding) {
    throw new UsageError("a directory's digest alone does not tell of its files; use a manifest");
  }
  const [first = ''] = value.digests;
  const algorithm = options.algorithm ?? value.algorithm ?? DirectoryDigest.parse(`${first}  file`).algorithm;
  const tree = digestDirectory(directory, { ...options, algorithm });
  return () => {
    if (!value.digests.includes(tree.hex)) {
      print(`${terminal.paint('yellow', 'changed')}  ${printable(directory.path)}`);
      return unlessErrors(tree.errors, DIFFERENT);
    }
    terminal.inform(`${terminal.paint('green', 'OK')}: ${tree.files.size} checked`);
    return unlessErrors(tree.errors, SAME);
  };
}

/** An integrity string may be too long for the system to look it up as a name. */
function isFileName(text: string): boolean {
  return fs.existsSync(text);
}

export async function verify(
  [first = '', second]: string[],
  flags: VerifyOptions & Json,
  terminal: Terminal,
): Promise<Outcome> {
  const { json, ...options } = flags;
  const path = second === undefined ? Path.of(first).dirname : Path.of(first);
  const value = second === undefined || isFileName(second) ? undefined : parseDigestValue(second);
  if (value && path.isDirectory()) return verifyDirectory(path, value, flags, terminal);

  // A lone operand is a list whatever it looks like, and the library takes only a string for a digest.
  const list = second ?? Path.of(first);
  const isInput = String(list) === '-' && !isFileName('-');
  const report = isInput ? await verifyInput(path, options) : path.verify(list, options);
  return reported(report, json, terminal, `${report.unchanged.size} checked`);
}
