import type { Stats } from 'node:fs';
import { type FileType, typeOf } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { mapTask, type Task } from '../io/task.js';
import { Permissions } from './permissions.js';

function factOf<Fact>({ fs, path }: Place, pick: (stats: Stats) => Fact): Task<Fact> {
  return mapTask(fs.stat(path), pick);
}

/** What the file system knows. Each call asks anew, and throws if the path is missing. */
export abstract class Facts extends Permissions {
  /**
   * Node's `Stats` of what the path leads to.
   *
   * @example
   * Path.of('latest').stat().isFile(); // => true
   * @category Facts
   */
  stat(): Stats {
    return this.run(this.place.fs.stat(this.path));
  }

  /**
   * Node's `Stats` of the entry itself, even if it is a link.
   *
   * @example
   * Path.of('latest').lstat().isFile(); // => false
   * @category Facts
   */
  lstat(): Stats {
    return this.run(this.place.fs.lstat(this.path));
  }

  /**
   * What the entry itself is. A link is not followed.
   *
   * @example
   * Path.of('latest').type(); // => 'symlink'
   * @category Facts
   */
  type(): FileType {
    return this.run(mapTask(this.place.fs.lstat(this.path), typeOf));
  }

  /**
   * The size in bytes.
   *
   * @example
   * Path.of('notes.txt').size(); // => 14
   * @category Facts
   */
  size(): number {
    return this.run(factOf(this.place, (stats) => stats.size));
  }

  /**
   * The permissions, without the bits that tell the type.
   *
   * @example
   * Path.of('notes.txt').chmod('u=rw,go=').mode().toString(8); // => '600'
   * @category Facts
   */
  mode(): number {
    return this.run(factOf(this.place, (stats) => stats.mode & 0o7777));
  }

  /**
   * When it was last read, as far as the file system keeps track.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).atime(); // => 1970-01-01T00:00:01.000Z
   * @category Facts
   */
  atime(): Date {
    return this.run(factOf(this.place, (stats) => stats.atime));
  }

  /**
   * When its contents last changed.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).mtime(); // => 1970-01-01T00:00:02.000Z
   * @category Facts
   */
  mtime(): Date {
    return this.run(factOf(this.place, (stats) => stats.mtime));
  }

  /**
   * When its contents or attributes last changed.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).ctime().getFullYear() > 1970; // => true
   * @category Facts
   */
  ctime(): Date {
    return this.run(factOf(this.place, (stats) => stats.ctime));
  }

  /**
   * When it was made. A file system that does not know gives 1970 or the {@link ctime}.
   *
   * @example
   * Path.of('notes.txt').birthtime() instanceof Date; // => true
   * @category Facts
   */
  birthtime(): Date {
    return this.run(factOf(this.place, (stats) => stats.birthtime));
  }
}
