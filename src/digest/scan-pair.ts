// Scanning two trees that are likely to be alike. A file that has a twin, one of the same path in the other tree, is
// compared with it as it is hashed. Equal bytes have equal digests, so the twin is hashed only if it differs.
import { asOneStep, type Task } from '../io/task.js';
import { compareBytes } from '../pure/names.js';
import type { Workload } from '../threads/workload.js';
import type { HashSpec } from './hash-job.js';
import type { Reading } from './reading.js';
import type { Scanner } from './scan.js';
import type { Entry, Scan } from './snapshot.js';

interface Pair {
  readonly spelling: string;
  readonly file: Entry;
  readonly twin: Entry;
}

/** A walk, with the files that it has found ahead of the other. */
class Side {
  private readonly ahead: Entry[] = [];
  private next = 0;
  private walking = true;

  constructor(
    private readonly scanner: Scanner,
    readonly alone: Workload<Entry, Reading>,
  ) {}

  get head(): Entry | undefined {
    return this.ahead[this.next];
  }

  /** Whether the walk must go on before its next file is known. */
  get isBehind(): boolean {
    return this.walking && this.next === this.ahead.length;
  }

  drop(): void {
    this.next++;
  }

  *walkToEnd(): Task<void> {
    while (this.walking) this.walking = yield* this.scanner.advance((file) => this.ahead.push(file));
  }

  *catchUp(): Task<void> {
    while (this.isBehind) {
      this.ahead.length = 0;
      this.next = 0;
      this.walking = yield* this.scanner.advance((file) => this.ahead.push(file));
    }
  }
}

/** Merges the files found so far, and says whether there may be more. */
function pairUp(first: Side, second: Side, pairs: Workload<Pair, Reading>): boolean {
  while (!first.isBehind && !second.isBehind) {
    const file = first.head;
    const twin = second.head;
    if (file && file.spelling === twin?.spelling) {
      pairs.add({ spelling: file.spelling, file, twin });
      first.drop();
      second.drop();
    } else if (file && (!twin || compareBytes(file.path, twin.path) < 0)) {
      first.alone.add(file);
      first.drop();
    } else if (twin) {
      second.alone.add(twin);
      second.drop();
    } else {
      return false;
    }
  }
  return true;
}

/** Walking in step lets reading begin at once, and opens as a twin only what a walk has seen to be a selected file. */
function* walkInStep(first: Side, second: Side, pairs: Workload<Pair, Reading>): Task<void> {
  let mayHaveMore = true;
  while (mayHaveMore) {
    yield* first.catchUp();
    yield* second.catchUp();
    mayHaveMore = pairUp(first, second, pairs);
  }
}

/** Scans two trees, which must be hashed in the same way. With `firstAhead`, the second walk starts only when the first has ended. */
export function* scanPair(first: Scanner, second: Scanner, firstAhead = false): Task<[Scan, Scan]> {
  const systems = { from: first.layout.root.fs, to: second.layout.root.fs };
  // A cache spares more than a comparison would.
  if (first.spec.remember || !systems.from.isDisk || !systems.to.isDisk) {
    return [yield* first.run(), yield* second.run()];
  }

  const { root, follow, stat } = second.spec;
  const spec: HashSpec = { ...first.spec, stat: first.spec.stat || stat, twins: { root, follow } };
  const firstAlone = yield* first.newWorkload(first);
  const secondAlone = yield* second.newWorkload(second);
  const pairs = yield* first.newWorkload<Pair>(
    {
      done({ file, twin }, reading, confirmed) {
        first.done(file, reading, false);
        if (confirmed) second.done(twin, reading, false);
        else secondAlone.add(twin);
      },
      failed({ file, twin }, error) {
        first.failed(file, error);
        secondAlone.add(twin);
      },
    },
    spec,
    systems.to,
  );
  const workloads = [pairs, firstAlone, secondAlone];
  try {
    const leading = new Side(first, firstAlone);
    if (firstAhead) yield* leading.walkToEnd();
    yield* asOneStep(walkInStep(leading, new Side(second, secondAlone), pairs));
    for (const workload of workloads) yield* workload.finish();
  } finally {
    for (const workload of workloads) yield* workload.stop();
  }
  return [yield* first.result(), yield* second.result()];
}
