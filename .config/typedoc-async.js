// An editor shows the comments of Path's methods on the async view too. TypeDoc does not follow the mapped type.
import { Comment, CommentTag, Converter } from 'typedoc';

export function load({ converter }) {
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      const path = project.getChildByName('Path');
      for (const member of project.getChildByName('AsyncPath').children) {
        const twin = path.children.find(({ name, flags }) => name === member.name && !flags.isStatic);
        const { comment } = twin.signatures[0];
        const link = { kind: 'inline-tag', tag: '@link', text: `Path.${member.name}`, target: twin };
        const summary = [link, { kind: 'text', text: ' without blocking.' }];
        const documented = member.signatures?.[0] ?? member;
        documented.comment ??= new Comment(summary);
        documented.comment.blockTags.push(new CommentTag('@category', comment.getTag('@category').content));
      }
    },
    1000,
  );
}
