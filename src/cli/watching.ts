// What `pathsum watch` and `pathsum mirror --watch` share: a loop that runs until it is interrupted.
import { hasCode } from '../errors.js';
import type { DigestOptions, Watcher } from '../index.js';
import { STOP_SIGNALS } from './command.js';
import { complain } from './output.js';
import type { ProgressBar } from './progress-bar.js';

export interface WatchLoop<Value, State> {
  /** Starts the watcher, with these options in place of the command line's. */
  start(options: Pick<DigestOptions, 'onProgress' | 'signal'>): Watcher<Value, State>;
  onReady(first: State): void;
  onValue(value: Value): void;
}

/** Resolves when Ctrl-C is pressed, or the program that reads the output has left. */
export async function runWatchLoop<Value, State>(
  loop: WatchLoop<Value, State>,
  showProgress: DigestOptions['onProgress'],
  bar: ProgressBar,
): Promise<void> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  process.stdout.on('error', (error) => {
    if (hasCode(error, 'EPIPE')) stop();
  });

  // Only the first scan is long enough for a progress bar.
  let isReady = false;
  const onProgress: DigestOptions['onProgress'] = (progress) => {
    if (!isReady) showProgress?.(progress);
  };
  const watcher = loop.start({ onProgress: showProgress && onProgress, signal: controller.signal });

  const toldNotes = new Set<string>();
  function tellNotes(): void {
    for (const note of watcher.notes) {
      if (!toldNotes.has(note)) complain(`note: ${note}`);
      toldNotes.add(note);
    }
  }

  try {
    const first = await watcher.ready;
    isReady = true;
    bar.clear();
    tellNotes();
    loop.onReady(first);
    for await (const value of watcher) {
      tellNotes();
      loop.onValue(value);
    }
  } catch (error) {
    if (error !== controller.signal.reason) throw error;
  } finally {
    await watcher.close();
  }
}
