import { fs } from '../builtins.js';
import { hasModeBit, isAllowed, testStat } from '../files/status.js';
import { Questions } from './questions.js';

function isOwnGroup(group: number): boolean {
  return process.getegid?.() === group || (process.getgroups?.().includes(group) ?? false);
}

/** Questions about who may do what. A missing path answers `false`. */
export abstract class Permissions extends Questions {
  /**
   * Whether this user may read it.
   *
   * @example
   * Path.of('notes.txt').isReadable(); // => true
   * @category Questions
   */
  isReadable(): boolean {
    return this.run(isAllowed(this.place, fs.constants.R_OK));
  }

  /**
   * Whether this user may write to it.
   *
   * @example
   * Path.of('notes.txt').isWritable(); // => true
   * @category Questions
   */
  isWritable(): boolean {
    return this.run(isAllowed(this.place, fs.constants.W_OK));
  }

  /**
   * Whether this user may run the file, or enter the directory. On Windows, whether it exists.
   *
   * @example
   * Path.of('notes.txt').isExecutable(); // => false
   * @category Questions
   */
  isExecutable(): boolean {
    return this.run(isAllowed(this.place, fs.constants.X_OK));
  }

  /**
   * Whether its permissions let everyone read it.
   *
   * @example
   * Path.of('notes.txt').chmod(0o600).isWorldReadable(); // => false
   * @category Questions
   */
  isWorldReadable(): boolean {
    return this.run(hasModeBit(this.place, 0o004));
  }

  /**
   * Whether its permissions let everyone write to it.
   *
   * @example
   * Path.of('notes.txt').chmod('o+w').isWorldWritable(); // => true
   * @category Questions
   */
  isWorldWritable(): boolean {
    return this.run(hasModeBit(this.place, 0o002));
  }

  /**
   * Whether it belongs to the effective user. On Windows, whether it exists.
   *
   * @example
   * Path.of('notes.txt').isOwned(); // => true
   * @category Questions
   */
  isOwned(): boolean {
    return this.run(testStat(this.place, ({ uid }) => uid === (process.geteuid?.() ?? uid)));
  }

  /**
   * Whether it belongs to one of this process's groups. Never on Windows.
   *
   * @example
   * Path.of('notes.txt').isGroupOwned(); // => true
   * @category Questions
   */
  isGroupOwned(): boolean {
    return this.run(testStat(this.place, ({ gid }) => isOwnGroup(gid)));
  }

  /**
   * Whether the set-user-id bit is set.
   *
   * @example
   * Path.of('notes.txt').chmod('u+s').isSetuid(); // => true
   * @category Questions
   */
  isSetuid(): boolean {
    return this.run(hasModeBit(this.place, 0o4000));
  }

  /**
   * Whether the set-group-id bit is set.
   *
   * @example
   * Path.of('site').chmod('g+s').isSetgid(); // => true
   * @category Questions
   */
  isSetgid(): boolean {
    return this.run(hasModeBit(this.place, 0o2000));
  }

  /**
   * Whether the sticky bit is set.
   *
   * @example
   * Path.of('site').chmod('+t').isSticky(); // => true
   * @category Questions
   */
  isSticky(): boolean {
    return this.run(hasModeBit(this.place, 0o1000));
  }
}
