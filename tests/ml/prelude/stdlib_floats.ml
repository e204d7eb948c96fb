let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let show x = if x <> x then print_string "nan " else Printf.printf "%.17g " x

let parse s =
  Printf.printf "%S: " s;
  (match float_of_string_opt s with Some x -> show x | None -> print_string "refused");
  print_newline ()

let class_name x =
  match classify_float x with
  | FP_normal -> "normal"
  | FP_subnormal -> "subnormal"
  | FP_zero -> "zero"
  | FP_infinite -> "infinite"
  | FP_nan -> "nan"

let describe x =
  let m, e = frexp x and fraction, whole = modf x in
  Printf.printf "%s %s %d " (string_of_float x) (class_name x) e;
  List.iter show [ m; ldexp m e; fraction; whole; ceil x; abs_float x; copysign 2.0 x ];
  print_newline ()

let () =
  List.iter parse
    [ "0"; "-0"; "1."; ".5"; "."; ""; "-"; "1e"; "1e+"; "e5"; "1E3"; "1_0.2_5"; " 1"; "1 "; "0.1"; "1e23";
      "3.141592653589793"; "9007199254740993"; "9007199254740993.0000001"; "1e400"; "1e-400"; "5e-324";
      "0x1.8p3"; "0xA"; "0x"; "inf"; "-Infinity"; "nan"; "1.5x" ];
  List.iter describe [ 0.0; -0.0; 1.0; -2.5; -0.25; 0.1; 1e11; 1e12; 123456789.125; 1e-5; infinity ];
  List.iter (fun x -> print_endline (class_name x)) [ nan; min_float; min_float /. 2.0; neg_infinity ];
  List.iter show [ max_float; epsilon_float; ldexp 3.0 (-1075); ldexp 1.0 1024 ];
  Printf.printf "%.12f %.12f %.12f\n" (asinh (-2.0)) (acosh 2.0) (atanh 0.5);
  print_float 2.5;
  print_newline ();
  attempt (fun () -> float_of_string "x")
