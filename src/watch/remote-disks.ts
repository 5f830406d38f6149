// The disks that send no events for what another machine or program does to them.
import { readMounts } from '../io/mounts.js';
import type { Place } from '../io/place.js';
import { realPlace } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { POSIX } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';

/** The numbers by which Linux names them. */
const REMOTE_TYPES = new Set([
  0x6969, // NFS
  0x517b, // SMB
  0xff534d42, // CIFS
  0xfe534d42, // SMB 2
  0x65735546, // FUSE, which includes virtiofs
  0x01021997, // 9p, which WSL 2 uses for the drives of Windows
  0x786f4256, // VirtualBox's shared folders
  0x00c36400, // Ceph
  0x5346414f, // AFS
  0x0bd00bd0, // Lustre
]);

function* isRemote({ fs, path }: Place): Task<boolean> {
  const status = yield* attempt(fs.statfs(path));
  return status !== undefined && REMOTE_TYPES.has(status.type >>> 0);
}

/** Whether the tree, or a mount in it that `enters` accepts, is known to send no events. */
export function* lacksEvents(root: Place, enters: (directory: string) => boolean): Task<boolean> {
  if (!root.fs.isDisk) return true;
  const real = yield* realPlace(root);
  if (process.platform === 'win32') return real.path.startsWith('\\\\');
  if (process.platform !== 'linux') return false;
  if (yield* isRemote(real)) return true;
  for (const { point } of yield* readMounts(root.fs)) {
    const path = segmentsBelow(POSIX, real.path, point)?.join('/');
    if (path && enters(path) && (yield* isRemote({ fs: root.fs, path: point }))) return true;
  }
  return false;
}
