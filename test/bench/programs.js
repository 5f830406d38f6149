// The Node programs that the benchmark times: `node programs.js NAME ARGUMENT…`. Each loads only what it uses.
const pathsum = () => import('../../dist/index.js');
const fs = process.getBuiltinModule('node:fs');
const joins = 1_000_000;
const names = Array.from({ length: 1000 }, (_, index) => `name${index}`);

/** Prints the time of `work` alone, at its best of `rounds`. */
function inProcess(rounds, work) {
  let best = Infinity;
  let result;
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    result = work();
    best = Math.min(best, performance.now() - start);
  }
  console.log(`seconds ${best / 1000}`);
  return result;
}

const repeat = (times, work) => () => Array.from({ length: times }, work).at(-1);
const megabytes = () => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);

const programs = {
  async digest(directory, cache) {
    return (await pathsum()).Path.of(directory).digest({ symlinks: 'skip', cache }).hex;
  },
  async digestAsync(directory) {
    return (await (await pathsum()).Path.of(directory).async.digest({ symlinks: 'skip' })).hex;
  },
  async mirror(source, destination, cache) {
    const { copied, deleted } = (await pathsum()).Path.of(destination).mirrorFrom(source, { cache });
    return `${copied.size} ${deleted.size}`;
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
  smallByHand(directory) {
    const sha = (data) => process.getBuiltinModule('node:crypto').createHash('sha256').update(data).digest('hex');
    const line = (name) => `${sha(fs.readFileSync(`${directory}/${name}`))}  ${name}\n`;
    return inProcess(
      5,
      repeat(200, () => sha(fs.readdirSync(directory).sort().map(line).join(''))),
    );
  },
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
