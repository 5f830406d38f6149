// A model of a tree, and what each action of a plan does to it. It shares no code with the executor, and it refuses an
// action that a real disk would refuse or that would reach behind a link.
import { posix } from 'node:path';
import { expect } from 'vitest';

/** Makes a drawn tree on a memfs. */
export function plantNodes(fs, root, tree, directoryOwner) {
  const firstNames = new Map();
  fs.mkdirSync(root, { recursive: true });
  for (const [relative, node] of Object.entries(tree)) {
    const path = `${root}/${relative}`;
    fs.mkdirSync(node.directory ? path : posix.dirname(path), { recursive: true });
    if (directoryOwner) fs.chownSync(posix.dirname(path), directoryOwner, directoryOwner);
    if (node.link) fs.symlinkSync(node.link, path);
    else if (firstNames.has(node.shared)) fs.linkSync(firstNames.get(node.shared), path);
    else if (!node.directory) fs.writeFileSync(path, node.text, { mode: node.mode ?? 0o644 });
    if (node.shared) firstNames.set(node.shared, path);
    if (node.owner) fs.chownSync(path, node.owner, node.owner);
  }
}

/** A map from each path below `root` to its node. The names of one file share one node. */
export function readModel(fs, root) {
  const model = new Map();
  const files = new Map();
  function visit(relative) {
    const path = posix.join(root, relative);
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) {
      model.set(relative, { link: fs.readlinkSync(path) });
    } else if (stats.isFile()) {
      const node = { text: fs.readFileSync(path, 'utf8'), mode: stats.mode & 0o777, owner: stats.uid };
      if (!files.has(stats.ino)) files.set(stats.ino, node);
      model.set(relative, files.get(stats.ino));
    } else {
      model.set(relative, { directory: true, owner: stats.uid });
      for (const name of fs.readdirSync(path)) visit(relative === '' ? name : `${relative}/${name}`);
    }
  }
  if (fs.existsSync(root)) visit('');
  return model;
}

const parentOf = (path) => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** Applies the phases of a plan to `model`. `sourceAt(spelling)` gives the source's node, through links if followed. */
export function applyToModel(plan, model, sourceAt, { owners, permissions }) {
  const self = process.getuid();
  const written = new Set();
  const taken = new Map();

  function copyOf({ entry, old, donor }) {
    const source = sourceAt(entry.spelling);
    const replaced = old && model.get(old.spelling);
    const modeWithout = replaced?.mode ?? source.mode & 0o666 & ~process.umask();
    const ownerWithout = replaced?.owner ?? (old ? undefined : taken.get(donor)?.owner) ?? self;
    return {
      text: source.text,
      mode: permissions === false ? modeWithout : source.mode,
      owner: owners ? source.owner : ownerWithout,
    };
  }

  function put(write, node) {
    expect(model.has(write.spelling), 'whether a write replaces something').toBe(write.old !== undefined);
    expect(model.get(write.spelling)?.directory).toBeUndefined();
    model.set(write.spelling, node);
    written.add(write.path);
  }

  function take({ donor, entry }) {
    expect(model.get(donor.spelling).text, 'what a donor holds').toBe(sourceAt(entry.spelling).text);
    expect([...model.values()].filter((node) => node === model.get(donor.spelling))).toHaveLength(1);
    taken.set(donor, model.get(donor.spelling));
  }

  const effects = {
    unlock: () => expect.fail('no directory is read-only'),
    stage: ({ write }) => expect(model.get(write.existingDirectory.spelling).directory).toBe(true),
    takeDonor: ({ write }) => take(write),
    makeDirectory({ spelling, from }) {
      expect(model.has(spelling)).toBe(false);
      model.set(spelling, { directory: true, owner: owners ? (sourceAt(from)?.owner ?? self) : self });
    },
    setOwner({ spelling, from }) {
      expect(model.get(spelling).directory).toBe(true);
      model.set(spelling, { directory: true, owner: sourceAt(from).owner });
    },
    copy(write) {
      if (!written.has(write.path)) put(write, copyOf(write));
    },
    symlink: (write) => put(write, { link: sourceAt(write.entry.spelling).link }),
    setAttributes(write) {
      expect(model.get(write.spelling).text).toBe(sourceAt(write.entry.spelling).text);
      put(write, copyOf(write));
    },
    reuse(write) {
      expect(taken.has(write.donor), 'whether the donor was taken in time').toBe(true);
      put(write, copyOf(write));
    },
    rename(write) {
      take(write);
      put(write, copyOf(write));
      model.delete(write.donor.spelling);
    },
    hardLink(write) {
      const leader = model.get(write.leader.spelling);
      expect(leader.text, 'what a leader holds').toBe(sourceAt(write.entry.spelling).text);
      put(write, leader);
    },
    unlink({ spelling, entry }) {
      expect(model.get(spelling)?.directory).toBeUndefined();
      expect(model.delete(spelling) || taken.has(entry)).toBe(true);
    },
    unlinkIfVanished: ({ spelling }) => expect(model.has(spelling)).toBe(true),
    removeDirectory({ spelling }) {
      expect([...model.keys()].filter((path) => path.startsWith(`${spelling}/`))).toEqual([]);
      expect(model.get(spelling).directory).toBe(true);
      model.delete(spelling);
    },
  };

  for (const action of plan.phases.flatMap(({ actions }) => actions)) {
    const touchesItsPath = action.spelling !== '' && !('write' in action);
    if (touchesItsPath) {
      expect(model.get(parentOf(action.spelling))?.directory, `the parent of ${action.path}`).toBe(true);
    }
    effects[action.type](action);
  }
}

/** The model as plain data, in which each file names the first of its hard links. */
export function described(model) {
  const paths = [...model.keys()].sort();
  const firstName = (node) => paths.find((path) => model.get(path) === node);
  return Object.fromEntries(paths.map((path) => [path, { ...model.get(path), firstName: firstName(model.get(path)) }]));
}
