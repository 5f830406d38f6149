// The four commands. Each does its work, and returns the function that prints the outcome and gives the exit status.
import { printable } from '../errors.js';
import {
  type ChangeReport,
  type DigestEncoding,
  type DigestOptions,
  DirectoryDigest,
  MirrorError,
  type MirrorOptions,
  type MirrorResult,
  Path,
  type VerifyOptions,
} from '../index.js';
import { UsageError } from './arguments.js';
import { complain, jsonText, print, printList } from './output.js';

export const SAME = 0;
export const DIFFERENT = 1;
export const TROUBLE = 2;

export type Outcome = () => number;
type Json = Partial<Record<'json', boolean>>;

function unlessErrors(errors: ReadonlyMap<string, Error>, status: number): number {
  for (const error of errors.values()) complain(error);
  return errors.size > 0 ? TROUBLE : status;
}

interface DigestFlags extends DigestOptions, Json {
  checksums?: boolean;
  tag?: boolean;
  output?: string;
  encode?: DigestEncoding | 'h1';
}

/** A manifest that is written into its tree must not list the one that it replaces. */
function withoutOutput(directory: Path, output: Path, options: DigestOptions): DigestOptions {
  if (!directory.contains(output, { real: true })) return options;
  const inside = output.realpath({ allowMissing: true }).relativeTo(directory.realpath()).toPosix();
  return { ...options, exclude: [options.exclude ?? [], `/${inside.replace(/[\\*?[\] ]/g, '\\$&')}`].flat() };
}

export function digest(
  [name = '']: string[],
  { json, checksums, tag, output, encode = 'hex', ...options }: DigestFlags,
): Outcome {
  const asList = checksums === true || tag === true;
  if (json && asList) throw new UsageError('--json and --checksums exclude each other');
  const [directory, file] = [Path.of(name), output === undefined ? undefined : Path.of(output)];
  const tree = directory.digest(file ? withoutOutput(directory, file, options) : options);
  const line = `${tree.encode(encode)}  ${printable(name)}`;
  const manifest = (): string => (asList ? tree.toChecksums({ tag }) : `${jsonText(tree.toJSON())}\n`);
  file?.write([manifest()]);
  return () => {
    if (file || !(json || asList)) print(line);
    else printList(manifest());
    return unlessErrors(tree.errors, SAME);
  };
}

function reported(report: ChangeReport, json: boolean | undefined, ifSame = ''): Outcome {
  return () => {
    if (json) print(jsonText(report.toJSON()));
    else print(report.hasChanges() ? report.toString() : ifSame);
    return unlessErrors(report.errors, report.hasChanges() ? DIFFERENT : SAME);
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

export function diff([older = '', newer = '']: string[], { json, ...options }: VerifyOptions & Json): Outcome {
  return reported(changes(Path.of(older), Path.of(newer), options), json);
}

export function verify([directory = '', manifest = '']: string[], { json, ...options }: VerifyOptions & Json): Outcome {
  const report = Path.of(directory).verify(manifest, options);
  return reported(report, json, `OK: ${report.unchanged.size} checked`);
}

function resultText({ copied, deleted, unchanged }: MirrorResult, dryRun: boolean | undefined): string {
  const lines = (word: string, paths: MirrorResult['copied']): string[] =>
    Array.from(paths.keys(), (path) => `${word}  ${printable(path)}`);
  const tally = `${copied.size} copied, ${deleted.size} deleted, ${unchanged.size} unchanged`;
  return [
    ...lines('copied ', copied),
    ...lines('deleted', deleted),
    dryRun ? `${tally} (dry run: nothing was changed)` : tally,
  ].join('\n');
}

/** Asynchronous, because only then can a signal handler run and stop it cleanly. */
export async function mirror(
  [source = '', destination = '']: string[],
  { json, ...options }: MirrorOptions & Json,
): Promise<Outcome> {
  const controller = new AbortController();
  const stop = (): void =>
    controller.abort(new Error('interrupted; each file is whole, and running again ends the job'));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  try {
    const result = await Path.of(source).async.mirrorTo(destination, { ...options, signal: controller.signal });
    return () => {
      print(json ? jsonText(result.toJSON()) : resultText(result, options.dryRun));
      return SAME;
    };
  } catch (error) {
    if (!(error instanceof MirrorError)) throw error;
    return () => {
      const errors = Array.from(error.errors, ([path, { message }]) => ({ path, message }));
      print(
        json
          ? jsonText({ ...error.result.toJSON(), pending: error.pending, errors })
          : resultText(error.result, options.dryRun),
      );
      unlessErrors(error.errors, TROUBLE);
      complain(`the mirror is not complete (${error.pending.length} still to do); mend the cause and run it again`);
      return TROUBLE;
    };
  }
}
