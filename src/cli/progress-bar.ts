import { fs } from '../builtins.js';
import type { Progress } from '../index.js';

/** Work that ends sooner than this shows no bar. */
const DELAY = 400;
const INTERVAL = 100;
const WIDTH = 24;
const VERBS = { scan: 'scanning', hash: 'hashing', copy: 'copying', delete: 'deleting' };
const ERASE = '\r\x1b[K';

function describe({ phase, files, totalFiles, bytes }: Progress): string {
  if (phase === 'scan') return `${VERBS.scan}  ${files} files`;
  const filled = Math.floor((WIDTH * files) / Math.max(totalFiles, 1));
  const size = bytes > 0 ? `  ${(bytes / 1e6).toFixed(0)} MB` : '';
  return `${VERBS[phase]}  [${'#'.repeat(filled).padEnd(WIDTH, '-')}]  ${files}/${totalFiles} files${size}`;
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

  readonly update = (progress: Progress): void => {
    if (performance.now() < this.due) return;
    this.due = performance.now() + INTERVAL;
    this.shown = true;
    draw(describe(progress));
  };

  clear(): void {
    if (this.shown) draw('');
    this.shown = false;
  }
}
