// `pathsum mirror`.
import { printable, quote } from '../errors.js';
import { MirrorError, type MirrorOptions, type MirrorResult, Path } from '../index.js';
import { type Json, type Outcome, SAME, TROUBLE, unlessErrors } from './command.js';
import { complain, jsonText, print } from './output.js';
import type { Terminal } from './terminal.js';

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

/** Asynchronous, because only then can a signal handler run and stop it cleanly. */
export async function mirror(
  [source = '', destination = '']: string[],
  { json, ...options }: MirrorOptions & Json,
  terminal: Terminal,
): Promise<Outcome> {
  const controller = new AbortController();
  const stop = (): void =>
    controller.abort(new Error('interrupted; each file is whole, and running again ends the job'));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  try {
    const result = await Path.of(source).async.mirrorTo(destination, { ...options, signal: controller.signal });
    return () => {
      if (json) print(jsonText(result.toJSON()));
      else terminal.inform(resultText(result, options.dryRun, terminal));
      tellOfRest(result, terminal);
      return SAME;
    };
  } catch (error) {
    if (!(error instanceof MirrorError)) throw error;
    return () => {
      const errors = Array.from(error.errors, ([path, { message }]) => ({ path, message }));
      print(
        json
          ? jsonText({ ...error.result.toJSON(), pending: error.pending, errors })
          : resultText(error.result, options.dryRun, terminal),
      );
      unlessErrors(error.errors, TROUBLE);
      complain(`the mirror is not complete (${error.pending.length} still to do); mend the cause and run it again`);
      return TROUBLE;
    };
  }
}
