import { type AttributeOptions, changeMode, changeOwner, changeTimes } from '../files/attributes.js';
import { readAttributes, removeAttribute, setAttribute } from '../files/extended-attributes.js';
import { bytesOf } from '../hash/encodings.js';
import { Transferring } from './transferring.js';

/** Permissions, owners, times and extended attributes. */
export abstract class Attributes extends Transferring {
  /**
   * Sets the permissions, from a number or from text as GNU `chmod` takes it.
   *
   * @example
   * Path.of('notes.txt').chmod(0o666).chmod('u+x,go-w').mode().toString(8); // => '744'
   * @category Attributes
   */
  chmod(mode: number | string, options: AttributeOptions = {}): this {
    return this.change(changeMode(this.place, mode, options));
  }

  /**
   * Sets the owner and group by number; -1 keeps one as it is.
   *
   * @example
   * Path.of('notes.txt').chown(process.getuid(), -1).isOwned(); // => true
   * @category Attributes
   */
  chown(uid: number, gid: number, options: AttributeOptions = {}): this {
    return this.change(changeOwner(this.place, uid, gid, options));
  }

  /**
   * Sets the times of access and modification. A number is in seconds since 1970, as in `node:fs`.
   *
   * @example
   * Path.of('notes.txt').utimes(0, new Date('2020-02-02')).mtime(); // => 2020-02-02T00:00:00.000Z
   * @category Attributes
   */
  utimes(atime: Date | number, mtime: Date | number, options: AttributeOptions = {}): this {
    return this.change(changeTimes(this.place, atime, mtime, options));
  }

  /**
   * The extended attributes, sorted by name. Needs the package `@napi-rs/xattr`.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').xattrs().get('user.tag').toString(); // => 'red'
   * @category Attributes
   */
  xattrs(): Map<string, Buffer> {
    return this.run(readAttributes(this.place));
  }

  /**
   * Sets an extended attribute. On Linux, ordinary users' names start with `user.`.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').xattrs().has('user.tag'); // => true
   * @category Attributes
   */
  setXattr(name: string, value: string | Uint8Array): this {
    return this.change(setAttribute(this.place, name, bytesOf(value, this.path)));
  }

  /**
   * Removes an extended attribute, which must exist.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').removeXattr('user.tag').xattrs().has('user.tag'); // => false
   * @category Attributes
   */
  removeXattr(name: string): this {
    return this.change(removeAttribute(this.place, name));
  }
}
