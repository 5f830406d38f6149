// Wraps the calls of node:fs itself. Unlike a file system given to `withFs`, this leaves the shortcuts and the workers
// on, so a test meets the code that users run. It must be loaded before the first async call, which loads fs-extra.
const fs = require('node:fs');

const READING = ['lstat', 'stat', 'fstat', 'readdir', 'readlink', 'open', 'read'];
const CHANGING = ['mkdir', 'write', 'rename', 'link', 'symlink', 'unlink', 'rmdir', 'fsync'];
const SETTING = ['chmod', 'fchmod', 'chown', 'fchown', 'utimes', 'futimes'];

exports.CHANGING = CHANGING;

/** `before(syscall, parameters)` runs ahead of each call, sync or async. If it gives an error, the call fails with it. */
exports.wrapCalls = function wrapCalls(before) {
  for (const syscall of [...READING, ...CHANGING, ...SETTING]) {
    const blocking = fs[`${syscall}Sync`];
    const withCallback = fs[syscall];
    fs[`${syscall}Sync`] = (...parameters) => {
      const error = before(syscall, parameters);
      if (error) throw error;
      return blocking(...parameters);
    };
    fs[syscall] = (...parameters) => {
      const error = before(syscall, parameters);
      if (error) process.nextTick(parameters.at(-1), error);
      else withCallback(...parameters);
    };
  }
};
