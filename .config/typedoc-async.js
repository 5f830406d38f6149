// An editor shows the comments of Path's methods on the async view too. TypeDoc does not follow the mapped type.
import { Comment, CommentTag, Converter, ReflectionKind, SignatureReflection } from 'typedoc';

/** A mapped type makes a property of each method. This makes it a method again. */
function asMethod(member, twin, project) {
  const [signature] = member.type?.declaration?.signatures ?? [];
  if (!signature) return;
  const own = Object.assign(new SignatureReflection(member.name, ReflectionKind.CallSignature, member), {
    parameters: twin.signatures.at(-1).parameters,
    type: signature.type,
  });
  project.registerReflection(own);
  Object.assign(member, { kind: ReflectionKind.Method, signatures: [own], type: undefined });
}

function describe(member, twin) {
  const { comment } = twin.signatures.find((signature) => signature.comment?.getTag('@category'));
  const link = { kind: 'inline-tag', tag: '@link', text: `Path.${member.name}`, target: twin };
  const documented = member.signatures[0];
  documented.comment ??= new Comment([
    ...comment.summary,
    { kind: 'text', text: ' See ' },
    link,
    { kind: 'text', text: '.' },
  ]);
  documented.comment.blockTags.push(new CommentTag('@category', comment.getTag('@category').content));
  for (const each of [member, ...member.signatures]) each.inheritedFrom = undefined;
}

export function load({ converter }) {
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      const [path, view] = ['Path', 'AsyncPath'].map((name) => project.children.find((child) => child.name === name));
      // It is one at run time, and the page of an interface would start with all its members in one block.
      Object.assign(view, { kind: ReflectionKind.Class, extendedTypes: undefined });
      for (const member of view.children) {
        const twin = path.children.find(({ name, flags }) => name === member.name && !flags.isStatic);
        asMethod(member, twin, project);
        describe(member, twin);
      }
      // These only build `AsyncPath`, whose page now has all their members.
      for (const name of ['AsyncReaders', 'Promised']) project.removeReflection(project.getChildByName(name));
    },
    1000,
  );
}
