// From XML to nodes in document order, with a check of its structure.
import { withLineFeeds } from '../text.js';
import { positionIn, syntaxError, tooDeep } from './format.js';
import { AMPERSAND, Entities } from './xml-entities.js';
import { type Fail, type RawAttribute, XmlScanner, type XmlToken } from './xml-tokens.js';

export interface XmlText {
  text: string;
  /** How it is written. White space in a reference or in CDATA is there on purpose, and that in plain text may be layout. */
  readonly form: 'plain' | 'reference' | 'cdata';
}

/** A processing instruction is one too, with `?` before its name. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: [name: string, value: string][];
  readonly children: (XmlElement | XmlText)[];
}

interface OpenElement {
  readonly element: XmlElement;
  readonly offset: number;
}

type TokenOf<Kind> = XmlToken & { kind: Kind };

const PSEUDO_ATTRIBUTE = /(?<!\S)([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

class TreeBuilder {
  private readonly document: XmlElement = { name: '', attributes: [], children: [] };
  private readonly open: OpenElement[] = [];
  private readonly entities: Entities;
  private hasRoot = false;
  private hasDoctype = false;

  constructor(
    private readonly text: string,
    private readonly path: string,
    private readonly maxDepth: number,
  ) {
    this.entities = new Entities(path, text.length);
  }

  run(): XmlElement {
    const fail: Fail = (reason, offset) => {
      throw syntaxError(this.path, 'XML', reason, ...positionIn(this.text, offset));
    };
    this.read(this.text, fail);
    if (!this.hasRoot) fail('it has no root element', this.text.length);
    return this.document;
  }

  private get current(): XmlElement {
    return this.open.at(-1)?.element ?? this.document;
  }

  /** Reads the document, or the text of an entity. Either must close the elements that it opens, and no others. */
  private read(text: string, fail: Fail): void {
    const scanner = new XmlScanner(text, fail);
    const depth = this.open.length;
    for (let token = scanner.next(); token; token = scanner.next()) {
      if (token.kind === 'open') this.openElement(token, fail);
      else if (token.kind === 'close') this.closeElement(token, depth, fail);
      else if (token.kind === 'instruction') this.addInstruction(token, fail);
      else if (token.kind === 'doctype') this.readDoctype(token, fail);
      else if (token.kind !== 'comment') this.readCharacters(token, fail);
    }
    const unclosed = this.open.length > depth ? this.open.at(-1) : undefined;
    if (unclosed) fail(`the element <${unclosed.element.name}> is never closed`, unclosed.offset);
  }

  private openElement({ name, attributes, isEmpty, offset }: TokenOf<'open'>, fail: Fail): void {
    if (this.open.length === 0 && this.hasRoot) fail(`<${name}> is a second root element`, offset);
    if (this.open.length >= this.maxDepth) throw tooDeep(this.path, this.maxDepth);
    this.hasRoot = true;
    const element = { name, attributes: this.readAttributes(attributes, fail), children: [] };
    this.current.children.push(element);
    if (!isEmpty) this.open.push({ element, offset });
  }

  private closeElement({ name, offset }: TokenOf<'close'>, leastDepth: number, fail: Fail): void {
    if (this.open.length === leastDepth) fail(`</${name}> closes no element`, offset);
    if (this.current.name !== name) fail(`expected </${this.current.name}>, not </${name}>`, offset);
    this.open.pop();
  }

  private readDoctype({ text, offset }: TokenOf<'doctype'>, fail: Fail): void {
    if (this.hasRoot || this.hasDoctype) fail('a doctype may stand only once, before the root element', offset);
    this.hasDoctype = true;
    this.entities.declare(text, fail, offset);
  }

  private addInstruction({ name, text, offset }: TokenOf<'instruction'>, fail: Fail): void {
    if (name === 'xml') {
      // A document that was pasted into an element brings its declaration along.
      if (offset > 0 && this.open.length === 0) fail('the XML declaration must be at the start of the file', offset);
      return;
    }
    const attributes: XmlElement['attributes'] = [];
    for (const [, key = '', double, single = ''] of text.matchAll(PSEUDO_ATTRIBUTE)) {
      attributes.push([key, double ?? single]);
    }
    this.current.children.push({ name: `?${name}`, attributes, children: [] });
  }

  private readCharacters({ kind, text, offset }: TokenOf<'text' | 'cdata'>, fail: Fail): void {
    if (this.open.length === 0) {
      const stray = kind === 'cdata' ? 0 : text.search(/[^ \t\n]/);
      if (stray >= 0) fail('text stands outside the root element', offset + stray);
    } else if (kind === 'cdata') {
      this.addText(text, 'cdata');
    } else {
      this.readText(text, 'plain', fail, offset);
    }
  }

  private readText(text: string, form: XmlText['form'], fail: Fail, offset: number): void {
    let done = 0;
    for (const { 0: whole, 1: reference, index } of text.includes('&') ? text.matchAll(AMPERSAND) : []) {
      if (reference === undefined) fail('this & starts no reference; a plain & is written &amp;', offset + index);
      this.addText(text.slice(done, index), form);
      done = index + whole.length;
      if (this.entities.isDeclared(reference)) {
        this.readEntity(reference, fail, offset + index);
        continue;
      }
      const characters = this.entities.characters(reference, fail, offset + index);
      // A program that writes a CRLF file out again spells each line ending as `&#13;` and a line feed.
      const isLineEnding = characters === '\r' && text[done] === '\n';
      const isMeantSpace = characters.trim() === '' && !isLineEnding;
      this.addText(characters, isMeantSpace ? 'reference' : form);
    }
    this.addText(text.slice(done), form);
  }

  private readEntity(name: string, fail: Fail, offset: number): void {
    this.entities.expand(name, fail, offset, (text, failWithin) => {
      if (text.includes('<')) this.read(text, failWithin);
      else this.readText(text, 'reference', failWithin, 0);
    });
  }

  private addText(text: string, form: XmlText['form']): void {
    if (text === '') return;
    const { children } = this.current;
    const last = children.at(-1);
    if (last && 'text' in last && last.form === form) last.text += text;
    else children.push({ text, form });
  }

  private readAttributes(attributes: readonly RawAttribute[], fail: Fail): XmlElement['attributes'] {
    if (attributes.length === 0) return [];
    const values = new Map<string, string>();
    for (const { name, value, valueOffset } of attributes) {
      if (values.has(name)) fail(`the attribute ${name} is repeated`, valueOffset);
      values.set(name, this.attributeValue(value, fail, valueOffset));
    }
    return [...values];
  }

  /** Written tabs and line breaks become spaces, as XML says. An `&` that starts no reference is text, as in a URL. */
  private attributeValue(raw: string, fail: Fail, offset: number): string {
    const { entities } = this;
    return raw.replace(/[\t\n\r]/g, ' ').replace(AMPERSAND, (whole, reference: string | undefined, index: number) => {
      if (reference === undefined) return whole;
      if (!entities.isDeclared(reference)) return entities.characters(reference, fail, offset + index);
      return entities.expand(reference, fail, offset + index, (text, within) => this.attributeValue(text, within, 0));
    });
  }
}

export function parseXml(text: string, path: string, maxDepth: number): XmlElement {
  // XML 1.1 has two more line endings.
  const isVersion11 = /^<\?xml\s+version\s*=\s*["']1\.1["']/.test(text);
  const withFewerEndings = isVersion11 ? text.replace(/\r?\x85|\u2028/g, '\n') : text;
  return new TreeBuilder(withLineFeeds(withFewerEndings), path, maxDepth).run();
}
