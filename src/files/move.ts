import { hasCode } from '../errors.js';
import { readDirectory } from '../io/directory.js';
import { above, nameOf, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { checkTransfer, copyThen, putInPlace, replaceWith, type TransferOptions } from './copy.js';
import { entryAt, refuseProtected, remove } from './remove.js';
import { identityOf, isSameFile, isSameIdentity } from './status.js';

/** Whether `to` is only another spelling of `from`, on a file system that folds letter case or Unicode forms. */
function* isRespelling(from: Place, to: Place): Task<boolean> {
  if (!isSameIdentity(yield* identityOf(from, false), yield* identityOf(to, false))) return false;
  if (!(yield* isSameFile(above(from), above(to)))) return false;
  return !(yield* readDirectory(above(to))).some(({ name }) => name === nameOf(to));
}

export function* move(source: Place, destination: Place, options: TransferOptions): Task<void> {
  const [from, to] = [entryAt(source), entryAt(destination)];
  yield* refuseProtected(from);
  if (yield* isRespelling(from, to)) return yield* to.fs.rename(from.path, to.path);
  const existing = yield* checkTransfer(from, to, options);
  if (existing) yield* refuseProtected(to);
  const finish = (entry: Place): Task<void> => (existing ? replaceWith(entry, to) : putInPlace(entry, to, false));
  if (from.fs.backend === to.fs.backend) {
    try {
      return yield* finish(from);
    } catch (error) {
      if (!hasCode(error, 'EXDEV')) throw error;
    }
  }
  yield* copyThen(from, to, finish);
  yield* remove(from);
}
