(* What compiled code calls by name, and the pieces that Formatting shares with the later files. *)

external length : string -> int = "%bytes_length"
external make : int -> char -> bytes = "%bytes_make"
external set : bytes -> int -> char -> unit = "%bytes_set"
external freeze : bytes -> string = "%identity"

(* Strings. Comparing two strings with = or < would call these same functions. *)

let string_compare a b =
  let la = length a and lb = length b in
  let common = if la < lb then la else lb in
  let rec from i =
    if i = common then compare la lb
    else
      let x = a.[i] and y = b.[i] in
      if x = y then from (i + 1) else if x < y then -1 else 1
  in
  from 0

let string_equal a b =
  let n = length a in
  let rec from i = i = n || (a.[i] = b.[i] && from (i + 1)) in
  n = length b && from 0

(* Copies upwards, so the two ranges must not overlap. *)
let copy source from target at count =
  for i = 0 to count - 1 do
    set target (at + i) source.[from + i]
  done

let sub s from count =
  let out = make count '\000' in
  copy s from out 0 count;
  freeze out

let append a b =
  let la = length a and lb = length b in
  let out = make (la + lb) '\000' in
  copy a 0 out 0 la;
  copy b 0 out la lb;
  freeze out

let concat parts =
  let rec total sum = function [] -> sum | s :: rest -> total (sum + length s) rest in
  let out = make (total 0 parts) '\000' in
  let rec fill at = function
    | [] -> freeze out
    | s :: rest ->
      copy s 0 out at (length s);
      fill (at + length s) rest
  in
  fill 0 parts

(* Floats, by arithmetic alone. Scaling by a power of two is exact while the result is normal. *)

let two_to_60 = 1152921504606846976.0
let is_negative x = x < 0.0 || (x = 0.0 && 1.0 /. x < 0.0)
let is_finite x = x -. x = 0.0
let magnitude x = if x <= 0.0 then 0.0 -. x else x

let frexp x =
  let rec coarse m e =
    if m >= two_to_60 then coarse (m /. two_to_60) (e + 60)
    else if m < 0.5 then coarse (m *. two_to_60) (e - 60)
    else fine m e 32
  and fine m e step =
    if step = 0 then ((if x < 0.0 then 0.0 -. m else m), e)
    else
      let power = float (1 lsl step) in
      if m +. m >= power then fine (m /. power) (e + step) (step / 2) else fine m e (step / 2)
  in
  if x = 0.0 || not (is_finite x) then (x, 0) else coarse (magnitude x) 0

let rec scale x n =
  if n > 60 then scale (x *. two_to_60) (n - 60)
  else if n >= 0 then x *. float (1 lsl n)
  else if n >= -60 then x /. float (1 lsl (0 - n))
  else scale (x /. two_to_60) (n + 60)

let ldexp x n =
  let m, e = frexp x in
  let e = if n > 3000 then 1100 else if n < -3000 then -1080 else e + n in
  (* Only the last step may reach the subnormals, or the result would be rounded twice. *)
  if e >= -1020 then scale m e else scale (scale m (-1020)) (if e < -1080 then -60 else e + 1020)

(* 32-bit MurmurHash3, fed as OCaml feeds it, so that hash tables are traversed in the same order. *)

let low_32 n = n land 0xffff_ffff
let rotate_32 n by = low_32 (n lsl by) lor (n lsr (32 - by))

let hash_word state word =
  let word = low_32 (rotate_32 (low_32 (word * 0xcc9e_2d51)) 15 * 0x1b87_3593) in
  low_32 ((rotate_32 (state lxor word) 13 * 5) + 0xe654_6b64)

(* The tagged value 2n+1, with its high half and its sign folded into its low half. *)
let hash_int state n = hash_word state ((n + n + 1) lxor (n asr 31) lxor (n asr 62))

let hash_string state s =
  let n = length s in
  let byte i = int_of_char s.[i] in
  let rec tail word i stop = if i < stop then word else tail ((word lsl 8) lor byte i) (i - 1) stop in
  let rec from state i =
    if i + 4 <= n then
      let word = byte i lor (byte (i + 1) lsl 8) lor (byte (i + 2) lsl 16) lor (byte (i + 3) lsl 24) in
      from (hash_word state word) (i + 4)
    else if i < n then hash_word state (tail 0 (n - 1) i)
    else state
  in
  from state 0 lxor low_32 n

let hash_float state x =
  let mix exponent fraction =
    let sign = if x < 0.0 then 0x8000_0000 else 0 in
    hash_word (hash_word state fraction) (sign lor (exponent lsl 20) lor (fraction lsr 32))
  in
  if x = 0.0 then mix 0 0
  else if not (is_finite x) then mix 0x7ff (if x = x then 0 else 1)
  else
    let m, e = frexp (magnitude x) in
    let significand = truncate (m *. 9007199254740992.0) in
    if e > -1022 then mix (e + 1022) (significand - (1 lsl 52)) else mix 0 (significand lsr (-1021 - e))

let hash_finish state =
  let h = low_32 ((state lxor (state lsr 16)) * 0x85eb_ca6b) in
  let h = low_32 ((h lxor (h lsr 13)) * 0xc2b2_ae35) in
  (h lxor (h lsr 16)) land 0x3fff_ffff
