(* Deep patterns of every kind, with overlapping rows and alternatives that bind. *)
type t = Nil | Tip | One of int | Two of t * t | Many of t list
type p = { x : int; tag : string; sub : t option }

let deep = function
  | Two (Two (One a, _), One b) | Two (One b, Two (_, One a)) -> a * 10 + b
  | Two ((Nil | Tip), (Two _ as inner)) -> if inner = Two (Nil, Nil) then 1 else 2
  | Many [One a] | Many [_; One a] | Many (_ :: _ :: One a :: _) -> 100 + a
  | Many (Many (_ :: rest) :: _) -> 200 + List.length rest
  | One (0 | -1 | 1000000) -> 3
  | Two (_, Nil) | Nil -> 4
  | _ -> 5

let three a b c = match a, b, c with
  | _, false, true -> 'a' | false, true, _ -> 'b' | _, _, false -> 'c' | true, true, true -> 'd'
let kind = function
  | 'a' | 'e' | 'i' | 'o' | 'u' -> 'v' | 'a' .. 'z' | 'A' .. 'Z' -> 'l' | '0' .. '9' -> 'd'
  | '\000' .. ' ' -> '_' | '!' .. '\127' -> 'p' | '\128' .. '\255' -> 'h'
let word = function
  | "" -> 0 | "a" -> 1 | "ab" | "ba" -> 2 | "abcdefgh" -> 3 | "abcdefghi" -> 4 | "a\000" -> 5 | _ -> 9
let row = function
  | [||] -> 0 | [| (a, _) |] -> a | [| (0, b); _ |] | [| _; (b, 0) |] -> b
  | [| _; _; (a, b) |] -> a * b | v -> - Array.length v
let record = function
  | { x = 0; tag = "zero"; _ } -> 0
  | { sub = Some (One x); tag = "in"; _ } | { x; sub = None; _ } -> x
  | { sub = Some t; _ } as r -> r.x + deep t
let real = function 0. -> 0 | 1.5 | -1.5 -> 1 | _ -> 2
let sparse = function -100 -> 1 | 1 | 2 | 3 -> 2 | 5 -> 3 | 6 -> 4 | 4294967297 -> 5 | _ -> 0
let opt = function None -> 0 | Some None -> 1 | Some (Some None) -> 2 | Some (Some (Some ())) -> 3
let run f l = List.iter (fun v -> Printf.printf "%d " (f v)) l; print_newline ()

let () =
  run deep [Two (Two (One 1, Nil), One 2); Two (One 3, Two (Tip, One 4)); Two (Tip, Two (Nil, Nil));
            Two (Nil, Two (Tip, One 1)); Many [One 1]; Many [One 1; One 2]; Many [Nil; One 2; One 3];
            Many [Many [Nil; Nil]; Tip]; Many [Many []]; One (-1); One 7; Two (Tip, Nil); Nil; Tip];
  for i = 0 to 7 do print_char (three (i land 4 > 0) (i land 2 > 0) (i land 1 > 0)) done;
  print_endline (String.map kind " az`{AZ09:\t\127\128\255e");
  run word [""; "a"; "ba"; "abcdefgh"; "abcdefghi"; "abcdefgi"; "a\000"; "b"];
  run row [[||]; [| 4, 5 |]; [| 0, 6; 7, 0 |]; [| 1, 6; 7, 0 |]; [| 1, 1; 1, 1 |]; Array.make 3 (2, 4)];
  run record [{ x = 0; tag = "zero"; sub = None }; { x = 1; tag = "in"; sub = Some (One 8) };
              { x = 2; tag = "in"; sub = None }; { x = 30; tag = "out"; sub = Some Tip }];
  run real [0.; -0.; -1.5; 2.; nan];
  run sparse [-100; 0; 1; 3; 4; 5; 6; 7; 4294967297; 4294967298];
  run opt [None; Some None; Some (Some None); Some (Some (Some ()))]
