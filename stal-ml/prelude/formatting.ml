(* Printf's conversions, and the reading of floats. *)

external length : string -> int = "%bytes_length"
external repeat : int -> char -> string = "%bytes_make"
external make : int -> char -> bytes = "%bytes_make"
external get : bytes -> int -> char = "%bytes_get"
external set : bytes -> int -> char -> unit = "%bytes_set"
external freeze : bytes -> string = "%identity"
external chr : int -> char = "%identity"
external make_array : int -> 'a -> 'a array = "%array_make"
external array_length : 'a array -> int = "%array_length"

let ( ^ ) a b = Runtime.append a b
let drop n s = Runtime.sub s n (length s - n)
let digit d = chr (48 + d)
let char c = repeat 1 c

(* Flags and padding *)

let left_flag flags = flags land 1 <> 0
let zero_flag flags = flags land 2 <> 0
let plus_flag flags = flags land 4 <> 0
let space_flag flags = flags land 8 <> 0
let alternate_flag flags = flags land 16 <> 0

let pad flags width s =
  let n = length s and size = if width < 0 then 0 - width else width in
  if n >= size then s
  else
    let out = make size ' ' in
    Runtime.copy s 0 out (if width < 0 || left_flag flags then 0 else size - n) n;
    freeze out

let zero_extend size s = if length s >= size then s else repeat (size - length s) '0' ^ s

(* Zeros go between the sign or base prefix and the digits. *)
let pad_number flags width prefix body =
  let body =
    if zero_flag flags && not (left_flag flags) then zero_extend (width - length prefix) body else body
  in
  pad flags width (if length prefix = 0 then body else prefix ^ body)

let sign flags negative =
  if negative then "-" else if plus_flag flags then "+" else if space_flag flags then " " else ""

(* Characters and strings *)

let escape_size quote c =
  match c with
  | '\\' | '\n' | '\t' | '\r' | '\b' -> 2
  | ' ' .. '~' -> if c = quote then 2 else 1
  | _ -> 4

let escape quote s =
  let size = ref 0 in
  for i = 0 to length s - 1 do
    size := !size + escape_size quote s.[i]
  done;
  let out = make !size '\\' and at = ref 0 in
  for i = 0 to length s - 1 do
    let c = s.[i] in
    let size = escape_size quote c in
    if size = 4 then begin
      let code = int_of_char c in
      set out (!at + 1) (digit (code / 100));
      set out (!at + 2) (digit (code / 10 mod 10));
      set out (!at + 3) (digit (code mod 10))
    end
    else
      set out (!at + size - 1) (match c with '\n' -> 'n' | '\t' -> 't' | '\r' -> 'r' | '\b' -> 'b' | _ -> c);
    at := !at + size
  done;
  freeze out

let quoted_string s = Runtime.concat [ "\""; escape '"' s; "\"" ]
let quoted_char c = Runtime.concat [ "'"; escape '\'' (char c); "'" ]

(* Integers *)

(* The digits of n taken as unsigned. The base is even, so halving both gives an unsigned division. *)
let unsigned_digits alphabet base n =
  let quotient n = (n lsr 1) / (base lsr 1) in
  let rec count size n = if n >= 0 && n < base then size else count (size + 1) (quotient n) in
  let size = count 1 n in
  let out = make size '0' in
  let rec fill i n =
    if i >= 0 then begin
      let q = quotient n in
      set out i alphabet.[n - (q * base)];
      fill (i - 1) q
    end
  in
  fill (size - 1) n;
  freeze out

let decimal n = unsigned_digits "0123456789" 10 n

let group_thousands s =
  let n = length s in
  let size = n + ((n - 1) / 3) in
  let out = make size '_' in
  for i = 0 to n - 1 do
    set out (size - 1 - i - (i / 3)) s.[n - 1 - i]
  done;
  freeze out

let int flags width precision conversion n =
  let signed = conversion = 'd' || conversion = 'i' in
  let alphabet = if conversion = 'X' then "0123456789ABCDEF" else "0123456789abcdef" in
  let base = match conversion with 'x' | 'X' -> 16 | 'o' -> 8 | _ -> 10 in
  let digits = unsigned_digits alphabet base (if signed && n < 0 then 0 - n else n) in
  let prefix = if signed then sign flags (n < 0) else "" in
  (* A precision cancels the 0 flag. *)
  let flags = if precision >= 0 then flags land (-3) else flags in
  let finish prefix body = pad_number flags width prefix (zero_extend precision body) in
  if n = 0 || not (alternate_flag flags) then finish prefix digits
  else
    match conversion with
    | 'x' -> finish "0x" digits
    | 'X' -> finish "0X" digits
    | 'o' -> finish "" ("0" ^ digits)
    | _ -> finish prefix (if plus_flag flags || space_flag flags then digits else group_thousands digits)

(* Writing floats *)

let two_to_56 = 72057594037927936.0

(* The digits of a whole number, and none for zero. *)
let whole_digits x =
  if x = 0.0 then ""
  else if x < Runtime.two_to_60 then decimal (truncate x)
  else begin
    let m, e = Runtime.frexp x in
    let size = (e / 3) + 1 in
    let out = make size '0' in
    (* Shifts the digits from first onwards left by some bits, adds carry, and returns the new first. *)
    let rec shift first bits i carry =
      if i < first && carry = 0 then i + 1
      else
        let sum = ((int_of_char (get out i) - 48) lsl bits) + carry in
        set out i (digit (sum mod 10));
        shift first bits (i - 1) (sum / 10)
    in
    let rec grow first bits =
      if bits = 0 then drop first (freeze out)
      else
        let step = if bits > 56 then 56 else bits in
        grow (shift first step (size - 1) 0) (bits - step)
    in
    grow (shift size 0 (size - 1) (truncate (m *. two_to_56))) (e - 56)
  end

(* A number in [0, 1) as its exact digits in base 2^56, most significant first. *)
let fraction_limbs x =
  let rec count size x =
    if x = 0.0 then size
    else
      let x = x *. two_to_56 in
      count (size + 1) (x -. floor x)
  in
  let limbs = make_array (count 0 x) 0 and rest = ref x in
  for i = 0 to array_length limbs - 1 do
    let x = !rest *. two_to_56 in
    limbs.(i) <- truncate x;
    rest := x -. floor x
  done;
  limbs

(* Multiplies the fraction by ten and takes its whole part away. *)
let next_digit limbs =
  let carry = ref 0 in
  for i = array_length limbs - 1 downto 0 do
    let product = (limbs.(i) * 10) + !carry in
    limbs.(i) <- product land 0xff_ffff_ffff_ffff;
    carry := product lsr 56
  done;
  digit !carry

let is_zero limbs =
  let rec from i = i < 0 || (limbs.(i) = 0 && from (i - 1)) in
  from (array_length limbs - 1)

(* The first count digits of lead followed by the fraction, rounded half to even.
   There is one digit more if rounding carries out of the first. *)
let round_digits lead limbs count =
  let known = length lead in
  let take i = if i < known then lead.[i] else next_digit limbs in
  let out = make count '0' in
  for i = 0 to count - 1 do
    set out i (take i)
  done;
  let next = take count in
  let rec inexact i = if i < known then lead.[i] <> '0' || inexact (i + 1) else not (is_zero limbs) in
  let odd = count > 0 && int_of_char (get out (count - 1)) land 1 = 1 in
  let rec increment i =
    if i < 0 then "1" ^ freeze out
    else if get out i = '9' then (set out i '0'; increment (i - 1))
    else (set out i (chr (int_of_char (get out i) + 1)); freeze out)
  in
  if next > '5' || (next = '5' && (odd || inexact (count + 1))) then increment (count - 1) else freeze out

(* The first count significant digits of x >= 0, and the power of ten that the first stands for. *)
let significant_digits x count =
  let whole = floor x in
  let limbs = fraction_limbs (x -. whole) in
  let finish lead exponent =
    let digits = round_digits lead limbs count in
    if length digits > count then (Runtime.sub digits 0 count, exponent + 1) else (digits, exponent)
  in
  let rec skip_zeros exponent =
    match next_digit limbs with '0' -> skip_zeros (exponent - 1) | c -> finish (char c) exponent
  in
  if x = 0.0 then (repeat count '0', 0)
  else if whole = 0.0 then skip_zeros (-1)
  else
    let lead = whole_digits whole in
    finish lead (length lead - 1)

(* Puts a point before the last places digits. *)
let with_point digits places =
  if places = 0 then zero_extend 1 digits
  else
    let digits = zero_extend (places + 1) digits in
    let before = length digits - places in
    let out = make (length digits + 1) '.' in
    Runtime.copy digits 0 out 0 before;
    Runtime.copy digits before out (before + 1) places;
    freeze out

let with_exponent body letter e =
  let size = zero_extend 2 (decimal (if e < 0 then 0 - e else e)) in
  Runtime.concat [ body; letter; (if e < 0 then "-" else "+"); size ]

let fixed x places =
  let whole = floor x in
  let lead = whole_digits whole in
  with_point (round_digits lead (fraction_limbs (x -. whole)) (length lead + places)) places

let scientific x places letter =
  let digits, e = significant_digits x (places + 1) in
  with_exponent (with_point digits places) letter e

let general x count letter =
  let count = if count = 0 then 1 else count in
  let digits, e = significant_digits x count in
  let rec trimmed size places =
    if places > 0 && digits.[size - 1] = '0' then trimmed (size - 1) (places - 1)
    else with_point (Runtime.sub digits 0 size) places
  in
  if e < -4 || e >= count then with_exponent (trimmed count (count - 1)) letter e
  else trimmed count (count - 1 - e)

(* Adds a point to what would otherwise read as an integer. *)
let as_float_literal s =
  let rec all_digits i = i = length s || (s.[i] >= '0' && s.[i] <= '9' && all_digits (i + 1)) in
  if all_digits 0 then s ^ "." else s

(* For %#F. Without a precision it has just the digits that are needed. *)
let hexadecimal x precision =
  let m, e = Runtime.frexp x in
  let e = if x = 0.0 then 1 else e in
  let bits = truncate (m *. two_to_56) lsr (if e > -1022 then 3 else -1018 - e) in
  let e = if e > -1022 then e - 1 else -1022 in
  let rec needed places =
    if (bits lsl (4 * places)) land 0xf_ffff_ffff_ffff = 0 then places else needed (places + 1)
  in
  let places = if precision < 0 then needed 0 else precision in
  let digits =
    if places >= 13 then unsigned_digits "0123456789abcdef" 16 bits ^ repeat (places - 13) '0'
    else
      let cut = 4 * (13 - places) in
      let just_under_half = (1 lsl (cut - 1)) - 1 in
      unsigned_digits "0123456789abcdef" 16 ((bits + just_under_half + ((bits lsr cut) land 1)) lsr cut)
  in
  with_point digits places ^ (if e < 0 then "p-" ^ decimal (0 - e) else "p+" ^ decimal e)

let float_body precision conversion x =
  let places = if precision >= 0 then precision else if conversion = 'F' then 12 else 6 in
  if not (Runtime.is_finite x) then
    if conversion = 'E' || conversion = 'G' then if x = x then "INF" else "NAN"
    else if x = x then "inf"
    else "nan"
  else
    match conversion with
    | 'f' -> fixed x places
    | 'e' | 'E' -> scientific x places (char conversion)
    | 'g' -> general x places "e"
    | 'G' -> general x places "E"
    | _ -> as_float_literal (general x places "e")

(* Reading floats. The naturals below are arrays of one length, in base 2^32, least significant first. *)

let multiply_add big factor addend =
  let carry = ref addend in
  for i = 0 to array_length big - 1 do
    let product = (big.(i) * factor) + !carry in
    big.(i) <- product land 0xffff_ffff;
    carry := product lsr 32
  done

let subtract a b =
  let borrow = ref 0 in
  for i = 0 to array_length a - 1 do
    let difference = a.(i) - b.(i) + !borrow in
    a.(i) <- difference land 0xffff_ffff;
    borrow := difference asr 32
  done

let compare_big (a : int array) b =
  let rec from i = if i > 0 && a.(i) = b.(i) then from (i - 1) else compare a.(i) b.(i) in
  from (array_length a - 1)

let bit_length big =
  let rec bits count n = if n = 0 then count else bits (count + 1) (n lsr 1) in
  let rec from i = if i > 0 && big.(i) = 0 then from (i - 1) else bits (32 * i) big.(i) in
  from (array_length big - 1)

let rec small_power base n = if n = 0 then 1 else base * small_power base (n - 1)

let rec multiply_power big base n =
  if n > 0 then begin
    let step = if n > 12 then 12 else n in
    multiply_add big (small_power base step) 0;
    multiply_power big base (n - step)
  end

(* The float nearest to top / bottom * 2^twos, by long division. It overwrites both numbers. *)
let nearest_float top bottom twos =
  let gap = bit_length top - bit_length bottom in
  if gap > 0 then multiply_power bottom 2 gap else multiply_power top 2 (0 - gap);
  let e = if compare_big top bottom >= 0 then twos + gap else (multiply_add top 2 0; twos + gap - 1) in
  let bits = if e >= -1022 then 53 else e + 1075 in
  let quotient = ref 0 in
  for _i = 1 to bits do
    quotient := !quotient * 2;
    if compare_big top bottom >= 0 then (subtract top bottom; incr quotient);
    multiply_add top 2 0
  done;
  let rest = compare_big top bottom in
  if rest > 0 || (rest = 0 && !quotient land 1 = 1) then incr quotient;
  if bits < 0 then 0.0 else Runtime.ldexp (float !quotient) (e + 1 - bits)

(* Above every base if c is not a digit. *)
let digit_value c =
  match c with
  | '0' .. '9' -> int_of_char c - 48
  | 'a' .. 'f' -> int_of_char c - 87
  | 'A' .. 'F' -> int_of_char c - 55
  | _ -> 99

(* The float nearest to digits * 5^fives * 2^twos. *)
let float_of_digits base digits fives twos =
  let rec skip_zeros i = if i < length digits && digits.[i] = '0' then skip_zeros (i + 1) else i in
  let first = skip_zeros 0 in
  let count = length digits - first and size = if fives < 0 then 0 - fives else fives in
  if count = 0 || (base = 10 && count + fives < -330) then 0.0
  else if fives > 310 then 1.0 /. 0.0
  else if base = 10 && count <= 15 && size <= 22 then begin
    (* Both operands are exact, so the one operation rounds correctly. *)
    let n = ref 0 in
    for i = first to length digits - 1 do
      n := (!n * 10) + digit_value digits.[i]
    done;
    let power = float (small_power 5 size) *. float (1 lsl size) in
    if fives < 0 then float !n /. power else float !n *. power
  end
  else begin
    let limbs = (((4 * count) + (3 * size)) / 32) + 2 in
    let top = make_array limbs 0 and bottom = make_array limbs 0 in
    for i = first to length digits - 1 do
      multiply_add top base (digit_value digits.[i])
    done;
    bottom.(0) <- 1;
    multiply_power (if fives < 0 then bottom else top) 5 size;
    nearest_float top bottom twos
  end

(* In lower case, and without underscores. *)
let normalise text =
  let out = make (length text) ' ' and size = ref 0 in
  for i = 0 to length text - 1 do
    let c = text.[i] in
    if c <> '_' then begin
      set out !size (if c >= 'A' && c <= 'Z' then chr (int_of_char c + 32) else c);
      incr size
    end
  done;
  Runtime.sub (freeze out) 0 !size

let parse_float text =
  let s = normalise text in
  let peek i = if i < length s then s.[i] else '\000' in
  let rec skip_blanks i = match peek i with ' ' | '\t' .. '\r' -> skip_blanks (i + 1) | _ -> i in
  let rec skip_digits base i = if digit_value (peek i) < base then skip_digits base (i + 1) else i in
  let skip_sign i = if peek i = '-' || peek i = '+' then i + 1 else i in
  (* It stops growing once any result would be zero or infinite. *)
  let rec natural n i =
    if i = length s || n > 1_000_000_000 then n else natural ((n * 10) + digit_value s.[i]) (i + 1)
  in
  let exponent letter i =
    let first = skip_sign (i + 1) in
    if i = length s then Some 0
    else if peek i <> letter || first = length s || skip_digits 10 first < length s then None
    else Some (if peek (i + 1) = '-' then 0 - natural 0 first else natural 0 first)
  in
  let number base letter first =
    let point = skip_digits base first in
    let after = if peek point = '.' then point + 1 else point in
    let stop = skip_digits base after in
    let places = stop - after in
    let digits = Runtime.sub s first (point - first) ^ Runtime.sub s after places in
    match exponent letter stop with
    | Some e when length digits > 0 ->
      if base = 10 then Some (float_of_digits 10 digits (e - places) (e - places))
      else Some (float_of_digits 16 digits 0 (e - (4 * places)))
    | _ -> None
  in
  let start = skip_blanks 0 in
  let first = skip_sign start in
  let unsigned =
    match drop first s with
    | "inf" | "infinity" -> Some (1.0 /. 0.0)
    | "nan" -> Some (0.0 /. 0.0)
    | _ when peek first = '0' && peek (first + 1) = 'x' -> number 16 'p' (first + 2)
    | _ -> number 10 'e' first
  in
  match unsigned with Some x when peek start = '-' -> Some (-.x) | _ -> unsigned

(* Last, because it hides the conversion from int. *)
let float flags width precision conversion x =
  if conversion = 'F' && not (Runtime.is_finite x) then
    pad_number flags width "" (if x > 0.0 then "infinity" else if x < 0.0 then "neg_infinity" else "nan")
  else
    let prefix = sign flags (Runtime.is_negative x) and size = Runtime.magnitude x in
    if conversion <> 'F' || not (alternate_flag flags) then
      pad_number flags width prefix (float_body precision conversion size)
    else if length prefix = 0 then pad_number flags width "0x" (hexadecimal size precision)
    else pad_number flags width prefix ("0x" ^ hexadecimal size precision)
