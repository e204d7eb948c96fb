(* A function has one set of modes: used on a local, its result cannot also be stored. *)
type person = { born : int * int; height : int }

let birth person = person.born
let oldest = ref (0, 0)

let year n =
  let someone @ local = { born = (n, 1); height = n } in
  let date = birth someone in
  fst date + 1

let note person = oldest := birth person

let () =
  let n = read_int () in
  note { born = (year n, 2); height = n };
  print_int (fst !oldest)
