(* A backtracking matcher for regular expressions, run at every position of a
   pseudo-random text. What remains to be matched is a closure, made on the
   way down and dead once the attempt has succeeded or failed. One call is
   marked [@nontail], since what a tail call is passed must be on the heap. *)

type regex =
  | Range of char * char
  | Empty
  | Then of regex * regex
  | Either of regex * regex
  | Star of regex

(* Can [regex] match from [i] up to some position that [k] accepts? *)
let rec matches text regex i k =
  match regex with
  | Empty -> k i
  | Range (low, high) ->
      i < String.length text && low <= text.[i] && text.[i] <= high && k (i + 1)
  | Then (a, b) -> matches text a i (fun j -> matches text b j k) [@nontail]
  | Either (a, b) -> matches text a i k || matches text b i k
  | Star a -> matches text a i (fun j -> j > i && matches text regex j k) || k i

let char c = Range (c, c)

let rec sequence = function
  | [] -> Empty
  | [ last ] -> last
  | first :: rest -> Then (first, sequence rest)

let word s = sequence (List.init (String.length s) (fun i -> char s.[i]))
let plus r = Then (r, Star r)
let optional r = Either (r, Empty)

let patterns =
  let letter = Range ('a', 'd') and digit = Range ('0', '3') in
  let name = Then (letter, Star (Either (letter, digit))) in
  [ sequence [ Star letter; word "abc"; Star letter; digit ];
    sequence [ name; char '.'; name; optional (Then (char '.', name)) ];
    sequence [ plus (Either (word "ab", Either (char 'a', word "ba"))); char 'c' ];
    sequence [ Star (Then (plus letter, digit)); word "dd" ];
    sequence [ Star letter; Star (Range ('a', 'b')); Star letter; char '.'; plus digit ] ]

let make_text length =
  let alphabet = "aaaabbbbcccdd012. " in
  let buffer = Buffer.create length in
  let seed = ref 7 in
  for _ = 1 to length do
    seed := ((!seed * 1664525) + 1013904223) land 0x3FFFFFFF;
    Buffer.add_char buffer alphabet.[(!seed lsr 12) mod String.length alphabet]
  done;
  Buffer.contents buffer

(* Counts the positions where a match of at least four characters starts. *)
let count text regex =
  let found = ref 0 in
  for start = 0 to String.length text - 1 do
    if matches text regex start (fun stop -> stop - start >= 4) then incr found
  done;
  !found

let run length =
  let text = make_text length in
  print_string "matches";
  List.iter (fun regex -> Printf.printf " %d" (count text regex)) patterns;
  print_newline ()

let text_length = 500_000

let () = run text_length
