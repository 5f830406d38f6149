// Shows a method's options beside the method, and folds its overloads for `ifMissing` into one sentence.
import { Comment, Converter, ReflectionKind } from 'typedoc';

const text = (words) => ({ kind: 'text', text: words });
const link = (words, target) => ({ kind: 'inline-tag', tag: '@link', text: words, target });

/** The named types that a parameter's type is made of. */
function namedTypes(type) {
  if (type?.type === 'intersection') return type.types.flatMap(namedTypes);
  return type?.type === 'reference' && type.reflection ? [type.reflection] : [];
}

function foldIfMissing(method, project) {
  const ifMissing = project.getChildByName('IfMissing');
  const takesIt = ({ parameters = [] }) => parameters.some(({ type }) => namedTypes(type).includes(ifMissing));
  const overloads = method.signatures.filter(takesIt);
  if (overloads.length === 0) return;
  for (const overload of overloads) project.removeReflection(overload);
  const sentence = [text('\n\nWith '), link('{ ifMissing }', ifMissing), text(', a missing file gives that value.')];
  for (const signature of method.signatures) signature.comment.summary.push(...sentence);
}

/** A list of an interface's options. Those of the selection are the same everywhere, and share one item. */
function optionList(options, project) {
  const selection = project.getChildByName('FileSelection');
  const isSelection = (option) => selection.getChildByName(option.name) !== undefined;
  const takesSelection = options.filter(isSelection).length > 1;
  const shared = takesSelection ? options.filter(isSelection) : [];
  const parts = [];
  for (const option of options.filter((each) => !shared.includes(each))) {
    const summary = Comment.cloneDisplayParts(option.comment.summary);
    parts.push(text('- '), link(option.name, option), text(': '), ...summary, text('\n'));
  }
  for (const [index, option] of shared.entries()) {
    parts.push(text(index === 0 ? '- To select files: ' : ', '), link(option.name, option));
  }
  return parts;
}

function listOptions(parameter, project) {
  const interfaces = namedTypes(parameter.type).filter(({ name }) => name.endsWith('Options'));
  const options = interfaces.flatMap(({ children = [] }) => children);
  if (options.length > 0) parameter.comment ??= new Comment(optionList(options, project));
}

export function load({ converter }) {
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      for (const method of project.getReflectionsByKind(ReflectionKind.Method)) foldIfMissing(method, project);
      for (const parameter of project.getReflectionsByKind(ReflectionKind.Parameter)) listOptions(parameter, project);
    },
    // This runs before typedoc-async.js, which copies parameters from `Path`.
    2000,
  );
}
