let word_size = 64
let int_size = 64
let big_endian = false
let max_array_length = 0x3f_ffff_ffff_ffff
let max_string_length = 0x1ff_ffff_ffff_fff7
let argv = [| "a.out" |]
let opaque_identity x = x
