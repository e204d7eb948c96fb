type t = string

external make : int -> char -> string = "%bytes_make"
external length : string -> int = "%bytes_length"
external get : string -> int -> char = "%bytes_get"
external unsafe_get : string -> int -> char = "%bytes_get"
external thaw_ : string -> bytes = "%identity"

let empty = ""
let of_bytes b = Bytes.to_string b
let to_bytes s = Bytes.of_string s
let cat a b = a ^ b
let sub s from count = freeze_ (Bytes.sub (thaw_ s) from count)
let blit source from target at count = Bytes.blit_string source from target at count

let concat separator = function
  | [] -> ""
  | first :: rest ->
    let rec total sum = function [] -> sum | s :: rest -> total (sum + length separator + length s) rest in
    let out = Bytes.create (total (length first) rest) in
    let put at s = Runtime.copy s 0 out at (length s); at + length s in
    let rec place at = function [] -> freeze_ out | s :: rest -> place (put (put at separator) s) rest in
    place (put 0 first) rest

(* Traversals. Calling those of Bytes would tie the callers of both to the same inferred modes. *)

let init n f = freeze_ (Bytes.init n f)
let iter f s = Bytes.iter f (thaw_ s)
let iteri f s = Bytes.iteri f (thaw_ s)
let map f s = freeze_ (Bytes.map f (thaw_ s))
let mapi f s = freeze_ (Bytes.mapi f (thaw_ s))
let fold_left f state s = Bytes.fold_left f state (thaw_ s)
let fold_right f s state = Bytes.fold_right f (thaw_ s) state
let for_all test s = Bytes.for_all test (thaw_ s)
let exists test s = Bytes.exists test (thaw_ s)

(* Text *)

let trim s = freeze_ (Bytes.trim (thaw_ s))
let escaped s = freeze_ (Bytes.escaped (thaw_ s))
let uppercase_ascii s = freeze_ (Bytes.uppercase_ascii (thaw_ s))
let lowercase_ascii s = freeze_ (Bytes.lowercase_ascii (thaw_ s))
let capitalize_ascii s = freeze_ (Bytes.capitalize_ascii (thaw_ s))
let uncapitalize_ascii s = freeze_ (Bytes.uncapitalize_ascii (thaw_ s))

let split_on_char separator s =
  let rec from i stop pieces =
    if i >= 0 && s.[i] <> separator then from (i - 1) stop pieces
    else
      let pieces = Runtime.sub s (i + 1) (stop - i - 1) :: pieces in
      if i < 0 then pieces else from (i - 1) i pieces
  in
  from (length s - 1) (length s) []

(* Searching *)

let index s c = Bytes.index (thaw_ s) c
let index_opt s c = Bytes.index_opt (thaw_ s) c
let rindex s c = Bytes.rindex (thaw_ s) c
let rindex_opt s c = Bytes.rindex_opt (thaw_ s) c
let contains s c = Bytes.contains (thaw_ s) c
let index_from s i c = Bytes.index_from (thaw_ s) i c
let index_from_opt s i c = Bytes.index_from_opt (thaw_ s) i c
let rindex_from s i c = Bytes.rindex_from (thaw_ s) i c
let rindex_from_opt s i c = Bytes.rindex_from_opt (thaw_ s) i c
let contains_from s i c = Bytes.contains_from (thaw_ s) i c
let rcontains_from s i c = Bytes.rcontains_from (thaw_ s) i c

(* Binary integers *)

let get_uint8 s i = Bytes.get_uint8 (thaw_ s) i
let get_int8 s i = Bytes.get_int8 (thaw_ s) i
let get_uint16_le s i = Bytes.get_uint16_le (thaw_ s) i
let get_uint16_be s i = Bytes.get_uint16_be (thaw_ s) i
let get_int16_le s i = Bytes.get_int16_le (thaw_ s) i
let get_int16_be s i = Bytes.get_int16_be (thaw_ s) i

(* Comparison *)

let equal a b = Runtime.string_equal a b
let compare a b = Runtime.string_compare a b

(* Older names *)

let create = Bytes.create
let set = Bytes.set
let unsafe_set = Bytes.unsafe_set
let fill = Bytes.fill
let copy s = freeze_ (Bytes.copy (thaw_ s))
let uppercase s = map Char.uppercase s
let lowercase s = map Char.lowercase s
let capitalize s = mapi (fun i c -> if i = 0 then Char.uppercase c else c) s
let uncapitalize s = mapi (fun i c -> if i = 0 then Char.lowercase c else c) s
