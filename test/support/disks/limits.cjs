// Traits of disks that number inodes in their own way, or lack a call.
const fs = require('node:fs');
const { dirname } = require('node:path');
const { look, refusal } = require('./model.cjs');

/** Changes the inode in each status of the modelled device. */
function renumbering(change) {
  const devices = new Map();
  return ({ name, root }, proceed) => {
    const stats = proceed();
    if (!['stat', 'lstat', 'fstat'].includes(name) || !stats) return stats;
    if (!devices.has(root)) devices.set(root, look(root).dev);
    if (Number(stats.dev) !== devices.get(root)) return stats;
    const inode = change(BigInt(stats.ino));
    stats.ino = typeof stats.ino === 'bigint' ? BigInt.asIntN(64, inode) : Number(inode);
    return stats;
  };
}

const refusing =
  (code, ...names) =>
  ({ name, parameters }, proceed) => {
    if (names.includes(name)) throw refusal(code, name, parameters[name === 'symlink' ? 1 : 0]);
    return proceed();
  };

/** The error in unlink(2) calls it "silly renamed": NFS keeps a removed file under another name while it is open. */
const keepsOpenFile =
  (isOpen) =>
  ({ name, parameters: [path] }, proceed) => {
    if (name !== 'unlink' || !isOpen(path)) return proceed();
    fs.renameSync(path, `${dirname(path)}/.nfs000000000123456700000001`);
  };

module.exports = {
  /** A file's number on NTFS has 64 bits, which a double rounds (nodejs/node#12115). Here 2,048 round to one. */
  largeInodes: renumbering((inode) => inode + (0x9123n << 48n)),
  /** WebDAV and SSHFS drives on Windows give every file the number 0 (winfsp/sshfs-win#162). */
  noInodes: renumbering(() => 0n),
  /** link(2) and symlink(2) give EPERM on a file system that has no such links. */
  noLinks: refusing('EPERM', 'link', 'symlink'),
  /** chown(2) gives EPERM to whoever lacks the privilege, as root does on a share that maps it to a guest. */
  noChown: refusing('EPERM', 'chown', 'lchown', 'fchown'),
  /** The system's `realpath` fails on a drive that Windows' mount manager does not know (nodejs/node#6861). */
  noRealpath: refusing('EISDIR', 'realpath'),
  /** For the codes that link(2) does not list for this, such as Android's EACCES. */
  noHardLinks: (code) => refusing(code, 'link'),
  keepsOpenFile,
};
