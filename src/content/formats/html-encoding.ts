// The encoding that an HTML file declares.
import type { DefaultTreeAdapterTypes as Tree } from 'parse5';
import { buffer } from '../../builtins.js';
import { isKnownEncoding, webEncoding, WEB_1252 } from '../encoding.js';
import { type HtmlLimits, parsePage } from './html-parser.js';

/** Browsers know these and refuse them. Their text is valid UTF-8, so it would be misread without a word. */
const REFUSED_LABEL = /^(?:csiso2022kr|hz-gb-2312|iso-2022-(?:kr|cn|cn-ext))$/i;
const LOOSE_DECLARATION = /<meta\s[^>]*charset\s*=\s*["']?([\w.:-]+)/i;

/** The standard's name for a label, by which Latin-1 and ASCII mean windows-1252. An unknown one counts for nothing. */
function standardEncoding(label: string): string | undefined {
  if (REFUSED_LABEL.test(label)) return label;
  const name = /^x-user-defined$/i.test(label) ? 'windows-1252' : webEncoding(label);
  return name === 'windows-1252' ? WEB_1252 : name;
}

function* elementsOf(node: Tree.ParentNode): Generator<Tree.Element> {
  for (const child of node.childNodes) {
    if (!('tagName' in child)) continue;
    yield child;
    yield* elementsOf(child);
  }
}

function labelOf({ tagName, attrs }: Tree.Element): string | undefined {
  if (tagName !== 'meta') return undefined;
  const value = (name: string): string | undefined => attrs.find((attribute) => attribute.name === name)?.value;
  const content = value('http-equiv')?.toLowerCase() === 'content-type' ? value('content') : undefined;
  return value('charset') ?? /charset\s*=\s*["']?([^\s"';]+)/i.exec(content ?? '')?.[1];
}

/** The first `<meta>` element that names an encoding. A browser looks on after 1024 bytes, as far as the head goes. */
function standardDeclaration(bytes: Buffer, limits: HtmlLimits): string | undefined {
  const start = bytes.toString('latin1', 0, 2 ** 16);
  const searchEnd = Math.max(1024, start.search(/<body|$/i));
  const lastMention = start.toLowerCase().lastIndexOf('charset', searchEnd);
  if (lastMention < 0) return undefined;
  for (const element of elementsOf(parsePage(start.slice(0, lastMention + 200), limits))) {
    const label = labelOf(element);
    const encoding = label && standardEncoding(label);
    if (encoding) return encoding;
  }
  return undefined;
}

/** A declaration that a browser ignores, such as `charset=cp850`, still counts for a file that is not valid UTF-8. */
export function declaredEncoding(bytes: Buffer, limits: HtmlLimits): string | undefined {
  const standard = standardDeclaration(bytes, limits);
  if (standard !== undefined || buffer.isUtf8(bytes)) return standard;
  const label = LOOSE_DECLARATION.exec(bytes.toString('latin1', 0, 1024))?.[1];
  return label !== undefined && isKnownEncoding(label) ? label : undefined;
}
