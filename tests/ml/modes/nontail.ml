(* `[@nontail]` lets the last call take objects of the function's region. *)
(* heap bytes: 0 *)
let rec depth_of name (scope @ local) =
  match scope with [] -> -1 | (known, depth) :: outer -> if known = name then depth else depth_of name outer

let rec descend depth (scope @ local) =
  if depth = 30 then depth_of 3 scope
  else
    let inner @ local = (depth mod 7, depth) :: scope in
    descend (depth + 1) inner [@nontail]

let scaled k =
  let local_ show n = print_int (k * n); print_char ' ' in
  let local_ items = [ k; k + 1; k + 2 ] in
  List.iter show items [@nontail]

let () =
  print_int (descend 0 []);
  print_newline ();
  for k = 1 to 3 do scaled k done;
  print_newline ()
