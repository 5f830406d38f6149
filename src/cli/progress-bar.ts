import { fs } from '../builtins.js';
import type { Progress } from '../index.js';

/** Work that ends sooner than this shows no bar. */
const DELAY = 400;
const INTERVAL = 100;
const WIDTH = 16;
const VERBS = { scan: 'scanning', hash: 'hashing', copy: 'copying', delete: 'deleting' };
const ERASE = '\r\x1b[K';

function duration(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return parts.join(':').replace(/^00:0?|^0/, '');
}

/** `start` is an earlier state of the same phase, `seconds` ago. Sizes are not known ahead, so the time left goes by files. */
function describe({ phase, files, totalFiles, bytes }: Progress, start: Progress, seconds: number): string {
  if (phase === 'scan') return `${VERBS.scan}  ${files} files`;
  const filled = Math.floor((WIDTH * files) / Math.max(totalFiles, 1));
  const size = bytes > 0 ? `  ${(bytes / 1e6).toFixed(0)} MB` : '';
  const rate = bytes > start.bytes ? `  ${((bytes - start.bytes) / 1e6 / seconds).toFixed(0)} MB/s` : '';
  const left =
    files > start.files
      ? `  ${duration(Math.ceil(((totalFiles - files) * seconds) / (files - start.files)))} left`
      : '';
  return `${VERBS[phase]}  [${'#'.repeat(filled).padEnd(WIDTH, '-')}]  ${files}/${totalFiles} files${size}${rate}${left}`;
}

function draw(text: string): void {
  try {
    // Directly, since a stream would hold it back while a synchronous digest runs.
    fs.writeSync(2, ERASE + text.slice(0, (process.stderr.columns || 80) - 1));
  } catch {
    // A terminal that is busy or gone is no reason to stop the work.
  }
}

export class ProgressBar {
  private due = performance.now() + DELAY;
  private shown = false;
  private start: { progress: Progress; time: number } | undefined;

  readonly update = (progress: Progress): void => {
    const time = performance.now();
    const before = this.start?.progress;
    if (!this.start || before?.phase !== progress.phase || before.files > progress.files) {
      this.start = { progress, time };
    }
    if (time < this.due) return;
    this.due = time + INTERVAL;
    this.shown = true;
    draw(describe(progress, this.start.progress, (time - this.start.time) / 1000));
  };

  clear(): void {
    if (this.shown) draw('');
    this.shown = false;
  }
}
