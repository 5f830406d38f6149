// `pathsum mirror`.
import { printable, quote } from '../errors.js';
import { MirrorError, type MirrorResult, Path, type WatchMirrorOptions } from '../index.js';
import { UsageError } from './arguments.js';
import { type Json, type Outcome, SAME, STOP_SIGNALS, TROUBLE } from './command.js';
import { complain, jsonLine, jsonText, print } from './output.js';
import { withoutRedirection } from './own-output.js';
import type { ProgressBar } from './progress-bar.js';
import type { Terminal } from './terminal.js';
import { withTypedExcludes } from './typed-excludes.js';
import { runWatchLoop } from './watching.js';

function resultText(result: MirrorResult, dryRun: boolean | undefined, terminal: Terminal): string {
  const { copied, deleted, unchanged } = result;
  const [copying, deleting] = dryRun && terminal.isOutput ? ['would copy  ', 'would delete'] : ['copied ', 'deleted'];
  const lines = (word: string, paths: MirrorResult['copied']): string[] =>
    Array.from(paths.keys(), (path) => `${word}  ${printable(path)}`);
  const tally =
    dryRun && terminal.isOutput
      ? `${copied.size} to copy, ${deleted.size} to delete, ${unchanged.size} unchanged`
      : `${copied.size} copied, ${deleted.size} deleted, ${unchanged.size} unchanged`;
  return [
    ...lines(terminal.paint('green', copying), copied),
    ...lines(terminal.paint('red', deleting), deleted),
    dryRun ? `${tally} (dry run: nothing was changed)` : tally,
  ].join('\n');
}

function tellOfRest({ kept, unsteady, renamed }: MirrorResult, terminal: Terminal): void {
  for (const path of kept) complain(`note: ${quote(path)} stays as it is, since it protects files in the destination`);
  for (const path of unsteady) complain(`note: ${quote(path)} changed or vanished during the run`);
  if (renamed.length > 0) {
    terminal.remark(
      `${renamed.length} of the copies ${renamed.length === 1 ? 'is a rename' : 'are renames'} within the destination`,
    );
  }
}

interface MirrorRun {
  readonly source: Path;
  readonly destination: string;
  readonly options: WatchMirrorOptions;
  readonly terminal: Terminal;
  /** Is given the result as data, under `--json`. */
  readonly printJson: ((value: object) => void) | undefined;
}

function printResult(result: MirrorResult, { options, terminal, printJson }: MirrorRun): void {
  if (printJson) printJson(result.toJSON());
  else terminal.inform(resultText(result, options.dryRun, terminal));
  tellOfRest(result, terminal);
}

function printFailure({ result, pending, errors }: MirrorError, { options, terminal, printJson }: MirrorRun): void {
  const messages = Array.from(errors, ([path, { message }]) => ({ path, message }));
  if (printJson) printJson({ ...result.toJSON(), pending, errors: messages });
  else print(resultText(result, options.dryRun, terminal));
  for (const error of errors.values()) complain(error);
  complain(`the mirror is not complete (${pending.length} still to do); mend the cause and run it again`);
}

/** Asynchronous, because only then can a signal handler run and stop it cleanly. */
async function mirrorOnce(run: MirrorRun): Promise<Outcome> {
  const { source, destination, options } = run;
  if (options.settle !== undefined || options.poll !== undefined) {
    throw new UsageError('--settle and --poll need --watch');
  }
  const controller = new AbortController();
  const stop = (): void =>
    controller.abort(new Error('interrupted; each file is whole, and running again ends the job'));
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const result = await source.async.mirrorTo(destination, { ...options, signal: controller.signal });
  return () => {
    printResult(result, run);
    return SAME;
  };
}

async function mirrorEachChange(run: MirrorRun, bar: ProgressBar): Promise<Outcome> {
  const { source, destination, options, terminal } = run;
  await runWatchLoop(
    {
      start: (controls) => source.watchAndMirrorTo(destination, { ...options, ...controls }),
      onReady: () => terminal.remark(`watching ${quote(source.path)}; Ctrl-C ends it`),
      onValue: (result) => printResult(result, run),
    },
    options.onProgress,
    bar,
  );
  return () => SAME;
}

export async function mirror(
  [source = '', destination = '']: string[],
  { json, watch, ...given }: WatchMirrorOptions & Json & { watch?: boolean },
  terminal: Terminal,
  bar: ProgressBar,
): Promise<Outcome> {
  const trees = { source: Path.of(source), destination: Path.of(destination) };
  let options = withTypedExcludes(given, Object.values(trees));
  // A log in the destination would be deleted, and one in a watched source would cause round after round.
  for (const tree of watch ? Object.values(trees) : [trees.destination]) {
    if (tree.isDirectory()) options = withoutRedirection(tree, options);
  }
  const format = watch ? jsonLine : jsonText;
  const printJson = json ? (value: object) => print(format(value)) : undefined;
  const run = { source: trees.source, destination, options, terminal, printJson };
  try {
    return watch ? await mirrorEachChange(run, bar) : await mirrorOnce(run);
  } catch (error) {
    if (!(error instanceof MirrorError)) throw error;
    return () => {
      printFailure(error, run);
      return TROUBLE;
    };
  }
}
