# Answers for triples of paths on standard input, under pathsum's names.
require 'json'
require 'pathname'

answers = JSON.parse($stdin.read.force_encoding('UTF-8')).map do |a, b, c|
  path = Pathname.new(a)
  {
    join: path.join(b), joinTwo: path.join(b, c), parent: path.parent, dirname: path.dirname,
    up: File.dirname(a, 2), basename: path.basename, ext: path.extname, segments: path.each_filename.to_a,
    clean: path.cleanpath, keepDotDot: path.cleanpath(true), ascend: path.ascend.to_a, descend: path.descend.to_a,
    relativeTo: (path.relative_path_from(Pathname.new(b)) rescue nil), withExt: path.sub_ext('.new'),
    isAbsolute: path.absolute?, isRelative: path.relative?, isRoot: path.root?,
    compare: path <=> Pathname.new(b), equals: path == Pathname.new(b), replace: path.sub('a', 'z')
  }
end
puts JSON.generate(answers)
