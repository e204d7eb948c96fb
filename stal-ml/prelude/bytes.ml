type t = bytes

external make : int -> char -> bytes = "%bytes_make"
external length : bytes -> int = "%bytes_length"
external get : bytes -> int -> char = "%bytes_get"
external set : bytes -> int -> char -> unit = "%bytes_set"
external unsafe_get : bytes -> int -> char = "%bytes_get"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_set"
external unsafe_to_string : bytes -> string = "%identity"
external unsafe_of_string : string -> bytes = "%identity"

let empty = unsafe_of_string ""
let create n = make n '\000'

(* Copying *)

let slice_ s from count = unsafe_of_string (Runtime.sub (unsafe_to_string s) from count)
let copy s = slice_ s 0 (length s)
let of_string s = copy (unsafe_of_string s)
let to_string s = unsafe_to_string (copy s)
let cat a b = unsafe_of_string (unsafe_to_string a ^ unsafe_to_string b)

let sub s from count =
  if in_range_ (length s) from count then slice_ s from count else invalid_arg "String.sub / Bytes.sub"

let sub_string s from count = unsafe_to_string (sub s from count)

let extend s left right =
  let size = length s + left + right in
  let out = create size and from = max 0 (0 - left) and at = max 0 left in
  Runtime.copy (unsafe_to_string s) from out at (min (length s - from) (size - at));
  out

let unsafe_fill s from count c =
  for i = from to from + count - 1 do
    set s i c
  done

let fill s from count c =
  if in_range_ (length s) from count then unsafe_fill s from count c
  else invalid_arg "String.fill / Bytes.fill"

let unsafe_blit source from target at count =
  if at <= from then Runtime.copy (unsafe_to_string source) from target at count
  else
    for i = count - 1 downto 0 do
      set target (at + i) (get source (from + i))
    done

let blit source from target at count =
  if in_range_ (length source) from count && in_range_ (length target) at count then
    unsafe_blit source from target at count
  else invalid_arg "Bytes.blit"

let blit_string source from target at count =
  if in_range_ (Runtime.length source) from count && in_range_ (length target) at count then
    Runtime.copy source from target at count
  else invalid_arg "String.blit / Bytes.blit_string"

let concat separator = function
  | [] -> empty
  | first :: rest ->
    let rec total sum = function [] -> sum | s :: rest -> total (sum + length separator + length s) rest in
    let out = create (total (length first) rest) in
    let put at s = Runtime.copy (unsafe_to_string s) 0 out at (length s); at + length s in
    let rec place at = function [] -> out | s :: rest -> place (put (put at separator) s) rest in
    place (put 0 first) rest

(* Traversals *)

let init n f =
  let out = make n '\000' in
  for i = 0 to n - 1 do
    set out i (f i)
  done;
  out

let iter f s =
  for i = 0 to length s - 1 do
    f (get s i)
  done

let iteri f s =
  for i = 0 to length s - 1 do
    f i (get s i)
  done

let map f s =
  let out = make (length s) '\000' in
  for i = 0 to length s - 1 do
    set out i (f (get s i))
  done;
  out

let mapi f s =
  let out = make (length s) '\000' in
  for i = 0 to length s - 1 do
    set out i (f i (get s i))
  done;
  out

let fold_left f state s =
  let rec from i state = if i = length s then state else from (i + 1) (f state (get s i)) in
  from 0 state

let fold_right f s state =
  let rec from i state = if i < 0 then state else from (i - 1) (f (get s i) state) in
  from (length s - 1) state

let for_all test s =
  let rec from i = i = length s || (test (get s i) && from (i + 1)) in
  from 0

let exists test s =
  let rec from i = i < length s && (test (get s i) || from (i + 1)) in
  from 0

(* Text *)

let trim s =
  let blank i = match get s i with ' ' | '\t' | '\n' | '\012' | '\r' -> true | _ -> false in
  let rec skip i = if i < length s && blank i then skip (i + 1) else i in
  let first = skip 0 in
  let rec back stop = if stop > first && blank (stop - 1) then back (stop - 1) else stop in
  slice_ s first (back (length s) - first)

