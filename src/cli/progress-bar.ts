import { fs } from '../builtins.js';
import type { Progress } from '../index.js';

/** Work that ends sooner than this shows no bar. */
const DELAY = 400;
const INTERVAL = 100;
const WIDTH = 16;
const VERBS = { scan: 'scanning', hash: 'hashing', copy: 'copying', delete: 'deleting' };
const ERASE = '\r\x1b[K';

/** `1:05`, or `2:01:05` with hours. */
function duration(total: number): string {
  const twoDigits = (part: number): string => String(part).padStart(2, '0');
  const hours = Math.floor(total / 3600);
  const minutes = Math.floor(total / 60) % 60;
  const seconds = twoDigits(total % 60);
  return hours > 0 ? `${hours}:${twoDigits(minutes)}:${seconds}` : `${minutes}:${seconds}`;
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(0)} MB`;
}

/** `start` is an earlier state of the same phase, `seconds` ago. Sizes are not known ahead, so the time left goes by files. */
function describe({ phase, files, totalFiles, bytes }: Progress, start: Progress, seconds: number): string {
  if (phase === 'scan') return `${VERBS.scan}  ${files} files`;
  const filled = Math.floor((WIDTH * files) / Math.max(totalFiles, 1));
  const bar = '#'.repeat(filled).padEnd(WIDTH, '-');
  const parts = [VERBS[phase], `[${bar}]`, `${files}/${totalFiles} files`];
  if (bytes > 0) parts.push(megabytes(bytes));
  if (bytes > start.bytes) parts.push(`${megabytes((bytes - start.bytes) / seconds)}/s`);
  if (files > start.files) {
    const secondsLeft = ((totalFiles - files) * seconds) / (files - start.files);
    parts.push(`${duration(Math.ceil(secondsLeft))} left`);
  }
  return parts.join('  ');
}

function draw(text: string): void {
  try {
    // The bar is written directly, since a stream would hold it back while a synchronous digest runs.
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
