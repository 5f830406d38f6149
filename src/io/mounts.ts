// Linux's table of mounts. A bind mount shows a directory in a second place, and nothing else tells of it.
import { nodePath } from '../builtins.js';
import { POSIX } from '../pure/flavour.js';
import { decodeName } from '../pure/names.js';
import { segmentsBelow } from '../pure/navigation.js';
import type { FileSystem } from './file-system.js';
import { readAll } from './read.js';
import { attempt, type Task } from './task.js';

export interface Mount {
  readonly device: string;
  /** The directory of the device that is shown. */
  readonly root: string;
  readonly point: string;
  /** The directory that a program such as bindfs shows there. */
  readonly origin: string | undefined;
}

const unescaped = (field = ''): string =>
  field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

/** In the order in which they were made. There are none on other systems, and none in memory. */
export function* readMounts(fs: FileSystem): Task<Mount[]> {
  if (!fs.isDisk || process.platform !== 'linux') return [];
  const table = yield* attempt(readAll({ fs, path: '/proc/self/mountinfo' }));
  if (!table) return [];
  const lines = decodeName(table).trimEnd().split('\n');
  return lines.map((line) => {
    const [, , device = '', root, point] = line.split(' ');
    const origin = / - fuse(?:\.bindfs)? (\/\S*)/.exec(line)?.[1];
    return { device, root: unescaped(root), point: unescaped(point), origin: origin && unescaped(origin) };
  });
}

function moved(path: string, from: string, to: string): string[] {
  const segments = segmentsBelow(POSIX, from, path);
  return segments ? [nodePath.posix.join(to, ...segments)] : [];
}

/** The other paths by which the mounts lead to a real path. */
export function otherNames(mounts: readonly Mount[], path: string): string[] {
  const holding = mounts.filter(({ point }) => segmentsBelow(POSIX, point, path));
  const own = holding.sort((left, right) => left.point.length - right.point.length).at(-1);
  if (!own) return [];
  const [onDevice = ''] = moved(path, own.point, own.root);
  return mounts.flatMap((mount) => {
    if (mount === own) return mount.origin ? moved(onDevice, '/', mount.origin) : [];
    if (mount.device === own.device) return moved(onDevice, mount.root, mount.point);
    return mount.origin ? moved(path, mount.origin, mount.point) : [];
  });
}

/** The mount points at or below a real path. One that a later mount above it has hidden is not there any more. */
export function mountPointsWithin(mounts: readonly Mount[], path: string): string[] {
  const isHidden = ({ point }: Mount, index: number): boolean =>
    mounts.slice(index + 1).some((later) => later.point !== '/' && point.startsWith(`${later.point}/`));
  const within = mounts.filter((mount, index) => segmentsBelow(POSIX, path, mount.point) && !isHidden(mount, index));
  return within.map(({ point }) => point);
}
