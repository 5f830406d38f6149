# Answers for pairs of an algorithm and a text on standard input.
require 'digest'
require 'digest/bubblebabble'
require 'json'

answers = JSON.parse($stdin.read.force_encoding('UTF-8')).map do |name, text|
  digest = Digest(name).new.update(text)
  {
    hex: digest.hexdigest, base64: digest.base64digest, bubblebabble: digest.bubblebabble,
    blockLength: digest.block_length, digestLength: digest.digest_length,
    plainBabble: Digest.bubblebabble(text), plainHex: Digest.hexencode(text)
  }
end
puts JSON.generate(answers)
