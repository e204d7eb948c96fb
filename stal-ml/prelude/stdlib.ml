external string_length_ : string -> int = "%bytes_length"
external make_bytes_ : int -> char -> bytes = "%bytes_make"
external set_byte_ : bytes -> int -> char -> unit = "%bytes_set"
external freeze_ : bytes -> string = "%identity"
external chr_ : int -> char = "%identity"
external read_char_ : unit -> int = "read_char"
external exit_ : int -> unit = "exit"

let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let ( ^ ) a b = Runtime.append a b
let rec ( @ ) a b = match a with [] -> b | x :: rest -> x :: (rest @ b)

(* exit_ does not return; the loop is there to give the result any type. *)
let rec exit code = exit_ code; exit code

(* Whether count items starting at from lie within size items. Written so that it cannot overflow. *)
let in_range_ size from count = from >= 0 && count >= 0 && from <= size - count

(* Integers *)

let max_int = 0x7fff_ffff_ffff_ffff
let min_int = -0x8000_0000_0000_0000

(* It has no branch to mispredict. *)
let abs n = let sign = n asr 63 in (n lxor sign) - sign

let succ n = n + 1
let pred n = n - 1
let lnot n = n lxor (-1)

(* Floats *)

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let infinity = 1.0 /. 0.0
let neg_infinity = -1.0 /. 0.0
let nan = 0.0 /. 0.0
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16
let abs_float x = Runtime.magnitude x
let ceil x = -.floor (-.x)
let copysign x sign = if Runtime.is_negative sign then -.abs_float x else abs_float x
let frexp x = Runtime.frexp x
let ldexp x n = Runtime.ldexp x n

let modf x =
  let whole = if x < 0.0 then ceil x else floor x in
  (copysign (if whole = x then 0.0 else x -. whole) x, whole)

let classify_float x =
  let size = abs_float x in
  if size = 0.0 then FP_zero
  else if size < min_float then FP_subnormal
  else if size <= max_float then FP_normal
  else if size = infinity then FP_infinite
  else FP_nan

let log_of_2_ = 0.6931471805599453

let asinh x =
  let a = abs_float x in
  copysign (if a > 1e9 then log a +. log_of_2_ else log1p (a +. (a *. a /. (1.0 +. hypot a 1.0)))) x

let acosh x =
  let t = x -. 1.0 in
  if t < 0.0 then nan else if x > 1e9 then log x +. log_of_2_ else log1p (t +. sqrt (t *. (t +. 2.0)))

let atanh x =
  let a = abs_float x in
  copysign (0.5 *. log1p ((a +. a) /. (1.0 -. a))) x

(* Conversions *)

let char_of_int n = if n < 0 || n > 255 then invalid_arg "char_of_int" else chr_ n
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None
let bool_of_string = function "true" -> true | "false" -> false | _ -> invalid_arg "bool_of_string"

let string_of_int n =
  let rec count size n = if n / 10 = 0 then size else count (size + 1) (n / 10) in
  let size = count (if n < 0 then 2 else 1) n in
  let out = make_bytes_ size '-' in
  let rec fill i n =
    set_byte_ out i (chr_ (48 + abs (n mod 10)));
    if n / 10 <> 0 then fill (i - 1) (n / 10)
  in
  fill (size - 1) n;
  freeze_ out

let int_of_string_opt s =
  let size = string_length_ s in
  let peek i = if i < size then s.[i] else '\000' in
  let negative = peek 0 = '-' in
  let start = if negative || peek 0 = '+' then 1 else 0 in
  let base, first =
    match if peek start = '0' then peek (start + 1) else '0' with
    | 'x' | 'X' -> (16, start + 2)
    | 'o' | 'O' -> (8, start + 2)
    | 'b' | 'B' -> (2, start + 2)
    | 'u' | 'U' -> (10, start + 2)
    | _ -> (10, start)
  in
  (* n is unsigned. Only a number with a prefix may go on to wrap round. *)
  let limit = max_int / (base / 2) in
  let rec from i n =
    if i = size then
      if first = start && n < 0 && not (negative && n = min_int) then None
      else Some (if negative then 0 - n else n)
    else if s.[i] = '_' && i > first then from (i + 1) n
    else
      let d = Formatting.digit_value s.[i] and shifted = n * base in
      if d >= base || n < 0 || n > limit || (shifted < 0 && shifted + d >= 0) then None
      else from (i + 1) (shifted + d)
  in
  if first = size then None else from first 0

let int_of_string s = match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"
let float_of_string_opt s = Formatting.parse_float s
let float_of_string s = match Formatting.parse_float s with Some x -> x | None -> failwith "float_of_string"

let string_of_float x =
  let size = abs_float x in
  let body =
    if size <= max_float then Formatting.as_float_literal (Formatting.general size 12 "e")
    else if size = infinity then "inf"
    else "nan"
  in
  if Runtime.is_negative x then "-" ^ body else body

(* Output *)

type out_channel = Stdout_ | Stderr_

let stdout = Stdout_
let stderr = Stderr_
let flush (_ : out_channel) = ()
let flush_all () = ()
let print_float x = print_string (string_of_float x)
let print_newline () = print_char '\n'
let print_endline s = print_string s; print_char '\n'
let prerr_char c = prerr_string (freeze_ (make_bytes_ 1 c))
let prerr_bytes b = prerr_string (freeze_ b)
let prerr_int n = prerr_string (string_of_int n)
let prerr_float x = prerr_string (string_of_float x)
let prerr_newline () = prerr_string "\n"
let prerr_endline s = prerr_string s; prerr_string "\n"
let output_string channel s = match channel with Stdout_ -> print_string s | Stderr_ -> prerr_string s
let output_char channel c = match channel with Stdout_ -> print_char c | Stderr_ -> prerr_char c
let output_bytes channel b = output_string channel (freeze_ b)
let output_byte channel n = output_char channel (chr_ (n land 255))

let output_substring channel s from count =
  if not (in_range_ (string_length_ s) from count) then invalid_arg "output_substring";
  output_string channel (Runtime.sub s from count)

let output channel b from count =
  if not (in_range_ (string_length_ (freeze_ b)) from count) then invalid_arg "output";
  output_string channel (Runtime.sub (freeze_ b) from count)

(* Input *)

type in_channel = Stdin_

let stdin = Stdin_

let input_byte (_ : in_channel) =
  let code = read_char_ () in
  if code < 0 then raise End_of_file else code

let input_char channel = chr_ (input_byte channel)

let input_line (_ : in_channel) =
  let rec read line room size =
    if size = room then begin
      let larger = make_bytes_ (2 * room) '\000' in
      Runtime.copy (freeze_ line) 0 larger 0 size;
      read larger (2 * room) size
    end
    else
      let code = read_char_ () in
      if code < 0 && size = 0 then raise End_of_file
      else if code < 0 || code = 10 then Runtime.sub (freeze_ line) 0 size
      else (set_byte_ line size (chr_ code); read line room (size + 1))
  in
  read (make_bytes_ 64 '\000') 64 0

let really_input_string channel count =
  let out = make_bytes_ count '\000' in
  for i = 0 to count - 1 do
    set_byte_ out i (input_char channel)
  done;
  freeze_ out

let read_line () = input_line stdin
let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())
