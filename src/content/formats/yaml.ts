import type { CST, Document } from 'yaml';
import { PathError } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import { COUNT, FLAG, type Rules, show } from '../../options.js';
import type { OutputOptions } from '../write-text.js';
import {
  formatText,
  MAX_DEPTH,
  NESTED_RULES,
  type NestedOptions,
  parsing,
  positionIn,
  syntaxError,
  tooDeep,
  writeFormat,
} from './format.js';

/**
 * Options of {@link Path.readYaml}.
 *
 * @category Options
 */
export interface YamlOptions extends NestedOptions {
  /** Return an array of all the file's documents. Without it, a second document is an error. Default: `false`. */
  all?: boolean;
  /** How often one anchor may be repeated, counting aliases within aliases. Default: 10,000. */
  maxAliases?: number;
}

export const YAML_RULES: Rules<YamlOptions> = { ...NESTED_RULES, all: FLAG, maxAliases: COUNT };

/** Only the step after this one recurses, so the depth is checked here. */
function* tokensWithin(text: string, path: string, limit: number): Generator<CST.Token> {
  const { Lexer, Parser } = libraries.yaml();
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > limit + 2) throw tooDeep(path, limit);
  }
  yield* parser.end();
}

/** The library's own check for repeated keys takes quadratic time. */
function refuseRepeatedKeys(document: Document, text: string, path: string): void {
  const { isScalar, visit } = libraries.yaml();
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<string>();
      for (const { key } of items) {
        if (!isScalar(key) || key.source === '<<') continue;
        const name = String(key.value);
        if (seen.has(name)) {
          throw syntaxError(
            path,
            'YAML',
            `the key ${show(name)} is repeated`,
            ...positionIn(text, key.range?.[0] ?? 0),
          );
        }
        seen.add(name);
      }
    },
  });
}

function valueOf(document: Document, text: string, path: string, maxAliases = 10_000): unknown {
  const [fault] = document.errors;
  if (fault) throw syntaxError(path, 'YAML', fault.message, ...positionIn(text, fault.pos[0]));
  refuseRepeatedKeys(document, text, path);
  try {
    return document.toJS({ maxAliasCount: maxAliases });
  } catch (error) {
    if (!(error instanceof ReferenceError)) throw error;
    if (error.message.startsWith('Excessive')) {
      const reason = `its aliases repeat a value more than ${maxAliases} times; raise { maxAliases } if that is meant`;
      throw new PathError('ERR_LIMIT', path, reason, { cause: error });
    }
    // An alias without an anchor: the message ends in its name.
    const name = error.message.slice(error.message.lastIndexOf(' ') + 1);
    throw syntaxError(path, 'YAML', error.message, ...positionIn(text, Math.max(0, text.indexOf(`*${name}`))));
  }
}

export function* readYaml(place: Place, options: YamlOptions): Task<unknown> {
  const { path } = place;
  const text = yield* formatText(place, options);
  return parsing(path, 'YAML', () => {
    const composer = new (libraries.yaml().Composer)({ merge: true, uniqueKeys: false, logLevel: 'error' });
    const documents = [
      ...composer.compose(tokensWithin(text, path, options.maxDepth ?? MAX_DEPTH), !options.all, text.length),
    ];
    const second = options.all ? undefined : documents[1];
    if (second) {
      throw syntaxError(
        path,
        'YAML',
        'a second document starts; pass { all: true }',
        ...positionIn(text, second.range[0]),
      );
    }
    const values = documents.map((document) => valueOf(document, text, path, options.maxAliases));
    return options.all ? values : values[0];
  });
}

export function* writeYaml(place: Place, value: unknown, options: OutputOptions): Task<void> {
  yield* writeFormat(place, 'YAML', options, () => {
    if (value === undefined) throw new TypeError('YAML has no form for undefined');
    // Quotes `no` and `on`, which readers of YAML 1.1 would take for booleans.
    return libraries.yaml().stringify(value, { compat: 'yaml-1.1' });
  });
}
