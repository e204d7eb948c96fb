type t = char

external code : char -> int = "%identity"
external unsafe_chr : int -> char = "%identity"

let chr n = if n < 0 || n > 255 then invalid_arg "Char.chr" else unsafe_chr n
let escaped c = Formatting.escape '\'' (Formatting.char c)
let lowercase_ascii c = if c >= 'A' && c <= 'Z' then unsafe_chr (code c + 32) else c
let uppercase_ascii c = if c >= 'a' && c <= 'z' then unsafe_chr (code c - 32) else c
let compare a b = code a - code b
let equal (a : char) b = a = b

(* The older functions, which know Latin-1. *)

let uppercase = function
  | ('a' .. 'z' | '\224' .. '\246' | '\248' .. '\254') as c -> unsafe_chr (code c - 32)
  | c -> c

let lowercase = function
  | ('A' .. 'Z' | '\192' .. '\214' | '\216' .. '\222') as c -> unsafe_chr (code c + 32)
  | c -> c
