// What the readers of manifests refuse, and how they say so.
import { PathError, type Phrase, phrase } from '../errors.js';

/** A million entries of ours take about 170 MB. */
export const MAX_MANIFEST_BYTES = 400 * 2 ** 20;
/** Far more, however short, would exhaust the engine's memory. */
export const MAX_ENTRIES = 4_000_000;

export function tooBig(file: string | undefined): PathError {
  const reason = `a manifest may have at most ${MAX_MANIFEST_BYTES / 2 ** 20} MiB and ${MAX_ENTRIES} entries; split the tree`;
  return new PathError('ERR_LIMIT', file, reason);
}

/** Refuses a text in which `marks` occur more than `most` times. */
export function limitMarks(text: string, marks: readonly string[], most: number, file: string | undefined): void {
  if (text.length <= most) return;
  let count = 0;
  for (const mark of marks) {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      count++;
      if (count > most) throw tooBig(file);
    }
  }
}

export function invalid(file: string | undefined, reason: string | Phrase, line?: number): PathError {
  const place = line === undefined ? '' : ` at line ${line}`;
  return new PathError('ERR_INVALID_MANIFEST', file, phrase`invalid manifest${place}: ${reason}`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
