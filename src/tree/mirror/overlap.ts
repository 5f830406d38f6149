// The refusals that keep a mirror from eating its own source, or from copying itself without end.
import { PathError, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import { isAtOrBelow } from '../../io/relative.js';
import { anchored, nesting, realPlace } from '../../io/resolve.js';
import { requireDirectory, statIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import type { Entry, Scan } from '../snapshot.js';

function overlapping(path: string, relation: string, other: string, advice: string): PathError {
  return new PathError('ERR_PATHS_OVERLAP', path, `${relation} ${quote(other)}; ${advice}`);
}

/** How the two trees lie to each other. */
export class Overlap {
  private constructor(
    private readonly given: { source: Place; destination: Place },
    private readonly real: { source: Place; destination: Place },
    private readonly destinationInSource: string | undefined,
    /** By its real path, and by the links on the way that was given. */
    readonly sourceInDestination: readonly string[],
  ) {}

  static *of(source: Place, destination: Place): Task<Overlap> {
    const real = { source: yield* realPlace(source), destination: yield* realPlace(destination) };
    const inSource = yield* nesting(real.source, real.destination);
    if (inSource?.length === 0) {
      throw overlapping(
        destination.path,
        'is the same directory as the source',
        source.path,
        'name another destination',
      );
    }
    const ways = [
      yield* nesting(real.destination, real.source),
      yield* nesting(real.destination, yield* anchored(source)),
    ];
    const inDestination = ways.flatMap((segments) => (segments?.length ? [segments.join('/')] : []));
    return new Overlap({ source, destination }, real, inSource?.join('/'), inDestination);
  }

  /** Refuses one tree inside the other. Given the scans, it allows an inner tree that the selection leaves out. */
  refuseNesting(source?: Scan, destination?: Scan): void {
    const { given, destinationInSource: inner } = this;
    const selects = (scan: Scan | undefined, test: (entry: Entry, scan: Scan) => boolean): boolean =>
      !scan || scan.origin.selection.takesAll || scan.entries.some((entry) => test(entry, scan));
    if (
      inner !== undefined &&
      selects(
        source,
        ({ path }, { origin }) => isAtOrBelow(path, inner) || origin.selection.reaches(`${inner}/${path}`),
      )
    ) {
      throw overlapping(
        given.destination.path,
        'is inside the source',
        given.source.path,
        `exclude ${quote(`/${inner}`)}`,
      );
    }
    for (const way of this.sourceInDestination) {
      const isOnTheWay = ({ path, kind }: Entry): boolean =>
        kind !== 'directory' && (isAtOrBelow(path, way) || isAtOrBelow(way, path));
      if (!selects(destination, isOnTheWay)) continue;
      throw overlapping(given.destination.path, 'holds the source', given.source.path, `exclude ${quote(`/${way}`)}`);
    }
  }

  /** What is read through such a link would be changed by the mirror itself. */
  *refuseLinks({ origin }: Scan): Task<void> {
    const { source, destination } = this.real;
    for (const link of origin.followed) {
      const target = yield* realPlace(link);
      const intoDestination =
        (yield* nesting(destination, target)) &&
        !(this.sourceInDestination.length > 0 && (yield* nesting(source, target)));
      if (!intoDestination && !(yield* nesting(target, destination))) continue;
      throw overlapping(
        link.path,
        'is followed to a place that overlaps the destination',
        this.given.destination.path,
        'exclude it',
      );
    }
  }

  *refuseBackups(backups: Place): Task<void> {
    const { source, destination } = this.real;
    if (yield* statIfAny(backups)) yield* requireDirectory(backups, ", which 'backupDir' must be");
    const real = yield* realPlace(backups);
    const inSource =
      (yield* nesting(source, real)) && !(this.destinationInSource && (yield* nesting(destination, real)));
    if (inSource || (yield* nesting(real, source))) {
      throw overlapping(backups.path, 'overlaps the source', this.given.source.path, "choose another 'backupDir'");
    }
    if (yield* nesting(real, destination)) {
      throw overlapping(
        backups.path,
        'is or holds the destination',
        this.given.destination.path,
        "choose another 'backupDir'",
      );
    }
  }
}
