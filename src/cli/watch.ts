// `pathsum watch`.
import { quote } from '../errors.js';
import { type ChangeReport, Path, type WatchOptions } from '../index.js';
import { type Json, type Outcome, SAME } from './command.js';
import { reportText } from './compare.js';
import { withoutRedirection } from './own-output.js';
import { complain, jsonLine, print } from './output.js';
import type { ProgressBar } from './progress-bar.js';
import type { Terminal } from './terminal.js';
import { runWatchLoop } from './watching.js';

/** Under `--on-error collect`, each error is told once. */
function tellNewErrors({ before, errors }: ChangeReport): void {
  for (const [path, error] of errors) {
    if (before.errors.get(path)?.message !== error.message) complain(error);
  }
}

export async function watch(
  [name = '']: string[],
  { json, ...given }: WatchOptions & Json,
  terminal: Terminal,
  bar: ProgressBar,
): Promise<Outcome> {
  const path = Path.of(name);
  // Each report that is written into the tree would cause the next.
  const options = path.isDirectory() ? withoutRedirection(path, given) : given;
  await runWatchLoop(
    {
      start: (controls) => path.watch({ ...options, ...controls }),
      onReady({ errors }) {
        for (const error of errors.values()) complain(error);
        terminal.remark(`watching ${quote(name)}; Ctrl-C ends it`);
      },
      onValue(report) {
        print(json ? jsonLine(report.toJSON()) : reportText(report, terminal));
        if (options.onError === 'collect') tellNewErrors(report);
      },
    },
    options.onProgress,
    bar,
  );
  return () => SAME;
}
