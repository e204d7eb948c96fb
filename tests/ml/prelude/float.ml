let show x = if Float.is_nan x then print_string "nan " else Printf.printf "%.14g " x

let describe x =
  List.iter (fun f -> show (f x)) [ Float.round; Float.trunc; Float.floor; Float.ceil; Float.abs; Float.neg ];
  Printf.printf "%b %b\n" (Float.is_integer x) (Float.is_finite x)

let pair (x, y) =
  List.iter (fun f -> show (f x y)) [ Float.min; Float.max; Float.min_num; Float.max_num ];
  Printf.printf "%d %b\n" (Float.compare x y) (Float.equal x y)

let () =
  List.iter describe [ 0.0; -0.0; 0.49999999999999994; 0.5; -0.5; -0.3; 2.5; -7.0; 1e18; infinity; nan ];
  List.iter pair [ (1.0, 2.0); (2.0, 1.0); (0.0, -0.0); (-0.0, 0.0); (nan, 1.0); (1.0, nan); (nan, nan) ];
  List.iter show [ Float.pi; Float.epsilon; Float.sqrt 2.0; Float.cbrt (-27.0); Float.exp2 10.0 ];
  List.iter show [ Float.pow 2.0 0.5; Float.rem 7.5 2.0; Float.atan2 1.0 2.0; Float.hypot 3.0 4.0 ];
  List.iter show [ Float.add 1.0 2.0; Float.sub 1.0 2.0; Float.mul 3.0 2.0; Float.div 1.0 8.0 ];
  List.iter show [ Float.of_int 3; Float.of_string "1e2"; Float.copy_sign 1.0 (-0.0); Float.log2 10.0 ];
  Printf.printf "%d %s %b\n" (Float.to_int (-2.9)) (Float.to_string 3.0) (Float.sign_bit (-0.0));
  Printf.printf "%d\n" (Float.hash 1.5)
