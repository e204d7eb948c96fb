type t = { mutable bytes_ : bytes; mutable used_ : int; initial_size_ : int }

let create size =
  let size = if size < 1 then 1 else size in
  { bytes_ = Bytes.create size; used_ = 0; initial_size_ = size }

let length b = b.used_
let contents b = Runtime.sub (freeze_ b.bytes_) 0 b.used_
let to_bytes b = Bytes.unsafe_of_string (contents b)
let clear b = b.used_ <- 0
let reset b = b.used_ <- 0; b.bytes_ <- Bytes.create b.initial_size_
let truncate b size = if size < 0 || size > b.used_ then invalid_arg "Buffer.truncate" else b.used_ <- size
let nth b i = if i < 0 || i >= b.used_ then invalid_arg "Buffer.nth" else Bytes.get b.bytes_ i

let sub b from count =
  if in_range_ b.used_ from count then Runtime.sub (freeze_ b.bytes_) from count else invalid_arg "Buffer.sub"

let blit b from target at count =
  if in_range_ b.used_ from count && in_range_ (Bytes.length target) at count then
    Runtime.copy (freeze_ b.bytes_) from target at count
  else invalid_arg "Buffer.blit"

let grow_ b needed =
  let larger = Bytes.create (max needed (2 * Bytes.length b.bytes_)) in
  Runtime.copy (freeze_ b.bytes_) 0 larger 0 b.used_;
  b.bytes_ <- larger

let add_char b c =
  let at = b.used_ in
  if at = Bytes.length b.bytes_ then grow_ b (at + 1);
  Bytes.set b.bytes_ at c;
  b.used_ <- at + 1

let add_range_ b s from count =
  let at = b.used_ in
  if at + count > Bytes.length b.bytes_ then grow_ b (at + count);
  Runtime.copy s from b.bytes_ at count;
  b.used_ <- at + count

let add_substring b s from count =
  if in_range_ (String.length s) from count then add_range_ b s from count
  else invalid_arg "Buffer.add_substring/add_subbytes"

let add_string b s = add_range_ b s 0 (String.length s)
let add_bytes b s = add_string b (freeze_ s)
let add_subbytes b s from count = add_substring b (freeze_ s) from count
let add_buffer b other = add_range_ b (freeze_ other.bytes_) 0 other.used_
let add_uint8 b n = add_char b (Char.unsafe_chr (n land 255))
let add_int8 b n = add_uint8 b n
let add_uint16_le b n = add_uint8 b n; add_uint8 b (n lsr 8)
let add_uint16_be b n = add_uint8 b (n lsr 8); add_uint8 b n
let add_int16_le b n = add_uint16_le b n
let add_int16_be b n = add_uint16_be b n
let output_buffer channel b = output_string channel (contents b)

let add_channel b channel count =
  if count < 0 then invalid_arg "Buffer.add_channel";
  for _i = 1 to count do
    add_char b (input_char channel)
  done
