// The Node programs that the benchmark times: `node programs.js NAME ARGUMENT…`. Each loads only what it uses.
import { inProcess, repeat } from './in-process.js';

const pathsum = () => import('../../dist/index.js');
const fs = process.getBuiltinModule('node:fs');
const page = 'some text\n'.repeat(400);
const joins = 1_000_000;
const names = Array.from({ length: 1000 }, (_, index) => `name${index}`);

const megabytes = () => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);

const pathOf = async (text) => (await pathsum()).Path.of(text);
const crawler = async (directory) => new (await import('fdir')).fdir().withFullPaths().withDirs().crawl(directory);

/** A call on one path, many times over. */
const often = (times, call) => async (text) => {
  const path = await pathOf(text);
  return inProcess(
    5,
    repeat(times, () => call(path)),
  );
};

async function count(values) {
  let total = 0;
  for await (const value of values) total += value ? 1 : 0;
  return total;
}

function digestByHand(directory) {
  const sha = (data) => process.getBuiltinModule('node:crypto').createHash('sha256').update(data).digest('hex');
  const line = (name) => `${sha(fs.readFileSync(`${directory}/${name}`))}  ${name}\n`;
  return sha(fs.readdirSync(directory).sort().map(line).join(''));
}

const programs = {
  digestWith: async (directory, options) =>
    (await pathOf(directory)).digest({ symlinks: 'skip', ...JSON.parse(options) }).files.size,
  async digestExcluding(directory) {
    const exclude = Array.from({ length: 20_000 }, (_, index) =>
      index % 2 ? `name${index}.txt` : `some/dir${index}/file`,
    );
    return (await pathOf(directory)).digest({ symlinks: 'skip', exclude }).files.size;
  },
  copy: async (source, destination) => (await pathOf(source)).copyTo(destination),
  copyAsync: async (source, destination) => (await pathOf(source)).async.copyTo(destination),
  copyRenaming: async (source, destination) =>
    (await pathOf(source)).copyTo(destination, { rename: (path) => path.replace(/\.c$/, '.renamed') }),
  runIfChanged: async (directory, stamp) =>
    (await pathOf(directory)).runIfChanged({ inputs: '.', stamp, symlinks: 'skip' }, () => {}),
  hashByHand(directory) {
    const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
    for (const name of fs.readdirSync(directory).sort()) {
      hash.update(name).update(fs.readFileSync(`${directory}/${name}`));
    }
    return hash.digest('hex');
  },
  remove: async (directory) => (await pathOf(directory)).remove(),
  removeAsync: async (directory) => (await pathOf(directory)).async.remove(),
  walk: often(1, (path) => [...path.walk()].length),
  walkAsync: often(1, (path) => count(path.async.walk())),
  // fdir lists the directory itself too.
  fdir: (directory) => crawler(directory).then((crawl) => inProcess(5, () => crawl.sync().length - 1)),
  fdirAsync: (directory) =>
    crawler(directory).then((crawl) => inProcess(5, async () => (await crawl.withPromise()).length - 1)),
  async readdirp(directory) {
    const { readdirp } = await import('readdirp');
    // Without this filter it would enter a link to a directory.
    const directoryFilter = ({ dirent }) => !dirent.isSymbolicLink();
    return inProcess(5, () => count(readdirp(directory, { type: 'all', directoryFilter })));
  },
  globAsync: often(1, async (path) => (await path.async.glob('**/*.c', { type: 'file' })).length),
  async tinyglobbyAsync(cwd) {
    const { glob } = await import('tinyglobby');
    return inProcess(5, async () => (await glob('**/*.c', { cwd, followSymbolicLinks: false })).length);
  },
  read: often(10_000, (path) => path.read().length),
  readFileSync: often(10_000, ({ path }) => fs.readFileSync(path, 'utf8').length),
  write: often(10_000, (path) => void path.write(page)),
  writeFileSync: often(10_000, ({ path }) => fs.writeFileSync(path, page)),
  exists: (directory) => often(20_000, (path) => path.exists())(`${directory}/missing`),
  existsSync: (directory) => often(20_000, ({ path }) => fs.existsSync(path))(`${directory}/missing`),
  copyOver: often(2000, (path) => void path.copyTo(`${path}.copy`, { overwrite: true })),
  async copyOverWithFsExtra(file) {
    const { copySync } = (await import('fs-extra')).default;
    return often(2000, ({ path }) => copySync(path, `${path}.copy`))(file);
  },
  readJson: often(1, (path) => path.readJson().length),
  async readJsonSync(file) {
    const { readJsonSync } = (await import('fs-extra')).default;
    return inProcess(5, () => readJsonSync(file).length);
  },
  lines: often(1, (path) => count(path.async.lines())),
  readline: often(1, ({ path }) =>
    count(
      process
        .getBuiltinModule('node:readline')
        .createInterface({ input: fs.createReadStream(path), crlfDelay: Infinity }),
    ),
  ),
  async load(file) {
    const path = await pathOf(file);
    const outcome = await inProcess(1, () =>
      path.async.load().then(
        () => 'read',
        ({ code }) => code,
      ),
    );
    return `${outcome} ${megabytes()}`;
  },
  async verifyList(file) {
    const list = await pathOf(file);
    try {
      list.parent.verify(list);
      return `read ${megabytes()}`;
    } catch (error) {
      return `${error.code} ${megabytes()}`;
    }
  },
  async reverseJson(file) {
    const path = await pathOf(file);
    path.rewriteJson((list) =>
      list.toReversed().map((item) => (item.id === undefined ? item : { ...item, on: !item.on })),
    );
    return `written ${megabytes()}`;
  },
  async writeSharedYaml(file) {
    const path = await pathOf(file);
    const tags = ['a', 'b'];
    path.withExt('.yml').writeYaml(path.readJson().map((id) => ({ id, tags })));
    return `written ${megabytes()}`;
  },
  async writeStream(file) {
    function* chunks() {
      for (let left = 5 * 2 ** 14; left > 0; left--) yield Buffer.alloc(2 ** 16, left);
    }
    const path = await (
      await pathOf(file)
    ).async.write(process.getBuiltinModule('node:stream').Readable.from(chunks()));
    if (path.size() !== 5 * 2 ** 30) throw new Error('the file is not whole');
    path.remove();
    return megabytes();
  },
  async digest(directory, cache) {
    return (await pathsum()).Path.of(directory).digest({ symlinks: 'skip', cache }).hex;
  },
  async digestAsync(directory) {
    return (await (await pathsum()).Path.of(directory).async.digest({ symlinks: 'skip' })).hex;
  },
  async mirror(source, destination, cache) {
    const { copied, deleted, renamed } = (await pathsum()).Path.of(destination).mirrorFrom(source, { cache });
    return `${copied.size} ${deleted.size} ${renamed.length}`;
  },
  async changes(older, newer) {
    return (await pathsum()).Path.of(newer).changesRelativeTo(older).hasChanges();
  },
  async glob(directory) {
    return (await pathsum()).Path.of(directory).glob('**/*.c', { type: 'file' }).length;
  },
  async tinyglobby(directory) {
    const { globSync } = await import('tinyglobby');
    const options = { cwd: directory, followSymbolicLinks: false };
    return globSync('**/*.c', options).length;
  },
  async join() {
    const base = (await pathsum()).Path.of('/usr/local');
    let total = 0;
    for (let index = 0; index < joins; index++) {
      total += base.join(names[index % 1000], 'file.txt').parent.basename.length;
    }
    return total;
  },
  joinWithNode() {
    const { basename, dirname, join } = process.getBuiltinModule('node:path');
    let total = 0;
    for (let index = 0; index < joins; index++) {
      total += basename(dirname(join('/usr/local', names[index % 1000], 'file.txt'))).length;
    }
    return total;
  },
  async small(directory) {
    const path = (await pathsum()).Path.of(directory);
    return inProcess(
      5,
      repeat(200, () => path.digest().hex),
    );
  },
  digestByHand,
  smallByHand: (directory) =>
    inProcess(
      5,
      repeat(200, () => digestByHand(directory)),
    ),
  async folderHash(directory) {
    return (await (await import('folder-hash')).hashElement(directory, { algo: 'sha256', encoding: 'hex' })).hash;
  },
  async dirCompare(older, newer) {
    return !(await import('dir-compare')).compareSync(older, newer, { compareContent: true, skipSymlinks: true }).same;
  },
  async copySync(source, destination) {
    (await import('fs-extra')).default.copySync(source, destination, { preserveTimestamps: true });
    return 'copied';
  },
  async longestPause(directory) {
    const { Path } = await pathsum();
    let [longest, last] = [0, performance.now()];
    const note = () => ([longest, last] = [Math.max(longest, performance.now() - last), performance.now()]);
    const timer = setInterval(note, 1);
    await Path.of(directory).async.digest();
    note();
    clearInterval(timer);
    return Math.round(longest);
  },
  async memory(path) {
    const { Path } = await pathsum();
    Path.of(path).digest();
    return megabytes();
  },
};

const [name, ...operands] = process.argv.slice(2);
console.log(String(await programs[name](...operands)));
