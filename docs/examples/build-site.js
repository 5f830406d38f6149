// node build-site.js SITE OUT
// Turns each Markdown page into HTML, copies all else, and leaves in OUT exactly the result.
import { Path } from 'pathsum';

const [site, out] = process.argv.slice(2).map((name) => Path.of(name));

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const render = (line) => (line.startsWith('# ') ? `<h1>${escape(line.slice(2))}</h1>` : `<p>${escape(line)}</p>`);

Path.withTempDir((stage) => {
  site.mirrorTo(stage, { exclude: '*.md', dot: false });
  for (const page of site.glob('**/*.md')) {
    const html = page.grep(/\S/).map(render).join('\n');
    page.relocate(site, stage, { ext: 'html' }).write(html, { parents: true });
  }
  // A page that came out the same is not written again, so it keeps its time.
  const { copied, deleted } = stage.mirrorTo(out.mkpath());
  console.log(`${copied.size} written, ${deleted.size} removed`);
});