let escaped s = unsafe_of_string (Formatting.escape '"' (unsafe_to_string s))

let recase_ upper count s =
  let out = copy s in
  for i = 0 to min count (length s) - 1 do
    set out i (if upper then Char.uppercase_ascii (get s i) else Char.lowercase_ascii (get s i))
  done;
  out

let uppercase_ascii s = recase_ true (length s) s
let lowercase_ascii s = recase_ false (length s) s
let capitalize_ascii s = recase_ true 1 s
let uncapitalize_ascii s = recase_ false 1 s

let split_on_char separator s =
  let rec from i stop pieces =
    if i >= 0 && get s i <> separator then from (i - 1) stop pieces
    else
      let pieces = slice_ s (i + 1) (stop - i - 1) :: pieces in
      if i < 0 then pieces else from (i - 1) i pieces
  in
  from (length s - 1) (length s) []

(* Searching. The helpers give -1 for a character that is not there. *)

let rec forward_ s i c = if i = length s then -1 else if get s i = c then i else forward_ s (i + 1) c
let rec backward_ s i c = if i < 0 || get s i = c then i else backward_ s (i - 1) c
let forward_from_ why s i c = if i < 0 || i > length s then invalid_arg why else forward_ s i c
let backward_from_ why s i c = if i < -1 || i >= length s then invalid_arg why else backward_ s i c
let found_ i = if i < 0 then raise Not_found else i
let found_opt_ i = if i < 0 then None else Some i
let index s c = found_ (forward_ s 0 c)
let index_opt s c = found_opt_ (forward_ s 0 c)
let rindex s c = found_ (backward_ s (length s - 1) c)
let rindex_opt s c = found_opt_ (backward_ s (length s - 1) c)
let index_from s i c = found_ (forward_from_ "String.index_from / Bytes.index_from" s i c)
let index_from_opt s i c = found_opt_ (forward_from_ "String.index_from_opt / Bytes.index_from_opt" s i c)
let rindex_from s i c = found_ (backward_from_ "String.rindex_from / Bytes.rindex_from" s i c)
let rindex_from_opt s i c = found_opt_ (backward_from_ "String.rindex_from_opt / Bytes.rindex_from_opt" s i c)
let contains s c = forward_ s 0 c >= 0
let contains_from s i c = forward_from_ "String.contains_from / Bytes.contains_from" s i c >= 0

let rcontains_from s i c =
  if i < 0 || i >= length s then invalid_arg "String.rcontains_from / Bytes.rcontains_from"
  else backward_ s i c >= 0

(* Binary integers *)

let signed_ sign_bit n = (n lxor sign_bit) - sign_bit
let get_uint8 s i = Char.code (get s i)
let get_int8 s i = signed_ 0x80 (get_uint8 s i)
let get_uint16_le s i = get_uint8 s i lor (get_uint8 s (i + 1) lsl 8)
let get_uint16_be s i = (get_uint8 s i lsl 8) lor get_uint8 s (i + 1)
let get_int16_le s i = signed_ 0x8000 (get_uint16_le s i)
let get_int16_be s i = signed_ 0x8000 (get_uint16_be s i)
let set_uint8 s i n = set s i (Char.unsafe_chr (n land 255))
let set_int8 s i n = set_uint8 s i n

let set_pair_ s i first second =
  if not (in_range_ (length s) i 2) then invalid_arg "index out of bounds";
  set_uint8 s i first;
  set_uint8 s (i + 1) second

let set_uint16_le s i n = set_pair_ s i n (n lsr 8)
let set_uint16_be s i n = set_pair_ s i (n lsr 8) n
let set_int16_le s i n = set_uint16_le s i n
let set_int16_be s i n = set_uint16_be s i n

(* Comparison *)

let equal a b = Runtime.string_equal (unsafe_to_string a) (unsafe_to_string b)
let compare a b = Runtime.string_compare (unsafe_to_string a) (unsafe_to_string b)
