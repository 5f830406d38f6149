// From XML to nodes in document order. saxes checks that it is well-formed.
import type { SaxesParser } from 'saxes';
import * as libraries from '../../libraries.js';
import { syntaxError, tooDeep } from './format.js';
import { Entities, MARK } from './xml-entities.js';

export interface XmlText {
  text: string;
  readonly isCdata: boolean;
}

/** A processing instruction is one too, with `?` before its name. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: [name: string, value: string][];
  readonly children: (XmlElement | XmlText)[];
}

class TreeBuilder {
  readonly document: XmlElement = { name: '', attributes: [], children: [] };
  private readonly open = [this.document];
  private readonly entities: Entities;
  private readonly main: SaxesParser;

  constructor(
    private readonly text: string,
    private readonly path: string,
    private readonly maxDepth: number,
  ) {
    this.entities = new Entities(path, text.length, (reason) => this.fail(reason));
    this.main = this.newParser(false);
    this.main.on('doctype', (doctype) => this.entities.declare(doctype));
  }

  run(): XmlElement {
    this.listen(this.main).write(this.text).close();
    return this.document;
  }

  private fail(reason: string): never {
    throw syntaxError(this.path, 'XML', reason, this.main.line, Math.max(1, this.main.column));
  }

  private newParser(fragment: boolean): SaxesParser {
    const parser = new (libraries.saxes().SaxesParser)({ fragment, xmlns: false });
    parser.ENTITIES = this.entities.table;
    parser.on('error', ({ message }) => this.fail(message.replace(/^\d+:\d+: |\.$/g, '')));
    return parser;
  }

  private listen(parser: SaxesParser): SaxesParser {
    const { open } = this;
    parser.on('opentag', ({ name, attributes }) => {
      const pairs = Object.entries(attributes).map(([key, value]): [string, string] => [
        key,
        this.attributeValue(value),
      ]);
      const element = { name, attributes: pairs, children: [] };
      open.at(-1)?.children.push(element);
      if (open.push(element) > this.maxDepth + 1) throw tooDeep(this.path, this.maxDepth);
    });
    parser.on('closetag', () => open.pop());
    parser.on('cdata', (text) => this.addText(text, true));
    parser.on('text', (text) => {
      text.split(MARK).forEach((part, index) => {
        if (index % 2 === 0) this.addText(part, false);
        else {
          this.entities.expand(part, (inner) =>
            /[&<]/.test(inner) ? this.listen(this.newParser(true)).write(inner).close() : this.addText(inner, false),
          );
        }
      });
    });
    parser.on('processinginstruction', ({ target, body }) => {
      const attributes = Array.from(
        body.matchAll(/(?<!\S)([^\s=]+)\s*=\s*(["'])(.*?)\2/gs),
        ([, name = '', , value = '']): [string, string] => [name, value],
      );
      open.at(-1)?.children.push({ name: `?${target}`, attributes, children: [] });
    });
    return parser;
  }

  private addText(text: string, isCdata: boolean): void {
    const children = this.open.length > 1 && text !== '' ? this.open.at(-1)?.children : undefined;
    const last = children?.at(-1);
    if (last && 'text' in last && last.isCdata === isCdata) last.text += text;
    else children?.push({ text, isCdata });
  }

  private attributeValue(value: string): string {
    if (!value.includes(MARK)) return value;
    const expand = (text: string): string => {
      let result = '';
      const parser = this.newParser(true);
      parser.on('attribute', (attribute) => (result = this.attributeValue(attribute.value)));
      parser.write(`<a a="${text.replaceAll('"', '&quot;')}"/>`).close();
      return result;
    };
    return value
      .split(MARK)
      .map((part, index) => (index % 2 === 0 ? part : this.entities.expand(part, expand)))
      .join('');
  }
}

export function parseXml(text: string, path: string, maxDepth: number): XmlElement {
  return new TreeBuilder(text, path, maxDepth).run();
}
