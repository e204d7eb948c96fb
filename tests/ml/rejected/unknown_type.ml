(* A type is misspelt. *)
let name : strng = "ash"
