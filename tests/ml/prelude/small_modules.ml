let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let ints list = print_endline (String.concat " " (List.map Int.to_string list))
let bools list = print_endline (String.concat " " (List.map Bool.to_string list))
let half n = if n mod 2 = 0 then Some (n / 2) else None
let checked n = if n > 0 then Result.ok n else Result.error "not positive"

let () =
  ints [ Int.add 1 2; Int.sub 1 2; Int.mul 3 4; Int.div (-7) 2; Int.rem (-7) 2; Int.neg 1; Int.abs (-1) ];
  ints [ Int.logand 6 3; Int.logor 6 3; Int.logxor 6 3; Int.lognot 6; Int.shift_left 1 4; Int.of_float 2.5 ];
  ints [ Int.shift_right (-8) 1; Int.min 1 2; Int.max 1 2; Int.compare 1 9; Int.succ Int.minus_one ];
  ints [ Bool.to_int true; Bool.compare false true ];
  bools [ Bool.not true; Bool.equal true true; Int.equal Int.zero Int.one; Int.max_int = max_int ];
  ints (Option.to_list (Option.bind (half 12) half) @ Option.to_list (Option.map succ (half 3)));
  ints [ Option.get (Option.join (Some (Option.some 1))) ];
  ints (List.map (Option.compare ( - ) (Some 5)) [ None; Some 1 ] @ [ Option.compare ( - ) None (Some 1) ]);
  bools [ Option.is_some (half 1); Option.is_none (half 1); Option.equal ( = ) (half 1) Option.none ];
  Option.iter print_int (half 8);
  Result.iter print_int (Result.map succ (Result.bind (checked 1) checked));
  Result.iter_error print_endline (Result.map_error String.uppercase_ascii (checked 0));
  ints (Result.get_ok (Result.join (Ok (checked 2))) :: Result.to_list (checked 0));
  bools [ Result.is_ok (checked 1); Result.is_error (checked 1); Result.to_option (checked 1) = Some 1 ];
  attempt (fun () -> Option.get (half 1));
  attempt (fun () -> Result.get_ok (checked 0));
  attempt (fun () -> Result.get_error (checked 1));
  ints [ Fun.id 1; Fun.const 2 "x"; Fun.flip ( - ) 1 10; Sys.opaque_identity 4; Array.length Sys.argv ];
  bools [ Fun.negate (( = ) 1) 1; Sys.word_size = 64; Sys.max_array_length > 1_000_000 ]
