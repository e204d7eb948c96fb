(* A library function keeps the local that it is given. *)
let table = Hashtbl.create 8

let register n =
  let entry @ local = (n, n + 1) in
  Hashtbl.add table n entry;
  n

let () = print_int (fst (Hashtbl.find table (register (read_int ()))))
