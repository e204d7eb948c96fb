(* A module is misspelt. *)
let size = Lsit.length [ 1 ]
