(* Natural numbers of any size: factorials, roots, modular powers and digits of pi. *)
module Nat = struct
  (* Little-endian limbs, with no zero at the high end. *)
  type t = int array
  let base = 10_000_000
  let width = 7
  let zero : t = [||]

  let trim a =
    let n = ref (Array.length a) in
    while !n > 0 && a.(!n - 1) = 0 do decr n done;
    if !n = Array.length a then a else Array.sub a 0 !n

  let of_int n =
    let rec limbs n = if n = 0 then [] else n mod base :: limbs (n / base) in
    Array.of_list (limbs n)

  let of_string s =
    let len = String.length s in
    trim (Array.init ((len + width - 1) / width) (fun i ->
        let stop = len - i * width in
        let start = max 0 (stop - width) in
        int_of_string (String.sub s start (stop - start))))

  let to_string a =
    match List.rev (Array.to_list a) with
    | [] -> "0"
    | top :: rest -> String.concat "" (string_of_int top :: List.map (Printf.sprintf "%07d") rest)

  let limb a i = if i < Array.length a then a.(i) else 0

  let compare (a : t) (b : t) =
    let rec from i = if i < 0 then 0 else if a.(i) <> b.(i) then compare a.(i) b.(i) else from (i - 1) in
    match compare (Array.length a) (Array.length b) with 0 -> from (Array.length a - 1) | c -> c

  let add a b =
    let carry = ref 0 in
    trim (Array.init (1 + max (Array.length a) (Array.length b)) (fun i ->
        let s = limb a i + limb b i + !carry in
        carry := s / base;
        s mod base))

  exception Negative
  let sub a b =
    if compare a b < 0 then raise Negative;
    let r = Array.copy a in
    for i = 0 to Array.length a - 1 do
      r.(i) <- r.(i) - limb b i;
      if r.(i) < 0 then (r.(i) <- r.(i) + base; r.(i + 1) <- r.(i + 1) - 1)
    done;
    trim r

  let mul a b =
    let r = Array.make (Array.length a + Array.length b) 0 in
    a |> Array.iteri (fun i x ->
        let carry = ref 0 in
        for j = 0 to Array.length b - 1 do
          let s = r.(i + j) + x * b.(j) + !carry in
          r.(i + j) <- s mod base;
          carry := s / base
        done;
        r.(i + Array.length b) <- !carry);
    trim r

  let scale a k = mul (of_int k) a

  let div_small a d =
    let q = Array.make (Array.length a) 0 and rest = ref 0 in
    for i = Array.length a - 1 downto 0 do
      let v = !rest * base + a.(i) in
      q.(i) <- v / d;
      rest := v mod d
    done;
    (trim q, !rest)

  (* Each quotient limb is bracketed by the top limbs, then found by bisection. *)
  let divmod a b =
    if b = zero then raise Division_by_zero;
    let n = Array.length b in
    let q = Array.make (Array.length a) 0 and rest = ref zero in
    for i = Array.length a - 1 downto 0 do
      let r = trim (Array.append [| a.(i) |] !rest) in
      let rec search lo hi =
        if lo = hi then lo
        else
          let mid = (lo + hi + 1) / 2 in
          if compare (scale b mid) r <= 0 then search mid hi else search lo (mid - 1) in
      let top = limb r n * base + limb r (n - 1) in
      q.(i) <- search (top / (b.(n - 1) + 1)) (top / b.(n - 1));
      rest := sub r (scale b q.(i))
    done;
    (trim q, !rest)

  let rec power times x n =
    if n = 0 then of_int 1
    else
      let h = power times x (n / 2) in
      if n land 1 = 0 then times h h else times x (times h h)
  let pow k n = power mul (of_int k) n

  let rec root a guess =
    let next, _ = div_small (add guess (fst (divmod a guess))) 2 in
    if compare next guess >= 0 then guess else root a next
end

open Nat

let rec product lo hi =
  if lo = hi then of_int lo else let mid = (lo + hi) / 2 in mul (product lo mid) (product (mid + 1) hi)

let rec fibonacci n a b = if n = 0 then a else fibonacci (n - 1) b (add a b)

let arctan_inverse x unit =
  let rec terms k p plus minus =
    if p = zero then sub plus minus
    else
      let term = fst (div_small p k) and p = fst (div_small p (x * x)) in
      if k mod 4 = 1 then terms (k + 2) p (add plus term) minus
      else terms (k + 2) p plus (add minus term) in
  terms 1 (fst (div_small unit x)) zero zero

let show name n = Printf.printf "%s = %s\n" name (to_string n)

let () =
  show "50!" (product 1 50);
  show "2^256" (pow 2 256);
  show "fib 300" (fibonacci 300 zero (of_int 1));
  let q, r = divmod (product 51 100) (product 1 50) in
  show "100 choose 50" q;
  show "remainder" r;
  show "root of 2e60" (root (scale (pow 10 60) 2) (scale (pow 10 30) 2));
  let m = of_string "987654321987654321987654323" in
  show "7^1000 mod m" (power (fun a b -> snd (divmod (mul a b) m)) (of_int 7) 1000);
  show "the long way" (snd (divmod (pow 7 1000) m));
  let unit = pow 10 105 in
  let pi = sub (scale (arctan_inverse 5 unit) 16) (scale (arctan_inverse 239 unit) 4) in
  show "pi e100" (fst (div_small pi 100_000));
  try show "1 - 2" (sub (of_int 1) (of_int 2)) with Negative -> print_endline "1 - 2 is negative"
