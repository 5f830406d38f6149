// Seeded changes of the kinds that editors, build tools and version control make.
import { dirname } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';

const NAMES = ['a', 'b', 'c', 'x.log'];
const TEXTS = ['', 'one', 'two', 'three', 'four'];
const RULES = ['', '*.log', 'a', 'b/', '*.log\n!a/x.log', '/c'];

export function seeded(seed) {
  let state = seed;
  function below(limit) {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % limit;
  }
  const pick = (list) => list[below(list.length)];
  /** Each of the options, with a chance of one in three. */
  const some = (options) => Object.fromEntries(Object.entries(options).filter(() => below(3) === 0));
  return { below, pick, some };
}

/** `top` holds the tree under the name `tree`, which is a link to the real one. */
function changesIn(fs, top, { below, pick }) {
  const root = `${top}/tree`;
  const anyPath = () => `${root}/${Array.from({ length: 1 + below(3) }, () => pick(NAMES)).join('/')}`;
  const remove = (path) => fs.rmSync(path, { recursive: true, force: true });
  let count = 0;

  function write(path, text = pick(TEXTS)) {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, text);
  }

  function fill(directory) {
    for (let file = 0; file < 4; file++) write(`${directory}/${pick(['a', 'b'])}/${pick(['a', 'b'])}/${pick(NAMES)}`);
  }

  return {
    write: () => write(anyPath()),
    append: () => fs.appendFileSync(anyPath(), '+'),
    remove: () => remove(anyPath()),
    rename: () => fs.renameSync(anyPath(), anyPath()),
    chmod: (path = anyPath()) => fs.lstatSync(path).isFile() && fs.chmodSync(path, pick([0o644, 0o755])),
    touch: (path = anyPath()) => fs.lstatSync(path).isFile() && fs.utimesSync(path, 1000, 1000 + below(1000)),
    link: () => fs.symlinkSync(`nowhere/${pick(NAMES)}`, anyPath()),
    hardLink: (path = anyPath()) => fs.lstatSync(path).isFile() && !fs.__vol && fs.linkSync(path, anyPath()),
    makeDirectory: () => fs.mkdirSync(anyPath(), { recursive: true }),
    fill: () => fill(anyPath()),
    ignore: () => write(`${dirname(anyPath())}/.gitignore`, pick(RULES)),
    save(path = anyPath()) {
      write(`${path}.new`);
      fs.renameSync(`${path}.new`, path);
    },
    makeAnew(path = anyPath()) {
      remove(path);
      fill(path);
    },
    moveOut: () => fs.renameSync(anyPath(), `${top}/outside-${count++}`),
    moveIn(path = `${top}/outside-${count++}`) {
      fill(path);
      fs.renameSync(path, anyPath());
    },
    replaceRoot() {
      if (below(4) > 0) return;
      const real = fs.realpathSync(root);
      remove(real);
      fill(real);
    },
    switchRoot() {
      if (below(4) > 0) return;
      const name = `version-${count++}`;
      fill(`${top}/${name}`);
      fs.unlinkSync(root);
      fs.symlinkSync(name, root);
    },
  };
}

/** Makes `count` changes, with pauses that let a watcher's looks fall in between. */
export async function storm(fs, top, random, count) {
  const changes = changesIn(fs, top, random);
  for (let number = 0; number < count; number++) {
    try {
      changes[random.pick(Object.keys(changes))]();
    } catch (error) {
      // Most paths that are drawn do not suit the change.
      if (!error.code) throw error;
    }
    const pause = random.pick([undefined, undefined, 0, 0, 2, 7]);
    if (pause === 0) await setImmediate();
    else if (pause !== undefined) await setTimeout(pause);
  }
}
