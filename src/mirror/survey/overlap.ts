// The refusals that keep a mirror from eating its own source, or from copying itself without end.
import type { Entry, Scan } from '../../digest/snapshot.js';
import { optionNamed, PathError, type Phrase, phrase, quote } from '../../errors.js';
import { type Mount, readMounts } from '../../io/mounts.js';
import type { Place } from '../../io/place.js';
import { isAtOrBelow } from '../../io/relative.js';
import { anchored, nesting, nestingThroughMounts, realPlace } from '../../io/resolve.js';
import { requireDirectory, statIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import { NATIVE } from '../../pure/flavour.js';
import { segmentsBelow } from '../../pure/navigation.js';
import { isRoot } from '../../pure/parts.js';

function overlapping(path: string, relation: string, other: string, advice: string | Phrase): PathError {
  return new PathError('ERR_PATHS_OVERLAP', path, phrase`${relation} ${quote(other)}; ${advice}`);
}

/** How the two trees lie to each other. */
export class Overlap {
  private constructor(
    private readonly given: { source: Place; destination: Place },
    private readonly real: { source: Place; destination: Place },
    private readonly destinationInSource: string | undefined,
    /** By its real path, and by the links on the way that was given. */
    readonly sourceInDestination: readonly string[],
    private readonly mounts: readonly Mount[],
  ) {}

  static *of(source: Place, destination: Place): Task<Overlap> {
    const real = { source: yield* realPlace(source), destination: yield* realPlace(destination) };
    const mounts = yield* readMounts(destination.fs);
    const inSource = yield* nestingThroughMounts(real.source, real.destination, mounts);
    if (inSource?.length === 0) {
      throw overlapping(
        destination.path,
        'is the same directory as the source',
        source.path,
        'name another destination',
      );
    }
    const ways = [
      yield* nestingThroughMounts(real.destination, real.source, mounts),
      yield* nesting(real.destination, yield* anchored(source)),
    ];
    const inDestination = ways.flatMap((segments) => (segments?.length ? [segments.join('/')] : []));
    return new Overlap({ source, destination }, real, inSource?.join('/'), inDestination, mounts);
  }

  get destinationIsRoot(): boolean {
    return isRoot(NATIVE, this.real.destination.path);
  }

  /** The mount points below the destination's root, as its scan names them. */
  mountPointsIn({ recipe }: Scan): Set<string> {
    const { normalize } = recipe.options;
    const points = new Set<string>();
    for (const { point } of this.mounts) {
      const path = segmentsBelow(NATIVE, this.real.destination.path, point)?.join('/');
      if (path) points.add(normalize ? path.normalize(normalize) : path);
    }
    return points;
  }

  /** The path by which the destination leads to a place, be it through links or through a mount. */
  *pathInDestination(place: Place): Task<string | undefined> {
    const segments = yield* nestingThroughMounts(this.real.destination, yield* realPlace(place), this.mounts);
    return segments?.join('/');
  }

  /** Refuses one tree inside the other. Given the scans, it allows an inner tree that the selection leaves out. */
  refuseNesting(source?: Scan, destination?: Scan): void {
    const { given, destinationInSource: inner } = this;
    const selects = (scan: Scan | undefined, test: (entry: Entry, scan: Scan) => boolean): boolean =>
      !scan || scan.origin.selection.selectsAll || scan.entries.some((entry) => test(entry, scan));
    if (
      inner !== undefined &&
      selects(
        source,
        ({ path }, { origin }) => isAtOrBelow(path, inner) || origin.selection.selects(`${inner}/${path}`),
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

  /** A mount within one tree may show a part of the other, which the mirror would then change under its own hands. */
  *refuseMounts(sourceScan: Scan, destinationScan: Scan): Task<void> {
    const { source, destination } = this.real;
    const pairs = [
      [destination, destinationScan, source, sourceScan],
      [source, sourceScan, destination, destinationScan],
    ] as const;
    for (const [tree, scan, other, otherScan] of pairs) {
      for (const { point } of this.mounts) {
        const inner = segmentsBelow(NATIVE, tree.path, point)?.join('/');
        if (!inner || !scan.origin.directories.has(inner)) continue;
        const place = { fs: tree.fs, path: point };
        const shown = (yield* nestingThroughMounts(other, place, this.mounts))?.join('/');
        if (shown === undefined || !otherScan.origin.selection.enters(shown)) continue;
        throw overlapping(point, 'is a mount of a part of', otherScan.directory, 'exclude it');
      }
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
      (yield* nestingThroughMounts(source, real, this.mounts)) &&
      !(this.destinationInSource && (yield* nesting(destination, real)));
    if (inSource || (yield* nesting(real, source))) {
      throw overlapping(
        backups.path,
        'overlaps the source',
        this.given.source.path,
        phrase`choose another ${optionNamed('backupDir')}`,
      );
    }
    if (yield* nesting(real, destination)) {
      throw overlapping(
        backups.path,
        'is or holds the destination',
        this.given.destination.path,
        phrase`choose another ${optionNamed('backupDir')}`,
      );
    }
  }
}
