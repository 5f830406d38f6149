// Traits of NTFS, as libuv shows it.
const fs = require('node:fs');
const { dirname, resolve } = require('node:path');
const { look, refusal } = require('./model.cjs');

const isReadOnly = (stats) => stats?.isFile() && (stats.mode & 0o222) === 0;

/**
 * A rename does not replace a read-only file (ocaml/ocaml#14602). An unlink clears the attribute first, which all names
 * of the file share (libuv/libuv#327; since libuv/libuv#4318 only on disks without POSIX deletion).
 */
function readOnlyAttribute({ name, parameters }, proceed) {
  const [first, second] = parameters;
  if (name === 'rename' && look(first) && isReadOnly(look(second)) && look(first).ino !== look(second).ino) {
    throw Object.assign(refusal('EPERM', name, first), { dest: second });
  }
  const stats = name === 'unlink' ? look(first) : undefined;
  if (isReadOnly(stats)) fs.chmodSync(first, stats.mode | 0o200);
  return proceed();
}

/**
 * `fs__scandir` in libuv's src/win/fs.c lists each reparse point as a link, while `lstat` takes only true links for
 * links (nodejs/node#12737). Here, as in a OneDrive folder, every file and directory is a reparse point.
 */
function reparsePoints({ name, parameters }, proceed) {
  const result = proceed();
  if (name !== 'readdir' || !parameters[1]?.withFileTypes) return result;
  const asLink = { isFile: () => false, isDirectory: () => false, isSymbolicLink: () => true };
  return result.map((entry) => (entry.isFile() || entry.isDirectory() ? Object.assign(entry, asLink) : entry));
}

/** The file in which the kind of a link is noted. It lies beside the modelled directory. */
function noteOf(root, link) {
  const { ino, birthtimeNs } = look(link, { bigint: true });
  return `${root}.kinds/${ino}-${birthtimeNs}`;
}

/** `'file'`, `'dir'` or `'junction'`. A link that was not made through the model has the kind that suits it. */
function kindOf(root, link) {
  if (!look(link)?.isSymbolicLink()) return undefined;
  if (look(noteOf(root, link))) return fs.readFileSync(noteOf(root, link), 'utf8');
  return look(link, { follow: true })?.isDirectory() ? 'dir' : 'file';
}

function makeLink({ parameters: [given, path, type], root }, proceed) {
  if (typeof path !== 'string' || !path.startsWith('/') || !path.startsWith(root)) return proceed();
  const text = typeof given === 'string' ? given.replaceAll('\\', '/') : given;
  const target = resolve(dirname(path), String(text));
  const kind = type ?? (look(target, { follow: true })?.isDirectory() ? 'dir' : 'file');
  proceed([kind === 'junction' ? target : text, path]);
  fs.mkdirSync(`${root}.kinds`, { recursive: true });
  fs.writeFileSync(noteOf(root, path), kind);
}

function readLink({ parameters: [path], root }, proceed) {
  const stored = proceed();
  const ending = kindOf(root, path) === 'junction' ? '\\' : '';
  if (typeof stored === 'string') return stored.replaceAll('/', '\\') + ending;
  return Buffer.from(stored.toString('latin1').replaceAll('/', '\\') + ending, 'latin1');
}

/**
 * Node's documentation of `fs.symlink`: a link is for a file, for a directory, or a junction with an absolute target.
 * Without a type it is for a file if the target is missing. A link for a directory is a directory to `MoveFileEx`, which
 * replaces none (MicrosoftDocs/sdk-api#845).
 */
function linksWithKinds(call, proceed) {
  const { name, parameters, root } = call;
  const [first, second] = parameters;
  if (name === 'symlink') return makeLink(call, proceed);
  if (name === 'readlink') return readLink(call, proceed);
  if (name === 'rename' && look(first) && ['dir', 'junction'].includes(kindOf(root, second))) {
    if (look(first).ino !== look(second).ino) throw Object.assign(refusal('EPERM', name, first), { dest: second });
  }
  const isFileLink = ['stat', 'readdir'].includes(name) && kindOf(root, first) === 'file';
  if (isFileLink && look(first, { follow: true })?.isDirectory()) throw refusal('EPERM', name, first);
  return proceed();
}

/** Microsoft's page on `CreateSymbolicLink`: outside of Developer Mode it takes a privilege. A junction takes none. */
function noLinkPrivilege({ name, parameters }, proceed) {
  if (name === 'symlink' && parameters[2] !== 'junction') throw refusal('EPERM', name, parameters[1]);
  return proceed();
}

module.exports = { kindOf, linksWithKinds, noLinkPrivilege, readOnlyAttribute, reparsePoints };
