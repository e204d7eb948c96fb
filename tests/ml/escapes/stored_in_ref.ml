(* A local list is assigned to a top-level `ref`. *)
let latest = ref []

let record a b =
  let samples @ local = [ a; b ] in
  latest := samples

let () = record (read_int ()) 2; print_int (List.length !latest)
