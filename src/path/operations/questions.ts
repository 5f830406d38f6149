import { fs } from '../../builtins.js';
import {
  hasModeBit,
  hasSameContents,
  isAllowed,
  isBrokenSymlink,
  isEmpty,
  isMountpoint,
  isUpToDate,
  testStat,
} from '../../files/questions.js';
import { isOwnGroup, isSameFile } from '../../io/status.js';
import { argumentAt, at, type Tasks } from './operation.js';

/** Windows has no user ids, so there every file counts as the user's own. */
function isOwnUser(uid: number): boolean {
  return process.geteuid === undefined || process.geteuid() === uid;
}

/** Questions about what is there. A missing path answers `false`; any other failure throws. */
export const questions = {
  exists: (path) => testStat(at(path), () => true),
  isFile: (path) => testStat(at(path), (stats) => stats.isFile()),
  isDirectory: (path) => testStat(at(path), (stats) => stats.isDirectory()),
  isSocket: (path) => testStat(at(path), (stats) => stats.isSocket()),
  isFifo: (path) => testStat(at(path), (stats) => stats.isFIFO()),
  isBlockDevice: (path) => testStat(at(path), (stats) => stats.isBlockDevice()),
  isCharDevice: (path) => testStat(at(path), (stats) => stats.isCharacterDevice()),
  isSymlink: (path) => testStat(at(path), (stats) => stats.isSymbolicLink(), false),
  isBrokenSymlink: (path) => isBrokenSymlink(at(path)),
  isEmpty: (path) => isEmpty(at(path)),
  isMountpoint: (path) => isMountpoint(at(path)),
  isSameFile: (path, other) => isSameFile(at(path), argumentAt(path, other)),
  hasSameContents: (path, other) => hasSameContents(at(path), argumentAt(path, other)),
  isUpToDate(path, ...sources) {
    const places = sources.flat().map((source) => argumentAt(path, source));
    return isUpToDate(at(path), places);
  },
  isReadable: (path) => isAllowed(at(path), fs.constants.R_OK),
  isWritable: (path) => isAllowed(at(path), fs.constants.W_OK),
  isExecutable: (path) => isAllowed(at(path), fs.constants.X_OK),
  isOwned: (path) => testStat(at(path), ({ uid }) => isOwnUser(uid)),
  isGroupOwned: (path) => testStat(at(path), ({ gid }) => isOwnGroup(gid)),
  isWorldReadable: (path) => hasModeBit(at(path), 0o004),
  isWorldWritable: (path) => hasModeBit(at(path), 0o002),
  isSetuid: (path) => hasModeBit(at(path), 0o4000),
  isSetgid: (path) => hasModeBit(at(path), 0o2000),
  isSticky: (path) => hasModeBit(at(path), 0o1000),
} satisfies Partial<Tasks>;
