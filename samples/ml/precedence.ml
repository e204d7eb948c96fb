(* Operator precedence and associativity, shown by operators that print their tree. *)
let node op a b = "(" ^ a ^ op ^ b ^ ")"
let ( +! ) = node "+" and ( -! ) = node "-" and ( *! ) = node "*" and ( /! ) = node "/"
let ( %! ) = node "%" and ( **! ) = node "**" and ( @! ) = node "@" and ( ^! ) = node "^"
let ( =! ) = node "=" and ( <! ) = node "<" and ( |! ) = node "|" and ( &! ) = node "&"
let ( $ ) = node "$" and ( >>= ) = node ">>="
let ( !! ) a = "!" ^ a
let ( ~~ ) a = "~" ^ a
let f a = "f[" ^ a ^ "]"
let a, b, c, d = "a", "b", "c", "d"
let int n = print_int n; print_char ' '
let bool v = print_string (if v then "T " else "F ")

let () =
  List.iter print_endline
    [ a +! b *! c -! d; a -! b -! c -! d; a /! b %! c *! d; a **! b **! c *! d;
      a @! b ^! c @! d; a +! b @! c +! d; a =! b @! c <! d; a |! b &! c $ d;
      a >>= b >>= c +! d; f a **! f b; f !!a +! ~~b; !! a ^! f ~~ c; f @@ f @@ a +! b;
      a +! b |> f |> f ];
  int (2 + 3 * 4); int (20 - 5 - 3); int (100 / 10 / 5); int (7 * 5 mod 4);
  int (1 lsl 2 lsl 1); int (2 * 1 lsl 3); int (1 + 6 land 3); int (4 lor 1 * 2);
  int (- 2 - - 3); int (3 -1); int (- succ 2 * 2); int (-8 asr 1); int (5 lxor 1 + 1);
  int (-7 / 2); int (-7 mod 2); int (7 mod -2); int (~- 4 + 1); int (+ 3);
  int (1 + if false then 1 else 2 * 10);
  int (2 * let x = 3 in x + 1);
  int (10 - match 1 with 0 -> 0 | n -> n + 1);
  print_newline ();
  bool (true || false && false); bool (not true || true); bool (1 < 2 = true);
  bool (1 + 1 :: [3] = [2; 3]); bool (1 :: [2] @ 3 :: [] = [1; 2; 3]);
  bool ("a" ^ "b" = "ab" && 1 <> 2); bool (-. 2. ** 2. = 4.); bool (2. ** 3. ** 2. = 512.);
  let x = 2. in bool (-. x ** 2. = -4.);
  print_newline ();
  let p = ref (0, 0) and r = ref 0 and v = ref [| 5; 6 |] in
  p := 1, 2; int (fst !p + snd !p);
  r := if !r = 0 then 7 else 8; int !r;
  !v.(0) <- !v.(1) + 1; int !v.(0);
  if false then int 1; int 2;
  if true then if false then int 3 else int 4;
  print_newline ()
